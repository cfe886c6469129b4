//! Counts the rows of a space, finds one by its rank, and steps from one to the next.

use alloc::{vec, vec::Vec};

use super::{Space, SpaceKind};
use crate::base::Count;
use crate::families::{combinations::CombinationFamily, permutations::PermutationFamily};
use crate::perm::successor::next_permutation;
use crate::sequence::rows::family::Family;

fn orders(space: Space) -> PermutationFamily {
    PermutationFamily { n: space.items, k: space.width }
}

fn subsets(space: Space) -> CombinationFamily<false> {
    CombinationFamily { n: space.items, k: space.width }
}

pub(crate) fn count(space: Space) -> Count {
    match space.kind {
        SpaceKind::Tuples => (0..space.width).fold(Count::ONE, |rows, _| rows.scale(space.items)),
        _ if space.width > space.items => Count::ZERO,
        SpaceKind::Permutations => orders(space).count(),
        SpaceKind::Combinations => subsets(space).count(),
    }
}

/// `radix` gives the number of items that a tuple can have at a position.
pub(super) fn state_at(
    space: Space,
    mut rank: Count,
    radix: &dyn Fn(usize) -> usize,
) -> Vec<usize> {
    match space.kind {
        SpaceKind::Permutations if space.width == space.items => orders(space).row_at(rank),
        SpaceKind::Permutations => {
            let mut state = orders(space).state_at(rank);
            state.truncate(space.items);
            state
        }
        SpaceKind::Combinations => subsets(space).row_at(rank),
        SpaceKind::Tuples => {
            let mut row = vec![0; space.width];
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
pub(crate) fn advance(space: Space, state: &mut [usize]) {
    match space.kind {
        SpaceKind::Permutations => {
            // This makes the state the last order of all items that starts with its row.
            state[space.width..].reverse();
            next_permutation(state);
        }
        SpaceKind::Combinations => _ = subsets(space).advance(state),
        SpaceKind::Tuples => _ = advance_digits(state, |_| space.items),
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
