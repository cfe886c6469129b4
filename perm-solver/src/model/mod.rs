//! A graph, cut into one stage for each position.
//!
//! What crosses a cut is the *state* of a prefix: its place, the domains of later positions, the items that later tables read, and
//! the values that later nodes use. Prefixes with equal states have equal futures.

mod formula;

mod domains;
mod dominance;
mod narrowing;
pub(crate) mod place;

mod batch;
mod layout;

mod linear;
mod stage;

mod columns;
mod print;

use alloc::vec::Vec;
use core::ops::Range;

use crate::graph::Unit;
use crate::problem::{Budget, Direction, InstructionSet, Refusal, Space, SpaceKind};
pub(crate) use batch::{Batch, States, keep};
pub(crate) use domains::Domains;
pub(crate) use formula::{Formula, Node, Word, by_class, to_float};
pub(crate) use layout::{Field, Layout, Merging};
pub(crate) use narrowing::narrow;
#[cfg(test)]
pub(crate) use narrowing::operands_within;
pub(crate) use stage::Stage;

/// The rows that a graph is about, and which of them are wanted.
#[derive(Clone)]
pub struct Problem {
    pub space: Space,
    /// For each position, the number of items that it can have.
    pub radices: Vec<usize>,
    pub direction: Direction,
    /// The first row of a range and the last, unless it is the whole space.
    pub ends: Option<[Vec<usize>; 2]>,
    /// The number of those rows.
    pub rows: f64,
    /// Whether one row is wanted, and the first of the best is sure to have its digits first come in ascending order.
    pub has_interchangeable_items: bool,
    pub instructions: InstructionSet,
}

pub(crate) struct Model {
    pub formula: Formula,
    pub space: Space,
    pub radices: Vec<usize>,
    pub domains: Option<Domains>,
    /// Whether an earlier prefix yields only to a strictly better one, so that the first of the best rows is found.
    pub keeps_ties: bool,
    /// One for each length of prefix.
    pub layouts: Vec<Layout>,
    /// One for each position.
    pub stages: Vec<Stage>,
    pub instructions: InstructionSet,
}

impl Model {
    pub fn new(
        unit: &mut Unit,
        problem: &Problem,
        merging: Merging,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let Problem { space, direction, instructions, .. } = *problem;
        let formula = Formula::new(unit, direction, space)?;
        let (radices, domains) =
            (problem.radices.clone(), Domains::new(&formula, space, &problem.radices));
        let mut layouts =
            formula.layouts(space, domains.as_ref(), merging, budget, unit.graph.bytes())?;
        // Under a maximum no prefix is sure to be strictly better, and the ties would make most of the states.
        let middle = &layouts[space.width / 2].criteria;
        let keeps_ties = merging != Merging::ForOneRow
            || direction == Direction::Any
            || middle.is_empty()
            || middle.iter().any(|it| it.is_strict());
        layouts.iter_mut().for_each(|layout| layout.keeps_ties = keeps_ties);
        let mut builder = stage::Builder::new(&formula, space);
        let stages = (0..space.width)
            .map(|at| builder.stage(at, [&layouts[at], &layouts[at + 1]]))
            .collect();
        Ok(Self { formula, space, radices, domains, keeps_ties, layouts, stages, instructions })
    }

    /// The words of a state after so many items that hold its domains.
    #[inline]
    pub fn domain_words(&self, depth: usize) -> Range<usize> {
        self.place_len()..self.place_len() + self.domains.as_ref().map_or(0, |it| it.len_at(depth))
    }

    /// The length of the shortest prefixes that decide all. The later positions do not matter.
    pub fn read_len(&self) -> usize {
        self.formula.nodes.last().map_or(0, |last| last.depth)
    }

    /// The number of words of a place.
    #[inline]
    pub fn place_len(&self) -> usize {
        layout::place_len(self.space)
    }

    /// The column of the last stage that has the score.
    pub fn score_column(&self) -> usize {
        self.stages[self.space.width - 1].outputs[self.place_len()]
    }

    /// The column that has a node of the state after a position, if that is filled.
    pub fn column_of(&self, position: usize, node: crate::graph::NodeId) -> Option<usize> {
        let stage = &self.stages[position];
        let column = stage.outputs[self.layouts[position + 1].word_of(Field::Value(node))?];
        stage.fills(column).then_some(column)
    }

    /// The most items that can follow a prefix of this length.
    pub fn branches(&self, position: usize) -> usize {
        match self.space.kind {
            SpaceKind::Permutations => self.space.items - position,
            SpaceKind::Combinations => self.space.items - self.space.width + 1,
            SpaceKind::Tuples => self.radices[position],
        }
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        let cells: usize = self.formula.cells.iter().map(formula::Cells::bytes).sum();
        let columns: usize = self.stages.iter().map(Stage::columns).sum();
        cells + size_of_val(&self.formula.nodes[..]) + size_of_val(&self.stages[..]) + 48 * columns
    }
}
