//! A value for eight rows at once, and its operators.

use core::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};
use core::ops::{BitAnd, BitOr, BitXor, Not};

use fearless_simd::{Simd, prelude::*};

use super::score::{LANES, Number, Score, Signed, each};

/// What a table's entry is inside [`scores!`](crate::scores!): one `T` for each of eight rows.
///
/// It has the operators of `T`, against itself and against a `T` on either side, and the methods
/// below. Each lane gets exactly what the scalar operation gives. Integer overflow panics where debug
/// assertions are on, and wraps elsewhere. You never need to name the type.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let x = [1, 2, 4];
/// assert_eq!(scores!(3, tables = [x[item]], |p| 10 * x[p[0]] - x[p[1]] / 2).max().unwrap().0, 40);
/// ```
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Lanes<T: Score, S: Simd>(pub(super) T::Vector<S>);

/// What a comparison of [`Lanes`] gives in place of a `bool`. Join masks by `&`, `|`, `^` and `!`.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let x = [1, 2, 4];
/// let peaks = scores!(3, tables = [x[item]], |p| (x[p[1]].gt(x[p[0]]) & x[p[1]].gt(x[p[2]])).select(1, 0));
/// assert_eq!(peaks.count_at_least(1), 2);
/// ```
#[derive(Clone, Copy)]
pub struct Mask<T: Score, S: Simd>(pub(super) <T::Vector<S> as SimdBase<S>>::Mask, pub(super) S);

impl<T: Score, S: Simd> Mask<T, S> {
    /// `if self { yes } else { no }`, with both worked out. They have the type that was compared.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let x = [1, 7];
    /// assert_eq!(scores!(2, tables = [x[item]], |p| x[p[0]].lt(5).select(9, x[p[0]])).min().unwrap().0, 7);
    /// ```
    #[inline(always)]
    pub fn select(self, yes: impl Operand<T, S>, no: impl Operand<T, S>) -> Lanes<T, S> {
        Lanes(self.0.select(yes.vector(self.1), no.vector(self.1)))
    }
}

/// Lanes, or a scalar that stands for itself in each.
#[diagnostic::on_unimplemented(
    message = "`scores!` cannot combine `{T}` with `{Self}`",
    label = "give a `{T}`, or a value from a table of `{T}`",
    note = "an item is no number: look it up in a table, as in `value[p[i]]` with `tables = [value[item]]`",
    note = "to change the type of a table's value, write `.cast::<{T}>()`"
)]
pub trait Operand<T: Score, S: Simd> {
    fn vector(self, simd: S) -> T::Vector<S>;
}

macro_rules! operands {
    ($($operand:ty: |$this:ident, $simd:pat_param| $vector:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Score, S: Simd> Operand<T, S> for $operand {
            #[inline(always)]
            fn vector(self, $simd: S) -> T::Vector<S> {
                let $this = self;
                $vector
            }
        }
    )*};
}

operands! {
    T: |scalar, simd| T::Vector::splat(simd, scalar);
    &T: |scalar, simd| T::Vector::splat(simd, *scalar);
    Lanes<T, S>: |lanes, _| lanes.0;
    &Lanes<T, S>: |lanes, _| lanes.0;
}

/// What `constant(value)` expands to.
#[inline(always)]
pub fn constant<T: Score, S: Simd>(simd: S, value: T) -> Lanes<T, S> {
    Lanes(T::Vector::splat(simd, value))
}

impl<T: Score, S: Simd> Lanes<T, S> {
    #[inline(always)]
    pub(super) fn to_array(self) -> [T; LANES] {
        self.0.to_array()
    }

