//! `Over`: rows of references into the user's own slice.

use alloc::vec::Vec;
use core::{fmt, ops::ControlFlow, ptr};

use super::spelling::{Spelling, spelled_rows, widen};
use super::{Block, Rows, family::Family, writer::writers};
use crate::base::{Count, Error, Rank, raw::pick::clamped};
use crate::sequence::{Source, positions_of, sequence};

/// A family's rows as references into a slice of any type. Nothing is cloned.
///
/// A pool's [`sequence`](crate::pool::Iter::sequence) and [`Rows::over`] make one. Positions
/// count, not values, so `rank` knows an item by its address: give it references into the same slice.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let names = ["Ada", "Bo", "Cy"].map(String::from);
/// let pairs = Combinations::new(3, 2)?.over(&names)?;
/// assert_eq!(pairs.get(1).unwrap(), ["Ada", "Cy"]);
/// assert_eq!(pairs.rank(&[&names[1], &names[2]])?, 2);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub struct Over<'a, F, T> {
    rows: Rows<F>,
    items: &'a [T],
}

impl<'a, F: Family, T> Over<'a, F, T> {
    pub(crate) fn new(rows: Rows<F>, items: &'a [T]) -> Result<Self, Error> {
        let given = items.len();
        if given < rows.family.bound() && given < rows.family.items_used() {
            return Err(Error::TooFewItems { needed: rows.family.items_used(), given });
        }
        Ok(Self { rows, items })
    }

    /// The rows of indices underneath.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!("xyz".chars().pool().combinations(2).sequence().indices().rank(&[0, 2])?, 1);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn indices(&self) -> &Rows<F> {
        &self.rows
    }

    /// Items of no size have no address to tell them apart.
    fn index_of(&self, item: &T) -> Option<usize> {
        let offset = ptr::from_ref(item).addr().checked_sub(self.items.as_ptr().addr())?;
        let position = offset.checked_div(size_of::<T>())?;
        ptr::eq(self.items.get(position)?, item).then_some(position)
    }
}

impl<F: Clone, T> Clone for Over<'_, F, T> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), items: self.items }
    }
}

impl<F: fmt::Debug, T> fmt::Debug for Over<'_, F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Over").field("indices", &self.rows).finish_non_exhaustive()
    }
}

impl<'a, F, T> Spelling for Over<'a, F, T> {
    type Element = &'a T;

    #[inline]
    fn one(&self, index: usize) -> &'a T {
        &self.items[index]
    }

    #[inline(always)]
    fn is_same(a: &T, b: &T) -> bool {
        ptr::eq(a, b)
    }

    fn many(&self, out: &mut [&'a T], staging: &mut Vec<u8>, source: impl FnOnce(&mut [u8])) {
        match clamped(self.items) {
            Some(pick) => widen(out, staging, source, pick),
            None => widen(out, staging, source, |index| self.one(index.into())),
        }
    }
}

impl<'a, F: Family, T> Source<Vec<&'a T>, [&'a T], Block<&'a T>, &'a T> for Over<'a, F, T> {
    type Cursor = Vec<usize>;

    positions_of!(rows);

    spelled_rows!(&'a T, |over| over.rows, over);

    fn rank_in_family<N: Rank>(&self, row: &[&'a T]) -> Result<N, Error> {
        let index = |(position, item): (usize, &&T)| {
            self.index_of(item).ok_or(Error::UnknownItem { position })
        };
        self.rows.rank_in_family(&row.iter().enumerate().map(index).collect::<Result<Vec<_>, _>>()?)
    }
}

sequence!(['a, F: Family, T] Over<'a, F, T>: Vec<&'a T>, [&'a T], Block<&'a T>, &'a T);
