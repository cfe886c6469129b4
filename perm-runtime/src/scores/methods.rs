//! The methods of a scalar, on lanes.

use fearless_simd::{Simd, prelude::*};

use super::lanes::{Lanes, Mask, Operand};
use super::score::{Integer, Number, Score, Signed};

/// Methods of two operands, each with an example on the table `x = [-7, 3]`.
macro_rules! binary {
    ($($(#[doc = $doc:literal])* $name:ident -> $result:ty: |$a:ident, $b:ident| $body:expr, $example:literal is $largest:literal;)*) => {$(
        $(#[doc = $doc])*
        #[doc = concat!("\n```\n# use perm_runtime::prelude::*;\nlet x = [-7, 3];\nlet all = scores!(2, tables = [x[item]], |p| x[p[0]].", stringify!($name), $example, ");\nassert_eq!(all.max().unwrap().0, ", $largest, ");\n```")]
        #[inline(always)]
        pub fn $name(self, other: impl Operand<T, S>) -> $result {
            let ($a, $b) = (self.0, other.vector(self.0.token()));
            $body
        }
    )*};
}

#[allow(clippy::should_implement_trait, reason = "a comparison of lanes is no `bool`")]
impl<T: Score, S: Simd> Lanes<T, S> {
    binary! {
        /// The lesser. A NaN loses to a number.
        min -> Self: |a, b| Self(a.min_precise(b)), "(1)" is "1";
        /// The greater. A NaN loses to a number.
        max -> Self: |a, b| Self(a.max_precise(b)), "(5)" is "5";
        /// `<`
        lt -> Mask<T, S>: |a, b| Mask(a.simd_lt(b), a.token()), "(-7).select(1, 0)" is "0";
        /// `<=`
        le -> Mask<T, S>: |a, b| Mask(a.simd_le(b), a.token()), "(-7).select(1, 0)" is "1";
        /// `>`
        gt -> Mask<T, S>: |a, b| Mask(a.simd_gt(b), a.token()), "(3).select(1, 0)" is "0";
        /// `>=`
        ge -> Mask<T, S>: |a, b| Mask(a.simd_ge(b), a.token()), "(3).select(1, 0)" is "1";
        /// `==`
        eq -> Mask<T, S>: |a, b| Mask(a.simd_eq(b), a.token()), "(3).select(1, 0)" is "1";
        /// `!=`
        ne -> Mask<T, S>: |a, b| Mask(!a.simd_eq(b), a.token()), "(4).select(0, 1)" is "0";
    }

    /// `as`, to another of the six types.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [-7, 3];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].cast::<f64>() / 2.0).max().unwrap().0, 1.5);
    /// ```
    #[inline(always)]
    pub fn cast<U: Score>(self) -> Lanes<U, S> {
        Lanes(U::Vector::from_fn(
            self.0.token(),
            #[inline(always)]
            |lane| Number::cast(self.0[lane]),
        ))
    }

    /// The absolute value.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [-7, 3];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].abs()).max().unwrap().0, 7);
    /// ```
    #[inline(always)]
    pub fn abs(self) -> Self
    where
        T: Signed,
    {
        self.check(self.0, |value, _| -value);
        Self(self.0.abs())
    }

    /// A power, by squaring. For floats write `powi`, which is the same.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [-7, 3];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].pow(2)).max().unwrap().0, 49);
    /// ```
    #[inline(always)]
    pub fn pow(mut self, mut exponent: u32) -> Self {
        let mut power = Self(T::Vector::splat(self.0.token(), T::EMPTY[1]));
        loop {
            if exponent % 2 == 1 {
                power *= self;
            }
            exponent /= 2;
            if exponent == 0 {
                return power;
            }
            self *= self;
        }
    }
}

#[inline(always)]
fn on_bits<T: Integer, S: Simd>(
    a: T::Vector<S>,
    b: T::Vector<S>,
    operation: impl Fn(T::Bits<S>, T::Bits<S>) -> T::Bits<S>,
) -> Lanes<T, S> {
    Lanes(operation(a.into(), b.into()).into())
}

impl<T: Integer, S: Simd> Lanes<T, S> {
    binary! {
        /// The distance, as an unsigned number.
        abs_diff -> Lanes<T::Unsigned, S>: |a, b| Lanes(T::to_unsigned(a.max(b) - a.min(b))), "(2)" is "9u32";
        /// A sum that stops at the type's limits.
        saturating_add -> Self: |a, b| on_bits::<T, S>(a, b, #[inline(always)] |a, b| a.saturating_add(b)), "(i32::MAX)" is "i32::MAX";
        /// A difference that stops at the type's limits.
        saturating_sub -> Self: |a, b| on_bits::<T, S>(a, b, #[inline(always)] |a, b| a.saturating_sub(b)), "(i32::MIN)" is "i32::MAX";
        /// A product that stops at the type's limits. Unlike the others it is no single instruction.
        saturating_mul -> Self: |a, b| Self(super::score::each(a, b, T::saturating_product)), "(i32::MIN)" is "i32::MAX";
        /// A sum that never panics.
        wrapping_add -> Self: |a, b| Self(a + b), "(i32::MAX)" is "i32::MAX - 7";
        /// A difference that never panics.
        wrapping_sub -> Self: |a, b| Self(a - b), "(i32::MAX)" is "i32::MAX - 5";
        /// A product that never panics.
        wrapping_mul -> Self: |a, b| Self(a * b), "(1 << 30)" is "1 << 30";
    }
}

macro_rules! floats {
    ($($float:ident)*) => {$(
        impl<S: Simd> Lanes<$float, S> {
            /// The square root.
            #[doc = concat!("\n```\n# use perm_runtime::prelude::*;\nlet x = [9", stringify!($float), "];")]
            /// assert_eq!(scores!(1, tables = [x[item]], |p| x[p[0]].sqrt()).max().unwrap().0, 3.0);
            /// ```
            #[inline(always)]
            pub fn sqrt(self) -> Self {
                Self(self.0.sqrt())
            }

            /// A whole power.
            #[doc = concat!("\n```\n# use perm_runtime::prelude::*;\nlet x = [2", stringify!($float), "];")]
            /// assert_eq!(scores!(1, tables = [x[item]], |p| x[p[0]].powi(-2)).max().unwrap().0, 0.25);
            /// ```
            #[inline(always)]
            pub fn powi(self, exponent: i32) -> Self {
                let power = self.pow(exponent.unsigned_abs());
                if exponent < 0 { 1.0 / power } else { power }
            }
        }
    )*};
}
floats!(f32 f64);
