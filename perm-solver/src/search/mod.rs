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

mod variant;

mod polishing;
mod tuning;
mod whole;

mod widening;

mod ties;

#[cfg(test)]
mod contracts;

use alloc::vec::Vec;
use core::fmt::{self, Write};

use crate::graph::{Graph, Unit};
use crate::local::Network;
use crate::model::{Model, Problem};
use crate::problem::{Budget, Direction, Key, Monitor, Refusal};
use crate::scope::Scope;
use crate::store::dense::Dense;
use crate::tally::Tally;
use estimate::Estimate;
use pass::{Breadth, Pass};
use plan::Plan;
use variant::Variant;
pub use widening::{Outcome, Search};

/// Another order of positions is the first to be tried if its estimate is less by this factor.
const CLEAR_GAIN: f64 = 30.0;

/// A search with all that it needs, for one question about one graph.
pub struct Solver {
    /// The first has the positions in their own order.
    variants: Vec<Variant>,
    /// The one that a search of the whole space starts with.
    quickest: usize,
    /// Whether all rows have one key, so that the first is the best.
    wants_first: bool,
    problem: Problem,
}

impl Variant {
    fn new(
        unit: &mut Unit,
        problem: &Problem,
        tally: Tally,
        samples: &[Vec<usize>],
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let mut plan = Plan::new(
            Model::new(unit, problem, tally.merging(problem.rows), budget)?,
            tally,
            problem.rows,
        );
        budget.spend(0, Graph::bytes(&unit.graph) + plan.model.bytes())?;
        let estimate =
            Estimate::of(&plan, &Scope::between(problem.ends.clone()), samples, budget.deadline());
        plan.hashed_nanoseconds = estimate.hashed_nanoseconds;
        Ok(Self { plan, estimate, order: Vec::new() })
    }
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
        Ok(Self {
            variants: [Variant::new(unit, problem, tally, samples, budget)?].into(),
            quickest: 0,
            wants_first: problem.direction == Direction::Any,
            problem: problem.clone(),
        })
    }

    /// Lets a search of the whole space fill the positions in another order, if it is for a count or for one row.
    /// The outputs of `unit` take the items in that order.
    pub fn add_order(
        &mut self,
        unit: &mut Unit,
        problem: &Problem,
        order: Vec<usize>,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        let radices = order.iter().map(|&position| problem.radices[position]).collect();
        let variant = Variant::new(
            unit,
            &Problem { radices, ..problem.clone() },
            self.plan().tally,
            &[],
            budget,
        )?;
        if CLEAR_GAIN * variant.estimate.nanoseconds < self.nanoseconds() {
            self.quickest = self.variants.len();
        }
        self.variants.push(Variant { order, ..variant });
        Ok(())
    }

    fn plan(&self) -> &Plan {
        &self.variants[0].plan
    }

    fn estimate(&self) -> &Estimate {
        &self.variants[self.quickest].estimate
    }

    /// For tests: treats even small layers as large ones, and uses every part wherever it can.
    pub fn make_eager(&mut self) {
        self.variants.iter_mut().for_each(|variant| variant.plan.is_eager = true);
    }

    /// The estimated time, without what a bound on the score saves.
    pub fn nanoseconds(&self) -> f64 {
        self.estimate().nanoseconds
    }

    /// Whether it may well be far slower than estimated.
    pub fn may_overrun(&self) -> bool {
        self.estimate().has_fronts
    }

    /// Whether it may well be far quicker than estimated.
    pub fn is_worth_a_try(&self) -> bool {
        let Plan { model, basic_bound, .. } = self.plan();
        let may_shrink = |at: usize| {
            model.stages[at].may_merge || basic_bound.as_ref().is_some_and(|it| it.applies_at(at))
        };
        (0..model.space.width.saturating_sub(2)).any(may_shrink) || self.is_best_whole()
    }

    /// Whether threads would lose by taking parts of the rows: because those have the same states, or because only a
    /// search of the whole space can use symmetry and other orders.
    pub fn is_best_whole(&self) -> bool {
        let has_orders =
            self.quickest > 0 || self.variants.len() > 1 && self.plan().tally.has_links();
        self.estimate().merges || self.problem.has_interchangeable_items || has_orders
    }

    /// Whether a prefix may be ruled out, by a condition or by a limit on the score.
    pub fn may_prune(&self) -> bool {
        self.plan().tally.has_limit() || self.model().formula.all_conditions().next().is_some()
    }

    /// No row has a lesser key.
    pub fn least_key(&self) -> Key {
        self.model().formula.least_key(f64::NEG_INFINITY)
    }

    /// The key that the stages give each of some rows.
    pub fn keys_of(&self, rows: &[Vec<usize>]) -> Vec<Option<Key>> {
        self.model().keys_of(rows, &mut |_, _| ())
    }

    /// The prefixes of some length that are not ruled out, in order, among the rows between two ends.
    pub fn surviving_prefixes(
        &self,
        ends: Option<[Vec<usize>; 2]>,
        limit: Key,
        len: usize,
    ) -> Vec<Vec<usize>> {
        let (scope, monitor) = (&Scope::between(ends), &mut Monitor::new(0));
        let bounds = self.plan().basic_bounds();
        let mut pass = Pass::new(
            self.plan(),
            &bounds,
            scope,
            Tally::Prefixes(len),
            Breadth::Whole,
            limit,
            monitor,
        );
        pass.run().expect("nothing stops it");
        pass.prefixes
    }

    /// The formula as local search follows it.
    pub fn network(&self) -> Network<'_> {
        Network::new(self.model())
    }

    fn model(&self) -> &Model {
        &self.plan().model
    }

    /// Prints the model, and the parts that work on it.
    #[inline]
    pub fn print(&self, out: &mut dyn Write) -> fmt::Result {
        let plan @ Plan { model, propagators, dense, backtracking, .. } = self.plan();
        model.print(out)?;
        let propagators: Vec<_> = propagators.iter().map(|it| it.name()).collect();
        let bounds: Vec<_> = plan.basic_bounds().iter().map(|it| it.name()).collect();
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

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.estimate().states;
        match self.estimate().merges {
            true => write!(f, "a dynamic program of about {states:.0e} states at most"),
            false => write!(f, "a search of about {states:.0e} prefixes at most"),
        }
    }
}
