//! What is too costly: lower bounds on the scores of the rows that start with a prefix.
//!
//! A bound is a score times [`Formula::sign`](crate::model::Formula::sign), so less is always better.
//! Of several bounds the greatest counts.

mod sum;

mod least_costs;

mod relaxation;

use alloc::boxed::Box;

use crate::model::{Batch, Model};
pub(crate) use sum::Sum;

pub(crate) trait Bound: Send + Sync {
    fn name(&self) -> &'static str;

    /// Whether it knows anything about the prefixes that end at a position.
    fn applies_at(&self, position: usize) -> bool;

    /// Raises the bound of each of some transitions to its own, where that is greater. This is called
    /// once for a batch, at a position where it applies.
    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]);
}

/// What a bound is made from.
pub(crate) struct Context<'a> {
    pub model: &'a Model,
    pub sum: &'a Sum,
    /// About how long it may take to make, and how much it may hold meanwhile.
    pub nanoseconds: f64,
    pub bytes: usize,
}

/// Gives `None` for a model that the bound does not suit, or if it would take too long.
pub(crate) type Constructor = fn(&Context<'_>) -> Option<Box<dyn Bound>>;

/// The strongest first, since each sees only the transitions that the earlier ones have left.
pub(crate) const ALL: &[Constructor] = &[relaxation::new, least_costs::new];
