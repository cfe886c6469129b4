//! Keeps the two registers of eight `f64`s in step.

use fearless_simd::{Simd, f64x8};

/// The same vector. Left alone, the compiler finishes a long sum in one half before it starts on the
/// other, and the CPU cannot look far enough ahead to overlap the two.
#[inline(always)]
pub(crate) fn abreast<S: Simd>(vector: f64x8<S>) -> f64x8<S> {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if vector.simd.level().as_avx2().is_some() {
        use core::{arch::asm, arch::x86_64::__m256d, mem::transmute};
        use fearless_simd::SimdBase;

        #[inline]
        #[target_feature(enable = "avx")]
        fn tie(lanes: [f64; 8]) -> [f64; 8] {
            // SAFETY: both types are eight `f64`s, and the assembly holds no instruction.
            unsafe {
                let [mut low, mut high] = transmute::<[f64; 8], [__m256d; 2]>(lanes);
                asm!(
                    "/* {} {} */",
                    inout(ymm_reg) low,
                    inout(ymm_reg) high,
                    options(pure, nomem, nostack, preserves_flags),
                );
                transmute::<[__m256d; 2], [f64; 8]>([low, high])
            }
        }

        // SAFETY: the token proves AVX2, which implies AVX.
        return f64x8::load_array(vector.simd, unsafe { tie(vector.to_array()) });
    }
    vector
}
