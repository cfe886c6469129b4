//! Runs instructions. This is the only code of `scores!` that is compiled for each instruction set.

use fearless_simd::{Simd, SimdCvtFloat, prelude::*};

use super::code::{BOUNDS, Code, Instruction, KEPT, KEYS, SPILL, TOTALS};
use crate::base::raw::registers::Registers;

/// The accumulator takes this many of the 16 vector registers. So much work hides the choice of an
/// instruction, and with more the compiler runs out of registers.
pub(super) const VECTORS: usize = 10;

/// So few leaves that no lane's count overflows.
pub(super) const LONGEST_RUN: usize = i16::MAX as usize / VECTORS;

/// The integer that fills a lane.
pub(super) trait Cell: Copy + Default + PartialOrd + Into<i64> {
    fn low_bits(value: i64) -> Self;
}

#[derive(Default)]
pub(super) struct State {
    pub(super) count: usize,
    /// How many registers of `KEPT` are in use.
    pub(super) kept: u32,
}

/// Runs until an instruction stops it. Returns how many ran, and whether that was so.
///
/// `I` holds integers, `F` floats, and `W` integers as wide as those.
#[inline(always)]
pub(super) fn run<S: Simd, I, F, W>(
    simd: S,
    memory: &mut [I::Element],
    code: &[Instruction],
    state: &mut State,
) -> (usize, bool)
where
    I: SimdInt<S, Element: Cell, ByteVector = S::u8s, Mask: SimdMask<S, Ints = I>>,
    F: SimdFloat<S, ByteVector = S::u8s, Mask: SimdMask<S, Ints = W>> + SimdCvtFloat<W>,
    W: SimdInt<S, ByteVector = S::u8s>,
{
    let (len, zero) = (VECTORS * I::LEN, I::splat(simd, I::Element::default()));
    let (mut all, mut memory) = ([zero; VECTORS], Registers::new(memory, len));
    let is_long = size_of::<I::Element>() == 8;
    let place = |register: u32| register * len as u32;

    // A closure that is not inlined would lose the instruction set.
    macro_rules! register {
        ($register:expr) => {
            memory.get(place($register))
        };
    }
    macro_rules! vector {
        ($cells:expr, $at:expr) => {
            I::from_slice(simd, &$cells[$at * I::LEN..][..I::LEN])
        };
    }
    macro_rules! store {
        ($register:expr, |$at:ident| $value:expr) => {{
            let cells = memory.get_mut($register);
            for $at in 0..VECTORS {
                $value.store_slice(&mut cells[$at * I::LEN..][..I::LEN]);
            }
        }};
    }
    macro_rules! mask {
        (I, $mask:expr) => {
            $mask.to_vector()
        };
        (F, $mask:expr) => {
            $mask.to_vector().bitcast::<I>()
        };
    }
    macro_rules! passes {
        (I, $key:expr, $bound:expr) => {
            mask!(I, $key.simd_lt($bound))
        };
        (F, $key:expr, $bound:expr) => {
            mask!(F, $key.simd_le($bound.bitcast::<F>()))
        };
    }

    macro_rules! load {
        ($register:expr) => {{
            let cells = memory.get($register);
            for at in 0..VECTORS {
                all[at] = vector!(cells, at);
            }
        }};
    }

    load!(SPILL);
    let (mut rest, mut has_stopped) = (code.iter(), false);
    for instruction in &mut rest {
        let Instruction { code, a, b, .. } = *instruction;
        if instruction.load != SPILL {
            load!(instruction.load);
        }
        // Names the accumulator, then the operands, as vectors of `$type`.
        macro_rules! with {
            ($type:ident, |$x:pat_param $(, a $y:ident)? $(, b $z:ident)? $(, k $k:ident)?|, $at:ident, $body:expr) => {
                if const { <$type>::LEN == I::LEN } {
                    $(let $y = memory.get(a);)?
                    $(let $z = memory.get(b as u32);)?
                    $(let $k: $type = I::splat(simd, I::Element::low_bits(b)).bitcast();)?
                    for $at in 0..VECTORS {
                        let $x: $type = all[$at].bitcast();
                        $(let $y: $type = vector!($y, $at).bitcast();)?
                        $(let $z: $type = vector!($z, $at).bitcast();)?
                        $body;
                    }
                }
            };
        }
        macro_rules! set {
            ($type:ident, |$x:pat_param $(, $source:ident $y:ident)*| $value:expr) => {
                with!($type, |$x $(, $source $y)*|, at, all[at] = $value.bitcast())
            };
        }
        // An operation of many instructions would not be unrolled, or would need more registers than are
        // left. Either way the compiler would keep the accumulator in memory, for all operations.
        macro_rules! set_slowly {
            ($type:ident, |$x:ident $(, $source:ident $y:ident)*| $value:expr) => {{
                store!(SPILL, |at| all[at]);
                if const { <$type>::LEN == I::LEN } {
                    for at in 0..core::hint::black_box(VECTORS) {
                        let $x: $type = vector!(memory.get(SPILL), at).bitcast();
                        $(let $y: $type = operand!($source, at).bitcast();)*
                        $value.bitcast::<I>().store_slice(&mut memory.get_mut(SPILL)[at * I::LEN..][..I::LEN]);
                    }
                }
                load!(SPILL);
            }};
        }
        macro_rules! operand {
            (a, $at:ident) => {
                vector!(memory.get(a), $at)
            };
            (k, $at:ident) => {
                I::splat(simd, I::Element::low_bits(b))
            };
        }
        // One vector at a time, since there are no registers for all of them.
        macro_rules! write {
            ($register:expr, $type:ident, |$x:ident $(, a $y:ident)? $(, b $z:ident)? $(, k $k:ident)?| $key:expr) => {
                if const { <$type>::LEN == I::LEN } {
                    $(let $k: $type = I::splat(simd, I::Element::low_bits(b)).bitcast();)?
                    for at in 0..VECTORS {
                        let $x: $type = all[at].bitcast();
                        $(let $y: $type = vector!(memory.get(a), at).bitcast();)?
                        $(let $z: $type = vector!(memory.get(b as u32), at).bitcast();)?
                        $key.bitcast::<I>().store_slice(&mut memory.get_mut(place($register))[at * I::LEN..][..I::LEN]);
                    }
                }
            };
        }
        macro_rules! find {
            ($type:ident, |$x:ident $(, $source:ident $y:ident)*| $key:expr) => {{
                let (bound, mut any) = (vector!(register!(TOTALS), 0), zero);
                if const { size_of::<I::Element>() < 8 && stringify!($type).as_bytes()[0] == b'I' } {
                    let mut least = bound;
                    with!($type, |$x $(, $source $y)*|, at, least = least.min($key.bitcast::<I>()));
                    any = passes!(I, least, bound);
                } else {
                    with!($type, |$x $(, $source $y)*|, at, any |= passes!($type, $key, bound));
                }
                if I::Mask::from_vector(any).any_true() {
                    // The keys are worked out again, so that they need not be kept for this rare case.
                    crate::base::raw::rarely::<true>();
                    core::hint::black_box(memory.get_mut(SPILL));
                    write!(KEYS, $type, |$x $(, $source $y)*| $key);
                    // Rows that only tie pass the loosest bound, but not those of their own lanes.
                    let (keys, bounds, mut any) = (register!(KEYS), register!(BOUNDS), zero);
                    for at in 0..VECTORS {
                        any |= passes!($type, vector!(keys, at).bitcast::<$type>(), vector!(bounds, at));
                    }
                    if I::Mask::from_vector(any).any_true() {
                        has_stopped = true;
                        break;
                    }
                }
            }};
        }
        macro_rules! count {
            ($type:ident, |$x:ident $(, $source:ident $y:ident)*| $key:expr) => {{
                let (bounds, mut count) = (register!(BOUNDS), zero);
                with!($type, |$x $(, $source $y)*|, at, count -= passes!($type, $key, vector!(bounds, at)));
                count += vector!(register!(TOTALS), 1);
                count.store_slice(&mut memory.get_mut(place(TOTALS))[I::LEN..][..I::LEN]);
            }};
        }
        macro_rules! keep {
            (|$x:ident $(, $source:ident $y:ident)*| $key:expr) => {{
                write!(KEPT.start + state.kept, I, |$x $(, $source $y)*| $key);
                state.kept += 1;
                if KEPT.start + state.kept == KEPT.end {
                    has_stopped = true;
                    break;
                }
            }};
        }
        match code {
            Code::Load | Code::Store => {}
            Code::LoadK => set!(I, |_, k y| y),
            Code::Fill => store!(a, |at| I::splat(simd, I::Element::low_bits(b))),
            Code::Add => set!(I, |x, a y| x + y),
            Code::AddK => set!(I, |x, k y| x + y),
            Code::Add2 => set!(I, |x, a y, b z| x + y + z),
            Code::Sub => set!(I, |x, a y| x - y),
            Code::SubFrom => set!(I, |x, a y| y - x),
            Code::Mul if is_long => set_slowly!(I, |x, a y| x * y),
            Code::MulK if is_long => set_slowly!(I, |x, k y| x * y),
            Code::Mul => set!(I, |x, a y| x * y),
            Code::MulK => set!(I, |x, k y| x * y),
            Code::Min => set!(I, |x, a y| x.min(y)),
            Code::MinK => set!(I, |x, k y| x.min(y)),
            Code::Max => set!(I, |x, a y| x.max(y)),
            Code::MaxK => set!(I, |x, k y| x.max(y)),
            Code::And => set!(I, |x, a y| x & y),
            Code::AndK => set!(I, |x, k y| x & y),
            Code::Or => set!(I, |x, a y| x | y),
            Code::Xor => set!(I, |x, a y| x ^ y),
            Code::XorK => set!(I, |x, k y| x ^ y),
            Code::ShrK => set!(I, |x| x >> (b as u32).min(8 * size_of::<I::Element>() as u32 - 1)),
            Code::Less => set!(I, |x, a y| mask!(I, x.simd_lt(y))),
            Code::LessK => set!(I, |x, k y| mask!(I, x.simd_lt(y))),
            Code::Greater => set!(I, |x, a y| mask!(I, x.simd_gt(y))),
            Code::GreaterK => set!(I, |x, k y| mask!(I, x.simd_gt(y))),
            Code::Equal => set!(I, |x, a y| mask!(I, x.simd_eq(y))),
            Code::Abs => set!(I, |x| x.abs()),
            Code::CountOnes => set_slowly!(I, |x| x.count_ones()),
            Code::Select2 => set!(I, |x, a y, b z| z ^ (x & (y ^ z))),
            Code::AddMinK => set!(I, |x, a y, k z| x + y.min(z)),
            Code::MaxAdd2 => set!(I, |x, a y, b z| x.max(y) + z),
            Code::FloatAdd => set!(F, |x, a y| x + y),
            Code::FloatAddK => set!(F, |x, k y| x + y),
            Code::FloatAdd2 => set!(F, |x, a y, b z| x + y + z),
            Code::FloatAddMulK => set!(F, |x, a y, k z| x + y * z),
            Code::FloatSub => set!(F, |x, a y| x - y),
            Code::FloatSubFrom => set!(F, |x, a y| y - x),
            Code::FloatMul => set!(F, |x, a y| x * y),
            Code::FloatMulK => set!(F, |x, k y| x * y),
            Code::FloatDiv => set!(F, |x, a y| x / y),
            Code::FloatDivInto => set!(F, |x, a y| y / x),
            Code::FloatMin => set!(F, |x, a y| x.min_precise(y)),
            Code::FloatMax => set!(F, |x, a y| x.max_precise(y)),
            Code::FloatLess => set!(F, |x, a y| mask!(F, x.simd_lt(y))),
            Code::FloatGreater => set!(F, |x, a y| mask!(F, x.simd_gt(y))),
            Code::FloatAtMost => set!(F, |x, a y| mask!(F, x.simd_le(y))),
            Code::FloatAtLeast => set!(F, |x, a y| mask!(F, x.simd_ge(y))),
            Code::FloatEqual => set!(F, |x, a y| mask!(F, x.simd_eq(y))),
            Code::FloatAbs => set!(F, |x| x.abs()),
            Code::FloatSqrt => set!(F, |x| x.sqrt()),
            Code::FromInteger => set_slowly!(W, |x| F::float_from(x)),
            Code::Find => find!(I, |x, a y| x + y),
            Code::FindK => find!(I, |x, k y| x + y),
            Code::Find2 => find!(I, |x, a y, b z| x + y + z),
            Code::FloatFind => find!(F, |x, a y| x + y),
            Code::FloatFindK => find!(F, |x, k y| x + y),
            Code::FloatFind2 => find!(F, |x, a y, b z| x + y + z),
            Code::Count => count!(I, |x, a y| x + y),
            Code::CountK => count!(I, |x, k y| x + y),
            Code::Count2 => count!(I, |x, a y, b z| x + y + z),
            Code::FloatCount => count!(F, |x, a y| x + y),
            Code::FloatCountK => count!(F, |x, k y| x + y),
            Code::FloatCount2 => count!(F, |x, a y, b z| x + y + z),
            Code::Keep => keep!(|x, a y| x + y),
            Code::KeepK => keep!(|x, k y| x + y),
            Code::Keep2 => keep!(|x, a y, b z| x + y + z),
            Code::Doubt | Code::Slow => {
                let mut any = zero;
                with!(I, |x|, at, any |= x);
                if code == Code::Slow || I::Mask::from_vector(any).any_true() {
                    has_stopped = true;
                    break;
                }
            }
        }
        if instruction.store != SPILL {
            store!(instruction.store, |at| all[at]);
        }
    }
    store!(SPILL, |at| all[at]);
    for count in &mut memory.get_mut(place(TOTALS))[I::LEN..][..I::LEN] {
        state.count += core::mem::take(count).into() as usize;
    }
    (code.len() - rest.len(), has_stopped)
}
