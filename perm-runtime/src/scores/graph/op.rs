//! The operations of a graph: what each gives for numbers, and for ranges of them.

/// An exact integer, or the bits of an `f64`. A condition is -1 or 0, as in a lane.
pub(crate) type Bits = i128;

/// In place of a value that no row reads.
pub(crate) const HOLE: Bits = Bits::MIN;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Integer,
    F32,
    F64,
}

impl Kind {
    /// Rounding twice does no harm, since an `f64` has more than twice the digits.
    #[inline]
    pub(crate) fn bits(self, value: f64) -> Bits {
        if self == Self::F32 { f64::from(value as f32) } else { value }.to_bits().into()
    }
}

#[inline]
pub(crate) fn float(bits: Bits) -> f64 {
    f64::from_bits(bits as u64)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Less,
    /// Of floats, where it is not the opposite of `Less`.
    AtMost,
    Equal,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Round,
    CountOnes,
    BitLength,
    /// To the node's own kind. A float is cut to a whole number between the other two operands.
    Convert,
    Select,
    /// The first operand, which lies between the other two in every row that uses it.
    Assume,
}

impl Op {
    /// `from` is the kind of the first operand. A bad operand gives any number, and never a panic.
    #[inline]
    pub(crate) fn of(self, from: Kind, to: Kind, [a, b, c]: [Bits; 3]) -> Bits {
        match self {
            Self::Select if a != HOLE => {
                if a == 0 {
                    c
                } else {
                    b
                }
            }
            Self::And if a == 0 || b == 0 => 0,
            Self::Or if a == -1 || b == -1 => -1,
            _ if a == HOLE || b == HOLE => HOLE,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            _ if from == Kind::Integer => self.of_integers(to, a, b, c),
            Self::Convert if to == Kind::Integer => (float(a) as Bits).clamp(b, c),
            _ => self.of_floats(to, float(a), float(b)),
        }
    }

    #[inline]
    fn of_integers(self, to: Kind, a: Bits, b: Bits, c: Bits) -> Bits {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div => a.checked_div(b).unwrap_or(HOLE),
            Self::Rem => a.checked_rem(b).unwrap_or(HOLE),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Shl => a << b.clamp(0, 64),
            Self::Shr => a >> b.clamp(0, 64),
            Self::Less => -Bits::from(a < b),
            Self::Equal => -Bits::from(a == b),
            Self::Abs => a.abs(),
            Self::CountOnes => (a as u64).count_ones().into(),
            Self::BitLength => (64 - (a as u64).leading_zeros()).into(),
            Self::Convert if to == Kind::F32 => to.bits((a as f32).into()),
            Self::Convert => to.bits(a as f64),
            Self::Assume if (b..=c).contains(&a) => a,
            _ => HOLE,
        }
    }

    #[inline]
    fn of_floats(self, to: Kind, a: f64, b: f64) -> Bits {
        to.bits(match self {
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
            Self::Sqrt => libm::sqrt(a),
            Self::Floor => libm::floor(a),
            Self::Ceil => libm::ceil(a),
            Self::Round => libm::round(a),
            _ => a,
        })
    }

    /// Holds every integer result.
    pub(crate) fn span(self, from: Kind, [a, b, c]: [Span; 3]) -> Span {
        let corners = |of: fn(Bits, Bits) -> Bits, b: Span| {
            let all = [of(a.0, b.0), of(a.0, b.1), of(a.1, b.0), of(a.1, b.1)];
            all.into_iter().map(Span::only).fold(Span::NONE, Span::hull)
        };
        let (shifts, size) = (Span(b.0.clamp(0, 64), b.1.clamp(0, 64)), a.size());
        let ones = |most: Bits| Bits::MAX >> (most.leading_zeros().max(1) - 1);
        let Span(low, high) = match self {
            Self::Less | Self::AtMost | Self::Equal => Span::CONDITION,
            Self::Select => b.hull(c),
            Self::Convert if from != Kind::Integer => Span(b.0, c.0),
            Self::Assume => Span(a.0.clamp(b.0, c.0), a.1.clamp(b.0, c.0)),
            Self::Add => corners(Bits::saturating_add, b),
            Self::Sub => corners(Bits::saturating_sub, b),
            Self::Mul => corners(Bits::saturating_mul, b),
            Self::Min => corners(Bits::min, b),
            Self::Max => corners(Bits::max, b),
            Self::Shl => corners(|a, by| a.saturating_mul(1 << by), shifts),
            Self::Shr => corners(|a, by| a >> by, shifts),
            Self::Div if b.0 >= 0 => corners(|a, b| a / b.max(1), b),
            Self::Div => Span(-size, size),
            Self::Rem => {
                let most = (b.size() - 1).max(0);
                Span(a.0.clamp(-most, 0), a.1.clamp(0, most))
            }
            Self::Abs => Span(a.0.max(-a.1).max(0), size),
            Self::CountOnes | Self::BitLength => Span(0, (128 - size.leading_zeros()).into()),
            Self::And if a == Span::CONDITION => b.hull(Span::only(0)),
            Self::And if b == Span::CONDITION => a.hull(Span::only(0)),
            Self::And if a.0 >= 0 && b.0 >= 0 => Span(0, a.1.min(b.1)),
            Self::And if a.0 >= 0 || b.0 >= 0 => Span(0, if a.0 >= 0 { a.1 } else { b.1 }),
            _ => {
                let both = a.hull(b);
                let most = ones(both.1.max(!both.0).max(0));
                Span(if both.0 < 0 { !most } else { 0 }, most)
            }
        };
        Span(low.max(-Bits::MAX), high.max(-Bits::MAX))
    }

    /// How many operands must fit a lane whole. The others need only be right in their low bits.
    pub(crate) fn exact_operands(self) -> core::ops::Range<usize> {
        match self {
            Self::Add | Self::Sub | Self::Mul | Self::And | Self::Or | Self::Xor => 0..0,
            Self::Select | Self::Assume => 0..0,
            Self::Shl => 1..2,
            Self::Convert => 0..1,
            _ => 0..2,
        }
    }
}

/// The least and the greatest value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span(pub(crate) Bits, pub(crate) Bits);

impl Span {
    pub(crate) const CONDITION: Self = Self(-1, 0);
    pub(crate) const NONE: Self = Self(Bits::MAX, -Bits::MAX);

    pub(crate) const fn only(value: Bits) -> Self {
        Self(value, value)
    }

    pub(crate) const fn signed(bits: u32) -> Self {
        Self(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }

    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        self.0 <= other.0 && other.1 <= self.1
    }

    fn size(self) -> Bits {
        self.0.saturating_abs().max(self.1.saturating_abs())
    }
}
