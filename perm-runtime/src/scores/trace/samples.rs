//! Some thousand rows, which show the tracer what rows do where intervals cannot.

use alloc::{vec, vec::Vec};

use super::Tracer;
use crate::scores::graph::{Bits, NodeId};

/// A mask is rare if it holds in at most one row in so many. A row that bails out takes several
/// times as long as in a plain loop, so more of them would eat what the lanes gain.
const ROWS_PER_RARE_ONE: usize = 32;

/// The values that the rows give the nodes of the graph. Each node is worked out only once.
#[derive(Default)]
pub(super) struct SampleRows {
    rows: Vec<Vec<usize>>,
    /// For each node, its value in each row, or nothing yet.
    columns: Vec<Vec<Bits>>,
    pub(super) bytes: usize,
}

impl Tracer<'_> {
    /// A node's value in each sample row. It is empty if the budget ran out.
    fn sampled(&self, root: NodeId) -> Vec<Bits> {
        let mut samples = self.samples.take();
        if samples.rows.is_empty() {
            // This balances the time for the samples against that for the rows which they miss.
            let rows = (2 * self.domain.rows.isqrt()).clamp(1024, 8192).min(self.domain.rows);
            samples.rows.extend((0..rows).map(|number| self.domain.sample(number)));
            samples.bytes = rows * self.domain.space.state_len() * size_of::<usize>();
        }
        let live_nodes = self.graph().live_nodes(&[root]);
        samples.columns.resize(self.graph().len(), Vec::new());
        for node in live_nodes {
            if samples.columns[node].is_empty() && self.refusal.get().is_none() {
                samples.columns[node] =
                    self.graph().evaluate_in(node, &samples.rows, &samples.columns);
                samples.bytes += samples.rows.len() * size_of::<Bits>();
                self.spend_holding(samples.rows.len() / 4, samples.bytes);
            }
        }
        let column = samples.columns[root].clone();
        self.samples.replace(samples);
        column
    }

    pub(super) fn is_rare(&self, mask: NodeId) -> bool {
        let holds = self.sampled(mask);
        let rows = holds.iter().filter(|&&holds| holds != 0).count();
        self.refusal.get().is_none() && rows * ROWS_PER_RARE_ONE <= holds.len()
    }

    /// For each of so many cells, how many of the sample rows come here for sure, and have it.
    /// The second result is the number of sample rows.
    pub(super) fn visits(&self, index: NodeId, cells: usize) -> (Vec<usize>, usize) {
        let mut visits = vec![0; cells];
        let are_here = self.sampled(self.surely_here());
        for (&is_here, cell) in are_here.iter().zip(self.sampled(index)) {
            if is_here == -1 && (0..cells as Bits).contains(&cell) {
                visits[cell as usize] += 1;
            }
        }
        (visits, are_here.len())
    }
}
