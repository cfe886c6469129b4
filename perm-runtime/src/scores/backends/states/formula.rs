//! A graph in the form that the search runs: every value is one word, and none is a don't-care.

use alloc::{vec, vec::Vec};

use crate::scores::graph::Unit;
use crate::scores::graph::{
    Axes, Bits, DONT_CARE, Definition, FALSE, Graph, Interval, Kind, NodeId, Op, Operation, TRUE,
    ZERO, float,
};
use crate::scores::problem::{Direction, Refusal, Space};

/// An integer, or the bits of an `f64`.
pub(super) type Word = i64;

/// Floats of at most this magnitude can be added and multiplied without an infinity or a NaN.
const TAME: f64 = 1e18;

pub(super) struct Node {
    /// It is `None` for a table.
    pub(super) operation: Option<Operation>,
    pub(super) kind: Kind,
    /// Contains each value of an integer, and each cell of a float table as a word.
    pub(super) interval: Interval,
    pub(super) axes: Axes,
    /// The cells of a table or of a look-up. Some value of the node's stands for a don't-care.
    pub(super) cells: Vec<Word>,
    /// The length of the shortest prefix that decides it.
    pub(super) depth: usize,
    /// The greatest depth of a node that uses it.
    pub(super) last_use: usize,
    /// A bound on its absolute value. It is infinite for a float that may be no number.
    pub(super) magnitude: f64,
}

/// A mask that has this value in every row that is kept.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub(super) node: NodeId,
    pub(super) value: Word,
}

pub(super) struct Formula {
    /// The nodes in use, operands first. They are numbered anew.
    pub(super) nodes: Vec<Node>,
    /// The number that each of those has in the graph.
    pub(super) origins: Vec<NodeId>,
    pub(super) score: NodeId,
    pub(super) conditions: Vec<Condition>,
    /// Whether a lower score is better.
    pub(super) minimises: bool,
    /// The length of a table along each of its axes.
    pub(super) items: usize,
}

pub(super) fn to_bits(kind: Kind, word: Word) -> Bits {
    if kind == Kind::Integer { word.into() } else { (word as u64).into() }
}

/// A word as a float, which is exact for an integer below 2^53.
#[inline]
pub(super) fn to_float(kind: Kind, word: Word) -> f64 {
    if kind == Kind::Integer { word as f64 } else { f64::from_bits(word as u64) }
}

/// The conjuncts of a mask.
fn conditions_of(graph: &Graph, mask: NodeId) -> Vec<Condition> {
    let mut conditions = Vec::new();
    let mut is_seen = vec![[false; 2]; graph.len()];
    let mut pending = vec![Condition { node: mask, value: -1 }];
    while let Some(Condition { node, value }) = pending.pop() {
        if core::mem::replace(&mut is_seen[node][-value as usize], true) {
            continue;
        }
        let is_mask = |id: NodeId| Interval::MASK.contains(graph[id].interval);
        let parts = graph.as_operation(node).filter(|it| it.operands.into_iter().all(is_mask));
        match (parts.map(|it| (it.op, it.operands)), value) {
            (Some((Op::And, [a, b, _])), -1) | (Some((Op::Or, [a, b, _])), 0) => {
                pending.extend([a, b].map(|node| Condition { node, value }));
            }
            (Some((Op::Xor, [node, TRUE, _])), _) => {
                pending.push(Condition { node, value: !value })
            }
            _ if graph.as_constant(node) == Some(value.into()) => {}
            _ => conditions.push(Condition { node, value }),
        }
    }
    conditions
}

