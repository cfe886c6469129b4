//! Interval arithmetic on floats, infinities included.

use alloc::{vec, vec::Vec};

use crate::scores::graph::{Bits, DONT_CARE, Graph, Kind, NodeId, Op, Operation, float};

/// The least value of a node and the greatest, as the graph holds them. A float that may be NaN has none.
pub(super) type Range = Option<[Bits; 2]>;

fn hull(values: &mut dyn Iterator<Item = Bits>) -> Range {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for value in values.filter(|&bits| bits != DONT_CARE).map(float) {
        (!value.is_nan()).then(|| (low, high) = (low.min(value), high.max(value)))?;
    }
    (low <= high).then(|| [low, high].map(|end| Kind::F64.float_bits(end)))
}

/// That of each node that a root depends on.
pub(super) fn ranges(graph: &Graph, root: NodeId) -> Vec<Range> {
    let (mut ranges, mut last) = (vec![None; graph.len()], None);
    for id in graph.live_nodes(&[root]) {
        let node = &graph[id];
        ranges[id] = match (graph.as_table(id), graph.as_operation(id)) {
            _ if node.kind == Kind::Integer => Some([node.interval.low, node.interval.high]),
            (Some(table), _) => {
                // Hundreds of positions may share one large table.
                let known = last.filter(|&(cells, _)| cells == table.cells.as_ptr());
                last.insert(known.unwrap_or_else(|| {
                    (table.cells.as_ptr(), hull(&mut table.cells.iter().copied()))
                }))
                .1
            }
            (_, Some(it)) if it.op == Op::Lookup => {
                hull(&mut graph.list_cells(it.operands[1]).iter().copied())
            }
            (_, operation) => operation
                .and_then(|it| of_result(graph, it, it.operands.map(|operand| ranges[operand]))),
        };
    }
    ranges
}

/// That of a float, given those of the operands. Rounding is monotone, so the corners give it exactly.
pub(super) fn of_result(graph: &Graph, operation: Operation, [a, b, c]: [Range; 3]) -> Range {
    let (a, b, c) = (a?, b?, c?);
    let has_zero = |[low, high]: [Bits; 2]| float(low) <= 0.0 && float(high) >= 0.0;
    let has_infinity = |ends: [Bits; 2]| ends.into_iter().any(|end| float(end).is_infinite());
    let at = |a: Bits, b: Bits| graph.evaluate(operation, [a, b, c[0]]);
    let corners = [at(a[0], b[0]), at(a[0], b[1]), at(a[1], b[0]), at(a[1], b[1])];
    let is_square = operation.op == Op::Mul && operation.operands[0] == operation.operands[1];
    match operation.op {
        Op::Select => hull(&mut b.into_iter().chain(c)),
        Op::Abs | Op::Mul if is_square || operation.op == Op::Abs => {
            hull(&mut [corners[0], corners[3]].into_iter().chain(has_zero(a).then_some(0)))
        }
        Op::Mul if has_zero(a) && has_infinity(b) || has_zero(b) && has_infinity(a) => None,
        Op::Div if has_zero(b) => None,
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Min | Op::Max | Op::Neg => {
            hull(&mut corners.into_iter())
        }
        Op::Sqrt | Op::Floor | Op::Ceil | Op::Round | Op::Convert => hull(&mut corners.into_iter()),
        _ => None,
    }
}
