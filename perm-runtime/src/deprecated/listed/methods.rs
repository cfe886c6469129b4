//! The methods of a scalar, on lanes.

use core::{marker::PhantomData, ops::Neg};

use fearless_simd::Simd;

use super::lanes::{Lanes, Mask, Operand};
use crate::scores::problem::score::{Number, Score};

/// Methods of two operands, each with an example on the table `x = [-7, 3]`.
macro_rules! binary {
    ($($(#[doc = $doc:literal])* $name:ident -> $result:ty: |$a:ident, $b:ident| $body:expr, $example:literal is $largest:literal;)*) => {$(
        $(#[doc = $doc])*
        #[doc = concat!("\n```\n# use perm_runtime::prelude::*;\nlet x = [-7, 3];\nlet all = scores!(2, tables = [x[item]], |p| x[p[0]].", stringify!($name), $example, ");\nassert_eq!(all.max().unwrap().0, ", $largest, ");\n```")]
        pub fn $name(self, other: impl Operand<T, S>) -> $result {
            let $a = self.0;
            let $b = other.number();
            $body
        }
    )*};
}

#[allow(clippy::should_implement_trait, reason = "a comparison of lanes is no `bool`")]
#[deprecated(note = "leave `tables` out, and write plain Rust")]
impl<T: Score, S: Simd> Lanes<T, S> {
    binary! {
        /// The lesser. A NaN loses to a number.
        min -> Self: |a, b| Self::of(if b < a || a.to_key().is_none() { b } else { a }), "(1)" is "1";
        /// The greater. A NaN loses to a number.
        max -> Self: |a, b| Self::of(if b > a || a.to_key().is_none() { b } else { a }), "(5)" is "5";
        /// `<`
        lt -> Mask<T, S>: |a, b| Mask(a < b, PhantomData), "(-7).select(1, 0)" is "0";
        /// `<=`
        le -> Mask<T, S>: |a, b| Mask(a <= b, PhantomData), "(-7).select(1, 0)" is "1";
        /// `>`
        gt -> Mask<T, S>: |a, b| Mask(a > b, PhantomData), "(3).select(1, 0)" is "0";
        /// `>=`
        ge -> Mask<T, S>: |a, b| Mask(a >= b, PhantomData), "(3).select(1, 0)" is "1";
        /// `==`
        eq -> Mask<T, S>: |a, b| Mask(a == b, PhantomData), "(3).select(1, 0)" is "1";
        /// `!=`
        ne -> Mask<T, S>: |a, b| Mask(a != b, PhantomData), "(4).select(0, 1)" is "0";
    }

    /// `as`, to another type.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [-7, 3];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].cast::<f64>() / 2.0).max().unwrap().0, 1.5);
    /// ```
    pub fn cast<U: Score>(self) -> Lanes<U, S> {
        Lanes::of(Number::cast(self.0))
    }

    /// The absolute value.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [-7, 3];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].abs()).max().unwrap().0, 7);
    /// ```
    pub fn abs(self) -> Self
    where
        T: Neg<Output = T>,
    {
        if self.0 <= T::from_i128(0) { Self::of(T::from_i128(0) - self.0) } else { self }
    }

    /// A power, by squaring. For floats write `powi`, which is the same.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [-7, 3];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].pow(2)).max().unwrap().0, 49);
    /// ```
    pub fn pow(mut self, mut exponent: u32) -> Self {
        let mut power = Self::of(T::from_i128(1));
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

pub trait Integer: Score {
    type Unsigned: Score;

    fn abs_diff(self, other: Self) -> Self::Unsigned;

    fn limited(self, other: Self, op: char, saturates: bool) -> Self;
}

macro_rules! integers {
    ($($integer:ty: $unsigned:ty),*) => {$(
        impl Integer for $integer {
            type Unsigned = $unsigned;

            fn abs_diff(self, other: Self) -> $unsigned {
                self.abs_diff(other)
            }

            fn limited(self, other: Self, op: char, saturates: bool) -> Self {
                let a = self as i128;
                let b = other as i128;
                let exact = match op { '+' => a + b, '-' => a - b, _ => a.saturating_mul(b) };
                if saturates { exact.clamp(Self::MIN as i128, Self::MAX as i128) as Self } else if op == '*' { self.wrapping_mul(other) } else { exact as Self }
            }
        }
    )*};
}
integers!(u8: u8, u16: u16, u32: u32, u64: u64, usize: usize, i8: u8, i16: u16, i32: u32, i64: u64, isize: usize);

#[deprecated(note = "leave `tables` out, and write plain Rust")]
impl<T: Integer, S: Simd> Lanes<T, S> {
    binary! {
        /// The distance, as an unsigned number.
        abs_diff -> Lanes<T::Unsigned, S>: |a, b| Lanes::of(a.abs_diff(b)), "(2)" is "9u32";
        /// A sum that stops at the type's limits.
        saturating_add -> Self: |a, b| Self::of(a.limited(b, '+', true)), "(i32::MAX)" is "i32::MAX";
        /// A difference that stops at the type's limits.
        saturating_sub -> Self: |a, b| Self::of(a.limited(b, '-', true)), "(i32::MIN)" is "i32::MAX";
        /// A product that stops at the type's limits.
        saturating_mul -> Self: |a, b| Self::of(a.limited(b, '*', true)), "(i32::MIN)" is "i32::MAX";
        /// A sum that never panics.
        wrapping_add -> Self: |a, b| Self::of(a.limited(b, '+', false)), "(i32::MAX)" is "i32::MAX - 7";
        /// A difference that never panics.
        wrapping_sub -> Self: |a, b| Self::of(a.limited(b, '-', false)), "(i32::MAX)" is "i32::MAX - 5";
        /// A product that never panics.
        wrapping_mul -> Self: |a, b| Self::of(a.limited(b, '*', false)), "(1 << 30)" is "1 << 30";
    }
}

macro_rules! floats {
    ($($float:ident)*) => {$(
        impl<S: Simd> Lanes<$float, S> {
            /// The square root.
            #[doc = concat!("\n```\n# use perm_runtime::prelude::*;\nlet x = [9", stringify!($float), "];")]
            /// assert_eq!(scores!(1, tables = [x[item]], |p| x[p[0]].sqrt()).max().unwrap().0, 3.0);
            /// ```
            pub fn sqrt(self) -> Self {
                Self::of(libm::sqrt(self.0.into()) as $float)
            }

            /// A whole power.
            #[doc = concat!("\n```\n# use perm_runtime::prelude::*;\nlet x = [2", stringify!($float), "];")]
            /// assert_eq!(scores!(1, tables = [x[item]], |p| x[p[0]].powi(-2)).max().unwrap().0, 0.25);
            /// ```
            pub fn powi(self, exponent: i32) -> Self {
                let power = self.pow(exponent.unsigned_abs());
                if exponent < 0 { 1.0 / power } else { power }
            }
        }
    )*};
}
floats!(f32 f64);
