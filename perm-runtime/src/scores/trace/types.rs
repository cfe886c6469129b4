//! The primitive types, and the way between their values and a graph's.

use core::any::TypeId;

use crate::base::raw::erased::{Erased, Reading};
use crate::base::raw::primitive::{is, write};
use crate::scores::graph::{Bits, Interval, Kind, float};
use crate::scores::problem::Key;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Bool,
    Char,
    Signed(u32),
    Unsigned(u32),
    F32,
    F64,
    /// The number that stands for a key, among those of the variable with this serial number.
    Key(u32),
}

/// What a value of the user's holds, if that is a number or an `Option` of one. The number is
/// `None` if it is too large for a lane.
pub(super) type Contents = (Type, Reading<Option<Bits>>);

macro_rules! types {
    ($($($primitive:ty)*: $type:expr, |$number:ident| $to_bits:expr, |$bits:ident| $from_bits:expr;)*) => {
        impl Type {
            pub(crate) fn of_id(id: TypeId) -> Option<Self> {
                $($(if id == TypeId::of::<$primitive>() {
                    return Some($type(8 * size_of::<$primitive>() as u32));
                })*)*
                None
            }
        }

        /// A graph's value as a `T`, if that is a primitive type.
        #[inline]
        pub(super) fn number_as<T>(bits: Bits) -> Option<T> {
            $($(if is::<T, $primitive>() {
                let $bits = bits;
                return write($from_bits as $primitive);
            })*)*
            None
        }

        /// One function for each primitive type, which reads values of that type only.
        #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions, reason = "one text serves many types")]
        pub(super) const READERS: &[fn(Erased<'_>) -> Option<Contents>] = &[$($(|value| {
            let bits = |$number: $primitive| $to_bits;
            let reading = match value.read::<$primitive>()? {
                Reading::Number(number) => Reading::Number(bits(number)),
                Reading::Option(number) => Reading::Option(number.map(bits)),
            };
            Some(($type(8 * size_of::<$primitive>() as u32), reading))
        },)*)*];
    };
}

types! {
    usize u32 u64 u16 u8 u128: Type::Unsigned, |number| u64::try_from(number).ok().map(Bits::from), |bits| bits;
    i32 i64 isize i16 i8 i128: Type::Signed, |number| i64::try_from(number).ok().map(Bits::from), |bits| bits;
    f64 f32: Type::float, |number| Some(Kind::F64.float_bits(number.into())), |bits| float(bits);
    bool: |_| Type::Bool, |holds| Some(-Bits::from(holds)), |bits| (bits != 0);
    char: |_| Type::Char, |letter| Some(u32::from(letter).into()), |bits| char::from_u32(bits as u32)?;
}

impl Type {
    pub(super) const USIZE: Self = Self::Unsigned(usize::BITS);
    pub(super) const U32: Self = Self::Unsigned(32);

    /// The type, if it is a primitive one.
    pub(crate) fn of<T: ?Sized>() -> Option<Self> {
        Self::of_id(typeid::of::<T>())
    }

    const fn float(bits: u32) -> Self {
        if bits == 32 { Self::F32 } else { Self::F64 }
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Self::F32 => Kind::F32,
            Self::F64 => Kind::F64,
            _ => Kind::Integer,
        }
    }

    pub(crate) fn is_float(self) -> bool {
        self.kind() != Kind::Integer
    }

    /// The key of the score 0.
    pub(crate) fn zero_key(self) -> Key {
        if self == Self::Unsigned(128) { Key::MIN } else { 0 }
    }

    /// The width of an integer type.
    pub(super) fn bits(self) -> Option<u32> {
        match self {
            Self::Signed(bits) | Self::Unsigned(bits) => Some(bits),
            _ => None,
        }
    }

    /// Whether it is an integer type whose every value a lane can hold.
    pub(super) fn fits_lane(self) -> bool {
        self.bits().is_some_and(|bits| bits <= 64)
    }

    /// The values that an integer of this type can have in a graph. A row with a 128-bit number
    /// outside them is left to the closure.
    pub(super) fn interval(self) -> Interval {
        match self {
            Self::Signed(bits) => Interval::signed(bits.min(64)),
            Self::Unsigned(bits) => Interval::new(0, (1 << bits.min(64)) - 1),
            Self::Char => Interval::new(0, char::MAX as Bits),
            _ => Interval::MASK,
        }
    }
}
