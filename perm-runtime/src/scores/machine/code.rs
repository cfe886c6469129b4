//! The instructions of the machine. It has one accumulator, which stays in vector registers, and
//! registers in memory. Each holds a value for every row of a batch.

use crate::scores::graph::{Bits, HOLE, Kind, Op, float};

/// Where the accumulator is while the machine stands still. In an instruction it stands for no register.
pub(super) const SPILL: u32 = 0;
/// The keys of the leaf at which it stopped.
pub(super) const KEYS: u32 = 1;
/// For each lane, what a key must reach.
pub(super) const BOUNDS: u32 = 2;
/// Its first vector has the loosest of those, and its second the counts.
pub(super) const TOTALS: u32 = 3;
/// The keys of the last leaves, for a histogram.
pub(super) const KEPT: core::ops::Range<u32> = 4..12;
/// Two for constants that an instruction cannot take itself.
pub(super) const FILLED: u32 = KEPT.end;

/// It names a register by the place of its first lane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    /// What the accumulator is set to first.
    pub(super) load: u32,
    pub(super) code: Code,
    /// A register.
    pub(super) a: u32,
    /// A constant, or a second register.
    pub(super) b: i64,
    /// Where the accumulator goes afterwards.
    pub(super) store: u32,
}

/// One that ends in `K` takes the constant, in `2` both registers, and any other the first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(super) enum Code {
    /// These two do nothing of their own. They become part of another instruction where they can.
    Load, Store,
    LoadK,
    /// Sets a register to the constant.
    Fill,
    Add, AddK, Sub, SubFrom, Mul, MulK, Min, MinK, Max, MaxK, And, AndK, Or, Xor, XorK, ShrK,
    Less, LessK, Greater, GreaterK, Equal, Abs, CountOnes, Select2,
    /// Adds the lesser of the register and the constant.
    AddMinK,
    /// Takes the greater with the first register, and adds the second.
    MaxAdd2,
    Add2,
    /// Adds the register times the constant.
    FloatAddMulK,
    FloatAdd, FloatAddK, FloatAdd2, FloatSub, FloatSubFrom, FloatMul, FloatMulK, FloatDiv, FloatDivInto,
    FloatMin, FloatMax, FloatLess, FloatGreater, FloatAtMost, FloatAtLeast, FloatEqual,
    FloatAbs, FloatSqrt, FromInteger,

    // A leaf adds its operands to the accumulator without changing that, and so has the rows' keys.
    Find, FindK, Find2, FloatFind, FloatFindK, FloatFind2,
    Count, CountK, Count2, FloatCount, FloatCountK, FloatCount2,
    Keep, KeepK, Keep2,

    /// Stops if any lane is not 0.
    Doubt,
    /// Stops, so that the driver does something lane by lane. The constant says what.
    Slow,
}

impl Code {
    pub(super) fn takes_two(self) -> bool {
        use Code::*;
        matches!(
            self,
            Select2
                | MaxAdd2
                | Add2
                | FloatAdd2
                | Find2
                | FloatFind2
                | Count2
                | FloatCount2
                | Keep2
        )
    }

    pub(super) fn may_stop(self) -> bool {
        self as u8 >= Self::Find as u8
    }

    pub(super) fn is_leaf(self) -> bool {
        (Self::Find as u8..=Self::Keep2 as u8).contains(&(self as u8))
    }

    /// The forms of an operation for a register and for a constant, if the machine has them.
    /// `is_turned` says that the accumulator is the second operand.
    pub(super) fn of(
        op: Op,
        from: Kind,
        to: Kind,
        is_turned: bool,
    ) -> (Option<Self>, Option<Self>) {
        use Code::*;
        let either = |straight, turned| if is_turned { turned } else { straight };
        let (register, constant) = match (op, from) {
            (Op::And, _) => (And, Some(AndK)),
            (Op::Or, _) => (Or, None),
            (Op::Xor, _) => (Xor, Some(XorK)),
            (Op::Add, Kind::Integer) => (Add, Some(AddK)),
            (Op::Sub, Kind::Integer) => (either(Sub, SubFrom), None),
            (Op::Mul, Kind::Integer) => (Mul, Some(MulK)),
            (Op::Min, Kind::Integer) => (Min, Some(MinK)),
            (Op::Max, Kind::Integer) => (Max, Some(MaxK)),
            (Op::Less, Kind::Integer) => (either(Less, Greater), Some(either(LessK, GreaterK))),
            (Op::Equal, Kind::Integer) => (Equal, None),
            (Op::Abs, Kind::Integer) => (Abs, Some(Abs)),
            (Op::CountOnes, _) => (CountOnes, Some(CountOnes)),
            (Op::Convert, Kind::Integer) if to != Kind::Integer => (FromInteger, Some(FromInteger)),
            (Op::Shr, _) if !is_turned => return (None, Some(ShrK)),
            (_, Kind::Integer) => return (None, None),
            (Op::Add, _) => (FloatAdd, Some(FloatAddK)),
            (Op::Sub, _) => (either(FloatSub, FloatSubFrom), None),
            (Op::Mul, _) => (FloatMul, Some(FloatMulK)),
            (Op::Div, _) => (either(FloatDiv, FloatDivInto), None),
            (Op::Min, _) => (FloatMin, None),
            (Op::Max, _) => (FloatMax, None),
            (Op::Less, _) => (either(FloatLess, FloatGreater), None),
            (Op::AtMost, _) => (either(FloatAtMost, FloatAtLeast), None),
            (Op::Equal, _) => (FloatEqual, None),
            (Op::Abs, _) => (FloatAbs, Some(FloatAbs)),
            (Op::Sqrt, _) => (FloatSqrt, Some(FloatSqrt)),
            _ => return (None, None),
        };
        (Some(register), constant)
    }
}

/// An operation that is done lane by lane, on the accumulator and a register.
#[derive(Clone, Copy)]
pub(super) struct Slow {
    pub(super) op: Op,
    pub(super) from: Kind,
    pub(super) to: Kind,
    pub(super) is_turned: bool,
    /// In place of the register, the limits of a conversion.
    pub(super) limits: Option<[Bits; 2]>,
}

/// The bits of a lane. A float fills its lane, so in a wide one an `f32` is held as an `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::scores) enum Width {
    Short = 16,
    Word = 32,
    Long = 64,
}

impl Width {
    pub(super) const ALL: [Self; 3] = [Self::Short, Self::Word, Self::Long];

    /// An integer keeps its low bits.
    #[inline]
    pub(super) fn encode(self, kind: Kind, value: Bits) -> i64 {
        match kind {
            _ if value == HOLE => 0,
            Kind::F32 if self == Self::Word => (float(value) as f32).to_bits().into(),
            _ => value as i64,
        }
    }

    #[inline]
    pub(super) fn decode(self, kind: Kind, lane: i64) -> Bits {
        match kind {
            Kind::Integer => lane.into(),
            _ if self == Self::Word => kind.bits(f32::from_bits(lane as u32).into()),
            _ => (lane as u64).into(),
        }
    }
}
