//! The types that a formula can give.

use core::fmt::Debug;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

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
    label = "give a primitive integer or float, or an `Option` of one"
)]
pub trait Score: Number {}

/// What a formula returns: a score, or an `Option` of one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no score",
    label = "give a primitive integer or float, or an `Option` of one"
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

/// Scores of any type, in their order.
pub(super) type Key = i128;

/// The two zeros have one key.
#[inline(always)]
pub(super) fn key_of_float(value: f64) -> Key {
    let size = value.abs().to_bits() as i64;
    if value.is_sign_negative() { -size } else { size }.into()
}

/// Keys beyond the infinities give those.
pub(super) fn float_of_key(key: Key) -> f64 {
    let size = f64::from_bits(key.unsigned_abs().min(f64::INFINITY.to_bits().into()) as u64);
    if key < 0 { -size } else { size }
}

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
    /// `None` for NaN.
    #[doc(hidden)]
    fn to_key(self) -> Option<Key>;

    #[doc(hidden)]
    fn from_key(key: Key) -> Self;

    /// `as`, by way of one of the two types that hold every value.
    #[doc(hidden)]
    fn cast<T: Number>(self) -> T;

    #[doc(hidden)]
    fn from_i128(value: i128) -> Self;

    #[doc(hidden)]
    fn from_f64(value: f64) -> Self;
}

macro_rules! numbers {
    ($($($number:ident)*: $from:ident, |$this:ident| $to_key:expr, |$key:ident| $from_key:expr;)*) => {$($(
        impl Score for $number {}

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
    u8 u16 u32 u64 usize i8 i16 i32 i64 i128 isize: from_i128, |number| Some(number as Key), |key| key;
    u128: from_i128, |number| Some(number as Key ^ Key::MIN), |key| (key ^ Key::MIN);
    f32 f64: from_f64, |number| (!number.is_nan()).then(|| key_of_float(number as f64)), |key| float_of_key(key);
}
