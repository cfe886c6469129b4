//! Loops that are compiled together with the user's closure.
//!
//! Everything on the way to the closure is `#[inline(always)]`. Once the last levels are straight-line
//! code in the user's own function, the compiler shares whatever their rows have in common.

#[cfg(feature = "alloc")]
mod any_size;
mod body;
mod chains;
#[cfg(feature = "alloc")]
mod choices;
mod held;
mod item_set;
#[cfg(feature = "alloc")]
mod nest;
#[cfg(feature = "alloc")]
pub(crate) mod orders;
mod pins;
mod probe;
mod rows;
mod search;
#[cfg(feature = "alloc")]
mod search_methods;
#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "run-time searches use the rest"))]
mod trees;
#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "run-time sizes use the rest"))]
mod unroll;

pub use body::{Frame, Keeps, Turn, call_1, call_2, call_3, lends, not_given};
pub use chains::Inlined;
#[cfg(feature = "alloc")]
pub use choices::{each_combination, each_multicombination, each_tuple};
pub use held::{
    Detach, Held, Lender, Peek, Spare, Unborrowed, Unlent, is_direct, is_raw, lent_out,
};
#[cfg(feature = "alloc")]
pub use orders::{each_of, part_of};
pub use pins::{Unpinned, bound, is_guess, pin};
pub use probe::{Probe, Unknown, length_or};
pub use rows::{each_arrangement, each_perm};
pub use search::search_perms;

/// An attribute on a closure is allowed only where that is an argument.
#[inline(always)]
pub(crate) fn inlined<F>(closure: F) -> F {
    closure
}
