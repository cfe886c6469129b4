//! The types that a score can have.

use core::any::TypeId;
use core::cmp::Ordering;
use core::fmt::Debug;
use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::total::Total;
use super::{Direction, Key, float_of_key, key_of_float};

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
    label = "give a primitive number, a tuple of those, an `Option` of either, or a `bool`"
)]
pub trait Score: Number + Comparable {
    /// The type of a [`sum`](crate::scores::Scores::sum): `i128` for integers, and `f64` for floats.
    type Sum: Score;
}

/// What rows are compared by: a [`Score`], or a tuple of two to six of them, which are compared in order. It is sealed.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let ends = scores!(&[5, 3, 4], |p| (p[0] % 2, p[2]));
/// assert_eq!(ends.min(), Some(((0, 3), vec![4, 5, 3])));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no score",
    label = "give a primitive number, a tuple of those, an `Option` of either, or a `bool`"
)]
pub trait Comparable: Copy + Debug + PartialOrd + Send + Sync + 'static {
    /// How many numbers it has.
    #[doc(hidden)]
    const PARTS: usize;

    #[doc(hidden)]
    fn type_of_part(part: usize) -> PartType;

    /// Returns `None` for NaN.
    #[doc(hidden)]
    fn key_of_part(self, part: usize) -> Option<Key>;

    /// The score that has a key in one part, and any other parts from `rest`.
    #[doc(hidden)]
    fn with_key(rest: Option<Self>, part: usize, key: Key) -> Option<Self>;

    /// The key of the part after some ties, if it is within those and has no NaN.
    #[doc(hidden)]
    #[inline(always)]
    fn key(self, ties: &[Tie]) -> Option<Key> {
        if Self::PARTS == 1 {
            return self.key_of_part(0);
        }
        for part in 0..Self::PARTS {
            let key = self.key_of_part(part)?;
            ties.get(part).is_none_or(|tie| tie.allows(key)).then_some(())?;
        }
        self.key_of_part(ties.len())
    }
}

/// Users cannot name this, which seals [`Comparable`].
pub struct PartType(pub(crate) TypeId);

/// The keys that one part of a tuple must lie between, while a later part is asked about.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tie {
    pub(crate) least: Option<Key>,
    pub(crate) greatest: Option<Key>,
}

impl Tie {
    pub(crate) fn at(key: Key) -> Self {
        Self { least: Some(key), greatest: Some(key) }
    }

    /// The same if no row has a better key. A condition on one side lets a search drop more prefixes.
    pub(crate) fn with_best(key: Key, direction: Direction) -> Self {
        let is_lowest = direction == Direction::Lowest;
        Self { least: (!is_lowest).then_some(key), greatest: is_lowest.then_some(key) }
    }

    #[inline(always)]
    fn allows(self, key: Key) -> bool {
        self.least.is_none_or(|least| least <= key)
            && self.greatest.is_none_or(|greatest| key <= greatest)
    }
}

macro_rules! tuples {
    ($($len:literal: $($at:tt $part:ident),*;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($part: Score),*> Comparable for ($($part,)*) {
            const PARTS: usize = $len;

            fn type_of_part(part: usize) -> PartType {
                PartType([$(TypeId::of::<$part>()),*][part])
            }

            #[inline(always)]
            fn key_of_part(self, part: usize) -> Option<Key> {
                $(if part == $at {
                    return self.$at.to_key();
                })*
                None
            }

            fn with_key(rest: Option<Self>, part: usize, key: Key) -> Option<Self> {
                Some(($(if part == $at { $part::from_key(key) } else { rest?.$at },)*))
            }
        }
    )*};
}

tuples! {
    2: 0 A, 1 B;
    3: 0 A, 1 B, 2 C;
    4: 0 A, 1 B, 2 C, 3 D;
    5: 0 A, 1 B, 2 C, 3 D, 4 E;
    6: 0 A, 1 B, 2 C, 3 D, 4 E, 5 F;
}

/// What a closure returns: a score, an `Option` of one, or a `bool`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no score",
    label = "give a primitive number, a tuple of those, an `Option` of either, or a `bool`"
)]
pub trait Outcome<T> {
    fn score(self) -> Option<T>;
}

#[diagnostic::do_not_recommend]
impl<T: Comparable> Outcome<T> for T {
    #[inline(always)]
    fn score(self) -> Option<T> {
        Some(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Comparable> Outcome<T> for Option<T> {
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

        #[diagnostic::do_not_recommend]
        impl Comparable for $number {
            const PARTS: usize = 1;

            fn type_of_part(_: usize) -> PartType {
                PartType(TypeId::of::<Self>())
            }

            #[inline(always)]
            fn key_of_part(self, _: usize) -> Option<Key> {
                self.to_key()
            }

            fn with_key(_: Option<Self>, _: usize, key: Key) -> Option<Self> {
                Some(Self::from_key(key))
            }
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

/// The order in which a question wants two scores.
pub(crate) fn compare<S: Comparable>(direction: Direction, a: S, b: S) -> Ordering {
    let keys = |score: S| {
        (0..S::PARTS).map(move |part| score.key_of_part(part).map(|key| direction.orient(key)))
    };
    keys(a).cmp(keys(b))
}
