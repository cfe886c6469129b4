//! Tells whether a method call is the standard one, or whether a trait of the user's takes it.
//!
//! Rust tries a list of receiver types for `v.sort()`, and takes the first that has such a method:
//! `Vec`, `&Vec`, `&mut Vec`, and only then `&mut [T]`, where the standard one is. The macro repeats
//! the call in dead code on each type that comes earlier, as a *question*. That type has a *marker
//! method* of that name one `&` further on, so the marker answers only if no other method does.
//!
//! All of this goes by the types that the compiler sees at the call. Any type that it does not
//! recognise, such as a generic parameter, is refused.

pub mod lookup;

pub(super) mod receiver;

pub(super) mod call_tests;
