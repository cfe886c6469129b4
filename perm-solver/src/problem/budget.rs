//! Limits on the time and the memory that planning may take, so that giving up is always cheap.

use core::cell::Cell;

use super::refusal::Refusal;

/// Measures time where the target has a clock.
#[derive(Clone, Copy)]
pub struct Stopwatch {
    #[cfg(all(feature = "std", not(all(target_family = "wasm", target_os = "unknown"))))]
    started: std::time::Instant,
}

#[cfg(all(feature = "std", not(all(target_family = "wasm", target_os = "unknown"))))]
impl Stopwatch {
    pub fn start() -> Self {
        Self { started: std::time::Instant::now() }
    }

    pub fn nanoseconds(self) -> Option<f64> {
        Some(self.started.elapsed().as_secs_f64() * 1e9)
    }
}

#[cfg(not(all(feature = "std", not(all(target_family = "wasm", target_os = "unknown")))))]
impl Stopwatch {
    pub fn start() -> Self {
        Self {}
    }

    pub fn nanoseconds(self) -> Option<f64> {
        None
    }
}

/// A time by which some work should end. Where there is no clock, it never passes.
#[derive(Clone, Copy)]
pub struct Deadline {
    stopwatch: Stopwatch,
    nanoseconds: f64,
}

impl Deadline {
    pub fn after(nanoseconds: f64) -> Self {
        Self { stopwatch: Stopwatch::start(), nanoseconds }
    }

    /// One that is so many times as far from the start.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { nanoseconds: factor * self.nanoseconds, ..self }
    }

    pub fn has_passed(self) -> bool {
        self.stopwatch.nanoseconds().is_some_and(|spent| spent > self.nanoseconds)
    }
}

/// A step is one operation of the traced closure, one cell of a table or one node of a pass, and
/// takes 5 to 200 ns. The fewest end the tracing of an endless loop within a second.
const FEWEST_STEPS: f64 = (1 << 23) as f64;
const MOST_STEPS: f64 = (1 << 28) as f64;

/// What the graph and the tracer's values may always hold. With a lane program, which is limited
/// by its length, planning then stays under 200 MB.
const FEWEST_BYTES: f64 = (48 << 20) as f64;

/// Where the closure alone would take longer, planning gets a step, and a byte, for so many of its nanoseconds.
const STAKE_OF_STEP: f64 = 1e4;
const STAKE_OF_BYTE: f64 = 1e3;

/// Reading the clock takes about as long as a few steps do.
const STEPS_BETWEEN_CHECKS: usize = 64;

/// The stages of planning charge their work to this, and stop when it refuses.
pub struct Budget {
    deadline: Deadline,
    most_steps: usize,
    most_bytes: usize,
    steps: Cell<usize>,
    next_check: Cell<usize>,
}

impl Budget {
    pub const OUT_OF_TIME: Refusal = Refusal::new("planning would take longer than the rows do");

    /// Allows so many nanoseconds from now on, which may be infinitely many. `stake` is the time that
    /// the question would take without a plan. Planning never holds more than `bytes`.
    pub fn new(allowance: f64, stake: f64, bytes: usize) -> Self {
        Self {
            deadline: Deadline::after(allowance),
            most_steps: (stake / STAKE_OF_STEP).clamp(FEWEST_STEPS, MOST_STEPS) as usize,
            most_bytes: bytes.min((stake / STAKE_OF_BYTE).max(FEWEST_BYTES) as usize),
            steps: Cell::new(0),
            next_check: Cell::new(0),
        }
    }

    /// One with no deadline, and nothing at stake.
    pub fn untimed() -> Self {
        Self::new(f64::INFINITY, 0.0, usize::MAX)
    }

    /// Charges some steps. `bytes` is all the memory that planning holds now.
    #[inline]
    pub fn spend(&self, steps: usize, bytes: usize) -> Result<(), Refusal> {
        self.steps.set(self.steps.get().saturating_add(steps));
        if bytes > self.most_bytes {
            return Err(Refusal::new("its tables and its steps would take too much memory"));
        }
        if self.steps.get() < self.next_check.get() { Ok(()) } else { self.check() }
    }

    pub fn deadline(&self) -> Deadline {
        self.deadline
    }

    /// The nanoseconds so far, if there is a clock.
    pub fn spent(&self) -> Option<f64> {
        self.deadline.stopwatch.nanoseconds()
    }

    /// Refuses early, if work that started at `started` and is one of so many `parts` done would
    /// not end in time.
    pub fn forecast(&self, started: f64, parts: usize) -> Result<(), Refusal> {
        let end = self.spent().map_or(0.0, |now| started + (now - started) * parts as f64);
        if end > self.deadline.nanoseconds { Err(Self::OUT_OF_TIME) } else { Ok(()) }
    }

    fn check(&self) -> Result<(), Refusal> {
        if self.steps.get() > self.most_steps {
            return Err(Refusal::new("it takes too many steps to write out"));
        }
        if self.deadline.has_passed() {
            return Err(Self::OUT_OF_TIME);
        }
        self.next_check.set(self.steps.get() + STEPS_BETWEEN_CHECKS);
        Ok(())
    }
}
