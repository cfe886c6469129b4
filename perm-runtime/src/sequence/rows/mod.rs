//! `Rows`: the `Sequence` of any family with run-time sizes, and its adaptors.

mod arrays;
mod block;
pub(crate) mod checks;
pub(crate) mod family;
pub(crate) mod over;
pub(crate) mod runs;
pub(crate) mod sequential;
pub(crate) mod spelling;
pub(crate) mod tree;
pub(crate) mod wide_rows;
mod writer;

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::ControlFlow};

pub use {arrays::Arrays, block::Block, checks::MAX_ITEMS, family::Family, over::Over};

use super::{Sequence, Source, Window, sequence};
use crate::base::{Count, Error, Index, Natural, Random, Rank};
use {
    checks::check_limit,
    spelling::{Indices, Spelling, spelled_rows},
    writer::writers,
};

/// A family of index rows, or a range of it. Use it through an alias such as [`Combinations`].
///
/// Its rows are slices of `I`, and `Vec<I>` where you own them. All of [`Sequence`] applies.
///
/// [`Combinations`]: crate::Combinations
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let pairs = Combinations::new(23, 2)?;
/// assert_eq!(pairs.count(), Some(253));
/// assert_eq!(pairs.get(22), Some(vec![1, 2]));
/// assert_eq!(pairs.rank(&[1, 2])?, 22);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rows<F, I = usize> {
    pub(crate) family: F,
    window: Window,
    index: PhantomData<I>,
}

impl<F: Family, I: Index> Rows<F, I> {
    pub(crate) fn whole(family: F) -> Self {
        Self::of(Window::whole(family.count()), family)
    }

    pub(crate) fn of(window: Window, family: F) -> Self {
        Self { family, window, index: PhantomData }
    }

    /// The same rows, made of another integer type. `u8` rows are the fastest.
    ///
    /// # Errors
    /// [`Error::Limit`] if an item would not fit.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Combinations::new(256, 1)?.with_index::<u8>()?.get(255), Some(vec![255u8]));
    /// assert!(Combinations::new(257, 1)?.with_index::<u8>().is_err());
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn with_index<J: Index>(self) -> Result<Rows<F, J>, Error> {
        if self.family.bound().saturating_sub(1) > J::LARGEST {
            check_limit(
                "the largest item",
                self.family.items_used().saturating_sub(1),
                J::LARGEST,
            )?;
        }
        Ok(Rows::of(self.window, self.family))
    }

    /// The same rows with each index replaced by a reference to that one of `items`.
    ///
    /// # Errors
    /// [`Error::TooFewItems`] if an index could miss.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let outfits = Tuples::new(&[2, 3])?.over(&["red", "blue", "green"])?;
    /// assert_eq!(outfits.get(5), Some(vec![&"blue", &"green"]));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn over<T>(self, items: &[T]) -> Result<Over<'_, F, T>, Error> {
        Over::new(self.with_index()?, items)
    }

    /// [`get`](Sequence::get) into a buffer that you can reuse.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless `out` is one row long, and [`Error::RankOutOfRange`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut row = [0; 4];
    /// FirstFastest::new(4)?.get_into(7, &mut row)?;
    /// assert_eq!(row, [3, 1, 0, 2]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn get_into(&self, rank: u128, out: &mut [I]) -> Result<(), Error> {
        if let Some(count) = self.count().filter(|&count| rank >= count) {
            return Err(Error::RankOutOfRange { rank, count });
        }
        self.family.write_row(self.window.start.plus(Count::new(rank)), out)
    }
}

impl<F: Family, I: Index> Source<Vec<I>, [I], Block<I>, I> for Rows<F, I> {
    type Cursor = Vec<usize>;

    #[inline]
    fn window(&self) -> Window {
        self.window
    }

    #[inline]
    fn window_mut(&mut self) -> &mut Window {
        &mut self.window
    }

    #[inline]
    fn row_len(&self) -> usize {
        self.family.width()
    }

    fn elements(&self) -> Count {
        let pieces = self.family.pieces(self.window.start, self.window.len);
        pieces.fold(Count::ZERO, |sum, piece| sum.plus(piece.rows.scale(piece.family.width())))
    }

    fn family_count<N: Natural>(&self) -> N {
        self.family.count()
    }

    fn cursor_at(&self, rank: impl Rank, to_step: bool) -> Vec<usize> {
        if to_step { self.family.state_at(rank) } else { self.family.row_at(rank) }
    }

    fn final_cursor(&self) -> Vec<usize> {
        self.family.last_state()
    }

    fn random_cursor(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        self.family.draw(random)
    }

    fn indices_at(&self, cursor: &Vec<usize>) -> Vec<usize> {
        self.family.row(cursor).to_vec()
    }

    fn rank_of_cursor<N: Rank>(&self, cursor: &Vec<usize>) -> N {
        self.family.rank(self.family.row(cursor)).expect("a cursor is on one of the family's rows")
    }

    #[inline]
    fn advance(&self, cursor: &mut Vec<usize>) {
        self.family.advance(cursor);
    }

    #[inline]
    fn retreat(&self, cursor: &mut Vec<usize>) {
        self.family.retreat(cursor);
    }

    spelled_rows!(I, |rows| rows, &Indices(PhantomData));

    fn rank_in_family<N: Rank>(&self, row: &[I]) -> Result<N, Error> {
        self.family.checked_rank(row)
    }
}

sequence!([F: Family, I: Index] Rows<F, I>: Vec<I>, [I], Block<I>, I);
