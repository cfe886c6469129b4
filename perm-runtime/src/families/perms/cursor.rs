//! The split fold a row at a time: one shuffle for each step of the iterator.

use crate::base::{Rank, raw::shuffle::Confirmed, simd::lane::Lane};
use crate::fold::tables::Tables;
use crate::perm::{Perm, lehmer, successor::next_permutation, successor::prev_permutation};

/// One row of the block that starts with `outer`.
///
/// The slow paths take and return values, so that a loop can keep all of this in registers.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<const K: usize> {
    outer: [u8; K],
    /// The last 16 bytes of `outer`.
    lane: Lane,
    /// Where the row starts in the lanes of the base block, in bytes.
    offset: usize,
    backend: Confirmed,
}

impl<const K: usize> Default for Cursor<K> {
    #[inline(always)]
    fn default() -> Self {
        Self::new([0; K], 0)
    }
}

impl<const K: usize> Cursor<K> {
    const TAIL_START: usize = K - Tables::<K>::LANE_DEPTH;
    const LAST_OFFSET: usize = 16 * (Tables::<K>::LANE_ROWS - 1);

    #[inline(always)]
    pub(super) fn new(outer: [u8; K], offset: usize) -> Self {
        Self {
            outer,
            lane: Lane::load(&outer[Tables::<K>::LANE_START..]),
            offset,
            backend: Confirmed::current(),
        }
    }

    #[inline(never)]
    pub(super) fn at(rank: impl Rank) -> Self {
        let mut outer = Perm::<K>::IDENTITY.to_array();
        let mut digits = [0; K];
        lehmer::decode(rank, K, &mut digits);
        let (head, tail) = digits.split_at(Self::TAIL_START);
        lehmer::arrange(&mut outer, head);
        Self::new(outer, 16 * lehmer::offset_in_block(tail, tail.len()))
    }

    #[inline(always)]
    pub(super) fn row(&self) -> Perm<K> {
        let mut row = if K <= 16 { [0; K] } else { self.outer };
        // The mask changes nothing, but spares a bounds check.
        let tail = self.lane.shuffle_on(
            self.backend,
            Lane::load(&Tables::<K>::LANES[self.offset & 0x3ff0..][..16]),
        );
        tail.store(&mut row[Tables::<K>::LANE_START..]);
        Perm::trusted(row)
    }

    /// The rows after this one in its block.
    #[inline(always)]
    pub(super) fn rest_of_block(&self) -> usize {
        (Self::LAST_OFFSET - self.offset) / 16
    }

    #[inline(always)]
    pub(super) fn advance_in_block(&mut self) {
        self.offset += 16;
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.offset += 16;
        if self.offset > Self::LAST_OFFSET {
            *self = Self::new(Self::next_outer(self.outer), 0);
        }
    }

    #[inline(always)]
    pub(super) fn retreat(&mut self) {
        if self.offset == 0 {
            *self = Self::new(Self::previous_outer(self.outer), Self::LAST_OFFSET);
        } else {
            self.offset -= 16;
        }
    }

    #[cold]
    #[inline(never)]
    fn next_outer(mut outer: [u8; K]) -> [u8; K] {
        outer[Self::TAIL_START..].reverse();
        next_permutation(&mut outer);
        outer
    }

    #[cold]
    #[inline(never)]
    fn previous_outer(mut outer: [u8; K]) -> [u8; K] {
        prev_permutation(&mut outer);
        outer[Self::TAIL_START..].reverse();
        outer
    }
}
