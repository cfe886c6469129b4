//! One 16-byte shuffle, for operations too short to pay for a dispatch.
//!
//! Short rows move as integers of 8, 4, 2 and 1 bytes. Copied as bytes they would pass through
//! memory, where a vector load has to wait for the narrow stores before it.

use fearless_simd::{Level, i8x16, prelude::*, u8x16, u16x8, u64x2};

use crate::base::raw::shuffle::Confirmed;
pub(crate) use crate::base::raw::shuffle::Lane;

/// Evaluates the body on lanes as vectors of the instruction set that needs no detection.
macro_rules! on_baseline {
    ($($name:ident = $lane:expr),* => $body:expr) => {{
        let ($($name,)*) = ($($lane.bytes(),)*);
        fearless_simd::dispatch!(Level::baseline(), simd => {
            $(let $name = u8x16::load_array(simd, $name);)*
            $body
        })
    }};
}

impl Lane {
    /// The first 16 of `bytes`, padded with zeros.
    #[inline(always)]
    pub(crate) fn load(bytes: &[u8]) -> Self {
        if let Some(whole) = bytes.first_chunk() {
            return Self::new(*whole);
        }
        let (low, high) = bytes.split_at(bytes.len().min(8));
        Self::from_words([load_word(low), load_word(high)].map(u64::to_le))
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        on_baseline!(a = self, b = other => Self::new(*a.min(b)))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        on_baseline!(a = self, b = other => Self::new(*a.max(b)))
    }

    #[inline(always)]
    pub(crate) fn count_equal(self, _backend: Confirmed, other: Self) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(count) =
            _backend.count_ones(on_baseline!(a = self, b = other => a.simd_eq(b).to_bitmask()))
        {
            return count;
        }
        on_baseline!(a = self, b = other => {
            a.simd_eq(b).select(u8x16::splat(a.simd, 1), u8x16::splat(a.simd, 0)).reduce_sum().into()
        })
    }

    /// For each of the first `len` bytes, how many earlier ones are greater. All are below 128.
    #[inline(always)]
    pub(crate) fn greater_before(self, len: usize) -> Self {
        on_baseline!(bytes = self => {
            let items: i8x16<_> = bytes.bitcast();
            let zeros = i8x16::splat(bytes.simd, 0);
            let ones = i8x16::splat(bytes.simd, -1);
            let mut counts = zeros;
            macro_rules! distances {
                ($($distance:literal)*) => {
                    $(if $distance < len {
                        counts -= zeros.slide::<{ 16 - $distance }>(items).simd_gt(items).select(ones, zeros);
                    })*
                };
            }
            distances!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
            Self::new(*counts.to_bytes())
        })
    }

    /// The sum of the bytes, if that fits in one.
    #[inline(always)]
    pub(crate) fn sum(self) -> usize {
        on_baseline!(bytes = self => bytes.reduce_sum().into())
    }

    /// Sums each four bytes of `self + plus` by their weights. Each sum must fit 16 bits.
    #[inline(always)]
    pub(crate) fn weighted_fours(self, plus: Self, weights: &[u16; 16]) -> [u64; 4] {
        on_baseline!(digits = self, plus = plus => {
            let (low, high) = (digits + plus).widen();
            let low: u64x2<_> = (low * u16x8::from_slice(digits.simd, &weights[..8])).bitcast();
            let high: u64x2<_> = (high * u16x8::from_slice(digits.simd, &weights[8..])).bitcast();
            [low[0], low[1], high[0], high[1]].map(|four| four.wrapping_mul(0x0001_0001_0001_0001) >> 48)
        })
    }

    /// Looks `indices` up in `table`, which is the `part`th 16 bytes of a longer one. Indices into
    /// other parts leave the byte of `self`.
    #[inline(always)]
    pub(crate) fn merge_lookup(self, table: Self, part: usize, indices: Self) -> Self {
        let within = on_baseline!(indices = indices => Self::new(*(indices & 15)));
        on_baseline!(old = self, new = table.shuffle(within), indices = indices => {
            Self::new(*(indices & 0xf0).simd_eq(16 * part as u8).select(new, old))
        })
    }

    /// Overwrites the first 16 of `bytes`, or all if there are fewer.
    #[inline(always)]
    pub(crate) fn store(self, bytes: &mut [u8]) {
        if let Some(whole) = bytes.first_chunk_mut() {
            *whole = self.bytes();
            return;
        }
        let (low, high) = bytes.split_at_mut(bytes.len().min(8));
        store_word(u64::from_le(self.words()[0]), low);
        store_word(u64::from_le(self.words()[1]), high);
    }
}

/// Up to 8 bytes, the first one lowest.
#[inline(always)]
pub(crate) fn load_word(bytes: &[u8]) -> u64 {
    if let Some(whole) = bytes.first_chunk() {
        return u64::from_le_bytes(*whole);
    }
    let two_at = bytes.len() & 4;
    let one_at = bytes.len() & 6;
    let four = bytes.first_chunk().map_or(0, |four| u32::from_le_bytes(*four));
    let two = bytes[two_at..].first_chunk().map_or(0, |two| u16::from_le_bytes(*two));
    let one = bytes.get(one_at).copied().unwrap_or(0);
    u64::from(four) | u64::from(two) << (8 * two_at) | u64::from(one) << (8 * one_at)
}

#[inline(always)]
pub(crate) fn store_word(word: u64, bytes: &mut [u8]) {
    if let Some(whole) = bytes.first_chunk_mut() {
        *whole = word.to_le_bytes();
        return;
    }
    let two_at = bytes.len() & 4;
    let one_at = bytes.len() & 6;
    if let Some(four) = bytes.first_chunk_mut() {
        *four = (word as u32).to_le_bytes();
    }
    if let Some(two) = bytes[two_at..].first_chunk_mut() {
        *two = ((word >> (8 * two_at)) as u16).to_le_bytes();
    }
    if let Some(one) = bytes.get_mut(one_at) {
        *one = (word >> (8 * one_at)) as u8;
    }
}
