//! What each part of the search promises, tested against every row of small problems.

pub(crate) mod cases;

mod narrowing;
mod pruning;
mod stores;
mod widening;
