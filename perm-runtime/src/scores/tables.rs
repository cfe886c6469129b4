//! The user's tables, checked, and relabelled for each lane.

use fearless_simd::{Simd, prelude::*};

use super::lanes::{Lanes, constant};
use super::score::{LANES, Score};
use super::{checked::LaneTable, compact::Compact};
use crate::{families::orders::Items, shared::Shared};

/// A copy of a table. `ROWS` and `COLUMNS` say whether items index those. With one axis it is one
/// row, and `AXES` is 1.
#[derive(Clone)]
pub struct Table<T, const AXES: usize, const ROWS: bool, const COLUMNS: bool> {
    name: &'static str,
    cells: Shared<[T]>,
    rows: usize,
    columns: usize,
}

/// Copies a table of one axis.
pub fn list<const ITEM: bool, T: Score>(
    name: &'static str,
    table: &(impl Items<Item = T> + ?Sized),
) -> Table<T, 1, false, ITEM> {
    Table { name, cells: table.items().into(), rows: 1, columns: table.items().len() }
}

/// Copies a table of two axes.
#[track_caller]
pub fn matrix<const ROWS: bool, const COLUMNS: bool, T: Score>(
    name: &'static str,
    table: &(impl Items<Item: Items<Item = T>> + ?Sized),
) -> Table<T, 2, ROWS, COLUMNS> {
    let rows = table.items();
    let columns = rows.first().map_or(0, |first| first.items().len());
    if let Some((at, len)) =
        rows.iter().map(|row| row.items().len()).enumerate().find(|&(_, len)| len != columns)
    {
        panic!(
            "the table `{name}` is ragged: `{name}[{at}]` has length {len}, but `{name}[0]` has length {columns}"
        );
    }
    Table {
        name,
        cells: rows.iter().flat_map(Items::items).copied().collect(),
        rows: rows.len(),
        columns,
    }
}

/// For each of the inner permutation's items, the item that it stands for in each lane.
pub(super) type Labels = [[usize; LANES]];

/// A table, or a pair of some.
pub trait Tables: Clone {
    type InLanes<S: Simd>;
    type Compact<S: Simd>;

    /// Panics unless every `item` axis reaches so many items.
    #[track_caller]
    fn check(&self, items: usize);

    fn in_lanes<S: Simd>(&self, simd: S, items: usize) -> Self::InLanes<S>;

    fn relabel<S: Simd>(&self, lanes: &mut Self::InLanes<S>, labels: &Labels);

    /// `None` if a table is too large for that form.
    fn compact<S: Simd>(lanes: &Self::InLanes<S>, simd: S) -> Option<Self::Compact<S>>;

    fn refresh<S: Simd>(compact: &mut Self::Compact<S>, lanes: &Self::InLanes<S>);
}

impl Tables for () {
    type InLanes<S: Simd> = ();
    type Compact<S: Simd> = ();

    fn check(&self, _: usize) {}

    fn in_lanes<S: Simd>(&self, _: S, _: usize) {}

    fn relabel<S: Simd>(&self, (): &mut (), _: &Labels) {}

    fn compact<S: Simd>((): &(), _: S) -> Option<()> {
        Some(())
    }

    fn refresh<S: Simd>((): &mut (), (): &()) {}
}

impl<A: Tables, B: Tables> Tables for (A, B) {
    type InLanes<S: Simd> = (A::InLanes<S>, B::InLanes<S>);
    type Compact<S: Simd> = (A::Compact<S>, B::Compact<S>);

    fn check(&self, items: usize) {
        self.0.check(items);
        self.1.check(items);
    }

    fn in_lanes<S: Simd>(&self, simd: S, items: usize) -> Self::InLanes<S> {
        (self.0.in_lanes(simd, items), self.1.in_lanes(simd, items))
    }

    fn relabel<S: Simd>(&self, lanes: &mut Self::InLanes<S>, labels: &Labels) {
        self.0.relabel(&mut lanes.0, labels);
        self.1.relabel(&mut lanes.1, labels);
    }

    fn compact<S: Simd>(lanes: &Self::InLanes<S>, simd: S) -> Option<Self::Compact<S>> {
        A::compact(&lanes.0, simd).zip(B::compact(&lanes.1, simd))
    }

    fn refresh<S: Simd>(compact: &mut Self::Compact<S>, lanes: &Self::InLanes<S>) {
        A::refresh(&mut compact.0, &lanes.0);
        B::refresh(&mut compact.1, &lanes.1);
    }
}

impl<T: Score, const AXES: usize, const ROWS: bool, const COLUMNS: bool> Tables
    for Table<T, AXES, ROWS, COLUMNS>
{
    type InLanes<S: Simd> = LaneTable<Lanes<T, S>, AXES, ROWS, COLUMNS>;
    type Compact<S: Simd> = Compact<Lanes<T, S>, AXES, ROWS, COLUMNS>;

    fn compact<S: Simd>(lanes: &Self::InLanes<S>, simd: S) -> Option<Self::Compact<S>> {
        Compact::new(lanes, constant(simd, T::EMPTY[0]))
    }

    fn refresh<S: Simd>(compact: &mut Self::Compact<S>, lanes: &Self::InLanes<S>) {
        compact.refresh(lanes);
    }

    fn check(&self, items: usize) {
        let (name, axis) =
            (self.name, if AXES == 1 { "its length is" } else { "its rows have length" });
        let too_short =
            |what, len| panic!("the table `{name}` is too short for {items} items: {what} {len}");
        if ROWS && self.rows < items {
            too_short("its length is", self.rows);
        }
        if COLUMNS && self.rows > 0 && self.columns < items {
            too_short(axis, self.columns);
        }
    }

    fn in_lanes<S: Simd>(&self, simd: S, items: usize) -> Self::InLanes<S> {
        let relabelled = if ROWS { items } else { 0 };
        let row = |row: usize| {
            self.cells[row * self.columns..][..self.columns].repeat(1 + usize::from(COLUMNS))
        };
        let cells = (0..relabelled)
            .chain(0..self.rows)
            .flat_map(row)
            .map(|cell| constant(simd, cell))
            .collect();
        LaneTable {
            cells,
            relabelled,
            rows: self.rows,
            stride: self.columns * (1 + usize::from(COLUMNS)),
        }
    }

    fn relabel<S: Simd>(&self, lanes: &mut Self::InLanes<S>, labels: &Labels) {
        let plain = if COLUMNS { self.columns } else { 0 };
        for (row, cells) in lanes.cells.chunks_exact_mut(lanes.stride.max(1)).enumerate() {
            let from =
                row.checked_sub(lanes.relabelled).map_or_else(|| labels[row], |row| [row; LANES]);
            let from = from.map(|row| &self.cells[row * self.columns..][..self.columns]);
            let (by_item, by_number) = cells.split_at_mut(plain);
            for (cell, columns) in by_item.iter_mut().zip(labels) {
                *cell.0.as_mut_array() = core::array::from_fn(|lane| from[lane][columns[lane]]);
            }
            if row < lanes.relabelled {
                for (column, cell) in by_number.iter_mut().enumerate() {
                    *cell.0.as_mut_array() = core::array::from_fn(|lane| from[lane][column]);
                }
            }
        }
    }
}
