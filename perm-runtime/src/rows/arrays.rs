//! `Arrays`: rows whose width is known at compile time.

use alloc::vec::Vec;
use core::{array, ops::ControlFlow};

use super::{Block, Index, Over, Rows, family::Family};
use crate::error::check_row_length;
use crate::sequence::{Produce, forward_source, iterable};
use crate::{Error, Sequence, count::Wide};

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

/// A sequence whose rows are slices of entries, one for each index of a state.
pub trait Sliced:
    Sequence<
        Cursor = Vec<usize>,
        Row = [Self::Entry],
        Block = Block<Self::Entry>,
        Element = Self::Entry,
    >
{
    type Entry: Copy;

    fn entry(&self, index: usize) -> Self::Entry;
}

impl<F: Family, I: Index> Sliced for Rows<F, I> {
    type Entry = I;

    #[inline(always)]
    fn entry(&self, index: usize) -> I {
        I::new(index)
    }
}

impl<'a, F: Family, T> Sliced for Over<'a, F, T> {
    type Entry = &'a T;

    #[inline(always)]
    fn entry(&self, index: usize) -> &'a T {
        self.item(index)
    }
}

impl<S: Sliced, const K: usize> Arrays<S, K> {
    pub(super) fn new(slices: S) -> Result<Self, Error> {
        check_row_length(slices.width(), K)?;
        Ok(Self { slices })
    }
}

forward_source!([S: Sliced, const K: usize] Arrays<S, K>, slices: S);

impl<S: Sliced<Entry = E>, E: Copy, const K: usize> Produce<[E; K], [E; K], [[E; K]], E>
    for Arrays<S, K>
{
    #[inline]
    fn item_at(&self, cursor: &Vec<usize>) -> [E; K] {
        let row = &cursor[..K];
        array::from_fn(|position| self.slices.entry(row[position]))
    }

    #[inline(always)]
    fn own(row: &[E; K]) -> [E; K] {
        *row
    }

    fn rank_in_family(&self, row: &[E; K]) -> Result<Wide, Error> {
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
    fn rows_of<'b>(block: &'b [[E; K]]) -> impl Iterator<Item = &'b [E; K]>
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

impl<S: Sliced, const K: usize> Sequence for Arrays<S, K> {
    type Item = [S::Entry; K];
    type Row = [S::Entry; K];
    type Block = [[S::Entry; K]];
    type Element = S::Entry;
}

iterable!([S: Sliced, const K: usize] Arrays<S, K>);
