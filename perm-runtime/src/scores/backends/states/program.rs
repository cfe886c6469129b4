//! A formula, cut into one stage for each position.

use alloc::vec::Vec;

use super::bounds::{Bounds, uses_all_items};
use super::formula::{Formula, Word, to_float};
use super::relaxation::Relaxation;
use super::stage::{Context, Field, Layout, MOST_ITEMS_IN_SET, Stage};
use crate::scores::backends::lanes::Vectors;
use crate::scores::graph::Unit;
use crate::scores::graph::{Graph, Kind, NodeId};
use crate::scores::problem::{
    Budget, Direction, Key, Question, Refusal, Segment, Space, SpaceKind, key_of_float,
};
use crate::sequence::Window;

/// A state counts in 16 bits how many prefixes beat it, and compares itself with about so many.
const MOST_WANTED: usize = 1000;

pub(super) struct Program {
    pub(super) formula: Formula,
    pub(super) space: Space,
    /// For each position, the number of items that it can have.
    pub(super) radices: Vec<usize>,
    pub(super) stages: Vec<Stage>,
    /// The terms of the score that are tables, if it is a sum.
    tables: Vec<NodeId>,
    vectors: Vectors,
}

impl Program {
    pub(super) fn new(
        unit: &mut Unit,
        segment: &Segment,
        window: Window,
        direction: Direction,
        question: Question,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let space = segment.space;
        if space.kind == SpaceKind::Permutations && space.items > MOST_ITEMS_IN_SET {
            return Err(Refusal::general("a state holds a set of at most 62 items"));
        }
        let compares = match question {
            Question::Best(..=MOST_WANTED) => true,
            Question::Best(_) | Question::Visit => {
                return Err(Refusal::general("many rows are wanted"));
            }
            Question::Count | Question::Histogram | Question::Sum => false,
        };
        let formula = Formula::new(unit, direction, space)?;
        let Bounds { mut by_depth, tables } = formula.lower_bounds(&unit.graph, space);
        let partial_sums = match question {
            Question::Sum => formula.partial_sums(window.len.to_f64()),
            _ => Vec::new(),
        };
        let layout_at = |depth: usize| {
            let layout = formula.layout_at(depth, space, compares);
            if partial_sums.is_empty() { layout } else { layout.with_excess(&partial_sums) }
        };
        let mut old = layout_at(0);
        let mut stages = Vec::with_capacity(space.width);
        for position in 0..space.width {
            let new = match position + 1 {
                depth if depth < space.width => layout_at(depth),
                _ => Layout {
                    fields: [Field::Place, Field::Value(formula.score)].into(),
                    criteria: Vec::new(),
                },
            };
            let layouts = [core::mem::replace(&mut old, new.clone()), new];
            stages.push(Stage::new(
                &formula,
                space,
                position,
                layouts,
                by_depth[position + 1].take(),
            ));
            budget.spend(formula.nodes.len() / 8, unit.graph.bytes())?;
        }
        if uses_all_items(space) {
            let checks: Vec<_> = stages.iter().map(|stage| &stage.checks[..]).collect();
            let look_aheads = formula.look_aheads(&checks);
            stages.iter_mut().zip(look_aheads).for_each(|(stage, own)| stage.look_aheads = own);
        }
        let radices = (0..space.width).map(|position| segment.radix(position)).collect();
        Ok(Self { formula, space, radices, stages, tables, vectors: Vectors::current() })
    }

    /// Spends about so many nanoseconds on better bounds, if the rows are whole permutations.
    pub(super) fn tighten_bounds(&mut self, graph: &Graph, nanoseconds: f64) -> Option<()> {
        let items = self.space.items;
        (uses_all_items(self.space) && !self.tables.is_empty()).then_some(())?;
        let steps = Relaxation::steps_within(items, nanoseconds)?;
        let earliest = self.stages.iter().find_map(|stage| stage.lower_bound.as_ref())?;
        let mut prices = earliest.of_items.clone();
        prices.resize(items, 0.0);
        let relaxation = Relaxation::new(&self.formula, graph, &self.tables, items);
        let prices = relaxation.improve(prices, steps);
        for (stage, completions) in self.stages.iter_mut().zip(relaxation.completions(&prices)) {
            if let Some(bound) = &mut stage.lower_bound {
                bound.of_items.clone_from(&prices);
                bound.completions = Some(completions);
            }
        }
        Some(())
    }

    pub(super) fn context(&self) -> Context<'_> {
        Context { formula: &self.formula, vectors: self.vectors }
    }

    /// The key of a score, unless that is NaN.
    pub(super) fn key_of(&self, score: Word) -> Option<Key> {
        let key = match self.formula.nodes[self.formula.score].kind {
            Kind::Integer => score.into(),
            kind => key_of_float(Some(to_float(kind, score)).filter(|score| !score.is_nan())?),
        };
        Some(if self.formula.minimises { key } else { !key })
    }
}
