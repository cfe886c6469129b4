//! A run of rows of one width. A powerset has one for each size, and most other pools just one.

use alloc::vec::Vec;
use core::ops::Range;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::ranks::{self, advance_digits};
use super::{Space, SpaceKind};
use crate::base::{Count, Shareable, Shared};
use crate::sequence::{Window, rows::family::Family};

/// A family that the compiler does not know, with its type erased.
pub(crate) trait AnyFamily: Shareable + UnwindSafe + RefUnwindSafe {
    fn state_at(&self, rank: Count) -> Vec<usize>;

    fn advance(&self, state: &mut [usize]);
}

impl<F: Family + Shareable + UnwindSafe + RefUnwindSafe> AnyFamily for F {
    fn state_at(&self, rank: Count) -> Vec<usize> {
        Family::state_at(self, rank)
    }

    fn advance(&self, state: &mut [usize]) {
        Family::advance(self, state);
    }
}

/// How a segment's rows differ from those of its space.
#[derive(Clone)]
pub(crate) enum Variant {
    Plain,
    /// Combinations with replacement. Adding its position to each index makes such a row a
    /// combination of a larger pool, and that is the space.
    Repeats,
    /// A product of lists that lie end to end. The space's digits count from each list's start.
    Lists(Shared<[Range<usize>]>),
    /// Subsets, as tuples with a digit for each item. The digit 0 takes the item, so that subsets of
    /// one size come in their usual order.
    Subsets,
    /// Of its space only the width means anything, and the closure runs on each row.
    Other(Shared<dyn AnyFamily>),
}

#[derive(Clone)]
pub struct Segment {
    pub(crate) space: Space,
    pub(crate) variant: Variant,
    /// Whether it has only the rows that start with the first item.
    pub(crate) is_circular: bool,
    /// The number of its rows. It may be saturated, so two counts that are equal prove nothing.
    pub(crate) rows: Count,
}

impl Segment {
    pub(crate) fn new(space: Space, variant: Variant, rows: Count) -> Self {
        Self { space, variant, is_circular: false, rows }
    }

    pub(crate) fn whole(kind: SpaceKind, items: usize, width: usize) -> Self {
        let space = Space { kind, items, width };
        Self::new(space, Variant::Plain, ranks::count(space))
    }

    /// Every item at a position is less than this.
    #[inline]
    pub(crate) fn radix(&self, position: usize) -> usize {
        match &self.variant {
            Variant::Lists(lists) => lists[position].len(),
            _ => self.space.items,
        }
    }

    /// Which of the user's items an item of the space stands for at a position.
    #[inline]
    pub(crate) fn index(&self, position: usize, item: usize) -> usize {
        match &self.variant {
            Variant::Plain | Variant::Subsets | Variant::Other(_) => item,
            Variant::Repeats => item - position,
            Variant::Lists(lists) => lists[position].start + item,
        }
    }

    /// The subset that some digits stand for, as the only row of a segment of combinations.
    pub(crate) fn subset_of(digits: &[usize]) -> (Self, Vec<usize>) {
        let taken: Vec<usize> = (0..digits.len()).filter(|&item| digits[item] == 0).collect();
        let space =
            Space { kind: SpaceKind::Combinations, items: digits.len(), width: taken.len() };
        (Self::new(space, Variant::Plain, Count::ONE), taken)
    }

    /// A row, followed in a permutation by the unused items.
    pub(crate) fn state_of(&self, row: &[usize]) -> Vec<usize> {
        let mut state = row.to_vec();
        if self.space.state_len() > row.len() {
            let mut is_unused = alloc::vec![true; self.space.items];
            row.iter().for_each(|&item| is_unused[item] = false);
            state.extend((0..self.space.items).filter(|&item| is_unused[item]));
        }
        state
    }

    pub(crate) fn state_at(&self, rank: Count) -> Vec<usize> {
        match &self.variant {
            Variant::Other(family) => family.state_at(rank),
            _ => ranks::state_at(self.space, rank, &|position| self.radix(position)),
        }
    }

    /// How many items can follow a prefix of this length. It is not for combinations.
    pub(crate) fn branches(&self, position: usize) -> usize {
        match self.space.kind {
            SpaceKind::Permutations => self.space.items - position,
            SpaceKind::Combinations | SpaceKind::Tuples => self.radix(position),
        }
    }

    /// The ranks of the permutations or tuples that have a prefix.
    pub(crate) fn rows_starting_with(&self, prefix: &[usize]) -> Window {
        let mut rows = Window::whole(Count::ONE);
        for (position, &item) in prefix.iter().enumerate() {
            let used = if self.space.kind == SpaceKind::Permutations { position } else { 0 };
            let digit = item - prefix[..used].iter().filter(|&&other| other < item).count();
            rows.start = rows.start.scale(self.branches(position)).plus(Count::of(digit));
        }
        for branches in (prefix.len()..self.space.width).map(|position| self.branches(position)) {
            rows = Window { start: rows.start.scale(branches), len: rows.len.scale(branches) };
        }
        rows
    }

    /// Whether a window has every row of the space.
    pub(crate) fn is_whole_space(&self, window: Window) -> bool {
        // A saturated length runs to the segment's end, and so does any other that equals its rows.
        !self.is_circular && window.start.is_zero() && window.len == self.rows
    }

    /// The first row of a window that is not empty, and the last.
    pub(crate) fn ends_of(&self, window: Window) -> [Vec<usize>; 2] {
        let end = window.start.plus(window.len);
        let last = match end.is_boundless() {
            true => self.last_row(),
            false => self.state_at(end.minus(Count::ONE)),
        };
        [self.state_at(window.start), last].map(|mut state| {
            state.truncate(self.space.width);
            state
        })
    }

    /// Its rank may be too large to name.
    fn last_row(&self) -> Vec<usize> {
        let Space { kind, items, width } = self.space;
        let item = |position: usize| match kind {
            SpaceKind::Permutations if self.is_circular => (items - position) % items,
            SpaceKind::Permutations => items - 1 - position,
            SpaceKind::Combinations => items - width + position,
            SpaceKind::Tuples => self.radix(position) - 1,
        };
        (0..width).map(item).collect()
    }

    /// Steps to the next row. After the last one, the state is of no use. A tuple may be cut short.
    pub(crate) fn advance(&self, state: &mut [usize]) {
        match &self.variant {
            Variant::Other(family) => family.advance(state),
            Variant::Lists(lists) => _ = advance_digits(state, |position| lists[position].len()),
            Variant::Plain | Variant::Repeats | Variant::Subsets => {
                ranks::advance(self.space, state)
            }
        }
    }
}
