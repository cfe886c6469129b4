//! Where the states of a layer live.
//!
//! A [`Layer`] is a hash table, and serves every model. Each of the others makes the same layers, or
//! the same answers, more quickly for some models.

mod layer;

mod arrivals;
mod backtracking;
mod thinning;

pub(crate) mod blocks;
pub(crate) mod dense;
mod sweep;

pub(crate) use arrivals::{Arrival, Arrivals};
pub(crate) use backtracking::Backtracking;
pub(crate) use layer::{Layer, Link, hash_of};
pub(crate) use sweep::Sweep;
