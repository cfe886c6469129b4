//! A formula, arranged so that a change of a few items is cheap to follow.
//!
//! Each sum becomes one node, which adds the changes of its terms. Each condition becomes the amount by
//! which it fails, and those amounts are one more sum. Van Hentenryck and Michel call this
//! constraint-based local search.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::graph::{Kind, NodeId, Op, Operation};
use crate::model::{Formula, Model, Word, to_float};

/// As `f64`s, sums of integers below this are exact.
const EXACT: f64 = (1u64 << 50) as f64;

/// What a condition adds to the violation if it fails by a typical step of its values. Violations are
/// whole numbers, so that their sum comes back to exactly 0.
pub(super) const UNIT: f64 = 1024.0;

/// How a node that holds a value gets it.
pub(super) enum Rule {
    /// As the formula's node does, from a table or from these nodes of the network.
    Formula(NodeId, [usize; 3]),
    Sum(Kind),
    /// By how much the first node plus `gap` exceeds the second, or differs from it. A step counts `weight`.
    Excess {
        operands: [usize; 2],
        gap: Word,
        is_two_sided: bool,
        weight: f64,
    },
    /// Whether a node lacks this value.
    Mismatch(usize, Word),
}

/// A table of one or two items that is only a term of a sum. It holds no value, and is read in both rows.
#[derive(Clone, Copy)]
pub(super) struct Term {
    /// Where its cells start, and how far apart those of two items at this position and at the other are.
    pub start: u32,
    pub strides: [u32; 2],
    pub other: u32,
    pub sum: u32,
}

/// Terms with the same cells for each pair of neighbours in a span, as the legs of a tour are. A run of
/// items that moves, or is reversed in a symmetric table, changes only the terms at its ends.
pub(crate) struct Legs {
    /// The first position of each pair.
    pub firsts: Range<usize>,
    pub start: usize,
    pub sum: usize,
    pub is_symmetric: bool,
}

/// What reads the item at each position.
pub(super) struct Reads {
    /// The nodes that are tables of it.
    pub tables: Vec<Vec<usize>>,
    pub terms: Vec<Vec<Term>>,
    /// The positions that have any of those, and for each position how many of them come before it.
    pub positions: Vec<usize>,
    pub before: Vec<usize>,
}

impl Reads {
    fn new(width: usize) -> Self {
        Self {
            tables: vec![Vec::new(); width],
            terms: vec![Vec::new(); width],
            positions: Vec::new(),
            before: vec![0],
        }
    }

    fn list_positions(&mut self) {
        for (position, (tables, terms)) in self.tables.iter().zip(&self.terms).enumerate() {
            self.positions.extend((!tables.is_empty() || !terms.is_empty()).then_some(position));
            self.before.push(self.positions.len());
        }
    }
}

pub struct Network<'a> {
    pub(super) formula: &'a Formula,
    /// Operands come first.
    pub(super) rules: Vec<Rule>,
    /// For each node, the nodes that read it.
    pub(super) readers: Vec<Vec<usize>>,
    /// What the values read. The conditions that are tables are apart, since most moves fail by their value alone.
    pub(super) reads: Reads,
    pub(super) filters: Reads,
    pub(crate) legs: Option<Legs>,
    pub(super) cells: Vec<f64>,
    pub(super) score: usize,
    pub(super) violation: usize,
}

struct Builder<'a> {
    network: Network<'a>,
    uses: Vec<usize>,
    /// For each of the formula's nodes, the network's, if it has one.
    numbers: Vec<usize>,
    /// For each list of cells, where it starts as terms, as a condition that holds, and as one that fails.
    starts: Vec<[Option<usize>; 3]>,
}

