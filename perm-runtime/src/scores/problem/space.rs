//! The kinds of rows that the compiler knows.

use alloc::{vec, vec::Vec};

use crate::base::Count;
use crate::families::{combinations::CombinationFamily, permutations::PermutationFamily};
use crate::perm::successor::next_permutation;
use crate::sequence::rows::family::Family;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SpaceKind {
    /// Rows of distinct items, which need not use all of them.
    Permutations,
    Combinations,
    Tuples,
}

/// Rows of one width, in lexicographic order. Inside the compiler an *item* is a number.
///
/// A *state* is a row, followed in a permutation by the unused items in ascending order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Space {
    pub(crate) kind: SpaceKind,
    /// Every item is less than this.
    pub(crate) items: usize,
    /// The length of a row.
    pub(crate) width: usize,
}

impl Space {
    pub(crate) fn state_len(self) -> usize {
        if self.kind == SpaceKind::Permutations { self.items } else { self.width }
    }

    fn orders(self) -> PermutationFamily {
        PermutationFamily { n: self.items, k: self.width }
    }

    fn subsets(self) -> CombinationFamily<false> {
        CombinationFamily { n: self.items, k: self.width }
    }

    pub(crate) fn count(self) -> Count {
        match self.kind {
            SpaceKind::Tuples => (0..self.width).fold(Count::ONE, |rows, _| rows.scale(self.items)),
            _ if self.width > self.items => Count::ZERO,
            SpaceKind::Permutations => self.orders().count(),
            SpaceKind::Combinations => self.subsets().count(),
        }
    }

    /// `radix` gives the number of items that a tuple can have at a position.
    pub(super) fn state_at(self, mut rank: Count, radix: &dyn Fn(usize) -> usize) -> Vec<usize> {
        match self.kind {
            SpaceKind::Permutations if self.width == self.items => self.orders().row_at(rank),
            SpaceKind::Permutations => {
                let mut state = self.orders().state_at(rank);
                state.truncate(self.items);
                state
            }
            SpaceKind::Combinations => self.subsets().row_at(rank),
            SpaceKind::Tuples => {
                let mut row = vec![0; self.width];
                for (position, digit) in row.iter_mut().enumerate().rev() {
                    if rank.is_zero() {
                        break;
                    }
                    (rank, *digit) = rank.div_rem(radix(position));
                }
                row
            }
        }
    }

    /// Steps to the next row. After the last one, the state is of no use.
    #[inline]
    pub(crate) fn advance(self, state: &mut [usize]) {
        match self.kind {
            SpaceKind::Permutations => {
                // This makes the state the last order of all items that starts with its row.
                state[self.width..].reverse();
                next_permutation(state);
            }
            SpaceKind::Combinations => _ = self.subsets().advance(state),
            SpaceKind::Tuples => _ = advance_digits(state, |_| self.items),
        }
    }
}

/// Steps a tuple, and gives the first position that changed.
#[inline(always)]
pub(super) fn advance_digits(row: &mut [usize], radix: impl Fn(usize) -> usize) -> usize {
    for (position, digit) in row.iter_mut().enumerate().rev() {
        *digit += 1;
        if *digit < radix(position) {
            return position;
        }
        *digit = 0;
    }
    0
}
