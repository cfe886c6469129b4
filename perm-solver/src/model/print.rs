//! Prints a model: each stage's steps, and the state that it leaves.
//!
//! These functions are `#[inline]` so that only a program that prints compiles them.

use alloc::{format, string::String, vec::Vec};
use core::fmt::{self, Write};

use super::formula::to_float;
use super::{Field, Model};
use crate::graph::{Kind, NodeId};
use crate::problem::{Key, SpaceKind};

impl Model {
    #[inline]
    pub fn print(&self, out: &mut dyn Write) -> fmt::Result {
        let allowed = self.formula.allowed_intervals(Key::MAX);
        for (position, stage) in self.stages.iter().enumerate() {
            writeln!(out, "p[{position}]:")?;
            for filter in &stage.filters {
                writeln!(out, "    filter by {}", self.definition(filter.node))?;
            }
            for step in stage.steps.iter().filter(|step| self.formula.nodes[step.node].depth > 0) {
                writeln!(out, "    {} = {}", self.name(step.node), self.definition(step.node))?;
            }
            for &(node, _) in &stage.checks {
                if allowed[node] != self.formula.nodes[node].interval {
                    writeln!(out, "    check {} in {}", self.name(node), allowed[node])?;
                }
            }
            let layout = &self.layouts[position + 1];
            let mut names: Vec<String> = (0..layout.fields.len())
                .filter_map(|word| self.field(position + 1, word))
                .collect();
            names.dedup();
            writeln!(out, "    state: {}", names.join(", "))?;
        }
        Ok(())
    }

    #[inline]
    fn field(&self, depth: usize, word: usize) -> Option<String> {
        let layout = &self.layouts[depth];
        Some(match (layout.fields[word], layout.criterion(word)) {
            (Field::Place, _) if self.space.kind == SpaceKind::Tuples => return None,
            (Field::Place, _) if self.space.kind == SpaceKind::Combinations => "least item".into(),
            (Field::Place, _) => "set".into(),
            (Field::Domain, _) => "domains".into(),
            (Field::Item(position), _) => format!("p[{position}]"),
            (Field::Excess(_), _) => "excess".into(),
            (Field::Value(id), None) => self.name(id),
            (Field::Value(id), Some(it)) if it.prefers_lower() => {
                format!("least {}", self.name(id))
            }
            (Field::Value(id), Some(_)) => format!("greatest {}", self.name(id)),
        })
    }

    /// A constant stands for itself.
    #[inline]
    fn name(&self, id: NodeId) -> String {
        let node = &self.formula.nodes[id];
        match (self.formula.words_of(node), node.kind) {
            (&[word], Kind::Integer) if node.depth == 0 => format!("{word}"),
            (&[word], kind) if node.depth == 0 => format!("{:?}", to_float(kind, word)),
            _ => format!("v{}", id.saturating_sub(self.formula.nodes_at(0..1).end)),
        }
    }

    #[inline]
    fn definition(&self, id: NodeId) -> String {
        let node = &self.formula.nodes[id];
        let Some(operation) = node.operation else {
            let items: String =
                node.axes.positions().iter().map(|at| format!(" p[{at}]")).collect();
            return format!("table{items}");
        };
        let operands = operation.operands[..operation.op.arity()].iter().map(|&it| self.name(it));
        format!("{:?} {}", operation.op, operands.collect::<Vec<_>>().join(", "))
    }
}
