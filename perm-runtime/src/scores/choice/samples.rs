//! A few rows, on which the closure is timed and its graph is checked.

use alloc::vec::Vec;

use crate::scores::backends::{Hit, Scorer};
use crate::scores::graph::Unit;
use crate::scores::graph::{Evaluator, FALSE, Kind, TRUE, float};
use crate::scores::problem::{
    Budget, Deadline, Domain, Key, Random, Refusal, Stopwatch, key_of_float,
};
use crate::{base::Count, sequence::Window};

const SAMPLES: usize = 12;

/// Both sides agree on a row that both drop, whatever they work out on the way. So more rows are
/// tried until so many samples have a score.
const FEWEST_KEPT: usize = 6;

/// The most rows that are tried for that. Fewer than a million rows get fewer tries.
const MOST_TRIES: usize = 2048;

/// The tries are random walks of this length. The graph is much slower than the closure, so it is
/// asked only about the first row of each, and about those that the closure keeps.
const WALK: usize = 32;

/// The cause cannot be told: the closure may not be a function of the row, or this library may be
/// at fault.
pub(super) const DISAGREES: Refusal =
    Refusal::new("its traced form disagrees with it on a sample row");

pub(super) struct Samples {
    /// The states of different rows of a window, its first and its last among them.
    pub(super) rows: Vec<Vec<usize>>,
}

/// What a graph says of one row.
#[derive(Clone, Copy, PartialEq)]
enum Traced {
    BailsOut,
    Key(Option<Key>),
}

/// A graph beside its closure.
struct Comparison<'a> {
    scorer: &'a dyn Scorer,
    unit: &'a Unit,
    evaluator: Evaluator,
    copy: Vec<usize>,
}

impl Comparison<'_> {
    fn of_closure(&mut self, row: &[usize]) -> Option<Key> {
        self.copy.clear();
        self.copy.extend_from_slice(row);
        self.scorer.key(&mut self.copy)
    }

    fn of_graph(&mut self, row: &[usize]) -> Traced {
        let Unit { graph, outputs } = self.unit;
        let values = self.evaluator.run(graph, row);
        let [score, is_kept, bailout] = outputs.roots().map(|root| values[root]);
        let key = match graph[outputs.value].kind {
            _ if bailout != 0 => return Traced::BailsOut,
            _ if is_kept == 0 => None,
            Kind::Integer => Some(score.wrapping_add(self.scorer.score_type().zero_key())),
            _ => Some(float(score)).filter(|score| !score.is_nan()).map(key_of_float),
        };
        Traced::Key(key.map(|key| self.scorer.direction().orient(key)))
    }

    /// What both say of a row. The closure is not called on one that may panic.
    fn of_both(&mut self, row: &[usize]) -> Result<Traced, Refusal> {
        match self.of_graph(row) {
            Traced::Key(key) if key != self.of_closure(row) => Err(DISAGREES),
            traced => Ok(traced),
        }
    }
}

impl Samples {
    pub(super) fn spread_over(domain: &Domain) -> Self {
        let mut rows = Vec::with_capacity(SAMPLES);
        let ends = domain.ends.iter().map(|row| domain.segment.state_of(row));
        for row in ends.chain((1..SAMPLES - 1).map(|number| domain.sample(number))) {
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        Self { rows }
    }

    /// Compares a traced graph with the closure, and gives the rows' keys in ascending order. The
    /// rows with a score that it has had to look for come first among the samples afterwards.
    pub(super) fn check_graph(
        &mut self,
        scorer: &dyn Scorer,
        domain: &Domain,
        unit: &Unit,
        deadline: Deadline,
    ) -> Result<Vec<Key>, Refusal> {
        let evaluator = Evaluator::new(&unit.graph, &unit.outputs.roots());
        let mut comparison = Comparison { scorer, unit, evaluator, copy: Vec::new() };
        let mut keys: Vec<Key> = Vec::with_capacity(SAMPLES);
        let mut bailouts = 0;
        for row in &self.rows {
            match comparison.of_both(row)? {
                Traced::BailsOut => bailouts += 1,
                Traced::Key(key) => keys.extend(key),
            }
        }
        if bailouts > 1 || unit.outputs.bailout == TRUE {
            return Err(Refusal::new("many rows overflow or panic"));
        }
        self.add_kept_rows(domain, &mut comparison, &mut keys, deadline)?;
        keys.sort_unstable();
        Ok(keys)
    }

    fn add_kept_rows(
        &mut self,
        domain: &Domain,
        comparison: &mut Comparison<'_>,
        keys: &mut Vec<Key>,
        deadline: Deadline,
    ) -> Result<(), Refusal> {
        let may_panic = comparison.unit.outputs.bailout != FALSE;
        // The graph must then see each row before the closure does.
        let tries = (2 * domain.rows.isqrt()).min(MOST_TRIES) / if may_panic { 8 } else { 1 };
        let mut random = Random::new(0);
        let mut row = Vec::new();
        for attempt in (0..tries).take_while(|_| domain.space.width > 0) {
            if keys.len() >= FEWEST_KEPT {
                break;
            }
            let is_start = attempt % WALK == 0;
            if is_start && deadline.has_passed() {
                return Err(Budget::OUT_OF_TIME);
            }
            match is_start {
                true => row = domain.sample(SAMPLES + attempt / WALK),
                false => domain.change_one(&mut row, &mut random),
            }
            if domain.is_in_window(&row)
                && (is_start || may_panic || comparison.of_closure(&row).is_some())
                && let Traced::Key(Some(key)) = comparison.of_both(&row)?
            {
                let state = domain.segment.state_of(&row[..domain.space.width]);
                if !self.rows.contains(&state) {
                    self.rows.insert(0, state);
                    keys.push(key);
                }
            }
        }
        Ok(())
    }
}

/// The nanoseconds that the closure takes for a row, if there is a clock. A first guess that is
/// below `of_interest` is not refined.
pub(super) fn time_closure(scorer: &dyn Scorer, window: Window, of_interest: f64) -> Option<f64> {
    /// So many rows in a run hide the time of reading the clock.
    const LONG_RUN: usize = 24;
    const SHORT_RUN: usize = 4;
    const RUNS: usize = 3;
    /// Above so many nanoseconds a row, a short run does.
    const HEAVY: f64 = 200.0;

    let starts = window.len.at_most(usize::MAX).checked_sub(LONG_RUN)?;
    let mut hits = [Hit::default(); LONG_RUN];
    let mut time = |sample: usize, rows: usize| {
        let offset = if sample == 0 { 0 } else { Random::new(sample as u64).below(starts) };
        let mut row = scorer.segment().state_at(window.start.plus(Count::of(offset)));
        let stopwatch = Stopwatch::start();
        scorer.scan(&mut row, Key::MIN, &mut hits[..rows]);
        Some(stopwatch.nanoseconds()? / rows as f64)
    };
    let guess = time(0, SHORT_RUN)?;
    if guess < of_interest {
        return Some(guess);
    }
    let rows = if guess > HEAVY && time(0, SHORT_RUN)? > HEAVY { SHORT_RUN } else { LONG_RUN };
    let mut total = 0.0;
    for sample in 1..=RUNS {
        total += time(sample, rows)?;
    }
    Some(total / RUNS as f64)
}
