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
mod item_set;
mod lending;
#[cfg(feature = "alloc")]
mod nest;
#[cfg(feature = "alloc")]
pub(crate) mod orders;
mod probe;
mod promotion;
mod row_copy;
mod rows;
mod search;
#[cfg(feature = "alloc")]
mod search_methods;
mod speculation;
#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "run-time searches use the rest"))]
mod trees;
#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "run-time sizes use the rest"))]
mod unroll;

pub use body::{Action, Locals, Types, call_1, call_2, call_3, lends, no_function};
pub use chains::Inlined;
#[cfg(feature = "alloc")]
pub use choices::{each_combination, each_multicombination, each_tuple};
pub use lending::{Lender, NotBorrowed, NotLent};
#[cfg(feature = "alloc")]
pub use orders::{each_of, part_of};
pub use probe::{Probe, Unknown, length_or};
pub use promotion::{Peek, Promoted, captures_nothing, is_disjoint, is_raw, never_used};
pub use row_copy::{CopyRow, RowBuffer};
pub use rows::{each_arrangement, each_perm};
pub use search::search_perms;
pub use speculation::{NoSpeculation, as_length, is_as_guessed, speculated};

/// An attribute on a closure is allowed only where that is an argument.
#[inline(always)]
pub(crate) fn inlined<F>(closure: F) -> F {
    closure
}
