//! The number types that lanes can hold.

use core::fmt::Debug;
use core::ops::{Add, Div, Mul, Rem, Sub};

use fearless_simd::{Select, Simd, SimdBase, SimdInt, f32x8, f64x8, i16x8, i32x8, u16x8, u32x8};

use crate::raw::abreast::abreast;

/// The rows that a formula sees at once, whatever its types and the backend.
pub(super) const LANES: usize = 8;

/// A type that tables and scores can have: `u16`, `i16`, `u32`, `i32`, `f32` or `f64`. It is sealed.
///
/// ```
/// use perm_runtime::{prelude::*, scores::Score};
///
/// fn least_first<T: Score>(values: &[T]) -> Option<T> {
///     Some(scores!(values.len(), tables = [values[item]], |p| values[p[0]]).min()?.0)
/// }
/// assert_eq!(least_first(&[2.5, 1.5]), Some(1.5));
/// ```
#[diagnostic::on_unimplemented(
    message = "`scores!` cannot compute with `{Self}`",
    label = "use u16, i16, u32, i32, f32 or f64"
)]
pub trait Score: Number {}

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
{
    #[doc(hidden)]
    type Vector<S: Simd>: SimdBase<S, Element = Self, Array = [Self; LANES]>;

    #[doc(hidden)]
    const IS_FLOAT: bool;
    /// No value but NaN lies outside these.
    #[doc(hidden)]
    const ENDS: [Self; 2];
    /// The sum of nothing, as `Iterator::sum` has it, and the product.
    #[doc(hidden)]
    const EMPTY: [Self; 2];

    #[doc(hidden)]
    fn divide<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;

    #[doc(hidden)]
    fn sum<S: Simd>(a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;

    /// The greater or else the lesser. A NaN in `new` compares as false, and so is passed over.
    #[doc(hidden)]
    #[inline(always)]
    fn extreme<const HIGH: bool, S: Simd>(
        new: Self::Vector<S>,
        old: Self::Vector<S>,
    ) -> Self::Vector<S> {
        if const { Self::IS_FLOAT } {
            if const { HIGH } { new.simd_gt(old) } else { new.simd_lt(old) }.select(new, old)
        } else if const { HIGH } {
            new.max(old)
        } else {
            new.min(old)
        }
    }

    /// `as`, by way of one of the two types that hold every value.
    #[doc(hidden)]
    fn cast<T: Number>(self) -> T;

    #[doc(hidden)]
    fn from_i64(value: i64) -> Self;

    #[doc(hidden)]
    fn from_f64(value: f64) -> Self;
}

/// Applies a scalar operation lane by lane.
#[inline(always)]
pub(super) fn each<S: Simd, V: SimdBase<S>>(
    a: V,
    b: V,
    operation: impl Fn(V::Element, V::Element) -> V::Element,
) -> V {
    V::from_fn(
        a.token(),
        #[inline(always)]
        |lane| operation(a[lane], b[lane]),
    )
}

macro_rules! numbers {
    ($($number:ident, $vector:ident, $wide:ident, $from:ident, $ends:expr, $empty:expr, |$a:ident, $b:ident| $divide:expr $(, $after_sum:ident)?;)*) => {$(
        impl Score for $number {}

        impl Number for $number {
            type Vector<S: Simd> = $vector<S>;

            const IS_FLOAT: bool = 0.5 as Self != 0 as Self;
            const ENDS: [Self; 2] = $ends;
            const EMPTY: [Self; 2] = $empty;

            #[inline(always)]
            fn divide<S: Simd>($a: $vector<S>, $b: $vector<S>) -> $vector<S> {
                $divide
            }

            #[inline(always)]
            fn sum<S: Simd>(a: $vector<S>, b: $vector<S>) -> $vector<S> {
                $($after_sum)?(a + b)
            }

            #[inline(always)]
            fn cast<T: Number>(self) -> T {
                T::$from($wide::from(self))
            }

            #[inline(always)]
            fn from_i64(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}

numbers! {
    u16, u16x8, i64, from_i64, [0, Self::MAX], [0, 1], |a, b| each(a, b, Div::div);
    i16, i16x8, i64, from_i64, [Self::MIN, Self::MAX], [0, 1], |a, b| each(a, b, Div::div);
    u32, u32x8, i64, from_i64, [0, Self::MAX], [0, 1], |a, b| each(a, b, Div::div);
    i32, i32x8, i64, from_i64, [Self::MIN, Self::MAX], [0, 1], |a, b| each(a, b, Div::div);
    f32, f32x8, f64, from_f64, [Self::NEG_INFINITY, Self::INFINITY], [-0.0, 1.0], |a, b| a / b;
    f64, f64x8, f64, from_f64, [Self::NEG_INFINITY, Self::INFINITY], [-0.0, 1.0], |a, b| a / b, abreast;
}

#[diagnostic::on_unimplemented(message = "this method is for integers, not for `{Self}`")]
pub trait Integer: Score {
    type Unsigned: Score;
    type Bits<S: Simd>: SimdInt<S> + From<Self::Vector<S>> + Into<Self::Vector<S>>;

    fn to_unsigned<S: Simd>(vector: Self::Vector<S>) -> <Self::Unsigned as Number>::Vector<S>;

    fn saturating_product(self, other: Self) -> Self;
}

#[diagnostic::on_unimplemented(message = "`{Self}` has no sign")]
pub trait Signed: Score + core::ops::Neg<Output = Self> {
    fn negate<S: Simd>(vector: Self::Vector<S>) -> Self::Vector<S>;
}

macro_rules! kinds {
    (integers $($integer:ident $unsigned:ident)*; signed $($signed:ident)*) => {
        $(impl Integer for $integer {
            type Unsigned = $unsigned;
            type Bits<S: Simd> = Self::Vector<S>;

            #[inline(always)]
            fn to_unsigned<S: Simd>(vector: Self::Vector<S>) -> <$unsigned as Number>::Vector<S> {
                vector.cast_unsigned()
            }

            #[inline(always)]
            fn saturating_product(self, other: Self) -> Self {
                self.saturating_mul(other)
            }
        })*
        $(impl Signed for $signed {
            #[inline(always)]
            fn negate<S: Simd>(vector: Self::Vector<S>) -> Self::Vector<S> {
                -vector
            }
        })*
    };
}
kinds!(integers u16 u16 i16 u16 u32 u32 i32 u32; signed i16 i32 f32 f64);
