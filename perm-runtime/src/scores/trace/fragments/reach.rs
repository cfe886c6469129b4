//! Which cells of a table the rows that come to a fragment can have.

use alloc::{vec, vec::Vec};

use crate::scores::graph::{Axes, CellItems, Evaluator, FALSE, NodeId, Table};
use crate::scores::trace::Tracer;

/// The number of rows that searches start from.
const MOST_EXAMPLES: usize = 32;

/// What is known of the rows at one point of the traced closure, for a table on some axes.
pub(super) struct Reach<'t> {
    tracer: &'t Tracer<'t>,
    axes: Axes,
    /// For each cell, whether the domain and the path's facts on these positions allow it.
    is_possible: Vec<bool>,
    /// Whether those facts are all that there is to the path, so that each such cell is reached.
    is_exact: bool,
    /// The mask of the rows that come here for sure, and what works it out, once that is needed.
    condition: Option<(NodeId, Evaluator)>,
}

impl<'t> Reach<'t> {
    pub(super) fn new(tracer: &'t Tracer<'t>, axes: Axes) -> Self {
        let domain = tracer.domain;
        let items = domain.space.items;
        let facts = tracer.facts();
        let graph = tracer.graph.borrow();
        let tables: Vec<&Table> = facts.iter().filter_map(|&fact| graph.as_table(fact)).collect();
        let is_on_axes = |table: &Table| axes.union(table.axes) == Some(axes);

        let mut allowed = Vec::new();
        for &position in axes.positions() {
            let mut items: Vec<_> = (0..items).map(|item| domain.allows(position, item)).collect();
            for table in tables.iter().filter(|table| !is_on_axes(table)) {
                rule_out(&mut items, position, table);
            }
            allowed.push(items);
        }
        let own = tables.iter().filter(|table| is_on_axes(table));
        let own: Vec<_> = own.map(|table| table.broadcast(axes, items)).collect();
        let is_possible = |cell: CellItems| {
            allowed.iter().zip(cell).all(|(allowed, item)| allowed[item])
                && domain.allows_together(axes.positions(), &cell)
                && own.iter().all(|fact| fact.at(cell) == -1)
        };
        Self {
            tracer,
            axes,
            is_possible: axes.each_cell(items).map(is_possible).collect(),
            is_exact: own.len() == facts.len()
                && tracer.bailout.get() == FALSE
                && !tracer.fragments.is_speculating.get(),
            condition: None,
        }
    }

    /// Whether a row here may have the cell with this number.
    pub(super) fn is_possible(&self, cell: usize) -> bool {
        self.is_possible[cell]
    }

    /// Looks for a row that comes here with the items of a possible cell.
    ///
    /// It changes rows that came to earlier fragments, since those meet most of the conditions.
    pub(super) fn finds_row(&mut self, cell: CellItems) -> bool {
        let tracer = self.tracer;
        let history = &tracer.fragments;
        if self.is_exact || history.is_speculating.get() {
            return self.is_exact;
        }
        let mask = tracer.surely_here();
        if self.axes.is_empty() && history.last_reached.get() == mask {
            return true;
        }
        let (_, evaluator) = self.condition.get_or_insert_with(|| {
            tracer.spend(mask / 8);
            (mask, Evaluator::new(&tracer.graph.borrow(), &[mask]))
        });
        let positions = self.axes.positions();
        let mut row = Vec::new();
        for attempt in 0..attempts(tracer) {
            tracer.spend(1 + evaluator.len() / 4);
            if !tracer.is_live() {
                break;
            }
            draw_row(tracer, &mut row, attempt);
            for (&position, item) in positions.iter().zip(cell) {
                tracer.domain.place(&mut row, position, item);
            }
            if positions.iter().zip(cell).all(|(&position, item)| row[position] == item)
                && tracer.domain.contains(&row)
                && evaluator.run(&tracer.graph.borrow(), &row)[mask] == -1
            {
                let mut examples = history.examples.borrow_mut();
                examples.truncate(MOST_EXAMPLES - 1);
                examples.insert(0, row);
                history.last_reached.set(mask);
                return true;
            }
        }
        false
    }
}

/// Marks the items at a position with which a fact on that position and on others never holds.
fn rule_out(is_allowed: &mut [bool], position: usize, fact: &Table) {
    let Some(axis) = fact.axes.positions().iter().position(|&own| own == position) else { return };
    let mut may_hold = vec![false; is_allowed.len()];
    for (cell, &holds) in fact.axes.each_cell(is_allowed.len()).zip(&*fact.cells) {
        may_hold[cell[axis]] |= holds == -1;
    }
    for (is_allowed, may_hold) in is_allowed.iter_mut().zip(may_hold) {
        *is_allowed &= may_hold;
    }
}

/// After n failed attempts, about one in n of a cell's rows may still be left to the closure. The
/// square root of the rows balances the time for the attempts against the time for those rows.
fn attempts(tracer: &Tracer<'_>) -> usize {
    (tracer.domain.rows.isqrt() / 64).clamp(24, 1024)
}

/// Takes an example, the latest at the first attempt, and moves a few of its items at random.
fn draw_row(tracer: &Tracer<'_>, row: &mut Vec<usize>, attempt: usize) {
    let history = &tracer.fragments;
    let below = |end: usize| history.random.borrow_mut().below(end);
    let examples = history.examples.borrow();
    row.clone_from(&examples[if attempt == 0 { 0 } else { below(examples.len()) }]);
    let domain = tracer.domain;
    let free = domain.space.width - domain.fixed.len();
    let moves = if attempt % 4 == 3 { free } else { (attempt % 4).min(free) };
    for _ in 0..moves {
        let position = domain.fixed.len() + below(free);
        let item = below(domain.space.items);
        if domain.allows(position, item) {
            domain.place(row, position, item);
        }
    }
}
