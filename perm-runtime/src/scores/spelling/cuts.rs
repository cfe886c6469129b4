//! Sums over the pairs of items that lie on both sides of a place in a permutation.
//!
//! Such a *cut* depends only on the set before that place. A sum over all pairs of a weight times the distance between
//! them, as in a row layout, is a sum of cuts: each item adds its length to every pair that it separates.

use alloc::{rc::Rc, vec::Vec};

use super::rewriter::{Rewriter, Side};
use crate::scores::graph::{Bits, DONT_CARE, Interval, NodeId, Op, ZERO};

/// A weight for each earlier item and each later one.
#[derive(Clone)]
pub(super) struct Weights {
    pub(super) cells: Rc<[Bits]>,
    pub(super) items: usize,
}

impl Weights {
    /// A don't-care counts as 0.
    pub(super) fn get(&self, earlier: usize, later: usize) -> Bits {
        Some(self.cells[earlier * self.items + later]).filter(|&it| it != DONT_CARE).unwrap_or(0)
    }

    /// Whether some cells have these weights for each two different items, but for their don't-cares.
    pub(super) fn stand_for(&self, cells: &Rc<[Bits]>) -> bool {
        let agrees = |(at, &cell): (usize, &Bits)| {
            let (earlier, later) = (at / self.items, at % self.items);
            cell == DONT_CARE || earlier == later || cell == self.get(earlier, later)
        };
        Rc::ptr_eq(&self.cells, cells) || cells.iter().enumerate().all(agrees)
    }
}

/// The cuts of one list of weights, as far as they have been written.
pub(super) struct Cuts {
    pub(super) weights: Weights,
    /// For each free position so far, the sum over the pairs that it separates, and the cut after it.
    nodes: Vec<[NodeId; 2]>,
}

impl Cuts {
    pub(super) fn new(weights: Weights) -> Self {
        Self { weights, nodes: Vec::new() }
    }

    /// The sum over the pairs that have one item before a position, and one after it.
    pub(super) fn across(&mut self, rewriter: &mut Rewriter<'_>, position: usize) -> NodeId {
        self.at(rewriter, position)[0]
    }

    /// The sum over the pairs that have just one item before a boundary, which follows a free position.
    pub(super) fn cut(&mut self, rewriter: &mut Rewriter<'_>, boundary: usize) -> NodeId {
        self.at(rewriter, boundary - 1)[1]
    }

    fn at(&mut self, rewriter: &mut Rewriter<'_>, wanted: usize) -> [NodeId; 2] {
        let (weights, items) = (&self.weights, rewriter.space.items);
        for position in rewriter.start + self.nodes.len()..=wanted {
            let free = rewriter.free_items.clone();
            let pairs =
                || (0..items * items).map(|at| (at / items, at % items)).filter(|(a, b)| a != b);
            let sum_of = |clamp: fn(Bits, Bits) -> Bits| {
                pairs().map(|(a, b)| clamp(weights.get(a, b), 0)).sum()
            };
            let range = Interval::new(sum_of(Bits::min), sum_of(Bits::max));
            let before = (Side::Used, position);
            let closed = rewriter.fold_over_set(Op::Add, before, Some(position), &|own, other| {
                weights.get(other, own)
            });
            let opened = if pairs().all(|(a, b)| weights.get(a, b) == weights.get(b, a)) {
                let others = |own: usize| {
                    (0..items)
                        .filter(|&other| other != own && free.contains(other))
                        .map(|other| weights.get(own, other))
                        .sum()
                };
                let all = rewriter.table(position, &others);
                rewriter.apply(Op::Sub, all, closed)
            } else {
                rewriter.fold_over_set(
                    Op::Add,
                    (Side::Unused, position),
                    Some(position),
                    &|own, other| weights.get(own, other),
                )
            };
            let across =
                rewriter.apply(Op::Sub, self.nodes.last().map_or(ZERO, |last| last[1]), closed);
            let across = rewriter.graph.assume(across, range);
            let cut = rewriter.apply(Op::Add, across, opened);
            self.nodes.push([across, rewriter.graph.assume(cut, range)]);
        }
        self.nodes[wanted - rewriter.start]
    }
}
