//! What is done for one position: from a state and an item to the next state.
//!
//! A stage works on *columns*, with a word for each of some hundred transitions, so that choosing
//! an operation costs little. Column 0 has the item, and the next ones the words of the old state.

use alloc::{vec, vec::Vec};

use super::formula::{Condition, Formula};
use super::layout::{Field, Layout, place_len};
use crate::graph::{Kind, NodeId};
use crate::problem::{Space, SpaceKind};

/// Works out one node into the next column.
pub(crate) struct Step {
    pub node: NodeId,
    /// The columns of its operands, or of a table's items.
    pub inputs: [usize; 3],
    /// Whether it reads anything of the old state, and not just the item.
    pub reads_state: bool,
}

pub(crate) struct Stage {
    /// The number of words of the old state, and so the column of the first step.
    pub old_len: usize,
    pub steps: Vec<Step>,
    /// For each word of the old state, whether it needs a column. The others are only copied.
    pub is_loaded: Vec<bool>,
    /// The column of each word of the new state. It means nothing for the place and the domains.
    pub outputs: Vec<usize>,
    /// The conditions that are tables of this item, and of at most one earlier item. They have no steps.
    pub filters: Vec<Condition>,
    /// The other conditions, and the new integers of the new state, each with its column.
    pub checks: Vec<(NodeId, usize)>,
    /// Whether two prefixes can have one new state at all.
    pub may_merge: bool,
}

/// Adds the steps that a stage needs.
pub(super) struct Builder<'a> {
    formula: &'a Formula,
    space: Space,
    /// For each node and then for each position, the latest stage that had a column for it, and that column.
    columns: Vec<[usize; 2]>,
    pending: Vec<NodeId>,
}

impl<'a> Builder<'a> {
    pub fn new(formula: &'a Formula, space: Space) -> Self {
        let columns = vec![[usize::MAX, 0]; formula.nodes.len() + space.width];
        Self { formula, space, columns, pending: Vec::new() }
    }

    pub fn stage(&mut self, position: usize, [old, new]: [&Layout; 2]) -> Stage {
        let Self { formula, space, .. } = *self;
        let first_item = formula.nodes.len();
        self.columns[first_item + position] = [position, 0];
        for (word, &field) in old.fields.iter().enumerate() {
            match field {
                Field::Value(id) => self.columns[id] = [position, word],
                Field::Item(earlier) => self.columns[first_item + earlier] = [position, word],
                Field::Place | Field::Domain | Field::Excess(_) => {}
            }
        }
        let items = new.fields.iter().filter(|field| matches!(field, Field::Item(_))).count();
        let mut stage = Stage {
            old_len: old.fields.len(),
            steps: Vec::new(),
            is_loaded: Vec::new(),
            outputs: Vec::with_capacity(new.fields.len()),
            filters: Vec::new(),
            checks: Vec::new(),
            may_merge: items + usize::from(space.kind == SpaceKind::Permutations) <= position,
        };
        // A condition that is a constant is checked with the first item.
        let own_depths = if position == 0 { 0 } else { position + 1 }..=position + 1;
        for &condition in formula.conditions[own_depths.clone()].iter().flatten() {
            if matches!(formula.nodes[condition.node].axes.positions().len(), 1 | 2) {
                stage.filters.push(condition);
            } else {
                let column = self.column_of(&mut stage, position, condition.node);
                stage.checks.push((condition.node, column));
            }
        }
        for &field in &new.fields {
            let column = match field {
                Field::Place | Field::Domain => 0,
                Field::Item(earlier) => self.columns[first_item + earlier][1],
                Field::Value(id) => self.column_of(&mut stage, position, id),
                Field::Excess(_) => old.word_of(field).expect("each layout has the excess"),
            };
            stage.outputs.push(column);
            if let Field::Value(id) = field
                && own_depths.contains(&formula.nodes[id].depth)
                && formula.nodes[id].kind == Kind::Integer
                && !formula.nodes[id].is_wide()
            {
                stage.checks.push((id, column));
            }
        }
        // A state may hold hundreds of items and masks that most stages do not read.
        let is_copied = |field: Field| match field {
            Field::Place | Field::Domain | Field::Item(_) => true,
            Field::Value(id) => formula.nodes[id].is_mask() && id != formula.score,
            Field::Excess(_) => false,
        };
        stage.is_loaded = (0..stage.old_len)
            .map(|word| word >= old.key_len() || !is_copied(old.fields[word]))
            .collect();
        let read = stage.steps.iter().flat_map(|step| step.inputs);
        for column in read.chain(stage.outputs[new.key_len()..].iter().copied()) {
            if (place_len(space)..stage.old_len).contains(&column) {
                stage.is_loaded[column] = true;
            }
        }
        stage
    }

    /// The column of a node. This adds the steps that work it out, if there are none yet.
    fn column_of(&mut self, stage: &mut Stage, position: usize, wanted: NodeId) -> usize {
        self.pending.push(wanted);
        while let Some(&id) = self.pending.last() {
            if self.columns[id][0] == position {
                self.pending.pop();
                continue;
            }
            let node = &self.formula.nodes[id];
            let mut inputs = [0; 3];
            let before = self.pending.len();
            for (column, &earlier) in inputs.iter_mut().zip(node.axes.positions()) {
                *column = self.columns[self.formula.nodes.len() + earlier][1];
            }
            for (column, operand) in inputs
                .iter_mut()
                .zip(node.operation.iter().flat_map(|it| &it.operands[..it.op.arity()]))
            {
                match self.columns[*operand] {
                    [own, found] if own == position => *column = found,
                    _ => self.pending.push(*operand),
                }
            }
            if self.pending.len() == before {
                self.columns[id] = [position, stage.columns()];
                let reads_state =
                    inputs.iter().any(|&column| match column.checked_sub(stage.old_len) {
                        Some(step) => stage.steps[step].reads_state,
                        None => column > 0,
                    });
                stage.steps.push(Step { node: id, inputs, reads_state });
            }
        }
        self.columns[wanted][1]
    }
}

impl Stage {
    pub fn columns(&self) -> usize {
        self.old_len + self.steps.len()
    }

    /// The column of a node that one of its steps works out.
    pub fn column_of(&self, node: NodeId) -> Option<usize> {
        self.steps.iter().position(|step| step.node == node).map(|at| self.old_len + at)
    }

    /// Whether a column is filled when the stage has run.
    pub fn fills(&self, column: usize) -> bool {
        column == 0 || self.is_loaded.get(column) != Some(&false)
    }

    /// The time of one transition. The constants are rough fits to profiles of the benchmark `dynamic`.
    pub fn nanoseconds(&self, merges: bool) -> f64 {
        const TRANSITION: f64 = 4.0;
        const COLUMN: f64 = 0.7;
        const MERGE: f64 = 10.0;
        TRANSITION
            + COLUMN * (self.columns() + self.outputs.len()) as f64
            + if merges { MERGE } else { 0.0 }
    }
}
