//! The instruction sets and the widths of lane that the interpreter is compiled for.

use core::marker::PhantomData;

use fearless_simd::{Level, Simd};

use super::instruction::{Instruction, Width};
use super::interpreter::{self, LaneInteger, Progress, Ran, VECTORS, VectorTypes};
use crate::base::Backend;
use crate::scores::problem::InstructionSet;

/// A lane's integer, with the interpreter for lanes of its width.
pub(super) trait Lane: LaneInteger {
    fn run(
        vectors: Vectors,
        memory: &mut [Self],
        instructions: &[Instruction],
        progress: &mut Progress,
    ) -> Ran;
}

/// Names the vectors of the instruction set `S` whose lanes hold an `L`.
struct Of<S, L>(PhantomData<(S, L)>);

/// Each entry is a token type of `fearless_simd`, the bytes of its vectors, the backends that use
/// it, and the function that gets the token. The last one that a target has is its baseline.
macro_rules! instruction_sets {
    ($($(#[$target:meta])* $name:ident, $bytes:literal, $backends:pat, $token:expr;)*) => {
        /// An instruction set that this CPU has.
        #[derive(Clone, Copy)]
        pub(crate) enum Vectors {
            $($(#[$target])* $name(fearless_simd::$name),)*
        }

        impl Vectors {
            pub(crate) fn current() -> Self {
                let level = Level::try_detect().unwrap_or(Level::baseline());
                $($(#[$target])*
                if let ($backends, Some(simd)) = (Backend::current(), $token(level)) {
                    return Self::$name(simd);
                })*
                unreachable!("the build enables the last of them")
            }

            /// Runs code that is compiled for this instruction set, if it is inlined.
            #[inline(always)]
            pub(super) fn vectorize(self, code: impl FnOnce()) {
                match self {
                    $($(#[$target])* Self::$name(simd) => simd.vectorize(code),)*
                }
            }

            pub(super) fn bytes(self) -> usize {
                match self {
                    $($(#[$target])* Self::$name(_) => $bytes,)*
                }
            }
        }

        /// Takes a lane's integer, and the names of the vectors for [`VectorTypes`].
        macro_rules! lane {
            ($lane:ty, $integers:ident, $floats:ident, $float_sized:ident) => {
                impl LaneInteger for $lane {
                    #[inline(always)]
                    fn low_bits(value: i64) -> Self {
                        value as Self
                    }
                }

                impl<S: Simd> VectorTypes for Of<S, $lane> {
                    type Simd = S;
                    type Lane = $lane;
                    type Integers = S::$integers;
                    type Floats = S::$floats;
                    type FloatSized = S::$float_sized;
                }

                impl Lane for $lane {
                    fn run(
                        vectors: Vectors,
                        memory: &mut [Self],
                        instructions: &[Instruction],
                        progress: &mut Progress,
                    ) -> Ran {
                        match vectors {
                            $($(#[$target])* Vectors::$name(simd) => simd.vectorize(
                                #[inline(always)]
                                || interpreter::run::<Of<fearless_simd::$name, Self>>(simd, memory, instructions, progress),
                            ),)*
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
    Sse2, 16, _, Level::as_sse2;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Neon, 16, _, Level::as_neon;
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    WasmSimd128, 16, _, Level::as_wasm_simd128;
    #[cfg(not(any(
        all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
        all(target_arch = "aarch64", target_feature = "neon"),
        all(target_arch = "wasm32", target_feature = "simd128"),
    )))]
    Fallback, 16, _, |_| Some(fearless_simd::Fallback::new());
}

lane!(i16, i16s, f32s, i32s);
lane!(i32, i32s, f32s, i32s);
lane!(i64, i64s, f64s, i64s);

impl Vectors {
    /// The same for the search.
    pub(crate) fn for_columns(self) -> InstructionSet {
        match self {
            #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
            Self::Avx512(simd) => InstructionSet::Avx512(simd),
            #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
            Self::Avx2(simd) => InstructionSet::Avx2(simd),
            _ => InstructionSet::Baseline,
        }
    }

    /// The number of lanes in the accumulator, and so of prefixes in a full batch.
    pub(super) fn batch_len(self, width: Width) -> usize {
        VECTORS * 8 * self.bytes() / width as usize
    }
}
