//! Asks one segment a question: cuts its rows into parts, and joins their answers in order.
//!
//! Nothing here knows the closure's type, so it is all compiled once, in this crate.

use alloc::vec::Vec;

use crate::base::Count;
use crate::scores::backends::states::{States, Task};
use crate::scores::backends::{
    Answer, Best, Findings, Found, Histogram, Hits, Scorer, Sum, one_by_one,
};
use crate::scores::choice::{Choice, Enumerator, Overrides, Preference, Query};
use crate::scores::problem::{Crew, Key, Multiplicity, Panic, Question, Segment, Total, caught};
use crate::sequence::Window;

pub(super) const TOO_MANY: &str = "the count of these rows does not fit in `u128`";

/// No count of a part overflows 32 bits.
const LONGEST_PART: usize = 1 << 30;

/// The hits of a wave wait to be visited in order, so its parts are no longer than this.
const LONGEST_VISITED_PART: usize = 1 << 21;

/// Where progress is reported, a wave is cut to about this share of the rows, but to no fewer than so many.
const REPORTS: f64 = 100.0;
const SHORTEST_REPORTED_PART: usize = 1 << 20;

/// The most bytes that states take, unless the user says otherwise.
const MEMORY: usize = 1 << 30;

/// The nanoseconds that it takes to note a hit and to make its row later. The benchmark `costs`
/// measures this on orders of ten items, of which one in a hundred passes.
const TIME_OF_HIT: f64 = 230.0;

/// A search for the first row tries so many with the closure before it plans anything. A light
/// closure takes about as long for them as planning does.
const ROWS_BEFORE_PLANNING: usize = 4096;

/// What is done for one part, with the scorer of the thread that does it.
pub(super) type Job<'a> = &'a (dyn Fn(&dyn Scorer, Window) -> Result<Answer, Panic> + Sync);

/// The segments that a window has rows of, each with those rows.
pub(super) fn windows_of(segments: &[Segment], mut window: Window) -> Vec<(&Segment, Window)> {
    let mut windows = Vec::new();
    for segment in segments {
        let own = Window::whole(segment.rows).skip(window.start).take(window.len);
        window = Window { start: window.start.minus(segment.rows), len: window.len.minus(own.len) };
        if !own.len.is_zero() {
            windows.push((segment, own));
        }
    }
    windows
}

/// Does a job for each part of a wave.
pub(super) type RunWave<'a> = &'a dyn Fn(&[Window], Job<'_>) -> Vec<Result<Answer, Panic>>;

#[derive(Clone, Copy)]
pub(super) struct Inquiry<'a> {
    pub(super) scorer: &'a dyn Scorer,
    /// The rows that are still to be asked.
    pub(super) rest: Window,
    pub(super) overrides: Overrides,
    /// Its size is the number of parts in a wave.
    pub(super) crew: Crew,
    pub(super) run: RunWave<'a>,
}

/// One of the best rows.
pub(super) struct Ranked {
    pub(super) key: Key,
    pub(super) segment: Segment,
    pub(super) state: Vec<usize>,
}

/// Adds a segment's best rows to those of the segments before it. None has a key above `limit`.
pub(super) fn merge_best(best: &mut Vec<Ranked>, inquiry: Inquiry<'_>, wanted: usize, limit: Key) {
    let limit = best.get(wanted - 1).map_or(limit, |worst| worst.key.saturating_sub(1));
    let mut earlier = core::mem::take(best).into_iter().peekable();
    for row in inquiry.plan(Question::Best(wanted)).best(wanted, limit) {
        best.extend(core::iter::from_fn(|| earlier.next_if(|other| other.key <= row.key)));
        best.push(row);
    }
    best.extend(earlier);
    best.truncate(wanted);
}

impl<'a> Inquiry<'a> {
    pub(super) fn plan(self, question: Question) -> Walk<'a> {
        let Self { scorer, rest: window, overrides, .. } = self;
        let query = Query { scorer, window, question, overrides };
        let choice = Choice::new(query, &mut |_, _| ());
        Walk { inquiry: self, choice, rows: window.len.to_f64(), may_stop: query.may_stop() }
    }
}

fn exact(count: Multiplicity) -> u128 {
    count.get().expect(TOO_MANY)
}

