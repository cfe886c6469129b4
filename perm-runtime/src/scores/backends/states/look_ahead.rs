//! Rules a prefix out as soon as it is too late for an item that it has not used.
//!
//! A row that has all items must still place each unused one. Wherever that happens, the conditions
//! there read the item's own cells, such as its deadline, and so limit the running values of every
//! shorter prefix. Dumas, Desrosiers, Gélinas and Solomon test routes with time windows so.

use alloc::{vec, vec::Vec};

use super::bounds::narrow;
use super::formula::{Formula, Node, Word};
use crate::scores::graph::{Interval, Kind, MOST_AXES, NodeId};
use crate::scores::problem::Key;

/// One end of the interval that a value must lie in, for each item that limits it while unused.
pub(super) struct LookAhead {
    /// The column of the value.
    pub(super) column: usize,
    /// It is -1 for lower limits, which are held with their bits flipped, and 0 for upper limits.
    flip: Word,
    /// Each limit with its item as a set, the tightest first.
    limits: Vec<(Word, u64)>,
}

impl LookAhead {
    /// `intervals` has one for each item. Those that are no tighter than `always` are left out.
    fn new(column: usize, flip: Word, always: Interval, intervals: &[Interval]) -> Option<Self> {
        let end = |interval: Interval| {
            let end = if flip == 0 { interval.high } else { !interval.low };
            end.clamp(Word::MIN.into(), Word::MAX.into()) as Word
        };
        let mut limits: Vec<(Word, u64)> = Vec::new();
        for (item, &interval) in intervals.iter().enumerate() {
            let own = end(interval);
            if own < end(always) {
                limits.insert(limits.partition_point(|other| other.0 < own), (own, 1 << item));
            }
        }
        (!limits.is_empty()).then_some(Self { column, flip, limits })
    }

    /// Whether a value is within the limit of every item that is not in a set.
    #[inline]
    pub(super) fn admits(&self, value: Word, used: u64) -> bool {
        let mut passed = self.limits.iter().take_while(|&&(limit, _)| limit < value ^ self.flip);
        passed.all(|&(_, item)| used & item != 0)
    }
}

impl Formula {
    /// The look-aheads for each position, given the nodes that it checks, each with its column.
    /// The rows must be the permutations of all items.
    pub(super) fn look_aheads(&self, checks: &[&[(NodeId, usize)]]) -> Vec<Vec<LookAhead>> {
        if self.conditions.iter().all(|it| self.nodes[it.node].operation.is_none()) {
            return Vec::new();
        }
        let items = self.items;
        let known = self.intervals();
        let always = self.allowed_intervals(Key::MAX);
        // For each node, its interval while each item comes after the prefix that decides the node.
        let mut by_item: Vec<Interval> = always.iter().flat_map(|&it| vec![it; items]).collect();
        for item in 0..items {
            // These hold in the kept rows that have the item at the position or after it.
            let mut allowed: Option<Vec<Interval>> = None;
            for position in (1..items).rev() {
                if let Some(allowed) = &mut allowed {
                    self.propagate(allowed, position + 1..position + 2, &known);
                }
                allowed = hull(allowed, self.allowed_with(item, position, &always));
                for &(node, _) in checks[position - 1] {
                    by_item[node * items + item] =
                        allowed.as_ref().map_or(Interval::EMPTY, |it| it[node]);
                }
            }
        }
        let mut all = Vec::new();
        for &own_checks in checks {
            let mut own = Vec::new();
            for &(node, column) in own_checks {
                let intervals = &by_item[node * items..][..items];
                let end = |flip| LookAhead::new(column, flip, always[node], intervals);
                own.extend(end(0).into_iter().chain(end(-1)));
            }
            all.push(own);
        }
        all
    }

    /// The intervals in the kept rows that have an item at a position, unless there are no such rows.
    /// `always` holds in all kept rows.
    fn allowed_with(
        &self,
        item: usize,
        position: usize,
        always: &[Interval],
    ) -> Option<Vec<Interval>> {
        // A sum of all items before one of the last positions is rewritten as a total less the items
        // after it. So the condition there may lie a little deeper.
        let depths = position + 1..position + 1 + MOST_AXES;
        let mut known = self.intervals();
        let mut allowed = always.to_vec();
        for (id, node) in self.nodes.iter().enumerate() {
            if let Some(cells) = self.cells_with(node, item, position) {
                known[id] = cells;
                narrow(&mut allowed[id], cells);
            }
        }
        self.propagate(&mut allowed, depths, &known);
        let is_met =
            |(node, own): (&Node, &Interval)| node.kind != Kind::Integer || own.low <= own.high;
        self.nodes.iter().zip(&allowed).all(is_met).then_some(allowed)
    }

    /// The interval of the cells for an item at a position, if the node is a table of integers that reads it.
    fn cells_with(&self, node: &Node, item: usize, position: usize) -> Option<Interval> {
        let later_axes = node.axes.positions().iter().rev().position(|&own| own == position)?;
        let run = (node.kind == Kind::Integer).then(|| self.items.pow(later_axes as u32))?;
        let cells = node.cells.chunks(run).skip(item).step_by(self.items).flatten();
        Some(cells.fold(Interval::EMPTY, |all, &cell| all.hull(Interval::only(cell.into()))))
    }
}

/// The intervals that hold in two sets of rows together. `None` stands for an empty set.
fn hull(a: Option<Vec<Interval>>, b: Option<Vec<Interval>>) -> Option<Vec<Interval>> {
    match (a, b) {
        (Some(mut a), Some(b)) => {
            a.iter_mut().zip(b).for_each(|(own, other)| *own = own.hull(other));
            Some(a)
        }
        (a, b) => a.or(b),
    }
}
