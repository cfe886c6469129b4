//! The exact methods, cut into turns: beams that grow, the whole pass, and parts of an enumeration.

use perm_solver::{Findings, Search};

use super::candidates::Candidates;
use super::incumbent::locked;
use super::race::Race;
use crate::base::Count;
use crate::scores::backends::states::{States, ends_of};
use crate::scores::backends::{Answer, Task};
use crate::scores::choice::{Choice, SLOWDOWN};
use crate::scores::problem::{Crew, Deadline, Key, Monitor, Question};

/// A part of an enumeration takes about so many nanoseconds at most, and at most this share of all the time.
const LONGEST_PART: f64 = 5e7;
const SHARE_OF_PART: f64 = 0.02;

/// Its parts grow by at most this factor, and no count of one overflows 32 bits.
const GROWTH: f64 = 8.0;
const MOST_ROWS: f64 = (1 << 30) as f64;

/// A last beam that fills the time allowed is run only if it is at least this share of the next one's width.
const NARROWEST: f64 = 0.25;

/// Scores rows for a turn of so many nanoseconds, as long as all threads together can still score them all
/// in time. With no end to the turn there is nothing else to do, and it goes on until the time is up.
#[inline]
pub(super) fn enumerate(
    race: &Race<'_>,
    rows: &dyn Candidates,
    choice: &Choice,
    threads: usize,
    turn: f64,
) {
    let Some(backend) = choice.method.enumerator().filter(|_| race.trusts_graph()) else { return };
    let (grain, all) = (backend.grain(), race.window.len.to_f64());
    let estimate = if choice.nanoseconds.is_finite() {
        SLOWDOWN * choice.nanoseconds / all
    } else {
        race.nanoseconds_a_row
    };
    // The lanes take as long for one row as for a batch.
    let least_rows = if choice.nanoseconds.is_finite() { grain.batch as f64 } else { 1.0 };
    let longest = LONGEST_PART.min(SHARE_OF_PART * race.time());
    let (mut len, end) = (8.0, race.incumbent.now() + turn);
    while race.goes_on() && race.incumbent.now() < end {
        let mut shared = locked(&race.enumeration);
        // The first parts are too short to show the pace.
        let each =
            if shared.nanoseconds > longest { shared.nanoseconds / shared.rows } else { estimate };
        let time = each * (shared.rest.len.to_f64() / threads as f64).max(least_rows);
        if shared.rest.len.is_zero() || time > race.time_left() && turn.is_finite() {
            return;
        }
        len = (GROWTH * len)
            .min(longest / each)
            .min(all / threads as f64)
            .clamp(least_rows, MOST_ROWS.max(least_rows));
        let aligned = (len as usize).next_multiple_of(grain.alignment)
            - shared.rest.start.div_rem(grain.alignment).1;
        let part = shared.rest.take(Count::of(aligned));
        shared.rest = shared.rest.skip(part.len);
        shared.open_parts += 1;
        drop(shared);

        let started = race.incumbent.now();
        let limit = race.limit();
        let mut least = limit.saturating_add(1);
        if let Answer::Best(best) =
            backend.answer(rows.scorer(), part, &Task::new(Question::Best(1), limit))
            && let Some(&(key, offset)) = best.rows.peek()
        {
            least = key;
            race.offer(rows, &race.segment.state_at(part.start.plus(Count::of(offset))), Some(key));
        }
        let time = race.incumbent.now() - started;
        len = len.min(part.len.to_f64() * longest / time / GROWTH);
        let mut shared = locked(&race.enumeration);
        shared.open_parts -= 1;
        shared.least = shared.least.min(least);
        shared.rows += part.len.to_f64();
        shared.nanoseconds += time;
        if shared.rest.len.is_zero() && shared.open_parts == 0 {
            race.raise_dual_bound(shared.least);
        }
        drop(shared);
        race.report(rows);
    }
}

/// The layered search of one thread.
pub(super) struct Prover<'a> {
    race: &'a Race<'a>,
    rows: &'a dyn Candidates,
    states: &'a States,
    search: Search<'a>,
    /// How many times its estimate the last beam took.
    pace: f64,
    /// The nanoseconds of all turns so far.
    pub(super) spent: f64,
    /// Whether the last turn has found a better row.
    pub(super) has_gained: bool,
    /// The most time that the whole pass has been given.
    longest_try: f64,
    /// Whether the cases other than the usual one are still to be searched. No bound holds until then.
    has_others: bool,
}

