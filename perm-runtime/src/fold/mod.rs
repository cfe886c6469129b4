//! The split fold: the rows under one prefix are one template, shuffled by that prefix.
//!
//! `driver` writes any family's rows that way. `kernel` frames the code that `perms!` emits for one k.

pub(crate) mod driver;
pub(crate) mod kernel;
mod resident;
pub(crate) mod tables;
