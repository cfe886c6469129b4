//! Families that can be listed and counted, but have no quick way to a rank.

use alloc::{vec, vec::Vec};
use core::{fmt, iter::FusedIterator, ops::Range};

use crate::base::{Count, Flow, Natural, proceed};

/// Some of the rows that draw on a multiset, in lexicographic order. A prefix may lead to no row.
pub trait Rule: Clone + fmt::Debug {
    /// The copies of each item.
    fn counts(&self) -> &[usize];

    /// The length of a row.
    fn width(&self) -> usize;

    fn count<N: Natural>(&self) -> N;

    /// What the rule notes as it goes, for the empty prefix.
    fn notes(&self) -> Vec<usize>;

    /// Holds each item that may follow a new prefix.
    fn enter(&self, prefix: &[usize], stock: &Stock, notes: &mut [usize]) -> Range<usize>;

    /// Undoes `enter` for a prefix of this length.
    #[inline(always)]
    fn leave(&self, _at: usize, _notes: &mut [usize]) {}

    #[inline(always)]
    fn allows(&self, _at: usize, _item: usize, _notes: &[usize]) -> bool {
        true
    }

    #[inline(always)]
    fn accepts(&self, _row: &[usize], _notes: &[usize]) -> bool {
        true
    }
}

/// The items that a prefix has left.
#[derive(Clone)]
pub struct Stock {
    pub(crate) left: Vec<usize>,
    /// A bit for each item that has copies left, and a last one past them all.
    any: Vec<u64>,
}

impl Stock {
    #[inline]
    fn new(counts: &[usize]) -> Self {
        let mut any = vec![0; counts.len() / 64 + 1];
        let present = (0..=counts.len()).filter(|&item| counts.get(item) != Some(&0));
        present.for_each(|item| any[item / 64] |= 1 << (item % 64));
        Self { left: counts.to_vec(), any }
    }

    /// The first that is left from `item` on, or the number of items.
    #[inline(always)]
    pub(crate) fn first_from(&self, mut item: usize) -> usize {
        while self.any[item / 64] >> (item % 64) == 0 {
            item = (item | 63) + 1;
        }
        item + (self.any[item / 64] >> (item % 64)).trailing_zeros() as usize
    }

    #[inline(always)]
    fn take(&mut self, item: usize) {
        self.left[item] -= 1;
        self.any[item / 64] ^= u64::from(self.left[item] == 0) << (item % 64);
    }

    #[inline(always)]
    fn put_back(&mut self, item: usize) {
        self.left[item] += 1;
        self.any[item / 64] |= 1 << (item % 64);
    }
}

/// A family that is listed and counted, and no more: it has no ranks, ranges, shards or samples.
/// Use it through an alias such as [`Necklaces`](crate::Necklaces).
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let necklaces = Necklaces::new(&[2, 2])?;
/// assert_eq!(necklaces.count(), Some(2));
/// assert!(necklaces.iter().eq([[0, 0, 1, 1], [0, 1, 0, 1]]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sequential<F>(pub(crate) F);

impl<F: Rule> Sequential<F> {
    /// The number of rows, by a formula, or `None` past `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Necklaces::new(&[2, 2, 2])?.count(), Some(16));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn count(&self) -> Option<u128> {
        self.0.count::<Count>().to_u128()
    }

    /// The length of a row.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Necklaces::new(&[2, 3])?.width(), 5);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn width(&self) -> usize {
        self.0.width()
    }

    /// The rows, each a new `Vec`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Bracelets::new(&[3, 3])?.iter().nth(2), Some(vec![0, 1, 0, 1, 0, 1]));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn iter(&self) -> SequentialIter<F> {
        SequentialIter {
            rule: self.0.clone(),
            row: vec![0; self.width()],
            ends: vec![0; self.width()],
            stock: Stock::new(self.0.counts()),
            notes: self.0.notes(),
            given: 0,
            is_done: false,
        }
    }

    /// Lends each row in turn, and allocates nothing for it. The closure may stop the loop: see [`Flow`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut pairs_first = 0;
    /// Necklaces::new(&[2, 2, 2])?.for_each(|row| pairs_first += usize::from(row[1] == 0));
    /// assert_eq!(pairs_first, 6);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn for_each<R: Flow>(&self, mut visit: impl FnMut(&[usize]) -> R) -> R {
        let mut rows = self.iter();
        while let Some(row) = rows.lend() {
            proceed!(visit(row));
        }
        R::PROCEED
    }
}

/// The iterator of a [`Sequential`] family. `size_hint` and `count` use its formula, and `nth` steps.
///
/// ```
/// use perm_runtime::{SequentialIter, prelude::*};
///
/// let rows: SequentialIter<_> = Necklaces::new(&[2, 2, 2])?.into_iter();
/// assert_eq!(rows.skip(6).count(), 10);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct SequentialIter<F> {
    rule: F,
    row: Vec<usize>,
    /// That of the items which each position may take.
    ends: Vec<usize>,
    stock: Stock,
    notes: Vec<usize>,
    given: u128,
    is_done: bool,
}

impl<F: Rule> SequentialIter<F> {
    /// Backtracks to the next row.
    #[inline]
    pub(crate) fn lend(&mut self) -> Option<&[usize]> {
        let Self { rule, row, ends, stock, notes, given, is_done } = self;
        let (mut at, mut descends) = if *given == 0 { (0, true) } else { (row.len(), false) };
        if *is_done {
            return None;
        }
        loop {
            let from = if descends && at < row.len() {
                let items = rule.enter(&row[..at], stock, notes);
                ends[at] = items.end;
                items.start
            } else if descends && rule.accepts(row, notes) {
                *given += 1;
                return Some(row);
            } else if at == 0 {
                break;
            } else {
                at -= 1;
                stock.put_back(row[at]);
                row[at] + 1
            };
            let mut item = stock.first_from(from);
            while item < ends[at] && !rule.allows(at, item, notes) {
                item = stock.first_from(item + 1);
            }
            descends = item < ends[at];
            if descends {
                stock.take(item);
                row[at] = item;
                at += 1;
            } else {
                rule.leave(at, notes);
            }
        }
        *is_done = true;
        None
    }
}

impl<F: Rule> Iterator for SequentialIter<F> {
    type Item = Vec<usize>;

    #[inline]
    fn next(&mut self) -> Option<Vec<usize>> {
        self.lend().map(<[usize]>::to_vec)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.rule.count::<Count>().minus(Count::new(self.given));
        (left.at_most(usize::MAX), left.to_usize())
    }

    fn nth(&mut self, n: usize) -> Option<Vec<usize>> {
        (0..n).try_for_each(|_| self.lend().map(drop))?;
        self.next()
    }

    #[track_caller]
    fn count(self) -> usize {
        self.size_hint().1.expect("the count does not fit in usize: use the family's `count`")
    }
}

impl<F: Rule> FusedIterator for SequentialIter<F> {}

impl<F: fmt::Debug> fmt::Debug for SequentialIter<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SequentialIter").field("family", &self.rule).finish_non_exhaustive()
    }
}

impl<F: Rule> IntoIterator for Sequential<F> {
    type Item = Vec<usize>;
    type IntoIter = SequentialIter<F>;

    fn into_iter(self) -> SequentialIter<F> {
        self.iter()
    }
}

impl<F: Rule> IntoIterator for &Sequential<F> {
    type Item = Vec<usize>;
    type IntoIter = SequentialIter<F>;

    fn into_iter(self) -> SequentialIter<F> {
        self.iter()
    }
}