impl<'a> Network<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        let (formula, width) = (&model.formula, model.space.width);
        let (rules, readers, cells) = Default::default();
        let (reads, filters) = (Reads::new(width), Reads::new(width));
        let network = Self {
            formula,
            rules,
            readers,
            reads,
            filters,
            legs: None,
            cells,
            score: 0,
            violation: 0,
        };
        let (len, starts) = (formula.nodes.len(), vec![[None; 3]; formula.cells.len()]);
        let mut builder =
            Builder { network, uses: formula.use_counts(), numbers: vec![usize::MAX; len], starts };
        builder.add_values();
        builder.add_violation();
        let mut network = builder.network;
        network.score = builder.numbers[formula.score];
        network.find_legs();
        network.reads.list_positions();
        network.filters.list_positions();
        network
    }

    /// Whether any row can be dropped.
    pub fn has_conditions(&self) -> bool {
        self.formula.all_conditions().next().is_some()
    }

    /// Takes the terms out that go on from the middle of a row as legs do.
    fn find_legs(&mut self) {
        let (items, middle) = (self.formula.items as u32, self.reads.terms.len() / 2);
        let is_leg = |term: &Term, first: usize| {
            term.other as usize == first + 1 && term.strides == [items, 1]
        };
        let Some(&model) = self.reads.terms[middle].iter().find(|term| is_leg(term, middle)) else {
            return;
        };
        let place = |terms: &[Term], other: usize| {
            terms.iter().position(|it| {
                (it.start, it.sum, it.other as usize) == (model.start, model.sum, other)
            })
        };
        let has_leg = |&first: &usize| place(&self.reads.terms[first], first + 1).is_some();
        let firsts = middle - (0..middle).rev().take_while(has_leg).count()
            ..middle + (middle..self.reads.terms.len()).take_while(has_leg).count();
        for first in firsts.clone() {
            for [own, other] in [[first, first + 1], [first + 1, first]] {
                let at = place(&self.reads.terms[own], other).expect("both positions list a term");
                self.reads.terms[own].swap_remove(at);
            }
        }
        let (items, cells) = (items as usize, &self.cells[model.start as usize..]);
        let is_symmetric =
            (0..items).all(|a| (0..a).all(|b| cells[a * items + b] == cells[b * items + a]));
        self.legs = Some(Legs {
            firsts,
            start: model.start as usize,
            sum: model.sum as usize,
            is_symmetric,
        });
    }
}

