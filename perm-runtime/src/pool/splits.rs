//! A pool's items, split into groups, and a sum, split into a pool's items.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, iter::repeat_n, ops::RangeInclusive};

use super::{Pool, Row, methods::within_limits};
use crate::families::coin_change::{self, CoinChangeFamily};
use crate::families::multiset_partitions::{MultisetPartitionFamily, MultisetPartitions};
use crate::families::set_partitions::{SetPartitionFamily, SetPartitions};
use crate::families::teams::{TeamFamily, Teams};
use crate::sequence::{Iter, rows::Rows, rows::family::Family, rows::sequential::SequentialIter};

impl<T: Clone> Pool<T> {
    /// The ways to split the items into unnamed groups.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!((0..2).pool().set_partitions().eq([vec![vec![0, 1]], vec![vec![0], vec![1]]]));
    /// ```
    #[track_caller]
    pub fn set_partitions(self) -> Splits<SetPartitionFamily, T> {
        let rows = within_limits(SetPartitions::new(self.items.len()));
        Splits { rows: rows.into_iter(), items: self.items }
    }

    /// The same with exactly `k` groups.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!((0..10).pool().set_partitions_into(4).count(), 34_105);
    /// ```
    #[track_caller]
    pub fn set_partitions_into(self, k: usize) -> Splits<SetPartitionFamily, T> {
        let rows = within_limits(SetPartitions::with_blocks(self.items.len(), k));
        Splits { rows: rows.into_iter(), items: self.items }
    }

    /// The same with groups of these sizes.
    ///
    /// # Panics
    /// Unless the sizes add up to the number of items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!("abcd".chars().pool().teams(&[2, 2]).last().unwrap(), [['a', 'd'], ['b', 'c']]);
    /// ```
    #[track_caller]
    pub fn teams(self, sizes: &[usize]) -> Splits<TeamFamily, T> {
        let rows = within_limits(Teams::new(sizes));
        let places = rows.family.width();
        let items = self.items.len();
        assert!(places == items, "the team sizes add up to {places}, but the pool holds {items}");
        Splits { rows: rows.into_iter(), items: self.items }
    }

    /// The ways to make `sum` from the items, each any number of times: its partitions into those
    /// parts. Rows descend, and come in lexicographic order. Equal items count once.
    ///
    /// # Panics
    /// If an item is less than 1, or past the limit of [`CoinChange::new`](crate::CoinChange::new).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!([2, 3].into_iter().pool().coin_change(6).eq([&[2, 2, 2][..], &[3, 3]]));
    /// ```
    #[track_caller]
    pub fn coin_change(self, sum: usize) -> CoinChange<T>
    where
        T: Ord + Coin,
    {
        let mut items = self.by_value().0;
        items.reverse();
        let parts: Option<Vec<usize>> = items.iter().map(Coin::worth).collect();
        let parts = parts.expect("a coin must be worth 1 or more");
        CoinChange {
            rows: within_limits(coin_change::CoinChange::new(sum, &parts)).into_iter(),
            items,
        }
    }
}

impl<T: Clone + Ord> Pool<T> {
    /// The ways to split the items into unnamed groups that differ by value. Each group ascends.
    ///
    /// # Panics
    /// Past the limits of [`MultisetPartitions::new`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// // The ways to write 60 as a product.
    /// assert_eq!([2, 2, 3, 5].into_iter().pool().distinct_set_partitions().count(), 11);
    /// ```
    #[track_caller]
    pub fn distinct_set_partitions(self) -> DistinctSplits<T> {
        self.distinct_splits(0..=usize::MAX)
    }

    /// The same with exactly `k` groups.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let halves = [2, 3, 2].into_iter().pool().distinct_set_partitions_into(2);
    /// assert!(halves.eq([[vec![2, 2], vec![3]], [vec![2, 3], vec![2]]]));
    /// ```
    #[track_caller]
    pub fn distinct_set_partitions_into(self, k: usize) -> DistinctSplits<T> {
        self.distinct_splits(k..=k)
    }

    #[track_caller]
    fn distinct_splits(self, groups: RangeInclusive<usize>) -> DistinctSplits<T> {
        let (values, counts) = self.by_value();
        let rows = within_limits(MultisetPartitions::with_block_range(&counts, groups)).iter();
        let copies =
            values.iter().zip(counts.iter()).flat_map(|(value, &count)| repeat_n(value, count));
        DistinctSplits { rows, items: copies.cloned().collect() }
    }
}

