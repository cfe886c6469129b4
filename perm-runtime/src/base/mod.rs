//! What every layer uses: errors, counts, indices, and the machine. Nothing here knows of rows.

pub(crate) mod backend;
#[cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "run-time families use the rest"))]
pub(crate) mod count;
pub(crate) mod error;
pub(crate) mod flow;
mod index;
pub(crate) mod parse_error;
#[cfg(feature = "alloc")]
mod random;
pub(crate) mod raw;
#[cfg(feature = "alloc")]
mod shared_pointer;
pub(crate) mod simd;

pub use count::{Count, Natural, Rank};
pub(crate) use flow::proceed;
#[cfg(all(feature = "alloc", feature = "macros"))]
pub(crate) use shared_pointer::Shareable;
pub use {backend::Backend, error::Error, flow::Flow, index::Index};
#[cfg(feature = "alloc")]
pub(crate) use {random::Random, shared_pointer::Shared};
