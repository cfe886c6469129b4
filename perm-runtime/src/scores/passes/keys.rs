//! Turns a score into what lanes compare: a small integer or a float, where less is better.
//!
//! A row that is dropped, or left to the closure, gets a value that passes no bound: one past the
//! greatest integer, or NaN. After this pass the graph therefore needs no mask of kept rows.

use alloc::{vec, vec::Vec};

use super::{Target, Unit};
use crate::scores::graph::{Bits, Graph, Interval, Kind, NodeId, Op, Operation, TRUE, ZERO, float};
use crate::scores::problem::{Direction, Key, Question, Refusal, float_of_key, key_of_float};

pub(super) const TOO_WIDE: Refusal = Refusal::new("its values may need more than 64 bits");

/// How the graph's values stand for keys.
#[derive(Clone, Copy)]
pub(crate) struct Keys {
    pub(crate) kind: Kind,
    /// The integer values of the rows that have a score.
    pub(crate) values: Interval,
    /// What was subtracted from each key, to bring the values close to 0.
    pub(crate) bias: Key,
    /// The keys that the least and the greatest value stand for. Either may be an outlier, far
    /// from all other keys, as `u64::MAX` for "infeasible" is.
    ends: Interval,
    direction: Direction,
    /// The key of the score 0, which is not 0 for a `u128`.
    zero_key: Key,
}

impl Keys {
    pub(super) fn apply(
        unit: &mut Unit,
        direction: Direction,
        target: &Target<'_>,
    ) -> Result<Self, Refusal> {
        let is_sum = target.question == Question::Sum;
        let zero_key = if direction == Direction::Any { 0 } else { target.zero_key };
        if direction == Direction::Any {
            forget_scores(unit);
        } else if is_sum {
            count_dropped_rows_as_zero(unit);
        }
        let Unit { graph, outputs } = unit;
        let score = outputs.value;
        let is_sure = if is_sum && graph[score].kind == Kind::Integer {
            TRUE
        } else {
            graph.not(outputs.bailout)
        };
        let has_score = graph.and(outputs.is_kept, is_sure);
        let none = Interval::only(0);
        let mut keys = Self {
            kind: graph[score].kind,
            values: none,
            bias: 0,
            ends: none,
            direction,
            zero_key,
        };
        outputs.is_kept = TRUE;
        if keys.kind != Kind::Integer {
            let oriented = match direction {
                Direction::Lowest | Direction::Any => score,
                Direction::Highest => negated(graph, score),
            };
            let lacks_score = graph.not(has_score);
            outputs.value = graph.binary(Op::NanIf, oriented, lacks_score);
            return Ok(keys);
        }
        if !Interval::signed(66).contains(graph[score].interval) {
            return Err(TOO_WIDE);
        }
        let compact = if is_sum { score } else { without_outliers(graph, score) };
        let orient = |Interval { low, high }| match direction {
            Direction::Lowest | Direction::Any => Interval::new(low, high),
            Direction::Highest => Interval::new(!high, !low),
        };
        let Interval { low, high } = orient(graph[compact].interval);
        // A row without a score is masked to 0, so then all other values must lie below that.
        keys.bias = if has_score == TRUE { low + (high - low + 1) / 2 } else { high + 1 };
        keys.values = Interval::new(low - keys.bias, high - keys.bias);
        keys.ends = orient(graph[score].interval);
        let (op, start) = match direction {
            Direction::Lowest | Direction::Any => (Op::Add, -keys.bias),
            Direction::Highest => (Op::Sub, -1 - keys.bias),
        };
        let start = graph.integer(start);
        let biased = graph.binary(op, start, compact);
        outputs.value = graph.and(biased, has_score);
        Ok(keys)
    }

    /// The integer value of a row that has no score.
    pub(crate) fn no_score(&self) -> Bits {
        self.values.high + 1
    }

    pub(super) fn fit(&self, lane_bits: u32) -> bool {
        Interval::signed(lane_bits).contains(Interval::new(self.values.low, self.no_score()))
    }

    /// The key that a value of the graph stands for, if its row has a score.
    #[inline]
    pub(crate) fn key_of(&self, value: Bits) -> Option<Key> {
        if self.kind != Kind::Integer {
            // The key of a negated float is one more than the reversed key of the float.
            let key = key_of_float(float(value)) - Key::from(self.direction == Direction::Highest);
            return (!float(value).is_nan()).then_some(key);
        }
        let key = match value {
            _ if value > self.values.high => return None,
            _ if value == self.values.low => self.ends.low,
            _ if value == self.values.high => self.ends.high,
            _ => value + self.bias,
        };
        Some(key ^ self.zero_key)
    }

