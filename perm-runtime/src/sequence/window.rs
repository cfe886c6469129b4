//! The span of ranks that a sequence covers.

use core::ops::{Bound, RangeBounds};

use crate::{Error, count::Wide};

/// `len` rows of a whole family from rank `start`. A boundless `len` runs to the family's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub(crate) start: Wide,
    pub(crate) len: Wide,
}

impl Window {
    pub(crate) const fn whole(len: Wide) -> Self {
        Self { start: Wide::ZERO, len }
    }

    /// What is left after dropping up to `rows` from the front.
    #[inline]
    pub(crate) fn skip(self, rows: Wide) -> Self {
        Self { start: self.start.plus(rows.min(self.len)), len: self.len.minus(rows) }
    }

    /// The first `rows`, or all if there are fewer.
    #[inline]
    pub(crate) fn take(self, rows: Wide) -> Self {
        Self { start: self.start, len: self.len.min(rows) }
    }

    pub(crate) fn range(self, ranks: impl RangeBounds<u128>) -> Self {
        let after = |rank: u128| Wide::new(rank).plus(Wide::ONE);
        let start = match ranks.start_bound() {
            Bound::Included(&rank) => Wide::new(rank),
            Bound::Excluded(&rank) => after(rank),
            Bound::Unbounded => Wide::ZERO,
        };
        let end = match ranks.end_bound() {
            Bound::Included(&rank) => after(rank),
            Bound::Excluded(&rank) => Wide::new(rank),
            Bound::Unbounded => Wide::BOUNDLESS,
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
        let before = share.scale(index).plus(Wide::of(index.min(longer)));
        Ok(self.skip(before).take(share.plus(Wide::of(usize::from(index < longer)))))
    }

    /// Turns a rank in the whole family into a rank in this window.
    pub(crate) fn locate(self, rank: Wide) -> Result<u128, Error> {
        let offset = rank.minus(self.start);
        if rank < self.start || (offset >= self.len && !self.len.is_boundless()) {
            return Err(Error::OutsideRange);
        }
        offset.to_u128().ok_or(Error::RankOverflow)
    }

    /// Checks that a buffer of `actual` elements holds exactly these rows.
    #[inline]
    pub(crate) fn check_buffer(self, width: usize, actual: usize) -> Result<(), Error> {
        match self.len.scale(width).to_u128() {
            Some(expected) if expected == actual as u128 => Ok(()),
            expected => Err(Error::BufferLength { expected, actual }),
        }
    }
}
