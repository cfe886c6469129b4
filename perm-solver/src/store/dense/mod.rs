//! A store with a cell for every state that there could be, so that a stage is a loop over arrays.
//!
//! It takes over from a hashed layer that has become crowded. An index says which cell a state has:
//! [`sets`] by the items that a permutation has used, and [`values`] by a running sum.

mod endings;
mod shifts;

mod diagram;
mod sets;

mod values;

use alloc::vec::Vec;

use super::layer::Layer;
use crate::model::Model;
use crate::problem::{Key, Monitor, Stopped};
use crate::tally::Tally;
use crate::transitions::Transitions;
use shifts::Shifts;

/// How the first best row goes on from a layer.
pub(crate) struct Continuation {
    /// The state that it goes through.
    pub parent: usize,
    pub items: Vec<usize>,
    pub key: Key,
}

/// What a dense store makes of a layer.
pub(crate) enum Leap<'a> {
    /// It has tried nothing.
    TooSparse,
    /// It would be slower than the hashed store, or the states have turned out not to fit its index.
    Unsuited,
    TooLarge,
    Best(Option<Continuation>),
    /// The counts after so many items.
    Counts(usize, Layer<'a>),
}

pub(crate) enum Dense {
    BySet,
    ByValue(Shifts),
}

/// A layer that a dense store may take over.
pub(crate) struct Start<'s, 'a> {
    pub layer: &'s Layer<'a>,
    pub depth: usize,
    /// The bytes that are free.
    pub room: usize,
    /// The estimated time of the hashed store.
    pub rival_nanoseconds: f64,
    /// For tests: whether any layer counts as crowded.
    pub is_eager: bool,
    /// Its part of all the work.
    pub share: core::ops::Range<f64>,
}

impl Dense {
    /// The index that suits a model with so many rows, if any does.
    pub fn new(model: &Model, tally: Tally, rows: f64) -> Option<Self> {
        match tally {
            _ if model.domains.is_some() || !model.keeps_ties => None,
            Tally::Rows(1) if sets::suit(model) => Some(Self::BySet),
            Tally::Rows(1) | Tally::Count | Tally::Histogram => {
                Shifts::new(model, tally, rows).map(Self::ByValue)
            }
            Tally::Rows(_) | Tally::Prefixes(_) | Tally::Sum => None,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::BySet => "a cell for each set",
            Self::ByValue(_) => "a cell for each value",
        }
    }

    /// The time of one transition at a position, if the cells serve it however the search goes.
    pub fn nanoseconds_at(&self, position: usize) -> Option<f64> {
        match self {
            Self::ByValue(shifts) if shifts.positions().contains(&position) => {
                Some(diagram::NANOSECONDS_OF_CELL)
            }
            Self::ByValue(_) | Self::BySet => None,
        }
    }

    /// In cells by set, any item can follow any prefix. That is untrue at the edges of a range.
    pub fn needs_edges_apart(&self, start: &Start<'_, '_>, batch: &Transitions<'_>) -> bool {
        matches!(self, Self::BySet) && sets::is_crowded(start, batch) && start.layer.has_edges()
    }

    pub fn leap<'a>(
        &self,
        start: &Start<'_, 'a>,
        batch: &mut Transitions<'a>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Leap<'a>, Stopped> {
        match self {
            Self::BySet => sets::leap(start, batch, monitor),
            Self::ByValue(shifts) => values::leap(shifts, start, batch, monitor),
        }
    }
}

impl Start<'_, '_> {
    /// Tells a monitor that this share of the leap is done.
    fn report(&self, monitor: &mut Monitor<'_>, done: f64) {
        monitor.advance_to(self.share.start + (self.share.end - self.share.start) * done);
    }
}
