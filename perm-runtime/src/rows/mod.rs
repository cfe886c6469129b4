//! `Rows`: the `Sequence` of any family with run-time sizes, and its adaptors.

mod arrays;
mod block;
pub(crate) mod family;
mod index;
pub(crate) mod over;
pub(crate) mod runs;
mod writer;

use alloc::{vec, vec::Vec};
use core::{marker::PhantomData, ops::ControlFlow};

pub use {arrays::Arrays, block::Block, family::MAX_ITEMS, index::Index, over::Over};

use crate::count::{Natural, Wide};
use crate::error::check_row_length;
use crate::sequence::{Produce, Source, Window, iterable};
use crate::{Error, Sequence, simd::AlignedBuffer};
use family::{Family, check_limit, copy_row, on_points};
use runs::Runs;
use writer::{Writer, writer};

/// The size of a block: small enough to share the first cache with a template.
const BLOCK_BYTES: usize = 13 << 10;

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
        Self { window: Window::whole(family.count()), family, index: PhantomData }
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
        Ok(Rows { family: self.family, window: self.window, index: PhantomData })
    }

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
        Arrays::new(self)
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
        Over::new(self.with_index()?, items, None)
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
        check_row_length(self.width(), out.len())?;
        if let Some(count) = self.count().filter(|&count| rank >= count) {
            return Err(Error::RankOutOfRange { rank, count });
        }
        self.family.write_row(self.window.start.plus(Wide::new(rank)), out);
        Ok(())
    }

    /// Refills one block until the window is used up.
    #[inline]
    fn refill<B>(
        &self,
        mut writer: Writer<'_, F, impl Runs>,
        mut visit: impl FnMut(&Block<I>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (width, mut left) = (self.width(), self.window.len);
        let room = left
            .at_most(writer.in_whole_runs((BLOCK_BYTES / size_of::<I>() / width.max(1)).max(1)));
        let mut block =
            Block { buffer: AlignedBuffer::filled(I::default(), room * width), width, rows: 0 };
        while !left.is_zero() {
            block.rows = left.at_most(room);
            writer.write(&mut block.buffer[..block.rows * width]);
            visit(&block)?;
            left = left.minus(Wide::of(block.rows));
        }
        ControlFlow::Continue(())
    }

    /// Steps one row in place, with a tight loop while only its last item changes.
    #[inline]
    fn step_through<B>(
        &self,
        state: &mut [usize],
        mut visit: impl FnMut(&[I]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (mut row, mut left) = (vec![I::default(); self.width()], self.window.len);
        let last = row.len() - 1;
        loop {
            copy_row(state, &mut row);
            let rows = left.at_most(self.family.span(state) + 1);
            for item in state[last]..state[last] + rows {
                row[last] = I::new(item);
                visit(&row)?;
            }
            left = left.minus(Wide::of(rows));
            if left.is_zero() {
                return ControlFlow::Continue(());
            }
            state[last] += rows - 1;
            self.family.advance(state);
        }
    }
}

impl<F: Family, I: Index> Source for Rows<F, I> {
    type Cursor = Vec<usize>;

    #[inline]
    fn window(&self) -> Window {
        self.window
    }

    #[inline]
    fn set_window(&mut self, window: Window) {
        self.window = window;
    }

    #[inline]
    fn row_len(&self) -> usize {
        self.family.width()
    }

    fn cursor_at(&self, rank: Wide) -> Vec<usize> {
        self.family.state_at(rank)
    }

    fn cursor_to_read(&self, rank: Wide) -> Vec<usize> {
        self.family.row_at(rank)
    }

    fn rank_of_cursor(&self, cursor: &Vec<usize>) -> Wide {
        self.family.rank(&cursor[..self.width()]).expect("a cursor is on one of the family's rows")
    }

    fn final_cursor(&self) -> Vec<usize> {
        self.family.last_state()
    }

    #[inline]
    fn advance(&self, cursor: &mut Vec<usize>) {
        self.family.advance(cursor);
    }

    #[inline]
    fn retreat(&self, cursor: &mut Vec<usize>) {
        self.family.retreat(cursor);
    }

    fn family_count<N: Natural>(&self) -> N {
        self.family.count()
    }

    #[cfg(feature = "rand")]
    fn random_cursor<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        self.family.draw(rng)
    }
}

impl<F: Family, I: Index> Produce<Vec<I>, [I], Block<I>, I> for Rows<F, I> {
    #[inline]
    fn item_at(&self, cursor: &Vec<usize>) -> Vec<I> {
        cursor[..self.width()].iter().map(|&item| I::new(item)).collect()
    }

    #[inline]
    fn own(row: &[I]) -> Vec<I> {
        row.to_vec()
    }

    fn heap_per_item(&self) -> usize {
        self.width().saturating_mul(size_of::<I>())
    }

    fn rank_in_family(&self, row: &[I]) -> Result<Wide, Error> {
        if F::FIXES_OTHER_POINTS && row.len() != self.width() {
            return self.rank_in_family(&on_points(row, self.width())?);
        }
        check_row_length(self.width(), row.len())?;
        let bound = self.family.bound();
        match row.iter().position(|item| item.get() >= bound) {
            Some(position) => Err(Error::OutOfRange { item: row[position].get(), position, bound }),
            None => self.family.rank(row),
        }
    }

    #[inline]
    fn walk_blocks<B>(&self, visit: impl FnMut(&Block<I>) -> ControlFlow<B>) -> ControlFlow<B> {
        if self.is_empty() {
            return ControlFlow::Continue(());
        }
        self.refill(writer(&self.family, self.window), visit)
    }

    #[inline]
    fn rows_of<'b>(block: &'b Block<I>) -> impl Iterator<Item = &'b [I]>
    where
        [I]: 'b,
    {
        block.iter()
    }

    #[inline]
    fn walk_rows<B>(&self, mut visit: impl FnMut(&[I]) -> ControlFlow<B>) -> ControlFlow<B> {
        if self.is_empty() {
            return ControlFlow::Continue(());
        }
        if self.width() == 0 {
            return visit(&[]);
        }
        let mut writer = writer(&self.family, self.window);
        if let Some(state) = writer.stepping_state() {
            return self.step_through(state, visit);
        }
        self.refill(writer, |block| block.try_for_each(&mut visit))
    }

    fn write_rows(&self, out: &mut [I]) {
        writer(&self.family, self.window).write(out);
    }
}

impl<F: Family, I: Index> Sequence for Rows<F, I> {
    type Item = Vec<I>;
    type Row = [I];
    type Block = Block<I>;
    type Element = I;
}

iterable!([F: Family, I: Index] Rows<F, I>);
