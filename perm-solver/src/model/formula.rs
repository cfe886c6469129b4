//! A graph in the form that the search runs: every value is one word, and none is a don't-care.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::ops::Range;

use crate::graph::{
    Axes, Bits, DONT_CARE, Definition, FALSE, Graph, Interval, Kind, NodeId, Op, Operation, TRUE,
    Unit, ZERO, find_depths, order_by_position, postpone,
};
use crate::problem::{Direction, Key, Refusal, Space, float_of_key, key_of_float};

/// The low 64 bits of an integer, or the bits of an `f64`.
pub type Word = i64;

/// Floats of at most this magnitude can be added and multiplied without an infinity or a NaN.
const TAME: f64 = 1e18;

/// The cells of a table or of a look-up. Nodes at different positions may share them.
#[derive(Default)]
pub(crate) struct Cells {
    /// One of the other values stands for a don't-care.
    pub words: Vec<Word>,
    /// It is empty if there are none. A row that reads one for a term of its score is dropped.
    dont_cares: Vec<bool>,
    /// A bound on the absolute value of each float.
    magnitude: f64,
}

pub(crate) struct Node {
    /// It is `None` for a table.
    pub operation: Option<Operation>,
    pub kind: Kind,
    /// Contains each value of an integer, and each cell of a float table as a word.
    pub interval: Interval,
    pub axes: Axes,
    /// The number of its [`Cells`]. Those of number 0 are empty.
    pub cells: usize,
    /// The length of the shortest prefix that decides it.
    pub depth: usize,
    /// The greatest depth of a node that uses it.
    pub last_use: usize,
    /// A bound on its absolute value. It is infinite for a float that may be no number, and for a wide integer.
    pub magnitude: f64,
    /// Whether it is never below 0.
    pub is_nonnegative: bool,
}

/// A mask that has this value in every row that is kept.
#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub node: NodeId,
    pub value: Word,
}

pub(crate) struct Formula {
    /// The nodes in use, by depth, and so with operands first.
    pub nodes: Vec<Node>,
    /// Where the nodes of each depth start, and the last ones end.
    starts: Vec<usize>,
    pub cells: Vec<Cells>,
    pub score: NodeId,
    /// By depth.
    pub conditions: Vec<Vec<Condition>>,
    /// Whether a lower score is better.
    pub minimises: bool,
    /// The length of a table along each of its axes.
    pub items: usize,
}

