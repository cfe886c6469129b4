//! Families that say only which items may follow a prefix, and how many rows lie under those.

mod runs;

use alloc::{boxed::Box, vec, vec::Vec};
use core::{fmt::Debug, ops::Range};

use super::{family::Family, wide_rows::FixedRuns};
use crate::base::{Error, Index, Natural, Rank, count::first_where};
use crate::fold::driver::Runs;

/// A prefix that some row has, and the *ledger*: what its tree has noted about it.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(crate) prefix: &'a [usize],
    pub(crate) ledger: &'a [usize],
}

/// The rows as the paths of a tree with no dead ends, in lexicographic order.
pub trait Tree: Clone + Debug + 'static {
    fn width(&self) -> usize;

    /// Every item is less than this.
    fn bound(&self) -> usize;

    fn count<N: Natural>(&self) -> N;

    /// Counts trees that are not empty, where one may follow from the one before.
    fn tally<N: Natural>() -> impl FnMut(&Self) -> N {
        Self::count
    }

    fn is_empty(&self) -> bool;

    fn ledger_len(&self) -> usize {
        self.width() + 1
    }

    /// Writes the ledger of the empty prefix over zeros.
    fn open(&self, _ledger: &mut [usize]) {}

    /// Holds each item that may come next.
    fn items(&self, node: Node<'_>) -> Range<usize>;

    /// Whether one of those may.
    #[inline(always)]
    fn allows(&self, _node: Node<'_>, _item: usize) -> bool {
        true
    }

    /// Notes that `item` follows `prefix`.
    fn place(&self, prefix: &[usize], item: usize, ledger: &mut [usize]);

    /// Undoes that. A ledger with an entry for each position has nothing to undo.
    #[inline(always)]
    fn lift(&self, _item: usize, _ledger: &mut [usize]) {}

    /// Counts the rows under a node whose next item is less than a given one, which is never the
    /// first or past the last of [`items`](Self::items).
    fn counter<N: Rank>(&self) -> impl FnMut(Node<'_>, usize) -> N;

    /// Adds to `key` all but its depth that decides the tails under a node, and returns roughly how
    /// many of those there are.
    fn describe(&self, node: Node<'_>, key: &mut Vec<usize>) -> usize;

    /// Whether so few nodes are described differently that their templates stay in cache as wide rows.
    fn has_few_templates(&self) -> bool {
        false
    }
}

/// The rows of some `levels` with so many `choices` each.
#[inline]
pub(crate) fn power(choices: usize, levels: usize) -> usize {
    choices.saturating_pow(levels.min(64) as u32)
}

/// The family of [`SetPartitions`](crate::SetPartitions), [`Compositions`](crate::Compositions) and
/// their like.
// A state is a row, then its ledger.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TreeFamily<T>(pub(crate) T);

impl<T: Tree> TreeFamily<T> {
    #[inline(always)]
    fn node<'s>(&self, state: &'s [usize], depth: usize) -> Node<'s> {
        Node { prefix: &state[..depth], ledger: &state[self.0.width()..] }
    }

    #[inline(always)]
    fn place(&self, state: &mut [usize], at: usize, item: usize) {
        let (row, ledger) = state.split_at_mut(self.0.width());
        row[at] = item;
        self.0.place(&row[..at], item, ledger);
    }

    fn root(&self) -> Vec<usize> {
        let mut state = vec![0; self.state_len()];
        self.0.open(&mut state[self.0.width()..]);
        state
    }

    /// Places the nearest of `items` that is allowed, coming from the left or from the right.
    #[inline(always)]
    fn place_one<const FORWARD: bool>(
        &self,
        state: &mut [usize],
        at: usize,
        mut items: Range<usize>,
    ) -> bool {
        let allowed = |&item: &usize| self.0.allows(self.node(state, at), item);
        let found = if FORWARD { items.find(allowed) } else { items.rfind(allowed) };
        found.map(|item| self.place(state, at, item)).is_some()
    }

    /// Fills the `positions` as their first or their last row does.
    #[inline(always)]
    fn descend<const FORWARD: bool>(&self, state: &mut [usize], positions: Range<usize>) {
        for at in positions {
            self.place_one::<FORWARD>(state, at, self.0.items(self.node(state, at)));
        }
    }

    /// Moves the last of the `positions` that can move, and returns the depth after it.
    #[inline(always)]
    fn turn<const FORWARD: bool>(
        &self,
        state: &mut [usize],
        positions: Range<usize>,
    ) -> Option<usize> {
        for at in positions.rev() {
            let item = state[at];
            self.0.lift(item, &mut state[self.0.width()..]);
            let all = self.0.items(self.node(state, at));
            let rest = if FORWARD { item + 1..all.end } else { all.start..item };
            if self.place_one::<FORWARD>(state, at, rest) {
                return Some(at + 1);
            }
        }
        None
    }

    /// Steps among the rows that share the first `fixed` items.
    #[inline(always)]
    fn step<const FORWARD: bool>(&self, state: &mut [usize], fixed: usize) -> bool {
        let depth = self.turn::<FORWARD>(state, fixed..self.0.width());
        depth.map(|depth| self.descend::<FORWARD>(state, depth..self.0.width())).is_some()
    }
}

impl<T: Tree> Family for TreeFamily<T> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.0.width()
    }

    fn bound(&self) -> usize {
        self.0.bound()
    }

    fn count<N: Natural>(&self) -> N {
        if self.0.is_empty() { N::of(0) } else { self.0.count() }
    }

    fn counts<N: Natural>(families: &[Self]) -> impl Iterator<Item = N> {
        let mut count = T::tally();
        families.iter().map(move |Self(tree)| if tree.is_empty() { N::of(0) } else { count(tree) })
    }

    fn state_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        let mut state = self.root();
        let mut at = 0;
        if !rank.is_zero() {
            let mut before = self.0.counter::<N>();
            while !rank.is_zero() {
                let node = self.node(&state, at);
                let Range { start, end } = self.0.items(node);
                let item = start
                    + first_where(end - start - 1, |skip| before(node, start + skip + 1) > rank);
                if item > start {
                    rank = rank.minus(&before(node, item));
                }
                self.place(&mut state, at, item);
                at += 1;
            }
        }
        self.descend::<true>(&mut state, at..self.width());
        state
    }

    fn last_state(&self) -> Vec<usize> {
        let mut state = self.root();
        self.descend::<false>(&mut state, 0..self.width());
        state
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        if self.is_empty() {
            return Err(Error::OutsideRange);
        }
        let mut state = self.root();
        let mut rank = N::of(0);
        let mut before = self.0.counter::<N>();
        for (position, item) in row.iter().map(|item| item.to_usize()).enumerate() {
            let node = self.node(&state, position);
            let items = self.0.items(node);
            if !items.contains(&item) || !self.0.allows(node, item) {
                return Err(Error::DeadEnd { position });
            }
            if item > items.start {
                rank = rank.plus(&before(node, item));
            }
            self.place(&mut state, position, item);
        }
        Ok(rank)
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        self.step::<true>(state, 0)
    }

    fn retreat(&self, state: &mut [usize]) {
        self.step::<false>(state, 0);
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.width() + self.0.ledger_len()
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        Some(Box::new(runs::TreeRuns::new(self, first, rows, false)?))
    }

    fn fixed_runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn FixedRuns>> {
        let runs = self.0.has_few_templates().then(|| runs::TreeRuns::new(self, first, rows, true));
        Some(Box::new(runs??))
    }
}
