//! Shares a thread's time out. The first thread plans and runs the layered search. All run local search,
//! and all help with an enumeration that can end in time.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use perm_solver::local::Heat;

use super::candidates::Candidates;
use super::improver::Improver;
use super::prover::{Prover, enumerate};
use super::race::Race;
use crate::scores::choice::{Choice, Overrides, Preference, Query, TimeLimit};
use crate::scores::problem::{Crew, Question};

/// The first cycle of local search takes so many nanoseconds, and at most this share of the time that is
/// allowed, or that the closure would take on all rows.
const FIRST_CYCLE: f64 = 5e5;
const SHARE_OF_FIRST_CYCLE: f64 = 0.02;

/// Planning may take this share of the time, or the second if no row has been found yet. It is not worth
/// starting with less time than so many calls of the closure take.
const SHARES_OF_PLANNING: [f64; 2] = [0.2, 0.6];
const FEWEST_CALLS: f64 = 500.0;

/// The layered search gets this share of the time, or the second while local search has nothing to show:
/// when no row is known, when a beam has just done better, or when so many cycles have found the same.
const SHARES_OF_PROVER: [f64; 2] = [0.06, 0.6];
const REPEATS: usize = 3;

/// An enumeration that can end in time pauses after the time of so many cycles, so that good rows come early.
const CYCLES_OF_ENUMERATION: f64 = 24.0;

/// This share of the time is kept for gentle cycles at the end, each of at least so many nanoseconds.
const SHARE_OF_GENTLE_CYCLES: f64 = 0.2;
const GENTLE_CYCLE: f64 = 1e6;

/// The last full cycle takes all the time until then, once that is less than so many of the next.
const LAST_CYCLES: f64 = 3.0;

/// Stops the other threads if this one panics.
struct Alarm<'a>(&'a AtomicBool);

impl Drop for Alarm<'_> {
    #[inline]
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}

/// Works on a race as one of so many threads, until it is over.
#[inline]
pub(super) fn take(race: &Race<'_>, rows: &dyn Candidates, threads: usize, crew: Crew) {
    let (_alarm, seat) = (Alarm(&race.is_over), race.take_seat());
    let first_cycle =
        FIRST_CYCLE.min(SHARE_OF_FIRST_CYCLE * race.time().min(race.time_one_by_one()));
    let mut improver = (!race.is_short() && race.goes_on())
        .then(|| Improver::new(race, rows, seat, first_cycle))
        .flatten();
    if let Some(improver) = &mut improver {
        improver.run(first_cycle, Heat::Full, None);
    }
    if seat == 0 || improver.is_none() {
        race.choice.get_or_init(|| plan(race, rows));
    }
    let (mut prover, mut network) = (None, None);
    while race.goes_on() {
        if let Some(choice) = race.choice.get() {
            if let Some(states) = choice.method.states().filter(|_| network.is_none()) {
                prover = (seat == 0).then(|| Prover::new(race, rows, states));
                network = Some(states.solver().network());
            }
            if let Some(prover) = &mut prover {
                prove(race, prover, improver.as_ref(), crew);
            }
            enumerate(
                race,
                rows,
                choice,
                threads,
                improver.as_ref().map_or(f64::INFINITY, |it| CYCLES_OF_ENUMERATION * it.cycle),
            );
        }
        let Some(improver) = improver.as_mut().filter(|_| race.goes_on()) else { return };
        let until_gentle = (1.0 - SHARE_OF_GENTLE_CYCLES) * race.time() - race.time_spent();
        let (time, heat) = match improver.cycle {
            _ if until_gentle <= 0.0 => {
                (race.time_left().min(GENTLE_CYCLE.max(race.time() / 1000.0)), Heat::Gentle)
            }
            cycle if until_gentle < LAST_CYCLES * cycle => (until_gentle, Heat::Full),
            cycle => (cycle, Heat::Full),
        };
        let has_own_keys =
            race.choice.get().and_then(|it| it.method.states()).is_some_and(|it| it.has_own_keys());
        improver.run(time, heat, network.as_ref().map(|network| (network, has_own_keys)));
    }
}

#[inline]
fn plan(race: &Race<'_>, rows: &dyn Candidates) -> Choice {
    let nanoseconds = race.time_left();
    let for_planning =
        nanoseconds * SHARES_OF_PLANNING[usize::from(race.incumbent.key().is_none())];
    let mut overrides = race.overrides;
    if for_planning < FEWEST_CALLS * race.nanoseconds_a_row || !race.goes_on() {
        overrides = Overrides { preference: Preference::Closure, ..overrides };
    }
    let time_limit = Some(TimeLimit { nanoseconds, for_planning });
    let query = Query {
        scorer: rows.scorer(),
        window: race.window,
        question: Question::Best(1),
        overrides,
        time_limit,
    };
    Choice::new(query, &mut |_, _| ())
}

/// Gives the layered search turns until it has had its share of the time so far.
#[inline]
fn prove(race: &Race<'_>, prover: &mut Prover<'_>, improver: Option<&Improver<'_>>, crew: Crew) {
    while race.goes_on() {
        let is_favoured = race.incumbent.key().is_none()
            || prover.has_gained
            || improver.is_none_or(|it| it.repeats >= REPEATS);
        let share =
            if improver.is_some() { SHARES_OF_PROVER[usize::from(is_favoured)] } else { 1.0 };
        // It is ahead of its share, so that the last and longest cycle finds it done.
        let is_due = improver.is_none_or(|it| prover.spent <= 5.0 * share * it.spent);
        let allowed = (share * race.time() - prover.spent).min(share * race.time_left());
        if !is_due || prover.take_turn(allowed, crew).is_none() {
            return;
        }
    }
}
