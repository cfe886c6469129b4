//! Which cells of a table the rows that come to a fragment can have.

use alloc::{vec, vec::Vec};

use crate::scores::graph::{Axes, Broadcast, CellItems, Evaluator, FALSE, NodeId, Table};
use crate::scores::problem::SpaceKind;
use crate::scores::trace::Tracer;

/// The number of rows that searches start from.
const MOST_EXAMPLES: usize = 32;

/// What is known of the rows at one point of the traced closure, for a table on some axes.
pub(super) struct Reach<'t> {
    tracer: &'t Tracer<'t>,
    axes: Axes,
    /// For each axis and each item, whether the domain and the path's facts allow it there.
    allowed: Vec<Vec<bool>>,
    /// The facts that are tables on these axes, or on some of them.
    own: Vec<Broadcast>,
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
        let mut allowed: Vec<Vec<bool>> = Vec::new();
        for &position in axes.positions() {
            allowed.push((0..items).map(|item| domain.allows(position, item)).collect());
        }
        let mut own = Vec::new();
        let mut supports = tracer.fragments.supports.borrow_mut();
        // A closure with thousands of conditions has as many facts at each of its fragments.
        for &fact in &facts {
            let Some(table) = graph.as_table(fact) else { continue };
            let place_of =
                |position: &usize| axes.positions().iter().position(|own| own == position);
            if table.axes.positions().iter().all(|position| place_of(position).is_some()) {
                own.push(table);
                continue;
            }
            for (axis, place) in table.axes.positions().iter().map(place_of).enumerate() {
                let Some(place) = place else { continue };
                let len = supports.len().max(fact + 1);
                supports.resize(len, Vec::new());
                if supports[fact].is_empty() {
                    supports[fact] = supports_of(table, items);
                }
                allowed[place]
                    .iter_mut()
                    .zip(&supports[fact][axis * items..])
                    .for_each(|(own, may_hold)| *own &= may_hold);
            }
        }
        let own: Vec<_> = own.iter().map(|table| table.broadcast(axes, items)).collect();
        Self {
            tracer,
            axes,
            allowed,
            is_exact: own.len() == facts.len()
                && tracer.bailout.get() == FALSE
                && !tracer.fragments.is_speculating.get(),
            own,
            condition: None,
        }
    }

    /// Whether a row here may have a cell.
    #[inline]
    pub(super) fn is_possible(&self, cell: CellItems) -> bool {
        self.allowed.iter().zip(cell).all(|(allowed, item)| allowed[item])
            && self.tracer.domain.allows_together(self.axes.positions(), &cell)
            && self.own.iter().all(|fact| fact.at(cell) == -1)
    }

    /// Appends what decides which cells are possible, unless that is more than the items at each axis.
    pub(super) fn describe(&self, words: &mut Vec<u64>) -> Option<()> {
        (self.own.is_empty() && self.tracer.domain.space.kind != SpaceKind::Combinations)
            .then_some(())?;
        let word = |items: &[bool]| {
            items.iter().fold(0, |word, &is_allowed| word << 1 | u64::from(is_allowed))
        };
        words.extend(self.allowed.iter().flat_map(|items| items.chunks(64)).map(word));
        Some(())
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

/// For each axis of a fact and each item there, whether the fact can hold.
fn supports_of(fact: &Table, items: usize) -> Vec<bool> {
    let axes = fact.axes.positions().len();
    let mut may_hold = vec![false; axes * items];
    for (cell, &holds) in fact.axes.each_cell(items).zip(&*fact.cells) {
        (0..axes).for_each(|axis| may_hold[axis * items + cell[axis]] |= holds == -1);
    }
    may_hold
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
