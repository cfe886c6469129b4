//! The partitions of a number into given parts.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::base::{Count, Error, Natural, Rank, Shared, count::sums::MAX_CELLS};
use crate::sequence::rows::tree::{Node, Tree, TreeFamily};
use crate::sequence::rows::{Rows, checks::check_limit};

/// The ways to make a sum from given parts, each any number of times. A row holds how many it takes of
/// each part, and rows come in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(CoinChange::new(6, &[5, 2, 1])?.get(4), Some(vec![1, 0, 1]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type CoinChange<I = usize> = Rows<CoinChangeFamily, I>;

/// The family of [`CoinChange`].
pub type CoinChangeFamily = TreeFamily<Coins>;

impl CoinChange {
    /// Positions count and not values, so two equal parts are two kinds of coin.
    ///
    /// # Errors
    /// [`Error::ZeroPart`], or [`Error::Limit`] if the sum times the number of parts is past about four million.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(CoinChange::new(100, &[1, 2, 5, 10, 20, 50])?.count(), Some(4562));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(sum: usize, parts: &[usize]) -> Result<Self, Error> {
        if let Some(position) = parts.iter().position(|&part| part == 0) {
            return Err(Error::ZeroPart { position });
        }
        let cells = sum.saturating_add(1).saturating_mul(parts.len().max(1));
        check_limit("the sum times the number of parts", cells, MAX_CELLS)?;
        let ways = WaysTable(Shared::new(ways(sum, parts)));
        Ok(Self::whole(TreeFamily(Coins { sum, parts: parts.into(), ways })))
    }
}

/// The ledger holds what is still owed at each position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coins {
    sum: usize,
    parts: Shared<[usize]>,
    ways: WaysTable,
}

/// Follows from the other fields, so it need not be compared or shown.
#[derive(Clone, Eq)]
struct WaysTable(Shared<Vec<Vec<Count>>>);

impl PartialEq for WaysTable {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl core::hash::Hash for WaysTable {
    fn hash<H: core::hash::Hasher>(&self, _: &mut H) {}
}

impl core::fmt::Debug for WaysTable {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("..")
    }
}

/// `[at][owed]` is the ways to pay that with the parts from `at` on.
fn ways<N: Natural>(sum: usize, parts: &[usize]) -> Vec<Vec<N>> {
    let mut table = vec![(0..=sum).map(|owed| N::of((owed == 0).into())).collect::<Vec<N>>()];
    for (later, &part) in parts.iter().rev().enumerate() {
        let mut ways = table[later].clone();
        (part..=sum).for_each(|owed| ways[owed] = ways[owed].plus(&ways[owed - part]));
        table.push(ways);
    }
    table.reverse();
    table
}

impl Coins {
    /// The table in another type, if the count is too large for the one that is kept.
    fn exact_ways<N: Natural>(&self) -> Option<Vec<Vec<N>>> {
        let is_needed =
            self.ways.0[0][self.sum].is_boundless() && !N::falling(60, 60).is_boundless();
        is_needed.then(|| ways(self.sum, &self.parts))
    }
}

impl Tree for Coins {
    #[inline(always)]
    fn width(&self) -> usize {
        self.parts.len()
    }

    fn bound(&self) -> usize {
        self.parts.iter().map(|part| self.sum / part + 1).max().unwrap_or(0)
    }

    fn count<N: Natural>(&self) -> N {
        let exact = self.exact_ways().map(|mut table: Vec<Vec<N>>| table[0].swap_remove(self.sum));
        exact.unwrap_or_else(|| self.ways.0[0][self.sum].convert())
    }

    fn is_empty(&self) -> bool {
        self.ways.0[0][self.sum].is_zero()
    }

    fn open(&self, ledger: &mut [usize]) {
        ledger[0] = self.sum;
    }

    #[inline(always)]
    fn items(&self, Node { prefix, ledger }: Node<'_>) -> Range<usize> {
        let most = ledger[prefix.len()] / self.parts[prefix.len()];
        (if prefix.len() + 1 == self.parts.len() { most } else { 0 })..most + 1
    }

    #[inline(always)]
    fn allows(&self, Node { prefix, ledger }: Node<'_>, taken: usize) -> bool {
        let at = prefix.len();
        !self.ways.0[at + 1][ledger[at] - taken * self.parts[at]].is_zero()
    }

    #[inline(always)]
    fn place(&self, prefix: &[usize], taken: usize, ledger: &mut [usize]) {
        ledger[prefix.len() + 1] = ledger[prefix.len()] - taken * self.parts[prefix.len()];
    }

    fn counter<N: Rank>(&self) -> impl FnMut(Node<'_>, usize) -> N {
        let exact = self.exact_ways::<N>();
        move |Node { prefix, ledger }, end| {
            let at = prefix.len();
            let owed = ledger[prefix.len()];
            let part = self.parts[prefix.len()];
            let ways = |at: usize, owed: usize| match &exact {
                Some(exact) => exact[at][owed].clone(),
                None => self.ways.0[at][owed].convert::<N>(),
            };
            if ways(at, owed).is_boundless() {
                (0..end).fold(N::of(0), |sum, taken| sum.plus(&ways(at + 1, owed - taken * part)))
            } else {
                ways(at, owed).minus(&ways(at, owed - end * part))
            }
        }
    }

    #[inline]
    fn describe(&self, Node { prefix, ledger }: Node<'_>, key: &mut Vec<usize>) -> usize {
        key.push(ledger[prefix.len()]);
        self.ways.0[prefix.len()][ledger[prefix.len()]].at_most(usize::MAX)
    }
}
