//! Rewrites folds over the rest of a permutation, and tests of a closure's own bit mask, as functions of the set.
//!
//! The items from some position on are those that are not before it. So a sum over them is known there, and
//! not only at the end of the row.

use super::folds::{Fold, NARROW, neutral};
use super::item_set::ItemSet;
use super::rewriter::{Membership, Rewriter, Side};
use crate::scores::graph::{Bits, DONT_CARE, Interval, NodeId, Op};
use crate::scores::problem::{Refusal, SpaceKind};

pub(super) fn rewrite(rewriter: &mut Rewriter<'_>, roots: &mut [NodeId]) -> Result<(), Refusal> {
    if rewriter.space.kind != SpaceKind::Permutations {
        return Ok(());
    }
    let folds = rewriter.folds(roots)?;
    rewriter.rewrite(roots, &mut |rewriter, id| {
        let op = rewriter.graph.as_operation(id)?.op;
        let fold = folds[id].as_ref().filter(|fold| fold.positions.len() > 1)?;
        let (side, boundary) = rewriter.side_of(fold)?;
        match fold.as_choice() {
            Some(values) => Some(rewriter.choice(fold, values, side, boundary)),
            // A fold from the front is a function of the set as it is.
            None if side == Side::Used || !matches!(op, Op::Add | Op::Sub) && op != fold.op => None,
            None => {
                let (rest, known) = (rewriter.fold_over_rest(fold)?, rewriter.graph[id].interval);
                // A sum stays a sum, whose terms a bound can read.
                Some(if fold.op == Op::Add { rest } else { rewriter.graph.assume(rest, known) })
            }
        }
    })
}

impl Rewriter<'_> {
    /// The side and the boundary that have the items of a fold's slice.
    fn side_of(&self, Fold { positions, .. }: &Fold) -> Option<(Side, usize)> {
        let is_rest = self.space.uses_all_items() && positions.end == self.space.width;
        match positions.start == self.start {
            true => Some((Side::Used, positions.end)),
            false => is_rest.then_some((Side::Unused, positions.start)),
        }
    }

    fn choice(
        &mut self,
        fold: &Fold,
        [decisive, other]: [Bits; 2],
        side: Side,
        boundary: usize,
    ) -> NodeId {
        let is_member =
            |item: usize| fold.weights[item] == decisive && self.free_items.contains(item);
        let members = ItemSet::of(self.space.items, &is_member);
        let mask = self.test(Membership { members, side, boundary });
        let [yes, no] = [decisive, other].map(|value| self.graph.integer(value));
        self.graph.select(mask, yes, no)
    }

    fn fold_over_rest(&mut self, fold: &Fold) -> Option<NodeId> {
        let Fold { op, ref positions, ref weights, constant } = *fold;
        let is_narrow =
            |&weight: &Bits| weight == DONT_CARE || NARROW.contains(Interval::only(weight));
        (op == Op::Add || weights.iter().all(is_narrow)).then_some(())?;
        let weight =
            |item: usize| if weights[item] == DONT_CARE { neutral(op) } else { weights[item] };
        let rest = if op == Op::Add {
            let free = (0..self.space.items).filter(|&item| self.free_items.contains(item));
            let total = self.graph.integer(constant + free.map(weight).sum::<Bits>());
            let before = self.chain(op, self.start..positions.start, &weight);
            self.apply(Op::Sub, total, before)
        } else {
            self.fold_over_set(op, (Side::Unused, positions.start), None, &|_, item| weight(item))
        };
        Some(rest)
    }
}
