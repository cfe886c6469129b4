//! The families with run-time sizes, one to a file.

mod combinations;
mod derangements;
mod first_fastest;
mod gray;
mod multicombinations;
mod multiset;
mod nested;
pub(crate) mod permutations;
mod slices;
mod tuples;

pub use combinations::Combinations;
pub use derangements::Derangements;
pub use first_fastest::FirstFastest;
pub use gray::{Change, Gray};
pub use multicombinations::Multicombinations;
pub use multiset::Multiset;
pub use nested::{each_combination, each_multicombination, each_tuple};
pub use permutations::Permutations;
pub use slices::SliceSequences;
pub use tuples::Tuples;
