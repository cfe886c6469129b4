//! What each part of the search promises, tested against every row of small problems.

mod cases;

mod narrowing;
mod network;
mod pruning;
mod stores;
mod widening;