impl Builder<'_> {
    fn push(&mut self, rule: Rule, operands: &[usize]) -> usize {
        let Network { rules, readers, .. } = &mut self.network;
        operands.iter().for_each(|&operand| readers[operand].push(rules.len()));
        rules.push(rule);
        readers.push(Vec::new());
        rules.len() - 1
    }

    /// The operands of an addition whose order does not matter here.
    fn addends(&self, id: NodeId) -> Option<[NodeId; 2]> {
        let nodes = &self.network.formula.nodes;
        let Operation { op: Op::Add, operands: [a, b, _], .. } = nodes[id].operation? else {
            return None;
        };
        [id, a, b].iter().all(|&own| nodes[own].magnitude < EXACT).then_some([a, b])
    }

    fn is_small_table(&self, id: NodeId) -> bool {
        matches!(self.network.formula.nodes[id].axes.positions().len(), 1 | 2)
    }

    /// Adds a node for each of the formula's, but for those that a sum or the violation takes in.
    fn add_values(&mut self) {
        let formula = self.network.formula;
        let mut holders = self.uses.clone();
        for id in 0..formula.nodes.len() {
            for operand in self.addends(id).into_iter().flatten() {
                let is_inner = self.uses[operand] == 1 && self.addends(operand).is_some();
                holders[operand] -= usize::from(is_inner || self.is_small_table(operand));
            }
        }
        for condition in formula.all_conditions() {
            holders[condition.node] -= usize::from(
                self.is_small_table(condition.node)
                    || self.comparison(condition.node, condition.value).is_some(),
            );
        }
        for (id, node) in formula.nodes.iter().enumerate().filter(|&(id, _)| holders[id] > 0) {
            let Some(addends) = self.addends(id) else {
                let operands = node
                    .operation
                    .map_or([0; 3], |it| it.operands.map(|operand| self.numbers[operand]));
                let arity = node.operation.map_or(0, |it| it.op.arity());
                self.numbers[id] = self.push(Rule::Formula(id, operands), &operands[..arity]);
                node.axes
                    .positions()
                    .iter()
                    .for_each(|&at| self.network.reads.tables[at].push(self.numbers[id]));
                continue;
            };
            let (mut pending, mut operands, sum) =
                (addends.to_vec(), Vec::new(), self.network.rules.len());
            while let Some(addend) = pending.pop() {
                match self.addends(addend).filter(|_| holders[addend] == 0) {
                    _ if self.is_small_table(addend) => self.add_term(addend, None, sum),
                    Some(inner) => pending.extend(inner),
                    None => operands.push(self.numbers[addend]),
                }
            }
            self.numbers[id] = self.push(Rule::Sum(node.kind), &operands);
        }
    }

    /// A condition that compares integers, as the two nodes, the gap and the sides of an [`Rule::Excess`].
    fn comparison(&self, id: NodeId, value: Word) -> Option<([NodeId; 2], Word, bool)> {
        let nodes = &self.network.formula.nodes;
        let Operation { op, operands: [a, b, _], .. } = nodes[id].operation?;
        match (op, value != 0) {
            _ if nodes[a].kind != Kind::Integer || nodes[a].is_wide() || nodes[b].is_wide() => None,
            (Op::Less, true) => Some(([a, b], 1, false)),
            (Op::Less, false) => Some(([b, a], 0, false)),
            (Op::Equal, true) => Some(([a, b], 0, true)),
            _ => None,
        }
    }

    fn add_violation(&mut self) {
        let formula = self.network.formula;
        let mut amounts = Vec::new();
        for condition in
            formula.all_conditions().filter(|it| !self.is_small_table(it.node)).collect::<Vec<_>>()
        {
            let Some((nodes, gap, is_two_sided)) = self.comparison(condition.node, condition.value)
            else {
                let mask = self.numbers[condition.node];
                amounts.push(self.push(Rule::Mismatch(mask, condition.value), &[mask]));
                continue;
            };
            // A value that so many items decide takes about as many steps to cross its interval.
            let step = |id: NodeId| {
                (formula.nodes[id].interval.high - formula.nodes[id].interval.low) as f64
                    / formula.nodes[id].depth.max(1) as f64
            };
            let (operands, weight) = (
                nodes.map(|id| self.numbers[id]),
                UNIT / step(nodes[0]).max(step(nodes[1])).max(1.0),
            );
            amounts
                .push(self.push(Rule::Excess { operands, gap, is_two_sided, weight }, &operands));
        }
        self.network.violation = self.push(Rule::Sum(Kind::Integer), &amounts);
        for condition in formula.all_conditions() {
            if self.is_small_table(condition.node) {
                self.add_term(condition.node, Some(condition.value), self.network.violation);
            }
        }
    }

    /// Makes a table a term of a sum: its cells, or else a unit wherever they lack the `wanted` value.
    fn add_term(&mut self, id: NodeId, wanted: Option<Word>, sum: usize) {
        let Network { formula, cells, reads, filters, .. } = &mut self.network;
        let terms = if wanted.is_some() { &mut filters.terms } else { &mut reads.terms };
        let node = &formula.nodes[id];
        // A condition on one item can always be met, so it outweighs those that it would help.
        let unit = if node.axes.positions().len() == 1 { 8.0 * UNIT } else { UNIT };
        let start = *self.starts[node.cells][wanted.map_or(0, |value| (value + 2) as usize)]
            .get_or_insert_with(|| {
                let cell = |&word: &Word| {
                    wanted
                        .map_or(to_float(node.kind, word), |value| unit * f64::from(word != value))
                };
                cells.extend(formula.words_of(node).iter().map(cell));
                cells.len() - formula.words_of(node).len()
            });
        let mut add = |own: usize, other: usize, strides: [usize; 2]| {
            terms[own].push(Term {
                start: start as u32,
                strides: strides.map(|it| it as u32),
                other: other as u32,
                sum: sum as u32,
            });
        };
        match *node.axes.positions() {
            [first, second] => {
                add(first, second, [formula.items, 1]);
                add(second, first, [1, formula.items]);
            }
            _ => add(node.depth - 1, node.depth - 1, [1, 0]),
        }
    }
}
