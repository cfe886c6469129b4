//! Finds and counts the rows of a range that reach a bound.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::batches::{Engine, Summary, each_batch};
use super::score::{LANES, Score};
use crate::count::Count;

/// The best rows so far. Each is a score, which is never NaN, and what orders the rows.
#[derive(Clone)]
pub(super) struct Hits<T, Place> {
    pub(super) rows: Vec<(T, Place)>,
    pub(super) goal: Goal<T>,
}

#[derive(Clone, Copy)]
pub(super) struct Goal<T> {
    pub(super) high: bool,
    pub(super) bound: T,
    /// Whether enough earlier rows have the bound itself.
    pub(super) strict: bool,
    /// How many rows are wanted, which is not 0.
    pub(super) keep: usize,
}

impl<T: Score> Goal<T> {
    #[inline]
    fn admits(&self, score: T) -> bool {
        let beats = if self.high { score > self.bound } else { score < self.bound };
        beats | (!self.strict & (score == self.bound))
    }
}

impl<T: Score, Place: Ord> Hits<T, Place> {
    pub(super) fn best_first(
        &self,
    ) -> impl Fn(&(T, Place), &(T, Place)) -> Ordering + use<T, Place> {
        let high = self.goal.high;
        move |a, b| {
            let by_score = a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal);
            if high { by_score.reverse() } else { by_score }.then_with(|| a.1.cmp(&b.1))
        }
    }

    fn prune_if_large(&mut self) {
        if self.rows.len() / 2 >= self.goal.keep {
            self.prune(false);
        }
    }

    /// Drops all but the best, and raises the bound to the worst of those. `in_order` says that no
    /// row still to come is earlier than one that is here.
    pub(super) fn prune(&mut self, in_order: bool) {
        if self.rows.len() >= self.goal.keep {
            let best_first = self.best_first();
            let worst = self.rows.select_nth_unstable_by(self.goal.keep - 1, best_first).1.0;
            self.rows.truncate(self.goal.keep);
            self.goal.strict = in_order || self.goal.strict && worst == self.goal.bound;
            self.goal.bound = worst;
        }
    }
}

/// The rows that meet the goal, by their offsets, in no order. The engine sums up by extremes, so
/// that only a group that holds such a row is scored again.
pub(super) fn find<T: Score>(
    engine: &mut dyn Engine<T>,
    items: usize,
    start: Count,
    rows: usize,
    goal: Goal<T>,
) -> Vec<(T, usize)> {
    let mut hits = Hits { rows: Vec::new(), goal };
    each_batch(engine, items, start, rows, |batch| {
        let groups = match batch.summaries(goal.bound) {
            Some(extremes) => promising(&extremes, batch.lanes, hits.goal),
            None => (0..batch.groups()).collect(),
        };
        for group in groups {
            let goal = hits.goal;
            batch.each_score(group, |score, offset| {
                hits.rows.extend(goal.admits(score).then_some((score, offset)))
            });
            hits.prune_if_large();
        }
        hits.prune(true);
    });
    hits.rows
}

/// The groups that can hold a wanted row. A lane's group is a range of rows, so the best rows lie in
/// as many of those with the best extremes, however many tie.
fn promising<T: Score>(extremes: &[Summary<T>], lanes: usize, goal: Goal<T>) -> Vec<usize> {
    let (mut best, mut groups) = (Hits { rows: Vec::new(), goal }, Vec::new());
    for (group, extremes) in extremes.iter().enumerate() {
        let goal = best.goal;
        if !extremes.iter().fold(false, |any, &extreme| any | goal.admits(extreme)) {
            continue;
        }
        for (lane, &extreme) in extremes[..lanes].iter().enumerate() {
            // A group of NaNs has this extreme too, so it promises no row.
            if extreme == T::ENDS[usize::from(!goal.high)] {
                groups.extend(goal.admits(extreme).then_some(group));
            } else {
                best.rows.extend(goal.admits(extreme).then_some((extreme, (lane, group))));
            }
        }
        best.prune_if_large();
    }
    best.prune(false);
    groups.extend(best.rows.iter().map(|&(_, (_, group))| group));
    groups.sort_unstable();
    groups.dedup();
    groups
}

/// How many rows meet the goal. The engine sums up by counts.
pub(super) fn count<T: Score>(
    engine: &mut dyn Engine<T>,
    items: usize,
    start: Count,
    rows: usize,
    goal: Goal<T>,
) -> usize {
    let mut count = 0;
    each_batch(engine, items, start, rows, |batch| match batch.summaries(goal.bound) {
        Some(counts) => {
            let add = |sums: [i32; LANES], group: &[T; LANES]| {
                core::array::from_fn(|lane| sums[lane] + group[lane].cast::<i32>())
            };
            count +=
                counts.iter().fold([0; LANES], add)[..batch.lanes].iter().sum::<i32>() as usize;
        }
        None => (0..batch.groups()).for_each(|group| {
            batch.each_score(group, |score, _| count += usize::from(goal.admits(score)))
        }),
    });
    count
}
