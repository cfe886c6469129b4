//! The types behind [`scores!`](crate::scores!): your closure on many rows at once.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! let height = [3u32, 9, 4, 1];
//! let climbs = scores!(4, |p| p.windows(2).map(|w| height[w[1]].saturating_sub(height[w[0]])).sum::<u32>());
//! assert_eq!(climbs.min(), Some((0, vec![1, 2, 0, 3])));
//! ```

// A question goes through these in order: `trace` records the closure as a `graph`, `machine` runs that
// in lanes, and `engine` falls back on the closure itself where either refuses.
mod graph;
mod plan;
pub(crate) mod score;
pub(crate) mod space;
mod threads;

mod trace;

mod formula;

mod scorer;

mod answer;

pub(crate) mod machine;

mod engine;

mod results;

mod questions;

pub use crate::deprecated::listed::{Item, Lanes, Mask};
pub use results::Scores;
pub use threads::{OneThread, Threads};
pub use {formula::Formula, plan::Plan, score::Score};

#[cfg(feature = "rayon")]
pub(crate) use threads::Schedule;

/// What the macro expands to.
pub(crate) mod private {
    pub use super::space::Space;
    pub use super::trace::{Element, Slot, Tracer, Type, Uncopied, Unheld, Value, never};
    pub use super::{formula::Task, results::formula};
}
