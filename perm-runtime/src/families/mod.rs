//! The families with run-time sizes, one to a file.

pub(crate) mod combinations;
pub(crate) mod derangements;
pub(crate) mod first_fastest;
pub(crate) mod gray;
pub(crate) mod lengths;
pub(crate) mod multiset;
pub(crate) mod nested;
pub(crate) mod permutations;
pub(crate) mod slices;
pub(crate) mod tuples;