    /// Panics where the scalar operation would.
    #[inline(always)]
    pub(super) fn check(self, other: T::Vector<S>, scalar: impl Fn(T, T) -> T) {
        if cfg!(debug_assertions) {
            let (a, b, mut lane) = (self.to_array(), other.to_array(), 0);
            while lane < LANES {
                scalar(a[lane], b[lane]);
                lane += 1;
            }
        }
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident $assign:ident $assign_method:ident: |$a:ident, $b:ident| $vector:expr;)*) => {$(
        impl<T: Score, S: Simd, R: Operand<T, S>> $operator<R> for Lanes<T, S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: R) -> Self {
                let ($a, $b) = (self.0, other.vector(self.0.token()));
                self.check($b, T::$method);
                Self($vector)
            }
        }

        impl<T: Score, S: Simd, R: Operand<T, S>> $operator<R> for &Lanes<T, S> {
            type Output = Lanes<T, S>;

            #[inline(always)]
            fn $method(self, other: R) -> Lanes<T, S> {
                (*self).$method(other)
            }
        }

        impl<T: Score, S: Simd, R: Operand<T, S>> $assign<R> for Lanes<T, S> {
            #[inline(always)]
            fn $assign_method(&mut self, other: R) {
                *self = (*self).$method(other);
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

            #[inline(always)]
            fn $method(self, other: $right) -> Self::Output {
                Lanes::<$scalar, S>(Operand::<$scalar, S>::vector(self, other.0.token())).$method(other)
            }
        }
    )*};
}

arithmetic! {
    Add add AddAssign add_assign: |a, b| T::sum(a, b);
    Sub sub SubAssign sub_assign: |a, b| a - b;
    Mul mul MulAssign mul_assign: |a, b| a * b;
    Div div DivAssign div_assign: |a, b| T::divide(a, b);
    Rem rem RemAssign rem_assign: |a, b| each(a, b, T::rem);
}

impl<T: Signed, S: Simd> Neg for Lanes<T, S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.check(self.0, |value, _| -value);
        Self(T::negate(self.0))
    }
}

macro_rules! logic {
    ($($operator:ident $method:ident;)*) => {$(
        impl<T: Score, S: Simd> $operator for Mask<T, S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1)
            }
        }
    )*};
}
logic! { BitAnd bitand; BitOr bitor; BitXor bitxor; }

impl<T: Score, S: Simd> Not for Mask<T, S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0, self.1)
    }
}

/// Lanes by value or by reference.
#[diagnostic::on_unimplemented(message = "this adds up `{Self}`, and not values from the tables")]
pub trait Term<S: Simd> {
    type Scalar: Score;

    fn lanes(self) -> Lanes<Self::Scalar, S>;
}

impl<T: Score, S: Simd> Term<S> for Lanes<T, S> {
    type Scalar = T;

    #[inline(always)]
    fn lanes(self) -> Self {
        self
    }
}

impl<T: Score, S: Simd> Term<S> for &Lanes<T, S> {
    type Scalar = T;

    #[inline(always)]
    fn lanes(self) -> Lanes<T, S> {
        *self
    }
}

/// What `sum`, `product`, `min` and `max` expand to on an iterator over lanes.
#[allow(missing_docs, reason = "each method does what the standard one does")]
pub trait Reductions<S: Simd>: Iterator<Item: Term<S, Scalar = Self::Scalar>> + Sized {
    type Scalar: Score;

    #[inline(always)]
    fn lanes_sum(self, simd: S) -> Lanes<Self::Scalar, S> {
        self.fold(
            constant(simd, Self::Scalar::EMPTY[0]),
            #[inline(always)]
            |sum, term| sum + term.lanes(),
        )
    }

    #[inline(always)]
    fn lanes_product(self, simd: S) -> Lanes<Self::Scalar, S> {
        self.fold(
            constant(simd, Self::Scalar::EMPTY[1]),
            #[inline(always)]
            |product, term| product * term.lanes(),
        )
    }

    #[inline(always)]
    fn lanes_min(mut self, _: S) -> Option<Lanes<Self::Scalar, S>> {
        let first = self.next()?.lanes();
        Some(self.fold(
            first,
            #[inline(always)]
            |least, term| least.min(term.lanes()),
        ))
    }

    #[inline(always)]
    fn lanes_max(mut self, _: S) -> Option<Lanes<Self::Scalar, S>> {
        let first = self.next()?.lanes();
        Some(self.fold(
            first,
            #[inline(always)]
            |most, term| most.max(term.lanes()),
        ))
    }
}

impl<S: Simd, I: Iterator<Item: Term<S>>> Reductions<S> for I {
    type Scalar = <I::Item as Term<S>>::Scalar;
}