impl<'a> Prover<'a> {
    #[inline]
    pub(super) fn new(race: &'a Race<'a>, rows: &'a dyn Candidates, states: &'a States) -> Self {
        let mut search =
            Search::new(states.solver(), ends_of(&race.segment, race.window), Key::MAX);
        search.settle_for_any_best();
        let has_others = states.has_other_cases();
        if !has_others {
            race.raise_dual_bound(states.outer_key(search.dual_bound()));
        }
        Self {
            race,
            rows,
            states,
            search,
            pace: SLOWDOWN,
            spent: 0.0,
            has_gained: false,
            longest_try: 0.0,
            has_others,
        }
    }

    /// Takes one turn of at most so many nanoseconds, if anything can be done in those.
    #[inline]
    pub(super) fn take_turn(&mut self, allowed: f64, crew: Crew) -> Option<()> {
        let Self { race, rows, states, .. } = *self;
        let bytes = race.overrides.bytes();
        let (whole, beam) = (SLOWDOWN * states.nanoseconds(), self.search.next_beam(bytes));
        // The whole pass has quicker stores than a beam, but leaves nothing if it is stopped.
        let is_sure =
            !states.may_overrun() && beam.is_some_and(|beam| whole < 50.0 * self.pace * beam);
        let allowed =
            if is_sure && whole < race.time_left() { race.time_left() * 0.9 } else { allowed };
        let tries_whole =
            (beam.is_none() || is_sure && whole < allowed) && allowed > 4.0 * self.longest_try;
        let beam = beam.filter(|beam| NARROWEST * self.pace * beam < allowed);
        let is_open = !self.search.is_complete() || self.has_others;
        (race.trusts_graph() && is_open && (tries_whole || beam.is_some())).then_some(())?;

        let listener = &|_| race.report(rows);
        let mut monitor = Monitor::new(bytes);
        monitor.deadline = Some(Deadline::after(allowed.min(race.time_left() * 0.95)));
        (monitor.crew, monitor.is_cancelled) = (crew, Some(&race.is_over));
        monitor.listener = rows.scorer().reports().then_some(listener);
        let (started, limit) = (race.incumbent.now(), race.limit());
        self.search.lower_limit(states.inner_limit(limit));
        if tries_whole {
            self.longest_try = allowed;
            _ = self.search.finish(&mut monitor);
        } else {
            self.search.narrow_to(0.8 * allowed / self.pace);
            let estimate = self.search.next_beam(bytes)?;
            let is_stopped = self.search.widen(&mut monitor).is_err();
            self.pace =
                (race.incumbent.now() - started) / estimate * if is_stopped { 4.0 } else { 1.0 };
            if !is_stopped && !self.search.is_complete() {
                _ = self.search.tune(monitor.work, &mut monitor);
            }
        }
        let found = self.search.incumbent().map(|found| (states.outer_key(found.key), &found.row));
        let found = found.filter(|&(key, _)| key <= limit);
        found
            .iter()
            .for_each(|&(key, row)| race.offer(rows, &race.segment.state_of(row), Some(key)));
        self.has_gained = found.is_some();
        if self.has_others {
            let (task, mut others) =
                (Task::new(Question::Best(1), race.limit()), Findings::default());
            self.has_others = states
                .search_others(rows.scorer(), race.window, &task, &mut others, &mut monitor)
                .is_err();
            others.worst().iter().for_each(|found| {
                race.offer(rows, &race.segment.state_of(&found.row), Some(found.key))
            });
        }
        if !self.has_others {
            // The other cases have no better row than the incumbent, and a complete search has none either.
            let (known, is_complete) = (race.limit().saturating_add(1), self.search.is_complete());
            let own = if is_complete {
                limit.saturating_add(1)
            } else {
                states.outer_key(self.search.dual_bound())
            };
            race.raise_dual_bound(own.min(known));
        }
        self.spent += race.incumbent.now() - started;
        Some(())
    }
}
