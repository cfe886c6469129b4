//! A table's value with the operators that it has there.

use core::marker::PhantomData;
use core::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};
use core::ops::{BitAnd, BitOr, BitXor, Not};

use fearless_simd::Simd;

use crate::scores::problem::score::Score;

/// In a call with `tables = [...]`, what a function gets for a table's value.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// fn square<T: Copy + std::ops::Mul>(value: T) -> T::Output {
///     value * value
/// }
/// let x = [1, 2, 4];
/// assert_eq!(scores!(3, tables = [x[item]], |p| square(x[p[0]]) - 1).max().unwrap().0, 15);
/// ```
#[derive(Clone, Copy)]
#[repr(transparent)]
#[deprecated(note = "write the number's own type")]
pub struct Lanes<T: Score, S: Simd>(pub(super) T, PhantomData<S>);

/// What `lt` and its kin give in a call with `tables = [...]`.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let x = [1, 2, 4];
/// let peaks = scores!(3, tables = [x[item]], |p| (x[p[1]].gt(x[p[0]]) & x[p[1]].gt(x[p[2]])).select(1, 0));
/// assert_eq!(peaks.count_at_least(1), 2);
/// ```
#[derive(Clone, Copy)]
#[deprecated(note = "write `bool`")]
pub struct Mask<T: Score, S: Simd>(pub(super) bool, pub(super) PhantomData<(T, S)>);

/// In a call with `tables = [...]` this name stands for `usize`.
///
/// ```
/// use perm_runtime::{prelude::*, scores::Item};
///
/// let x = [1, 2];
/// assert_eq!(scores!(2, tables = [x[item]], |p: &[Item]| x[p[0]]).count_at_least(2), 1);
/// ```
#[derive(Clone, Copy)]
#[deprecated(note = "write `usize`")]
pub struct Item(());

impl<T: Score, S: Simd> Lanes<T, S> {
    pub(super) fn of(value: T) -> Self {
        Self(value, PhantomData)
    }
}

impl<T: Score, S: Simd> Mask<T, S> {
    /// `if self { yes } else { no }`, with both worked out. They have the type that was compared.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [1, 7];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].lt(5).select(9, x[p[0]])).min().unwrap().0, 7);
    /// ```
    #[deprecated(note = "write `if`")]
    pub fn select(self, yes: impl Operand<T, S>, no: impl Operand<T, S>) -> Lanes<T, S> {
        Lanes::of(if self.0 { yes.number() } else { no.number() })
    }
}

/// A number or lanes, perhaps borrowed.
pub trait Operand<T: Score, S: Simd> {
    fn number(self) -> T;
}

macro_rules! operands {
    ($($operand:ty: |$this:ident| $number:expr;)*) => {$(
        impl<T: Score, S: Simd> Operand<T, S> for $operand {
            fn number(self) -> T {
                let $this = self;
                $number
            }
        }
    )*};
}

operands! {
    T: |number| number;
    &T: |number| *number;
    Lanes<T, S>: |lanes| lanes.0;
    &Lanes<T, S>: |lanes| lanes.0;
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $assign:ident $assign_method:ident;)*) => {$(
        impl<T: Score, S: Simd, R: Operand<T, S>> $operator<R> for Lanes<T, S> {
            type Output = Self;

            fn $method(self, other: R) -> Self {
                Self::of(self.0.$method(other.number()))
            }
        }

        impl<T: Score, S: Simd, R: Operand<T, S>> $operator<R> for &Lanes<T, S> {
            type Output = Lanes<T, S>;

            fn $method(self, other: R) -> Lanes<T, S> {
                (*self).$method(other)
            }
        }

        impl<T: Score, S: Simd, R: Operand<T, S>> $assign<R> for Lanes<T, S> {
            fn $assign_method(&mut self, other: R) {
                self.0.$assign_method(other.number());
            }
        }

        arithmetic!(@left $operator $method: u16 i16 u32 i32 f32 f64);
    )*};
    (@left $operator:ident $method:ident: $($scalar:ident)*) => {$(
        arithmetic!(@pair $operator $method $scalar: $scalar, Lanes<$scalar, S>; &$scalar, Lanes<$scalar, S>; $scalar, &Lanes<$scalar, S>; &$scalar, &Lanes<$scalar, S>;);
    )*};
    (@pair $operator:ident $method:ident $scalar:ident: $($left:ty, $right:ty;)*) => {$(
        impl<S: Simd> $operator<$right> for $left {
            type Output = Lanes<$scalar, S>;

            fn $method(self, other: $right) -> Self::Output {
                Lanes::of(self.$method(other.0))
            }
        }
    )*};
}

arithmetic! {
    Add add AddAssign add_assign;
    Sub sub SubAssign sub_assign;
    Mul mul MulAssign mul_assign;
    Div div DivAssign div_assign;
    Rem rem RemAssign rem_assign;
}

impl<T: Score + Neg<Output = T>, S: Simd> Neg for Lanes<T, S> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::of(-self.0)
    }
}

macro_rules! logic {
    ($($operator:ident $method:ident;)*) => {$(
        impl<T: Score, S: Simd> $operator for Mask<T, S> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1)
            }
        }
    )*};
}
logic! { BitAnd bitand; BitOr bitor; BitXor bitxor; }

impl<T: Score, S: Simd> Not for Mask<T, S> {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0, self.1)
    }
}
