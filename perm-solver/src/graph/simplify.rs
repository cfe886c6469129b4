//! The rewrite rules that are tried on each operation as it is added to the graph.
//!
//! A rule gives a node with the same value in every row where the operation's value is no
//! don't-care. None changes a float by a bit. `properties` tests each rule alone.

use alloc::vec::Vec;

use super::{
    Bits, CellItems, DONT_CARE, FALSE, Graph, Interval, Kind, NodeId, Op, Operation, TRUE, Table,
    ZERO,
};
use crate::problem::SpaceKind;

/// Gives a simpler node for an operation, or `None` if the rule does not apply.
pub(super) type Rule = fn(&mut Graph, Operation) -> Option<NodeId>;

/// The first rule that applies is used.
pub(super) const RULES: &[Rule] = &[
    select_of_known_arm,
    integer_identity,
    float_identity,
    decided_by_intervals,
    fold_tables,
    select_on_negation,
    select_as_min_or_max,
    select_as_mask,
    double_negation,
    negated_comparison,
    unsigned_comparison,
    shift_as_product,
    quotient_by_constant,
    remainder_by_constant,
];

/// Two tables on different positions are folded into one of at most this many cells. A larger one
/// would cost more to fill than the instruction that it saves.
const MOST_FOLDED_CELLS: usize = 4096;

/// To fold fewer cells again takes less time than to look for the result.
const FEWEST_REUSED_CELLS: usize = 256;

fn is_on_integers(graph: &Graph, operation: Operation) -> bool {
    operation.kind == Kind::Integer && graph[operation.operands[0]].kind == Kind::Integer
}

/// The operands of a node, if it is a comparison of integers by `<`.
fn as_integer_less(graph: &Graph, id: NodeId) -> Option<[NodeId; 2]> {
    let [a, b, _] = graph.operands_of(id, Op::Less)?;
    (graph[a].kind == Kind::Integer).then_some([a, b])
}

/// The operand of a node, if it is a negation.
fn as_negation(graph: &Graph, id: NodeId) -> Option<NodeId> {
    let [a, b, _] = graph.operands_of(id, Op::Xor)?;
    (b == TRUE).then_some(a)
}

/// `if true { a } else { b }` is `a`, and so is `if c { a } else { a }`.
fn select_of_known_arm(_: &mut Graph, operation: Operation) -> Option<NodeId> {
    match (operation.op, operation.operands) {
        (Op::Select, [TRUE, yes, _]) => Some(yes),
        (Op::Select, [mask, yes, no]) if mask == FALSE || yes == no => Some(no),
        _ => None,
    }
}

/// `a + 0` is `a`, `a & 0` is 0, and their like.
fn integer_identity(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let [a, b, _] = operation.operands;
    let is_one = |id: NodeId| graph[id].interval == Interval::only(1);
    Some(match (operation.op, a, b) {
        _ if !is_on_integers(graph, operation) => return None,
        (Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr, _, ZERO) => a,
        (Op::Add | Op::Or | Op::Xor, ZERO, _) => b,
        (Op::And, _, TRUE) => a,
        (Op::And, TRUE, _) => b,
        (Op::Mul | Op::And, ZERO, _) | (Op::Mul | Op::And, _, ZERO) => ZERO,
        (Op::Or, TRUE, _) | (Op::Or, _, TRUE) => TRUE,
        (Op::Mul | Op::Div, ..) if is_one(b) => a,
        (Op::Mul, ..) if is_one(a) => b,
        (Op::And | Op::Or | Op::Min | Op::Max, ..) if a == b => a,
        (Op::Less, ..) if a == b => FALSE,
        _ => return None,
    })
}

/// `a + -0.0` is `a`. That does not hold for `0.0`, which would change `-0.0`.
fn float_identity(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let [a, b, _] = operation.operands;
    let is_negative_zero = |id| graph.as_constant(id) == Some(Kind::F64.float_bits(-0.0));
    match operation.op {
        _ if operation.kind == Kind::Integer => None,
        Op::Add if is_negative_zero(a) => Some(b),
        Op::Add if is_negative_zero(b) => Some(a),
        Op::NanIf if b == FALSE => Some(a),
        _ => None,
    }
}

