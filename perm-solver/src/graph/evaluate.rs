//! Works out a graph's values for one row at a time. This is the reference for all else.

use alloc::{vec, vec::Vec};

use super::{Bits, Definition, Graph, NodeId, Operation};

pub struct Evaluator {
    live_nodes: Vec<NodeId>,
    values: Vec<Bits>,
}

impl Graph {
    /// A node's value in each of some rows. `columns` has those of its operands.
    pub fn evaluate_in(&self, id: NodeId, rows: &[Vec<usize>], columns: &[Vec<Bits>]) -> Vec<Bits> {
        let value = |at: usize| match self[id].definition {
            Definition::Table(ref table) => table.in_row(self.items, &rows[at]),
            Definition::Operation(operation @ Operation { operands: [a, b, c], .. }) => {
                self.evaluate(operation, [columns[a][at], columns[b][at], columns[c][at]])
            }
        };
        (0..rows.len()).map(value).collect()
    }
}

impl Evaluator {
    pub fn new(graph: &Graph, roots: &[NodeId]) -> Self {
        let live_nodes = graph.live_nodes(roots);
        let values = vec![0; live_nodes.last().map_or(0, |last| last + 1)];
        Self { live_nodes, values }
    }

    /// The number of nodes that one run works out.
    pub fn len(&self) -> usize {
        self.live_nodes.len()
    }

    /// Gives the values in a row, by node. Only those that the roots depend on mean anything.
    pub fn run(&mut self, graph: &Graph, row: &[usize]) -> &[Bits] {
        let values = &mut self.values[..];
        for &id in &self.live_nodes {
            values[id] = match graph[id].definition {
                Definition::Table(ref table) => table.in_row(graph.items, row),
                Definition::Operation(operation @ Operation { operands: [a, b, c], .. }) => {
                    graph.evaluate(operation, [values[a], values[b], values[c]])
                }
            };
        }
        values
    }
}
