//! What a family with run-time sizes supplies. [`Rows`](super::Rows) turns it into a `Sequence`.

use alloc::{vec, vec::Vec};
use core::fmt::Debug;

use super::{Index, runs::Runs};
use crate::{Error, count::Wide};

/// The most items in a row, and in a pool that is rearranged as a whole: 2<sup>24</sup>.
///
/// ```
/// use perm_runtime::{MAX_ITEMS, prelude::*};
///
/// assert!(Permutations::new(MAX_ITEMS + 1).is_err());
/// ```
pub const MAX_ITEMS: usize = 1 << 24;

/// A *state* is a row, followed by whatever makes stepping from it cheap.
///
/// Apart from the sizes and counts, methods are called only on a family that has rows. A rank is
/// below the count, and below 2^192 if the count is boundless.
pub trait Family: Clone + Debug + Send + Sync {
    fn width(&self) -> usize;

    /// Every item is less than this.
    fn bound(&self) -> usize;

    fn count(&self) -> Wide;

    #[cfg(feature = "bigint")]
    fn exact_count(&self) -> num_bigint::BigUint;

    fn state_at(&self, rank: Wide) -> Vec<usize>;

    fn last_state(&self) -> Vec<usize>;

    /// Steps forward from any row but the last.
    fn advance(&self, state: &mut [usize]);

    /// Steps back from any row but the first.
    fn retreat(&self, state: &mut [usize]);

    /// The row has the right length, and its items are below the bound.
    fn rank<I: Index>(&self, row: &[I]) -> Result<Wide, Error>;

    /// A uniformly random row of a family too large to sample by rank.
    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize>;

    /// The split fold for listing `rows` from the state `first`, if it pays.
    fn runs(&self, first: &[usize], rows: usize) -> Option<impl Runs + use<Self>>;

    /// How many of the next rows only add 1 to the last item, with no other change of state.
    #[inline]
    fn span(&self, _state: &[usize]) -> usize {
        0
    }

    fn write_row<I: Index>(&self, rank: Wide, out: &mut [I]) {
        copy_row(&self.state_at(rank), out);
    }
}

#[inline]
pub(crate) fn copy_row<I: Index>(state: &[usize], out: &mut [I]) {
    out.iter_mut().zip(state).for_each(|(slot, &item)| *slot = I::new(item));
}

pub(crate) fn check_limit(what: &'static str, size: usize, limit: usize) -> Result<(), Error> {
    if size > limit { Err(Error::Limit { what, size, limit }) } else { Ok(()) }
}

pub(crate) fn check_width(width: usize) -> Result<(), Error> {
    check_limit("the length of a row", width, MAX_ITEMS)
}

/// Checks that no item of `row` repeats. They are all below `bound`.
pub(crate) fn check_distinct<I: Index>(row: &[I], bound: usize) -> Result<(), Error> {
    let (mut on_stack, mut on_heap) = ([0u64; 16], Vec::new());
    if bound > 1024 {
        on_heap = vec![0; bound.div_ceil(64)];
    }
    let seen = if bound > 1024 { &mut on_heap[..] } else { &mut on_stack };
    for (position, item) in row.iter().map(|item| item.get()).enumerate() {
        let (word, bit) = (&mut seen[item / 64], 1 << (item % 64));
        if *word & bit != 0 {
            return Err(Error::Repeated { item, position });
        }
        *word |= bit;
    }
    Ok(())
}
