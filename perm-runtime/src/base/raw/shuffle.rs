//! A single byte shuffle that inlines into code built without the instruction.

use crate::base::Backend;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use core::arch::x86_64::__m128i as Register;

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
type Register = [u8; 16];

/// The discriminant of a backend that this CPU has, or 0.
#[derive(Clone, Copy)]
pub(crate) struct Confirmed(#[allow(dead_code, reason = "most targets need no detection")] u8);

impl Confirmed {
    #[inline(always)]
    pub(crate) fn so_far() -> Self {
        Self(Backend::confirmed())
    }

    #[inline]
    pub(crate) fn current() -> Self {
        Self(Backend::current() as u8)
    }

    /// The bits that are set, if that takes one instruction.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn count_ones(self, mut bits: u64) -> Option<usize> {
        if self.0 < Backend::Sse42 as u8 {
            return None;
        }
        // SAFETY: a backend is current only if the CPU has it, and each vector backend of x86
        // requires `popcnt`. The instruction touches this register and the flags alone.
        unsafe { core::arch::asm!("popcnt {0}, {0}", inout(reg) bits, options(nomem, nostack)) };
        Some(bits as usize)
    }
}

/// Sixteen bytes, typed so that they stay in a vector register between operations.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub(crate) struct Lane(Register);

#[allow(clippy::useless_transmute, reason = "`Register` is an array on some targets")]
impl Lane {
    #[inline(always)]
    pub(crate) const fn new(bytes: [u8; 16]) -> Self {
        // SAFETY: both types are 16 bytes in which every bit pattern is valid.
        Self(unsafe { core::mem::transmute::<[u8; 16], Register>(bytes) })
    }

    #[inline(always)]
    pub(crate) const fn bytes(self) -> [u8; 16] {
        // SAFETY: both types are 16 bytes in which every bit pattern is valid.
        unsafe { core::mem::transmute::<Register, [u8; 16]>(self.0) }
    }

    #[inline(always)]
    pub(crate) const fn from_words(words: [u64; 2]) -> Self {
        // SAFETY: both types are 16 bytes in which every bit pattern is valid.
        Self(unsafe { core::mem::transmute::<[u64; 2], Register>(words) })
    }

    #[inline(always)]
    pub(crate) const fn words(self) -> [u64; 2] {
        // SAFETY: both types are 16 bytes in which every bit pattern is valid.
        unsafe { core::mem::transmute::<Register, [u64; 2]>(self.0) }
    }

    /// `[i] = self[indices[i]]`. An index past 15 gives an unspecified byte.
    #[inline(always)]
    pub(crate) fn shuffle(self, indices: Self) -> Self {
        self.shuffle_on(Confirmed::so_far(), indices)
    }

    /// The same with a look at the backend that a loop can share.
    #[inline(always)]
    #[allow(unreachable_code, reason = "each target returns from its own branch")]
    pub(crate) fn shuffle_on(self, _backend: Confirmed, indices: Self) -> Self {
        #[cfg(all(target_arch = "x86_64", target_feature = "ssse3"))]
        // SAFETY: the whole build has SSSE3.
        return Self(unsafe { core::arch::x86_64::_mm_shuffle_epi8(self.0, indices.0) });

        #[cfg(all(
            target_arch = "x86_64",
            target_feature = "sse2",
            not(target_feature = "ssse3")
        ))]
        return Self(detected::shuffle(_backend, self.0, indices.0));

        #[cfg(not(target_arch = "x86_64"))]
        {
            use fearless_simd::{Level, prelude::*, u8x16};
            let level = Level::baseline();
            if !level.is_fallback() {
                return fearless_simd::dispatch!(level, simd => {
                    let table = u8x16::load_array(simd, self.bytes());
                    Self::new(*table.swizzle_dyn(u8x16::load_array(simd, indices.bytes())))
                });
            }
        }
        self.shuffle_bytewise(indices)
    }

    /// [`shuffle`](Self::shuffle) for rows of 8 bytes.
    #[inline(always)]
    #[allow(unreachable_code, reason = "one target returns early")]
    pub(crate) fn shuffle_half(table: [u8; 8], indices: [u8; 8]) -> [u8; 8] {
        // As a float, a chain of products stays in a vector register; as an integer it would not.
        #[cfg(all(
            target_arch = "x86_64",
            target_feature = "sse2",
            not(target_feature = "ssse3")
        ))]
        return detected::shuffle_half(
            Confirmed::so_far(),
            f64::from_ne_bytes(table),
            f64::from_ne_bytes(indices),
        )
        .to_ne_bytes();

        Self::load(&table).shuffle(Self::load(&indices)).words()[0].to_ne_bytes()
    }

    #[inline]
    fn shuffle_bytewise(self, indices: Self) -> Self {
        let table = self.bytes();
        Self::new(indices.bytes().map(|index| table[usize::from(index) % 16]))
    }
}

/// `pshufb` behind a run-time check. Its intrinsic would be a call, which costs more than scalar code.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(target_feature = "ssse3")))]
mod detected {
    use super::{Backend, Confirmed, Lane, Register};

    macro_rules! shuffles {
        ($($name:ident: $operand:ty, $to_lane:expr, $from_lane:expr;)*) => {$(
            #[inline(always)]
            pub(super) fn $name(backend: Confirmed, mut table: $operand, indices: $operand) -> $operand {
                /// Detects the backend for the next call, and serves this one without it. This
                /// convention passes vectors in registers; Rust's own would spill them on the hot path.
                #[cold]
                #[inline(never)]
                #[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
                extern "sysv64" fn unconfirmed(table: $operand, indices: $operand) -> $operand {
                    let _ = Backend::current();
                    $from_lane($to_lane(table).shuffle_bytewise($to_lane(indices)))
                }

                if backend.0 >= Backend::Avx2 as u8 {
                    // Inside a user's AVX function the legacy encoding stalls some CPUs, which
                    // save the upper halves of the registers. Elsewhere the two cost the same.
                    // SAFETY: a backend is current only if the CPU has it, and on x86 these imply
                    // AVX. The instruction touches these registers alone. It is not marked
                    // `pure`, so it cannot be hoisted above the check.
                    unsafe {
                        core::arch::asm!(
                            "vpshufb {shuffled}, {table}, {indices}",
                            shuffled = lateout(xmm_reg) table,
                            table = in(xmm_reg) table,
                            indices = in(xmm_reg) indices,
                            options(nomem, nostack, preserves_flags),
                        );
                    }
                    return table;
                }
                crate::base::raw::rarely::<true>();
                if backend.0 != Backend::Sse42 as u8 {
                    return unconfirmed(table, indices);
                }
                // SAFETY: as above, and SSE4.2 implies SSSE3.
                unsafe {
                    core::arch::asm!(
                        "pshufb {table}, {indices}",
                        table = inout(xmm_reg) table,
                        indices = in(xmm_reg) indices,
                        options(nomem, nostack, preserves_flags),
                    );
                }
                table
            }
        )*};
    }

    // A half's indices never reach the undefined upper half of its register.
    shuffles! {
        shuffle: Register, Lane, |lane: Lane| lane.0;
        shuffle_half: f64, |half: f64| Lane::from_words([half.to_bits(), 0]), |lane: Lane| f64::from_bits(lane.words()[0]);
    }
}
