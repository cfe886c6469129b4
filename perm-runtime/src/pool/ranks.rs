//! A pool's iterator by rank.

use alloc::vec::Vec;
use core::ops::RangeBounds;

use super::{iter::Iter, runs::PoolFamily, shape::Shape};
use crate::base::{Count, Error};
use crate::sequence::Window;
use crate::sequence::rows::{Over, Rows, family::Family};

impl<F: Family, T, S: Shape> Iter<F, T, S> {
    /// The ranks that are left.
    pub(crate) fn window(&self) -> Window {
        if self.done {
            return Window::whole(Count::ZERO);
        }
        let rank = |state| {
            self.family
                .rank::<Count, _>(self.family.row(state))
                .expect("a state is on one of the family's rows")
        };
        let end = self
            .back
            .as_ref()
            .map_or_else(|| self.family.count(), |back| rank(back).plus(Count::ONE));
        Window::whole(end)
            .skip(rank(self.front.as_ref()))
            .skip(Count::of(self.ahead.given() + usize::from(self.is_spent)))
    }

    /// The same for code that goes by the ranks alone. To that, a saturated length means all the
    /// rest of the family.
    #[track_caller]
    pub(crate) fn exact_window(&self) -> Window {
        let window = self.window();
        assert!(
            self.back.is_none() || !window.len.is_boundless(),
            "rows were taken from the back of a pool that has too many for their ranks to be known"
        );
        window
    }
}

impl<F: PoolFamily, T, S: Shape> Iter<F, T, S> {
    #[cfg(feature = "macros")]
    pub(crate) fn into_parts(self) -> (F, super::Row<T>) {
        (self.family, self.items)
    }

    /// Keeps the part of them that `part` picks.
    pub(crate) fn narrow(&mut self, part: impl FnOnce(Window) -> Window) {
        self.settle();
        let old = self.window();
        let new = part(old);
        self.done = new.len.is_zero();
        if !self.done && new.start != old.start {
            self.front.as_mut().copy_from_slice(&self.family.state_at(new.start));
        }
        let end = new.start.plus(new.len);
        if !self.done && end != old.start.plus(old.len) {
            self.back = Some(self.family.state_at(end.minus(Count::ONE)));
        }
    }

    /// Only the rows at `ranks`, counted from the next one, found without stepping.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..3).pool().permutations(3).range(4..).eq([[2, 0, 1], [2, 1, 0]]));
    /// ```
    pub fn range(mut self, ranks: impl RangeBounds<u128>) -> Self {
        self.narrow(|window| window.range(ranks));
        self
    }

    /// Only the `index`th of `parts` contiguous parts, as [`Sequence::shard`](crate::Sequence::shard) cuts them.
    ///
    /// # Panics
    /// Unless `index < parts`, or if there are 2<sup>256</sup> - 1 rows or more.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..3).pool().combinations(2).shard(1, 2).eq([[1, 2]]));
    /// ```
    #[track_caller]
    pub fn shard(mut self, index: usize, parts: usize) -> Self {
        match self.window().shard(index, parts) {
            Ok(part) => self.narrow(|_| part),
            Err(error) => panic!("{error}"),
        }
        self
    }

    /// The rows that are left as a [`Sequence`](crate::Sequence) of references: for counts past
    /// `usize`, `get`, `sample`, blocks, `par_parts`, and a `for_each` that clones nothing.
    ///
    /// # Panics
    /// If rows have been taken from the back, and 2<sup>256</sup> - 1 or more come before them.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let hands = (0..52).pool().combinations(5);
    /// assert_eq!(hands.sequence().get(1).unwrap(), [&0, &1, &2, &3, &5]);
    /// ```
    #[track_caller]
    pub fn sequence(&self) -> Over<'_, F, T> {
        Rows::<F>::of(self.exact_window(), self.family.clone())
            .over(&self.items)
            .expect("the family was made for these items")
    }
}

impl<F: PoolFamily, T: PartialEq, S: Shape> Iter<F, T, S> {
    /// How many rows come before this one, found by value and without stepping. Where equal items
    /// give equal rows, it is one of the ranks that hold it: in lexicographic order, the family's first.
    ///
    /// # Errors
    /// Names the cause if the row is not of this family, is not among the rows left, or has a rank
    /// past `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!("aab".chars().pool().distinct_permutations(3).rank(&['b', 'a', 'a']), Ok(2));
    /// ```
    pub fn rank(&self, row: &[T]) -> Result<u128, Error> {
        let mut indices = Vec::with_capacity(row.len());
        for (position, item) in row.iter().enumerate() {
            let equal = || (0..self.items.len()).filter(|&index| self.items[index] == *item);
            let fitting = equal().find(|&index| self.family.admits(&indices, index));
            let unused = || equal().find(|index| !indices.contains(index));
            indices.push(
                fitting
                    .or_else(unused)
                    .or_else(|| equal().next())
                    .ok_or(Error::UnknownItem { position })?,
            );
            // A derangement can be left with only the item of this position: an equal one trades places.
            let twin = row[..position].iter().rposition(|earlier| earlier == item);
            if let (None, true, Some(twin)) = (fitting, indices[position] == position, twin) {
                indices.swap(twin, position);
            }
        }
        if self.family.is_empty() {
            return Err(Error::OutsideRange);
        }
        self.window().locate(self.family.checked_rank(&indices)?)
    }
}
