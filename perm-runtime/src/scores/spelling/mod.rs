//! The rewrites that make a traced graph ready for the search, so that it does not matter how a closure is spelled.
//!
//! The search merges prefixes whose states are equal. A closure that compares each item with all earlier ones
//! seems to need the whole prefix as its state, though it needs only the set of its items. These rewrites say so.
//! Each keeps the value of every row of the domain that is no don't-care, and none reorders floats.

mod item_set;
mod rewriter;

mod folds;
mod sets;

mod anchored;
mod cuts;
mod occurrences;
mod ranges;
mod slices;
mod terms;

mod entries;
mod events;
mod pairs;

mod sums;

mod regroup;

mod float_ranges;

mod monotone;
mod sentinels;

mod cases;
pub(crate) mod order;
mod symmetry;

#[cfg(test)]
mod properties;

use alloc::vec::Vec;

use crate::scores::graph::{Graph, NodeId, Outputs, Unit};
use crate::scores::problem::{Budget, Direction, Domain, Question, Refusal, SpaceKind};
pub(crate) use cases::{Case, Keys};
use rewriter::Rewriter;

/// Gives nodes with the same values as two roots: a score, and the mask of the rows that are kept.
type Rewrite = fn(&mut Rewriter<'_>, &mut [NodeId]) -> Result<(), Refusal>;

/// The first two find the tests of the set, which the last one combines. A tuple has no set, and gets only that one.
const REWRITES: [Rewrite; 3] = [slices::rewrite, events::rewrite, regroup::rewrite];

fn respell(rewriter: &mut Rewriter<'_>, outputs: Outputs) -> Result<Outputs, Refusal> {
    let mut roots = [outputs.value, outputs.is_kept];
    let first = if rewriter.space.kind == SpaceKind::Tuples { REWRITES.len() - 1 } else { 0 };
    REWRITES[first..].iter().try_for_each(|rewrite| rewrite(rewriter, &mut roots))?;
    Ok(Outputs { value: roots[0], is_kept: roots[1], ..outputs })
}

/// The cases that the search answers a question by. The first has the usual scores.
pub(crate) fn cases(
    unit: &mut Unit,
    domain: &Domain,
    question: (Question, Direction),
    budget: &Budget,
) -> Result<Vec<Case>, Refusal> {
    cases::split(
        &mut Rewriter::new(&mut unit.graph, domain, budget),
        unit.outputs,
        question,
        respell,
    )
}

/// Whether the first of the best rows is sure to have its digits first come in ascending order.
pub(crate) fn has_interchangeable_items(
    graph: &mut Graph,
    outputs: Outputs,
    domain: &Domain,
    direction: Direction,
    budget: &Budget,
) -> bool {
    symmetry::has_interchangeable_items(&Rewriter::new(graph, domain, budget), outputs, direction)
}
