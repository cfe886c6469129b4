//! The instruction set of the lanes' interpreter.
//!
//! It is an accumulator machine. The accumulator stays in the CPU's vector registers, and the
//! machine's own *registers* are in memory. Each holds one value for every lane of a batch.

use alloc::vec::Vec;
use core::ops::Range;

use crate::scores::graph::{Bits, DONT_CARE, Kind, Op, float};

/// Holds the accumulator while the interpreter stands still.
pub(super) const SPILL: u32 = 0;
/// In an instruction, the number of that register stands for none.
pub(super) const NO_REGISTER: u32 = SPILL;
/// The keys of the leaf at which the interpreter stopped.
pub(super) const KEYS: u32 = 1;
/// For each lane, the bound that a key must pass.
pub(super) const BOUNDS: u32 = 2;
/// Its first vector has the loosest of those bounds, and its second the counts.
pub(super) const TOTALS: u32 = 3;
/// The keys of the last few leaves, for a histogram or a sum.
pub(super) const KEPT: Range<u32> = 4..12;
/// Two registers for constants that an instruction cannot take itself.
pub(super) const FILLED: [u32; 2] = [KEPT.end, KEPT.end + 1];
/// The first register that a program may use as it likes.
pub(super) const FIRST_FREE: u32 = KEPT.end + 2;

/// Loads the accumulator, does an operation, and stores the accumulator. Each part is optional.
///
/// It names a register by its *address*: its number times the length of a batch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) load: u32,
    pub(super) opcode: Opcode,
    /// A register.
    pub(super) first: u32,
    /// A constant, or another register.
    pub(super) second: i64,
    pub(super) store: u32,
}

/// An opcode combines the accumulator with the constant if its name ends in `K`, with both
/// registers if it ends in `2`, and otherwise with the first register.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(super) enum Opcode {
    /// These two do nothing of their own, and become part of another instruction where they can.
    Load, Store,
    LoadK,
    /// Sets the first register to the constant.
    Fill,
    Add, AddK, Add2, Sub, SubFrom, Mul, MulK, Min, MinK, Max, MaxK,
    And, AndK, Or, Xor, XorK, ShrK,
    Less, LessK, Greater, GreaterK, Equal, Abs, CountOnes,
    /// Takes the first register where the accumulator is true, and else the second.
    Select2,
    /// Adds the lesser of the register and the constant.
    AddMinK,
    /// Takes the greater with the first register, and adds the second.
    MaxAdd2,

    FloatAdd, FloatAddK, FloatAdd2, FloatSub, FloatSubFrom, FloatMul, FloatMulK, FloatDiv, FloatDivInto,
    /// Adds the register times the constant, rounding twice.
    FloatAddMulK,
    FloatMin, FloatMax, FloatLess, FloatGreater, FloatAtMost, FloatAtLeast, FloatEqual,
    FloatAbs, FloatNeg, FloatSqrt, FromInteger,

    // A leaf's last instruction adds its operands to the accumulator, without changing that, to get
    // the keys. `Find` stops if one passes its bound, `Count` counts those that do, and `Keep`
    // stores them all.
    Find, FindK, Find2, FloatFind, FloatFindK, FloatFind2,
    Count, CountK, Count2, FloatCount, FloatCountK, FloatCount2,
    Keep, KeepK, Keep2,

    /// Stops if any lane is not 0, so that the closure scores those rows.
    BailOut,
    /// Stops, so that a [`ScalarOp`] is done lane by lane. The constant is its number.
    Scalar,
}

/// The opcodes of one operation of the graph, where the interpreter has them.
#[derive(Clone, Copy)]
pub(super) struct Forms {
    pub(super) with_register: Option<Opcode>,
    pub(super) with_constant: Option<Opcode>,
}

impl Opcode {
    #[inline]
    pub(super) fn takes_two_registers(self) -> bool {
        use Opcode::*;
        matches!(self, Select2 | MaxAdd2 | Add2 | FloatAdd2)
            || matches!(self, Find2 | FloatFind2 | Count2 | FloatCount2 | Keep2)
    }

    pub(super) fn finds_floats(self) -> bool {
        matches!(self, Self::FloatFind | Self::FloatFindK | Self::FloatFind2)
    }

    pub(super) fn may_stop(self) -> bool {
        self as u8 >= Self::Find as u8
    }

    pub(super) fn ends_leaf(self) -> bool {
        (Self::Find as u8..=Self::Keep2 as u8).contains(&(self as u8))
    }

