//! `Sequence`: everything that all families can do, written once.

mod buffers;
mod iter;
#[cfg(feature = "alloc")]
pub(crate) mod rows;
mod source;
mod window;

use core::ops::{ControlFlow, RangeBounds};
use core::{borrow::Borrow, convert::Infallible};

#[cfg(feature = "alloc")]
pub(crate) use buffers::reserve;
pub use iter::Iter;
pub(crate) use source::{Source, positions_of, sequence};
pub(crate) use window::Window;

use crate::base::{Count, Error, Flow, flow::as_control};

/// An ordered list of rows that is computed, never stored.
///
/// A sequence is a small value: cloning it, or taking a range or a shard, generates nothing. Ranks
/// are `u128` and start at 0. The trait is sealed.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// fn middle<S: Sequence>(sequence: &S) -> Option<S::Item> {
///     sequence.get(sequence.count()? / 2)
/// }
/// assert_eq!(middle(&Perms::<3>::new()).unwrap(), [1, 2, 0]);
/// ```
#[allow(private_bounds, reason = "it seals the trait, and hides the machinery")]
pub trait Sequence: Source<Self::Item, Self::Row, Self::Block, Self::Element> {
    /// A row that you own, as [`get`](Self::get) and the iterator give it.
    type Item: Borrow<Self::Row>;
    /// A row on loan, as [`for_each`](Self::for_each) gives it.
    type Row: ?Sized + AsRef<[Self::Element]>;
    /// Consecutive rows on loan, as [`for_each_block`](Self::for_each_block) gives them.
    type Block: ?Sized;
    /// One entry of a row, as [`fill`](Self::fill) writes it.
    type Element: Copy;

    /// The number of rows, or `None` if that is past `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<5>::new().count(), Some(120));
    /// assert_eq!(Perms::<35>::new().count(), None);
    /// ```
    #[inline]
    fn count(&self) -> Option<u128> {
        self.window().len.to_u128()
    }

    /// Whether there is no row. A single row of no items is not empty.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(Perms::<3>::new().range(6..).is_empty());
    /// assert!(!Perms::<0>::new().is_empty());
    /// ```
    #[inline]
    fn is_empty(&self) -> bool {
        self.window().len.is_zero()
    }

    /// The number of elements in each row, or in the longest where lengths differ.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<5>::new().width(), 5);
    /// ```
    #[inline]
    fn width(&self) -> usize {
        self.row_len()
    }

    /// The row at `rank`, found without stepping, or `None` past the end.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<3>::new().get(4).unwrap(), [2, 0, 1]);
    /// ```
    fn get(&self, rank: u128) -> Option<Self::Item> {
        let rest = self.window().skip(Count::new(rank));
        (!rest.len.is_zero()).then(|| self.item_at(&self.cursor_at(rest.start, false)))
    }

