//! What the user, a test or a benchmark has set by hand.

use core::sync::atomic::{AtomicBool, Ordering};

/// The most bytes that states take, unless the user says otherwise.
const MEMORY: usize = 1 << 30;

/// Which back end a test or a benchmark wants.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Preference {
    /// Whichever the cost model picks.
    #[default]
    Quickest,
    /// The closure on each row.
    Closure,
    /// Never the states.
    Lanes,
    /// Lanes that skip what the states rule out by the first half of a row.
    PrunedLanes,
    /// The states, however slow.
    States,
    /// The same, with even small layers in the stores that are meant for large ones.
    EagerStates,
}

/// What is set by hand, and not chosen.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// Plans wherever the closure allows it, even if the closure alone would be quicker.
    pub ignores_time: bool,
    /// The length of a suffix, in place of the cheapest.
    pub suffix_len: Option<usize>,
    /// It is followed wherever the closure allows that.
    pub preference: Preference,
    /// The most bytes that states may take.
    pub memory: Option<usize>,
}

impl Overrides {
    /// Lanes wherever the closure allows them, with the cheapest suffix.
    pub const IN_LANES: Self =
        Self { ignores_time: true, suffix_len: None, preference: Preference::Lanes, memory: None };

    /// The same for states.
    pub const IN_STATES: Self = Self { preference: Preference::States, ..Self::IN_LANES };

    pub(crate) fn bytes(self) -> usize {
        self.memory.unwrap_or(MEMORY)
    }

    pub(super) fn preference(self) -> Preference {
        match self.preference {
            Preference::Quickest if KEEPS_TO_LANES.load(Ordering::Relaxed) => Preference::Lanes,
            other => other,
        }
    }
}

/// While it is set, no question uses states unless it prefers them. It is for the benchmarks of the lanes.
pub static KEEPS_TO_LANES: AtomicBool = AtomicBool::new(false);
