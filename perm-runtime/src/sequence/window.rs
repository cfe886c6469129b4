//! The span of ranks that a sequence covers.

use core::ops::{Bound, RangeBounds};

use crate::base::{Count, Error};

/// `len` rows of a whole family from rank `start`. A boundless `len` runs to the family's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub(crate) start: Count,
    pub(crate) len: Count,
}

impl Window {
    pub(crate) const fn whole(len: Count) -> Self {
        Self { start: Count::ZERO, len }
    }

    /// What is left after dropping up to `rows` from the front.
    #[inline]
    pub(crate) fn skip(self, rows: Count) -> Self {
        Self { start: self.start.plus(rows.min(self.len)), len: self.len.minus(rows) }
    }

    /// The first `rows`, or all if there are fewer.
    #[inline]
    pub(crate) fn take(self, rows: Count) -> Self {
        Self { start: self.start, len: self.len.min(rows) }
    }

    #[inline]
    pub(crate) fn size_hint(self) -> (usize, Option<usize>) {
        (self.len.at_most(usize::MAX), self.len.to_usize())
    }

    pub(crate) fn range(self, ranks: impl RangeBounds<u128>) -> Self {
        let after = |rank: u128| Count::new(rank).plus(Count::ONE);
        let start = match ranks.start_bound() {
            Bound::Included(&rank) => Count::new(rank),
            Bound::Excluded(&rank) => after(rank),
            Bound::Unbounded => Count::ZERO,
        };
        let end = match ranks.end_bound() {
            Bound::Included(&rank) => after(rank),
            Bound::Excluded(&rank) => Count::new(rank),
            Bound::Unbounded => Count::BOUNDLESS,
        };
        self.take(end).skip(start)
    }

    /// The first `len % parts` shards get one row more than the rest.
    pub(crate) fn shard(self, index: usize, parts: usize) -> Result<Self, Error> {
        if index >= parts {
            return Err(Error::NoSuchShard { index, parts });
        }
        if parts == 1 {
            return Ok(self);
        }
        if self.len.is_boundless() {
            return Err(Error::TooLongToShard);
        }
        let (share, longer) = self.len.div_rem(parts);
        let before = share.scale(index).plus(Count::of(index.min(longer)));
        Ok(self.skip(before).take(share.plus(Count::of(usize::from(index < longer)))))
    }

    /// Turns a rank in the whole family into a rank in this window.
    pub(crate) fn locate(self, rank: Count) -> Result<u128, Error> {
        let offset = rank.minus(self.start);
        if rank < self.start || (offset >= self.len && !self.len.is_boundless()) {
            return Err(Error::OutsideRange);
        }
        offset.to_u128().ok_or(Error::RankOverflow)
    }
}
