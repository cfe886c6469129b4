//! Finds the rows whose score is one constant that stands for "infeasible", such as `u32::MAX` or an infinity.
//!
//! They are searched apart. In the search of the other rows they fail a condition, as if the closure gave `None`.

use alloc::{vec, vec::Vec};

use super::float_ranges::{self, Range};
use crate::scores::graph::{
    Bits, DONT_CARE, FALSE, Graph, Interval, Kind, NodeId, Op, Operation, TRUE, UNUSED, ZERO, float,
};

/// An integer in a table is taken for a sentinel if it is at least this large, and so many times any other cell.
const LEAST_SENTINEL: Bits = i32::MAX as Bits;
const GAP: Bits = 1024;

/// A node lies in `range` in the rows of `mask`, and equals `usual` in all others.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) mask: NodeId,
    pub(super) range: [Bits; 2],
    pub(super) usual: NodeId,
}

fn or(graph: &mut Graph, a: NodeId, b: NodeId) -> NodeId {
    graph.apply_apart(Operation { op: Op::Or, kind: Kind::Integer, operands: [a, b, UNUSED] })
}

/// The rows in which a score is one constant, if it has such a form. Both ends of the range are that constant.
pub(super) fn split(graph: &mut Graph, score: NodeId) -> Option<Split> {
    let found = outer_branches(graph, score).or_else(|| absorbed(graph, score))?;
    let fits = match graph[score].kind {
        Kind::Integer => Interval::signed(65).contains(Interval::only(found.range[0])),
        Kind::F32 | Kind::F64 => !float(found.range[0]).is_nan(),
    };
    (fits && found.range[0] == found.range[1]).then_some(found)
}

/// A node as a choice between a constant and another node, which it makes last.
fn as_branch(graph: &mut Graph, id: NodeId) -> Option<Split> {
    let is_mask =
        |id: NodeId| graph[id].kind == Kind::Integer && Interval::MASK.contains(graph[id].interval);
    let [mask, yes, no] = match graph.as_operation(id).map(|it| (it.op, it.operands))? {
        _ if is_mask(id) => [id, TRUE, ZERO],
        (Op::Select, operands) => operands,
        (Op::And, [a, b, _]) if is_mask(a) => [a, b, ZERO],
        (Op::And, [a, b, _]) if is_mask(b) => [b, a, ZERO],
        (Op::Sub, [ZERO, mask, _]) if is_mask(mask) => [mask, graph.integer(1), ZERO],
        _ => return None,
    };
    match [yes, no].map(|arm| graph.as_constant(arm)) {
        [_, Some(constant)] => {
            Some(Split { mask: graph.not(mask), range: [constant; 2], usual: yes })
        }
        [constant, _] => Some(Split { mask, range: [constant?; 2], usual: no }),
    }
}

/// Each early `return` of one constant.
fn outer_branches(graph: &mut Graph, score: NodeId) -> Option<Split> {
    let mut all = as_branch(graph, score)?;
    while let Some(next) = as_branch(graph, all.usual).filter(|next| next.range == all.range) {
        all = Split { mask: or(graph, all.mask, next.mask), ..next };
    }
    Some(all)
}

/// Whether all values in a range are far out, on one side.
fn is_extreme(kind: Kind, [low, high]: [Bits; 2]) -> bool {
    match kind {
        Kind::Integer => low >= LEAST_SENTINEL / 2 || high <= -LEAST_SENTINEL / 2,
        Kind::F32 | Kind::F64 => low == high && float(low).is_infinite(),
    }
}

fn split_table(graph: &mut Graph, id: NodeId, range: [Bits; 2]) -> Option<Split> {
    let (kind, table) =
        (graph[id].kind, graph.as_table(id).filter(|table| !table.axes.is_empty())?.clone());
    let is_far_from =
        |end: Bits, cell: Bits| cell == end || cell == DONT_CARE || cell.abs() < end.abs() / GAP;
    let is_sentinel = |&end: &Bits| {
        is_extreme(kind, [end; 2])
            && (kind != Kind::Integer || table.cells.iter().all(|&cell| is_far_from(end, cell)))
    };
    let sentinel = range.into_iter().rfind(is_sentinel)?;
    let with = |cell: &dyn Fn(Bits) -> Bits| -> Vec<Bits> {
        table.cells.iter().map(|&own| if own == DONT_CARE { own } else { cell(own) }).collect()
    };
    let mask = graph.table(Kind::Integer, table.axes, &with(&|cell| -Bits::from(cell == sentinel)));
    let usual = graph.table(
        kind,
        table.axes,
        &with(&|cell| if cell == sentinel { DONT_CARE } else { cell }),
    );
    Some(Split { mask, range: [sentinel; 2], usual })
}

