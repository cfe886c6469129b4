//! Finds the values of a state in which the score and the conditions are monotone.
//!
//! Of two prefixes that differ only in such values, the one that is no worse in any *dominates*
//! the other: whatever suffix follows, its row is kept if the other's is, and scores no worse.

use alloc::{vec, vec::Vec};

use super::formula::{Formula, Node, Word, to_float};
use crate::graph::{Interval, Kind, NodeId, Op, Operation};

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
        self.additions = self.additions.max(other.additions);
    }

    /// That of a value which is multiplied by a node.
    fn times(self, formula: &Formula, factor: &Node) -> Self {
        let has_cells = |test: fn(f64) -> bool| {
            factor.operation.is_none()
                && formula.words_of(factor).iter().all(|&it| test(to_float(factor.kind, it)))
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
pub(crate) struct Criterion {
    is_float: bool,
    /// It is -1 if a higher value is better, and else 0.
    flip: Word,
    /// A state that dominates another, and is better by more than this here, gives strictly better
    /// scores. It is infinite if no difference makes sure of that.
    margin: f64,
}

impl Criterion {
    /// A word that is outside the key and is held as it is.
    pub const PLAIN: Self = Self { is_float: false, flip: 0, margin: 0.0 };

    /// Puts floats in the order of integers. It is its own inverse.
    #[inline]
    fn reorder(self, word: Word) -> Word {
        if self.is_float { word ^ ((word >> 63) as u64 >> 1) as Word } else { word }
    }

    #[inline]
    pub fn encode(self, value: Word) -> Word {
        self.reorder(value) ^ self.flip
    }

    #[inline]
    pub fn decode(self, word: Word) -> Word {
        self.reorder(word ^ self.flip)
    }

    /// Whether a word may differ from its value.
    pub fn is_encoded(self) -> bool {
        self.is_float || self.flip != 0
    }

    pub fn prefers_lower(self) -> bool {
        self.flip == 0
    }

    pub fn is_strict(self) -> bool {
        self.margin.is_finite()
    }

    /// Both words are encoded, and `better` is at most `worse`.
    #[inline]
    pub fn decides(self, better: Word, worse: Word) -> bool {
        if !self.is_float {
            return self.is_strict() && better < worse;
        }
        let [better, worse] = [better, worse].map(|word| f64::from_bits(self.decode(word) as u64));
        (better - worse).abs() > self.margin
    }
}

/// For each node, what a change of it can do through the nodes that have been walked so far.
pub(super) struct Effects(Vec<Effect>);

impl Effect {
    fn preferring(is_lower: bool) -> Self {
        Self { raising_may_harm: is_lower, lowering_may_harm: !is_lower, additions: None }
    }
}

impl Effects {
    pub fn new(formula: &Formula) -> Self {
        let mut effects = vec![Effect::default(); formula.nodes.len()];
        effects[formula.score] =
            Effect { additions: Some(0), ..Effect::preferring(formula.minimises) };
        Self(effects)
    }

    /// For each of the nodes that are live after so many items, how to compare it, if it is monotone.
    /// This must be called for each depth in turn, from the last but one.
    pub fn criteria_at(
        &mut self,
        formula: &Formula,
        depth: usize,
        live: &[NodeId],
    ) -> Vec<Option<Criterion>> {
        let effects = &mut self.0;
        for condition in &formula.conditions[depth + 1] {
            effects[condition.node].join(Effect::preferring(condition.value == -1));
        }
        for id in formula.nodes_at(depth + 1..depth + 2).rev() {
            if let Some(operation) = formula.nodes[id].operation {
                let of_operands = formula.through(&formula.nodes[id], operation, effects[id]);
                for (operand, effect) in operation.operands.into_iter().zip(of_operands) {
                    effects[operand].join(effect);
                }
            }
        }
        let criterion = |&id: &NodeId| {
            let (node, effect) = (&formula.nodes[id], effects[id]);
            let is_monotone = effect.raising_may_harm != effect.lowering_may_harm;
            (is_monotone && node.magnitude.is_finite()).then(|| Criterion {
                is_float: node.kind != Kind::Integer,
                flip: -Word::from(effect.lowering_may_harm),
                margin: effect.additions.map_or(f64::INFINITY, |count| formula.rounding_of(count)),
            })
        };
        live.iter().map(criterion).collect()
    }
}

impl Formula {
    /// The effects of an operation's operands, given that of its result.
    fn through(&self, node: &Node, operation: Operation, effect: Effect) -> [Effect; 3] {
        let [a, b, c] = operation.operands.map(|operand: NodeId| &self.nodes[operand]);
        let weak = effect.weak();
        let added = Effect { additions: effect.additions.map(|count| count + 1), ..effect };
        let is_positive_constant = self.as_positive_constant(b).is_some();
        let [first, second] = match operation.op {
            // Nothing is monotone on the way to an infinity or a NaN.
            _ if [node, a, b, c].iter().any(|it| it.magnitude.is_infinite()) => [Effect::ANY; 2],
            Op::Add => [added, added],
            Op::Sub => [added, added.reversed()],
            Op::Min | Op::Max | Op::Assume | Op::Convert => [weak, weak],
            Op::Sqrt | Op::Floor | Op::Ceil | Op::Round => [weak, weak],
            Op::Neg => [weak.reversed(), weak],
            Op::Less | Op::AtMost => [weak, weak.reversed()],
            Op::Mul => [effect.times(self, b), effect.times(self, a)],
            Op::Div | Op::Shr if is_positive_constant => [weak, weak],
            Op::And | Op::Or if a.is_mask() && b.is_mask() => [weak, weak],
            // `mask & x` is `-mask * x`.
            Op::And if a.is_mask() => [effect.times(self, b).reversed(), weak],
            Op::And if b.is_mask() => [weak, effect.times(self, a).reversed()],
            Op::Xor if b.interval == Interval::only(-1) => [weak.reversed(), weak],
            Op::Select => return [Effect::ANY, weak, weak],
            _ => [Effect::ANY; 2],
        };
        [first, second, Effect::ANY]
    }
}
