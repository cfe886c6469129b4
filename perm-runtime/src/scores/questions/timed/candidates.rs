//! Scores rows that come in no order, each much like the one before.

use alloc::vec::Vec;
use core::{cell::RefCell, marker::PhantomData, ops::Range};

use crate::scores::backends::{Oriented, Scorer};
use crate::scores::problem::labels::{Labels, Row};
use crate::scores::problem::score::{Comparable, Tie};
use crate::scores::problem::{Direction, Key, Segment, Variant};
use crate::scores::trace::Formula;

/// It is apart from [`Scorer`] so that only a closure with a time limit is compiled once more for it.
pub(super) trait Candidates {
    fn scorer(&self) -> &dyn Scorer;

    /// The key of a state that differs from the one of the last call at most in `changed`.
    fn key(&self, state: &[usize], changed: Range<usize>) -> Option<Key>;

    /// Tells the user of the state of the last call, which is the best so far. It gives whether to go on.
    fn announce(&self, state: &[usize]) -> bool;
}

pub(super) struct Follower<'a, F: Formula<R>, R: Row + ?Sized> {
    scorer: Oriented<'a, F, R>,
    row: RefCell<<F::Labels as Labels>::Buffer>,
    /// The items that some digits take, where those stand for a subset.
    subset: RefCell<Vec<usize>>,
}

impl<'a, F: Formula<R>, R: Row + ?Sized> Follower<'a, F, R> {
    pub(super) fn new(
        formula: &'a F,
        segment: &'a Segment,
        direction: Direction,
        ties: &'a [Tie],
    ) -> Self {
        let scorer =
            Oriented { formula, segment, direction, ties, shares: [0.0, 1.0], row: PhantomData };
        Self { scorer, row: RefCell::default(), subset: RefCell::default() }
    }

    #[inline(always)]
    fn with_row<T>(
        &self,
        state: &[usize],
        mut changed: Range<usize>,
        take: impl FnOnce(&R) -> T,
    ) -> T {
        let Oriented { formula, segment, .. } = self.scorer;
        let (mut items, mut subset) = (&state[..segment.space.width], self.subset.borrow_mut());
        if let Variant::Subsets = segment.variant {
            subset.clear();
            subset.extend((0..state.len()).filter(|&item| state[item] == 0));
            (items, changed) = (&subset, 0..subset.len());
        }
        take(formula.labels().follow(segment, items, changed, &mut self.row.borrow_mut()))
    }
}

impl<F: Formula<R>, R: Row + ?Sized> Candidates for Follower<'_, F, R> {
    fn scorer(&self) -> &dyn Scorer {
        &self.scorer
    }

    #[inline(never)]
    fn key(&self, state: &[usize], changed: Range<usize>) -> Option<Key> {
        let score = self.with_row(
            state,
            changed,
            #[inline(always)]
            |row| self.scorer.formula.score(row),
        );
        Some(self.scorer.direction.orient(score?.key(self.scorer.ties)?))
    }

    fn announce(&self, state: &[usize]) -> bool {
        let formula = self.scorer.formula;
        !F::HEARS_OF_BETTER
            || self.with_row(state, 0..0, |row| {
                formula.score(row).is_none_or(|score| formula.hear_of_better(score, row))
            })
    }
}
