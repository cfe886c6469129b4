//! The graph and the search behind `scores!`. Use it through `perm-runtime`, since nothing here is a stable API.
//!
//! Each module uses only those before it. docs/compiler.md follows one closure through them.
#![no_std]
#![forbid(unsafe_code)]
#![allow(
    missing_docs,
    clippy::len_without_is_empty,
    reason = "only `perm-runtime` uses these items"
)]

extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

pub mod problem;

pub mod graph;

mod model;

mod bound;
mod propagate;
mod scope;
mod tally;

mod transitions;

mod store;

pub mod local;

mod search;

pub use model::Problem;
pub use search::{Outcome, Search, Solver};
pub use tally::{Findings, Found, Multiplicity, Tally};
