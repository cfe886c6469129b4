//! The part of each question that needs the closure's own types.

use alloc::{collections::BTreeMap, vec::Vec};
use core::marker::PhantomData;
use core::ops::ControlFlow::{Break, Continue};
use core::ops::Range;

use super::first::{Candidates, FirstRow};
use super::inquiry::{Inquiry, Job, windows_of};
use super::joining::{Ranked, TOO_MANY, merge_best};
use super::scores::{Scored, Scores};
use super::subsets;
use super::threads::Threads;
use super::walk::{Visits, Walk};
use crate::base::{Count, Flow, proceed};
use crate::scores::backends::Oriented;
use crate::scores::choice::{Choice, Overrides, Preference, Query};
use crate::scores::passes::Observer;
use crate::scores::problem::labels::{Labels, Row};
use crate::scores::problem::score::{Comparable, Number, Score, compare};
use crate::scores::problem::{Direction, Key, Question, Segment, Total};
use crate::scores::trace::{Formula, Progress};
use crate::sequence::Window;

/// The next hit's row is found by stepping if it is at most so many rows on, and else by its rank.
const MOST_STEPS_TO_HIT: usize = 16;

impl<F: Formula<R>, X: Threads<F>, R: Row + ?Sized> Scores<F, X, R> {
    /// The choice for `min` on the segment with the most rows, whatever the time that it takes. It comes
    /// with the estimated nanoseconds for all rows.
    pub(super) fn choose_for_plan(&self, observer: Observer<'_>) -> Option<(Choice, f64)> {
        let mut choose = |segment: &Segment, window: Window| {
            let direction = Direction::Lowest;
            let scorer = &Oriented {
                formula: &self.formula,
                segment,
                direction,
                ties: &self.ties,
                shares: [0.0; 2],
                row: PhantomData,
            };
            let overrides = Overrides { ignores_time: true, ..self.overrides };
            let choice = Choice::new(
                Query { scorer, window, question: Question::Best(1), overrides, time_limit: None },
                observer,
            );
            let segments = self.window.len.to_f64() / window.len.to_f64();
            let nanoseconds = segments * choice.estimate(window.len.to_f64(), segment.space.width);
            (choice, nanoseconds)
        };
        if let Some(digits) = subsets::as_digits(&self.segments, self.window) {
            let choice = choose(&digits, self.window);
            if subsets::pays(&digits, choice.0.nanoseconds) {
                return Some(choice);
            }
        }
        let windows = windows_of(&self.segments, self.window);
        let &(segment, window) = windows.iter().max_by_key(|(_, window)| window.len)?;
        Some(choose(segment, window))
    }

    /// Asks a question, or the part of one that is this share of its work, and tells any listener.
    #[inline]
    pub(super) fn reported<T>(&self, share: Range<f64>, question: impl FnOnce() -> T) -> T {
        self.formula.report(Progress::Starts(share));
        let answer = question();
        self.formula.report(Progress::Ends);
        answer
    }

    /// Asks each segment that has some of the rows, in order, until `ask` gives `false`.
    fn inquire_in(
        &self,
        segments: &[Segment],
        direction: Direction,
        ask: &mut dyn FnMut(Inquiry<'_>) -> bool,
    ) {
        let (mut done, ties) = (Count::ZERO, &self.ties[..]);
        for (segment, window) in windows_of(segments, self.window) {
            let before = done;
            done = done.plus(window.len);
            let shares = [before, done].map(|rows| rows.to_f64() / self.window.len.to_f64());
            let run = &|parts: &[Window], job: Job<'_>| {
                self.threads.map(&self.formula, parts, &|formula: &F, part| {
                    job(
                        &Oriented { formula, segment, direction, ties, shares, row: PhantomData },
                        part,
                    )
                })
            };
            let scorer = &Oriented {
                formula: &self.formula,
                segment,
                direction,
                ties,
                shares,
                row: PhantomData,
            };
            let crew = self.threads.crew();
            if !ask(Inquiry { scorer, rest: window, overrides: self.overrides, crew, run }) {
                return;
            }
        }
    }

