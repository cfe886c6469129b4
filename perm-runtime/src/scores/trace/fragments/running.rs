//! Fragments whose inputs are running values, and not tables of a few items.
//!
//! Such a fragment fills a list, with a cell for each choice of its inputs' values. The lanes work
//! out which cell each row has.

use alloc::vec::Vec;

use super::cell::InputKind;
use crate::scores::graph::{Bits, DONT_CARE, Interval, Kind, NodeId, Op, ZERO};
use crate::scores::trace::Tracer;
use crate::scores::trace::value::TypedNode;

/// An interval of no more values is listed whole, without a look at where they come from.
const FEW_VALUES: Bits = 32;

/// The most values and nodes that the search for an input's values goes through.
const MOST_VALUES: usize = 1024;
const MOST_NODES: usize = 256;

/// The values that one input can have.
pub(super) struct Choices {
    pub(super) values: Vec<Bits>,
    /// For each row, where its value is among those.
    index: NodeId,
}

/// Rebuilds a choice among tables, with the number of each value in its place.
struct Numbering<'t> {
    tracer: &'t Tracer<'t>,
    values: Vec<Bits>,
    /// The nodes so far, each with what it became.
    rebuilt: Vec<[NodeId; 2]>,
    nodes: usize,
}

impl Numbering<'_> {
    fn of_cells(&mut self, cells: &[Bits]) -> Option<Vec<Bits>> {
        self.tracer.spend(cells.len());
        let mut numbers = Vec::with_capacity(cells.len());
        for &cell in cells {
            let known = self.values.iter().position(|&value| value == cell);
            numbers.push(if cell == DONT_CARE {
                cell
            } else {
                known.unwrap_or(self.values.len()) as Bits
            });
            if cell != DONT_CARE && known.is_none() {
                (self.values.len() < MOST_VALUES).then(|| self.values.push(cell))?;
            }
        }
        Some(numbers)
    }

    fn of_node(&mut self, node: NodeId) -> Option<NodeId> {
        if let Some(&[_, known]) = self.rebuilt.iter().find(|pair| pair[0] == node) {
            return Some(known);
        }
        self.nodes += 1;
        (self.nodes < MOST_NODES).then_some(())?;
        let tracer = self.tracer;
        let table = tracer.graph().as_table(node).cloned();
        let operation = tracer.graph().as_operation(node);
        let is_mask = |node: NodeId| tracer.graph()[node].interval == Interval::MASK;
        let rebuilt = match operation.map(|operation| (operation.op, operation.operands)) {
            None => {
                let table = table?;
                let numbers = self.of_cells(&table.cells)?;
                tracer.graph().table(Kind::Integer, table.axes, &numbers)
            }
            Some((Op::Lookup, [index, list, _])) => {
                let cells = tracer.graph().list_cells(list);
                let numbers = self.of_cells(&cells)?;
                tracer.graph().look_up(Kind::Integer, index, &numbers)
            }
            Some((Op::Select, [mask, yes, no])) => self.of_choice(mask, yes, no)?,
            Some((Op::And, [mask, yes, _])) if is_mask(mask) => self.of_choice(mask, yes, ZERO)?,
            _ => return None,
        };
        self.rebuilt.push([node, rebuilt]);
        Some(rebuilt)
    }

    fn of_choice(&mut self, mask: NodeId, yes: NodeId, no: NodeId) -> Option<NodeId> {
        let yes = self.of_node(yes)?;
        let no = self.of_node(no)?;
        Some(self.tracer.graph().select(mask, yes, no))
    }
}

impl Tracer<'_> {
    /// Gives `None` if an input may have more than so many values.
    pub(super) fn choices(&self, kind: InputKind, node: NodeId, most: usize) -> Option<Choices> {
        let Interval { low, high } = self.graph()[node].interval;
        let is_integer =
            self.graph()[node].kind == Kind::Integer && !matches!(kind, InputKind::Object(_));
        let span = high.saturating_sub(low);
        if !is_integer || span >= FEW_VALUES {
            let mut numbering =
                Numbering { tracer: self, values: Vec::new(), rebuilt: Vec::new(), nodes: 0 };
            if let Some(index) = numbering.of_node(node) {
                let values = numbering.values;
                return (1..=most).contains(&values.len()).then_some(Choices { values, index });
            }
        }
        (is_integer && span < most as Bits).then(|| Choices {
            values: (low..=high).collect(),
            index: self.exact_with(Op::Add, node, -low),
        })
    }

    /// The values that a number may have, if they are at most so many.
    pub(in crate::scores::trace) fn possible_values(
        &self,
        number: TypedNode,
        most: usize,
    ) -> Option<Vec<Bits>> {
        Some(self.choices(InputKind::Number(number.ty), number.node, most)?.values)
    }

    /// Each row's cell, in a list where the last input's value changes fastest.
    pub(super) fn cell_index(&self, inputs: &[Choices]) -> NodeId {
        inputs.iter().fold(ZERO, |index, input| {
            let scaled = self.exact_with(Op::Mul, index, input.values.len() as Bits);
            self.exact(Op::Add, scaled, input.index)
        })
    }
}
