//! Takes a fold apart into its terms, through folded tables, negations and constant factors.

use alloc::{vec, vec::Vec};

use super::rewriter::Rewriter;
use crate::scores::graph::{Bits, Interval, Kind, NodeId, Op, Operation, TRUE};

/// A term of a sum is `factor` times its node. That of a disjunction is the node, or its opposite if `factor` is -1.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Term {
    pub(super) node: NodeId,
    pub(super) factor: Bits,
}

/// A sum of larger values is left as it is, so that no weight overflows in the rewrites.
const LARGEST: Interval = Interval::signed(66);

impl Rewriter<'_> {
    /// The operation of a node that is a fold of integers, and the term that it is. A conjunction is the opposite of
    /// the disjunction of opposites.
    pub(super) fn as_fold(&self, node: NodeId) -> Option<(Op, Term)> {
        let Operation { op, kind, operands } = self.definition(node)?;
        let are_masks = operands.iter().all(|&it| Interval::MASK.contains(self.graph[it].interval));
        let (op, factor) = match op {
            _ if kind != Kind::Integer || !LARGEST.contains(self.graph[node].interval) => {
                return None;
            }
            Op::Add | Op::Sub => (Op::Add, 1),
            Op::Min | Op::Max => (op, 1),
            Op::Or if are_masks => (Op::Or, 1),
            Op::And if are_masks => (Op::Or, -1),
            _ => return None,
        };
        Some((op, Term { node, factor }))
    }

    /// The terms of a fold. It goes only into the tables, and into the operations that it `may_open`.
    pub(super) fn terms_of(
        &self,
        op: Op,
        root: Term,
        may_open: &mut dyn FnMut(NodeId) -> bool,
    ) -> Vec<Term> {
        let (mut terms, mut pending) = (Vec::new(), vec![root]);
        while let Some(term @ Term { node, .. }) = pending.pop() {
            let parts = self.parts_of(op, term).filter(|_| self.membership(node).is_none());
            match parts
                .filter(|_| term == root || self.graph.as_table(node).is_some() || may_open(node))
            {
                Some(parts) => pending.extend(parts.into_iter().rev().flatten()),
                None => terms.push(term),
            }
        }
        terms
    }

    pub(super) fn parts_of(
        &self,
        op: Op,
        Term { node, factor }: Term,
    ) -> Option<[Option<Term>; 2]> {
        let own = self.definition(node).filter(|it| it.kind == Kind::Integer)?;
        let [a, b, _] = own.operands;
        let term = |node: NodeId, by: Bits| Some(Term { node, factor: factor * by });
        let is_small = |id: NodeId| LARGEST.contains(self.graph[id].interval);
        let scaled = [[a, b], [b, a]]
            .into_iter()
            .find_map(|[node, by]| Some((node, self.graph.as_constant(by)?)));
        Some(match (op, own.op) {
            _ if !is_small(a) || !is_small(b) => return None,
            (Op::Add, Op::Add) => [term(a, 1), term(b, 1)],
            (Op::Add, Op::Sub) => [term(a, 1), term(b, -1)],
            (Op::Add, Op::Assume) if self.as_fold(a).is_some() => [term(a, 1), None],
            (Op::Add, Op::Mul) => {
                let (node, by) = scaled
                    .filter(|&(node, _)| self.as_fold(node).is_some_and(|it| it.0 == Op::Add))?;
                factor.checked_mul(by).filter(|product| product.abs() < 1 << 32)?;
                [term(node, by), None]
            }
            (Op::Or, Op::Xor) if b == TRUE && self.graph.as_table(node).is_none() => {
                [term(a, -1), None]
            }
            (Op::Or | Op::Min | Op::Max, _)
                if self.as_fold(node) == Some((op, Term { node, factor })) =>
            {
                [term(a, 1), term(b, 1)]
            }
            _ => return None,
        })
    }

    /// A node with the value of a term.
    pub(super) fn node_of_term(&mut self, op: Op, Term { node, factor }: Term) -> NodeId {
        if op == Op::Or {
            self.negated_if(factor < 0, node)
        } else {
            self.with_constant(Op::Mul, node, factor)
        }
    }
}
