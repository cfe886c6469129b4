//! The inside of a block of K = 8 in 32-byte vectors, with the shuffle indices in registers.
//!
//! The table of 8 fits the second cache, and on Zen 3 even one load in 30 stores slows a stream to there by
//! an eighth. A *group* of 24 rows is six vectors exactly, so the same six indices serve throughout. A vector
//! may end in the next group, so a table holds two rows: the last of one group, and the first of the next.

use fearless_simd::{prelude::*, u8x16, u64x2};

use super::tables::Tables;
use crate::base::raw::store::Sink;

/// The bytes of the rows that differ only in their last four items.
const GROUP: usize = 24 * 8;

/// A group in terms of its last row, and the start of the next in terms of its first.
const INDICES: [u8; GROUP + 32] = {
    let mut indices = [0; GROUP + 32];
    let mut at = 0;
    while at < indices.len() {
        indices[at] = match Tables::<8>::BASE[at % GROUP] {
            item if at >= GROUP => 8 + item,
            item @ ..4 => item,
            item => 11 - item,
        };
        at += 1;
    }
    indices
};

/// The tables of the five groups under one prefix, in terms of its first row and the next prefix's.
const TABLES: [[u8; 16]; 5] = {
    let mut tables = [[0; 16]; 5];
    let mut at = 0;
    while at < 5 * 16 {
        let from = at / 16 * GROUP + GROUP - 8 + at % 16;
        tables[at / 16][at % 16] =
            if from < 5 * GROUP { Tables::<8>::BASE[from] } else { at as u8 % 16 };
        at += 1;
    }
    tables
};

/// Whether [`write_block`] takes the place of the emitted code for such blocks and vectors.
pub(super) const fn serves(k: usize, depth: usize, width: usize) -> bool {
    k == 8 && depth == 6 && width == 32
}

/// Writes all but the last vector of a block, from its byte `phase` on.
#[inline(always)]
pub(super) fn write_block<S: Simd, const STREAM: bool>(
    simd: S,
    outer: S::u8s,
    phase: usize,
    mut sink: Sink<'_, S, STREAM>,
) {
    let mut indices = [outer; 6];
    for (vector, at) in indices.iter_mut().zip((phase % 32..).step_by(32)) {
        *vector = S::u8s::from_slice(simd, &INDICES[at..][..32]);
    }
    let mut first = u64::from_le_bytes([0, 1, 2, 3, 4, 5, 6, 7]);
    let mut falling = 1 << 24;
    loop {
        // The third item goes up by one, and trades places with the one that it has become.
        let next = (first + (1 << 16)).wrapping_sub(falling);
        let rows: u8x16<S> = u64x2::load_array(simd, [first, next]).bitcast();
        let prefixes = outer.swizzle_dyn_within_blocks(S::u8s::block_splat(rows));
        let mut most = sink.take(29);
        let mut table = outer;
        for (group, rows) in TABLES.into_iter().enumerate() {
            table = prefixes
                .swizzle_dyn_within_blocks(S::u8s::block_splat(u8x16::load_array(simd, rows)));
            for &vector in &indices[..if group < 4 { 6 } else { 5 }] {
                most.push(table.swizzle_dyn_within_blocks(vector));
            }
        }
        if falling == 0 {
            return;
        }
        sink.push(table.swizzle_dyn_within_blocks(indices[5]));
        first = next;
        falling <<= 8;
    }
}
