//! Goes through an inquiry's rows by the method that was chosen: cuts them into parts, and asks those in waves.

use alloc::vec::Vec;

use perm_solver::{Findings, Outcome};

use super::inquiry::Inquiry;
use crate::scores::backends::{Answer, Hits, Task, one_by_one};
use crate::scores::choice::{Choice, Method, Query, SHARE_OF_TRIAL, end_of_trial};
use crate::scores::problem::{Crew, Direction, Key, Panic, Question, Stopwatch, caught};
use crate::{base::Count, sequence::Window};

/// No count of a part overflows 32 bits.
pub(super) const LONGEST_PART: usize = 1 << 30;

/// The hits of a wave wait to be visited in order, so its parts are no longer than this.
const LONGEST_VISITED_PART: usize = 1 << 21;

/// Where progress is reported, a wave has at most this share of the rows, or so many if that is more.
const SHARE_OF_WAVE: f64 = 0.01;
const SHORTEST_REPORTED_PART: usize = 1 << 20;

/// It also takes about so many nanoseconds at most. Its parts grow by at most this factor.
const TIME_OF_WAVE: f64 = 1e8;
const GROWTH: f64 = 8.0;

/// The nanoseconds that it takes to note a hit and to make its row later. The benchmark `costs`
/// measures this on orders of ten items, of which one in a hundred passes.
const TIME_OF_HIT: f64 = 230.0;

/// The rows of a part that are to be visited.
pub(super) struct Visits {
    pub(super) part: Window,
    /// `None` if each row is to be scored again, since so many pass or since one panics.
    pub(super) hits: Option<Hits>,
}