/// `a < b` is true if every `a` is below every `b`, and `min(a, b)` is then `a`.
fn decided_by_intervals(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let [a, b, _] = operation.operands;
    let left = graph[a].interval;
    let right = graph[b].interval;
    Some(match operation.op {
        _ if !is_on_integers(graph, operation) => return None,
        Op::Min if left.high <= right.low => a,
        Op::Min if right.high <= left.low => b,
        Op::Max if left.high <= right.low => b,
        Op::Max if right.high <= left.low => a,
        Op::Less if left.high < right.low => TRUE,
        Op::Less if right.high <= left.low => FALSE,
        Op::Equal if left.high < right.low || right.high < left.low => FALSE,
        Op::Abs if left.low >= 0 => a,
        _ => return None,
    })
}

/// Constant folding, for tables too: an operation on tables of two positions in all is a table. So
/// is one on a table of three positions and on others of the same. A pair that no row has is a don't-care.
fn fold_tables(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let Operation { op, kind, operands: [a, b, c] } = operation;
    let tables: [&Table; 3] = [graph.as_table(a)?, graph.as_table(b)?, graph.as_table(c)?];
    let axes = tables[0].axes.union(tables[1].axes)?.union(tables[2].axes)?;
    if axes.is_empty() {
        let value = graph.evaluate(operation, tables.map(|table| table.cells[0]));
        return Some(graph.table(kind, axes, &[value]));
    }
    let items = graph.items;
    let is_large = axes.positions().len() > 2 || axes.cells(items) > MOST_FOLDED_CELLS;
    if is_large && tables.iter().all(|table| table.axes != axes) {
        return None;
    }
    let [first, second, third] = tables.map(|table| table.broadcast(axes, items));
    let fold = &mut |graph: &mut Graph| {
        let is_pair = axes.positions().len() == 2;
        let value = |cell @ [a, b, _]: CellItems| match graph.kind {
            SpaceKind::Permutations if is_pair && a == b => DONT_CARE,
            SpaceKind::Combinations if is_pair && a >= b => DONT_CARE,
            _ => graph.evaluate(operation, [first.at(cell), second.at(cell), third.at(cell)]),
        };
        let cells: Vec<Bits> = axes.each_cell(items).map(value).collect();
        graph.table(kind, axes, &cells)
    };
    let next_node = graph.len();
    let folded = if axes.cells(items) < FEWEST_REUSED_CELLS {
        fold(graph)
    } else {
        // A loop applies one operation to the same cells at each position, or at each pair of them.
        let own =
            [super::FOLD_REQUEST | (op as u64) << 8 | kind as u64, axes.positions().len() as u64];
        let earlier = graph.shared(
            [own, first.identity(), second.identity(), third.identity()].as_flattened(),
            fold,
        );
        graph.moved(earlier, axes)
    };
    if folded >= next_node {
        graph.nodes[folded].origin = Some(operation);
    }
    Some(folded)
}

/// `if !c { a } else { b }` is `if c { b } else { a }`.
fn select_on_negation(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (Op::Select, [mask, yes, no]) = (operation.op, operation.operands) else { return None };
    let opposite = as_negation(graph, mask)?;
    Some(graph.select(opposite, no, yes))
}

/// `if a < b { a } else { b }` is `min(a, b)`, for integers.
fn select_as_min_or_max(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (Op::Select, [mask, yes, no]) = (operation.op, operation.operands) else { return None };
    let [a, b] = as_integer_less(graph, mask)?;
    if [yes, no] == [a, b] {
        Some(graph.binary(Op::Min, a, b))
    } else if [yes, no] == [b, a] {
        Some(graph.binary(Op::Max, a, b))
    } else {
        None
    }
}

/// `if c { a } else { 0 }` is `c & a`. Of two masks, `if c { true } else { d }` is `c | d`.
fn select_as_mask(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    match (operation.op, operation.operands) {
        (Op::Select, [mask, yes, ZERO]) => Some(graph.binary(Op::And, mask, yes)),
        (Op::Select, [mask, TRUE, no]) if Interval::MASK.contains(graph[no].interval) => {
            Some(graph.binary(Op::Or, mask, no))
        }
        (Op::Select, [mask, ZERO, no]) => {
            let opposite = graph.not(mask);
            Some(graph.binary(Op::And, opposite, no))
        }
        _ => None,
    }
}

