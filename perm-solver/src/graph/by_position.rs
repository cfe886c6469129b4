//! Orders integer sums, and the other associative operations, by the last position of each term.
//!
//! Then all that a prefix adds to a sum is in one node, and that is all that its state must hold.

use alloc::{vec, vec::Vec};

use super::terms::{Term, as_associative, flatten, inner_nodes};
use crate::graph::{Definition, Graph, Kind, NodeId, Op, Operation, UNUSED, ZERO};

/// Extends a list of each node's *depth* to the nodes that are new. That is the length of the
/// shortest prefix that decides it.
pub fn find_depths(graph: &Graph, depths: &mut Vec<usize>) {
    for id in depths.len()..graph.len() {
        depths.push(match &graph[id].definition {
            Definition::Table(table) => table.axes.positions().last().map_or(0, |last| last + 1),
            Definition::Operation(Operation { operands: [a, b, c], .. }) => {
                depths[*a].max(depths[*b]).max(depths[*c])
            }
        });
    }
}

/// Gives a node the depth of its first use, if it is a function of one value that is needed until then
/// anyway. A state then holds that value alone, and not also each test of its bits.
pub fn postpone(graph: &Graph, live: &[NodeId], roots: &[NodeId], depths: &mut [usize]) {
    let mut sources: Vec<NodeId> = (0..depths.len()).collect();
    let mut last_uses = vec![0; depths.len()];
    let operands_of = |id: NodeId| graph.as_operation(id).into_iter().flat_map(|it| it.operands);
    for &id in live {
        let mut varying = operands_of(id).filter(|&it| depths[it] > 0).map(|it| sources[it]);
        if let Some(source) = varying.next().filter(|&first| varying.all(|other| other == first)) {
            sources[id] = source;
        }
        operands_of(id).for_each(|it| last_uses[it] = last_uses[it].max(depths[id]));
    }
    let mut first_uses = vec![usize::MAX; depths.len()];
    roots.iter().for_each(|&root| first_uses[root] = depths[root]);
    for &id in live.iter().rev() {
        if sources[id] != id && first_uses[id] <= last_uses[sources[id]] {
            depths[id] = first_uses[id];
        }
        operands_of(id).for_each(|it| first_uses[it] = first_uses[it].min(depths[id]));
    }
}

/// Replaces some nodes by others with the same values.
pub fn order_by_position(graph: &mut Graph, roots: &mut [NodeId]) {
    rewrite(graph, roots, false);
    rewrite(graph, roots, true);
}

/// The first round turns selects into sums, and the second sorts the sums.
fn rewrite(graph: &mut Graph, roots: &mut [NodeId], sorts: bool) {
    let uses = graph.use_counts(roots);
    let is_inner = if sorts { inner_nodes(graph, &uses) } else { vec![false; uses.len()] };
    let mut rebuilt: Vec<NodeId> = (0..uses.len()).collect();
    let mut depths = Vec::new();
    for id in (0..uses.len()).filter(|&id| uses[id] > 0 && !is_inner[id]) {
        let Some(operation) = graph.as_operation(id) else { continue };
        let operands = operation.operands.map(|operand| rebuilt[operand]);
        let operation = Operation { operands, ..operation };
        rebuilt[id] = match as_associative(graph, id).filter(|_| sorts) {
            Some((op, _)) => {
                find_depths(graph, &mut depths);
                let mut terms: Vec<Term> = Vec::new();
                for term in flatten(graph, id, &is_inner) {
                    let node = rebuilt[term.node];
                    let at = terms.partition_point(|other| depths[other.node] <= depths[node]);
                    terms.insert(at, Term { node, ..term });
                }
                chain(graph, op, &terms)
            }
            None => select_as_sum(graph, operation).unwrap_or_else(|| graph.raw(operation)),
        };
    }
    roots.iter_mut().for_each(|root| *root = rebuilt[*root]);
}

/// `if c { a + x } else { a }` is `a + (c & x)`.
fn select_as_sum(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let Operation { op: Op::Select, kind: Kind::Integer, operands: [mask, yes, no] } = operation
    else {
        return None;
    };
    let [_, term, _] = graph.operands_of(yes, Op::Add).filter(|&[sum, ..]| sum == no)?;
    let masked = graph.and(mask, term);
    Some(graph.raw(Operation { op: Op::Add, operands: [no, masked, UNUSED], ..operation }))
}

/// Combines terms from left to right. Folding them into tables of pairs would keep items in the state.
fn chain(graph: &mut Graph, op: Op, terms: &[Term]) -> NodeId {
    let mut whole = None;
    for &Term { node, is_subtracted } in terms {
        let term = if is_subtracted { graph.binary(Op::Sub, ZERO, node) } else { node };
        let join = |so_far| Operation { op, kind: Kind::Integer, operands: [so_far, term, UNUSED] };
        whole = Some(whole.map_or(term, |so_far| graph.raw(join(so_far))));
    }
    whole.expect("an operation has terms")
}