/// Follows the sentinels in tables and in branches through the operations that absorb them, as a sum does an
/// infinity, or a saturating sum the greatest integer.
fn absorbed(graph: &mut Graph, score: NodeId) -> Option<Split> {
    let Interval { low, high } = graph[score].interval;
    (graph[score].kind != Kind::Integer || high.max(-low) >= LEAST_SENTINEL).then_some(())?;
    let ranges = float_ranges::ranges(graph, score);
    let mut splits: Vec<Option<Split>> = vec![None; graph.len()];
    for id in graph.live_nodes(&[score]) {
        let Some(range) = ranges[id] else { continue };
        let kind = graph[id].kind;
        splits[id] = match graph.as_operation(id) {
            None => split_table(graph, id, range),
            Some(operation)
                if operation.operands.iter().any(|&it| splits[it].is_some())
                    || operation.op == Op::Select =>
            {
                through(graph, operation, &splits, &ranges)
            }
            Some(_) => None,
        }
        .or_else(|| {
            range
                .iter()
                .any(|&end| is_extreme(kind, [end; 2]))
                .then(|| as_branch(graph, id))
                .flatten()
        })
        .filter(|split| is_extreme(kind, split.range));
    }
    splits[score]
}

/// The split of a result, given those of some operands.
fn through(
    graph: &mut Graph,
    operation: Operation,
    splits: &[Option<Split>],
    ranges: &[Range],
) -> Option<Split> {
    let Operation { op, kind, operands } = operation;
    let mut own = operands.map(|operand| splits[operand]);
    let is_uniform = graph[operands[usize::from(op == Op::Select)]].kind == kind;
    ((is_uniform || kind != Kind::Integer) && !matches!(op, Op::Lookup | Op::Assume))
        .then_some(())?;
    let mut usuals = core::array::from_fn(|at| own[at].map_or(operands[at], |split| split.usual));
    for [arm, other] in [[1, 2], [2, 1]].into_iter().filter(|_| op == Op::Select) {
        if let Some(constant) =
            graph.as_constant(operands[arm]).filter(|&it| is_extreme(kind, [it; 2]))
        {
            usuals[arm] = usuals[other];
            own[arm] = Some(Split { mask: TRUE, range: [constant; 2], usual: usuals[other] });
        }
    }
    let mut range: Range = None;
    for (at, split) in own.iter().enumerate().filter_map(|(at, split)| Some((at, (*split)?))) {
        let mut known = operands.map(|operand| ranges[operand]);
        known[at] = Some(split.range);
        let [low, high] = match (op, kind) {
            (Op::Select, _) => split.range,
            (_, Kind::Integer) => {
                let [a, b, c] =
                    [known[0]?, known[1]?, known[2]?].map(|[low, high]| Interval::new(low, high));
                let Interval { low, high } = Interval::of_result(op, kind, [a, b, c]);
                [low, high]
            }
            _ => float_ranges::of_result(graph, operation, known)?,
        };
        // The bits of two different floats are then not one infinity, in whatever order they are.
        range = Some(range.map_or([low, high], |[least, most]| {
            [least.min(low).min(high), most.max(low).max(high)]
        }));
    }
    let range = range.filter(|&range| is_extreme(kind, range))?;
    let masks = own.map(|split| split.map_or(FALSE, |split| split.mask));
    let mask = match op {
        Op::Select => graph.select(operands[0], masks[1], masks[2]),
        _ => or(graph, masks[0], masks[1]),
    };
    Some(Split {
        mask,
        range,
        usual: graph.apply_apart(Operation { operands: usuals, ..operation }),
    })
}
