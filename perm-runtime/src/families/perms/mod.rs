//! `Perms<K>`: all permutations of a size known at compile time.

mod blocks;
mod bytes;
mod cursor;

use core::hash::{Hash, Hasher};
use core::{fmt, ops::ControlFlow};

pub use bytes::BytePerms;
use cursor::Cursor;

use crate::base::{Backend, Count, Error, Natural, Rank, raw};
use crate::fold::kernel::{self, Kernel, KernelPlan};
use crate::perm::{Perm, lehmer};
use crate::sequence::{Sequence, Source, Window, sequence};

/// The permutations of `0..K` in lexicographic order, or a range of them.
///
/// `perms!(k)` makes one that holds a kernel unrolled for that k; [`Perms::new`] makes one that
/// gives the same rows from the generic driver. Its methods are those of [`Sequence`]. None of
/// them but `to_vec` touches the heap.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// const ALL: Perms<9> = perms!(9);
/// assert_eq!(ALL.count(), Some(362_880));
/// assert!(ALL.range(10..500).iter().eq(Perms::<9>::new().range(10..500)));
/// ```
#[derive(Clone, Copy)]
pub struct Perms<const K: usize> {
    window: Window,
    kernel: Option<Kernel>,
}

impl<const K: usize> Perms<K> {
    /// All permutations of `0..K`, for any `K` up to 256, from the generic driver.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perms::<3>::new().get(5).unwrap(), [2, 1, 0]);
    /// ```
    #[inline]
    #[must_use]
    pub const fn new() -> Self {
        const { assert!(K <= 256, "a Perm holds at most 256 points") };
        Self { window: const { Window::whole(Count::factorial(K)) }, kernel: None }
    }

    /// The same rearrangements of your own bytes, at the same speed. Positions count, not values.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut text = [0; 18];
    /// perms!(3).over_bytes(*b"abc").fill(&mut text)?;
    /// assert_eq!(&text, b"abcacbbacbcacabcba");
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub const fn over_bytes(self, items: [u8; K]) -> BytePerms<K> {
        BytePerms::new(self, items)
    }

    /// The emitted kernel, unless the generic driver has to serve.
    #[inline(always)]
    fn kernel_on(&self, backend: Backend) -> Option<Kernel> {
        self.kernel.filter(|_| backend != Backend::Scalar)
    }
}

/// What `perms!(k)` expands to a call of.
#[must_use]
pub const fn with_kernel<const K: usize, P: KernelPlan>() -> Perms<K> {
    const { assert!(K == P::K && K <= 16) };
    Perms { kernel: Some(kernel::write::<P>), ..Perms::new() }
}

impl<const K: usize> Source<Perm<K>, Perm<K>, [Perm<K>], u8> for Perms<K> {
    type Cursor = Cursor<K>;

    #[inline(always)]
    fn window(&self) -> Window {
        self.window
    }

    #[inline(always)]
    fn window_mut(&mut self) -> &mut Window {
        &mut self.window
    }

    #[inline(always)]
    fn row_len(&self) -> usize {
        K
    }

    fn family_count<N: Natural>(&self) -> N {
        N::falling(K, K)
    }

    #[inline(always)]
    fn cursor_at(&self, rank: impl Rank, _: bool) -> Cursor<K> {
        Cursor::at(rank)
    }

    fn final_cursor(&self) -> Cursor<K> {
        let mut cursor = Cursor::at(Count::ZERO);
        cursor.retreat();
        cursor
    }

    #[cfg(feature = "alloc")]
    fn random_cursor(&self, random: &mut dyn crate::base::Random) -> Option<Cursor<K>> {
        let mut row: [usize; K] = core::array::from_fn(|point| point);
        random.shuffle(&mut row);
        Some(Cursor::new(row.map(|image| image as u8), 0))
    }

    #[cfg(feature = "alloc")]
    fn indices_at(&self, cursor: &Cursor<K>) -> alloc::vec::Vec<usize> {
        cursor.row().iter().map(|&image| image.into()).collect()
    }

    fn rank_of_cursor<N: Rank>(&self, cursor: &Cursor<K>) -> N {
        rank(&cursor.row())
    }

    #[inline(always)]
    fn advance(&self, cursor: &mut Cursor<K>) {
        cursor.advance();
    }

    #[inline(always)]
    fn quick_steps(&self, cursor: &Cursor<K>) -> usize {
        cursor.rest_of_block()
    }

    #[inline(always)]
    fn advance_quickly(&self, cursor: &mut Cursor<K>) {
        cursor.advance_in_block();
    }

    #[inline(always)]
    fn retreat(&self, cursor: &mut Cursor<K>) {
        cursor.retreat();
    }

    #[inline(always)]
    fn item_at(&self, cursor: &Cursor<K>) -> Perm<K> {
        cursor.row()
    }

    #[inline(always)]
    fn own(row: &Perm<K>) -> Perm<K> {
        *row
    }

    fn rank_in_family<N: Rank>(&self, row: &Perm<K>) -> Result<N, Error> {
        Ok(rank(row))
    }

    #[inline]
    fn walk_blocks<B>(
        &self,
        mut visit: impl FnMut(&[Perm<K>]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        blocks::walk_blocks(self, &Perm::IDENTITY, |rows| visit(raw::perm::as_perms(rows)))
    }

    #[inline(always)]
    fn split<'b>(block: &'b [Perm<K>]) -> impl Iterator<Item = &'b Perm<K>>
    where
        Perm<K>: 'b,
    {
        block.iter()
    }

    #[inline]
    fn write_rows(&self, out: &mut [u8]) {
        blocks::fill(self, &Perm::IDENTITY, out);
    }
}

fn rank<const K: usize, N: Rank>(row: &Perm<K>) -> N {
    lehmer::encode(K, row.lehmer_code().map(usize::from))
}

sequence!([const K: usize] Perms<K>: Perm<K>, Perm<K>, [Perm<K>], u8);

impl<const K: usize> Default for Perms<K> {
    fn default() -> Self {
        Self::new()
    }
}

/// Equal if they cover the same span of ranks, whichever kernel they hold.
impl<const K: usize> PartialEq for Perms<K> {
    fn eq(&self, other: &Self) -> bool {
        self.window == other.window
    }
}

impl<const K: usize> Eq for Perms<K> {}

impl<const K: usize> Hash for Perms<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.window.hash(state);
    }
}

impl<const K: usize> fmt::Debug for Perms<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Perms")
            .field("k", &K)
            .field("start", &self.window.start.to_u128())
            .field("count", &self.count())
            .field("kernel", &if self.kernel.is_some() { "emitted" } else { "generic" })
            .finish()
    }
}
