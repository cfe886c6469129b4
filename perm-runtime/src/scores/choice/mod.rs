//! Chooses the back end for a question.
//!
//! Planning is worth only a small share of the time that the closure would take on all rows. So
//! the closure is timed first, and the other stages give up once that share is spent.

mod method;
mod overrides;
mod samples;

mod tracing;

mod plan;

use alloc::{boxed::Box, vec::Vec};

use super::backends::lanes::{self, Lanes, Prepared};
use super::backends::states::States;
use super::backends::{Backend, Scorer, one_by_one};
use super::graph::{Outputs, Unit};
use super::passes::Observer;
use super::problem::{
    Budget, Deadline, Direction, Domain, Key, Question, Refusal, SpaceKind, Variant, caught,
};
use super::trace::{MOST_ITEMS, Obstacle};
use crate::{base::Count, sequence::Window};
use method::Fallback;
pub(crate) use method::Method;
pub use overrides::{KEEPS_TO_LANES, Overrides, Preference};
pub use plan::Plan;
use samples::Samples;

/// Fewer rows are scored before a graph could be traced, whatever the closure.
const FEWEST_ROWS: usize = 700;

/// The share of the closure's time on all rows that tracing and the passes may take. If they
/// then give up, the question is still answered at over 0.7 of the speed of a plain loop.
const PLANNING_SHARE: f64 = 1.0 / 8.0;

/// No closure is traced and passed in fewer nanoseconds. The benchmark `costs` measures this as the
/// plan of `|p| p[0]` on 7 items.
const QUICKEST_PLANNING: f64 = 8_500.0;

/// How much slower the lanes are than the cost model says, if the library is not optimised.
pub(crate) const SLOWDOWN: f64 = if cfg!(unoptimised) { 10.0 } else { 1.0 };

/// The states are planned only where the other methods would take so many nanoseconds. Planning
/// them then adds under a fifth to that.
const WORTH_PLANNING_STATES: f64 = 2e6;

/// No lane program takes fewer nanoseconds for a row.
const QUICKEST_ROW: f64 = 0.02;

/// A closure that was not timed is taken to need so many.
const UNTIMED_ROW: f64 = 20.0;

/// States that are not sure to be quicker get this share of the other method's time to show that they
/// are. If their estimate is more than that share, the time must be at least so many nanoseconds.
pub(crate) const SHARE_OF_TRIAL: f64 = 0.06;
const WORTH_A_TRIAL: f64 = 5e7;

/// By the clock a trial may take so many times its share. States that miss the caches take four times
/// their estimate, which would make the whole question a third slower than the lanes alone.
const OVERRUN_OF_TRIAL: f64 = 1.75;

/// An enumeration of more nanoseconds than this is no way out of states that overrun.
const BEYOND_ENUMERATION: f64 = 1e13;

/// The lanes take at least so many nanoseconds for the rows under a prefix that may be skipped. To
/// list a prefix takes about 250, so that adds 3% at most.
const SHORTEST_RUN: f64 = 8e3;

/// Planning may hold half of the question's memory, and this much more.
const SPARE_BYTES: usize = 10 << 20;

/// All that a choice depends on.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) scorer: &'a dyn Scorer,
    pub(crate) window: Window,
    pub(crate) question: Question,
    pub(crate) overrides: Overrides,
    pub(crate) time_limit: Option<TimeLimit>,
}

/// The nanoseconds that are left for a question, and those of them that planning may take.
#[derive(Clone, Copy)]
pub(crate) struct TimeLimit {
    pub(crate) nanoseconds: f64,
    pub(crate) for_planning: f64,
}

impl Query<'_> {
    /// Whether the plain loop may end before the last row.
    pub(crate) fn may_stop(self) -> bool {
        let is_first =
            self.question == Question::Best(1) && self.scorer.direction() == Direction::Any;
        is_first || self.question == Question::Visit || self.time_limit.is_some()
    }
}

pub(crate) struct Choice {
    pub(crate) method: Method,
    /// The code that keeps the closure out of the lanes, as far as it was looked for.
    pub(crate) obstacles: Vec<Obstacle>,
    /// The keys of some different rows, in ascending order. There may be none.
    pub(crate) sample_keys: Vec<Key>,
    /// The closure's time for one row, if that was measured.
    pub(crate) nanoseconds_a_row: Option<f64>,
    /// The estimated time of the method, unless that is the closure alone.
    pub(crate) nanoseconds: f64,
}

/// A traced closure, from which any back end can be planned.
struct Planner<'a> {
    query: Query<'a>,
    budget: Budget,
    domain: Domain,
    samples: Samples,
    unit: Unit,
    /// Those of the graph before any pass.
    traced: Outputs,
}

/// When a trial of so many estimated nanoseconds must give way to so many threads, if it starts now.
pub(crate) fn end_of_trial(nanoseconds: f64, threads: usize) -> Option<Deadline> {
    nanoseconds
        .is_finite()
        .then(|| Deadline::after(OVERRUN_OF_TRIAL * SLOWDOWN * nanoseconds / threads as f64))
}

