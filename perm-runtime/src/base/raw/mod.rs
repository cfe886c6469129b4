//! All of the crate's `unsafe` code, behind safe functions.
//!
//! Nothing here relies on a `Perm` being a valid permutation, so misusing the hidden items that
//! macros expand to can give wrong rows but never undefined behaviour.
#![allow(unsafe_code)]

#[cfg(all(feature = "alloc", feature = "macros"))]
pub(crate) mod erased;
pub(crate) mod perm;
#[cfg(feature = "alloc")]
pub(crate) mod pick;
pub(crate) mod primitive;
#[cfg(all(feature = "alloc", feature = "macros"))]
pub(crate) mod registers;
#[cfg(feature = "alloc")]
pub(crate) mod row;
#[cfg(feature = "alloc")]
pub(crate) mod row_items;
pub(crate) mod shuffle;
pub(crate) mod store;

/// Keeps what follows out of the straight path. Being generic, the call is compiled in the user's
/// crate, which then drops it and keeps the hint.
#[cold]
#[inline(never)]
pub(crate) fn rarely<const LOCAL: bool>() {}
