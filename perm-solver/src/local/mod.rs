//! Local search: simulated annealing over whole rows, which finds good rows and proves nothing.
//!
//! It needs only a cost for each row. With a model, a [`Network`] works out just what a move changes,
//! and says by how much a row fails its conditions.

mod moves;

mod neighbourhood;
mod objective;

mod annealer;
mod network;

mod evaluator;

pub use annealer::{Annealer, Cycle, Heat, Host};
pub use evaluator::Evaluator;
pub use moves::Change;
#[cfg(test)]
pub(crate) use neighbourhood::Neighbourhood;
pub use network::Network;
pub use objective::{Cost, Objective};
