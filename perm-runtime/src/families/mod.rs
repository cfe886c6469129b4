//! The families with run-time sizes, one to a file.

pub(crate) mod combinations;
pub(crate) mod derangements;
pub(crate) mod first_fastest;
pub(crate) mod gray;
pub(crate) mod lengths;
pub(crate) mod multiset;
pub(crate) mod nested;
pub(crate) mod orders;
pub(crate) mod permutations;
mod search;
pub(crate) mod slices;
pub(crate) mod tuples;