    /// `from` is the kind of the first operand, and `to` that of the result. `is_swapped` says
    /// that the accumulator holds the second operand.
    pub(super) fn forms(op: Op, from: Kind, to: Kind, is_swapped: bool) -> Forms {
        use Opcode::*;
        let either = |straight, swapped| if is_swapped { swapped } else { straight };
        let both = |register, constant| (Some(register), Some(constant));
        let only = |register| (Some(register), None);
        let (with_register, with_constant) = match (from, op) {
            (Kind::Integer, Op::Add) => both(Add, AddK),
            (Kind::Integer, Op::Sub) => only(either(Sub, SubFrom)),
            (Kind::Integer, Op::Mul | Op::WrappingMul) => both(Mul, MulK),
            (Kind::Integer, Op::Min) => both(Min, MinK),
            (Kind::Integer, Op::Max) => both(Max, MaxK),
            (Kind::Integer, Op::And) => both(And, AndK),
            (Kind::Integer, Op::Or) => only(Or),
            (Kind::Integer, Op::Xor) => both(Xor, XorK),
            (Kind::Integer, Op::Shr) if !is_swapped => (None, Some(ShrK)),
            (Kind::Integer, Op::Less) => both(either(Less, Greater), either(LessK, GreaterK)),
            (Kind::Integer, Op::Equal) => only(Equal),
            (Kind::Integer, Op::Abs) => both(Abs, Abs),
            (Kind::Integer, Op::CountOnes) => both(CountOnes, CountOnes),
            (Kind::Integer, Op::Convert) if to != Kind::Integer => both(FromInteger, FromInteger),
            (Kind::Integer, _) => (None, None),
            (_, Op::Add) => both(FloatAdd, FloatAddK),
            (_, Op::Sub) => only(either(FloatSub, FloatSubFrom)),
            (_, Op::Mul) => both(FloatMul, FloatMulK),
            (_, Op::Div) => only(either(FloatDiv, FloatDivInto)),
            (_, Op::Min) => only(FloatMin),
            (_, Op::Max) => only(FloatMax),
            (_, Op::Less) => only(either(FloatLess, FloatGreater)),
            (_, Op::AtMost) => only(either(FloatAtMost, FloatAtLeast)),
            (_, Op::Equal) => only(FloatEqual),
            (_, Op::Abs) => both(FloatAbs, FloatAbs),
            (_, Op::Neg) => both(FloatNeg, FloatNeg),
            (_, Op::Sqrt) => both(FloatSqrt, FloatSqrt),
            // A float whose bits are all ones is a NaN.
            (_, Op::NanIf) => only(Or),
            _ => (None, None),
        };
        Forms { with_register, with_constant }
    }
}

/// An operation that the interpreter lacks. It is done on the accumulator and a register.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScalarOp {
    pub(super) op: Op,
    pub(super) from: Kind,
    pub(super) to: Kind,
    pub(super) is_swapped: bool,
    /// The second operand, if it is a constant in place of the register.
    pub(super) second: Option<Bits>,
    /// The third operand, which is always a constant.
    pub(super) third: Bits,
}

impl ScalarOp {
    /// The result for one lane. A lane that no row uses may hold anything, so this never panics.
    #[inline]
    pub(super) fn evaluate(self, width: Width, accumulator: i64, register: i64) -> i64 {
        let Self { op, from, to, is_swapped, second, third } = self;
        let (a, b) = if is_swapped { (register, accumulator) } else { (accumulator, register) };
        match (op, from) {
            (Op::Div | Op::Rem, Kind::Integer) if b == 0 => 0,
            (Op::Div, Kind::Integer) => a.wrapping_div(b),
            (Op::Rem, Kind::Integer) => a.wrapping_rem(b),
            (Op::Shr, _) => a >> b.clamp(0, 63),
            (Op::Shl, _) => a << b.clamp(0, 63),
            _ => {
                let b = second.unwrap_or(width.decode(from, b));
                width.encode(to, op.evaluate(from, to, [width.decode(from, a), b, third]))
            }
        }
    }
}

/// The bits of a lane. A float fills its lane, so in the widest an `f32` is held as an `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Width {
    Bits16 = 16,
    Bits32 = 32,
    Bits64 = 64,
}

impl Width {
    pub(super) fn of(lane_bits: u32) -> Self {
        match lane_bits {
            ..=16 => Self::Bits16,
            17..=32 => Self::Bits32,
            33.. => Self::Bits64,
        }
    }

    /// A graph's value as a lane holds it. The lane keeps the low bits of this.
    #[inline]
    pub(super) fn encode(self, kind: Kind, value: Bits) -> i64 {
        match kind {
            _ if value == DONT_CARE => 0,
            Kind::F32 if self == Self::Bits32 => (float(value) as f32).to_bits().into(),
            _ => value as i64,
        }
    }

    /// The same for some cells. They are padded to a power of two, so that a mask can stand in for
    /// a bounds check.
    pub(super) fn encode_all(self, kind: Kind, cells: &[Bits]) -> Vec<i64> {
        let mut lanes: Vec<i64> = cells.iter().map(|&cell| self.encode(kind, cell)).collect();
        lanes.resize(cells.len().next_power_of_two(), 0);
        lanes
    }

    #[inline]
    pub(super) fn decode(self, kind: Kind, lane: i64) -> Bits {
        match kind {
            Kind::Integer => lane.into(),
            _ if self == Self::Bits32 => kind.float_bits(f32::from_bits(lane as u32).into()),
            _ => (lane as u64).into(),
        }
    }

    /// Whether a result of this kind is worked out with too many digits, and must be rounded.
    pub(super) fn must_round(self, kind: Kind) -> bool {
        kind == Kind::F32 && self == Self::Bits64
    }
}
