//! What a pool can be made into.

use core::iter::repeat_n;

use super::{runs::PoolFamily, *};
use crate::sequence::rows::checks::check_width;
use crate::{base::Error, families::multiset_combinations::Stock};

#[inline]
#[track_caller]
pub(super) fn within_limits<F>(family: Result<F, Error>) -> F {
    match family {
        Ok(family) => family,
        Err(error) => panic!("{error}"),
    }
}

impl<T: Clone> Pool<T> {
    /// The ordered choices of `k` items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..3).pool().permutations(2).eq([[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn permutations(self, k: usize) -> Permutations<T> {
        Iter::new(within_limits(PermutationFamily::new(self.items.len(), k)), self.items)
    }

    /// The seatings of a round table: the orders in which the first item stays first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..3).pool().circular_permutations().eq([[0, 1, 2], [0, 2, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn circular_permutations(self) -> CircularPermutations<T> {
        let n = self.items.len();
        Iter::new(CircularFamily(within_limits(PermutationFamily::new(n, n))), self.items)
    }

    /// The choices of `k` items, each in the pool's order.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..3).pool().combinations(2).eq([[0, 1], [0, 2], [1, 2]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn combinations(self, k: usize) -> Combinations<T> {
        Iter::new(within_limits(CombinationFamily::new(self.items.len(), k)), self.items)
    }

    /// The same as arrays.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!([1, 2, 4].iter().pool().array_combinations().map(|[a, b]| a + b).eq([3, 5, 6]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn array_combinations<const K: usize>(self) -> ArrayCombinations<T, K> {
        Iter::new(within_limits(CombinationFamily::new(self.items.len(), K)), self.items)
    }

    /// The choices of `k` items, where one may be taken again.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..2).pool().combinations_with_replacement(2).eq([[0, 0], [0, 1], [1, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn combinations_with_replacement(self, k: usize) -> CombinationsWithReplacement<T> {
        Iter::new(within_limits(CombinationFamily::new(self.items.len(), k)), self.items)
    }

    /// The same as arrays.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..2).pool().array_combinations_with_replacement().map(|[a, b]| a + b).eq(0..3));
    /// ```
    #[inline]
    #[track_caller]
    pub fn array_combinations_with_replacement<const K: usize>(
        self,
    ) -> ArrayCombinationsWithReplacement<T, K> {
        Iter::new(within_limits(CombinationFamily::new(self.items.len(), K)), self.items)
    }

    /// Every subset, the shortest first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..2).pool().powerset().eq([&[][..], &[0], &[1], &[0, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn powerset(self) -> Powerset<T> {
        let n = self.items.len();
        within_limits(check_width(n));
        Iter::new(
            LengthsFamily::new((0..n + 1).map(|k| CombinationFamily { n, k }).collect()),
            self.items,
        )
    }

    /// The rows of length `k` with any item at each position.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..2).pool().cartesian_power(2).eq([[0, 0], [0, 1], [1, 0], [1, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn cartesian_power(self, k: usize) -> Product<T> {
        Iter::new(within_limits(TupleFamily::new(repeat_n(0..self.items.len(), k))), self.items)
    }

    /// The same rows in [`Gray`](crate::Gray) order: each differs from the last in one position.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..2).pool().gray_power(2).eq([[0, 0], [0, 1], [1, 1], [1, 0]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn gray_power(self, k: usize) -> GrayPower<T> {
        Iter::new(
            GrayFamily(within_limits(TupleFamily::new(repeat_n(0..self.items.len(), k)))),
            self.items,
        )
    }

    /// The orders in which no item keeps its position.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..3).pool().derangements().eq([[1, 2, 0], [2, 0, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn derangements(self) -> Derangements<T> {
        Iter::new(within_limits(DerangementFamily::new(self.items.len())), self.items)
    }

    /// The permutations of `k` items that differ by value, in ascending order. The first of several
    /// equal items stands for all of them.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!([2, 1, 1].into_iter().pool().distinct_permutations(2).eq([[1, 1], [1, 2], [2, 1]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn distinct_permutations(self, k: usize) -> DistinctPermutations<T>
    where
        T: Ord,
    {
        let (items, counts) = self.by_value();
        Iter::new(within_limits(MultisetFamily::checked(&counts, k)), items)
    }

    /// The combinations of `k` items that differ by value, each sorted, in ascending order.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!([2, 1, 1].into_iter().pool().distinct_combinations(2).eq([[1, 1], [1, 2]]));
    /// ```
    #[track_caller]
    pub fn distinct_combinations(self, k: usize) -> DistinctCombinations<T>
    where
        T: Ord,
    {
        let (items, counts) = self.by_value();
        Iter::new(within_limits(Stock::family(&counts, k)), items)
    }

    /// The rows of one of these methods for each of several lengths, the shortest first.
    ///
    /// # Panics
    /// If `method` does not return all the rows that it makes of the pool that it is given.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let words = "ab".chars().pool().lengths(1..=2, |pool, k| pool.cartesian_power(k));
    /// assert!(words.map(String::from_iter).eq(["a", "b", "aa", "ab", "ba", "bb"]));
    /// ```
    #[track_caller]
    pub fn lengths<F: PoolFamily>(
        self,
        lengths: impl IntoIterator<Item = usize>,
        mut method: impl FnMut(Self, usize) -> Iter<F, T>,
    ) -> Iter<LengthsFamily<F>, T> {
        let mut parts = alloc::vec::Vec::new();
        let mut items = Row::EMPTY;
        for k in lengths {
            let rows = method(self.clone(), k);
            let is_whole = rows.window().len == rows.family.count()
                && (parts.is_empty() || rows.items.len() == items.len());
            parts.push(within_limits(is_whole.then_some(rows.family).ok_or(Error::NotWhole)));
            items = rows.items;
        }
        Iter::new(LengthsFamily::of_any(parts), items)
    }

    /// The different items in ascending order, and how often each occurs.
    pub(super) fn by_value(mut self) -> (Row<T>, Row<usize>)
    where
        T: Ord,
    {
        self.items.sort();
        let classes = || self.items.chunk_by(T::eq);
        (classes().map(|equal| equal[0].clone()).collect(), classes().map(<[T]>::len).collect())
    }
}

impl<List: IntoIterator<Item: Clone>> Pool<List> {
    /// One item from each of the lists that the pool holds. No lists give one empty row.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!([0..2, 5..7].into_iter().pool().multi_cartesian_product().eq([[0, 5], [0, 6], [1, 5], [1, 6]]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn multi_cartesian_product(self) -> Product<List::Item> {
        let mut items = Row::EMPTY;
        let append = |list: List| {
            let start = items.len();
            items.extend(finite(list.into_iter()));
            start..items.len()
        };
        Iter::new(within_limits(TupleFamily::new(self.items.into_iter().map(append))), items)
    }
}
