//! `Over`: rows of references into the user's own slice.

use alloc::vec::Vec;
use core::{fmt, ops::ControlFlow, ptr};

use super::{Arrays, Block, Rows, family::Family};
use crate::sequence::{Produce, forward_source, iterable};
use crate::shared::Shared;
use crate::{Error, Sequence, count::Wide, simd::AlignedBuffer};

/// A family's rows as references into a slice of any type. Nothing is cloned.
///
/// [`SliceSequences`](crate::SliceSequences) and [`Rows::over`] make one. Positions count, not
/// values, so `rank` knows an item by its address: give it references into the same slice.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let names = ["Ada", "Bo", "Cy"].map(String::from);
/// let pairs = names.combinations(2)?;
/// assert_eq!(pairs.get(1).unwrap(), ["Ada", "Cy"]);
/// assert_eq!(pairs.rank(&[&names[1], &names[2]])?, 2);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub struct Over<'a, F, T> {
    rows: Rows<F>,
    items: &'a [T],
    /// Where equal items stand for each other: how indices and positions in `items` correspond.
    classes: Option<Shared<Classes>>,
}

pub(crate) struct Classes {
    /// For each index, the first position that holds such an item.
    pub(crate) first_position: Vec<usize>,
    /// For each position, its index.
    pub(crate) index: Vec<usize>,
}

impl<'a, F: Family, T> Over<'a, F, T> {
    pub(crate) fn new(
        rows: Rows<F>,
        items: &'a [T],
        classes: Option<Classes>,
    ) -> Result<Self, Error> {
        let given = items.len();
        if given < rows.family.bound() && given < rows.family.items_used() {
            return Err(Error::TooFewItems { needed: rows.family.items_used(), given });
        }
        Ok(Self { rows, items, classes: classes.map(Shared::new) })
    }

    /// The same rows as arrays of references, which are owned without allocating.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless `K` is the width.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let sums: Vec<i32> = [1, 2, 4].combinations(2)?.arrays()?.iter().map(|[a, b]| a + b).collect();
    /// assert_eq!(sums, [3, 5, 6]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn arrays<const K: usize>(self) -> Result<Arrays<Self, K>, Error> {
        Arrays::new(self)
    }

    /// The rows of indices underneath.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(["x", "y", "z"].combinations(2)?.indices().rank(&[0, 2])?, 1);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn indices(&self) -> &Rows<F> {
        &self.rows
    }

    #[inline]
    pub(crate) fn item(&self, index: usize) -> &'a T {
        &self.items[self.classes.as_ref().map_or(index, |classes| classes.first_position[index])]
    }

    /// Items of no size have no address to tell them apart.
    fn index_of(&self, item: &T) -> Option<usize> {
        let offset = ptr::from_ref(item).addr().checked_sub(self.items.as_ptr().addr())?;
        let position = offset.checked_div(size_of::<T>())?;
        let index = || self.classes.as_ref().map_or(position, |classes| classes.index[position]);
        ptr::eq(self.items.get(position)?, item).then(index)
    }
}

impl<F: Clone, T> Clone for Over<'_, F, T> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), items: self.items, classes: self.classes.clone() }
    }
}

impl<F: fmt::Debug, T> fmt::Debug for Over<'_, F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Over").field("indices", &self.rows).finish_non_exhaustive()
    }
}

forward_source!([F: Family, T] Over<'_, F, T>, rows: Rows<F>);

impl<'a, F: Family, T> Produce<Vec<&'a T>, [&'a T], Block<&'a T>, &'a T> for Over<'a, F, T> {
    #[inline]
    fn item_at(&self, cursor: &Vec<usize>) -> Vec<&'a T> {
        cursor[..self.width()].iter().map(|&index| self.item(index)).collect()
    }

    #[inline]
    fn own(row: &[&'a T]) -> Vec<&'a T> {
        row.to_vec()
    }

    fn heap_per_item(&self) -> usize {
        self.rows.heap_per_item()
    }

    fn rank_in_family(&self, row: &[&'a T]) -> Result<Wide, Error> {
        let index = |(position, item): (usize, &&T)| {
            self.index_of(item).ok_or(Error::UnknownItem { position })
        };
        self.rows.rank_in_family(&row.iter().enumerate().map(index).collect::<Result<Vec<_>, _>>()?)
    }

    #[inline]
    fn walk_blocks<B>(
        &self,
        mut visit: impl FnMut(&Block<&'a T>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut block = None;
        self.rows.walk_blocks(|indices| {
            let (flat, width) = (indices.as_flat(), indices.width);
            // The first block is the largest.
            let block = block.get_or_insert_with(|| {
                let buffer =
                    flat.first().map(|&index| AlignedBuffer::filled(self.item(index), flat.len()));
                Block { buffer: buffer.unwrap_or_default(), width, rows: 0 }
            });
            block.buffer.iter_mut().zip(flat).for_each(|(slot, &index)| *slot = self.item(index));
            block.rows = indices.rows;
            visit(block)
        })
    }

    #[inline]
    fn rows_of<'b>(block: &'b Block<&'a T>) -> impl Iterator<Item = &'b [&'a T]>
    where
        [&'a T]: 'b,
    {
        block.iter()
    }

    fn write_rows(&self, out: &mut [&'a T]) {
        let mut slots = out.iter_mut();
        self.rows.for_each_block(|indices| {
            indices
                .as_flat()
                .iter()
                .zip(&mut slots)
                .for_each(|(&index, slot)| *slot = self.item(index));
        });
    }
}

impl<'a, F: Family, T> Sequence for Over<'a, F, T> {
    type Item = Vec<&'a T>;
    type Row = [&'a T];
    type Block = Block<&'a T>;
    type Element = &'a T;
}

iterable!(['a, F: Family, T] Over<'a, F, T>);
