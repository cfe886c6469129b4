//! The combinations of a multiset that differ by value.

use alloc::vec::Vec;
use core::ops::Range;

use crate::base::{Error, Natural, Rank, Shared, count::sums::MAX_CELLS, count::sums::capped_sums};
use crate::sequence::rows::tree::{Node, Tree, TreeFamily, power};
use crate::sequence::rows::{Rows, checks::check_limit};

/// The sorted rows in which item `i` occurs at most `counts[i]` times, in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(MultisetCombinations::new(&[2, 1, 1], 2)?.to_vec()?, [[0, 0], [0, 1], [0, 2], [1, 2]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type MultisetCombinations<I = usize> = Rows<MultisetCombinationFamily, I>;

/// The family of [`MultisetCombinations`].
pub type MultisetCombinationFamily = TreeFamily<Stock>;

impl MultisetCombinations {
    /// The rows of length `k`. There are none if the counts sum to less.
    ///
    /// # Errors
    /// [`Error::Limit`] if `k` times the number of counts is past 2<sup>22</sup>.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(MultisetCombinations::new(&[4; 13], 5)?.count(), Some(6175));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(counts: &[usize], k: usize) -> Result<Self, Error> {
        Stock::family(counts, k).map(Self::whole)
    }
}

/// The ledger holds, for each position, the copies that are left of the item before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stock {
    /// `[item]` is the sum of the counts from its own on. It ends in 0, and no count is more than `k`.
    from: Shared<[usize]>,
    k: usize,
}

impl Stock {
    #[inline]
    pub(crate) fn family(counts: &[usize], k: usize) -> Result<TreeFamily<Self>, Error> {
        let mut from = alloc::vec![0usize; counts.len() + 1];
        (0..counts.len())
            .rev()
            .for_each(|item| from[item] = from[item + 1].saturating_add(counts[item].min(k)));
        if k <= from[0] {
            check_limit(
                "the number of different items times k",
                counts.len().saturating_mul(k),
                MAX_CELLS,
            )?;
        }
        Ok(TreeFamily(Self { from: from.into(), k }))
    }

    #[inline(always)]
    fn count_of(&self, item: usize) -> usize {
        self.from[item] - self.from[item + 1]
    }

    /// The ways to take each number of items from the last 0, 1, 2, ... different ones.
    fn ways<N: Natural>(&self) -> impl Iterator<Item = Vec<N>> {
        capped_sums((0..self.bound()).rev().map(|item| self.count_of(item)), self.k)
    }
}

impl Tree for Stock {
    #[inline(always)]
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.from.len() - 1
    }

    fn count<N: Natural>(&self) -> N {
        self.ways().last().map_or(N::of(0), |mut ways| ways.swap_remove(self.k))
    }

    fn is_empty(&self) -> bool {
        self.k > self.from[0]
    }

    #[inline(always)]
    fn items(&self, Node { prefix, ledger }: Node<'_>) -> Range<usize> {
        let at = prefix.len();
        let open = self.k - prefix.len();
        let first = prefix.last().map_or(0, |last| last + usize::from(ledger[at] == 0));
        first..self.from.partition_point(|&copies| copies >= open)
    }

    #[inline(always)]
    fn allows(&self, _: Node<'_>, item: usize) -> bool {
        self.count_of(item) > 0
    }

    #[inline(always)]
    fn place(&self, prefix: &[usize], item: usize, ledger: &mut [usize]) {
        let copies =
            if prefix.last() == Some(&item) { ledger[prefix.len()] } else { self.count_of(item) };
        ledger[prefix.len() + 1] = copies - 1;
    }

    fn counter<N: Rank>(&self) -> impl FnMut(Node<'_>, usize) -> N {
        let table: Vec<Vec<N>> = self.ways().collect();
        move |Node { prefix, ledger }, item| {
            let open = self.k - prefix.len();
            let ways_from = |item: usize| &table[self.bound() - item];
            // These rows take some more copies of the last item, or none, and then later items.
            let later = ways_from(prefix.last().map_or(0, |last| last + 1));
            let all = later[open.saturating_sub(ledger[prefix.len()])..=open].iter();
            all.fold(N::of(0), |sum, ways| sum.plus(ways)).minus(&ways_from(item)[open])
        }
    }

    #[inline]
    fn describe(&self, Node { prefix, ledger }: Node<'_>, key: &mut Vec<usize>) -> usize {
        let last = prefix.last().copied().unwrap_or(0);
        let open = self.k - prefix.len();
        key.extend([last, ledger[prefix.len()].min(open)]);
        // Sorted rows are far fewer than all tuples.
        power((self.bound() - last).div_ceil(2) + 1, open)
    }
}
