//! The instruction sets that the loops over columns and cells are compiled for.

/// An instruction set that this CPU has. The baseline of x86 can neither compare nor multiply words
/// in vectors, and that of any other target serves as it is.
#[derive(Clone, Copy)]
pub enum InstructionSet {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    Avx512(fearless_simd::Avx512),
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    Avx2(fearless_simd::Avx2),
    Baseline,
}

impl InstructionSet {
    /// Runs code that is compiled for this instruction set, if it is inlined.
    #[inline(always)]
    pub(crate) fn vectorize(self, code: impl FnOnce()) {
        match self {
            #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
            Self::Avx512(simd) => fearless_simd::Simd::vectorize(simd, code),
            #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
            Self::Avx2(simd) => fearless_simd::Simd::vectorize(simd, code),
            Self::Baseline => code(),
        }
    }

    /// All that this CPU has.
    #[cfg(test)]
    pub(crate) fn all() -> alloc::vec::Vec<Self> {
        let mut all = alloc::vec![Self::Baseline];
        #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
        if let Some(level) = fearless_simd::Level::try_detect() {
            all.extend(level.as_avx2().map(Self::Avx2));
            all.extend(level.as_avx512().map(Self::Avx512));
        }
        all
    }
}
