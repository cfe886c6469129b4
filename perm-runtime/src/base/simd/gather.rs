//! `out[i] = table[indices[i]]` for tables of up to 256 bytes: the generic shuffle kernel.

use fearless_simd::{prelude::*, u8x16};

use super::lead_to_alignment;
use crate::base::{Backend, backend::Vectorized};

/// Up to 256 bytes to look up, padded so that whole vectors can be loaded from them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ShuffleTable {
    bytes: [u8; 256],
    len: usize,
}

impl ShuffleTable {
    #[inline]
    pub(crate) fn new(entries: &[u8]) -> Self {
        let mut bytes = [0; 256];
        bytes[..entries.len()].copy_from_slice(entries);
        Self { bytes, len: entries.len() }
    }

    #[inline]
    pub(crate) fn entries(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline]
    pub(crate) fn entries_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.len]
    }
}

#[cfg(feature = "alloc")]
impl ShuffleTable {
    /// Gives each index back. It has no entries, so that a caller can tell, and copy.
    pub(crate) const IDENTITY: Self = {
        let mut table = Self { bytes: [0; 256], len: 256 };
        while table.len > 0 {
            table.len -= 1;
            table.bytes[table.len] = table.len as u8;
        }
        table
    };

    #[inline]
    pub(crate) fn zeroed(len: usize) -> Self {
        Self { bytes: [0; 256], len }
    }

    /// From at most 256 items, each below 256.
    pub(crate) fn collect(entries: impl Iterator<Item = usize>) -> Self {
        let mut table = Self::new(&[]);
        entries.for_each(|entry| table.push(entry as u8));
        table
    }

    #[inline]
    pub(crate) fn get(&self, index: u8) -> u8 {
        self.bytes[usize::from(index)]
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: u8) {
        self.bytes[self.len] = entry;
        self.len += 1;
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

/// Looks up every index. One past the table's entries gives an unspecified byte.
pub(crate) fn gather(table: &ShuffleTable, indices: &[u8], out: &mut [u8]) {
    assert_eq!(indices.len(), out.len());
    Backend::current().run(Gather { table, indices, out });
}

struct Gather<'a> {
    table: &'a ShuffleTable,
    indices: &'a [u8],
    out: &'a mut [u8],
}

impl Vectorized for Gather<'_> {
    type Output = ();

    #[inline(always)]
    fn vector<S: Simd>(self, simd: S) {
        if self.out.len() >= S::u8s::LEN {
            self.on::<S, S::u8s>(simd);
        } else if self.out.len() >= 16 {
            self.on::<S, u8x16<S>>(simd);
        } else {
            self.scalar();
        }
    }

    #[inline]
    fn scalar(self) {
        for (byte, &index) in self.out.iter_mut().zip(self.indices) {
            *byte = self.table.bytes[usize::from(index)];
        }
    }
}

trait ByteVector<S: Simd>: SimdInt<S, Element = u8, Block = u8x16<S>, ByteVector = Self> {}

impl<S: Simd, V: SimdInt<S, Element = u8, Block = u8x16<S>, ByteVector = V>> ByteVector<S> for V {}