impl Walk<'_> {
    /// What the states find in each part of the rows, if there are states and they do not give up.
    fn findings(&mut self, limit: Key, may_split: bool) -> Option<Vec<Findings>> {
        let states = self.choice.method.leading_states()?;
        let findings = self.search(states, limit, may_split)?;
        self.inquiry.rest.len = Count::ZERO;
        self.inquiry.scorer.report(1.0);
        Some(findings)
    }

    /// Where prefixes merge, the threads share each layer. Elsewhere each takes a part of the rows.
    fn search(&self, states: &States, limit: Key, may_split: bool) -> Option<Vec<Findings>> {
        let Inquiry { rest, crew, overrides, run, .. } = self.inquiry;
        let splits = may_split && !states.merges() && !rest.len.is_boundless();
        let count = if splits { crew.size } else { 1 };
        let shards = (0..count).filter_map(|index| rest.shard(index, count).ok());
        let parts: Vec<Window> = shards.filter(|part| !part.len.is_zero()).collect();
        let task = Task {
            limit,
            bytes: overrides.memory.unwrap_or(MEMORY) / count,
            most_nanoseconds: self.choice.method.patience / count as f64,
            deadline: self.choice.method.end_of_trial(crew.size),
            reports: count == 1 && self.choice.method.expects_states(),
            crew: if splits { Crew::ALONE } else { crew },
            is_eager: overrides.preference == Preference::Blocks,
        };
        let answers =
            run(&parts, &|scorer, part| Ok(Answer::Findings(states.run(scorer, part, task))));
        let mut all = Vec::new();
        for answer in answers {
            let Ok(Answer::Findings(findings @ Findings { has_given_up: false, .. })) = answer
            else {
                return None;
            };
            all.push(findings);
        }
        Some(all)
    }

    /// Gives each key with a number of its rows, if the states can tell. It returns the excess of a sum.
    fn count_by_states(&mut self, limit: Key, add: &mut dyn FnMut(Key, Multiplicity)) -> i128 {
        let mut excess = 0;
        for findings in self.findings(limit, true).unwrap_or_default() {
            findings.counts.iter().for_each(|&(key, count)| add(key, count));
            excess += findings.excess;
        }
        excess
    }

    /// The best rows whose keys are at most `limit`, the best first.
    pub(super) fn best(mut self, wanted: usize, limit: Key) -> Vec<Ranked> {
        // Without a start from a sample, scores that keep getting better would stop every leaf.
        let mut limit =
            self.choice.sample_keys.get(wanted - 1).map_or(limit, |&key| key.min(limit));
        let segment = self.inquiry.scorer.segment();
        if let Some(parts) = self.findings(limit, true) {
            let mut all = Findings::default();
            parts
                .into_iter()
                .flat_map(|part| part.rows)
                .for_each(|found| all.add_row(found, wanted));
            let ranked = |Found { key, row }| Ranked { key, segment: segment.clone(), state: row };
            return all.rows.into_iter().map(ranked).collect();
        }
        let mut best = Best::new(wanted, (limit, Count::BOUNDLESS));
        while !self.is_done() {
            let start = Answer::Best(Best::new(wanted, (limit, usize::MAX)));
            self.ask_wave(LONGEST_PART, &start, &mut |part, answer| {
                let Some(Answer::Best(found)) = answer else { return };
                for &(key, offset) in &found.rows {
                    best.add(key, part.start.plus(Count::of(offset)));
                }
            });
            if best.is_full() {
                limit = best.worst.0.saturating_sub(1);
            }
        }
        let mut rows = Vec::with_capacity(best.rows.len());
        while let Some((key, rank)) = best.rows.pop() {
            rows.push(Ranked { key, segment: segment.clone(), state: segment.state_at(rank) });
        }
        rows.reverse();
        rows
    }

    pub(super) fn count(mut self, limit: Key) -> u128 {
        let mut total = 0u128;
        self.count_by_states(limit, &mut |_, count| {
            total = total.checked_add(exact(count)).expect(TOO_MANY);
        });
        self.ask_all(&Answer::Count { limit, count: 0 }, &mut |answer| {
            if let Answer::Count { count, .. } = answer {
                total += count as u128;
            }
        });
        total
    }

    pub(super) fn sum(mut self, total: &mut Total) {
        let excess = self.count_by_states(Key::MAX, &mut |score, count| {
            // A score of the states has at most 63 bits, so its product with 32 bits fits.
            for shift in (0..u128::BITS).step_by(32).filter(|_| score != 0) {
                total.add_integer(
                    score * i128::from((exact(count) >> shift) as u32),
                    shift as usize,
                );
            }
        });
        total.add_integer(excess, 0);
        let start = Answer::Sum(Sum::new(self.inquiry.scorer.score_type()));
        self.ask_all(&start, &mut |answer| {
            if let Answer::Sum(sum) = answer {
                total.add_total(sum.total);
            }
        });
    }

    /// A key may come several times, once for each part.
    pub(super) fn histogram(mut self, add: &mut dyn FnMut(Key, u128)) {
        self.count_by_states(Key::MAX, &mut |key, count| add(key, exact(count)));
        self.ask_all(&Answer::Histogram(Histogram::new()), &mut |answer| {
            if let Answer::Histogram(histogram) = answer {
                histogram.each(&mut |key, times| add(key, times.into()));
            }
        });
    }
}

