//! Rules a prefix out as soon as it is too late for an item that it has not used.
//!
//! A row that has all items must still place each unused one. Wherever that happens, the conditions
//! there read the item's own cells, such as its deadline, and so limit the running values of every
//! shorter prefix. Dumas, Desrosiers, Gélinas and Solomon test routes with time windows so.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::Propagator;
use crate::graph::{Interval, Kind, MOST_AXES};
use crate::model::place::has_used;
use crate::model::{Batch, Model, Node, Word, keep, narrow};
use crate::problem::Key;

/// The analysis visits each node a few times for each item, and is left out past so many visits.
const MOST_VISITS: usize = 1 << 22;

/// One end of the interval that a value must lie in, for each item that limits it while unused.
struct Limits {
    /// The column of the value.
    column: usize,
    /// It is -1 for lower limits, which are held with their bits flipped, and 0 for upper limits.
    flip: Word,
    /// The end that holds whatever is unused.
    always: Word,
    /// Each tighter one with its item, the tightest first.
    by_item: Vec<(Word, usize)>,
}

/// For each position, two limits for each of its checks.
struct LookAhead(Vec<Vec<Limits>>);

/// An interval for each value of a layout, or `None` if there are no such rows.
type Live = Option<Vec<Interval>>;

/// Narrows intervals over a few depths at a time. Between calls, both lists are as in `always` and in the formula.
struct Analysis<'a> {
    model: &'a Model,
    /// The intervals in all kept rows.
    always: Vec<Interval>,
    allowed: Vec<Interval>,
    known: Vec<Interval>,
}

pub(super) fn new(model: &Model) -> Option<Box<dyn Propagator>> {
    let (formula, items) = (&model.formula, model.space.items);
    let has_work = model.space.uses_all_items() && items * formula.nodes.len() <= MOST_VISITS;
    formula.all_conditions().find(|it| has_work && formula.nodes[it.node].operation.is_some())?;
    let always = formula.allowed_intervals(Key::MAX);
    let mut analysis =
        Analysis { model, allowed: always.clone(), always, known: formula.intervals() };
    let mut all: Vec<Vec<Limits>> = Vec::new();
    for stage in &model.stages {
        let ends = stage.checks.iter().flat_map(|&check| [(check, 0), (check, -1)]);
        let limits = |((node, column), flip)| Limits {
            column,
            flip,
            always: end_of(analysis.always[node], flip),
            by_item: Vec::new(),
        };
        all.push(ends.map(limits).collect());
    }
    for item in 0..items {
        // These hold in the kept rows that have the item at the position or after it.
        let mut later: Live = None;
        for position in (1..items).rev() {
            let carried = later.and_then(|later| analysis.before(position, &later));
            later = hull(carried, analysis.with_item(item, position));
            let layout = &model.layouts[position];
            for (&(node, _), pair) in
                model.stages[position - 1].checks.iter().zip(all[position - 1].chunks_mut(2))
            {
                let Some(at) = layout.values().position(|(_, own)| own == node) else { continue };
                let interval = later.as_ref().map_or(Interval::EMPTY, |live| live[at]);
                pair.iter_mut().for_each(|limits| limits.add(item, interval));
            }
        }
    }
    all.iter_mut().for_each(|own| own.retain(|limits| !limits.by_item.is_empty()));
    all.iter().any(|own| !own.is_empty()).then(|| Box::new(LookAhead(all)) as _)
}

fn end_of(interval: Interval, flip: Word) -> Word {
    let end = if flip == 0 { interval.high } else { !interval.low };
    end.clamp(Word::MIN.into(), Word::MAX.into()) as Word
}

/// The intervals that hold in two sets of rows together.
fn hull(a: Live, b: Live) -> Live {
    match (a, b) {
        (Some(mut a), Some(b)) => {
            a.iter_mut().zip(b).for_each(|(own, other)| *own = own.hull(other));
            Some(a)
        }
        (a, b) => a.or(b),
    }
}

impl Limits {
    fn add(&mut self, item: usize, interval: Interval) {
        let own = end_of(interval, self.flip);
        if own < self.always {
            self.by_item.insert(self.by_item.partition_point(|other| other.0 < own), (own, item));
        }
    }
}

impl Analysis<'_> {
    /// What holds before a position, in the rows of which something holds after it.
    fn before(&mut self, position: usize, after: &[Interval]) -> Live {
        for ((_, id), &interval) in self.model.layouts[position + 1].values().zip(after) {
            self.allowed[id] = interval;
        }
        let live = self.narrowed(position + 1..position + 2);
        for (_, id) in self.model.layouts[position + 1].values() {
            self.allowed[id] = self.always[id];
        }
        live
    }

    /// What holds before a position, in the kept rows that have an item there.
    fn with_item(&mut self, item: usize, position: usize) -> Live {
        // A sum of all items before one of the last positions is rewritten as a total less the items
        // after it. So the condition there may lie a little deeper.
        let depths = position + 1..position + 1 + MOST_AXES;
        let formula = &self.model.formula;
        for id in formula.nodes_at(depths.clone()) {
            if let Some(cells) = self.cells_with(&formula.nodes[id], item, position) {
                self.known[id] = cells;
                narrow(&mut self.allowed[id], cells);
            }
        }
        self.narrowed(depths)
    }

    /// Narrows back through some depths, reads the values that are live before them, and undoes it all.
    fn narrowed(&mut self, depths: Range<usize>) -> Live {
        let formula = &self.model.formula;
        formula.narrow_operands(&mut self.allowed, depths.clone(), &self.known);
        let live =
            self.model.layouts[depths.start - 1].values().map(|(_, id)| self.allowed[id]).collect();
        let mut is_met = true;
        for id in formula.nodes_at(depths) {
            self.known[id] = formula.nodes[id].interval;
            let [a, b, _] = formula.nodes[id].operation.map_or([id; 3], |it| it.operands);
            for own in [id, a, b] {
                let interval = core::mem::replace(&mut self.allowed[own], self.always[own]);
                is_met &= formula.nodes[own].kind != Kind::Integer || interval.low <= interval.high;
            }
        }
        is_met.then_some(live)
    }

    /// The interval of the cells for an item at a position, if the node is a table of integers that reads it.
    fn cells_with(&self, node: &Node, item: usize, position: usize) -> Option<Interval> {
        let items = self.model.space.items;
        let later_axes = node.axes.positions().iter().rev().position(|&own| own == position)?;
        let run = (node.kind == Kind::Integer && !node.is_wide())
            .then(|| items.pow(later_axes as u32))?;
        let cells =
            self.model.formula.words_of(node).chunks(run).skip(item).step_by(items).flatten();
        let (low, high) = cells
            .fold((Word::MAX, Word::MIN), |(low, high), &cell| (low.min(cell), high.max(cell)));
        Some(Interval::new(low.into(), high.into()))
    }
}

impl Propagator for LookAhead {
    fn name(&self) -> &'static str {
        "look-ahead"
    }

    fn rule_out(&self, batch: &Batch<'_>, survivors: &mut Vec<u32>) {
        for Limits { column, flip, by_item, .. } in &self.0[batch.position] {
            let values = batch.column(*column);
            keep(survivors, |at| {
                let (state, added) = (batch.old_state(at), batch.item(at));
                let mut passed =
                    by_item.iter().take_while(|&&(limit, _)| limit < values[at] ^ flip);
                passed.all(|&(_, item)| item == added || has_used(state, item))
            });
        }
    }
}
