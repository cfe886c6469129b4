//! Tells whether the digits of a tuple are interchangeable, as colours, bins and equal machines are.
//!
//! Renaming them in the order in which they first come then gives a row that is kept too, scores no worse and comes
//! no later. So the search for the best row needs to try only one new digit at each position.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::rewriter::Rewriter;
use crate::scores::graph::terms::{as_associative, flatten, inner_nodes};
use crate::scores::graph::{Bits, Graph, Interner, NodeId, Op, Outputs};
use crate::scores::problem::{Direction, SpaceKind};

pub(super) fn has_interchangeable_items(
    rewriter: &Rewriter<'_>,
    outputs: Outputs,
    direction: Direction,
) -> bool {
    let (space, segment) = (rewriter.space, &rewriter.domain.segment);
    let is_uniform = (0..space.width).all(|position| segment.radix(position) == space.items);
    if space.kind != SpaceKind::Tuples || !is_uniform || space.items < 3 {
        return false;
    }
    let roots = [outputs.is_kept, outputs.value];
    let roots = &roots[..if gains_by_renaming(rewriter, outputs.value, direction) { 1 } else { 2 }];
    let (graph, mut names) = (&*rewriter.graph, Interner::default());
    let own = names_of(graph, roots, &|item| item, &mut names);
    // A swap and a rotation generate all renamings.
    own == names_of(graph, roots, &|item| (item + 1) % space.items, &mut names)
        && own == names_of(graph, roots, &|item| if item < 2 { 1 - item } else { item }, &mut names)
}

/// Whether a score is the greatest digit of a row and should be low, or is the number of different digits.
fn gains_by_renaming(rewriter: &Rewriter<'_>, mut value: NodeId, direction: Direction) -> bool {
    let graph = &*rewriter.graph;
    if let Some([a, b, _]) = graph.operands_of(value, Op::Add) {
        value = [[a, b], [b, a]]
            .into_iter()
            .find(|it| graph.as_constant(it[1]).is_some())
            .map_or(value, |it| it[0]);
    }
    let counted = graph.operands_of(value, Op::CountOnes).map(|operands| operands[0]);
    let root = counted.unwrap_or(value);
    let fold = rewriter.folds(&[root]).ok().and_then(|mut folds| folds[root].take());
    fold.filter(|fold| fold.positions.len() == rewriter.space.width).is_some_and(|fold| {
        let is_bit = |(item, &weight): (usize, &Bits)| item < 64 && weight == 1 << item;
        match counted {
            Some(_) => fold.op == Op::Or && fold.weights.iter().enumerate().all(is_bit),
            None => {
                fold.op == Op::Max
                    && direction == Direction::Lowest
                    && fold.weights[0] >= 0
                    && fold.weights.is_sorted()
            }
        }
    })
}

/// Numbers for some roots with their items renamed. Two nodes get one number only if they are the same
/// expression, but for the order of terms.
fn names_of(
    graph: &Graph,
    roots: &[NodeId],
    rename: &dyn Fn(usize) -> usize,
    names: &mut Interner,
) -> Vec<u64> {
    let uses = graph.use_counts(roots);
    let is_inner = inner_nodes(graph, &uses);
    let (mut own, mut of_cells) = (vec![0; uses.len()], BTreeMap::new());
    for id in (0..uses.len()).filter(|&id| uses[id] > 0 && !is_inner[id]) {
        let mut key = vec![graph[id].kind as u64];
        if let Some(table) = graph.as_table(id) {
            let (positions, items) = (table.axes.positions(), graph.items);
            let cells = *of_cells.entry(table.cells.as_ptr()).or_insert_with(|| {
                let cell = |chosen: [usize; 3]| {
                    table.cells[chosen[..positions.len()]
                        .iter()
                        .fold(0, |at, &item| at * items + rename(item))]
                };
                let words = table
                    .axes
                    .each_cell(items)
                    .map(cell)
                    .flat_map(|cell| [cell as u64, (cell >> 64) as u64]);
                names.intern(&words.collect::<Vec<_>>()) as u64
            });
            key.extend(
                [u64::MAX, cells]
                    .into_iter()
                    .chain(positions.iter().map(|&position| position as u64)),
            );
        } else if let Some((op, _)) = as_associative(graph, id) {
            key.extend(
                flatten(graph, id, &is_inner)
                    .iter()
                    .map(|term| own[term.node] << 1 | u64::from(term.is_subtracted)),
            );
            key[1..].sort_unstable();
            key.insert(1, op as u64);
        } else if let Some(operation) = graph.as_operation(id) {
            key.extend(
                [operation.op as u64]
                    .into_iter()
                    .chain(operation.operands.map(|operand| own[operand])),
            );
        }
        own[id] = names.intern(&key) as u64;
    }
    roots.iter().map(|&root| own[root]).collect()
}
