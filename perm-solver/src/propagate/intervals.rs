//! Drops a prefix as soon as one of its values leaves the interval that the conditions and the limit
//! on the score allow. The interval of a condition is its one right value.

use alloc::{boxed::Box, vec::Vec};

use super::Propagator;
use crate::graph::{Interval, NodeId};
use crate::model::{Batch, Model, Word, keep};

struct Check {
    node: NodeId,
    column: usize,
    /// What the node has in any row.
    known: Interval,
}

/// The checks of all positions, and where those of each start.
struct Intervals {
    checks: Vec<Check>,
    starts: Vec<usize>,
}

pub(super) fn new(model: &Model) -> Option<Box<dyn Propagator>> {
    let mut own = Intervals { checks: Vec::new(), starts: [0].into() };
    for stage in &model.stages {
        for &(node, column) in &stage.checks {
            own.checks.push(Check { node, column, known: model.formula.nodes[node].interval });
        }
        own.starts.push(own.checks.len());
    }
    Some(Box::new(own))
}

impl Propagator for Intervals {
    fn name(&self) -> &'static str {
        "intervals"
    }

    fn rule_out(&self, batch: &Batch<'_>, survivors: &mut Vec<u32>) {
        for check in &self.checks[self.starts[batch.position]..self.starts[batch.position + 1]] {
            let allowed = batch.allowed[check.node];
            if allowed != check.known {
                let values = batch.column(check.column);
                let [low, high] = [allowed.low, allowed.high]
                    .map(|it| it.clamp(Word::MIN.into(), Word::MAX.into()) as Word);
                keep(survivors, |at| (low <= values[at]) & (values[at] <= high));
            }
        }
    }
}
