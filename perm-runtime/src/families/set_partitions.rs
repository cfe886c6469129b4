//! The ways to split a set into blocks.

use alloc::vec::Vec;
use core::iter::successors;
use core::ops::{Range, RangeBounds};

use crate::base::{Error, Natural, Rank};
use crate::sequence::rows::Rows;
use crate::sequence::rows::checks::{check_limit, ends_of};
use crate::sequence::rows::tree::{Node, Tree, TreeFamily, power};

/// The ways to split `0..n` into unnamed blocks, in lexicographic order. A row gives each item's
/// block, and blocks are numbered as they are first met.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(SetPartitions::new(3)?.to_vec()?, [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [0, 1, 2]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type SetPartitions<I = usize> = Rows<SetPartitionFamily, I>;

/// The family of [`SetPartitions`].
pub type SetPartitionFamily = TreeFamily<Blocks>;

/// A rank takes a table of n² / 2 counts.
#[inline]
pub(super) fn check_set_size(n: usize) -> Result<(), Error> {
    check_limit("the size of a set to split", n, 1024)
}

impl SetPartitions {
    /// With any number of blocks.
    ///
    /// # Errors
    /// [`Error::Limit`] past 1,024 items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(SetPartitions::new(12)?.count(), Some(4_213_597));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(n: usize) -> Result<Self, Error> {
        Self::with_block_range(n, ..)
    }

    /// With exactly `k` blocks, none of them empty.
    ///
    /// # Errors
    /// [`Error::Limit`] past 1,024 items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(SetPartitions::with_blocks(10, 4)?.count(), Some(34_105));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn with_blocks(n: usize, k: usize) -> Result<Self, Error> {
        Self::with_block_range(n, k..=k)
    }

    /// With a number of blocks that lies in a range.
    ///
    /// # Errors
    /// [`Error::Limit`] past 1,024 items.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(SetPartitions::with_block_range(4, ..=2)?.count(), Some(8));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn with_block_range(n: usize, blocks: impl RangeBounds<usize>) -> Result<Self, Error> {
        let (least, most) = ends_of(blocks);
        check_set_size(n)?;
        Ok(Self::whole(TreeFamily(Blocks { n, least: least.max(n.min(1)), most: most.min(n) })))
    }
}

/// The ledger holds the number of blocks before each position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Blocks {
    n: usize,
    least: usize,
    most: usize,
}

impl Blocks {
    /// For each number of items still to come, from 0 up: the ways to place them, by the blocks so far.
    fn ways<N: Natural>(&self) -> impl Iterator<Item = Vec<N>> {
        let done = (0..=self.most).map(|blocks| N::of((blocks >= self.least).into())).collect();
        let mut placed = (0..self.n).rev();
        successors(Some(done), move |later: &Vec<N>| {
            let ways = |blocks: usize| {
                let joining = later[blocks].scale(blocks);
                later.get(blocks + 1).map(|opening| opening.plus(&joining)).unwrap_or(joining)
            };
            Some((0..=placed.next()?.min(self.most)).map(ways).collect())
        })
    }
}

impl Tree for Blocks {
    #[inline(always)]
    fn width(&self) -> usize {
        self.n
    }

    fn bound(&self) -> usize {
        self.most
    }

    fn count<N: Natural>(&self) -> N {
        self.ways().last().map_or(N::of(0), |mut ways| ways.swap_remove(0))
    }

    fn is_empty(&self) -> bool {
        self.least > self.most
    }

    #[inline(always)]
    fn items(&self, Node { prefix, ledger }: Node<'_>) -> Range<usize> {
        let blocks = ledger[prefix.len()];
        let must_open = blocks + (self.n - prefix.len()) <= self.least;
        (if must_open { blocks } else { 0 })..self.most.min(blocks + 1)
    }

    #[inline(always)]
    fn place(&self, prefix: &[usize], item: usize, ledger: &mut [usize]) {
        ledger[prefix.len() + 1] = ledger[prefix.len()].max(item + 1);
    }

    fn counter<N: Rank>(&self) -> impl FnMut(Node<'_>, usize) -> N {
        let ways: Vec<Vec<N>> = self.ways().collect();
        move |Node { prefix, ledger }, item| {
            ways[self.n - prefix.len() - 1][ledger[prefix.len()]].scale(item)
        }
    }

    #[inline]
    fn describe(&self, Node { prefix, ledger }: Node<'_>, key: &mut Vec<usize>) -> usize {
        let blocks = ledger[prefix.len()];
        let open = self.n - prefix.len();
        key.push(blocks);
        power(self.most.min(blocks + open), open)
    }

    fn has_few_templates(&self) -> bool {
        self.n <= 24
    }
}
