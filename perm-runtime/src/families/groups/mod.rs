//! Permutation groups: the alternating group, and any group from its generators.

mod alternating;
mod chain;
mod group;
mod schreier_sims;

pub use alternating::{Alternating, AlternatingFamily};
pub use chain::GroupFamily;
pub use group::Group;
