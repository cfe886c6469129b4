//! The families with run-time sizes, one to a file.

pub(crate) mod circular;
pub(crate) mod coin_change;
pub(crate) mod combinations;
pub(crate) mod compositions;
pub(crate) mod derangements;
pub(crate) mod first_fastest;
pub(crate) mod gray;
pub(crate) mod lengths;
pub(crate) mod multiset;
pub(crate) mod multiset_combinations;
pub(crate) mod multiset_derangements;
pub(crate) mod necklaces;
pub(crate) mod nested;
pub(crate) mod orders;
pub(crate) mod partitions;
pub(crate) mod permutations;
mod search;
pub(crate) mod set_partitions;
pub(crate) mod slices;
pub(crate) mod teams;
pub(crate) mod tuples;