impl Gather<'_> {
    /// Picks the cheapest lookup that reaches the whole table.
    #[inline(always)]
    fn on<S: Simd, V: ByteVector<S>>(self, simd: S) {
        let bytes = &self.table.bytes;
        let lanes = self.table.len.div_ceil(16);
        if lanes <= 1 {
            let table = lane::<S, V>(simd, bytes, 0);
            self.map(
                simd,
                #[inline(always)]
                |indices: V| table.swizzle_dyn_within_blocks(indices),
            );
        } else if const { V::LEN == 64 } {
            self.across_lanes::<S, V>(simd, lanes);
        } else if lanes == 2 {
            let low = lane::<S, V>(simd, bytes, 0);
            let high = lane::<S, V>(simd, bytes, 1);
            self.map(
                simd,
                #[inline(always)]
                |indices: V| {
                    let within = indices & 15;
                    let low = low.swizzle_dyn_within_blocks(within);
                    within.simd_eq(indices).select(low, high.swizzle_dyn_within_blocks(within))
                },
            );
        } else if lanes <= 4 {
            self.map(
                simd,
                #[inline(always)]
                |indices: V| lane_by_lane(simd, bytes, 4, indices),
            );
        } else if lanes <= V::LEN / 2 {
            self.map(
                simd,
                #[inline(always)]
                |indices: V| lane_by_lane(simd, bytes, lanes, indices),
            );
        } else {
            // A shuffle for each lane now costs more than a load for each byte.
            self.scalar();
        }
    }

    /// `vpermb` reaches 64 bytes, and its two-table form 128.
    #[inline(always)]
    fn across_lanes<S: Simd, V: ByteVector<S>>(self, simd: S, lanes: usize) {
        let bytes = &self.table.bytes;
        let a = V::from_slice(simd, &bytes[..64]);
        if lanes <= 4 {
            return self.map(
                simd,
                #[inline(always)]
                |indices: V| a.swizzle_dyn(indices),
            );
        }
        let b = V::from_slice(simd, &bytes[64..128]);
        if lanes <= 8 {
            return self.map(
                simd,
                #[inline(always)]
                |indices: V| a.concat_swizzle_dyn(b, indices),
            );
        }
        let c = V::from_slice(simd, &bytes[128..192]);
        let d = V::from_slice(simd, &bytes[192..]);
        self.map(
            simd,
            #[inline(always)]
            |indices: V| {
                let within = indices & 127;
                let low = a.concat_swizzle_dyn(b, within);
                within.simd_eq(indices).select(low, c.concat_swizzle_dyn(d, within))
            },
        );
    }

    /// Stores aligned vectors, and covers each ragged end with one that overlaps them.
    #[inline(always)]
    fn map<S: Simd, V: ByteVector<S>>(self, simd: S, lookup: impl Fn(V) -> V) {
        let Self { indices, out, .. } = self;
        let width = V::LEN;
        let len = out.len();
        let indices = &indices[..len];
        lookup(V::from_slice(simd, &indices[..width])).store_slice(&mut out[..width]);

        let lead = lead_to_alignment(out, width);
        let mut from = indices[lead..].chunks_exact(4 * width);
        let mut to = out[lead..].chunks_exact_mut(4 * width);
        for (from, to) in from.by_ref().zip(to.by_ref()) {
            for at in [0, width, 2 * width, 3 * width] {
                lookup(V::from_slice(simd, &from[at..][..width]))
                    .store_slice(&mut to[at..][..width]);
            }
        }
        let rest = from.remainder().chunks_exact(width);
        for (from, to) in rest.zip(to.into_remainder().chunks_exact_mut(width)) {
            lookup(V::from_slice(simd, from)).store_slice(to);
        }
        lookup(V::from_slice(simd, &indices[len - width..])).store_slice(&mut out[len - width..]);
    }
}

/// The `index`th 16 bytes of the table, in every lane.
#[inline(always)]
fn lane<S: Simd, V: ByteVector<S>>(simd: S, bytes: &[u8; 256], index: usize) -> V {
    V::block_splat(u8x16::from_slice(simd, &bytes[index % 16 * 16..][..16]))
}

#[inline(always)]
fn lane_by_lane<S: Simd, V: ByteVector<S>>(
    simd: S,
    bytes: &[u8; 256],
    lanes: usize,
    indices: V,
) -> V {
    let within = indices & 15;
    let pair_start = indices & 0xe0;
    let is_even_lane = (indices & 16).simd_eq(0);
    let mut found = indices;
    let mut start = V::splat(simd, 0);
    for pair in 0..lanes.div_ceil(2) {
        let even = lane::<S, V>(simd, bytes, 2 * pair).swizzle_dyn_within_blocks(within);
        let odd = lane::<S, V>(simd, bytes, 2 * pair + 1).swizzle_dyn_within_blocks(within);
        let here = is_even_lane.select(even, odd);
        found = if pair == 0 { here } else { pair_start.simd_eq(start).select(here, found) };
        start += 32;
    }
    found
}
