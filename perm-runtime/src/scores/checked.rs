//! A table of lanes of any size, with bounds checks.
//!
//! An `item` axis is there twice: first relabelled, for an `Item`, then as it is, for a `usize`.

use alloc::vec::Vec;
use core::ops::Index;

use super::Item;
use crate::raw::line::Line;

/// What a table's name stands for inside the closure.
pub struct LaneTable<V, const AXES: usize, const ROWS: bool, const COLUMNS: bool> {
    pub(super) cells: Vec<V>,
    /// The rows for an `Item`, which come first.
    pub(super) relabelled: usize,
    pub(super) rows: usize,
    pub(super) stride: usize,
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot index this axis of the table",
    label = "give a `usize`, or for an item of the row mark the axis: `tables = [name[item]]`"
)]
pub trait Axis<const ITEM: bool> {
    const IS_ITEM: bool;

    fn number(self) -> usize;

    /// Its place on an axis whose plain part starts at `plain` and is `len` long.
    fn place(self, plain: usize, len: usize) -> usize;
}

impl<const ITEM: bool> Axis<ITEM> for usize {
    const IS_ITEM: bool = false;

    #[inline(always)]
    fn number(self) -> usize {
        self
    }

    #[inline(always)]
    #[track_caller]
    fn place(self, plain: usize, len: usize) -> usize {
        if self >= len {
            out_of_bounds(self, len);
        }
        plain + self
    }
}

#[cold]
#[track_caller]
fn out_of_bounds(index: usize, len: usize) -> ! {
    panic!("index out of bounds: the len is {len} but the index is {index}")
}

impl Axis<true> for Item {
    const IS_ITEM: bool = true;

    #[inline(always)]
    fn number(self) -> usize {
        self.0
    }

    #[inline(always)]
    fn place(self, _: usize, _: usize) -> usize {
        self.0
    }
}

#[allow(clippy::len_without_is_empty, reason = "a table is there to be indexed")]
impl<V, const ITEM: bool> Line<V, ITEM> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len() >> usize::from(ITEM)
    }

    #[inline(always)]
    pub fn iter(&self) -> core::slice::Iter<'_, V> {
        self.0[self.0.len() - self.len()..].iter()
    }
}

impl<'a, V, const ITEM: bool> IntoIterator for &'a Line<V, ITEM> {
    type Item = &'a V;
    type IntoIter = core::slice::Iter<'a, V>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<V, I: Axis<ITEM>, const ITEM: bool> Index<I> for Line<V, ITEM> {
    type Output = V;

    #[inline(always)]
    #[track_caller]
    fn index(&self, index: I) -> &V {
        &self.0[index.place(if ITEM { self.len() } else { 0 }, self.len())]
    }
}

impl<V, const ITEM: bool> core::ops::Deref for LaneTable<V, 1, false, ITEM> {
    type Target = Line<V, ITEM>;

    #[inline(always)]
    fn deref(&self) -> &Line<V, ITEM> {
        Line::new(&self.cells)
    }
}

#[allow(clippy::len_without_is_empty, reason = "a table is there to be indexed")]
impl<V, const ROWS: bool, const COLUMNS: bool> LaneTable<V, 2, ROWS, COLUMNS> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Line<V, COLUMNS>> + ExactSizeIterator {
        (0..self.rows).map(|row| &self[row])
    }
}

impl<V, I: Axis<ROWS>, const ROWS: bool, const COLUMNS: bool> Index<I>
    for LaneTable<V, 2, ROWS, COLUMNS>
{
    type Output = Line<V, COLUMNS>;

    #[inline(always)]
    #[track_caller]
    fn index(&self, index: I) -> &Line<V, COLUMNS> {
        let row = index.place(if ROWS { self.relabelled } else { 0 }, self.rows);
        Line::new(&self.cells[row * self.stride..][..self.stride])
    }
}
