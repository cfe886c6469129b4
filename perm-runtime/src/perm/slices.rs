//! Permutations and slices: of items, and of other permutations.

use core::cmp::Ordering;

use super::Perm;
use crate::base::simd::{ShuffleTable, gather};
use crate::base::{Error, error::check_row_length, raw::perm::as_rows_mut};

impl<const K: usize> Perm<K> {
    /// [`apply`](Self::apply) in place, to items of any type, with fewer than `K` swaps.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless there are `K` items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut names = vec![String::from("a"), String::from("b"), String::from("c")];
    /// perm!(2, 0, 1).apply_in_place(&mut names)?;
    /// assert_eq!(names, ["c", "a", "b"]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub const fn apply_in_place<T>(self, items: &mut [T]) -> Result<(), Error> {
        if let Err(error) = check_row_length(K, items.len()) {
            return Err(error);
        }
        let mut sources = self.0;
        let mut start = 0;
        while start < K {
            let mut at = start;
            // The item from `start` is carried along the cycle until its place comes up.
            while sources[at] as usize != start {
                let source = sources[at] as usize;
                items.swap(at, source);
                sources[at] = at as u8;
                at = source;
            }
            sources[at] = at as u8;
            start += 1;
        }
        Ok(())
    }

    /// The permutation that sorts `items` when applied to them. Equal items keep their order.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless there are `K` items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let ages = [41, 7, 23];
    /// assert_eq!(Perm::sorting(&ages)?.apply(&["Ada", "Bo", "Cy"]), ["Bo", "Cy", "Ada"]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn sorting<T: Ord>(items: &[T]) -> Result<Self, Error> {
        Self::sorting_by(items, T::cmp)
    }

    /// [`sorting`](Self::sorting) by a comparison of your own.
    ///
    /// # Errors
    /// [`Error::RowLength`] unless there are `K` items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Perm::sorting_by(&[0.5, -1.0], f64::total_cmp), Ok(perm!(1, 0)));
    /// ```
    pub fn sorting_by<T>(
        items: &[T],
        mut compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Result<Self, Error> {
        check_row_length(K, items.len())?;
        let mut order = Self::IDENTITY.0;
        order.sort_unstable_by(|&a, &b| {
            compare(&items[usize::from(a)], &items[usize::from(b)]).then(a.cmp(&b))
        });
        Ok(Self(order))
    }

    /// Replaces each `p` of `perms` by `self * p`, with one shuffle for each vector of bytes.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut coset = [perm!(0, 1, 2), perm!(1, 0, 2)];
    /// perm!(1, 2, 0).select_each(&mut coset);
    /// assert_eq!(coset, [perm!(1, 2, 0), perm!(2, 1, 0)]);
    /// ```
    pub fn select_each(self, perms: &mut [Self]) {
        let table = ShuffleTable::new(&self.0);
        let mut indices = [0; 2048];
        // The kernel's stores overlap, so it cannot read from where it writes.
        for piece in as_rows_mut(perms).as_flattened_mut().chunks_mut(indices.len()) {
            let indices = &mut indices[..piece.len()];
            indices.copy_from_slice(piece);
            gather(&table, indices, piece);
        }
    }

    /// Replaces each `p` of `perms` by `p * self`, with one shuffle for each up to `K = 16`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut coset = [perm!(0, 1, 2), perm!(1, 0, 2)];
    /// perm!(1, 2, 0).apply_to_each(&mut coset);
    /// assert_eq!(coset, [perm!(1, 2, 0), perm!(0, 2, 1)]);
    /// ```
    pub fn apply_to_each(self, perms: &mut [Self]) {
        for perm in perms {
            *perm *= self;
        }
    }
}