pub(super) struct Walk<'a> {
    pub(super) inquiry: Inquiry<'a>,
    pub(super) choice: Choice,
    pub(super) question: Question,
    /// How many rows there were at the start.
    rows: f64,
    /// Whether the plain loop may stop before it comes to a row that panics.
    may_stop: bool,
    /// Where progress is reported, the length of the last wave's parts, and when that started.
    last_wave: Option<(usize, Stopwatch)>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(inquiry: Inquiry<'a>, question: Question) -> Self {
        let Inquiry { scorer, rest: window, overrides, .. } = inquiry;
        let query = Query { scorer, window, question, overrides, time_limit: None };
        let choice = Choice::new(query, &mut |_, _| ());
        Self {
            inquiry,
            choice,
            question,
            rows: window.len.to_f64(),
            may_stop: query.may_stop(),
            last_wave: None,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.inquiry.rest.len.is_zero()
    }

    /// Whether this thread would just call the closure on each row.
    pub(super) fn is_plain_loop(&self) -> bool {
        matches!(self.choice.method, Method::OneByOne(_)) && self.inquiry.crew.size == 1
    }

    fn ask(&self, parts: &[Window], task: &Task) -> Vec<Result<Answer, Panic>> {
        let backend = self.choice.method.backend();
        (self.inquiry.run)(parts, &|scorer, part| {
            caught(&mut || backend.answer(scorer, part, task))
        })
    }

    /// What the states find, if they come first. Unless that is complete, the rows are still to be asked.
    ///
    /// Where prefixes merge, the threads share each layer. Elsewhere each takes a part of the rows.
    pub(super) fn search(&mut self, limit: Key) -> Option<Outcome> {
        let (states, nanoseconds) = self.choice.method.leading_states()?;
        let Inquiry { scorer, rest, crew, overrides, .. } = self.inquiry;
        let wants_first =
            self.question == Question::Best(1) && scorer.direction() == Direction::Any;
        let splits = !wants_first && !states.solver().is_best_whole() && !rest.len.is_boundless();
        let count = if splits { crew.size } else { 1 };
        let shards = (0..count).filter_map(|index| rest.shard(index, count).ok());
        let parts: Vec<Window> = shards.filter(|part| !part.len.is_zero()).collect();
        let task = Task {
            bytes: overrides.bytes() / count,
            most_work: nanoseconds / count as f64,
            rival_work: nanoseconds / SHARE_OF_TRIAL / crew.size as f64,
            deadline: end_of_trial(nanoseconds, crew.size),
            crew: if splits { Crew::ALONE } else { crew },
            weight: if states.nanoseconds() <= nanoseconds { 1.0 / count as f64 } else { 0.0 },
            ..Task::new(self.question, limit)
        };
        let wanted = if let Question::Best(wanted) = self.question { wanted } else { 0 };
        let mut all = Outcome { findings: Findings::default(), is_complete: true };
        for answer in self.ask(&parts, &task) {
            // The rows that may panic are scored in order, and so are the parts.
            let Answer::Searched(outcome) = answer.unwrap_or_else(|panic| panic.resume()) else {
                continue;
            };
            all.is_complete &= outcome.is_complete;
            all.findings.absorb(outcome.findings, wanted);
        }
        if all.is_complete {
            self.inquiry.rest.len = Count::ZERO
        } else {
            self.choice.method.end_trial()
        }
        Some(all)
    }

    /// Reports the rows so far, and gives the length of parts whose wave ends soon enough for the next report.
    fn pace(&mut self) -> usize {
        let Inquiry { scorer, rest, crew, .. } = self.inquiry;
        scorer.report(1.0 - rest.len.to_f64() / self.rows);
        let timely = self.last_wave.map_or(1.0, |(len, stopwatch)| {
            len as f64
                * stopwatch.nanoseconds().map_or(GROWTH, |time| (TIME_OF_WAVE / time).min(GROWTH))
        });
        let share = (SHARE_OF_WAVE * self.rows) as usize / crew.size;
        (timely as usize).clamp(1, share.max(SHORTEST_REPORTED_PART))
    }

    /// Takes the parts of the next wave off the rows. Each has about `longest` rows at most.
    pub(super) fn next_wave(&mut self, mut longest: usize) -> Vec<Window> {
        let grain = self.choice.method.backend().grain();
        let reports = self.inquiry.scorer.reports();
        if reports {
            longest = longest.min(self.pace());
        }
        let Inquiry { rest, crew, .. } = &mut self.inquiry;
        let share = rest.len.at_most(usize::MAX).div_ceil(crew.size);
        let share = share.max(grain.batch).min(longest);
        let rows = share.next_multiple_of(if share >= grain.batch {
            grain.batch
        } else {
            grain.alignment
        });
        self.last_wave = reports.then(|| (rows, Stopwatch::start()));
        let mut parts = Vec::new();
        while parts.len() < crew.size && !rest.len.is_zero() {
            let part = rest.take(Count::of(rows - rest.start.div_rem(grain.alignment).1));
            *rest = rest.skip(part.len);
            parts.push(part);
        }
        parts
    }

    /// Asks the parts of the next wave. A part gets no answer if it panics, and the plain loop may
    /// stop before that.
    pub(super) fn ask_wave(
        &mut self,
        longest: usize,
        task: &Task,
        take: &mut dyn FnMut(Window, Option<Answer>),
    ) {
        let parts = self.next_wave(longest);
        for (&part, answer) in parts.iter().zip(self.ask(&parts, task)) {
            match answer {
                Err(panic) if self.is_plain_loop() => panic.resume(),
                Err(panic) if !self.may_stop => {
                    one_by_one::panic_at_first(self.inquiry.scorer, part, panic)
                }
                answer => take(part, answer.ok()),
            }
        }
    }

    /// Gives `take` answers that cover all the rows.
    pub(super) fn ask_all(&mut self, limit: Key, take: &mut dyn FnMut(Answer)) {
        if let Some(outcome) = self.search(limit).filter(|outcome| outcome.is_complete) {
            take(Answer::Searched(outcome));
        }
        let task = &Task::new(self.question, limit);
        while !self.is_done() {
            self.ask_wave(LONGEST_PART, task, &mut |_, answer| {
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
        let most_hits = (rows as f64 * each / (each + TIME_OF_HIT) / 2.0) as usize;
        let task = Task { most_hits, ..Task::new(Question::Visit, limit) };
        self.ask_wave(LONGEST_VISITED_PART, &task, &mut |part, answer| {
            let hits = match answer {
                Some(Answer::Visit(hits)) if !hits.are_too_many() => Some(hits),
                _ => None,
            };
            visits.push(Visits { part, hits });
        });
        visits
    }
}