/// The iterator of [`Pool::distinct_set_partitions`]. It runs forwards only, and its `size_hint` and
/// `count` come from a formula. The first of several equal items stands for all of them.
///
/// ```
/// use perm_runtime::{pool::DistinctSplits, prelude::*};
///
/// let splits: DistinctSplits<char> = "aab".chars().pool().distinct_set_partitions();
/// assert_eq!(splits.last().unwrap(), [['a'], ['a'], ['b']]);
/// ```
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct DistinctSplits<T> {
    rows: SequentialIter<MultisetPartitionFamily>,
    items: Row<T>,
}

impl<T: Clone> Iterator for DistinctSplits<T> {
    type Item = Vec<Vec<T>>;

    fn next(&mut self) -> Option<Self::Item> {
        groups(&self.items, self.rows.lend())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }

    #[track_caller]
    fn count(self) -> usize {
        self.rows.count()
    }
}

impl<T: Clone> FusedIterator for DistinctSplits<T> {}

/// An integer, or a reference to one.
pub trait Coin {
    /// It saturates, and is `None` below 1.
    fn worth(&self) -> Option<usize>;
}

impl<T: Coin> Coin for &T {
    fn worth(&self) -> Option<usize> {
        T::worth(self)
    }
}

macro_rules! coins {
    ($($integer:ty)*) => {$(
        impl Coin for $integer {
            fn worth(&self) -> Option<usize> {
                (*self > 0).then(|| usize::try_from(*self).unwrap_or(usize::MAX))
            }
        }
    )*};
}
coins!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// The iterator of [`Pool::set_partitions`] and [`Pool::teams`]. Groups come in the order of their
/// first items. `nth`, `count` and `last` jump.
///
/// Each split is new `Vec`s. The rows of [`SetPartitions`] and [`Teams`] allocate nothing, and can
/// be ranked, sampled and sharded.
///
/// ```
/// use perm_runtime::{family::TeamFamily, pool::Splits, prelude::*};
///
/// let pairings: Splits<TeamFamily, u8> = (0..6).pool().teams(&[2, 2, 2]);
/// assert_eq!(pairings.count(), 15);
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Splits<F: Family, T> {
    rows: Iter<Rows<F>>,
    items: Row<T>,
}

fn groups<T: Clone>(items: &[T], blocks: Option<impl AsRef<[usize]>>) -> Option<Vec<Vec<T>>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for (item, &block) in items.iter().zip(blocks?.as_ref()) {
        groups.resize_with(groups.len().max(block + 1), Vec::new);
        groups[block].push(item.clone());
    }
    Some(groups)
}

/// The iterator of [`Pool::coin_change`]. `nth`, `count` and `last` jump.
///
/// The rows of [`CoinChange`](crate::CoinChange) allocate nothing, and can be ranked, sampled and sharded.
///
/// ```
/// use perm_runtime::{pool::CoinChange, prelude::*};
///
/// let ways: CoinChange<u32> = [1, 2, 5, 10, 20, 50].into_iter().pool().coin_change(100);
/// assert_eq!(ways.count(), 4562);
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct CoinChange<T> {
    rows: Iter<Rows<CoinChangeFamily>>,
    items: Row<T>,
}

fn coins<T: Clone>(items: &[T], taken: Option<Vec<usize>>) -> Option<Row<T>> {
    Some(
        items.iter().zip(taken?).flat_map(|(coin, times)| repeat_n(coin, times)).cloned().collect(),
    )
}

macro_rules! iterator {
    ($name:ident<$($family:ident)?>: $item:ty, $spell:ident) => {
        impl<$($family: Family,)? T: Clone> Iterator for $name<$($family,)? T> {
            type Item = $item;

            fn next(&mut self) -> Option<Self::Item> {
                $spell(&self.items, self.rows.next())
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.rows.size_hint()
            }

            fn nth(&mut self, n: usize) -> Option<Self::Item> {
                $spell(&self.items, self.rows.nth(n))
            }

            #[track_caller]
            fn count(self) -> usize {
                self.rows.count()
            }

            fn last(mut self) -> Option<Self::Item> {
                self.next_back()
            }
        }

        impl<$($family: Family,)? T: Clone> DoubleEndedIterator for $name<$($family,)? T> {
            fn next_back(&mut self) -> Option<Self::Item> {
                $spell(&self.items, self.rows.next_back())
            }

            fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
                $spell(&self.items, self.rows.nth_back(n))
            }
        }

        impl<$($family: Family,)? T: Clone> FusedIterator for $name<$($family,)? T> {}

        impl<$($family: Family,)? T: fmt::Debug> fmt::Debug for $name<$($family,)? T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("items", &self.items).finish_non_exhaustive()
            }
        }
    };
}
iterator!(Splits<F>: Vec<Vec<T>>, groups);
iterator!(CoinChange<>: Row<T>, coins);
