//! Other orders in which the search could fill the positions of a row. It measures which is the quickest.

use alloc::{vec, vec::Vec};

use crate::scores::graph::terms::as_associative;
use crate::scores::graph::{
    Axes, Bits, DONT_CARE, Graph, Kind, NodeId, Operation, Outputs, Table, float,
};
use crate::scores::problem::{Space, SpaceKind};

/// For each step of the search, the position that it fills.
pub(crate) type Order = Vec<usize>;

/// The other way round is tried if it decides the operations so much sooner. No order is tried that decides them
/// later, as any other does the steps of a running value.
const SOONER: f64 = 0.85;

/// The greedy order is grown from several first positions, while that takes at most so many steps in all.
const MOST_STEPS: usize = 1 << 20;

/// The orders that are worth a try.
pub(crate) fn candidates(graph: &Graph, outputs: Outputs, space: Space) -> Vec<Order> {
    if space.kind == SpaceKind::Combinations {
        return Vec::new();
    }
    let live = graph.live_nodes(&outputs.roots());
    let own: Order = (0..space.width).collect();
    let lateness = lateness_of(graph, &live, &own);
    let orders = [
        (own.iter().rev().copied().collect(), SOONER),
        (most_constrained_first(graph, &live, space.width), 1.0),
    ];
    let is_promising = |(order, share): &(Order, f64)| {
        let distance: usize =
            order.iter().enumerate().map(|(step, &position)| step.abs_diff(position)).sum();
        16 * distance > space.width.pow(2) && lateness_of(graph, &live, order) <= share * lateness
    };
    orders.into_iter().filter(is_promising).map(|it| it.0).collect()
}

fn steps_of(order: &[usize]) -> Vec<usize> {
    let mut steps = vec![0; order.len()];
    order.iter().enumerate().for_each(|(step, &position)| steps[position] = step);
    steps
}

/// The sum of the depths of the operations whose operands must come in their order, and one more.
fn lateness_of(graph: &Graph, live: &[NodeId], order: &[usize]) -> f64 {
    let (steps, mut depths, mut sum) = (steps_of(order), vec![0; graph.len()], 1);
    for &id in live {
        let positions = graph.as_table(id).into_iter().flat_map(|table| table.axes.positions());
        let operands = graph.as_operation(id).into_iter().flat_map(|it| it.operands);
        depths[id] = positions
            .map(|&it| steps[it] + 1)
            .chain(operands.map(|it| depths[it]))
            .max()
            .unwrap_or(0);
        sum += if graph.as_table(id).is_none() && as_associative(graph, id).is_none() {
            depths[id]
        } else {
            0
        };
    }
    sum as f64
}

/// How much the items matter to a table: the mean distance of its cells from their mean.
fn spread_of(kind: Kind, table: &Table) -> f64 {
    let value = |&cell: &Bits| if kind == Kind::Integer { cell as f64 } else { float(cell) };
    let cells = || {
        table.cells.iter().filter(|&&cell| cell != DONT_CARE).map(value).filter(|it| it.is_finite())
    };
    let count = cells().count().max(1) as f64;
    let mean = cells().sum::<f64>() / count;
    cells().map(|cell| (cell - mean).abs()).sum::<f64>() / count
}

/// Next comes the position that is tied most strongly to those before it, and of equals the one that matters most.
/// For a graph's vertices this is the maximum cardinality search of Tarjan and Yannakakis. It starts where that
/// gives the densest start.
fn most_constrained_first(graph: &Graph, live: &[NodeId], width: usize) -> Order {
    let (mut ties, mut weights, mut last) = (vec![Vec::new(); width], vec![0.0; width], None);
    for (id, table) in live.iter().filter_map(|&id| Some((id, graph.as_table(id)?))) {
        let known = last.filter(|&(cells, _)| cells == table.cells.as_ptr());
        let spread = last
            .insert(
                known.unwrap_or_else(|| (table.cells.as_ptr(), spread_of(graph[id].kind, table))),
            )
            .1;
        for &position in table.axes.positions() {
            weights[position] += spread;
            ties[position].extend(
                table
                    .axes
                    .positions()
                    .iter()
                    .filter(|&&other| other != position)
                    .map(|&other| (other, spread)),
            );
        }
    }
    let grown_from = |first: usize| {
        let (mut order, mut pulls, mut open): (Order, _, Order) =
            (Vec::new(), vec![0.0; width], (0..width).collect());
        let (mut next, mut densities) = (first, Vec::new());
        while !open.is_empty() {
            let position = open.remove(next);
            order.push(position);
            densities.push(pulls[position]);
            ties[position].iter().for_each(|&(other, spread)| pulls[other] += spread);
            let strength = |at: usize| (pulls[open[at]], weights[open[at]]);
            next = (1..open.len())
                .fold(0, |best, at| if strength(at) > strength(best) { at } else { best });
        }
        (densities, order)
    };
    let mut firsts: Order = (0..width).collect();
    firsts.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    let others =
        firsts.iter().take(MOST_STEPS / width.pow(2)).skip(1).map(|&first| grown_from(first));
    others.fold(grown_from(firsts[0]), |best, own| if own.0 > best.0 { own } else { best }).1
}

/// Outputs that give, for the items of a row in some order, what others give for the row.
pub(crate) fn reordered(graph: &mut Graph, outputs: Outputs, order: &[usize]) -> Outputs {
    let (steps, items) = (steps_of(order), graph.items);
    let mut nodes: Vec<NodeId> = (0..graph.len()).collect();
    let mut row = vec![0; order.len()];
    for id in graph.live_nodes(&outputs.roots()) {
        if let Some(operation) = graph.as_operation(id) {
            nodes[id] = graph.apply_apart(Operation {
                operands: operation.operands.map(|it| nodes[it]),
                ..operation
            });
        } else if let Some(table) = graph.as_table(id).cloned() {
            let own = || table.axes.positions().iter().map(|&position| steps[position]);
            let axes = own().fold(Axes::default(), |all, step| {
                all.union(Axes::one(step)).expect("they are as many")
            });
            nodes[id] = if own().is_sorted() {
                graph.moved(id, axes)
            } else {
                let cell = |chosen: [usize; 3]| {
                    axes.positions()
                        .iter()
                        .zip(chosen)
                        .for_each(|(&step, item)| row[order[step]] = item);
                    table.in_row(items, &row)
                };
                let cells: Vec<Bits> = axes.each_cell(items).map(cell).collect();
                graph.table(graph[id].kind, axes, &cells)
            };
        }
    }
    Outputs {
        value: nodes[outputs.value],
        is_kept: nodes[outputs.is_kept],
        bailout: nodes[outputs.bailout],
    }
}
