//! The types behind [`scores!`](crate::scores!): your closure on many rows at once.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! let height = [3u32, 9, 4, 1];
//! let climbs = scores!(4, |p| p.windows(2).map(|w| height[w[1]].saturating_sub(height[w[0]])).sum::<u32>());
//! assert_eq!(climbs.min(), Some((0, vec![1, 2, 0, 3])));
//! ```

// This is a compiler, which docs/compiler.md describes. Each folder uses only those before it.
pub(crate) mod problem;

use perm_solver::graph;

mod passes;
mod spelling;

mod trace;

pub(crate) mod backends;

mod choice;

mod questions;

pub use choice::Plan;
pub use problem::labels::{BitMask, Row};
pub use problem::score::{Comparable, Score};
#[cfg(feature = "std")]
pub use questions::Found;
pub use questions::{OneThread, Scores, Threads};
pub use trace::Formula;
#[cfg(feature = "rayon")]
pub(crate) use {problem::Crew, questions::Schedule};

/// What the macro expands to, and what tests use.
pub(crate) mod private {
    pub use super::choice::{KEEPS_TO_LANES, Overrides, Preference};
    pub use super::graph::FloatFunction;
    pub use super::problem::captures::{Captured, NoBuffer, is_written};
    pub use super::problem::labels::OwnItems;
    pub use super::questions::{
        Enumeration, FirstArgument, OtherArgument, combinations_of, formula, listing, masks_of,
        tuples_of, with_overrides,
    };
    pub use super::trace::{
        Arena, Argument, BinaryOp, Call, Cause, Comparison, DeadCode, Eagerness, EmptyTwin,
        Fragment, FreeFunction, Grouping, KeyOrder, Marked, Mutation, NoBases, NoComparison,
        NoData, NoDeref, NoDrop, NoElement, NoIterator, NoKeys, NoOption, NoTuples, NoTwin,
        NotClone, NotCopy, NotCopyField, NotList, NotPointer, NotTraced, Offset, OtherKey,
        OtherLocation, OtherReceiver, Pieces, SmallCopy, StandardMethod, Task, Tracer, Twin,
        TypeWitness, UnaryOp, Uncopied, Unmarked, Value, WithBases, lookup, stands_beside, vec_of,
        vec_repeating,
    };
    pub use alloc::{boxed::Box, vec::Vec};
}
