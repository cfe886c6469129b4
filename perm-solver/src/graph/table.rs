//! A value for each item at one position, or for each choice of items at two or three.

use alloc::rc::Rc;

use super::op::Bits;

/// The most positions that a table depends on.
pub const MOST_AXES: usize = 3;

/// The items of one cell of a table, one for each axis. Those past the last axis are 0.
pub type CellItems = [usize; MOST_AXES];

/// The positions that a table depends on, in ascending order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Axes {
    len: usize,
    positions: [usize; MOST_AXES],
}

impl Axes {
    pub fn one(position: usize) -> Self {
        Self::default().with(position).expect("there is room for one")
    }

    #[inline]
    pub fn positions(&self) -> &[usize] {
        &self.positions[..self.len]
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    fn with(mut self, position: usize) -> Option<Self> {
        let at = self.positions().iter().take_while(|&&other| other < position).count();
        if self.positions().get(at) != Some(&position) {
            *self.positions.get_mut(self.len)? = position;
            self.len += 1;
            self.positions[at..self.len].rotate_right(1);
        }
        Some(self)
    }

    /// The positions of both, unless those are too many.
    pub fn union(self, other: Self) -> Option<Self> {
        other.positions().iter().try_fold(self, |all, &position| all.with(position))
    }

    /// The number of cells of a table on these axes.
    pub fn cells(self, items: usize) -> usize {
        items.pow(self.len as u32)
    }

    /// The items of each cell, in the order in which a table holds its cells.
    #[inline]
    pub fn each_cell(self, items: usize) -> impl Iterator<Item = CellItems> {
        let mut next = [0; MOST_AXES];
        (0..self.cells(items)).map(move |_| {
            let cell = next;
            for item in next[..self.len].iter_mut().rev() {
                *item += 1;
                if *item < items {
                    break;
                }
                *item = 0;
            }
            cell
        })
    }
}

#[derive(Clone, PartialEq)]
pub struct Table {
    pub axes: Axes,
    pub cells: Rc<[Bits]>,
}

/// A table as seen from another, whose axes include its own.
#[derive(Clone)]
pub struct Broadcast {
    cells: Rc<[Bits]>,
    strides: [usize; MOST_AXES],
}

impl Table {
    /// The cell that a row reads.
    #[inline]
    pub fn in_row(&self, items: usize, row: &[usize]) -> Bits {
        self.cells[self.axes.positions().iter().fold(0, |cell, &at| cell * items + row[at])]
    }

    /// Lets the cells of a table on `outer` axes index this one.
    pub fn broadcast(&self, outer: Axes, items: usize) -> Broadcast {
        let mut strides = [0; MOST_AXES];
        let mut stride = 1;
        for (axis, position) in outer.positions().iter().enumerate().rev() {
            if self.axes.positions().contains(position) {
                strides[axis] = stride;
                stride *= items;
            }
        }
        Broadcast { cells: self.cells.clone(), strides }
    }
}

impl Broadcast {
    /// Two of one graph that have this in common have the same value in each cell.
    pub(super) fn identity(&self) -> [u64; 2] {
        let read_axes =
            self.strides.iter().fold(0, |axes, &stride| axes << 1 | u64::from(stride > 0));
        [self.cells.as_ptr().addr() as u64, read_axes]
    }

    #[inline]
    pub fn at(&self, cell: CellItems) -> Bits {
        self.cells[cell.iter().zip(self.strides).map(|(item, stride)| item * stride).sum::<usize>()]
    }
}
