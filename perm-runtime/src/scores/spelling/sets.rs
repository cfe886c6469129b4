//! Writes nodes that the set of a prefix's items decides. Prefixes with one set agree in them, and so merge.

use alloc::vec::Vec;
use core::ops::Range;

use super::folds::{evaluate, neutral};
use super::item_set::{ITEMS_IN_WORD, ItemSet};
use super::rewriter::{Membership, Rewriter, Side};
use crate::scores::graph::{Axes, Bits, FALSE, Kind, NodeId, Op, TRUE, ZERO};
use crate::scores::problem::SpaceKind;

/// A fold over a set looks up so many of its items at a time, or fewer if the lists of all positions would have more cells.
const BITS_IN_INDEX: usize = 8;
const MOST_CELLS: usize = 1 << 21;

impl Rewriter<'_> {
    /// `op` over the weights of the items at some positions, from left to right.
    pub(super) fn chain(
        &mut self,
        op: Op,
        positions: Range<usize>,
        weight: &dyn Fn(usize) -> Bits,
    ) -> NodeId {
        let first = self.table(positions.start, weight);
        let mut chain = None;
        for position in positions {
            let term = self.graph.moved(first, Axes::one(position));
            chain = Some(chain.map_or(term, |so_far| self.apply(op, so_far, term)));
        }
        chain.unwrap_or_else(|| self.graph.integer(neutral(op)))
    }

    /// One word of the set of the items before a boundary.
    pub(super) fn used(&mut self, boundary: usize, word: usize) -> NodeId {
        if let Some(&known) = self.used_words.get(&[boundary, word]) {
            return known;
        }
        let bit = |item: usize| Bits::from(item / ITEMS_IN_WORD == word) << (item % ITEMS_IN_WORD);
        let used = self.chain(Op::Or, self.start..boundary.max(self.start), &bit);
        self.used_words.insert([boundary, word], used);
        used
    }

    /// The mask of a test. The side of the unused items needs a permutation.
    pub(super) fn test(&mut self, membership: Membership) -> NodeId {
        let Membership { ref members, side, boundary } = membership;
        let is_all = self.space.uses_all_items() && boundary >= self.space.width;
        if members.len() == 0 || boundary <= self.start || is_all {
            return if members.len() > 0 && is_all == (side == Side::Used) { TRUE } else { FALSE };
        }
        let mut mask = FALSE;
        if self.space.kind == SpaceKind::Combinations {
            // The set of a combination is no part of its state, and would keep its prefixes apart.
            mask = self
                .chain(Op::Or, self.start..boundary, &|item| -Bits::from(members.contains(item)));
        } else {
            for (word, &bits) in members.words.iter().enumerate().filter(|it| *it.1 != 0) {
                let used = self.used(boundary, word);
                let set = self.negated_if(side == Side::Unused, used);
                let common = self.with_constant(Op::And, set, bits.into());
                let own = self.apply(Op::Less, ZERO, common);
                mask = self.apply(Op::Or, mask, own);
            }
        }
        let opposite = self.graph.not(mask);
        self.memberships.resize(self.graph.len(), None);
        for (node, holds) in [(mask, true), (opposite, false)] {
            if self.graph.as_constant(node).is_none() {
                self.memberships[node] = Some((membership.clone(), holds));
            }
        }
        mask
    }

    /// The mask of the rows whose item at a position has, on one side of it, some of the items that it names.
    pub(super) fn meets(&mut self, position: usize, side: Side, named: &[ItemSet]) -> NodeId {
        let mut common = ZERO;
        for word in 0..self.free_items.words.len() {
            let used = self.used(position, word);
            let set = self.negated_if(side == Side::Unused, used);
            let wanted = self.table(position, &|item| named[item].words[word].into());
            let own = self.apply(Op::And, set, wanted);
            common = self.apply(Op::Or, common, own);
        }
        self.apply(Op::Less, ZERO, common)
    }

    /// `op` over the free items on one side of a boundary, in a permutation. `weight` gets the item at the `anchor`
    /// position, or 0 if there is none, and the other item. The item at the anchor is not one of those.
    pub(super) fn fold_over_set(
        &mut self,
        op: Op,
        (side, boundary): (Side, usize),
        anchor: Option<usize>,
        weight: &dyn Fn(usize, usize) -> Bits,
    ) -> NodeId {
        let items = self.space.items;
        let rows = if anchor.is_some() { items } else { 1 };
        let weight = |row: usize, item: usize| {
            let counts = self.free_items.contains(item) && (anchor.is_none() || row != item);
            if counts { weight(row, item) } else { neutral(op) }
        };
        let weights: Vec<Bits> =
            (0..rows * items).map(|at| weight(at / items, at % items)).collect();
        let fits =
            |&bits: &usize| (items.div_ceil(bits) * rows * self.space.width) << bits <= MOST_CELLS;
        let bits = (1..=BITS_IN_INDEX).rfind(fits).unwrap_or(1);
        let mut result = self.graph.integer(neutral(op));
        let mut first = 0;
        while first < items {
            let (word, shift) = (first / ITEMS_IN_WORD, first % ITEMS_IN_WORD);
            let len = bits.min(ITEMS_IN_WORD - shift).min(items - first);
            let mut cells = Vec::with_capacity(rows << len);
            for own in weights.chunks(items) {
                let start = cells.len();
                cells.push(neutral(op));
                for set in 1..1usize << len {
                    let (others, least) = (set & (set - 1), set.trailing_zeros() as usize);
                    cells.push(evaluate(op, cells[start + others], own[first + least]));
                }
                if side == Side::Unused {
                    cells[start..].reverse();
                }
            }
            let used = self.used(boundary, word);
            let shifted = self.with_constant(Op::Shr, used, shift as Bits);
            let mut index = self.with_constant(Op::And, shifted, (1 << len) - 1);
            if let Some(anchor) = anchor {
                let row = self.table(anchor, &|item| (item << len) as Bits);
                index = self.apply(Op::Add, index, row);
            }
            let part = self.graph.look_up(Kind::Integer, index, &cells);
            result = self.apply(op, result, part);
            first += len;
        }
        result
    }
}
