//! The two instruction sets that a formula is compiled for.

use fearless_simd::Level;

use crate::backend::Backend;

/// A closure cannot be generic, so the macro prints it for each of two instruction sets: `Tuned` gets the
/// unrolled loops, and `Plain` serves every other backend. Wider vectors than eight lanes would only
/// add a third copy, so AVX-512 runs the AVX2 code.
macro_rules! instruction_sets {
    ($($target:meta => $tuned:ident, $backends:pat, $proof:expr; $plain:ident, $baseline:expr;)*) => {$(
        #[cfg($target)]
        pub use fearless_simd::{$plain as Plain, $tuned as Tuned};

        #[cfg($target)]
        pub(super) fn instruction_set() -> Result<Tuned, Plain> {
            let level = Level::try_detect().unwrap_or(Level::baseline());
            let tuned = matches!(Backend::current(), $backends).then(|| $proof(level)).flatten();
            tuned.ok_or_else(|| $baseline(level).expect("the build enables it"))
        }
    )*};
}

instruction_sets! {
    all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2")
        => Avx2, Backend::Avx2 | Backend::Avx512, Level::as_avx2; Sse2, Level::as_sse2;
    all(target_arch = "aarch64", target_feature = "neon") => Neon, Backend::Neon, Level::as_neon; Neon, Level::as_neon;
    all(target_arch = "wasm32", target_feature = "simd128")
        => WasmSimd128, Backend::Wasm, Level::as_wasm_simd128; WasmSimd128, Level::as_wasm_simd128;
    not(any(
        all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128"),
    )) => Fallback, Backend::Scalar, |_| Some(Tuned::new()); Fallback, |_| Some(Plain::new());
}
