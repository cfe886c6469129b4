//! Chooses between lanes and one row at a time, and cuts the rows into parts.

use alloc::{string::ToString, vec::Vec};
use core::cell::Cell;

use super::graph::{HOLE, Kind, NO, YES, float};
use super::machine::{Leaf, Machine};
use super::plan::{Plan, Refusal};
use super::score::{Key, key_of_float};
use super::trace::{MOST_ITEMS, Trace, Tracer};
use super::{answer::Answer, scorer::Scorer, space::Reach};
use crate::{base::Count, sequence::Window};

/// Fewer rows are scored sooner than a formula is traced.
const FEWEST_ROWS: usize = 700;
/// No count of a part overflows 32 bits.
const LONGEST_PART: usize = 1 << 30;
/// How many rows the graph is checked on.
const SAMPLES: usize = 12;

pub(super) struct Engine {
    machine: Result<Machine, Refusal>,
    /// The keys of some different rows, the best first.
    pub(super) samples: Vec<Key>,
}

impl Engine {
    pub(super) fn new(scorer: &dyn Scorer, window: Window, is_high: bool, leaf: Leaf) -> Self {
        let (space, mut samples) = (scorer.space(), Vec::new());
        let mut machine = || {
            if window.len < Count::of(FEWEST_ROWS) {
                return Err(Refusal::general("there are too few rows to gain anything"));
            } else if space.items > MOST_ITEMS || space.width > MOST_ITEMS {
                return Err(Refusal::general("there are more than 1024 items"));
            }
            let reach = Reach::new(space, window);
            let trace = traced(scorer, &reach)?;
            samples = checked(scorer, &trace, window, reach.rows, is_high)?;
            Machine::new(trace, &reach, is_high, scorer.score_type().zero_key(), leaf, &samples)
        };
        Self { machine: machine(), samples }
    }

    pub(super) fn plan(&self) -> Plan {
        Plan(self.machine.as_ref().map(ToString::to_string).map_err(|&refusal| refusal))
    }

    /// Cuts the rows into waves of parts, each part of about `most` rows at most.
    pub(super) fn waves(
        &self,
        mut left: Window,
        wave: usize,
        most: usize,
    ) -> impl Iterator<Item = Vec<Window>> {
        let (unit, block) = self.machine.as_ref().map_or((1024, 1), Machine::units);
        let share =
            left.len.at_most(usize::MAX).div_ceil(wave).max(unit).min(most).min(LONGEST_PART);
        let rows = share.next_multiple_of(if share >= unit { unit } else { block });
        core::iter::from_fn(move || {
            let parts = core::iter::from_fn(|| {
                let part = left.take(Count::of(rows - left.start.div_rem(block).1));
                left = left.skip(part.len);
                (!part.len.is_zero()).then_some(part)
            });
            Some(parts.take(wave).collect::<Vec<_>>()).filter(|wave| !wave.is_empty())
        })
    }

    pub(super) fn run(&self, scorer: &dyn Scorer, part: Window, mut answer: Answer) -> Answer {
        match &self.machine {
            Ok(machine) => machine.run(scorer, part, &mut answer),
            Err(_) => answer.one_by_one(scorer, part, 0),
        }
        answer
    }
}

/// A cell behind a condition on a running value is filled even if no row reads it. If that panics, the
/// rows themselves must tell whether the formula does.
fn traced(scorer: &dyn Scorer, reach: &Reach) -> Result<Trace, Refusal> {
    let running = Cell::new("");
    let trace =
        || Tracer::run(reach, &running, scorer.score_type(), &|tracer| scorer.trace(tracer));
    #[cfg(feature = "std")]
    let trace = || {
        let caught = std::panic::catch_unwind(std::panic::AssertUnwindSafe(trace));
        caught.unwrap_or_else(|_| {
            Err(Refusal::of(running.get(), "panicked while its table was filled"))
        })
    };
    trace()
}

/// Compares the graph with the closure on rows from the first to the last, and returns their keys.
fn checked(
    scorer: &dyn Scorer,
    trace: &Trace,
    window: Window,
    rows: usize,
    is_high: bool,
) -> Result<Vec<Key>, Refusal> {
    // Steps by the golden ratio meet no pattern of the rows.
    let offset = |at: usize| {
        if at == 1 {
            rows - 1
        } else {
            ((rows - 1) as f64 * (at as f64 * 0.618_033_988_7 % 1.0)) as usize
        }
    };
    let rows: Vec<_> = (0..SAMPLES)
        .map(|at| scorer.space().row_at(window.start.plus(Count::of(offset(at)))))
        .collect();
    let values = trace.graph.in_rows([trace.score, trace.is_some, trace.doubt], &rows);
    if trace.doubt != NO && values.iter().filter(|[.., doubt]| *doubt != 0).count() > 1
        || trace.doubt == YES
    {
        return Err(Refusal::general("many rows overflow or panic"));
    }
    let mut keys = Vec::new();
    for (row, &[score, is_some, _]) in
        rows.iter().zip(&values).filter(|(_, [.., doubt])| *doubt == 0)
    {
        let expected = match trace.graph[trace.score].kind {
            _ if is_some == 0 || score == HOLE => None,
            Kind::Integer => Some(score + scorer.score_type().zero_key()),
            _ => Some(float(score)).filter(|score| !score.is_nan()).map(key_of_float),
        };
        let key = scorer.key(row);
        if key != expected.map(|key| key ^ -Key::from(is_high)) {
            return Err(Refusal::general("its score depends on more than the row"));
        }
        keys.extend(key);
    }
    keys.sort_unstable();
    Ok(keys)
}
