//! The least that a term of a score can be, given the item at its last position.
//!
//! For a table that is its least cell. For an operation it comes from interval arithmetic, once for each item. That
//! also follows the bits that are known, so it sees that the set of a prefix has the prefix's last item.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use crate::graph::{Bits, Interval, Kind, NodeId, Op};
use crate::model::{Formula, Model, Node, Word, to_float};
use crate::problem::SpaceKind;

/// The analysis visits each node twice for each item, and is left out past so many visits.
const MOST_VISITS: usize = 1 << 21;

/// What is known of an integer.
#[derive(Clone, Copy)]
struct Known {
    interval: Interval,
    /// The bits that are sure to be 1, and those that are sure to be 0.
    ones: Word,
    zeros: Word,
}

pub(super) struct ItemCosts {
    /// For each list of cells and each item, the least value of the cells that end in that item, and the greatest.
    of_cells: Vec<Vec<[f64; 2]>>,
    /// The same for the operations that may be terms.
    of_operations: BTreeMap<NodeId, Vec<[f64; 2]>>,
}

impl Known {
    fn within(interval: Interval) -> Self {
        let is_single = interval.low == interval.high;
        let (ones, zeros) =
            if is_single { (interval.low as Word, !interval.low as Word) } else { (0, 0) };
        Self { interval, ones, zeros }
    }

    /// That of some cells of a table.
    fn of_cells(node: &Node, cells: &mut dyn Iterator<Item = &Word>) -> Self {
        let all =
            cells.fold(Self { interval: Interval::EMPTY, ones: -1, zeros: -1 }, |all, &cell| {
                Self {
                    interval: all.interval.hull(Interval::only(node.value_of(cell))),
                    ones: all.ones & cell,
                    zeros: all.zeros & !cell,
                }
            });
        if all.interval == Interval::EMPTY { Self::within(node.interval) } else { all }
    }

    fn of_result(node: &Node, op: Op, [a, b, c]: [Self; 3]) -> Self {
        let (ones, zeros) = match op {
            Op::And => (a.ones & b.ones, a.zeros | b.zeros),
            Op::Or => (a.ones | b.ones, a.zeros & b.zeros),
            Op::Xor => (a.ones & b.zeros | a.zeros & b.ones, a.ones & b.ones | a.zeros & b.zeros),
            Op::Sub if a.ones == -1 => (b.zeros, b.ones),
            _ => (0, 0),
        };
        let mut interval = match (op, a.interval, b.interval) {
            (Op::Less, a, b) if a.high < b.low => Interval::only(-1),
            (Op::Less, a, b) if a.low >= b.high => Interval::only(0),
            (Op::Equal, a, b) if a.high < b.low || b.high < a.low => Interval::only(0),
            (Op::Select | Op::And, mask, yes) if mask == Interval::only(-1) => yes,
            (Op::Select, mask, _) if mask == Interval::only(0) => c.interval,
            (_, a, b) => Interval::of_result(op, Kind::Integer, [a, b, c.interval]),
        };
        if ones | zeros == -1 && !node.is_wide() {
            interval = Interval::only(ones.into());
        } else if node.interval.low >= 0 {
            interval = Interval::new(
                interval.low.max(Bits::from(ones as u64)),
                interval.high.min(Bits::from(!zeros as u64)),
            );
        }
        let [low, high] = [interval.low, interval.high]
            .map(|end| end.clamp(node.interval.low, node.interval.high));
        if low < high {
            Self { interval: Interval::new(low, high), ones, zeros }
        } else {
            Self::within(Interval::new(high, low))
        }
    }
}

/// The operations on integers that sums and maxima of the score have as operands.
fn possible_terms(formula: &Formula) -> Vec<NodeId> {
    let (mut is_reached, mut terms) = (vec![false; formula.nodes.len()], Vec::new());
    is_reached[formula.score] = true;
    for (id, node) in formula.nodes.iter().enumerate().rev() {
        let Some(operation) =
            node.operation.filter(|_| is_reached[id] && node.kind == Kind::Integer)
        else {
            continue;
        };
        if matches!(operation.op, Op::Add | Op::Sub | Op::Mul | Op::Min | Op::Max | Op::Assume) {
            operation.operands.iter().for_each(|&operand| is_reached[operand] = true);
        }
        terms.extend(
            (!matches!(operation.op, Op::Add | Op::Sub | Op::Assume) && node.depth > 0)
                .then_some(id),
        );
    }
    terms
}

