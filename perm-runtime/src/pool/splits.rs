//! A pool's items, split into groups.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator};

use super::{Pool, Row, methods::within_limits};
use crate::families::set_partitions::{SetPartitionFamily, SetPartitions};
use crate::families::teams::{TeamFamily, Teams};
use crate::rows::{Rows, family::Family};
use crate::sequence::Iter;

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
        let (places, items) = (rows.family.width(), self.items.len());
        assert!(places == items, "the team sizes add up to {places}, but the pool holds {items}");
        Splits { rows: rows.into_iter(), items: self.items }
    }
}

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

fn groups<T: Clone>(items: &[T], blocks: Option<Vec<usize>>) -> Option<Vec<Vec<T>>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for (item, block) in items.iter().zip(blocks?) {
        groups.resize_with(groups.len().max(block + 1), Vec::new);
        groups[block].push(item.clone());
    }
    Some(groups)
}

impl<F: Family, T: Clone> Iterator for Splits<F, T> {
    type Item = Vec<Vec<T>>;

    fn next(&mut self) -> Option<Self::Item> {
        groups(&self.items, self.rows.next())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }

    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        groups(&self.items, self.rows.nth(n))
    }

    #[track_caller]
    fn count(self) -> usize {
        self.rows.count()
    }

    fn last(mut self) -> Option<Self::Item> {
        self.next_back()
    }
}

impl<F: Family, T: Clone> DoubleEndedIterator for Splits<F, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        groups(&self.items, self.rows.next_back())
    }

    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        groups(&self.items, self.rows.nth_back(n))
    }
}

impl<F: Family, T: Clone> FusedIterator for Splits<F, T> {}

impl<F: Family, T: fmt::Debug> fmt::Debug for Splits<F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Splits").field("items", &self.items).finish_non_exhaustive()
    }
}