/// `!!a` is `a`.
fn double_negation(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (Op::Xor, [a, TRUE, _]) = (operation.op, operation.operands) else { return None };
    as_negation(graph, a)
}

/// `!(a < b)` is `b < a + 1`, which is one instruction if `a` is a table, or `b - 1 < a` if `b` is.
fn negated_comparison(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (Op::Xor, [less, TRUE, _]) = (operation.op, operation.operands) else { return None };
    let [a, b] = as_integer_less(graph, less)?;
    // A cell at the limit of a lane would need a wider one after the change.
    let both = graph[a].interval.hull(graph[b].interval);
    if both.lane_bits()? != Interval::new(both.low - 1, both.high + 1).lane_bits()? {
        return None;
    }
    if graph.as_table(b).is_some() {
        let below = graph.with_constant(Op::Sub, b, 1);
        return Some(graph.binary(Op::Less, below, a));
    }
    graph.as_table(a)?;
    let above = graph.with_constant(Op::Add, a, 1);
    Some(graph.binary(Op::Less, b, above))
}

/// A lane compares signed numbers, so those that need all 64 bits are moved down by 2^63 first.
fn unsigned_comparison(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    const BIAS: Bits = 1 << 63;
    let Operation { op: op @ (Op::Less | Op::Equal | Op::Min | Op::Max), operands, .. } = operation
    else {
        return None;
    };
    let both = graph[operands[0]].interval.hull(graph[operands[1]].interval);
    if !is_on_integers(graph, operation) || both.low < 0 || both.high >> 63 != 1 {
        return None;
    }
    let a = graph.with_constant(Op::Sub, operands[0], BIAS);
    let b = graph.with_constant(Op::Sub, operands[1], BIAS);
    let result = graph.binary(op, a, b);
    Some(if op.is_comparison() { result } else { graph.with_constant(Op::Add, result, BIAS) })
}

/// `a << 3` is `a * 8`.
fn shift_as_product(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (Op::Shl, [a, by, _]) = (operation.op, operation.operands) else { return None };
    let by = graph.as_constant(by)?;
    Some(graph.with_constant(Op::Mul, a, 1 << by.clamp(0, 64)))
}

/// The dividend and the divisor, if the one is never negative and the other a positive constant.
fn as_division(graph: &Graph, operation: Operation, op: Op) -> Option<(NodeId, Bits)> {
    let [a, by, _] = operation.operands;
    if operation.op != op || operation.kind != Kind::Integer || graph[a].interval.low < 0 {
        return None;
    }
    Some((a, graph.as_constant(by).filter(|by| (1..1 << 64).contains(by))?))
}

/// Lanes cannot divide, so `a / 3` is `a * ceil(2^s / 3) >> s`, for the least `s` at which the
/// error stays below the last place. Granlund and Montgomery describe this.
fn quotient_by_constant(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (a, divisor) = as_division(graph, operation, Op::Div)?;
    let most = graph[a].interval.high;
    let factor = |shift: Bits| ((1 << shift) + divisor - 1) / divisor;
    let error = |shift: Bits| factor(shift) * divisor - (1 << shift);
    let shift = (0..64).find(|&shift| error(shift).saturating_mul(most) < 1 << shift)?;
    if factor(shift).saturating_mul(most) >= 1 << 63 {
        return None;
    }
    let product = graph.with_constant(Op::Mul, a, factor(shift));
    Some(graph.with_constant(Op::Shr, product, shift))
}

/// `a % 8` is `a & 7`, and `a % 3` is `a - a / 3 * 3`.
fn remainder_by_constant(graph: &mut Graph, operation: Operation) -> Option<NodeId> {
    let (a, divisor) = as_division(graph, operation, Op::Rem)?;
    if divisor.count_ones() == 1 {
        return Some(graph.with_constant(Op::And, a, divisor - 1));
    }
    let quotient = quotient_by_constant(graph, Operation { op: Op::Div, ..operation })?;
    let multiple = graph.with_constant(Op::Mul, quotient, divisor);
    let remainder = graph.binary(Op::Sub, a, multiple);
    Some(graph.assume(remainder, Interval::new(0, divisor - 1)))
}
