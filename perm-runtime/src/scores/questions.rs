//! Asks each part of the rows a question, and joins the answers in order.

use alloc::{collections::BTreeMap, vec::Vec};

use super::answer::{Answer, Best, Histogram};
use super::score::{Key, Number};
use super::scorer::{Keyed, Scorer};
use super::{Formula, Scores, Threads, engine::Engine, machine::Leaf, results::Scored};
use crate::base::{Count, Flow, proceed};
use crate::sequence::Window;

/// A wave's hits wait to be visited in order, so its parts are this short.
const VISITED_AT_A_TIME: usize = 1 << 19;

/// On the way to so many best rows, those that pass for a while are few enough to score one by one.
const FEW_ROWS: usize = 32;

type Job<'a> = &'a (dyn Fn(&dyn Scorer, Window) -> Answer + Sync);

/// A formula on its threads, with their types erased, so that each question is compiled once, in this crate.
struct Inquiry<'a> {
    engine: Engine,
    window: Window,
    wave: usize,
    run: &'a dyn Fn(&[Window], Job<'_>) -> Vec<Answer>,
}

impl Inquiry<'_> {
    /// Each part's answer, all from the same start.
    fn ask(&self, parts: &[Window], start: &Answer) -> Vec<Answer> {
        let engine = &self.engine;
        (self.run)(parts, &|scorer, part| engine.run(scorer, part, start.clone()))
    }

    fn ask_all(&self, start: &Answer) -> impl Iterator<Item = Answer> {
        self.engine
            .waves(self.window, self.wave, usize::MAX)
            .flat_map(|parts| self.ask(&parts, start))
    }

    /// The best rows of each part whose keys are at most `limit`, by their ranks.
    fn find(&self, parts: &[Window], limit: Key, keep: usize) -> Vec<(Key, Count)> {
        let start = Answer::Best(Best { rows: Vec::new(), keep, worst: (limit, usize::MAX) });
        let answers = self.ask(parts, &start).into_iter().zip(parts);
        answers.flat_map(|(answer, part)| answer.ranked(part.start)).collect()
    }

    fn best(&self, keep: usize) -> Vec<(Key, Count)> {
        // Without a start from a sample, scores that keep getting better would stop the lanes at every leaf.
        let mut limit = self.engine.samples.get(keep - 1).copied().unwrap_or(Key::MAX);
        let mut best = Best { rows: Vec::new(), keep, worst: (limit, Count::BOUNDLESS) };
        for parts in self.engine.waves(self.window, self.wave, usize::MAX) {
            self.find(&parts, limit, keep).into_iter().for_each(|(key, rank)| best.add(key, rank));
            if best.prune() {
                limit = best.worst.0.saturating_sub(1);
            }
        }
        best.rows.sort_unstable();
        best.rows
    }

    fn count(&self, limit: Key) -> u128 {
        let count =
            |answer| if let Answer::Count { count, .. } = answer { count as u128 } else { 0 };
        self.ask_all(&Answer::Count { limit, count: 0 }).map(count).sum()
    }

    fn tally(&self, add: &mut dyn FnMut(Key, u128)) {
        for answer in self.ask_all(&Answer::Histogram(Histogram::default())) {
            let Answer::Histogram(part) = answer else { continue };
            part.into_counts().into_iter().for_each(|(key, times)| add(key, times));
        }
    }
}

impl<F: Formula, X: Threads<F>> Scores<F, X> {
    pub(super) fn engine(&self, is_high: bool, leaf: Leaf) -> Engine {
        let scorer = Keyed { formula: &self.formula, space: self.space, is_high };
        Engine::new(&scorer, self.window, is_high, leaf)
    }

    fn inquire<R>(&self, is_high: bool, leaf: Leaf, ask: impl FnOnce(&Inquiry<'_>) -> R) -> R {
        let (space, window, wave) = (self.space, self.window, self.threads.wave());
        let run = &|parts: &[Window], job: Job<'_>| {
            self.threads.map(&self.formula, parts, &|formula, part| {
                job(&Keyed { formula, space, is_high }, part)
            })
        };
        ask(&Inquiry { engine: self.engine(is_high, leaf), window, wave, run })
    }

    /// The closure has the last word on a row that is returned, as on the sign of a zero.
    fn scored(&self, (_, rank): (Key, Count)) -> Option<Scored<F::Score>> {
        let row = self.space.row_at(rank);
        Some((self.formula.score(&row)?, row))
    }

    pub(super) fn best(&self, is_high: bool, keep: usize) -> Vec<Scored<F::Score>> {
        let (leaf, mut best) = (if keep <= FEW_ROWS { Leaf::Sift } else { Leaf::Find }, Vec::new());
        if keep > 0 {
            for hit in self.inquire(is_high, leaf, |inquiry| inquiry.best(keep)) {
                best.extend(self.scored(hit));
            }
        }
        best
    }

    pub(super) fn count(&self, is_high: bool, bound: F::Score) -> u128 {
        let Some(key) = bound.to_key() else { return 0 };
        self.inquire(is_high, Leaf::Count, |inquiry| inquiry.count(key ^ -Key::from(is_high)))
    }

    pub(super) fn visit<R: Flow>(
        &self,
        is_high: bool,
        bound: F::Score,
        mut visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        let Some(key) = bound.to_key() else { return R::PROCEED };
        self.inquire(is_high, Leaf::Find, |inquiry| {
            for parts in inquiry.engine.waves(self.window, inquiry.wave, VISITED_AT_A_TIME) {
                for hit in inquiry.find(&parts, key ^ -Key::from(is_high), usize::MAX) {
                    let Some((score, row)) = self.scored(hit) else { continue };
                    proceed!(visit(score, &row));
                }
            }
            R::PROCEED
        })
    }

    pub(super) fn tally(&self) -> BTreeMap<F::Score, u128>
    where
        F::Score: Ord,
    {
        let mut counts = BTreeMap::new();
        let add = &mut |key, times| *counts.entry(F::Score::from_key(key)).or_default() += times;
        self.inquire(false, Leaf::Keep, |inquiry| inquiry.tally(add));
        counts
    }
}