/// A word as a float, which is exact for an integer below 2^53.
#[inline]
pub(crate) fn to_float(kind: Kind, word: Word) -> f64 {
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

/// Sorts the numbers below `len` by their classes, and otherwise keeps their order. It also gives
/// where each class starts, and the last one ends.
pub(crate) fn by_class(
    len: usize,
    classes: usize,
    class_of: &dyn Fn(usize) -> usize,
) -> [Vec<usize>; 2] {
    let mut starts = vec![0; classes + 2];
    (0..len).for_each(|at| starts[class_of(at) + 2] += 1);
    (1..starts.len()).for_each(|class| starts[class] += starts[class - 1]);
    let mut sorted = vec![0; len];
    for at in 0..len {
        let next = &mut starts[class_of(at) + 1];
        sorted[core::mem::replace(next, *next + 1)] = at;
    }
    starts.pop();
    [sorted, starts]
}

impl Formula {
    pub fn new(unit: &mut Unit, direction: Direction, space: Space) -> Result<Self, Refusal> {
        let Unit { graph, outputs } = unit;
        // A prefix that is dropped could hide a row that panics.
        if outputs.bailout != FALSE {
            return Err(Refusal::new("some rows may overflow or panic"));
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
        order_by_position(graph, &mut roots);

        let live = graph.live_nodes(&roots);
        let mut depths = Vec::new();
        find_depths(graph, &mut depths);
        postpone(graph, &live, &roots, &mut depths);
        let [order, starts] = by_class(live.len(), space.width + 1, &|at| depths[live[at]]);
        let mut formula = Self {
            nodes: Vec::with_capacity(live.len()),
            starts,
            cells: vec![Cells::default()],
            score: 0,
            conditions: vec![Vec::new(); space.width + 1],
            minimises: direction != Direction::Highest,
            items: space.items,
        };
        let mut numbers = vec![0; graph.len()];
        let mut shared = BTreeMap::new();
        for id in order.into_iter().map(|at| live[at]) {
            numbers[id] = formula.nodes.len();
            let renumbered =
                |it: Operation| Operation { operands: it.operands.map(|at| numbers[at]), ..it };
            let cells = formula.number_of_cells(graph, id, &mut shared);
            formula.push(graph, id, graph.as_operation(id).map(renumbered), cells, depths[id])?;
        }
        for (condition, &root) in conditions.iter().zip(&roots) {
            formula.conditions[depths[root]].push(Condition { node: numbers[root], ..*condition });
        }
        formula.score = numbers[roots[conditions.len()]];
        formula.nodes[formula.score].last_use = space.width + 1;
        if formula.nodes[formula.score].is_wide() {
            return Err(Refusal::new("its scores may need more than 63 bits"));
        }
        Ok(formula)
    }

    /// `shared` has the numbers of large lists of cells, by their addresses in the graph.
    fn number_of_cells(
        &mut self,
        graph: &Graph,
        id: NodeId,
        shared: &mut BTreeMap<usize, usize>,
    ) -> usize {
        let cells = match &graph[id].definition {
            Definition::Table(table) => table.cells.clone(),
            Definition::Operation(Operation { op: Op::Lookup, operands, .. }) => {
                graph.list_cells(operands[1])
            }
            Definition::Operation(_) => return 0,
        };
        let mut number = self.cells.len();
        if cells.len() >= crate::graph::FEWEST_SHARED_CELLS {
            number = *shared.entry(cells.as_ptr().addr()).or_insert(number);
        }
        if number == self.cells.len() {
            self.cells.push(Cells::new(graph[id].kind, &cells));
        }
        number
    }

    fn push(
        &mut self,
        graph: &Graph,
        id: NodeId,
        operation: Option<Operation>,
        cells: usize,
        depth: usize,
    ) -> Result<(), Refusal> {
        let (kind, interval) = (graph[id].kind, graph[id].interval);
        let is_too_wide = interval.high.saturating_sub(interval.low) > u64::MAX.into();
        if kind == Kind::Integer && (is_too_wide || !Interval::signed(66).contains(interval)) {
            return Err(Refusal::new("its values may need more than 64 bits"));
        }
        for operand in operation.iter().flat_map(|it| it.operands) {
            self.nodes[operand].last_use = depth;
        }
        let magnitude = match operation {
            _ if kind == Kind::Integer && !Interval::signed(63).contains(interval) => f64::INFINITY,
            _ if kind == Kind::Integer => interval.low.abs().max(interval.high.abs()) as f64,
            Some(operation) if cells == 0 => self.magnitude_of(operation),
            _ => self.cells[cells].magnitude,
        };
        let is_nonnegative = match operation.filter(|_| cells == 0) {
            _ if kind == Kind::Integer => interval.low >= 0,
            None => self.cells[cells].words.iter().all(|&word| to_float(kind, word) >= 0.0),
            Some(Operation { op: Op::Abs, .. }) => true,
            Some(Operation { op: Op::Mul, operands: [a, b, _], .. }) if a == b => true,
            Some(Operation { op: Op::Sub | Op::Neg | Op::Call, .. }) => false,
            Some(Operation { op, operands, .. }) => operands[usize::from(op == Op::Select)..]
                .iter()
                .all(|&it| self.nodes[it].is_nonnegative),
        };
        let axes = graph.as_table(id).map_or(Axes::default(), |table| table.axes);
        self.nodes.push(Node {
            operation,
            kind,
            interval,
            axes,
            cells,
            depth,
            last_use: 0,
            magnitude,
            is_nonnegative,
        });
        Ok(())
    }

    /// The nodes whose depths lie in a range.
    pub fn nodes_at(&self, depths: Range<usize>) -> Range<NodeId> {
        let start = |depth: usize| self.starts[depth.min(self.starts.len() - 1)];
        start(depths.start)..start(depths.end)
    }

    #[inline]
    pub fn words_of(&self, node: &Node) -> &[Word] {
        &self.cells[node.cells].words
    }

    pub fn all_conditions(&self) -> impl Iterator<Item = &Condition> {
        self.conditions.iter().flatten()
    }

    /// For each node, how often it is an operand, a condition or the score.
    pub fn use_counts(&self) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        let operands =
            self.nodes.iter().filter_map(|node| node.operation).flat_map(|it| it.operands);
        let conditions = self.all_conditions().map(|condition| condition.node);
        operands.chain(conditions).chain([self.score]).for_each(|id| uses[id] += 1);
        uses
    }

    /// The cell of a table that a row reads.
    #[inline]
    pub fn cell_in(&self, node: &Node, row: &[usize]) -> Word {
        self.words_of(node)
            [node.axes.positions().iter().fold(0, |cell, &at| cell * self.items + row[at])]
    }

    /// The value of a node's operation. It lies in the node's interval even where the graph has a don't-care.
    #[inline]
    pub fn evaluate(&self, node: &Node, operation: Operation, [a, b, c]: [Word; 3]) -> Word {
        let [first, second, third] = operation.operands.map(|operand| &self.nodes[operand]);
        let values = [first.value_of(a), second.value_of(b), third.value_of(c)];
        let value = match operation.op {
            Op::Assume => values[0],
            Op::Lookup => {
                return *self.words_of(node).get(a as usize).unwrap_or(&self.words_of(node)[0]);
            }
            op => op.evaluate(first.kind, node.kind, values),
        };
        (if node.kind == Kind::Integer {
            value.clamp(node.interval.low, node.interval.high)
        } else {
            value
        }) as Word
    }

    /// The operands of an addition as the sum so far, and the term that is added to it.
    pub fn split_sum(&self, a: NodeId, b: NodeId) -> (NodeId, NodeId) {
        let is_first =
            self.nodes[a].depth <= self.nodes[b].depth || self.nodes[b].operation.is_none();
        if is_first { (a, b) } else { (b, a) }
    }

    /// The factor that makes a lower score better.
    pub fn sign(&self) -> f64 {
        if self.minimises { 1.0 } else { -1.0 }
    }

    /// The key of a score, unless that is NaN.
    #[inline]
    pub fn key_of(&self, score: Word) -> Option<Key> {
        let key = match self.nodes[self.score].kind {
            Kind::Integer => score.into(),
            kind => key_of_float(Some(to_float(kind, score)).filter(|score| !score.is_nan())?),
        };
        Some(if self.minimises { key } else { !key })
    }

    /// The greatest bound that a row with at most this key can have. A bound is a score times
    /// [`sign`](Self::sign), worked out in other roundings than the score.
    pub fn greatest_bound(&self, limit: Key) -> f64 {
        let key = limit.saturating_add(Key::from(!self.minimises));
        match self.nodes[self.score].kind {
            _ if limit == Key::MAX => f64::INFINITY,
            Kind::Integer => key as f64,
            _ if key >= key_of_float(f64::INFINITY) => f64::INFINITY,
            _ if key <= key_of_float(f64::NEG_INFINITY) => f64::NEG_INFINITY,
            _ => float_of_key(key) + self.rounding_of(self.nodes.len()),
        }
    }

    /// The least key that a row with this bound can have.
    pub fn least_key(&self, bound: f64) -> Key {
        let score = &self.nodes[self.score];
        let key = match score.kind {
            Kind::Integer => {
                let least = if self.minimises { score.interval.low } else { -score.interval.high };
                (libm::ceil(bound) as Key).max(least)
            }
            _ if score.magnitude.is_infinite() => key_of_float(f64::NEG_INFINITY),
            _ => key_of_float((bound - self.rounding_of(self.nodes.len())).max(-score.magnitude)),
        };
        key - Key::from(!self.minimises)
    }

    /// How far so many additions can round the score, on both of two rows together.
    pub fn rounding_of(&self, additions: usize) -> f64 {
        let score = &self.nodes[self.score];
        let epsilon = match score.kind {
            Kind::Integer => 0.0,
            Kind::F32 => f32::EPSILON.into(),
            Kind::F64 => f64::EPSILON,
        };
        2.0 * (additions + 2) as f64 * epsilon * score.magnitude
    }
}

impl Cells {
    fn new(kind: Kind, cells: &[Bits]) -> Self {
        let some_value = cells.iter().copied().find(|&cell| cell != DONT_CARE).unwrap_or(0);
        let word = |&cell: &Bits| (if cell == DONT_CARE { some_value } else { cell }) as Word;
        let mut own = Self { words: cells.iter().map(word).collect(), ..Self::default() };
        if cells.contains(&DONT_CARE) {
            own.dont_cares = cells.iter().map(|&cell| cell == DONT_CARE).collect();
        }
        for &word in own.words.iter().filter(|_| kind != Kind::Integer) {
            let size = to_float(kind, word).abs();
            own.magnitude = if size <= TAME { size.max(own.magnitude) } else { f64::INFINITY };
        }
        own
    }

    /// The places and the words of the cells that are no don't-cares.
    pub fn that_matter(&self) -> impl Iterator<Item = (usize, Word)> {
        self.words
            .iter()
            .copied()
            .enumerate()
            .filter(|&(at, _)| self.dont_cares.get(at) != Some(&true))
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.words[..]) + self.dont_cares.len()
    }
}

