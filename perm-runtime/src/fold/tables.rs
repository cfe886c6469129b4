//! Base blocks for any K, built at compile time.

use crate::{base::simd::Aligned, perm::lehmer::factorial, perm::lehmer::write_base_block};

pub(crate) struct Tables<const K: usize>;

impl<const K: usize> Tables<K> {
    /// The levels in the generic driver's base block. Wide rows get fewer, to stay in cache.
    pub(crate) const DEPTH: usize = if K < 6 {
        K
    } else if K <= 16 {
        6
    } else {
        5
    };
    pub(crate) const ROWS: usize = factorial(Self::DEPTH);

    /// The first rows of the whole sequence, packed.
    pub(crate) const BASE: &[u8] = {
        let rows = if K <= 16 { Self::NARROW.as_flattened() } else { Self::WIDE.as_flattened() };
        rows.split_at(Self::ROWS * K).0
    };
    const NARROW: &[[u8; K]; 720] = &first_rows(K, if K <= 16 { Self::DEPTH } else { 0 });
    const WIDE: &[[u8; K]; 120] = &first_rows(K, if K <= 16 { 0 } else { Self::DEPTH });

    /// The levels in the iterator's base block.
    pub(crate) const LANE_DEPTH: usize = if K < 6 { K } else { 6 };
    pub(crate) const LANE_ROWS: usize = factorial(Self::LANE_DEPTH);
    /// The iterator shuffles only the last 16 bytes of a row, which start here.
    pub(crate) const LANE_START: usize = K.saturating_sub(16);

    /// The iterator's base block, 16 bytes to a row, padded to a power of two.
    pub(crate) const LANES: &[u8] = Self::LANE_TABLE.0.as_flattened();
    const LANE_TABLE: &Aligned<[[u8; 16]; 1024]> =
        &Aligned(first_rows(K - Self::LANE_START, Self::LANE_DEPTH));
}

const fn first_rows<const LEN: usize, const ROWS: usize>(
    k: usize,
    depth: usize,
) -> [[u8; LEN]; ROWS] {
    let mut rows = [[0; LEN]; ROWS];
    write_base_block(rows.as_flattened_mut(), LEN, k, k - depth..k);
    rows
}
