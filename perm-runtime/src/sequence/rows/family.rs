//! What a family with run-time sizes supplies. [`Rows`](super::Rows) turns it into a `Sequence`.

use alloc::{boxed::Box, vec::Vec};
use core::fmt::Debug;

use super::{checks::check_below, wide_rows::FixedRuns};
use crate::base::{Count, Error, Index, Natural, Random, Rank, error::check_row_length};
use crate::fold::driver::Runs;

/// The mathematics of some rows of indices, which [`Rows`](super::Rows) turns into a `Sequence`.
/// Name it to write code for all families. It is sealed.
///
/// ```
/// use perm_runtime::{Rows, family::Family, prelude::*};
///
/// fn first_as_bytes<F: Family>(rows: Rows<F>) -> Option<Vec<u8>> {
///     rows.with_index().ok()?.get(0)
/// }
/// assert_eq!(first_as_bytes(Derangements::new(3)?), Some(vec![1, 2, 0]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
// A *state* is a row, followed by whatever makes stepping from it cheap. Apart from the sizes and
// counts, methods are called only on a family that has rows. A rank is below the count, and a
// saturating one is below 2^192 if the count is boundless. Users never hold a family, so they cannot
// call any of this.
pub trait Family: Clone + Debug {
    /// The length of the longest row.
    #[doc(hidden)]
    fn width(&self) -> usize;

    /// Every item is less than this.
    #[doc(hidden)]
    fn bound(&self) -> usize;

    #[doc(hidden)]
    fn count<N: Natural>(&self) -> N;

    #[doc(hidden)]
    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize>;

    #[doc(hidden)]
    fn last_state(&self) -> Vec<usize>;

    /// The row has the right length, and its items are below the bound.
    #[doc(hidden)]
    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error>;

    /// Steps forward. From the last row it returns `false`, and leaves the state of no use.
    #[doc(hidden)]
    fn advance(&self, state: &mut [usize]) -> bool;

    /// Steps back from any row but the first.
    #[doc(hidden)]
    fn retreat(&self, state: &mut [usize]);

    #[doc(hidden)]
    #[inline]
    fn state_len(&self) -> usize {
        self.width()
    }

    // The rest is for speed.

    #[doc(hidden)]
    fn is_empty(&self) -> bool {
        self.count::<Count>().is_zero()
    }

    /// The count of each, where one may follow from the one before.
    #[doc(hidden)]
    fn counts<N: Natural>(families: &[Self]) -> impl Iterator<Item = N> {
        families.iter().map(Self::count)
    }

    /// Writes the first state over zeros.
    #[doc(hidden)]
    fn start(&self, state: &mut [usize]) {
        state.copy_from_slice(&self.state_at(Count::ZERO));
    }

    /// A state that need not go on past its row.
    #[doc(hidden)]
    fn row_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        self.state_at(rank)
    }

    #[doc(hidden)]
    fn write_row<I: Index>(&self, rank: Count, out: &mut [I]) -> Result<(), Error> {
        let state = self.row_at(rank);
        check_row_length(self.row(&state).len(), out.len()).map(|()| copy_row(&state, out))
    }

    /// A uniformly random row, if there is a quicker way to one than a random rank of any size.
    #[doc(hidden)]
    fn draw(&self, _random: &mut dyn Random) -> Option<Vec<usize>> {
        None
    }

    /// The split fold for listing `rows` from the state `first`, if it pays.
    #[doc(hidden)]
    fn runs(&self, _first: &[usize], _rows: usize) -> Option<Box<dyn Runs>> {
        None
    }

    /// The same with templates that are small enough to keep as wide rows, if those can be patched.
    #[doc(hidden)]
    fn fixed_runs(&self, _first: &[usize], _rows: usize) -> Option<Box<dyn FixedRuns>> {
        None
    }

    /// How many of the next rows only add 1 to the last item, with no other change of state.
    #[doc(hidden)]
    #[inline]
    fn span(&self, _state: &[usize]) -> usize {
        0
    }

    // The rest is for families that are not plain rows of one width.

    #[doc(hidden)]
    #[inline(always)]
    fn row<'s>(&self, state: &'s [usize]) -> &'s [usize] {
        &state[..self.width()]
    }

    /// Cuts the `rows` from `start` into pieces of one width.
    #[doc(hidden)]
    fn pieces<N: Rank>(
        &self,
        start: N,
        rows: Count,
    ) -> impl Iterator<Item = Piece<'_, impl Family + '_, impl Rank>> {
        (!rows.is_zero()).then_some(Piece { family: self, start, rows }).into_iter()
    }

    /// [`rank`](Self::rank) for any row at all.
    #[doc(hidden)]
    fn checked_rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        check_row_length(self.width(), row.len())?;
        check_below(row, |_| self.bound())?;
        self.rank(row)
    }

    /// Whether `advance` knows where the rows end.
    #[doc(hidden)]
    fn is_whole(&self) -> bool {
        true
    }

    /// Every item that a row does hold is less than this.
    #[doc(hidden)]
    fn items_used(&self) -> usize {
        if self.width() == 0 || self.is_empty() { 0 } else { self.bound() }
    }
}

/// Consecutive rows of one width, and never none.
pub struct Piece<'a, F, N> {
    pub(crate) family: &'a F,
    pub(crate) start: N,
    pub(crate) rows: Count,
}

#[inline]
pub(crate) fn copy_row<I: Index>(state: &[usize], out: &mut [I]) {
    out.iter_mut().zip(state).for_each(|(slot, &item)| *slot = I::new(item));
}