impl ItemCosts {
    pub fn new(Model { formula, space, .. }: &Model) -> Self {
        let mut of_cells = vec![Vec::new(); formula.cells.len()];
        for node in formula.nodes.iter().filter(|node| node.operation.is_none() && node.depth > 0) {
            let own: &mut Vec<[f64; 2]> = &mut of_cells[node.cells];
            if own.is_empty() && !node.is_wide() {
                own.resize(space.items, [f64::INFINITY, f64::NEG_INFINITY]);
                for (at, word) in formula.cells[node.cells].that_matter() {
                    let ([low, high], value) = (own[at % space.items], to_float(node.kind, word));
                    own[at % space.items] = [low.min(value), high.max(value)];
                }
            }
        }
        let terms = if space.items * formula.nodes.len() <= MOST_VISITS {
            possible_terms(formula)
        } else {
            Vec::new()
        };
        let mut own =
            Self { of_cells, of_operations: terms.iter().map(|&id| (id, Vec::new())).collect() };
        for item in (0..space.items).filter(|_| !terms.is_empty()) {
            let known = own.with_item(formula, item, space.kind != SpaceKind::Tuples);
            for (&id, ends) in &mut own.of_operations {
                ends.push([known[id][1].interval.low as f64, known[id][1].interval.high as f64]);
            }
        }
        own
    }

    /// What is known of each node if an item comes after its last position, and if it is at that position.
    fn with_item(&self, formula: &Formula, item: usize, are_distinct: bool) -> Vec<[Known; 2]> {
        let mut all: Vec<[Known; 2]> = Vec::with_capacity(formula.nodes.len());
        for node in &formula.nodes {
            let (plain, cells) = (Known::within(node.interval), formula.words_of(node));
            all.push(match (node.operation, node.axes.positions().len()) {
                _ if node.kind != Kind::Integer => [plain; 2],
                (None, 1) => {
                    let others = &mut cells
                        .iter()
                        .enumerate()
                        .filter(|it| it.0 != item || !are_distinct)
                        .map(|it| it.1);
                    [
                        Known::of_cells(node, others),
                        Known::of_cells(node, &mut cells[item..=item].iter()),
                    ]
                }
                (None, 2) => {
                    [plain, Known::of_cells(node, &mut cells[item..].iter().step_by(formula.items))]
                }
                (Some(it), _)
                    if it.op != Op::Lookup
                        && formula.nodes[it.operands[0]].kind == Kind::Integer =>
                {
                    let at = |own: usize, id: NodeId| {
                        all[id][own & usize::from(formula.nodes[id].depth == node.depth)]
                    };
                    [0, 1]
                        .map(|own| Known::of_result(node, it.op, it.operands.map(|id| at(own, id))))
                }
                _ => [plain; 2],
            });
        }
        all
    }

    /// The least of a node times a factor. It is infinite if no row that is kept has the item at the node's last position.
    #[inline]
    pub fn least(&self, formula: &Formula, (id, factor): (NodeId, f64), item: usize) -> f64 {
        let node = &formula.nodes[id];
        let own = if node.operation.is_none() {
            Some(&self.of_cells[node.cells])
        } else {
            self.of_operations.get(&id)
        };
        let [low, high] = match (own.and_then(|ends| ends.get(item)), node.kind, node.operation) {
            (Some(&ends), ..) => ends,
            (_, Kind::Integer, _) => [node.interval.low as f64, node.interval.high as f64],
            (_, kind, None) => [to_float(kind, formula.words_of(node)[0]); 2],
            _ => [if node.is_nonnegative { 0.0 } else { -node.magnitude }, node.magnitude],
        };
        factor * if factor > 0.0 { low } else { high }
    }

    /// Adds the least of some terms to a value for each item.
    pub fn add_least(&self, formula: &Formula, terms: &[(NodeId, f64)], costs: &mut [f64]) {
        for &term in terms {
            costs
                .iter_mut()
                .enumerate()
                .for_each(|(item, cost)| *cost += self.least(formula, term, item));
        }
    }
}
