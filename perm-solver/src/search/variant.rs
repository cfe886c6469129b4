//! The model of a question for one order of its positions.

use alloc::{vec, vec::Vec};

use super::estimate::Estimate;
use super::plan::Plan;
use crate::scope::Scope;

pub(super) struct Variant {
    pub plan: Plan,
    pub estimate: Estimate,
    /// For each of the model's positions, that of the row. It is empty if they are the same.
    pub order: Vec<usize>,
}

impl Variant {
    /// Whether its passes find the first of the best rows, and not just any.
    pub fn finds_first(&self) -> bool {
        self.order.is_empty() && self.plan.model.keeps_ties
    }

    /// A scope of rows, as one of the model. It must have no ends if the orders differ.
    pub fn scope_of(&self, rows: &Scope) -> Scope {
        let mut scope = rows.clone();
        for (range, &position) in scope.ranges.iter_mut().zip(&self.order) {
            range.clone_from(&rows.ranges[position]);
        }
        scope
    }

    /// The row that has some items at the model's positions.
    pub fn row_of(&self, items: Vec<usize>) -> Vec<usize> {
        let mut row = vec![0; self.order.len()];
        self.order.iter().zip(&items).for_each(|(&position, &item)| row[position] = item);
        if self.order.is_empty() { items } else { row }
    }
}
