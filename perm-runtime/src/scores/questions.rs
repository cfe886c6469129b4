//! Asks each part of the rows a question, and joins the answers in order.

use alloc::{collections::BTreeMap, vec::Vec};

use super::answer::{Answer, Best, Histogram};
use super::score::{Key, Number};
use super::{
    Formula, Scores, Threads, engine::Engine, machine::Leaf, results::Scored, scorer::Keyed,
};
use crate::flow::{Flow, proceed};
use crate::{count::Count, sequence::Window};

/// A wave's hits wait to be visited in order, so its parts are this short.
const VISITED_AT_A_TIME: usize = 1 << 19;

/// On the way to so many best rows, those that pass for a while are few enough to score one by one.
const FEW_ROWS: usize = 32;

impl<F: Formula, X: Threads<F>> Scores<F, X> {
    pub(super) fn engine(&self, is_high: bool, leaf: Leaf) -> Engine {
        Engine::new(
            &Keyed { formula: &self.formula, space: self.space, is_high },
            self.window,
            is_high,
            leaf,
        )
    }

    /// Each part's answer, all from the same start.
    fn ask(&self, engine: &Engine, is_high: bool, parts: &[Window], start: &Answer) -> Vec<Answer> {
        let space = self.space;
        let job =
            |formula: &F, part| engine.run(&Keyed { formula, space, is_high }, part, start.clone());
        self.threads.map(&self.formula, parts, &job)
    }

    /// The best rows of each part whose keys are at most `limit`, by their ranks.
    fn find(
        &self,
        engine: &Engine,
        is_high: bool,
        parts: &[Window],
        limit: Key,
        keep: usize,
    ) -> impl Iterator<Item = (Key, Count)> {
        let start = Answer::Best(Best { rows: Vec::new(), keep, worst: (limit, usize::MAX) });
        self.ask(engine, is_high, parts, &start)
            .into_iter()
            .zip(parts)
            .flat_map(|(answer, part)| answer.ranked(part.start))
    }

    /// The closure has the last word on a row that is returned, as on the sign of a zero.
    fn scored(&self, rank: Count) -> Option<Scored<F::Score>> {
        let row = self.space.row_at(rank);
        Some((self.formula.score(&row)?, row))
    }

    pub(super) fn best(&self, is_high: bool, keep: usize) -> Vec<Scored<F::Score>> {
        let Some(last) = keep.checked_sub(1) else { return Vec::new() };
        let engine = self.engine(is_high, if keep <= FEW_ROWS { Leaf::Sift } else { Leaf::Find });
        // Without a start from a sample, scores that keep getting better would stop the lanes at every leaf.
        let mut limit = engine.samples.get(last).copied().unwrap_or(Key::MAX);
        let mut best = Best { rows: Vec::new(), keep, worst: (limit, Count::BOUNDLESS) };
        for parts in engine.waves(self.window, self.threads.wave(), usize::MAX) {
            self.find(&engine, is_high, &parts, limit, keep)
                .for_each(|(key, rank)| best.add(key, rank));
            if best.prune() {
                limit = best.worst.0.saturating_sub(1);
            }
        }
        best.rows.sort_unstable();
        best.rows.into_iter().filter_map(|(_, rank)| self.scored(rank)).collect()
    }

    pub(super) fn count(&self, is_high: bool, bound: F::Score) -> u128 {
        let Some(key) = bound.to_key() else { return 0 };
        let (engine, start) = (
            self.engine(is_high, Leaf::Count),
            Answer::Count { limit: key ^ -Key::from(is_high), count: 0 },
        );
        let waves = engine.waves(self.window, self.threads.wave(), usize::MAX);
        let answers = waves.flat_map(|parts| self.ask(&engine, is_high, &parts, &start));
        answers
            .map(|answer| if let Answer::Count { count, .. } = answer { count as u128 } else { 0 })
            .sum()
    }

    pub(super) fn visit<R: Flow>(
        &self,
        is_high: bool,
        bound: F::Score,
        mut visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        let Some(key) = bound.to_key() else { return R::PROCEED };
        let engine = self.engine(is_high, Leaf::Find);
        for parts in engine.waves(self.window, self.threads.wave(), VISITED_AT_A_TIME) {
            let hits = self.find(&engine, is_high, &parts, key ^ -Key::from(is_high), usize::MAX);
            for (score, row) in hits.filter_map(|(_, rank)| self.scored(rank)) {
                proceed!(visit(score, &row));
            }
        }
        R::PROCEED
    }

    pub(super) fn tally(&self) -> BTreeMap<F::Score, u128>
    where
        F::Score: Ord,
    {
        let (engine, mut counts) = (self.engine(false, Leaf::Keep), BTreeMap::new());
        for parts in engine.waves(self.window, self.threads.wave(), usize::MAX) {
            for answer in self.ask(&engine, false, &parts, &Answer::Histogram(Histogram::default()))
            {
                let Answer::Histogram(part) = answer else { continue };
                for (key, times) in part.into_counts() {
                    *counts.entry(F::Score::from_key(key)).or_default() += times;
                }
            }
        }
        counts
    }
}
