//! The types behind [`scores!`](crate::scores!): your formula on eight rows at once.
//!
//! A row is an outer permutation times an inner one. Each SIMD lane has its own outer permutation and
//! all walk the same inner one, so once the tables are relabelled a look-up is one load for all lanes.
//!
//! ```
//! use perm_runtime::prelude::*;
//!
//! let height = [3u32, 9, 4, 1];
//! let climbs = scores!(4, tables = [height[item]], |p| p.windows(2).map(|w| height[w[1]].saturating_sub(height[w[0]])).sum());
//! assert_eq!(climbs.min(), Some((0, vec![1, 2, 0, 3])));
//! ```

mod batches;
mod checked;
mod compact;
mod engine;
mod formula;
mod hits;
mod instructions;
mod item;
mod lanes;
mod methods;
mod results;
mod score;
mod tables;
mod threads;

pub use lanes::{Lanes, Mask};
pub use results::Scores;
pub use threads::{OneThread, Threads};
pub use {formula::Formula, item::Item, score::Score};

#[cfg(feature = "rayon")]
pub(crate) use threads::Schedule;

/// What the macro expands to.
pub(crate) mod private {
    pub use super::engine::{AnySize, Fixed};
    pub use super::formula::closures;
    pub use super::item::{condition, plain};
    pub use super::lanes::{Lanes, Reductions, constant};
    pub use super::tables::{list, matrix};
}
