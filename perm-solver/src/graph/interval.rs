//! Interval arithmetic: bounds on what an operation gives, from bounds on its operands.

use core::fmt;

use super::op::{Bits, Kind, LARGEST, Op};

/// The integers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Bits,
    pub high: Bits,
}

impl Interval {
    /// The two values of a condition.
    pub const MASK: Self = Self::new(-1, 0);
    pub const EMPTY: Self = Self::new(LARGEST, -LARGEST);

    pub const fn new(low: Bits, high: Bits) -> Self {
        Self { low, high }
    }

    pub const fn only(value: Bits) -> Self {
        Self::new(value, value)
    }

    /// The values of a signed integer of so many bits.
    pub const fn signed(bits: u32) -> Self {
        Self::new(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }

    /// The least interval that contains both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Whether arithmetic may have saturated, so that the low bits of a value are not its own.
    pub fn is_saturated(self) -> bool {
        self.magnitude() == LARGEST
    }

    /// The fewest bits of a lane that holds every value, if any lane does.
    pub fn lane_bits(self) -> Option<u32> {
        [16, 32, 64].into_iter().find(|&bits| Self::signed(bits).contains(self))
    }

    fn magnitude(self) -> Bits {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    /// The result of an operation that is monotone in each operand while the other stays fixed.
    fn at_corners(self, other: Self, operation: fn(Bits, Bits) -> Bits) -> Self {
        let corner = |a, b| Self::only(operation(a, b).max(-LARGEST));
        let lows = corner(self.low, other.low).hull(corner(self.low, other.high));
        lows.hull(corner(self.high, other.low)).hull(corner(self.high, other.high))
    }

    /// An interval that contains every integer that `op` gives for operands in these intervals.
    /// `from` is the kind of the first operand.
    pub fn of_result(op: Op, from: Kind, [a, b, c]: [Self; 3]) -> Self {
        let shifts = Self::new(b.low.clamp(0, 64), b.high.clamp(0, 64));
        match op {
            Op::Less | Op::AtMost | Op::Equal => Self::MASK,
            Op::Select => b.hull(c),
            Op::Convert if from != Kind::Integer => Self::new(b.low, c.low),
            Op::Assume => Self::new(a.low.clamp(b.low, c.low), a.high.clamp(b.low, c.low)),
            Op::Add => a.at_corners(b, Bits::saturating_add),
            Op::Sub => a.at_corners(b, Bits::saturating_sub),
            Op::Mul => a.at_corners(b, Bits::saturating_mul),
            Op::WrappingMul => Self::signed(64),
            Op::Min => a.at_corners(b, Bits::min),
            Op::Max => a.at_corners(b, Bits::max),
            Op::Shl => a.at_corners(shifts, |a, by| a.saturating_mul(1 << by)),
            Op::Shr => a.at_corners(shifts, |a, by| a >> by),
            Op::Div if b.low >= 0 => a.at_corners(b, |a, b| a / b.max(1)),
            Op::Div => Self::new(-a.magnitude(), a.magnitude()),
            Op::Rem => {
                let most = (b.magnitude() - 1).max(0);
                Self::new(a.low.clamp(-most, 0), a.high.clamp(0, most))
            }
            Op::Abs => Self::new(a.low.max(-a.high).max(0), a.magnitude()),
            Op::CountOnes | Op::BitLength if a.low < 0 => Self::new(0, 64),
            Op::CountOnes | Op::BitLength => Self::new(0, (128 - a.high.leading_zeros()).into()),
            Op::And => Self::of_and(a, b),
            Op::Or | Op::Xor => a.hull(b).with_any_bits(),
            _ => unreachable!("{op:?} gives no integer"),
        }
    }

    fn of_and(a: Self, b: Self) -> Self {
        match (a.low >= 0, b.low >= 0) {
            _ if a == Self::MASK => b.hull(Self::only(0)),
            _ if b == Self::MASK => a.hull(Self::only(0)),
            (true, true) => Self::new(0, a.high.min(b.high)),
            (true, false) => Self::new(0, a.high),
            (false, true) => Self::new(0, b.high),
            (false, false) => a.hull(b).with_any_bits(),
        }
    }

    /// All numbers that need no more bits than one of these does, and no sign unless one has it.
    fn with_any_bits(self) -> Self {
        let widest = self.high.max(!self.low).max(0);
        let high = Bits::MAX >> (widest.leading_zeros() - 1);
        Self::new(if self.low < 0 { (!high).max(-LARGEST) } else { 0 }, high)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..={}", self.low, self.high)
    }
}
