//! Looks for the few best rows of a wide sum in 16-bit lanes.
//!
//! Each table is scaled and rounded down, so the rough sum of a row is never above its true one. A row
//! that can still be among the best then goes to the closure, so no answer is rough.

use alloc::{vec, vec::Vec};

use crate::scores::graph::{Bits, HOLE, Kind, NO, Op, Span, Table, float};
use crate::scores::score::{Key, float_of_key};
use crate::scores::trace::Trace;

/// The greatest rough sum, which leaves a lane room for rows without a score.
const STEPS: f64 = 32_000.0;
/// With more, the rounding of each adds up to too wide a margin.
const MOST_TERMS: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Sieve {
    kind: Kind,
    is_high: bool,
    least: f64,
    scale: f64,
}

impl Sieve {
    /// Replaces the score by a rough one, where less is better. `samples` are keys, the best first. `None`
    /// if the score is no sum of tables, or if too many rows might pass.
    pub(super) fn new(trace: &mut Trace, is_high: bool, samples: &[Key]) -> Option<Self> {
        let (graph, mut terms, mut stack) =
            (&mut trace.graph, Vec::new(), vec![(trace.score, is_high)]);
        let (kind, span) = (graph[trace.score].kind, graph[trace.score].span);
        if kind == Kind::Integer && (span.1.saturating_sub(span.0) as f64) < STEPS {
            return None;
        }
        while let Some((id, is_negated)) = stack.pop() {
            match graph.as_result(id) {
                Some((op @ (Op::Add | Op::Sub), [a, b, _]))
                    if terms.len() + stack.len() < MOST_TERMS =>
                {
                    stack.extend([(a, is_negated), (b, is_negated ^ (op == Op::Sub))]);
                }
                _ => terms.push((graph.as_table(id)?.clone(), if is_negated { -1.0 } else { 1.0 })),
            }
        }
        let value = |cell: Bits, sign: f64| {
            sign * if kind == Kind::Integer { cell as f64 } else { float(cell) }
        };
        let sorted = |(table, sign): &(Table<Bits>, f64)| {
            let mut values: Vec<f64> = table
                .cells
                .iter()
                .filter(|&&cell| cell != HOLE)
                .map(|&cell| value(cell, *sign))
                .collect();
            values.sort_unstable_by(f64::total_cmp);
            values.dedup();
            values
        };
        let values: Vec<Vec<f64>> = terms.iter().map(sorted).collect();
        let total = |of: fn(f64, f64) -> f64| {
            values.iter().map(|all| of(all[0], all[all.len() - 1])).sum::<f64>()
        };
        let sieve = Self {
            kind,
            is_high,
            least: total(|low, _| low),
            scale: STEPS / total(|low, high| high - low),
        };

        // The closure's own rounding must stay below one step. This also fails for a NaN or an infinity.
        let (size, epsilon) = (
            total(|low, high| low.abs() + high.abs()),
            if kind == Kind::F32 { f32::EPSILON.into() } else { f64::EPSILON },
        );
        let is_sound = size * sieve.scale * epsilon * (terms.len() + 2) as f64 <= 0.5
            && size < f32::MAX.into();
        // A few huge cells, such as stand for "no road", would leave the others no steps to differ by.
        let is_blurred = |all: &Vec<f64>| {
            all.len() > 4 && (all[all.len() / 2] - all[0]) * 50.0 < all[all.len() - 1] - all[0]
        };
        let are_apart =
            |best: &[Key]| sieve.limit(best[1]) - sieve.limit(best[0]) > terms.len() as Key + 2;
        if !is_sound || values.iter().any(is_blurred) || !samples.get(..2).is_none_or(are_apart) {
            return None;
        }
        trace.score = terms.iter().zip(&values).rfold(NO, |sum, ((table, sign), all)| {
            let rough = |&cell: &Bits| {
                if cell == HOLE {
                    HOLE
                } else {
                    ((value(cell, *sign) - all[0]) * sieve.scale) as i32 as Bits
                }
            };
            let term =
                graph.table(Kind::Integer, table.axes, table.cells.iter().map(rough).collect());
            graph.binary(Op::Add, sum, term)
        });
        debug_assert!(Span(0, STEPS as Bits).holds(graph[trace.score].span));
        Some(sieve)
    }

    /// No row whose key is at most this one has a greater rough sum.
    pub(super) fn limit(self, key: Key) -> Key {
        let key = key.saturating_add(self.is_high.into());
        let score = if self.kind == Kind::Integer { key as f64 } else { float_of_key(key) };
        Key::from(((score - self.least) * self.scale) as i32) + 2
    }
}
