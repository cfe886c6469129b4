//! The types that a score can have, and the keys that put scores of any type in order.

use core::fmt::Debug;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::total::Total;

/// The type of a score: any primitive integer or float. It is sealed.
///
/// ```
/// use perm_runtime::{prelude::*, scores::Score};
///
/// fn least_first<T: Score>(values: &[T]) -> Option<T> {
///     Some(scores!(values.len(), |p| values[p[0]]).min()?.0)
/// }
/// assert_eq!(least_first(&[2.5, 1.5]), Some(1.5));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no score",
    label = "give a primitive integer or float, an `Option` of one, or a `bool`"
)]
pub trait Score: Number {
    /// The type of a [`sum`](crate::scores::Scores::sum): `i128` for integers, and `f64` for floats.
    type Sum: Score;
}

/// What a closure returns: a score, an `Option` of one, or a `bool`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no score",
    label = "give a primitive integer or float, an `Option` of one, or a `bool`"
)]
pub trait Outcome<T> {
    fn score(self) -> Option<T>;
}

#[diagnostic::do_not_recommend]
impl<T: Score> Outcome<T> for T {
    #[inline(always)]
    fn score(self) -> Option<T> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Score> Outcome<T> for Option<T> {
    #[inline(always)]
    fn score(self) -> Option<T> {
        self
    }
}

#[diagnostic::do_not_recommend]
impl Outcome<u8> for bool {
    #[inline(always)]
    fn score(self) -> Option<u8> {
        self.then_some(1)
    }
}

/// No type has this trait. The implementation below is a second candidate for every type, so that
/// the compiler takes none for a wrong result, and reports that once.
pub trait Never {}

#[diagnostic::do_not_recommend]
impl<T: Never> Outcome<()> for T {
    fn score(self) -> Option<()> {
        None
    }
}

/// A score of any type as an integer with the same order. The back ends look for the least keys.
pub(crate) type Key = i128;

/// Which end of the scores a question is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Lowest,
    Highest,
    /// Only which rows have a score matters, so they all get the key 0.
    Any,
}

/// A direction as two masks, which take no branch to apply.
#[derive(Clone, Copy)]
pub(crate) struct Orientation {
    flip: i64,
    keep: i64,
}

impl Orientation {
    #[inline(always)]
    pub(crate) fn apply(self, key: Key) -> Key {
        (key ^ Key::from(self.flip)) & Key::from(self.keep)
    }
}

impl Direction {
    #[inline(always)]
    pub(crate) fn orientation(self) -> Orientation {
        Orientation { flip: -i64::from(self == Self::Highest), keep: -i64::from(self != Self::Any) }
    }

    /// Puts keys in the order in which their rows are wanted.
    #[inline(always)]
    pub(crate) fn orient(self, key: Key) -> Key {
        self.orientation().apply(key)
    }
}

/// The key of a float that is not NaN. The two zeros have one key, since they compare as equal.
#[inline(always)]
pub(crate) fn key_of_float(value: f64) -> Key {
    let size = value.abs().to_bits() as i64;
    if value.is_sign_negative() { -size } else { size }.into()
}

/// The inverse of [`key_of_float`]. A key beyond that of an infinity gives the infinity.
pub(crate) fn float_of_key(key: Key) -> f64 {
    let size = f64::from_bits(key.unsigned_abs().min(f64::INFINITY.to_bits().into()) as u64);
    if key < 0 { -size } else { size }
}

/// What the library needs of a score. Users cannot name this trait, which seals [`Score`].
pub trait Number:
    Copy
    + Debug
    + PartialOrd
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
    + DivAssign
    + RemAssign
{
    /// Returns `None` for NaN.
    #[doc(hidden)]
    fn to_key(self) -> Option<Key>;

    #[doc(hidden)]
    fn from_key(key: Key) -> Self;

    /// Converts as `as` does, by way of `i128` or `f64`.
    #[doc(hidden)]
    fn cast<T: Number>(self) -> T;

    /// Gives `None` for a sum of integers that does not fit.
    #[doc(hidden)]
    fn from_total(total: Total) -> Option<Self> {
        match crate::base::raw::primitive::is::<Self, f64>() {
            true => Some(Self::from_f64(total.into_float())),
            false => total.into_integer().map(Self::from_i128),
        }
    }

    #[doc(hidden)]
    fn from_i128(value: i128) -> Self;

    #[doc(hidden)]
    fn from_f64(value: f64) -> Self;
}

macro_rules! numbers {
    ($($($number:ident)*: $sum:ident, $from:ident, |$this:ident| $to_key:expr, |$key:ident| $from_key:expr;)*) => {$($(
        impl Score for $number {
            type Sum = $sum;
        }

        impl Number for $number {
            #[inline(always)]
            fn to_key(self) -> Option<Key> {
                let $this = self;
                $to_key
            }

            #[inline]
            fn from_key($key: Key) -> Self {
                $from_key as Self
            }

            #[inline(always)]
            fn cast<T: Number>(self) -> T {
                T::$from(self as _)
            }

            #[inline(always)]
            fn from_i128(value: i128) -> Self {
                value as Self
            }

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
        }
    )*)*};
}

numbers! {
    u8 u16 u32 u64 usize i8 i16 i32 i64 i128 isize: i128, from_i128, |number| Some(number as Key), |key| key;
    u128: i128, from_i128, |number| Some(number as Key ^ Key::MIN), |key| (key ^ Key::MIN);
    f32 f64: f64, from_f64, |number| (!number.is_nan()).then(|| key_of_float(number as f64)), |key| float_of_key(key);
}