    /// The rank of `row`, found without stepping: the inverse of [`get`](Self::get).
    ///
    /// # Errors
    /// Names the cause if the row is not of this family, lies outside this range of it, or has a
    /// rank past `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<3>::new().rank(&Perm::new([2, 0, 1])?)?, 4);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn rank(&self, row: &Self::Row) -> Result<u128, Error> {
        self.window().locate(self.rank_in_family(row)?)
    }

    /// The rows at `ranks`, clamped to the end. The result's ranks start at 0 again.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let part = Perms::<3>::new().range(4..100);
    /// assert_eq!(part.count(), Some(2));
    /// assert_eq!(part.get(0).unwrap(), [2, 0, 1]);
    /// ```
    #[must_use]
    fn range(&self, ranks: impl RangeBounds<u128>) -> Self {
        self.with_window(self.window().range(ranks))
    }

    /// The `index`th of `parts` contiguous parts. The first `count % parts` have one row more.
    ///
    /// # Panics
    /// Where [`try_shard`](Self::try_shard) gives an error.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let counts = [0, 1, 2, 3].map(|i| Perms::<3>::new().shard(i, 4).count().unwrap());
    /// assert_eq!(counts, [2, 2, 1, 1]);
    /// ```
    #[must_use]
    #[track_caller]
    fn shard(&self, index: usize, parts: usize) -> Self {
        match self.try_shard(index, parts) {
            Ok(part) => part,
            Err(error) => panic!("{error}"),
        }
    }

    /// [`shard`](Self::shard) for numbers that come from outside.
    ///
    /// # Errors
    /// [`Error::NoSuchShard`] unless `index < parts`, and [`Error::TooLongToShard`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(Perms::<3>::new().try_shard(4, 4).is_err());
    /// ```
    fn try_shard(&self, index: usize, parts: usize) -> Result<Self, Error> {
        Ok(self.with_window(self.window().shard(index, parts)?))
    }

    /// A double-ended iterator whose `nth`, `count` and `last` jump.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<3>::new().iter().next_back().unwrap(), [2, 1, 0]);
    /// ```
    #[inline]
    fn iter(&self) -> Iter<Self> {
        Iter::new(self.clone())
    }

    /// Lends each row in turn, with no allocation a row.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut rising = 0;
    /// Perms::<4>::new().for_each(|p| rising += usize::from(p[0] < p[1]));
    /// assert_eq!(rising, 12);
    /// ```
    #[inline]
    fn for_each(&self, mut visit: impl FnMut(&Self::Row)) {
        let ControlFlow::Continue(()) = self.walk_rows::<Infallible>(|row| {
            visit(row);
            ControlFlow::Continue(())
        });
    }

    /// [`for_each`](Self::for_each) that stops at the first `Break`, `Err` or `None`: see [`Flow`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// use std::ops::ControlFlow::{Break, Continue};
    /// let found = Perms::<4>::new().try_for_each(|p| if p[0] == 2 { Break(*p) } else { Continue(()) });
    /// assert_eq!(found.break_value().unwrap(), [2, 0, 1, 3]);
    /// ```
    #[inline]
    fn try_for_each<R: Flow>(&self, mut visit: impl FnMut(&Self::Row) -> R) -> R {
        self.walk_rows(|row| as_control(visit(row))).break_value().unwrap_or(R::PROCEED)
    }

    /// Lends all rows in order, a cache-sized block at a time, in constant memory.
    ///
    /// This is the fastest way to generate rows. A block is never empty; its size is unspecified.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut seen = 0;
    /// Perms::<8>::new().for_each_block(|rows: &[Perm<8>]| seen += rows.len());
    /// assert_eq!(seen, 40_320);
    /// ```
    #[inline]
    fn for_each_block(&self, mut visit: impl FnMut(&Self::Block)) {
        let ControlFlow::Continue(()) = self.walk_blocks::<Infallible>(|block| {
            visit(block);
            ControlFlow::Continue(())
        });
    }

    /// [`for_each_block`](Self::for_each_block) that can stop in the same way.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// use std::ops::ControlFlow;
    /// let first = Perms::<20>::new().try_for_each_block(|rows| ControlFlow::Break(rows[0]));
    /// assert_eq!(first, ControlFlow::Break(Perm::IDENTITY));
    /// ```
    #[inline]
    fn try_for_each_block<R: Flow>(&self, mut visit: impl FnMut(&Self::Block) -> R) -> R {
        self.walk_blocks(|block| as_control(visit(block))).break_value().unwrap_or(R::PROCEED)
    }

    /// The rows of a block, for code that is generic over sequences.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// Perms::<3>::new().for_each_block(|block| assert_eq!(Perms::<3>::rows_of(block).count(), 6));
    /// ```
    #[inline]
    fn rows_of<'b>(block: &'b Self::Block) -> impl Iterator<Item = &'b Self::Row>
    where
        Self::Row: 'b,
    {
        Self::split(block)
    }

    /// Writes all rows, packed, to `out`, which may have any alignment.
    ///
    /// # Errors
    /// [`Error::BufferLength`] unless `out` holds exactly the elements of all rows.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut bytes = [0; 6];
    /// Perms::<3>::new().range(1..3).fill(&mut bytes)?;
    /// assert_eq!(bytes, [0, 2, 1, 1, 0, 2]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    fn fill(&self, out: &mut [Self::Element]) -> Result<(), Error> {
        buffers::check_buffer(self.elements(), out.len())?;
        if !out.is_empty() {
            self.write_rows(out);
        }
        Ok(())
    }

    /// Cuts a [`fill`](Self::fill) into `parts` shards, each with its piece of `out`, for threads.
    ///
    /// # Errors
    /// Those of `fill` and of [`try_shard`](Self::try_shard).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let (all, mut bytes) = (Perms::<6>::new(), [0; 720 * 6]);
    /// let pieces = all.split_fill(&mut bytes, 2)?;
    /// std::thread::scope(|scope| pieces.for_each(|(part, out)| _ = scope.spawn(move || part.fill(out))));
    /// assert!(bytes.ends_with(&[5, 4, 3, 2, 1, 0]));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[allow(clippy::type_complexity, reason = "an alias would hide the pair")]
    fn split_fill<'out>(
        &self,
        out: &'out mut [Self::Element],
        parts: usize,
    ) -> Result<
        impl ExactSizeIterator<Item = (Self, &'out mut [Self::Element])> + use<'out, Self>,
        Error,
    > {
        buffers::pieces(self.clone(), out, parts)
    }

    /// Collects all rows.
    ///
    /// # Errors
    /// [`Error::TooLarge`], with the bytes needed, if the allocator refuses them.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<4>::new().to_vec()?.len(), 24);
    /// assert!(Perms::<20>::new().to_vec().is_err());
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    fn to_vec(&self) -> Result<alloc::vec::Vec<Self::Item>, Error> {
        let mut items = reserve(self.window().len, self.heap_bytes())?;
        self.for_each_block(|block| items.extend(Self::split(block).map(Self::own)));
        Ok(items)
    }
}
