//! Finds the values of a state in which the score and the conditions are monotone.
//!
//! Of two prefixes that differ only in such values, the one that is no worse in any *dominates*
//! the other: whatever suffix follows, its row is kept if the other's is, and scores no worse.

use alloc::{vec, vec::Vec};

use super::formula::{Formula, Node, Word, to_float};
use crate::scores::graph::{Kind, NodeId, Op, Operation, TRUE};

/// What a change of a value can do to a row.
#[derive(Clone, Copy, Default, PartialEq)]
struct Effect {
    raising_may_harm: bool,
    lowering_may_harm: bool,
    /// The number of float additions between it and the score, if there are only additions.
    additions: Option<usize>,
}

impl Effect {
    const ANY: Self = Self { raising_may_harm: true, lowering_may_harm: true, additions: None };

    fn weak(self) -> Self {
        Self { additions: None, ..self }
    }

    fn reversed(self) -> Self {
        let Self { raising_may_harm, lowering_may_harm, .. } = self;
        Self { raising_may_harm: lowering_may_harm, lowering_may_harm: raising_may_harm, ..self }
    }

    fn join(&mut self, other: Self) {
        self.raising_may_harm |= other.raising_may_harm;
        self.lowering_may_harm |= other.lowering_may_harm;
        self.additions = self.additions.or(other.additions);
    }

    /// That of a value which is multiplied by a node.
    fn times(self, factor: &Node) -> Self {
        let has_cells = |test: fn(f64) -> bool| {
            factor.operation.is_none()
                && factor.cells.iter().all(|&it| test(to_float(factor.kind, it)))
        };
        match factor.kind {
            Kind::Integer if factor.interval.low >= 0 => self.weak(),
            Kind::Integer if factor.interval.high <= 0 => self.weak().reversed(),
            Kind::F32 | Kind::F64 if has_cells(|cell| cell >= 0.0) => self.weak(),
            _ => Self::ANY,
        }
    }
}

/// A value in which states are compared. A state holds it *encoded*, so that a lower word is better.
#[derive(Clone, Copy)]
pub(super) struct Criterion {
    is_float: bool,
    /// It is -1 if a higher value is better, and else 0.
    flip: Word,
    /// A state that dominates another, and is better by more than this here, gives strictly better
    /// scores. It is infinite if no difference makes sure of that.
    margin: f64,
}

impl Criterion {
    /// A word that is outside the key and is held as it is.
    pub(super) const PLAIN: Self = Self { is_float: false, flip: 0, margin: 0.0 };

    /// Puts floats in the order of integers. It is its own inverse.
    #[inline]
    fn reorder(self, word: Word) -> Word {
        if self.is_float { word ^ ((word >> 63) as u64 >> 1) as Word } else { word }
    }

    #[inline]
    pub(super) fn encode(self, value: Word) -> Word {
        self.reorder(value) ^ self.flip
    }

    #[inline]
    pub(super) fn decode(self, word: Word) -> Word {
        self.reorder(word ^ self.flip)
    }

    /// Whether a word may differ from its value.
    pub(super) fn is_encoded(self) -> bool {
        self.is_float || self.flip != 0
    }

    pub(super) fn is_strict(self) -> bool {
        self.margin.is_finite()
    }

    /// Both words are encoded, and `better` is at most `worse`.
    #[inline]
    pub(super) fn decides(self, better: Word, worse: Word) -> bool {
        if !self.is_float {
            return self.is_strict() && better < worse;
        }
        let [better, worse] = [better, worse].map(|word| f64::from_bits(self.decode(word) as u64));
        (better - worse).abs() > self.margin
    }
}

impl Formula {
    /// How far so many additions can round the score, on both of two rows together.
    pub(super) fn rounding_of(&self, additions: usize) -> f64 {
        let score = &self.nodes[self.score];
        let epsilon = match score.kind {
            Kind::Integer => 0.0,
            Kind::F32 => f32::EPSILON.into(),
            Kind::F64 => f64::EPSILON,
        };
        2.0 * (additions + 2) as f64 * epsilon * score.magnitude
    }

    /// For each node that is live after so many items, how to compare it, if it is monotone.
    pub(super) fn criteria_at(&self, depth: usize) -> Vec<Option<Criterion>> {
        let lower_is_better = Effect { raising_may_harm: true, ..Effect::default() };
        let oriented =
            |is_lower| if is_lower { lower_is_better } else { lower_is_better.reversed() };
        let mut effects = vec![Effect::default(); self.nodes.len()];
        effects[self.score] = Effect { additions: Some(0), ..oriented(self.minimises) };
        for condition in self.conditions.iter().filter(|it| self.nodes[it.node].depth > depth) {
            effects[condition.node].join(oriented(condition.value == -1));
        }
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if let Some(operation) = node.operation.filter(|_| node.depth > depth) {
                let of_operands = self.through(node, operation, effects[id]);
                for (operand, effect) in operation.operands.into_iter().zip(of_operands) {
                    effects[operand].join(effect);
                }
            }
        }
        let criterion = |(node, effect): (&Node, Effect)| {
            let is_monotone = effect.raising_may_harm != effect.lowering_may_harm;
            (is_monotone && node.magnitude.is_finite()).then(|| Criterion {
                is_float: node.kind != Kind::Integer,
                flip: -Word::from(effect.lowering_may_harm),
                margin: effect.additions.map_or(f64::INFINITY, |count| self.rounding_of(count)),
            })
        };
        self.nodes.iter().zip(effects).map(criterion).collect()
    }

    /// The effects of an operation's operands, given that of its result.
    fn through(&self, node: &Node, operation: Operation, effect: Effect) -> [Effect; 3] {
        let [a, b, c] = operation.operands.map(|operand: NodeId| &self.nodes[operand]);
        let weak = effect.weak();
        let added = Effect { additions: effect.additions.map(|count| count + 1), ..effect };
        let is_positive_constant = b.depth == 0 && b.interval.low > 0;
        let [first, second] = match operation.op {
            // Nothing is monotone on the way to an infinity or a NaN.
            _ if [node, a, b, c].iter().any(|it| it.magnitude.is_infinite()) => [Effect::ANY; 2],
            Op::Add => [added, added],
            Op::Sub => [added, added.reversed()],
            Op::Min | Op::Max | Op::Assume | Op::Convert => [weak, weak],
            Op::Neg => [weak.reversed(), weak],
            Op::Less | Op::AtMost => [weak, weak.reversed()],
            Op::Mul => [effect.times(b), effect.times(a)],
            Op::Div | Op::Shr if node.kind == Kind::Integer && is_positive_constant => [weak, weak],
            Op::And | Op::Or if a.is_mask() && b.is_mask() => [weak, weak],
            // `mask & x` is `-mask * x`.
            Op::And if a.is_mask() => [effect.times(b).reversed(), weak],
            Op::And if b.is_mask() => [weak, effect.times(a).reversed()],
            Op::Xor if self.origins[operation.operands[1]] == TRUE => [weak.reversed(), weak],
            Op::Select => return [Effect::ANY, weak, weak],
            _ => [Effect::ANY; 2],
        };
        [first, second, Effect::ANY]
    }
}
