//! A pool's items in the families that have no ranks.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator};

use super::{Pool, Row, methods::within_limits, shape::Shape};
use crate::families::multiset_derangements::{MultisetDerangementFamily, MultisetDerangements};
use crate::families::necklaces::{Bracelets, NecklaceFamily, Necklaces};
use crate::sequence::rows::sequential::{Rule, SequentialIter};

impl<T: Clone + Ord> Pool<T> {
    /// The orders of the items on a ring, by value and ascending. Each is the least of its rotations.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!("aabb".chars().pool().necklaces().map(String::from_iter).eq(["aabb", "abab"]));
    /// ```
    #[track_caller]
    pub fn necklaces(self) -> Sequential<NecklaceFamily<false>, T> {
        let (items, counts) = self.by_value();
        Sequential { rows: within_limits(Necklaces::new(&counts)).iter(), items }
    }

    /// The same where a ring can be turned over, so that mirror images count once.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!("aaabbb".chars().pool().bracelets().count(), 3);
    /// ```
    #[track_caller]
    pub fn bracelets(self) -> Sequential<NecklaceFamily<true>, T> {
        let (items, counts) = self.by_value();
        Sequential { rows: within_limits(Bracelets::new(&counts)).iter(), items }
    }

    /// The necklaces of `len` beads, with the different items as colours and any number of each.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!("ab".chars().pool().necklaces_of_length(2).map(String::from_iter).eq(["aa", "ab", "bb"]));
    /// ```
    #[track_caller]
    pub fn necklaces_of_length(self, len: usize) -> Sequential<NecklaceFamily<false>, T> {
        let items = self.by_value().0;
        Sequential { rows: within_limits(Necklaces::in_colors(items.len(), len)).iter(), items }
    }

    /// The same where a ring can be turned over.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!("rgby".chars().pool().bracelets_of_length(3).count(), 20);
    /// ```
    #[track_caller]
    pub fn bracelets_of_length(self, len: usize) -> Sequential<NecklaceFamily<true>, T> {
        let items = self.by_value().0;
        Sequential { rows: within_limits(Bracelets::in_colors(items.len(), len)).iter(), items }
    }

    /// The orders that differ by value, and in which no position keeps its value, ascending.
    ///
    /// # Panics
    /// Past 1,024 items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!("books".chars().pool().distinct_derangements().count(), 12);
    /// ```
    #[track_caller]
    pub fn distinct_derangements(self) -> Sequential<MultisetDerangementFamily, T> {
        let items = self.clone().by_value().0;
        let class = |item: &T| items.partition_point(|other| other < item).min(items.len() - 1);
        let word: Vec<usize> = self.items.iter().map(class).collect();
        Sequential { rows: within_limits(MultisetDerangements::new(&word)).iter(), items }
    }
}

/// The iterator of [`Pool::necklaces`], [`Pool::bracelets`] and [`Pool::distinct_derangements`].
///
/// These have no quick ranks. So it runs forwards only, `nth` steps, and there are no ranges or shards.
/// `size_hint` and `count` come from a formula. The first of several equal items stands for all of them.
///
/// ```
/// use perm_runtime::{family::NecklaceFamily, pool::Sequential, prelude::*};
///
/// let rings: Sequential<NecklaceFamily<false>, char> = "aabbcc".chars().pool().necklaces();
/// assert_eq!(rings.count(), 16);
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Sequential<F, T> {
    rows: SequentialIter<F>,
    items: Row<T>,
}

impl<F: Rule, T: Clone> Iterator for Sequential<F, T> {
    type Item = Row<T>;

    #[inline]
    fn next(&mut self) -> Option<Row<T>> {
        Some(Row::pick(&self.items, self.rows.lend()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }

    #[track_caller]
    fn count(self) -> usize {
        self.rows.count()
    }
}

impl<F: Rule, T: Clone> FusedIterator for Sequential<F, T> {}

impl<F, T: fmt::Debug> fmt::Debug for Sequential<F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sequential").field("items", &self.items).finish_non_exhaustive()
    }
}
