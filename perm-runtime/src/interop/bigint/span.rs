//! Ranges and shards whose ends are ranks of any size.

use alloc::vec::Vec;
use core::ops::{Bound, RangeBounds};

use num_bigint::BigUint;

use super::ExactCount;
use crate::base::{Count, Error, Index, Natural, Rank};
use crate::sequence::Source;
use crate::sequence::rows::{Rows, family::Family, family::Piece};

/// The part of a family that [`Rows::range_big`] or [`Rows::shard_big`] cuts. All of
/// [`Sequence`](crate::Sequence) applies.
///
/// ```
/// use perm_runtime::{Span, family::PermutationFamily, prelude::*};
///
/// let half: Span<PermutationFamily> = Permutations::new(100)?.shard_big(1, 2)?;
/// assert_eq!(half.get(0).unwrap()[..3], [50, 0, 1]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Span<F, I = usize> = Rows<SpanFamily<F>, I>;

impl<F: Family, I: Index> Rows<F, I> {
    /// [`range`](crate::Sequence::range) for ranks of any size. It costs an exact count.
    ///
    /// ```
    /// # use perm_runtime::{BigUint, prelude::*};
    /// let rest = Tuples::new(&[2; 300])?.range_big(BigUint::from(2u8).pow(300) - 4u8..);
    /// assert_eq!(rest.count(), Some(4));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn range_big(&self, ranks: impl RangeBounds<BigUint>) -> Span<F, I> {
        let start = match ranks.start_bound() {
            Bound::Included(rank) => rank.clone(),
            Bound::Excluded(rank) => rank + 1u8,
            Bound::Unbounded => BigUint::ZERO,
        };
        let end = match ranks.end_bound() {
            Bound::Included(rank) => Some(rank + 1u8),
            Bound::Excluded(rank) => Some(rank.clone()),
            Bound::Unbounded => None,
        };
        let len = end.into_iter().fold(self.exact_count(), Ord::min).minus(&start);
        let start = start + self.window().start.convert::<BigUint>();
        Rows::whole(SpanFamily { whole: self.family.clone(), start, len })
    }

    /// [`try_shard`](crate::Sequence::try_shard) for a sequence of any length.
    ///
    /// # Errors
    /// [`Error::NoSuchShard`] unless `index < parts`, and those of
    /// [`try_exact_count`](ExactCount::try_exact_count).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Permutations::new(80)?.shard_big(79, 80)?.get(0).unwrap()[0], 79);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn shard_big(&self, index: usize, parts: usize) -> Result<Span<F, I>, Error> {
        if index >= parts {
            return Err(Error::NoSuchShard { index, parts });
        }
        let (share, longer) = self.try_exact_count()?.div_rem(parts);
        let start = |index: usize| &share * index + index.min(longer);
        Ok(self.range_big(start(index)..start(index + 1)))
    }
}

/// The family of a [`Span`].
// Its states are those of the whole family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SpanFamily<F> {
    whole: F,
    start: BigUint,
    len: BigUint,
}

impl<F> SpanFamily<F> {
    fn in_whole(&self, rank: impl Rank) -> BigUint {
        rank.convert::<BigUint>() + &self.start
    }
}

impl<F: Family> Family for SpanFamily<F> {
    fn width(&self) -> usize {
        self.whole.width()
    }

    fn bound(&self) -> usize {
        self.whole.bound()
    }

    fn count<N: Natural>(&self) -> N {
        self.len.convert()
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        self.whole.state_at(self.in_whole(rank))
    }

    fn row_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        self.whole.row_at(self.in_whole(rank))
    }

    fn last_state(&self) -> Vec<usize> {
        self.state_at(&self.len - 1u8)
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        let rank: BigUint = self.whole.checked_rank(row)?;
        let offset = rank.minus(&self.start);
        let is_inside = rank >= self.start && offset < self.len;
        is_inside.then(|| offset.convert()).ok_or(Error::OutsideRange)
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        self.whole.advance(state)
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        self.whole.retreat(state);
    }

    fn state_len(&self) -> usize {
        self.whole.state_len()
    }

    #[inline]
    fn row<'s>(&self, state: &'s [usize]) -> &'s [usize] {
        self.whole.row(state)
    }

    fn pieces<N: Rank>(
        &self,
        start: N,
        rows: Count,
    ) -> impl Iterator<Item = Piece<'_, impl Family + '_, impl Rank>> {
        self.whole.pieces(self.in_whole(start), rows)
    }

    fn checked_rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        self.rank(row)
    }

    fn is_whole(&self) -> bool {
        false
    }

    fn items_used(&self) -> usize {
        self.whole.items_used()
    }
}
