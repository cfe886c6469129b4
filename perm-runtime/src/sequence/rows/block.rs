//! Consecutive rows whose width is known only at run time.

use core::{fmt, ops::ControlFlow};

use crate::base::simd::AlignedBuffer;

/// The packed rows that [`for_each_block`](crate::Sequence::for_each_block) lends.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let mut total = 0;
/// Combinations::new(5, 2)?.for_each_block(|block| {
///     total += block.iter().map(|row| row[1] - row[0]).sum::<usize>();
/// });
/// assert_eq!(total, 20);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub struct Block<E> {
    /// It may be longer than the rows.
    pub(super) buffer: AlignedBuffer<E>,
    pub(super) width: usize,
    pub(super) rows: usize,
}

#[allow(clippy::len_without_is_empty, reason = "a block is never empty")]
impl<E> Block<E> {
    /// The number of rows, which is never 0.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// Combinations::new(4, 0)?.for_each_block(|block| assert_eq!(block.len(), 1));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.rows
    }

    /// All the rows' elements, packed.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut all = Vec::new();
    /// Combinations::new(3, 2)?.for_each_block(|block| all.extend_from_slice(block.as_flat()));
    /// assert_eq!(all, [0, 1, 0, 2, 1, 2]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn as_flat(&self) -> &[E] {
        &self.buffer[..self.rows * self.width]
    }

    /// The rows, in order.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// Combinations::new(9, 2)?.for_each_block(|block| assert!(block.iter().is_sorted()));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[E]> + ExactSizeIterator + Clone {
        let flat = self.as_flat();
        let width = self.width;
        (0..self.rows).map(move |row| &flat[row * width..][..width])
    }
}

/// Lends each of some packed rows, whose width is not 0. With a light closure the loop's own branch
/// is the cost, so it takes four rows a turn.
#[inline]
pub(super) fn each_row<E, B>(
    mut rows: &[E],
    width: usize,
    visit: &mut impl FnMut(&[E]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    // The limits change nothing, but let the compiler prove that the splits are in bounds.
    let width = width.clamp(1, super::MAX_ITEMS);
    while let Some((four, rest)) = rows.split_at_checked(4 * width) {
        let (front, back) = four.split_at(2 * width);
        for row in [&front[..width], &front[width..], &back[..width], &back[width..]] {
            visit(row)?;
        }
        rows = rest;
    }
    while let Some((row, rest)) = rows.split_at_checked(width) {
        visit(row)?;
        rows = rest;
    }
    ControlFlow::Continue(())
}

impl<E: fmt::Debug> fmt::Debug for Block<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