/// The rows of a part that are to be visited.
pub(super) struct Visits {
    pub(super) part: Window,
    /// `None` if each row is to be scored again, since so many pass or since one panics.
    pub(super) hits: Option<Hits>,
}

/// Goes through an inquiry's rows by the method that was chosen, one wave of parts after another.
pub(super) struct Walk<'a> {
    inquiry: Inquiry<'a>,
    pub(super) choice: Choice,
    /// How many rows there were at the start.
    rows: f64,
    /// Whether the plain loop may stop before it comes to a row that panics.
    may_stop: bool,
}

impl Walk<'_> {
    pub(super) fn is_done(&self) -> bool {
        self.inquiry.rest.len.is_zero()
    }

    /// Whether this thread would just call the closure on each row.
    fn is_plain_loop(&self) -> bool {
        matches!(self.choice.method.enumeration, Enumerator::OneByOne(_))
            && self.inquiry.crew.size == 1
    }

    /// Takes the parts of the next wave off the rows. Each has about `longest` rows at most.
    fn next_wave(&mut self, longest: usize) -> Vec<Window> {
        let Inquiry { rest, crew, .. } = &mut self.inquiry;
        let (rows_in_batch, alignment) = match &self.choice.method.enumeration {
            Enumerator::OneByOne(_) => (1024, 1),
            Enumerator::Lanes(lanes) => (lanes.rows_in_batch(), lanes.alignment()),
        };
        let share = rest.len.at_most(usize::MAX).div_ceil(crew.size);
        let share = share.max(rows_in_batch).min(longest);
        let rows =
            share.next_multiple_of(if share >= rows_in_batch { rows_in_batch } else { alignment });
        let mut parts = Vec::new();
        while parts.len() < crew.size && !rest.len.is_zero() {
            let part = rest.take(Count::of(rows - rest.start.div_rem(alignment).1));
            *rest = rest.skip(part.len);
            parts.push(part);
        }
        parts
    }

    /// Asks the parts of the next wave, each from the same start. A part gets no answer if it
    /// panics, and the plain loop may stop before that.
    fn ask_wave(
        &mut self,
        longest: usize,
        start: &Answer,
        take: &mut dyn FnMut(Window, Option<Answer>),
    ) {
        let scorer = self.inquiry.scorer;
        let reported = (self.rows / REPORTS) as usize / self.inquiry.crew.size;
        let reported =
            if scorer.reports() { reported.max(SHORTEST_REPORTED_PART) } else { longest };
        let parts = self.next_wave(longest.min(reported));
        let choice = &self.choice;
        let answers = (self.inquiry.run)(&parts, &|scorer, part| {
            let mut answer = start.clone();
            caught(&mut || choice.run(scorer, part, &mut answer)).map(|()| answer)
        });
        for (&part, answer) in parts.iter().zip(answers) {
            match answer {
                Err(panic) if self.is_plain_loop() => panic.resume(),
                Err(panic) if !self.may_stop => one_by_one::panic_at_first(scorer, part, panic),
                answer => take(part, answer.ok()),
            }
        }
        scorer.report(1.0 - self.inquiry.rest.len.to_f64() / self.rows);
    }

    fn ask_all(&mut self, start: &Answer, take: &mut dyn FnMut(Answer)) {
        while !self.is_done() {
            self.ask_wave(LONGEST_PART, start, &mut |_, answer| {
                answer.into_iter().for_each(&mut *take)
            });
        }
    }

    /// The next wave's rows whose keys are at most `limit`.
    pub(super) fn next_visits(&mut self, limit: Key) -> Vec<Visits> {
        let mut visits = Vec::new();
        if self.is_plain_loop() {
            // Looking for the hits first would only score them twice.
            visits.push(Visits { part: self.next_wave(LONGEST_PART)[0], hits: None });
            return visits;
        }
        // Hits are worth looking for while they take under half the time that the closure would.
        let Inquiry { rest, crew, .. } = self.inquiry;
        let each = self.choice.nanoseconds_a_row.unwrap_or(TIME_OF_HIT);
        let rows = rest.len.at_most(LONGEST_VISITED_PART * crew.size) / crew.size;
        let most = (rows as f64 * each / (each + TIME_OF_HIT) / 2.0) as usize;
        let start = Answer::Visit(Hits::new(limit, most));
        self.ask_wave(LONGEST_VISITED_PART, &start, &mut |part, answer| {
            let hits = match answer {
                Some(Answer::Visit(hits)) if !hits.are_too_many() => Some(hits),
                _ => None,
            };
            visits.push(Visits { part, hits });
        });
        visits
    }
}

