//! One layered search, which widens its beam until nothing is dropped.
//!
//! This is complete anytime beam search, after Zhang and after Kuroiwa and Beck. Each [`pass`] goes
//! once over the layers. Its best row is the *incumbent*, which limits the next pass. The least bound
//! among the prefixes that it had no room for is a *dual bound*, which no row is better than.

mod trail;

mod frame;
mod plan;

mod pass;

mod estimate;
mod widening;

#[cfg(test)]
pub(crate) mod contracts;

use alloc::vec::Vec;
use core::fmt::{self, Write};

use crate::bound::{self, Sum};
use crate::graph::{Graph, Unit};
use crate::model::{Model, Problem};
use crate::problem::{Budget, Key, Monitor, Refusal};
use crate::propagate;
use crate::store::{Backtracking, dense::Dense};
use crate::tally::Tally;
use crate::transitions::{Rules, Scope};
use estimate::Estimate;
use pass::{Breadth, Pass};
use plan::Plan;
pub use widening::{Outcome, Search};

/// A search with all that it needs, for one question about one graph.
pub struct Solver {
    plan: Plan,
    estimate: Estimate,
}

impl Solver {
    /// `samples` are some of the problem's rows. The graph is not needed afterwards.
    pub fn new(
        unit: &mut Unit,
        problem: &Problem,
        tally: Tally,
        samples: &[Vec<usize>],
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let model = Model::new(unit, problem, tally.merging(problem.rows), budget)?;
        let propagators = propagate::ALL.iter().filter_map(|new| new(&model)).collect();
        let mut plan = Plan {
            backtracking: if tally.has_links() { None } else { Backtracking::new(&model) },
            dense: Dense::new(&model, tally, problem.rows),
            rules: Rules { model, propagators, bounds: Vec::new() },
            tally,
            wants_first: problem.direction == crate::problem::Direction::Any,
            is_eager: false,
            hashed_nanoseconds: f64::INFINITY,
        };
        budget.spend(0, Graph::bytes(&unit.graph) + plan.rules.model.bytes())?;
        let estimate =
            Estimate::of(&plan, &scope_of(problem.ends.clone()), samples, budget.deadline());
        plan.hashed_nanoseconds = estimate.hashed_nanoseconds;
        Ok(Self { plan, estimate })
    }

    /// Makes the bounds, in about so many nanoseconds and bytes. Until then it has none.
    pub fn make_bounds(&mut self, nanoseconds: f64, bytes: usize) {
        if self.plan.tally.has_limit() {
            let Rules { model, bounds, .. } = &mut self.plan.rules;
            let context = bound::Context { model, sum: &Sum::new(model), nanoseconds, bytes };
            *bounds = bound::ALL.iter().filter_map(|new| new(&context)).collect();
        }
    }

    /// For tests: treats even small layers as large ones, and backtracks wherever it can.
    pub fn make_eager(&mut self) {
        self.plan.is_eager = true;
    }

    /// The estimated time, without what a bound on the score saves.
    pub fn nanoseconds(&self) -> f64 {
        self.estimate.nanoseconds
    }

    /// Whether it may well be far slower than estimated.
    pub fn may_overrun(&self) -> bool {
        self.estimate.has_fronts
    }

    /// Whether it may well be far quicker than estimated.
    pub fn is_worth_a_try(&self) -> bool {
        let model = &self.plan.rules.model;
        let cuts = if self.plan.tally.has_limit() { Sum::new(model).cuts } else { Vec::new() };
        let may_shrink =
            |at: usize| model.stages[at].may_merge || matches!(cuts.get(at), Some(Some(_)));
        (0..model.space.width.saturating_sub(2)).any(may_shrink)
    }

    /// Whether the parts of a range would have the same states, so that threads gain nothing from parts.
    pub fn merges(&self) -> bool {
        self.estimate.merges
    }

    /// Whether a prefix may be ruled out, by a condition or by a limit on the score.
    pub fn may_prune(&self) -> bool {
        self.plan.tally.has_limit()
            || self.plan.rules.model.formula.all_conditions().next().is_some()
    }

    /// The key that the stages give each of some rows.
    pub fn keys_of(&self, rows: &[Vec<usize>]) -> Vec<Option<Key>> {
        self.plan.rules.model.keys_of(rows, &mut |_, _| ())
    }

    /// The prefixes of some length that are not ruled out, in order, among the rows between two ends.
    pub fn surviving_prefixes(
        &self,
        ends: Option<[Vec<usize>; 2]>,
        limit: Key,
        len: usize,
    ) -> Vec<Vec<usize>> {
        let (scope, monitor) = (&scope_of(ends), &mut Monitor::new(0));
        let mut pass =
            Pass::new(&self.plan, scope, Tally::Prefixes(len), Breadth::Whole, limit, monitor);
        pass.run().expect("nothing stops it");
        pass.prefixes
    }

    #[inline]
    pub(crate) fn model(&self) -> &Model {
        &self.plan.rules.model
    }

    /// Prints the model, and the parts that work on it.
    #[inline]
    pub fn print(&self, out: &mut dyn Write) -> fmt::Result {
        let Plan { rules, dense, backtracking, .. } = &self.plan;
        rules.model.print(out)?;
        let propagators: Vec<_> = rules.propagators.iter().map(|it| it.name()).collect();
        let bounds: Vec<_> = rules.bounds.iter().map(|it| it.name()).collect();
        let others = dense
            .as_ref()
            .map(Dense::name)
            .into_iter()
            .chain(backtracking.as_ref().map(|_| "a stack"));
        let stores: Vec<_> = ["a hash table"].into_iter().chain(others).collect();
        for (part, names) in [("propagators", propagators), ("bounds", bounds), ("stores", stores)]
        {
            writeln!(
                out,
                "{part}: {}",
                if names.is_empty() { "none".into() } else { names.join(", ") }
            )?;
        }
        Ok(())
    }
}

fn scope_of(ends: Option<[Vec<usize>; 2]>) -> Scope {
    Scope { ends: ends.unwrap_or_default(), precedences: Vec::new() }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.estimate.states;
        match self.estimate.merges {
            true => write!(f, "a dynamic program of about {states:.0e} states at most"),
            false => write!(f, "a search of about {states:.0e} prefixes at most"),
        }
    }
}
