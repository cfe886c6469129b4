//! The ways to split a set into blocks of given sizes.

use alloc::{collections::BTreeMap, vec::Vec};
use core::ops::Range;

use super::set_partitions::check_set_size;
use crate::base::{Error, Natural, Rank, Shared};
use crate::sequence::rows::tree::{Node, Tree, TreeFamily, power};
use crate::sequence::rows::{Rows, checks::check_limit};

/// The ways to split some items into unnamed teams of given sizes: those rows of
/// [`SetPartitions`](crate::SetPartitions), in the same order. For teams with names, see
/// [`Multiset`](crate::Multiset).
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Teams::new(&[2, 2])?.to_vec()?, [[0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Teams<I = usize> = Rows<TeamFamily, I>;

/// The family of [`Teams`].
pub type TeamFamily = TreeFamily<Sizes>;

impl Teams {
    /// Of as many items as the sizes add up to. Their order is of no account, nor is a size of 0.
    ///
    /// # Errors
    /// [`Error::Limit`] past 1,024 items or 12 different sizes. Each further size doubles the cost of a rank.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Teams::new(&[2, 2, 2])?.count(), Some(15));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(sizes: &[usize]) -> Result<Self, Error> {
        let n = sizes.iter().copied().fold(0, usize::saturating_add);
        check_set_size(n)?;
        let mut sizes: Vec<usize> = sizes.iter().copied().filter(|&size| size > 0).collect();
        sizes.sort_unstable();
        let classes: Shared<[_]> =
            sizes.chunk_by(usize::eq).map(|same| (same[0], same.len())).collect();
        check_limit("the number of different team sizes", classes.len(), 12)?;
        Ok(Self::whole(TreeFamily(Sizes { n, teams: sizes.len(), classes })))
    }
}

/// The ledger holds each team's members so far. Then, for each such number, it holds how many more
/// teams may grow past it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sizes {
    n: usize,
    teams: usize,
    /// Each size in ascending order, and how many teams have it.
    classes: Shared<[(usize, usize)]>,
}

impl Sizes {
    /// The ways to place the `open` items, when the teams that have begun have these `members`.
    fn ways<N: Natural>(&self, members: &[usize], open: usize) -> N {
        // Each begun team picks its size and its further members. A key is the teams left of each size.
        let all: Vec<usize> = self.classes.iter().map(|&(_, teams)| teams).collect();
        let mut partial = BTreeMap::from([((all, open), N::of(1))]);
        for &members in members.iter().filter(|&&members| members > 0) {
            for ((left, open), ways) in core::mem::take(&mut partial) {
                for (class, &(size, _)) in self.classes.iter().enumerate() {
                    if left[class] > 0 && (members..=members + open).contains(&size) {
                        let mut left = left.clone();
                        left[class] -= 1;
                        let sum =
                            partial.entry((left, open - (size - members))).or_insert(N::of(0));
                        *sum = sum.plus(&ways.times(&N::binomial(open, size - members)));
                    }
                }
            }
        }
        let finish = |sum: N, ((left, open), ways): (&(Vec<usize>, usize), &N)| {
            sum.plus(&ways.times(&self.fresh_ways(left, *open)))
        };
        partial.iter().fold(N::of(0), finish)
    }

    /// The ways to make so many `teams` of each size from all the `open` items.
    fn fresh_ways<N: Natural>(&self, teams: &[usize], mut open: usize) -> N {
        let mut ways = N::of(1);
        for (&(size, _), &teams) in self.classes.iter().zip(teams) {
            // Among the members of this size, the first one left always picks its team.
            let picks = (1..=teams).map(|left| N::binomial(size * left - 1, size - 1));
            ways = ways.times(&N::binomial(open, size * teams)).times(&N::product(picks));
            open -= size * teams;
        }
        ways
    }
}

impl Tree for Sizes {
    #[inline(always)]
    fn width(&self) -> usize {
        self.n
    }

    fn bound(&self) -> usize {
        self.teams
    }

    fn count<N: Natural>(&self) -> N {
        self.ways(&[], self.n)
    }

    fn is_empty(&self) -> bool {
        false
    }

    #[inline]
    fn ledger_len(&self) -> usize {
        self.teams + self.classes.last().map_or(0, |&(largest, _)| largest) + 1
    }

    #[inline]
    fn open(&self, ledger: &mut [usize]) {
        for &(size, teams) in self.classes.iter() {
            ledger[self.teams..][..size].iter_mut().for_each(|room| *room += teams);
        }
    }

    #[inline(always)]
    fn items(&self, node: Node<'_>) -> Range<usize> {
        let not_begun = node.ledger[self.teams];
        0..self.teams - not_begun.saturating_sub(1)
    }

    #[inline(always)]
    fn allows(&self, node: Node<'_>, team: usize) -> bool {
        node.ledger[self.teams + node.ledger[team]] > 0
    }

    #[inline(always)]
    fn place(&self, _: &[usize], team: usize, ledger: &mut [usize]) {
        ledger[self.teams + ledger[team]] -= 1;
        ledger[team] += 1;
    }

    #[inline(always)]
    fn lift(&self, team: usize, ledger: &mut [usize]) {
        ledger[team] -= 1;
        ledger[self.teams + ledger[team]] += 1;
    }

    fn counter<N: Rank>(&self) -> impl FnMut(Node<'_>, usize) -> N {
        |node, end| {
            // Teams with equally many members lead to equally many rows.
            let mut known = BTreeMap::<usize, N>::new();
            (0..end).filter(|&team| self.allows(node, team)).fold(N::of(0), |sum, team| {
                sum.plus(known.entry(node.ledger[team]).or_insert_with(|| {
                    let mut members = node.ledger[..self.teams].to_vec();
                    members[team] += 1;
                    self.ways(&members, self.n - node.prefix.len() - 1)
                }))
            })
        }
    }

    #[inline]
    fn describe(&self, node: Node<'_>, key: &mut Vec<usize>) -> usize {
        key.extend(&node.ledger[..self.teams]);
        power(4, self.n - node.prefix.len())
    }
}
