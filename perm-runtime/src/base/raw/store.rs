//! Aligned stores, plain or streaming.

use core::mem;

use fearless_simd::prelude::*;

/// Whether this target has stores that bypass the cache.
pub(crate) const CAN_STREAM: bool = cfg!(all(target_arch = "x86_64", target_feature = "sse2"));

/// Memory that is written front to back, each vector once. It always starts on a vector boundary.
pub(crate) struct Sink<'a, S: Simd, const STREAM: bool> {
    simd: S,
    rest: &'a mut [u8],
}

/// Lends `out` to `write` as a [`Sink`]. Streamed data is fenced before anyone can read it.
#[inline(always)]
pub(crate) fn with_sink<S: Simd, const STREAM: bool>(
    simd: S,
    out: &mut [u8],
    write: impl FnOnce(Sink<'_, S, STREAM>),
) {
    assert!(out.as_ptr().addr().is_multiple_of(S::u8s::LEN));
    let _fence = Fence::<STREAM>;
    write(Sink { simd, rest: out });
}

/// Orders streaming stores when dropped, so also during a panic.
struct Fence<const STREAM: bool>;

impl<const STREAM: bool> Drop for Fence<STREAM> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if STREAM {
            // SAFETY: the whole build has SSE2.
            unsafe { core::arch::x86_64::_mm_sfence() }
        }
    }
}

impl<S: Simd, const STREAM: bool> Sink<'_, S, STREAM> {
    /// Splits off the next `vectors`. A constant count lets their bounds checks fold into one.
    #[inline(always)]
    pub(crate) fn take(&mut self, vectors: usize) -> Self {
        let len = vectors.checked_mul(S::u8s::LEN).expect("a slice is shorter than usize::MAX");
        let (front, rest) = mem::take(&mut self.rest).split_at_mut(len);
        self.rest = rest;
        Self { simd: self.simd, rest: front }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, vector: S::u8s) {
        let (slot, rest) = mem::take(&mut self.rest).split_at_mut(S::u8s::LEN);
        self.rest = rest;
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if STREAM {
            use core::arch::x86_64::{__m128i, __m256i, __m512i};
            use core::arch::x86_64::{_mm_stream_si128, _mm256_stream_si256, _mm512_stream_si512};
            let from = vector.as_slice().as_ptr();
            let to = slot.as_mut_ptr();
            // SAFETY: `vector` and `slot` are both one vector long, and `slot` is aligned to that:
            // `with_sink` checked the start, and a sink only moves by whole vectors. A native vector
            // of 64 or 32 bytes exists only on a CPU with AVX-512 or AVX2. The slot is never lent
            // again before `with_sink` fences.
            unsafe {
                if const { S::u8s::LEN == 64 } {
                    _mm512_stream_si512(to.cast(), from.cast::<__m512i>().read_unaligned());
                } else if const { S::u8s::LEN == 32 } {
                    _mm256_stream_si256(to.cast(), from.cast::<__m256i>().read_unaligned());
                } else {
                    _mm_stream_si128(to.cast(), from.cast::<__m128i>().read_unaligned());
                }
            }
            return;
        }
        vector.store_slice(slot);
    }
}
