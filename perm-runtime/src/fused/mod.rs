//! Loops that are compiled together with the user's closure.
//!
//! Everything on the way to the closure is `#[inline(always)]`. Once the last levels are straight-line
//! code in the user's own function, the compiler shares whatever their rows have in common.

mod item_set;
#[cfg(feature = "alloc")]
mod nest;
mod rows;
mod search;
mod unroll;

pub use rows::{each_arrangement, each_perm};
pub use search::search_perms;
#[cfg(feature = "alloc")]
pub(crate) use {nest::Nest, search::Ends, search::Search};