impl Node {
    /// Whether a state after so many items must hold it.
    pub fn is_live_at(&self, depth: usize) -> bool {
        (1..=depth).contains(&self.depth) && self.last_use > depth
    }

    pub fn is_mask(&self) -> bool {
        self.kind == Kind::Integer && Interval::MASK.contains(self.interval)
    }

    /// Whether it is an integer that may need all the bits of a word, as a set of 64 items does. Its
    /// words are then only bit patterns, and not in the order of its values.
    #[inline]
    pub fn is_wide(&self) -> bool {
        self.kind == Kind::Integer && self.magnitude.is_infinite()
    }

    /// An integer is the one in its interval that has these low bits.
    #[inline]
    pub fn value_of(&self, word: Word) -> Bits {
        match self.kind {
            Kind::Integer if !self.is_wide() => word.into(),
            Kind::Integer => {
                self.interval.low + Bits::from(word.wrapping_sub(self.interval.low as Word) as u64)
            }
            Kind::F32 | Kind::F64 => (word as u64).into(),
        }
    }
}

impl Formula {
    /// The value of a node, if it is a constant above 0.
    pub fn as_positive_constant(&self, node: &Node) -> Option<f64> {
        let word = self.words_of(node).first().filter(|_| node.depth == 0 && !node.is_wide())?;
        Some(to_float(node.kind, *word)).filter(|&value| value > 0.0 && node.operation.is_none())
    }

    /// That of a float. The factor covers its rounding.
    fn magnitude_of(&self, Operation { op, operands, .. }: Operation) -> f64 {
        let [first, second, _] = operands.map(|operand| &self.nodes[operand]);
        let [a, b, c] = operands.map(|operand| self.nodes[operand].magnitude);
        let exact = match op {
            Op::Add | Op::Sub => a + b,
            Op::Mul if a.max(b) <= TAME => a * b,
            Op::Div => {
                self.as_positive_constant(second).map_or(f64::INFINITY, |divisor| a / divisor)
            }
            Op::Min | Op::Max => a.max(b),
            Op::Select => b.max(c),
            Op::Abs | Op::Neg | Op::Convert => a,
            Op::Floor | Op::Ceil | Op::Round => a + 1.0,
            Op::Sqrt if first.is_nonnegative => libm::sqrt(a),
            _ => f64::INFINITY,
        };
        if exact <= TAME { exact * 1.000_001 } else { f64::INFINITY }
    }
}
