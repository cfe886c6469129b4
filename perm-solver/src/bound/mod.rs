//! What is too costly: lower bounds on the scores of the rows that start with a prefix.
//!
//! A bound is a score times [`Formula::sign`](crate::model::Formula::sign), so less is always better.
//! Of several bounds the greatest counts.

mod item_costs;
mod subgradient;

mod sum;

mod assignment;
mod cliques;
mod relaxation;
mod spanning_tree;
mod work_left;

use alloc::boxed::Box;

use crate::model::{Batch, Model};
use crate::problem::{Key, Monitor, Stopped};
use item_costs::ItemCosts;
use sum::Sum;

pub(crate) trait Bound: Send + Sync {
    fn name(&self) -> &'static str;

    /// Whether it knows anything about the prefixes that end at a position.
    fn applies_at(&self, position: usize) -> bool;

    /// About how long it takes for one transition there.
    fn nanoseconds(&self, position: usize) -> f64;

    /// Raises the bound of each of some transitions to its own, where that is greater. This is called
    /// once for a batch, at a position where it applies.
    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]);

    /// Whether more work would not make it tighter, for the rows within a limit.
    fn is_settled(&self, _: &Context<'_>, _limit: Key) -> bool {
        true
    }

    /// Works on itself for about as long as an effort allows, and charges that to the monitor. From then on it need
    /// hold only for the rows that the effort is about.
    fn tighten(&mut self, _: &Context<'_>, _: &Effort, _: &mut Monitor<'_>) -> Result<(), Stopped> {
        Ok(())
    }
}

/// What a bound is made from.
pub(crate) struct Context<'a> {
    pub model: &'a Model,
    costs: ItemCosts,
    /// The score as a sum.
    sum: Sum,
}

/// What a bound may spend, and on which rows.
pub(crate) struct Effort {
    pub nanoseconds: f64,
    pub bytes: usize,
    /// No row with a greater key is of interest.
    pub limit: Key,
    /// Whether just one row is: the first of the best in the whole space.
    pub wants_first_best: bool,
}

impl<'a> Context<'a> {
    pub fn new(model: &'a Model) -> Self {
        let costs = ItemCosts::new(model);
        let sum = Sum::new(model, &costs, &[(model.formula.score, model.formula.sign())]);
        Self { model, costs, sum }
    }
}

/// Gives `None` for a model that the bound does not suit.
pub(crate) type Constructor = fn(&Context<'_>) -> Option<Box<dyn Bound>>;

/// It costs so little that every search has it.
pub(crate) const BASIC: Constructor = work_left::new;

/// A search uses those that it measures to pay. The cheapest come first, since each sees only the transitions that
/// the earlier ones have left.
pub(crate) const OPTIONAL: &[Constructor] =
    &[relaxation::new, cliques::new, spanning_tree::new, assignment::new];
