//! All that the passes over one model share.

use alloc::{boxed::Box, vec::Vec};

use crate::bound::{self, Bound};
use crate::model::Model;
use crate::propagate::{self, Propagator};
use crate::store::{Backtracking, dense::Dense};
use crate::tally::Tally;
use crate::transitions::Rules;

pub(super) struct Plan {
    pub model: Model,
    pub propagators: Vec<Box<dyn Propagator>>,
    /// The bound that every pass has.
    pub basic_bound: Option<Box<dyn Bound>>,
    pub tally: Tally,
    pub dense: Option<Dense>,
    pub backtracking: Option<Backtracking>,
    /// The estimated time if no dense store takes over.
    pub hashed_nanoseconds: f64,
    /// For tests: whether to treat even small layers as large ones, and to use every part wherever it can.
    pub is_eager: bool,
}

/// Whether a bound can rule anything out: the question has a limit, and the score is no constant.
pub(super) fn can_be_bounded(model: &Model, tally: Tally) -> bool {
    tally.has_limit() && model.formula.nodes[model.formula.score].depth > 0
}

impl Plan {
    /// The plan for so many rows.
    pub fn new(model: Model, tally: Tally, rows: f64) -> Self {
        let has_bounds = can_be_bounded(&model, tally);
        Self {
            propagators: propagate::ALL.iter().filter_map(|new| new(&model)).collect(),
            basic_bound: has_bounds.then(|| bound::BASIC(&bound::Context::new(&model))).flatten(),
            backtracking: if tally.has_links() { None } else { Backtracking::new(&model) },
            dense: Dense::new(&model, tally, rows),
            model,
            tally,
            hashed_nanoseconds: f64::INFINITY,
            is_eager: false,
        }
    }

    /// The bounds of a pass that has no optional ones.
    pub fn basic_bounds(&self) -> Vec<&dyn Bound> {
        self.basic_bound.as_deref().into_iter().collect()
    }

    pub fn rules<'a>(&'a self, bounds: &'a [&'a dyn Bound]) -> Rules<'a> {
        Rules { model: &self.model, propagators: &self.propagators, bounds }
    }

    /// What fills the last positions of a count, unless merging is the better way.
    pub fn backtracking(&self) -> Option<&Backtracking> {
        self.backtracking.as_ref().filter(|it| self.is_eager || !it.misses_merges)
    }
}
