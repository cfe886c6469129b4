//! Finds the nodes that fold one weight for each item over a slice of the row, such as `p[t..].iter().map(w).sum()`.

use alloc::{rc::Rc, vec, vec::Vec};
use core::ops::Range;

use super::rewriter::Rewriter;
use crate::scores::graph::{Bits, DONT_CARE, Interval, Kind, NodeId, Op, Operation};
use crate::scores::problem::Refusal;

/// The value of a node is `constant`, plus `op` over the weights of the items at some positions.
#[derive(Clone)]
pub(super) struct Fold {
    /// It does not matter for a single position.
    pub(super) op: Op,
    pub(super) positions: Range<usize>,
    /// An item has a don't-care if the node is one wherever the slice has that item.
    pub(super) weights: Rc<[Bits]>,
    /// It is 0 unless `op` adds.
    pub(super) constant: Bits,
}

/// Weights within this range leave room for their sums, and lie far inside the [`neutral`] values.
pub(super) const NARROW: Interval = Interval::signed(50);

/// What an associative operation gives for no operands, as far as integers of 62 bits can tell.
pub(super) fn neutral(op: Op) -> Bits {
    match op {
        Op::And => -1,
        Op::Max => Interval::signed(63).low,
        Op::Min => Interval::signed(63).high,
        _ => 0,
    }
}

/// An operation on two integers.
pub(super) fn evaluate(op: Op, a: Bits, b: Bits) -> Bits {
    op.evaluate(Kind::Integer, Kind::Integer, [a, b, 0])
}

impl Fold {
    fn is_by(&self, op: Op) -> bool {
        self.op == op || self.positions.len() == 1
    }

    /// The same slice with other weights.
    fn map(&self, op: Op, weight: &dyn Fn(Bits) -> Bits) -> Self {
        let own = |&old: &Bits| if old == DONT_CARE { old } else { weight(old) };
        Self { op, weights: self.weights.iter().map(own).collect(), ..self.clone() }
    }

    /// If it takes only two values, that which one item of the slice is enough for, and the other.
    pub(super) fn as_choice(&self) -> Option<[Bits; 2]> {
        let mut known = self.weights.iter().copied().filter(|&it| it != DONT_CARE);
        let a = known.next().filter(|_| !matches!(self.op, Op::Add | Op::Xor))?;
        let b = known.find(|&it| it != a)?;
        known.all(|it| it == a || it == b).then_some(())?;
        [[a, b], [b, a]].into_iter().find(|pair| pair[0] == evaluate(self.op, a, b))
    }

    /// The fold over two slices that lie side by side. The weights of a sum may differ by a constant.
    fn joined(&self, op: Op, other: &Self) -> Option<Self> {
        let [left, right] = if self.positions.start < other.positions.start {
            [self, other]
        } else {
            [other, self]
        };
        (left.positions.end == right.positions.start && left.is_by(op) && right.is_by(op))
            .then_some(())?;
        let mut constant = left.constant.checked_add(right.constant)?;
        let mut weights = right.weights.clone();
        if left.weights != right.weights {
            let pairs = || left.weights.iter().copied().zip(right.weights.iter().copied());
            let mut known =
                pairs().filter(|&(a, b)| a != DONT_CARE && b != DONT_CARE).map(|(a, b)| a - b);
            let shift = if op == Op::Add { known.clone().next().unwrap_or(0) } else { 0 };
            known.all(|difference| difference == shift).then_some(())?;
            constant += shift * left.positions.len() as Bits;
            weights = pairs()
                .map(|(a, b)| if b == DONT_CARE && a != DONT_CARE { a - shift } else { b })
                .collect();
        }
        Some(Self { op, positions: left.positions.start..right.positions.end, weights, constant })
    }

