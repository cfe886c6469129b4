//! A table of lanes with a fixed layout and no bounds checks, for the unrolled loops.
//!
//! Constant indices become constant offsets, and with no way to panic the compiler is free to lift
//! a look-up out of any loop. An index only wraps. A formula cannot branch on its row, so its plain
//! indices are the same for every row, and one row on the checked tables has found any bad one.

use alloc::{boxed::Box, vec};
use core::ops::{Deref, Index};

use super::checked::{Axis, LaneTable};

pub(super) const MOST_ITEMS: usize = 16;
const LONGEST_AXIS: usize = 32;
const SLOTS: usize = MOST_ITEMS + LONGEST_AXIS;

pub struct Compact<V, const AXES: usize, const ROWS: bool, const COLUMNS: bool> {
    lines: Box<[CompactLine<V, COLUMNS>; SLOTS]>,
    rows: usize,
}

/// The length also staggers the lines in the cache.
#[derive(Clone)]
pub struct CompactLine<V, const ITEM: bool> {
    cells: [V; SLOTS],
    len: usize,
}

#[inline(always)]
fn slot<I: Axis<ITEM>, const ITEM: bool>(index: I) -> usize {
    if I::IS_ITEM {
        index.number() % MOST_ITEMS
    } else {
        MOST_ITEMS + index.number() % LONGEST_AXIS
    }
}

impl<V: Copy, const AXES: usize, const ROWS: bool, const COLUMNS: bool>
    Compact<V, AXES, ROWS, COLUMNS>
{
    pub(super) fn new(table: &LaneTable<V, AXES, ROWS, COLUMNS>, filler: V) -> Option<Self> {
        let (rows, len) = (table.rows, table.stride >> usize::from(COLUMNS));
        let fits = rows.max(len) <= LONGEST_AXIS && table.relabelled <= MOST_ITEMS;
        let lines = fits.then(|| vec![CompactLine { cells: [filler; SLOTS], len }; SLOTS])?;
        Some(Self { lines: lines.try_into().ok()?, rows })
    }

    pub(super) fn refresh(&mut self, table: &LaneTable<V, AXES, ROWS, COLUMNS>) {
        let slots = (0..table.relabelled).chain(MOST_ITEMS..);
        for (slot, cells) in slots.zip(table.cells.chunks_exact(table.stride.max(1))) {
            let line = &mut self.lines[slot];
            let (by_item, by_number) = cells.split_at(cells.len() - line.len);
            let items = by_item.len().min(MOST_ITEMS);
            line.cells[..items].copy_from_slice(&by_item[..items]);
            line.cells[MOST_ITEMS..][..line.len].copy_from_slice(by_number);
        }
    }
}

#[allow(clippy::len_without_is_empty, reason = "a table is there to be indexed")]
impl<V, const ITEM: bool> CompactLine<V, ITEM> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn iter(&self) -> core::slice::Iter<'_, V> {
        self.cells[MOST_ITEMS..][..self.len.min(LONGEST_AXIS)].iter()
    }
}

impl<'a, V, const ITEM: bool> IntoIterator for &'a CompactLine<V, ITEM> {
    type Item = &'a V;
    type IntoIter = core::slice::Iter<'a, V>;

    #[inline(always)]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<V, I: Axis<ITEM>, const ITEM: bool> Index<I> for CompactLine<V, ITEM> {
    type Output = V;

    #[inline(always)]
    fn index(&self, index: I) -> &V {
        &self.cells[slot(index)]
    }
}

impl<V, const ITEM: bool> Deref for Compact<V, 1, false, ITEM> {
    type Target = CompactLine<V, ITEM>;

    #[inline(always)]
    fn deref(&self) -> &CompactLine<V, ITEM> {
        &self.lines[MOST_ITEMS]
    }
}

#[allow(clippy::len_without_is_empty, reason = "a table is there to be indexed")]
impl<V, const ROWS: bool, const COLUMNS: bool> Compact<V, 2, ROWS, COLUMNS> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = &CompactLine<V, COLUMNS>> + ExactSizeIterator {
        self.lines[MOST_ITEMS..][..self.rows.min(LONGEST_AXIS)].iter()
    }
}

impl<V, I: Axis<ROWS>, const ROWS: bool, const COLUMNS: bool> Index<I>
    for Compact<V, 2, ROWS, COLUMNS>
{
    type Output = CompactLine<V, COLUMNS>;

    #[inline(always)]
    fn index(&self, index: I) -> &CompactLine<V, COLUMNS> {
        &self.lines[slot(index)]
    }
}
