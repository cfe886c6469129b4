//! Permutation groups: the alternating group, and any group from its generators.

mod alternating;
mod chain;
mod group;
mod schreier_sims;

pub use alternating::Alternating;
pub use group::Group;
