//! The types that a score can have.

use core::fmt::Debug;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::total::Total;
use super::{Key, float_of_key, key_of_float};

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
