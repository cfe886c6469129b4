//! What no question can tell, since no receiver type lies between `X` and `&X`.

use crate::base::raw::primitive::{is, read};
use crate::scores::graph::Bits;
use crate::scores::trace::Tracer;
use crate::scores::trace::obstacles::{Cause, Code, Obstacle, Stop};
use crate::scores::trace::types::{Type, number_as};
use crate::scores::trace::typing::TypeWitness;

use super::lookup::{Standard, Unsettled};

/// The payloads on which a method of an `Option` is tried, as far as their type has them.
const PAYLOADS: [Bits; 8] =
    [0, 1, 2, -1, 100, i32::MAX as Bits, i64::MIN as Bits, 0x3ff0_0000_0000_0000];

impl<T: ?Sized> TypeWitness<T> {
    /// For the outcome of some questions.
    pub fn is_standard(self) -> bool {
        is::<T, Standard>()
    }

    /// For a closure that calls a method of a collection with at most one argument: whether it only
    /// borrows. Every collection is larger than two references.
    pub fn borrows_its_receiver(self) -> bool
    where
        T: Sized,
    {
        size_of::<T>() <= 2 * size_of::<usize>()
    }
}

impl<T> TypeWitness<Option<T>> {
    /// Runs the method that the user's `is_some()` or `is_none()` calls beside the standard one.
    /// `of_some` is what that gives for a `Some`.
    pub fn passes_test<R>(self, of_some: bool, call: impl Fn(Option<T>) -> R) -> bool {
        let gives = |option, expected| read::<bool, R>(&call(option)) == Some(expected);
        let mut payloads = PAYLOADS.into_iter().filter_map(number_as);
        gives(None, !of_some) && payloads.all(|payload| gives(Some(payload), of_some))
    }
}

/// The same method for any other type, which is not run.
pub trait NoOption<T>: Sized {
    fn passes_test<R>(self, _: bool, _: impl Fn(T) -> R) -> bool {
        true
    }
}

impl<T> NoOption<T> for TypeWitness<T> {}

impl Tracer<'_> {
    /// Comes before a method of numbers. `probe` is what `to_ne_bytes` gave for the receiver at the call.
    ///
    /// An integer whose type is still open has none of the standard methods, so a trait takes the
    /// call. In a fragment the type may be known, so no table can stand in either.
    pub fn check_settled<P>(&self, _probe: TypeWitness<P>, number: Option<Type>, code: Code) {
        let is_number = number.is_some_and(|ty| ty.is_float() || ty.bits().is_some());
        if is_number && is::<P, Unsettled>() && self.is_live() {
            self.give_up(Stop::At(Obstacle::new(code, Cause::OpenType)));
        }
    }
}
