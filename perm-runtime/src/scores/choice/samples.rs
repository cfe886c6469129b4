//! A few rows, on which the closure is timed and its graph is checked.

use alloc::vec::Vec;

use crate::scores::backends::{Hit, Scorer};
use crate::scores::graph::passes::Unit;
use crate::scores::graph::{Evaluator, Kind, TRUE, float};
use crate::scores::problem::{Key, Refusal, Segment, Stopwatch, key_of_float, spread};
use crate::{base::Count, sequence::Window};

const SAMPLES: usize = 12;

/// The cause cannot be told: the closure may not be a function of the row, it may use a method of
/// the user's with a standard name, or this library may be at fault.
pub(super) const DISAGREES: Refusal =
    Refusal::general("its traced form disagrees with it on a sample row");

pub(super) struct Samples {
    /// Different rows of a window, its first and its last among them.
    pub(super) rows: Vec<Vec<usize>>,
}

impl Samples {
    pub(super) fn spread_over(segment: &Segment, window: Window) -> Self {
        let rows = window.len.at_most(usize::MAX);
        let mut offsets = Vec::with_capacity(SAMPLES);
        for offset in (0..SAMPLES - 1).map(|sample| spread(sample, rows)).chain([rows - 1]) {
            if !offsets.contains(&offset) {
                offsets.push(offset);
            }
        }
        let row = |&offset: &usize| segment.state_at(window.start.plus(Count::of(offset)));
        Self { rows: offsets.iter().map(row).collect() }
    }

    /// Compares a traced graph with the closure, and gives the rows' keys in ascending order.
    pub(super) fn check_graph(
        &self,
        scorer: &dyn Scorer,
        unit: &Unit,
    ) -> Result<Vec<Key>, Refusal> {
        let Unit { graph, outputs } = unit;
        let mut evaluator = Evaluator::new(graph, &outputs.roots());
        let mut keys: Vec<Key> = Vec::with_capacity(SAMPLES);
        let mut bailouts = 0;
        let mut copy = Vec::new();
        for row in &self.rows {
            let values = evaluator.run(graph, row);
            let [score, is_kept, bailout] = outputs.roots().map(|root| values[root]);
            if bailout != 0 {
                bailouts += 1;
                continue;
            }
            let traced = match graph[outputs.value].kind {
                _ if is_kept == 0 => None,
                Kind::Integer => Some(score.wrapping_add(scorer.score_type().zero_key())),
                _ => Some(float(score)).filter(|score| !score.is_nan()).map(key_of_float),
            };
            copy.clone_from(row);
            let key = scorer.key(&mut copy);
            if key != traced.map(|key| scorer.direction().orient(key)) {
                return Err(DISAGREES);
            }
            if let Some(key) = key {
                keys.insert(keys.partition_point(|&other| other < key), key);
            }
        }
        if bailouts > 1 || outputs.bailout == TRUE {
            return Err(Refusal::general("many rows overflow or panic"));
        }
        Ok(keys)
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
        let mut row =
            scorer.segment().state_at(window.start.plus(Count::of(spread(sample, starts))));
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
