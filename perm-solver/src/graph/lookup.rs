//! Lists that a running value indexes, where a table is indexed by the items at some positions.

use alloc::{rc::Rc, vec::Vec};

use super::{Bits, DONT_CARE, Graph, Interval, Kind, NodeId, Op, Operation, UNUSED};

/// A list whose value changes no more often is a chain of comparisons. Those run in SIMD, where a
/// look-up goes lane by lane.
const MOST_STEPS: usize = 8;

/// A loop looks the same cells up at each position, so a new list is compared with so many before it.
const MOST_COMPARED: usize = 32;

pub(super) struct List {
    pub(super) cells: Rc<[Bits]>,
    /// Contains each cell that is no don't-care.
    pub(super) interval: Interval,
}

/// A run of equal cells.
struct Step {
    start: usize,
    value: Bits,
}

/// A don't-care joins the run before it, or else the first.
fn steps_of(cells: &[Bits]) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for (start, &value) in cells.iter().enumerate() {
        if value != DONT_CARE && steps.last().is_none_or(|last| last.value != value) {
            steps.push(Step { start, value });
        }
    }
    steps
}

impl Graph {
    /// `cells[index]`, which is a don't-care for an index outside the list.
    pub fn look_up(&mut self, kind: Kind, index: NodeId, cells: &[Bits]) -> NodeId {
        let steps = steps_of(cells);
        if steps.len() <= MOST_STEPS {
            let mut value = self.constant(kind, steps.first().map_or(0, |first| first.value));
            for step in steps.iter().skip(1) {
                let is_before = self.with_constant(Op::Less, index, step.start as Bits);
                let later = self.constant(kind, step.value);
                value = self.select(is_before, value, later);
            }
            return value;
        }
        let hull = |all: Interval, step: &Step| all.hull(Interval::only(step.value));
        let mut recent = (0..self.lists.len()).rev().take(MOST_COMPARED);
        let number = recent.find(|&at| *self.lists[at].cells == *cells).unwrap_or(self.lists.len());
        if number == self.lists.len() {
            self.lists.push(List {
                cells: cells.into(),
                interval: steps.iter().fold(Interval::EMPTY, hull),
            });
            self.cells += cells.len();
        }
        let number = self.integer(number as Bits);
        self.apply(Operation { op: Op::Lookup, kind, operands: [index, number, UNUSED] })
    }

    /// The list whose number is the constant `number`.
    pub(super) fn list(&self, number: NodeId) -> &List {
        &self.lists[self[number].interval.low as usize]
    }

    /// The cells of the list that a look-up with this second operand reads.
    pub fn list_cells(&self, number: NodeId) -> Rc<[Bits]> {
        self.list(number).cells.clone()
    }

    /// The value of an operation, given those of its operands.
    #[inline]
    pub fn evaluate(&self, operation: Operation, values: [Bits; 3]) -> Bits {
        let Operation { op, kind, operands: [first, second, _] } = operation;
        if op != Op::Lookup {
            return op.evaluate(self[first].kind, kind, values);
        }
        let cell = usize::try_from(values[0]).ok().and_then(|at| self.list(second).cells.get(at));
        cell.copied().unwrap_or(DONT_CARE)
    }
}