    /// The greatest integer value whose key is at most `limit`, if there is one.
    pub(crate) fn greatest_integer(&self, limit: Key) -> Option<Bits> {
        // The keys of the `u128`s that lanes hold all lie at one end of all keys.
        let is_low = self.direction == Direction::Lowest;
        let limit = match self.zero_key {
            0 => limit,
            _ if (limit < 0) == is_low => limit ^ self.zero_key,
            _ if is_low => Key::MAX,
            _ => Key::MIN,
        };
        let Interval { low, high } = self.values;
        if limit >= self.ends.high {
            return Some(high);
        }
        (limit >= self.ends.low).then(|| (limit - self.bias).min(high - 1).max(low))
    }

    /// The greatest float value whose key is at most `limit`, if there is one.
    pub(crate) fn greatest_float(&self, limit: Key) -> Option<f64> {
        let limit = limit.saturating_add(Key::from(self.direction == Direction::Highest));
        (limit >= key_of_float(f64::NEG_INFINITY)).then(|| float_of_key(limit))
    }
}

/// Gives every row that has a score the same one, which leaves most of the graph unused.
fn forget_scores(Unit { graph, outputs }: &mut Unit) {
    if graph[outputs.value].kind != Kind::Integer {
        let is_number = graph.binary(Op::Equal, outputs.value, outputs.value);
        outputs.is_kept = graph.and(outputs.is_kept, is_number);
    }
    outputs.value = ZERO;
}

/// For a sum of integers, makes 0 the score of the rows that are dropped or left to the closure.
fn count_dropped_rows_as_zero(Unit { graph, outputs }: &mut Unit) {
    if graph[outputs.value].kind == Kind::Integer {
        let is_sure = graph.not(outputs.bailout);
        let has_score = graph.and(outputs.is_kept, is_sure);
        outputs.value = graph.and(outputs.value, has_score);
        outputs.is_kept = TRUE;
    }
}

/// If the score selects a constant that is beyond all else that it can be, moves that next to the
/// rest. So `if is_feasible { cost } else { u64::MAX }` needs no wider lanes than `cost` does.
fn without_outliers(graph: &mut Graph, score: NodeId) -> NodeId {
    let whole = graph[score].interval;
    let is_extreme = |value: Bits| value == whole.low || value == whole.high;

    // Find the selects that lead to the score, and the interval of what else they choose from.
    let mut is_reached = vec![false; score + 1];
    is_reached[score] = true;
    let mut selects = Vec::new();
    let mut rest = Interval::EMPTY;
    for id in (0..=score).rev() {
        if !is_reached[id] {
            continue;
        }
        match graph.operands_of(id, Op::Select) {
            Some(operands @ [_, yes, no]) => {
                is_reached[yes] = true;
                is_reached[no] = true;
                selects.push((id, operands));
            }
            None if graph.as_constant(id).is_some_and(is_extreme) => {}
            None => rest = rest.hull(graph[id].interval),
        }
    }
    if rest == Interval::EMPTY {
        rest = Interval::only(whole.low);
    }

    // The selects stay raw, so that the new interval ends exactly at the constants that moved.
    let mut rebuilt: Vec<NodeId> = (0..=score).collect();
    for &(id, [mask, yes, no]) in selects.iter().rev() {
        let mut arm = |old: NodeId| match graph.as_constant(old) {
            Some(value) => graph.integer(value.clamp(rest.low - 1, rest.high + 1)),
            None => rebuilt[old],
        };
        let operands = [mask, arm(yes), arm(no)];
        rebuilt[id] = graph.raw(Operation { op: Op::Select, kind: Kind::Integer, operands });
    }
    rebuilt[score]
}

/// Negates a float by negating the terms of its sum, which tables take for free. Only the sign of
/// a zero can differ from that of the negated sum, and both zeros have one key.
fn negated(graph: &mut Graph, mut sum: NodeId) -> NodeId {
    const MINUS_ONE: Bits = (-1f64).to_bits() as Bits;
    let mut terms = Vec::new();
    while let Some([rest, term, _]) = graph.operands_of(sum, Op::Add) {
        terms.push(term);
        sum = rest;
    }
    let mut negation = graph.with_constant(Op::Mul, sum, MINUS_ONE);
    for &term in terms.iter().rev() {
        negation = if graph.as_table(term).is_some() {
            let opposite = graph.with_constant(Op::Mul, term, MINUS_ONE);
            graph.binary(Op::Add, negation, opposite)
        } else {
            graph.binary(Op::Sub, negation, term)
        };
    }
    negation
}
