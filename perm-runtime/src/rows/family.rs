//! What a family with run-time sizes supplies. [`Rows`](super::Rows) turns it into a `Sequence`.

use alloc::{borrow::Cow, collections::BTreeSet, vec, vec::Vec};
use core::fmt::Debug;

use super::{Index, runs::Runs};
use crate::Error;
use crate::count::{Natural, Wide};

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
pub trait Family: Clone + Debug {
    fn width(&self) -> usize;

    /// Every item is less than this.
    fn bound(&self) -> usize;

    fn count<N: Natural>(&self) -> N;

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

    /// A state that need not go on past its row.
    fn row_at(&self, rank: Wide) -> Vec<usize> {
        self.state_at(rank)
    }

    fn write_row<I: Index>(&self, rank: Wide, out: &mut [I]) {
        copy_row(&self.row_at(rank), out);
    }

    /// Whether a row of another length stands for a row of this one, with its other points fixed.
    const FIXES_OTHER_POINTS: bool = false;

    /// Every item that a row does hold is less than this.
    fn items_used(&self) -> usize {
        if self.width() == 0 || self.count::<Wide>().is_zero() { 0 } else { self.bound() }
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

/// Checks that no item of `row` repeats, in time that does not grow with their `bound`.
pub(crate) fn check_distinct<I: Index>(row: &[I], bound: usize) -> Result<(), Error> {
    let items = || row.iter().map(|item| item.get());
    let first_repeat = |seen: &mut [u64]| {
        items().position(|item| {
            seen[item / 64] ^= 1 << (item % 64);
            seen[item / 64] & 1 << (item % 64) == 0
        })
    };
    let repeat = if bound <= 1024 {
        first_repeat(&mut [0; 16])
    } else if bound / 1024 <= row.len() {
        first_repeat(&mut vec![0; bound.div_ceil(64)])
    } else {
        let mut seen = BTreeSet::new();
        items().position(|item| !seen.insert(item))
    };
    repeat.map_or(Ok(()), |position| Err(Error::Repeated { item: row[position].get(), position }))
}

/// The same permutation on `degree` points: with fixed points added, or taken off.
pub(crate) fn on_points<I: Index>(images: &[I], degree: usize) -> Result<Cow<'_, [I]>, Error> {
    // An image past the end of a short list must not pass for one of the points added.
    let bound = images.len();
    if let Some(position) = images.iter().position(|image| image.get() >= bound) {
        return Err(Error::OutOfRange { item: images[position].get(), position, bound });
    }
    match images.split_at_checked(degree) {
        Some((kept, extra)) if extra.iter().map(|image| image.get()).eq(degree..bound) => {
            Ok(kept.into())
        }
        Some(_) => Err(Error::RowLength { expected: degree, actual: bound }),
        None => Ok(images.iter().copied().chain((bound..degree).map(I::new)).collect()),
    }
}
