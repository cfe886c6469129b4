//! Running sums of a permutation's items, whose total is the same in every row.
//!
//! The clock of a schedule is the total of all times after its last job, and that total less the
//! last job's time before it. Both are tables, where the sums would cost instructions in each leaf.

use alloc::vec::Vec;

use super::Tracer;
use crate::scores::graph::{Axes, Bits, DONT_CARE, Kind, NodeId};
use crate::scores::problem::SpaceKind;

/// The tracer remembers so many sums, which is enough for as many running ones at a time.
const MOST_REMEMBERED: usize = 16;

/// What a node is known to equal: a constant, plus the weights of the items at some positions.
#[derive(Clone)]
pub(super) struct PartialSum {
    node: NodeId,
    constant: Bits,
    /// A bit for each position.
    positions: u64,
    /// One for each item. It is a don't-care if no row with a value has the item at those positions.
    weights: Vec<Bits>,
}

impl PartialSum {
    fn plus(mut self, other: &Self) -> Option<Self> {
        (self.positions & other.positions == 0).then_some(())?;
        self.positions |= other.positions;
        self.constant = self.constant.checked_add(other.constant)?;
        for (own, &weight) in self.weights.iter_mut().zip(&other.weights) {
            match (*own, weight) {
                (DONT_CARE, _) => *own = weight,
                _ if weight == DONT_CARE || weight == *own => {}
                _ => return None,
            }
        }
        Some(self)
    }
}

impl Tracer<'_> {
    /// `sum`, which is `a + b`, or a table with its value.
    pub(super) fn shortened_sum(&self, sum: NodeId, a: NodeId, b: NodeId) -> NodeId {
        let space = self.domain.space;
        let uses_all = space.kind == SpaceKind::Permutations && space.width == space.items;
        if !uses_all || space.width >= u64::BITS as usize || self.graph().as_constant(sum).is_some()
        {
            return sum;
        }
        let known = self.as_partial_sum(a).and_then(|a| a.plus(&self.as_partial_sum(b)?));
        let Some(known) = known else { return sum };
        let node = self.as_complement(&known).unwrap_or(sum);
        let mut sums = self.partial_sums.borrow_mut();
        sums.truncate(MOST_REMEMBERED - 1);
        sums.insert(0, PartialSum { node, ..known });
        node
    }

    fn as_partial_sum(&self, node: NodeId) -> Option<PartialSum> {
        let graph = self.graph.borrow();
        if let Some(constant) = graph.as_constant(node) {
            let weights = alloc::vec![DONT_CARE; graph.items];
            return Some(PartialSum { node, constant, positions: 0, weights });
        }
        if let Some(known) = self.partial_sums.borrow().iter().find(|known| known.node == node) {
            return Some(known.clone());
        }
        let table = graph.as_table(node)?;
        let &[position] = table.axes.positions() else { return None };
        Some(PartialSum {
            node,
            constant: 0,
            positions: 1 << position,
            weights: table.cells.to_vec(),
        })
    }

    /// A table for a sum of all positions that vary, or of all but the last.
    fn as_complement(&self, sum: &PartialSum) -> Option<NodeId> {
        let fixed = &self.domain.fixed;
        let last = self.domain.space.width - 1;
        let all_but_last = (1 << last) - (1 << fixed.len().min(last));
        (sum.positions & !(1 << last) == all_but_last && fixed.len() < last).then_some(())?;
        let mut weights = sum.weights.clone();
        fixed.iter().for_each(|&item| weights[item] = 0);
        (!weights.contains(&DONT_CARE)).then_some(())?;
        let total = weights.iter().try_fold(sum.constant, |total, &it| total.checked_add(it))?;
        if sum.positions >> last == 1 {
            return Some(self.graph().integer(total));
        }
        let cells = self.cells_at(last, &|item| total - weights[item]);
        Some(self.graph().table(Kind::Integer, Axes::one(last), &cells))
    }
}
