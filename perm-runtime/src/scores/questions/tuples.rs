//! Answers a question on scores that are tuples by questions on one part at a time.
//!
//! Each of those is about the rows that tie in all earlier parts. It has the lanes and the bounds of its own part,
//! which a number that packed all parts would lose.

use alloc::vec::Vec;

use super::joining::TOO_MANY;
use super::scores::{Scored, Scores};
use super::threads::Threads;
use crate::scores::problem::labels::Row;
use crate::scores::problem::score::{Comparable, Tie, compare};
use crate::scores::problem::{Direction, Key};
use crate::scores::trace::Formula;

/// So many rows are asked for beside those that are wanted. If fewer tie, the later parts need no questions.
const SPARE_ROWS: usize = 16;

impl<F: Formula<R>, X: Threads<F>, R: Row + ?Sized> Scores<F, X, R> {
    pub(super) fn is_at_last_part(&self) -> bool {
        self.ties.len() + 1 == F::Score::PARTS
    }

    /// The scores of the next part, for the rows that have a key in this one.
    pub(super) fn tied(&self, tie: Tie) -> Self {
        let mut tied = self.clone();
        tied.ties.push(tie);
        tied
    }

    pub(super) fn best(&self, direction: Direction, wanted: usize) -> Vec<Scored<F::Score, R>> {
        if F::Score::PARTS == 1 || self.is_at_last_part() || wanted == 0 {
            return self.best_of_part(direction, wanted);
        }
        let asked = wanted.saturating_add(SPARE_ROWS);
        let mut rows = self.best_of_part(direction, asked);
        let key_at = |at: usize| rows.get(at).and_then(|row| row.0.key(&self.ties));
        // More rows may tie with the last one that is wanted than have been found.
        let open = key_at(wanted - 1).filter(|&key| key_at(asked - 1) == Some(key));
        rows.retain(|row| open.is_none() || row.0.key(&self.ties) != open);
        rows.sort_by(|a, b| compare(direction, a.0, b.0));
        if let Some(key) = open {
            let tie = if rows.is_empty() { Tie::with_best(key, direction) } else { Tie::at(key) };
            rows.extend(self.tied(tie).best(direction, wanted - rows.len()));
        }
        rows.truncate(wanted);
        rows
    }

    /// The number of rows that score `bound`, or better.
    pub(super) fn count_within(&self, direction: Direction, bound: F::Score) -> u128 {
        let Some(key) = bound.key(&self.ties) else { return 0 };
        let limit = direction.orient(key);
        if F::Score::PARTS == 1 || self.is_at_last_part() {
            return self.count_to(direction, limit);
        }
        let better = limit.checked_sub(1).map_or(0, |limit: Key| self.count_to(direction, limit));
        better.checked_add(self.tied(Tie::at(key)).count_within(direction, bound)).expect(TOO_MANY)
    }
}
