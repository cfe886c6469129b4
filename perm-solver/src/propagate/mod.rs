//! What is infeasible: the prefixes that no row of interest starts with.
//!
//! Between them, the domains or the [`filters`], and [`intervals`] test every condition. Any other propagator
//! only drops prefixes sooner than those would.

mod filters;
mod intervals;
mod look_ahead;

use alloc::{boxed::Box, vec::Vec};

use crate::model::{Batch, Model, States};

/// Some of the items that may follow a state: those in one word of a set.
#[derive(Clone, Copy)]
pub(crate) struct Candidates {
    pub parent: u32,
    pub word: u32,
    pub items: u64,
}

/// Each method is called once for a batch. Neither may drop the prefix of a row that is kept, and
/// whose values lie in the allowed intervals.
pub(crate) trait Propagator: Send + Sync {
    fn name(&self) -> &'static str;

    /// Takes items away before a stage runs on them.
    fn narrow(&self, _position: usize, _states: States<'_>, _candidates: &mut [Candidates]) {}

    /// Drops transitions after their stage has run.
    fn rule_out(&self, _batch: &Batch<'_>, _survivors: &mut Vec<u32>) {}
}

/// Gives `None` for a model in which the propagator would drop nothing.
pub(crate) type Constructor = fn(&Model) -> Option<Box<dyn Propagator>>;

/// The cheapest first.
pub(crate) const ALL: &[Constructor] = &[filters::new, intervals::new, look_ahead::new];
