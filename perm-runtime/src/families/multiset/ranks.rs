//! Walks down a multiset's tree of prefixes, counting the rows on the way.

use alloc::vec::Vec;

use crate::count::{Wide, words};

/// The items left for the last `open` positions of a row.
pub(super) struct Unplaced {
    /// Each item with its count, which is not zero, in ascending order.
    items: Vec<(usize, usize)>,
    open: usize,
    /// Whether every item will be used.
    exact: bool,
    rows: Wide,
}

impl Unplaced {
    pub(super) fn new(sorted: &[usize], open: usize) -> Self {
        let items: Vec<_> =
            sorted.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect();
        let rows = words(items.iter().map(|&(_, count)| count), open);
        Self { items, open, exact: sorted.len() == open, rows }
    }

    /// The ways to fill the open positions.
    pub(super) fn rows(&self) -> Wide {
        self.rows
    }

    /// Fills the next position with the first item that is `wanted`, which sees each with the rows
    /// up to and including its own. Returns it with the rows before its own.
    pub(super) fn place(&mut self, mut wanted: impl FnMut(usize, Wide) -> bool) -> (usize, Wide) {
        // Items with the same count start equally many rows.
        let mut known: Vec<(usize, Wide)> = Vec::new();
        let (mut index, mut skipped) = (0, Wide::ZERO);
        let rows = loop {
            let (item, count) = self.items[index];
            let rows = if self.exact {
                self.rows.scale_by_ratio(count, self.open)
            } else if let Some(&(_, rows)) =
                known.iter().find(|known| known.0 == count.min(self.open))
            {
                rows
            } else {
                let after =
                    self.items.iter().map(|&(other, count)| count - usize::from(other == item));
                let rows = words(after, self.open - 1);
                known.push((count.min(self.open), rows));
                rows
            };
            if wanted(item, skipped.plus(rows)) {
                break rows;
            }
            (index, skipped) = (index + 1, skipped.plus(rows));
        };
        let (item, count) = self.items[index];
        (self.items[index].1, self.open, self.rows) = (count - 1, self.open - 1, rows);
        if count == 1 {
            self.items.remove(index);
        }
        (item, skipped)
    }

    pub(super) fn into_sorted(self) -> impl Iterator<Item = usize> {
        self.items.into_iter().flat_map(|(item, count)| core::iter::repeat_n(item, count))
    }
}
