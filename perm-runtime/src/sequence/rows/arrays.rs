//! `Arrays`: rows whose width is known at compile time.

use alloc::vec::Vec;
use core::{array, ops::ControlFlow};

use super::{Block, Over, Rows, family::Family};
use crate::base::{Error, Index, Rank, error::check_row_length};
use crate::sequence::{Sequence, Source, positions_of, sequence};

/// A sequence's rows as arrays of `K`. [`Rows::arrays`] and [`Over::arrays`] make one.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let triples = Combinations::new(5, 3)?.arrays::<3>()?;
/// assert_eq!(triples.get(9), Some([2, 3, 4]));
/// triples.for_each_block(|rows: &[[usize; 3]]| assert!(rows.is_sorted()));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrays<S, const K: usize> {
    slices: S,
}

impl<F: Family, I: Index> Rows<F, I> {
    /// The same rows as arrays, which are owned without allocating.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless `K` is the width.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// for [a, b] in Combinations::new(4, 2)?.arrays()? {
    ///     assert!(a < b);
    /// }
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn arrays<const K: usize>(self) -> Result<Arrays<Self, K>, Error> {
        self.check_width(K).map(|()| Arrays { slices: self })
    }

    /// Checks that every row is `len` long.
    fn check_width(&self, len: usize) -> Result<(), Error> {
        let mut pieces = self.family.pieces(self.window.start, self.window.len).peekable();
        if pieces.peek().is_none() {
            return check_row_length(self.width(), len);
        }
        pieces.try_for_each(|piece| check_row_length(piece.family.width(), len))
    }
}

impl<F: Family, T> Over<'_, F, T> {
    /// The same rows as arrays of references, which are owned without allocating.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless `K` is the width.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let pairs = Combinations::new(3, 2)?.over(&[1, 2, 4])?.arrays()?;
    /// assert!(pairs.iter().map(|[a, b]| a + b).eq([3, 5, 6]));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn arrays<const K: usize>(self) -> Result<Arrays<Self, K>, Error> {
        self.indices().check_width(K).map(|()| Arrays { slices: self })
    }
}

/// `Rows` or `Over`.
pub(crate) trait Sliced<E>: Source<Vec<E>, [E], Block<E>, E, Cursor = Vec<usize>> {
    fn element(&self, index: usize) -> E;
}

impl<F: Family, I: Index> Sliced<I> for Rows<F, I> {
    #[inline(always)]
    fn element(&self, index: usize) -> I {
        I::new(index)
    }
}

impl<'a, F: Family, T> Sliced<&'a T> for Over<'a, F, T> {
    #[inline(always)]
    fn element(&self, index: usize) -> &'a T {
        super::spelling::Spelling::one(self, index)
    }
}

impl<S: Sliced<E>, E: Copy, const K: usize> Source<[E; K], [E; K], [[E; K]], E> for Arrays<S, K> {
    type Cursor = Vec<usize>;

    positions_of!(slices);

    #[inline]
    fn item_at(&self, cursor: &Vec<usize>) -> [E; K] {
        let row = &cursor[..K];
        array::from_fn(|position| self.slices.element(row[position]))
    }

    #[inline(always)]
    fn own(row: &[E; K]) -> [E; K] {
        *row
    }

    fn rank_in_family<N: Rank>(&self, row: &[E; K]) -> Result<N, Error> {
        self.slices.rank_in_family(row)
    }

    #[inline]
    fn walk_blocks<B>(&self, mut visit: impl FnMut(&[[E; K]]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.slices.walk_blocks(|block| {
            if const { K == 0 } {
                // There is just the one empty row.
                visit(block.as_flat().first_chunk().map_or(&[], core::slice::from_ref))
            } else {
                visit(block.as_flat().as_chunks().0)
            }
        })
    }

    #[inline(always)]
    fn split<'b>(block: &'b [[E; K]]) -> impl Iterator<Item = &'b [E; K]>
    where
        [E; K]: 'b,
    {
        block.iter()
    }

    #[inline]
    fn walk_rows<B>(&self, mut visit: impl FnMut(&[E; K]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.slices.walk_rows(|row| visit(row.first_chunk().expect("the width is K")))
    }

    fn write_rows(&self, out: &mut [E]) {
        self.slices.write_rows(out);
    }
}

sequence!([F: Family, I: Index, const K: usize] Arrays<Rows<F, I>, K>: [I; K], [I; K], [[I; K]], I);
sequence!(['a, F: Family, T, const K: usize] Arrays<Over<'a, F, T>, K>: [&'a T; K], [&'a T; K], [[&'a T; K]], &'a T);