    /// The fold of an operation on this one and a constant. `function` gives its value for one of this fold.
    fn then(
        &self,
        operation: Operation,
        constant: Bits,
        is_first: bool,
        function: &dyn Fn(Bits) -> Bits,
    ) -> Option<Self> {
        let (is_sum, is_bitwise) = (self.is_by(Op::Add), matches!(self.op, Op::And | Op::Or));
        let dual = if self.op == Op::And { Op::Or } else { Op::And };
        let is_natural = self.weights.iter().all(|&it| it >= 0 || it == DONT_CARE);
        Some(match operation.op {
            Op::Assume => self.clone(),
            Op::Add | Op::Sub | Op::Mul if is_sum => {
                let slope = function(1) - function(0);
                Self {
                    constant: function(self.constant),
                    ..self.map(Op::Add, &|weight| weight.saturating_mul(slope))
                }
            }
            Op::And if is_bitwise => self.map(self.op, function),
            Op::Shr if is_bitwise && is_first => self.map(self.op, function),
            Op::Xor if is_bitwise && constant == -1 => self.map(dual, function),
            Op::Sub if is_bitwise && constant == -1 && !is_first => self.map(dual, function),
            Op::Equal if self.op == Op::Or && constant == 0 => self.map(Op::And, function),
            Op::Less if self.op == Op::Or && constant == 0 && !is_first && is_natural => {
                self.map(Op::Or, function)
            }
            _ => {
                let [decisive, other] = self.as_choice()?.map(function);
                (decisive != DONT_CARE && other != DONT_CARE).then_some(())?;
                self.map(if decisive > other { Op::Max } else { Op::Min }, function)
            }
        })
    }
}

impl Rewriter<'_> {
    /// For each node under some roots, the fold that it is, if it is one.
    pub(super) fn folds(&self, roots: &[NodeId]) -> Result<Vec<Option<Fold>>, Refusal> {
        let mut folds = vec![None; self.graph.len()];
        for id in self.nodes_under(roots) {
            // Weights that need no more bits can be added and subtracted without a check.
            if self.graph[id].kind == Kind::Integer
                && Interval::signed(66).contains(self.graph[id].interval)
            {
                folds[id] = self.fold_of(id, &folds);
                self.spend(usize::from(folds[id].is_some()) * self.space.items / 64)?;
            }
        }
        Ok(folds)
    }

    fn fold_of(&self, id: NodeId, folds: &[Option<Fold>]) -> Option<Fold> {
        if let Some(position) = self.position_of(id).filter(|&position| position >= self.start) {
            let weights = self.graph.as_table(id)?.cells.clone();
            return Some(Fold {
                op: Op::Add,
                positions: position..position + 1,
                weights,
                constant: 0,
            });
        }
        let operation @ Operation { op, operands: [a, b, c], .. } = self.definition(id)?;
        let constants = [a, b, c].map(|operand| self.graph.as_constant(operand));
        let fold = match (op, &folds[a], &folds[b], constants) {
            (Op::Add | Op::Or | Op::And | Op::Xor | Op::Min | Op::Max, Some(a), Some(b), _) => {
                a.joined(op, b)?
            }
            (Op::Sub, Some(a), Some(b), _) if b.is_by(Op::Add) => a.joined(
                Op::Add,
                &Fold { constant: -b.constant, ..b.map(Op::Add, &|weight| -weight) },
            )?,
            (_, Some(own), _, [None, Some(b), Some(c)]) => {
                own.then(operation, b, true, &|value| {
                    self.graph.evaluate(operation, [value, b, c])
                })?
            }
            (_, _, Some(own), [Some(a), None, Some(c)]) if op != Op::Select => {
                own.then(operation, a, false, &|value| {
                    self.graph.evaluate(operation, [a, value, c])
                })?
            }
            _ => return None,
        };
        let fits = |&value: &Bits| {
            value == DONT_CARE || Interval::signed(80).contains(Interval::only(value))
        };
        (fits(&fold.constant) && fold.weights.iter().all(fits)).then_some(fold)
    }
}
