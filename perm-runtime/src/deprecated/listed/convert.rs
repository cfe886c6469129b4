//! What the macro puts around the values of a call with `tables = [...]`.

use fearless_simd::Simd;

use super::lanes::Lanes;
use crate::scores::backends::lanes::Baseline;
use crate::scores::problem::score::{Number, Score};

/// Turns a number into lanes and back, and leaves any other value as it is.
pub struct Convert<T>(pub T);

#[allow(missing_docs, reason = "each leaves its value as it is")]
pub trait Unconverted<T>: Into<Convert<T>> {
    fn into_lanes(self) -> T {
        self.into().0
    }

    fn into_plain(self) -> T {
        self.into().0
    }
}

impl<T> Unconverted<T> for Convert<T> {}

#[allow(missing_docs, reason = "see the type")]
impl<T: Score> Convert<T> {
    pub fn into_lanes(self) -> Lanes<T, Baseline> {
        Lanes::of(self.0)
    }
}

macro_rules! borrowed {
    ($($number:ty)*) => {$(
        #[allow(missing_docs, reason = "see the type")]
        impl Convert<&$number> {
            pub fn into_lanes(self) -> Lanes<$number, Baseline> {
                Lanes::of(*self.0)
            }
        }
    )*};
}
borrowed!(u16 i16 u32 i32 f32 f64);

#[allow(missing_docs, reason = "see the type")]
impl<T: Score, S: Simd> Convert<Lanes<T, S>> {
    pub fn into_plain(self) -> T {
        self.0.0
    }
}

/// A number, perhaps borrowed.
pub trait Term<T: Score> {
    fn lanes(self) -> Lanes<T, Baseline>;
}

impl<T: Score> Term<T> for T {
    fn lanes(self) -> Lanes<T, Baseline> {
        Lanes::of(self)
    }
}

impl<T: Score> Term<T> for &T {
    fn lanes(self) -> Lanes<T, Baseline> {
        Lanes::of(*self)
    }
}

/// `sum`, `product`, `min` and `max`, which there need no type, and take floats.
#[allow(missing_docs, reason = "each method does what the standard one does")]
pub trait Reductions<T: Score>: Iterator<Item: Term<T>> + Sized {
    fn lanes_sum(self) -> T {
        self.fold(T::from_f64(-0.0), |sum, term| sum + term.lanes().0)
    }

    fn lanes_product(self) -> T {
        self.fold(Number::from_i128(1), |product: T, term| product * term.lanes().0)
    }

    fn lanes_min(self) -> Option<T> {
        Some(self.map(Term::lanes).reduce(Lanes::min)?.0)
    }

    fn lanes_max(self) -> Option<T> {
        Some(self.map(Term::lanes).reduce(Lanes::max)?.0)
    }
}

impl<T: Score, I: Iterator<Item: Term<T>>> Reductions<T> for I {}
