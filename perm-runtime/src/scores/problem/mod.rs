//! What every stage shares: the rows, the scores, the question, and the limits on planning.

mod panic;
pub(crate) mod ranks;
mod total;

pub(crate) mod score;
mod segment;

mod domain;
mod stepper;

pub(crate) mod captures;
pub(crate) mod labels;

pub(crate) use domain::Domain;
pub(crate) use panic::{Panic, caught};
pub(crate) use perm_solver::problem::*;
pub(crate) use segment::{AnyFamily, Segment, Variant};
pub(crate) use total::Total;

/// What is asked about the scores. It decides what a back end does with each key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    /// So many rows with the least keys.
    Best(usize),
    /// Every row whose key is at most a limit.
    Visit,
    /// The number of rows whose keys are at most this.
    Count { at_most: Key },
    /// The number of rows with each key.
    Histogram,
    /// The sum of the scores.
    Sum,
}
