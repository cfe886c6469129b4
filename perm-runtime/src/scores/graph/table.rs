//! A value for each item at a position, or for each pair of items at two.

use alloc::rc::Rc;

/// Up to two positions, in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Axes {
    len: usize,
    positions: [usize; 2],
}

impl Axes {
    pub(crate) fn one(position: usize) -> Self {
        Self { len: 1, positions: [position, 0] }
    }

    #[inline]
    pub(crate) fn positions(&self) -> &[usize] {
        &self.positions[..self.len]
    }

    /// `None` if that makes more than two.
    pub(crate) fn join(self, other: Self) -> Option<Self> {
        other.positions().iter().try_fold(self, |all, &new| match *all.positions() {
            _ if all.positions().contains(&new) => Some(all),
            [] => Some(Self::one(new)),
            [old] => Some(Self { len: 2, positions: [old.min(new), old.max(new)] }),
            _ => None,
        })
    }

    pub(crate) fn cells(self, items: usize) -> usize {
        items.pow(self.len as u32)
    }

    /// The items of each cell, in order. An axis that is missing has the item 0.
    #[inline]
    pub(crate) fn each(self, items: usize, mut visit: impl FnMut([usize; 2])) {
        let [firsts, seconds] = [0, 1].map(|axis| if axis < self.len { items } else { 1 });
        (0..firsts).for_each(|a| (0..seconds).for_each(|b| visit([a, b])));
    }

    /// What each item of a cell of `whole` counts for, in the number of a cell of these.
    #[inline]
    pub(crate) fn strides(self, whole: Self, items: usize) -> [usize; 2] {
        match self.len {
            2 => [items, 1],
            1 if self.positions[0] == whole.positions[0] => [1, 0],
            1 => [0, 1],
            _ => [0, 0],
        }
    }
}

pub(crate) struct Table<T> {
    pub(crate) axes: Axes,
    pub(crate) cells: Rc<[T]>,
}

impl<T> Clone for Table<T> {
    fn clone(&self) -> Self {
        Self { axes: self.axes, cells: self.cells.clone() }
    }
}

impl<T> Table<T> {
    /// The cell for one of a table on `whole`, which has these axes and perhaps another.
    #[inline]
    pub(crate) fn at(&self, whole: Axes, items: usize, [a, b]: [usize; 2]) -> &T {
        let [first, second] = self.axes.strides(whole, items);
        &self.cells[a * first + b * second]
    }

    pub(crate) fn in_row(&self, items: usize, item_at: impl Fn(usize) -> usize) -> &T {
        &self.cells[self.axes.positions().iter().fold(0, |cell, &at| cell * items + item_at(at))]
    }
}
