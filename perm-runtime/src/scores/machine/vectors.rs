//! The instruction sets and the widths of lanes that the interpreter is compiled for.

use fearless_simd::{Level, Simd};

use super::code::Instruction;
use super::interpreter::{Cell, State, VECTORS, run};
use crate::base::Backend;

pub(super) trait Lane: Cell {
    fn run(
        vectors: Vectors,
        memory: &mut [Self],
        code: &[Instruction],
        state: &mut State,
    ) -> (usize, bool);
}

macro_rules! instruction_sets {
    (@name $name:ident $($baseline:ident)?) => { $(pub use fearless_simd::$name as $baseline;)? };
    ($($(#[$target:meta])* $name:ident, $bytes:literal, $backends:pat, $proof:expr $(, $baseline:ident)?;)*) => {
        $($(#[$target])* instruction_sets!(@name $name $($baseline)?);)*

        /// An instruction set that this CPU has.
        #[derive(Clone, Copy)]
        pub(in crate::scores) enum Vectors {
            $($(#[$target])* $name(fearless_simd::$name),)*
        }

        impl Vectors {
            pub(in crate::scores) fn current() -> Self {
                let (level, backend) = (Level::try_detect().unwrap_or(Level::baseline()), Backend::current());
                $($(#[$target])*
                if let ($backends, Some(simd)) = (backend, $proof(level)) {
                    return Self::$name(simd);
                })*
                unreachable!("the build enables the last of them")
            }

            pub(super) fn bytes(self) -> usize {
                match self {
                    $($(#[$target])* Self::$name(_) => $bytes,)*
                }
            }
        }

        macro_rules! cell {
            ($cell:ty, $integers:ident, $floats:ident, $whole:ident) => {
                impl Cell for $cell {
                    #[inline(always)]
                    fn low_bits(value: i64) -> Self {
                        value as Self
                    }
                }

                impl Lane for $cell {
                    fn run(vectors: Vectors, memory: &mut [Self], code: &[Instruction], state: &mut State) -> (usize, bool) {
                        match vectors {
                            $($(#[$target])* Vectors::$name(simd) => {
                                type S = fearless_simd::$name;
                                simd.vectorize(#[inline(always)] || {
                                    run::<S, <S as Simd>::$integers, <S as Simd>::$floats, <S as Simd>::$whole>(simd, memory, code, state)
                                })
                            })*
                        }
                    }
                }
            };
        }
    };
}

instruction_sets! {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    Avx512, 64, Backend::Avx512, Level::as_avx512;
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    Avx2, 32, Backend::Avx2, Level::as_avx2;
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
    Sse2, 16, _, Level::as_sse2, Baseline;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Neon, 16, _, Level::as_neon, Baseline;
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    WasmSimd128, 16, _, Level::as_wasm_simd128, Baseline;
    #[cfg(not(any(
        all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128"),
    )))]
    Fallback, 16, _, |_| Some(fearless_simd::Fallback::new()), Baseline;
}

// No program of 16 bits has floats.
cell!(i16, i16s, f32s, i32s);
cell!(i32, i32s, f32s, i32s);
cell!(i64, i64s, f64s, i64s);

impl Vectors {
    /// The rows of a batch, for lanes of so many bits.
    pub(super) fn batch(self, bits: usize) -> usize {
        VECTORS * 8 * self.bytes() / bits
    }
}