impl Formula {
    pub(super) fn new(
        unit: &mut Unit,
        direction: Direction,
        space: Space,
    ) -> Result<Self, Refusal> {
        let Unit { graph, outputs } = unit;
        // A prefix that is dropped could hide a row that panics.
        if outputs.bailout != FALSE {
            return Err(Refusal::general("some rows may overflow or panic"));
        }
        let mut conditions = conditions_of(graph, outputs.is_kept);
        let mut score = outputs.value;
        if direction == Direction::Any {
            if graph[score].kind != Kind::Integer {
                conditions
                    .push(Condition { node: graph.binary(Op::Equal, score, score), value: -1 });
            }
            score = ZERO;
        }
        let mut roots: Vec<NodeId> = conditions.iter().map(|it| it.node).collect();
        roots.push(score);
        crate::scores::graph::order_by_position(graph, &mut roots);

        let origins = graph.live_nodes(&roots);
        let number = |id: NodeId| origins.partition_point(|&other| other < id);
        let mut depths = Vec::new();
        crate::scores::graph::find_depths(graph, &mut depths);
        let mut nodes: Vec<Node> = Vec::with_capacity(origins.len());
        for &id in &origins {
            let operation = graph.as_operation(id);
            let operation =
                operation.map(|it| Operation { operands: it.operands.map(number), ..it });
            for operand in operation.iter().flat_map(|it| it.operands) {
                nodes[operand].last_use = nodes[operand].last_use.max(depths[id]);
            }
            nodes.push(Node::new(graph, id, operation, depths[id], &nodes)?);
        }
        conditions.iter_mut().zip(&roots).for_each(|(it, &root)| it.node = number(root));
        let score = number(roots[conditions.len()]);
        nodes[score].last_use = space.width + 1;
        let minimises = direction != Direction::Highest;
        Ok(Self { nodes, origins, score, conditions, minimises, items: space.items })
    }

    /// The operands of an addition as the sum so far, and the term that is added to it.
    pub(super) fn split_sum(&self, a: NodeId, b: NodeId) -> (NodeId, NodeId) {
        let is_first =
            self.nodes[a].depth <= self.nodes[b].depth || self.nodes[b].operation.is_none();
        if is_first { (a, b) } else { (b, a) }
    }
}

impl Node {
    fn new(
        graph: &Graph,
        id: NodeId,
        operation: Option<Operation>,
        depth: usize,
        earlier: &[Self],
    ) -> Result<Self, Refusal> {
        let kind = graph[id].kind;
        let interval = graph[id].interval;
        if kind == Kind::Integer && !Interval::signed(63).contains(interval) {
            return Err(Refusal::general("its values may need more than 63 bits"));
        }
        let (axes, cells) = match &graph[id].definition {
            Definition::Table(table) => (table.axes, table.cells.clone()),
            Definition::Operation(Operation { op: Op::Lookup, operands, .. }) => {
                (Axes::default(), graph.list_cells(operands[1]))
            }
            Definition::Operation(_) => (Axes::default(), [].into()),
        };
        let some_value = cells.iter().copied().find(|&cell| cell != DONT_CARE).unwrap_or(0);
        let word = |&cell: &Bits| (if cell == DONT_CARE { some_value } else { cell }) as Word;
        let cells: Vec<Word> = cells.iter().map(word).collect();
        let magnitude = match operation {
            _ if kind == Kind::Integer => interval.low.abs().max(interval.high.abs()) as f64,
            Some(operation) if cells.is_empty() => magnitude_of(operation, earlier),
            _ => cells.iter().fold(0.0, |most, &cell| {
                let size = float(to_bits(kind, cell)).abs();
                if size <= TAME { size.max(most) } else { f64::INFINITY }
            }),
        };
        Ok(Self { operation, kind, interval, axes, cells, depth, last_use: 0, magnitude })
    }

    /// Whether a state after so many items must hold it.
    pub(super) fn is_live_at(&self, depth: usize) -> bool {
        (1..=depth).contains(&self.depth) && self.last_use > depth
    }

    pub(super) fn is_mask(&self) -> bool {
        self.kind == Kind::Integer && Interval::MASK.contains(self.interval)
    }
}

/// That of a float. The factor covers its rounding.
fn magnitude_of(Operation { op, operands, .. }: Operation, nodes: &[Node]) -> f64 {
    let [a, b, c] = operands.map(|operand| nodes[operand].magnitude);
    let exact = match op {
        Op::Add | Op::Sub => a + b,
        Op::Mul if a.max(b) <= TAME => a * b,
        Op::Min | Op::Max => a.max(b),
        Op::Select => b.max(c),
        Op::Abs | Op::Neg | Op::Convert => a,
        _ => f64::INFINITY,
    };
    if exact <= TAME { exact * 1.000_001 } else { f64::INFINITY }
}
