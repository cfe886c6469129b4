//! Orders the terms of integer sums, and of other operations that allow it, so that rows share the most.

use alloc::vec::Vec;

use super::shape::{Needs, Shape};
use crate::scores::graph::{Graph, Id, Kind, NO, Op};

/// A node, and whether it is subtracted.
type Term = (Id, bool);

/// Whether all lanes share a term, and the positions of the tail that it needs.
type Place = (bool, u32);

pub(super) struct Regrouping<'a> {
    pub(super) graph: &'a mut Graph,
    pub(super) shape: Shape,
    pub(super) needs: Vec<Needs>,
}

impl Regrouping<'_> {
    /// Nodes with the same values as `roots`.
    pub(super) fn run<const N: usize>(&mut self, roots: [Id; N]) -> [Id; N] {
        let uses = self.graph.uses(&roots);
        // A node that only goes into a larger one of its sort is taken apart with that.
        let mut is_inner = alloc::vec![false; uses.len()];
        for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
            if let Some((sort, operands)) = self.sort(id) {
                for part in operands {
                    is_inner[part] =
                        uses[part] == 1 && self.sort(part).is_some_and(|found| found.0 == sort);
                }
            }
        }
        let mut new: Vec<Id> = (0..uses.len()).collect();
        for id in (0..uses.len()).filter(|&id| uses[id] > 0 && !is_inner[id]) {
            let Some((op, operands)) = self.graph.as_result(id) else { continue };
            let Some((sort, _)) = self.sort(id) else {
                new[id] =
                    self.rebuilt(op, self.graph[id].kind, operands.map(|operand| new[operand]));
                continue;
            };
            let (mut terms, mut stack) = (Vec::new(), alloc::vec![(id, false)]);
            while let Some((part, is_negative)) = stack.pop() {
                match self.graph.as_result(part).filter(|_| part == id || is_inner[part]) {
                    Some((op, [a, b, _])) => {
                        stack.extend([(b, is_negative ^ (op == Op::Sub)), (a, is_negative)])
                    }
                    None => terms.push((new[part], is_negative)),
                }
            }
            new[id] = self.joined(sort, terms);
        }
        self.shape.extend(self.graph, &mut self.needs);
        roots.map(|root| new[root])
    }

    /// The operation, if its terms may come in any order.
    fn sort(&self, id: Id) -> Option<(Op, [Id; 2])> {
        let (op, [a, b, _]) =
            self.graph.as_result(id).filter(|_| self.graph[id].kind == Kind::Integer)?;
        let sort = if op == Op::Sub { Op::Add } else { op };
        matches!(sort, Op::Add | Op::Min | Op::Max | Op::And | Op::Or | Op::Xor)
            .then_some((sort, [a, b]))
    }

    fn rebuilt(&mut self, op: Op, kind: Kind, operands @ [a, b, c]: [Id; 3]) -> Id {
        let graph = &mut *self.graph;
        // One table of pairs stays in the first cache, where its multiples for each pair of positions do not.
        if let (Op::Add, Kind::F64, Some([mut table, mut by])) = (op, kind, graph[b].factors)
            && self.shape.is_relabelled()
            && graph.as_table(table).is_some_and(|table| table.axes.positions().len() == 2)
        {
            // Its sign may have been turned, for the greatest scores.
            if let (Some([inner, first]), true) =
                (graph[table].factors, graph.as_constant(by) == Some(kind.bits(-1.0)))
            {
                (table, by) = (inner, graph.binary(Op::Mul, first, by));
            }
            let product = graph.bare(Op::Mul, kind, [table, by, NO]);
            return graph.bare(op, kind, [a, product, NO]);
        }
        let constant = [b, c].into_iter().position(|arm| graph.as_constant(arm).is_some());
        match (op, kind, constant) {
            // A mask costs less than a choice between registers.
            (Op::Select, Kind::Integer, Some(at)) => {
                let (base, other, chosen) = if at == 0 { (b, c, graph.not(a)) } else { (c, b, a) };
                let step = graph.binary(Op::Sub, other, base);
                let step = graph.binary(Op::And, step, chosen);
                graph.binary(Op::Add, step, base)
            }
            _ => graph.bare(op, kind, operands),
        }
    }

    /// Terms that end at the same position of the tail are joined first, from the earliest other
    /// position on. Then those columns are, from the front, and last comes what all lanes share.
    fn joined(&mut self, op: Op, mut terms: Vec<Term>) -> Id {
        for (id, is_negative) in &mut terms {
            if *is_negative && self.graph.as_table(*id).is_some() {
                (*id, *is_negative) = (self.graph.binary(Op::Sub, NO, *id), false);
            }
        }
        self.shape.extend(self.graph, &mut self.needs);
        let is_relabelled = self.shape.is_relabelled();
        let mut placed: Vec<_> = terms
            .into_iter()
            .map(|term| {
                let Needs { tail, is_vector } = self.needs[term.0];
                (
                    (!is_vector && !is_relabelled, tail),
                    self.graph.as_table(term.0).map(|table| table.axes),
                    term,
                )
            })
            .collect();
        placed.sort_by_key(|&(place, axes, _)| (place, axes));
        placed.dedup_by(|later, earlier| {
            let is_same = earlier.1.is_some() && (later.0, later.1) == (earlier.0, earlier.1);
            if is_same {
                earlier.2.0 = self.graph.binary(op, earlier.2.0, later.2.0);
            }
            is_same
        });
        let mut terms: Vec<_> = placed.into_iter().map(|(place, _, term)| (place, term)).collect();
        let shape = self.shape;
        // A column is cut where it would be worked out as often as the whole.
        let is_kept = |a: u32, b: u32| shape.life(Needs { tail: a | b, is_vector: true }).kept != 0;
        let joins: [&dyn Fn(Place, Place) -> bool; 4] = [
            &|a, b| a == b,
            &|a, b| a.0 == b.0 && a.1.leading_zeros() == b.1.leading_zeros() && is_kept(a.1, b.1),
            &|a, b| a.0 == b.0,
            &|_, _| true,
        ];
        for is_joined in joins {
            terms.dedup_by(|later, earlier| {
                let is_joined = is_joined(earlier.0, later.0);
                if is_joined {
                    *earlier =
                        ((earlier.0.0, earlier.0.1 | later.0.1), self.pair(op, earlier.1, later.1));
                }
                is_joined
            });
        }
        match terms[0].1 {
            (id, false) => id,
            negative => self.pair(op, (NO, false), negative).0,
        }
    }

    fn pair(&mut self, op: Op, a: Term, b: Term) -> Term {
        let (op, operands) = match (a.1, b.1) {
            (false, true) => (Op::Sub, [a.0, b.0, NO]),
            (true, false) => (Op::Sub, [b.0, a.0, NO]),
            _ => (op, [a.0, b.0, NO]),
        };
        (self.graph.bare(op, Kind::Integer, operands), a.1 && b.1)
    }
}