impl Choice {
    pub(crate) fn new(query: Query<'_>, observer: Observer<'_>) -> Self {
        let method = Method::OneByOne(Refusal::new("there are too few rows to gain anything"));
        let mut choice = Self {
            method,
            obstacles: Vec::new(),
            sample_keys: Vec::new(),
            nanoseconds_a_row: None,
            nanoseconds: f64::INFINITY,
        };
        // An example of the compiler's work is best shown on very few rows.
        let fewest_rows = if query.overrides.suffix_len.is_some() { 2 } else { FEWEST_ROWS };
        if query.window.len < Count::of(fewest_rows)
            || query.overrides.preference == Preference::Closure
        {
            return choice;
        }
        choice.method = match caught(&mut || choice.compile(query, observer)) {
            Ok(Ok(method)) => method,
            Ok(Err(tracing::STATE_CHANGED)) => {
                panic!("`scores!` cannot go on: {}", tracing::STATE_CHANGED)
            }
            Ok(Err(refusal)) => Method::OneByOne(refusal),
            Err(_) if query.may_stop() => Method::OneByOne(tracing::PANICKED),
            Err(panic) => one_by_one::panic_at_first(query.scorer, query.window, panic),
        };
        if matches!(choice.method, Method::OneByOne(_)) {
            choice.nanoseconds = f64::INFINITY;
        }
        choice
    }

    /// The estimated time on so many rows of some width, without what a bound saves. The closure is not timed.
    pub(crate) fn estimate(&self, rows: f64, width: usize) -> f64 {
        let one_by_one = rows * UNTIMED_ROW.max(width as f64);
        let enumeration = if self.nanoseconds.is_finite() { self.nanoseconds } else { one_by_one };
        match self.method.leading_states() {
            Some((states, allowed)) if states.nanoseconds() <= allowed => states.nanoseconds(),
            _ => enumeration,
        }
    }

    /// Times the closure, traces it, and checks the graph.
    fn trace<'a>(
        &mut self,
        query: Query<'a>,
        observer: Observer<'_>,
    ) -> Result<Planner<'a>, Refusal> {
        let Query { scorer, window, overrides, .. } = query;
        let segment = scorer.segment();
        if matches!(segment.variant, Variant::Other(_)) {
            return Err(Refusal::new("this kind of pool has no lanes"));
        }
        if segment.space.items > MOST_ITEMS {
            return Err(Refusal::new("there are more than 1024 items"));
        }
        let rows = window.len.at_most(usize::MAX) as f64;
        if !overrides.ignores_time {
            let least = QUICKEST_PLANNING / PLANNING_SHARE / rows;
            self.nanoseconds_a_row = samples::time_closure(scorer, window, least);
        }
        let allowance =
            self.nanoseconds_a_row.map_or(f64::INFINITY, |each| each * rows * PLANNING_SHARE);
        if allowance < QUICKEST_PLANNING {
            return Err(Budget::OUT_OF_TIME);
        }
        let stake = self.nanoseconds_a_row.unwrap_or(UNTIMED_ROW) * rows;
        let allowance =
            query.time_limit.map_or(allowance, |limit| allowance.min(limit.for_planning));
        let budget = Budget::new(allowance, stake, overrides.bytes() / 2 + SPARE_BYTES);
        let domain = Domain::new(segment, window);
        let mut samples = Samples::spread_over(&domain);
        let unit = tracing::trace(
            scorer,
            &domain,
            &budget,
            &samples,
            overrides.ignores_time,
            &mut self.obstacles,
        )?;
        observer("tracing", &unit);
        unit.verify()?;
        self.sample_keys = samples.check_graph(scorer, &domain, &unit, budget.deadline())?;
        Ok(Planner { query, budget, domain, samples, traced: unit.outputs, unit })
    }

    fn compile(&mut self, query: Query<'_>, observer: Observer<'_>) -> Result<Method, Refusal> {
        let mut planner = self.trace(query, observer)?;
        let rows =
            if query.window.len.is_boundless() { f64::INFINITY } else { query.window.len.to_f64() };
        let preference = query.overrides.preference();
        // Where the states are sure to win, the lanes need no planning.
        let least_in_lanes = rows * QUICKEST_ROW;
        let is_large = preference == Preference::Quickest && least_in_lanes > WORTH_PLANNING_STATES;
        let is_wanted = matches!(preference, Preference::States | Preference::EagerStates);
        // Lanes that cannot score every row in time are of no use, whereas a beam always is.
        if query.time_limit.is_some_and(|limit| least_in_lanes > limit.nanoseconds) {
            return Ok(self.by_states(planner.states()?));
        }
        let mut states = (is_large || is_wanted).then(|| planner.states());
        if let Some(Ok(states)) = states.take_if(|it| {
            it.as_ref().is_ok_and(|it| is_wanted || is_sure_to_win(it, least_in_lanes))
        }) {
            return Ok(self.by_states(states));
        }

        let prepared = self.prepare_lanes(&mut planner, observer);
        let each = self.nanoseconds_a_row.map_or(UNTIMED_ROW, |each| each / SLOWDOWN);
        let time = if prepared.is_ok() { self.nanoseconds } else { each * rows };
        if preference == Preference::PrunedLanes
            || preference == Preference::Quickest && time > WORTH_PLANNING_STATES
        {
            states.get_or_insert_with(|| planner.states());
        }
        let may_lead = preference == Preference::Quickest;
        let is_too_slow = query.time_limit.is_some_and(|limit| time > limit.nanoseconds);
        let states = match states {
            Some(Ok(states)) if may_lead && (is_too_slow || is_sure_to_win(&states, time)) => {
                return Ok(self.by_states(states));
            }
            Some(Ok(states)) => states,
            Some(Err(cause)) => return Ok(Method::Lanes(planner.lanes(prepared?)?, Some(cause))),
            None => return Ok(Method::Lanes(planner.lanes(prepared?)?, None)),
        };
        let fallback = match prepared.and_then(|prepared| planner.lanes(prepared)) {
            Ok(lanes) => {
                let len = pruned_len(query, &lanes, time).filter(|_| states.may_prune());
                Fallback::Lanes(lanes, len)
            }
            Err(refusal) => Fallback::OneByOne(refusal),
        };
        let nanoseconds = SHARE_OF_TRIAL * time;
        let may_win = states.nanoseconds() < nanoseconds
            || time > WORTH_A_TRIAL && states.solver().is_worth_a_try();
        Ok(match may_lead && may_win {
            true => Method::Trial { states, nanoseconds, fallback },
            false => fallback.with(states, Some(Refusal::new("too few prefixes merge or fail"))),
        })
    }

    fn by_states(&mut self, states: Box<States>) -> Method {
        self.nanoseconds = states.nanoseconds();
        Method::States(states)
    }

    /// Runs the passes, and notes the time of the lanes.
    fn prepare_lanes(
        &mut self,
        planner: &mut Planner<'_>,
        observer: Observer<'_>,
    ) -> Result<Prepared, Refusal> {
        let Query { scorer, window, question, overrides, .. } = planner.query;
        if planner.domain.space.width > MOST_ITEMS {
            return Err(Refusal::new("lanes take no more than 1024 positions"));
        }
        let (domain, sample_keys, suffix_len) =
            (&planner.domain, &self.sample_keys, overrides.suffix_len);
        let request = lanes::Request { scorer, domain, question, sample_keys, suffix_len };
        planner.unit.outputs = planner.traced;
        let prepared = Prepared::new(&mut planner.unit, &request, &planner.budget, observer)?;
        // The cost model knows no more rows than a `usize` counts.
        let each = prepared.nanoseconds / window.len.at_most(usize::MAX) as f64;
        if self.nanoseconds_a_row.is_some_and(|one_by_one| each * SLOWDOWN > one_by_one) {
            return Err(Refusal::new("lanes would be slower"));
        }
        self.nanoseconds = each * window.len.to_f64();
        Ok(prepared)
    }
}