    fn inquire(&self, direction: Direction, ask: &mut dyn FnMut(Inquiry<'_>) -> bool) {
        self.inquire_in(&self.segments, direction, ask);
    }

    /// Walks a whole powerset as digits, if the rows are one and that pays. Tells whether it did.
    fn walk_digits(
        &self,
        direction: Direction,
        question: Question,
        take: &mut dyn FnMut(Walk<'_>),
    ) -> bool {
        let digits = subsets::as_digits(&self.segments, self.window);
        let mut pays = false;
        self.inquire_in(digits.as_slice(), direction, &mut |inquiry| {
            let walk = Walk::new(inquiry, question);
            pays = subsets::pays(inquiry.scorer.segment(), walk.choice.nanoseconds);
            pays.then(|| take(walk)).is_some()
        });
        pays
    }

    /// Walks all rows, for a question to which their order does not matter.
    fn walk_all(&self, direction: Direction, question: Question, take: &mut dyn FnMut(Walk<'_>)) {
        if !self.walk_digits(direction, question, take) {
            self.inquire(direction, &mut |inquiry| {
                take(Walk::new(inquiry, question));
                true
            });
        }
    }

    /// The plain loop, over so many rows from a state on. It visits those that have a score.
    #[inline(never)]
    fn each<V: Flow>(
        &self,
        segment: &Segment,
        state: &mut [usize],
        rows: usize,
        mut visit: impl FnMut(Key, F::Score, &R) -> V,
    ) -> V {
        self.formula.labels().each(
            segment,
            state,
            rows,
            #[inline(always)]
            |_, row| match self.formula.score(row).map(|score| (score.key(&self.ties), score)) {
                Some((Some(key), score)) => visit(key, score, row),
                _ => V::PROCEED,
            },
        )
    }

    /// The first of so many rows that has a score. The closure has the last word on a row that is
    /// returned, as on the sign of a zero.
    pub(super) fn first_of(
        &self,
        segment: &Segment,
        state: &mut [usize],
        rows: usize,
    ) -> Option<Scored<F::Score, R>> {
        let first =
            |_, score, row: &R| -> core::ops::ControlFlow<_> { Break((score, row.to_owned())) };
        match self.each(segment, state, rows, first) {
            Break(first) => Some(first),
            Continue(()) => None,
        }
    }

    /// The best rows by one part of their scores, which is all of a number.
    pub(super) fn best_of_part(
        &self,
        direction: Direction,
        wanted: usize,
    ) -> Vec<Scored<F::Score, R>> {
        if wanted == 0 {
            return Vec::new();
        }
        let mut of_digits = None;
        for question in subsets::questions_for(&self.segments, wanted) {
            if of_digits.is_none() {
                self.walk_digits(direction, question, &mut |walk| {
                    of_digits = subsets::best(walk, wanted)
                });
            }
        }
        let best = match of_digits {
            Some(Ok(best)) => best,
            Some(Err(last_key)) => self.best_in_order(direction, wanted, Some(last_key)),
            None => self.best_in_order(direction, wanted, None),
        };
        let mut rows = Vec::with_capacity(best.len());
        for Ranked { key, segment, mut state } in best {
            let row = self.first_of(&segment, &mut state, 1);
            let own_key = row.as_ref().and_then(|(score, _)| score.key(&self.ties));
            if own_key.map(|own| direction.orient(own)) != Some(key)
                && let Some(plain) = self.by_closure_alone()
            {
                return plain.best_of_part(direction, wanted);
            }
            rows.extend(row);
        }
        rows
    }

    /// The same scores without their graph, which has given a row another score than the closure
    /// does. It is `None` if they have none already.
    fn by_closure_alone(&self) -> Option<Self> {
        let overrides = Overrides { preference: Preference::Closure, ..self.overrides };
        (self.overrides.preference != Preference::Closure)
            .then(|| Self { overrides, ..self.clone() })
    }

    /// `last_key` is that of the last row that is wanted, if that is known.
    fn best_in_order(
        &self,
        direction: Direction,
        wanted: usize,
        last_key: Option<Key>,
    ) -> Vec<Ranked> {
        let mut best = Vec::new();
        self.inquire(direction, &mut |inquiry| {
            merge_best(&mut best, inquiry, wanted, last_key.unwrap_or(Key::MAX));
            // No later row can beat the first of those that have the best score.
            wanted > 1 || best.is_empty() || last_key.is_none()
        });
        best
    }

    pub(super) fn find_first(&self) -> Option<Scored<F::Score, R>> {
        let mut first = None;
        let mut plain = None;
        self.inquire(Direction::Any, &mut |inquiry| {
            let segment = inquiry.scorer.segment();
            let mut search = FirstRow::new(inquiry);
            while let Some(Candidates { mut state, rows, is_found }) = search.next_candidates() {
                first = self.first_of(segment, &mut state, rows);
                plain = self.by_closure_alone().filter(|_| is_found && first.is_none());
                if first.is_some() || plain.is_some() {
                    return false;
                }
            }
            true
        });
        plain.map_or(first, |plain| plain.find_first())
    }

    /// The number of rows whose keys are at most a limit.
    pub(super) fn count_to(&self, direction: Direction, limit: Key) -> u128 {
        let mut count = 0u128;
        self.walk_all(direction, Question::Count { at_most: limit }, &mut |walk| {
            count = count.checked_add(walk.count(limit)).expect(TOO_MANY);
        });
        count
    }

    pub(super) fn total(&self) -> Total {
        let mut total = Total::new();
        self.walk_all(Direction::Lowest, Question::Sum, &mut |walk| walk.sum(&mut total));
        total
    }

    pub(super) fn tally(&self) -> BTreeMap<F::Score, u128>
    where
        F::Score: Score + Ord,
    {
        let mut counts = BTreeMap::<_, u128>::new();
        let add = &mut |key, times: u128| {
            let count = counts.entry(F::Score::from_key(key)).or_default();
            *count = count.checked_add(times).expect(TOO_MANY);
        };
        self.walk_all(Direction::Lowest, Question::Histogram, &mut |walk| walk.histogram(add));
        counts
    }

    pub(super) fn visit<V: Flow>(
        &self,
        direction: Direction,
        bound: F::Score,
        mut visit: impl FnMut(F::Score, &R) -> V,
    ) -> V {
        let mut flow = V::PROCEED;
        let Some(limit) = bound.key(&self.ties).map(|key| direction.orient(key)) else {
            return flow;
        };
        let orientation = direction.orientation();
        let mut visit_passing = |key, score, row: &R| {
            let passes = orientation.apply(key) <= limit
                && (F::Score::PARTS == 1 || compare(direction, score, bound).is_le());
            if passes { visit(score, row) } else { V::PROCEED }
        };
        self.inquire(direction, &mut |inquiry| {
            let segment = inquiry.scorer.segment();
            let mut walk = Walk::new(inquiry, Question::Visit);
            while !flow.stops() && !walk.is_done() {
                flow = self.visit_wave(segment, walk.next_visits(limit), &mut visit_passing);
            }
            !flow.stops()
        });
        flow
    }

    fn visit_wave<V: Flow>(
        &self,
        segment: &Segment,
        wave: Vec<Visits>,
        visit: &mut impl FnMut(Key, F::Score, &R) -> V,
    ) -> V {
        for Visits { part, hits } in wave {
            let mut state = segment.state_at(part.start);
            let Some(hits) = hits else {
                proceed!(self.each(segment, &mut state, part.len.at_most(usize::MAX), &mut *visit));
                continue;
            };
            let mut at = 0;
            while let Some(hit) = hits.next_from(at) {
                if hit - at > MOST_STEPS_TO_HIT {
                    state = segment.state_at(part.start.plus(Count::of(hit)));
                } else {
                    (at..hit).for_each(|_| segment.advance(&mut state));
                }
                proceed!(self.each(segment, &mut state, 1, &mut *visit));
                at = hit + 1;
            }
        }
        V::PROCEED
    }
}
