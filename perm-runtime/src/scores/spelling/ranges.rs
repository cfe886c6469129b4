//! Narrows intervals by what all rows have in common, which shows that most overflows cannot happen.
//!
//! A combination ascends, so a later item less an earlier one is positive. No item comes twice in a permutation or
//! a combination, so a sum of k weights lies between the sums of the k least and of the k greatest.

use alloc::{vec, vec::Vec};

use super::folds::Fold;
use super::rewriter::Rewriter;
use crate::scores::graph::{Bits, DONT_CARE, FALSE, Interval, Kind, NodeId, Op, Operation, TRUE};
use crate::scores::problem::{Refusal, SpaceKind};

/// Replaces each comparison that has one result in all rows.
pub(super) fn rewrite(rewriter: &mut Rewriter<'_>, roots: &mut [NodeId]) -> Result<(), Refusal> {
    if rewriter.space.kind == SpaceKind::Tuples {
        return Ok(());
    }
    let ranges = rewriter.ranges(roots)?;
    rewriter.rewrite(roots, &mut |rewriter, id| {
        let [a, b, _] =
            rewriter.graph.as_operation(id).filter(|it| it.op.is_comparison())?.operands;
        let ([left, right], is_less) =
            ([ranges[a]?, ranges[b]?], rewriter.graph.operands_of(id, Op::Less).is_some());
        match is_less {
            true if left.high < right.low => Some(TRUE),
            true => (right.high <= left.low).then_some(FALSE),
            false => (left.high < right.low || right.high < left.low).then_some(FALSE),
        }
    })
}

impl Rewriter<'_> {
    /// For each integer under some roots, an interval that contains its value in every row.
    pub(super) fn ranges(&self, roots: &[NodeId]) -> Result<Vec<Option<Interval>>, Refusal> {
        let folds = self.folds(roots)?;
        let mut ranges = vec![None; self.graph.len()];
        for id in self.graph.live_nodes(roots) {
            let node = &self.graph[id];
            let operation = self.graph.as_operation(id);
            let from_operands = operation
                .filter(|it| it.op != Op::Lookup && node.kind == Kind::Integer)
                .and_then(|it| {
                    let [a, b, c] = it.operands.map(|operand| ranges[operand]);
                    Some(Interval::of_result(it.op, Kind::Integer, [a?, b?, c?]))
                });
            let others = [
                from_operands,
                folds[id].as_ref().and_then(range_of_sum),
                operation.and_then(|it| self.range_of_gap(it)),
            ];
            let meet =
                |a: Interval, b: Interval| Interval::new(a.low.max(b.low), a.high.min(b.high));
            let range = others.into_iter().flatten().fold(node.interval, meet);
            // An empty one belongs to a node that is a don't-care in every row.
            ranges[id] = (node.kind == Kind::Integer).then_some(if range.low <= range.high {
                range
            } else {
                node.interval
            });
        }
        Ok(ranges)
    }

    /// That of the difference of two tables of a combination.
    fn range_of_gap(
        &self,
        Operation { op, kind, operands: [a, b, _] }: Operation,
    ) -> Option<Interval> {
        let positions = [self.position_of(a)?, self.position_of(b)?];
        (op == Op::Sub && kind == Kind::Integer && self.space.kind == SpaceKind::Combinations)
            .then_some(())?;
        let [earlier, later] = if positions[0] < positions[1] { [a, b] } else { [b, a] };
        let (mut before, mut range) = (Interval::EMPTY, Interval::EMPTY);
        for item in 0..self.space.items {
            let own = self.cell(later, item);
            if own != DONT_CARE && before != Interval::EMPTY {
                let [first, second] = if later == a {
                    [Interval::only(own), before]
                } else {
                    [before, Interval::only(own)]
                };
                range = range.hull(Interval::of_result(op, kind, [first, second, second]));
            }
            if self.cell(earlier, item) != DONT_CARE {
                before = before.hull(Interval::only(self.cell(earlier, item)));
            }
        }
        (positions[0] != positions[1]).then_some(range)
    }
}

fn range_of_sum(Fold { op, positions, weights, constant }: &Fold) -> Option<Interval> {
    (*op == Op::Add && positions.len() > 1).then_some(())?;
    let mut known: Vec<Bits> = weights.iter().copied().filter(|&it| it != DONT_CARE).collect();
    known.sort_unstable();
    let spare = known.len().checked_sub(positions.len())?;
    let [low, high] =
        [&known[..positions.len()], &known[spare..]].map(|it| constant + it.iter().sum::<Bits>());
    Some(Interval::new(low, high))
}
