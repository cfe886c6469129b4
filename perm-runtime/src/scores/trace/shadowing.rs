//! Tells whether a trait of the user's takes a call from a standard method.
//!
//! Rust looks for a method on the receiver's own type before it dereferences that. So a trait's
//! `abs(&self)` wins on a `&i32`, and its `last(&self)` on a `Vec`. The macro repeats such a call in
//! dead code, beside a *marker method* that wins only if nothing does before the dereference.

use alloc::vec::Vec;
use core::any::type_name;

use super::typing::TypeWitness;

/// What a marker method gives.
pub struct Unshadowed;

/// Gives the receiver for the repeated call. A list or a double reference becomes one shared
/// reference, which has the marker method, and any other type stays as it is.
pub trait OtherReceiver<T: ?Sized>: Sized {
    fn receiver<'a>(self) -> &'a mut T {
        unreachable!("this code is only there for its types")
    }
}

impl<T: ?Sized> OtherReceiver<T> for TypeWitness<T> {}

macro_rules! shared_receivers {
    ($([$($generics:tt)*] $receiver:ty => $target:ty;)*) => {$(
        impl<$($generics)*> TypeWitness<$receiver> {
            pub fn receiver<'a>(self) -> &'a mut &'a $target {
                unreachable!("this code is only there for its types")
            }
        }
    )*};
}

shared_receivers! {
    [T] Vec<T> => Vec<T>;
    [T] &mut Vec<T> => Vec<T>;
    [T, const N: usize] [T; N] => [T; N];
    [T, const N: usize] &mut [T; N] => [T; N];
    [T: ?Sized] &&T => T;
}

impl<T: ?Sized> TypeWitness<T> {
    /// For the type of a receiver: whether the standard method can be the one that is called.
    /// `result` is the type that the repeated call gives.
    pub fn keeps_standard_method<R>(self, _result: TypeWitness<R>) -> bool {
        typeid::of::<R>() == typeid::of::<Unshadowed>() || !needs_dereference(type_name::<T>())
    }
}

/// Whether a receiver of this type gets to a method that the tracer models only by a dereference.
fn needs_dereference(receiver: &str) -> bool {
    let shared = receiver.trim_start_matches('&');
    let target = shared.trim_start_matches("mut ");
    let is_array = target.strip_suffix(']').is_some_and(|inside| {
        inside.trim_end_matches(|it: char| it.is_ascii_digit()).ends_with("; ")
    });
    // Only the name of a primitive type has nothing but letters and digits.
    let is_primitive = shared != "str" && shared.bytes().all(|it| it.is_ascii_alphanumeric());
    let is_value = is_primitive || shared.starts_with("core::option::Option<");
    is_array || target.starts_with("alloc::vec::Vec<") || is_value && shared != receiver
}
