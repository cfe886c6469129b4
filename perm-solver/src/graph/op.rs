//! The operations of a graph, and the value that each gives.

use core::ops::Range;

use super::function::FloatFunction;

/// An exact integer, or the bits of an `f64`. A condition is a mask, as in a lane: -1 or 0.
pub type Bits = i128;

/// Integer arithmetic saturates at this and at its negation. Only the product of two 64-bit
/// numbers gets that far.
pub const LARGEST: Bits = Bits::MAX;

/// Stands for a value that no row's answer depends on, such as a cell that no row reads or a
/// quotient by zero. A rewrite may put any number in its place.
pub const DONT_CARE: Bits = Bits::MIN;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    F32,
    F64,
}

impl Kind {
    /// The bits of a float of this kind. An `f32` is held as the `f64` with its value.
    ///
    /// An operation on `f32`s can be done in `f64` and rounded here. Rounding twice does no harm,
    /// since an `f64` has more than twice the digits.
    #[inline]
    pub fn float_bits(self, value: f64) -> Bits {
        if self == Self::F32 { f64::from(value as f32) } else { value }.to_bits().into()
    }
}

#[inline]
pub fn float(bits: Bits) -> f64 {
    f64::from_bits(bits as u64)
}

/// Operands and result have one kind, unless the variant says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    /// The low 64 bits of a product of integers, as a signed number.
    WrappingMul,
    Div,
    Rem,
    Min,
    Max,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    /// The three comparisons give a mask.
    Less,
    /// `<=` of floats, where NaN keeps it from being the opposite of `Less`.
    AtMost,
    Equal,
    Abs,
    /// The negation of a float. That of an integer is a subtraction from 0.
    Neg,
    Sqrt,
    Floor,
    Ceil,
    Round,
    /// A [`FloatFunction`] of the first two operands. The third, a constant, is its number.
    Call,
    /// The cell of a list at the first operand, an integer. The second, a constant, is the list's
    /// number in the graph, so only `Graph::evaluate` knows the value.
    Lookup,
    /// The number of ones among the low 64 bits.
    CountOnes,
    /// The number of the low 64 bits that remain without their leading zeros.
    BitLength,
    /// The first operand in the node's own kind. A float becomes an integer as in `as`: it is cut
    /// to a whole number between the other two operands, which are constants.
    Convert,
    /// The second operand where the first, a mask, is true, and else the third.
    Select,
    /// The first operand, a float, or NaN where the second, a mask, is true.
    NanIf,
    /// The first operand where it lies between the other two, which are constants. Elsewhere it
    /// is a don't-care, so this narrows an interval at no cost.
    Assume,
}

impl Op {
    /// The number of operands that it uses.
    pub fn arity(self) -> usize {
        match self {
            Self::Abs | Self::Neg | Self::Sqrt | Self::Floor | Self::Ceil | Self::Round => 1,
            Self::CountOnes | Self::BitLength => 1,
            Self::Convert | Self::Select | Self::Assume | Self::Call => 3,
            _ => 2,
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::Equal)
    }

    /// The operands that must fit a lane whole. The low bits of the result need only the low bits
    /// of the others.
    pub fn exact_operands(self) -> Range<usize> {
        match self {
            Self::Add | Self::Sub | Self::Mul | Self::WrappingMul => 0..0,
            Self::And | Self::Or | Self::Xor | Self::Select | Self::Assume => 0..0,
            Self::Shl => 1..2,
            Self::Convert | Self::Lookup => 0..1,
            _ => 0..self.arity(),
        }
    }

    /// The definition of each operation. `from` is the kind of the first operand, and `to` that of
    /// the result. It never panics.
    #[inline]
    pub fn evaluate(self, from: Kind, to: Kind, [a, b, c]: [Bits; 3]) -> Bits {
        match self {
            // These four can ignore an operand, which may then be a don't-care.
            Self::Select if a == 0 => c,
            Self::Select if a != DONT_CARE => b,
            Self::And if a == 0 || b == 0 => 0,
            Self::Or if a == -1 || b == -1 => -1,
            Self::NanIf if b == -1 => to.float_bits(f64::NAN),
            _ if a == DONT_CARE || b == DONT_CARE => DONT_CARE,
            _ if from == Kind::Integer => self.on_integers(to, a, b, c),
            Self::Convert if to == Kind::Integer => (float(a) as Bits).clamp(b, c),
            Self::Call => {
                let function = FloatFunction::ALL[c as usize];
                to.float_bits(function.evaluate(to == Kind::F32, float(a), float(b)))
            }
            _ => self.on_floats(to, float(a), float(b)),
        }
    }

    #[inline]
    fn on_integers(self, to: Kind, a: Bits, b: Bits, c: Bits) -> Bits {
        let result = match self {
            Self::Add => a.saturating_add(b),
            Self::Sub => a.saturating_sub(b),
            Self::Mul => a.saturating_mul(b),
            Self::WrappingMul => (a as i64).wrapping_mul(b as i64).into(),
            Self::Div if b != 0 => a / b,
            Self::Rem if b != 0 => a % b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a.saturating_mul(1 << b.clamp(0, 64)),
            Self::Shr => a >> b.clamp(0, 64),
            Self::Less => -Bits::from(a < b),
            Self::Equal => -Bits::from(a == b),
            Self::Abs => a.abs(),
            Self::CountOnes => (a as u64).count_ones().into(),
            Self::BitLength => (64 - (a as u64).leading_zeros()).into(),
            // By way of an `f64`, a large integer could round to another `f32`.
            Self::Convert if to == Kind::F32 => to.float_bits((a as f32).into()),
            Self::Convert => to.float_bits(a as f64),
            Self::Assume if (b..=c).contains(&a) => a,
            _ => return DONT_CARE,
        };
        result.max(-LARGEST)
    }

    #[inline]
    fn on_floats(self, to: Kind, a: f64, b: f64) -> Bits {
        to.float_bits(match self {
            Self::Less => return -Bits::from(a < b),
            Self::AtMost => return -Bits::from(a <= b),
            Self::Equal => return -Bits::from(a == b),
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Rem => a % b,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Abs => a.abs(),
            Self::Neg => -a,
            Self::Sqrt => libm::sqrt(a),
            Self::Floor => libm::floor(a),
            Self::Ceil => libm::ceil(a),
            Self::Round => libm::round(a),
            Self::Convert | Self::NanIf => a,
            _ => return DONT_CARE,
        })
    }
}