/// A search for the first row that has a score. It names runs of rows for the closure to try, in
/// order, and skips only rows that are sure to be dropped.
///
/// A plain loop would never see a panic past that row. So a part that panics is just such a run.
pub(super) struct Search<'a> {
    inquiry: Inquiry<'a>,
    has_started: bool,
    walk: Option<Walk<'a>>,
    /// The runs that are still to be tried, the last first, and whether each is a row that was found.
    pending: Vec<(Window, bool)>,
    /// The parts double in length, so that little is done past the first row.
    part_len: usize,
}

/// A run of rows for the closure to try.
pub(super) struct Candidates {
    /// That of the first row.
    pub(super) state: Vec<usize>,
    pub(super) rows: usize,
    /// Whether it is one row that a back end has found to have a score.
    pub(super) is_found: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(inquiry: Inquiry<'a>) -> Self {
        let has_started = inquiry.overrides.ignores_time;
        Self { inquiry, has_started, walk: None, pending: Vec::new(), part_len: 1 << 15 }
    }

    pub(super) fn next_candidates(&mut self) -> Option<Candidates> {
        if self.has_started && self.walk.is_none() && !self.inquiry.rest.len.is_zero() {
            let walk = self.walk.insert(self.inquiry.plan(Question::Best(1)));
            if let Some(mut parts) = walk.findings(Key::MAX, false) {
                self.inquiry.rest.len = Count::ZERO;
                return Some(Candidates {
                    state: parts.pop()?.rows.pop()?.row,
                    rows: 1,
                    is_found: true,
                });
            }
        }
        let (run, is_found) = self.next_run()?;
        let state = self.inquiry.scorer.segment().state_at(run.start);
        Some(Candidates { state, rows: run.len.at_most(usize::MAX), is_found })
    }

    fn take_run(&mut self, rows: usize) -> Option<(Window, bool)> {
        let rest = &mut self.inquiry.rest;
        let run = rest.take(Count::of(rows));
        *rest = rest.skip(run.len);
        (!run.len.is_zero()).then_some((run, false))
    }

    fn next_run(&mut self) -> Option<(Window, bool)> {
        if !core::mem::replace(&mut self.has_started, true) {
            return self.take_run(ROWS_BEFORE_PLANNING);
        }
        let Some(walk) = self.walk.as_mut().filter(|walk| !walk.is_plain_loop()) else {
            return self.take_run(usize::MAX);
        };
        while self.pending.is_empty() && !walk.is_done() {
            let start = Answer::Best(Best::new(1, (Key::MAX, usize::MAX)));
            walk.ask_wave(self.part_len, &start, &mut |part, answer| match answer {
                Some(Answer::Best(Best { rows, .. })) => {
                    let row = |&(_, offset): &(Key, usize)| part.skip(Count::of(offset));
                    self.pending
                        .extend(rows.peek().map(|first| (row(first).take(Count::ONE), true)));
                }
                _ => self.pending.push((part, false)),
            });
            self.pending.reverse();
            self.part_len = (2 * self.part_len).min(LONGEST_PART);
        }
        self.pending.pop()
    }
}