impl Planner<'_> {
    fn states(&mut self) -> Result<Box<States>, Refusal> {
        let Self { query, budget, domain, samples, unit, traced } = self;
        unit.outputs = *traced;
        let is_eager = query.overrides.preference == Preference::EagerStates;
        let states = States::new(
            unit,
            query.scorer,
            domain,
            &samples.rows,
            query.question,
            budget,
            is_eager,
        )?;
        states
            .agrees_with(query.scorer, &samples.rows, query.question)
            .then(|| Box::new(states))
            .ok_or(samples::DISAGREES)
    }

    fn lanes(self, prepared: Prepared) -> Result<Box<Lanes>, Refusal> {
        let lanes = Box::new(prepared.write_out(self.unit.graph));
        lanes
            .agrees_with(self.query.scorer, &self.samples.rows)
            .then_some(lanes)
            .ok_or(samples::DISAGREES)
    }
}

/// Whether the states need no enumeration of so many nanoseconds to fall back on.
fn is_sure_to_win(states: &States, enumeration: f64) -> bool {
    states.nanoseconds() < enumeration
        && (!states.may_overrun() || enumeration > BEYOND_ENUMERATION)
}

/// The length of the longest prefixes that are worth listing for lanes that take `time` on all rows.
fn pruned_len(query: Query<'_>, lanes: &Lanes, time: f64) -> Option<usize> {
    let segment = query.scorer.segment();
    let width = segment.space.width;
    // The lanes group combinations by their last items, and so take them only in one run.
    if segment.space.kind == SpaceKind::Combinations
        || query.window.start.plus(query.window.len).is_boundless()
    {
        return None;
    }
    let fewest_rows = SHORTEST_RUN / time * query.window.len.to_f64();
    let fewest_rows = fewest_rows.max(lanes.grain().alignment as f64);
    let mut rows = 1.0;
    (1..width).rev().find(|&len| {
        rows *= segment.branches(len) as f64;
        match query.overrides.preference {
            Preference::PrunedLanes => len <= width / 2,
            _ => rows >= fewest_rows,
        }
    })
}
