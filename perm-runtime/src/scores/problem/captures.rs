//! One compile error for a closure that writes to what it captures.
//!
//! The borrow checker would complain of each write, in each copy of the closure. It does not run on a function
//! that has an error of types, so the macro makes one of those.
#![allow(missing_docs, reason = "only the macro calls these")]

use alloc::{
    collections::BTreeMap, collections::BTreeSet, collections::VecDeque, string::String, vec::Vec,
};

/// No type has this trait.
#[diagnostic::on_unimplemented(
    message = "the closure of `scores!` writes to a variable that it captures",
    label = "declare this inside the closure",
    note = "the closure may be called on any row, any number of times, so no row can leave anything to the next",
    note = "a `Vec` that is made inside the closure costs nothing where that runs in lanes"
)]
pub trait MayBeWritten {}

/// Stands for an assignment to a captured variable, or for a `&mut` to one.
pub fn is_written<T: MayBeWritten + ?Sized>(_: &T) {}

/// A captured variable on which a method is called, whose name is that of one which changes a standard collection.
pub struct Captured<'a, T: ?Sized>(pub &'a T);

pub trait Buffer {}

impl<T> Buffer for Vec<T> {}
impl<T> Buffer for VecDeque<T> {}
impl Buffer for String {}
impl<T> Buffer for BTreeSet<T> {}
impl<K, V> Buffer for BTreeMap<K, V> {}
#[cfg(feature = "std")]
impl<T, S> Buffer for std::collections::HashSet<T, S> {}
#[cfg(feature = "std")]
impl<K, V, S> Buffer for std::collections::HashMap<K, V, S> {}
impl<T> Buffer for &mut [T] {}
impl<B: Buffer> Buffer for &mut B {}

impl<B: Buffer> Captured<'_, B> {
    pub fn changes(self)
    where
        B: MayBeWritten,
    {
    }
}

/// The same method for any other type, whose method of that name may well take `&self`.
pub trait NoBuffer: Sized {
    fn changes(self) {}
}

impl<T: ?Sized> NoBuffer for Captured<'_, T> {}
