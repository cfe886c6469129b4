//! Chooses the back end for a question.
//!
//! Planning is worth only a small share of the time that the closure would take on all rows. So
//! the closure is timed first, and the other stages give up once that share is spent.

mod samples;

mod tracing;

mod plan;

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering};

use super::backends::lanes::{self, Lanes, Prepared};
use super::backends::states::States;
use super::backends::{Answer, Scorer, one_by_one};
use super::graph::Unit;
use super::passes::Observer;
use super::problem::{
    Budget, Deadline, Direction, Domain, Key, Question, Refusal, SpaceKind, Variant, caught,
};
use super::trace::MOST_ITEMS;
use crate::{base::Count, sequence::Window};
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
const SLOWDOWN: f64 = if cfg!(unoptimised) { 10.0 } else { 1.0 };

/// The states are planned only where the other methods would take so many nanoseconds. Planning
/// them then adds under a fifth to that.
const WORTH_PLANNING_STATES: f64 = 2e6;

/// No lane program takes fewer nanoseconds for a row.
const QUICKEST_ROW: f64 = 0.02;

/// A closure that was not timed is taken to need so many.
const UNTIMED_ROW: f64 = 20.0;

/// States that are not sure to be quicker get this share of the other method's time to show that they
/// are. If their estimate is more than that share, the time must be at least so many nanoseconds.
const SHARE_OF_TRIAL: f64 = 0.06;
const WORTH_A_TRIAL: f64 = 5e7;

/// By the clock a trial may take so many times its share. States that miss the caches take four times
/// their estimate, which would make the whole question a third slower than the lanes alone.
const OVERRUN_OF_TRIAL: f64 = 1.75;

/// An enumeration of more nanoseconds than this is no way out of states that overrun.
const BEYOND_ENUMERATION: f64 = 1e13;

/// The lanes take at least so many nanoseconds for the rows under a prefix that may be skipped. To
/// list a prefix takes about 250, so that adds 3% at most.
const SHORTEST_RUN: f64 = 8e3;

/// How all rows are scored, one after another.
pub(crate) enum Enumerator {
    OneByOne(Refusal),
    Lanes(Box<Lanes>),
}

/// How a question is answered.
pub(crate) struct Method {
    /// They come first, unless `patience` is 0.
    pub(crate) states: Option<Box<States>>,
    /// The states give up after about so many nanoseconds, and the rows are enumerated.
    pub(crate) patience: f64,
    pub(crate) enumeration: Enumerator,
    /// The enumeration skips the prefixes of this length that the states rule out.
    pub(crate) pruned_len: Option<usize>,
    /// Why there are no states, if they were planned.
    pub(crate) no_states: Option<Refusal>,
}

/// Which back end a test or a benchmark wants.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Preference {
    /// Whichever the cost model picks.
    #[default]
    Quickest,
    /// The closure on each row.
    Closure,
    /// Never the states.
    Lanes,
    /// Lanes that skip what the states rule out by the first half of a row.
    PrunedLanes,
    /// The states, however slow.
    States,
    /// The same, with even small layers made block by block.
    Blocks,
}

/// What is set by hand, and not chosen.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// Plans wherever the closure allows it, even if the closure alone would be quicker.
    pub ignores_time: bool,
    /// The length of a suffix, in place of the cheapest.
    pub suffix_len: Option<usize>,
    /// It is followed wherever the closure allows that.
    pub preference: Preference,
    /// The most bytes that states may take.
    pub memory: Option<usize>,
}

impl Overrides {
    /// Lanes wherever the closure allows them, with the cheapest suffix.
    pub const IN_LANES: Self =
        Self { ignores_time: true, suffix_len: None, preference: Preference::Lanes, memory: None };

    /// The same for states.
    pub const IN_STATES: Self = Self { preference: Preference::States, ..Self::IN_LANES };
}

/// While it is set, no question uses states unless it prefers them. It is for the benchmarks of the lanes.
pub static KEEPS_TO_LANES: AtomicBool = AtomicBool::new(false);

/// All that a choice depends on.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) scorer: &'a dyn Scorer,
    pub(crate) window: Window,
    pub(crate) question: Question,
    pub(crate) overrides: Overrides,
}

impl Query<'_> {
    /// Whether the plain loop may end before the last row.
    pub(crate) fn may_stop(self) -> bool {
        let is_first =
            self.question == Question::Best(1) && self.scorer.direction() == Direction::Any;
        is_first || self.question == Question::Visit
    }
}

pub(crate) struct Choice {
    pub(crate) method: Method,
    /// The keys of some different rows, in ascending order. There may be none.
    pub(crate) sample_keys: Vec<Key>,
    /// The closure's time for one row, if that was measured.
    pub(crate) nanoseconds_a_row: Option<f64>,
    /// The estimated time of the method, unless that is the closure alone.
    pub(crate) nanoseconds: f64,
}

impl Method {
    /// The states, if they come before the enumeration and do not only prune it.
    pub(crate) fn leading_states(&self) -> Option<&States> {
        self.states.as_deref().filter(|_| self.patience > 0.0)
    }

    /// Whether the states are expected to finish within their patience.
    pub(crate) fn expects_states(&self) -> bool {
        self.leading_states().is_some_and(|states| states.nanoseconds() <= self.patience)
    }

    /// When the states must give way to so many threads that enumerate, if they start now.
    pub(crate) fn end_of_trial(&self, threads: usize) -> Option<Deadline> {
        let nanoseconds = OVERRUN_OF_TRIAL * SLOWDOWN * self.patience / threads as f64;
        nanoseconds.is_finite().then(|| Deadline::after(nanoseconds))
    }

    /// Picks the longest prefixes that are worth listing. The lanes take `time` on all rows.
    fn plan_pruning(&mut self, query: Query<'_>, lanes: &Lanes, time: f64) {
        let segment = query.scorer.segment();
        let width = segment.space.width;
        // The lanes group combinations by their last items, and so take them only in one run.
        if segment.space.kind == SpaceKind::Combinations
            || query.window.start.plus(query.window.len).is_boundless()
            || !self.states.as_ref().is_some_and(|states| states.may_prune())
        {
            return;
        }
        let fewest_rows = SHORTEST_RUN / time * query.window.len.to_f64();
        let fewest_rows = fewest_rows.max(lanes.alignment() as f64);
        let mut rows = 1.0;
        self.pruned_len = (1..width).rev().find(|&len| {
            rows *= segment.branches(len) as f64;
            match query.overrides.preference {
                Preference::PrunedLanes => len <= width / 2,
                _ => rows >= fewest_rows,
            }
        });
    }
}

impl Choice {
    pub(crate) fn new(query: Query<'_>, observer: Observer<'_>) -> Self {
        let enumeration =
            Enumerator::OneByOne(Refusal::general("there are too few rows to gain anything"));
        let mut choice = Self {
            method: Method {
                states: None,
                patience: f64::INFINITY,
                enumeration,
                pruned_len: None,
                no_states: None,
            },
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
        choice.method.enumeration = match caught(&mut || choice.compile(query, observer)) {
            Ok(Ok(lanes)) => Enumerator::Lanes(lanes),
            Ok(Err(tracing::STATE_CHANGED)) => {
                panic!("`scores!` cannot go on: {}", tracing::STATE_CHANGED)
            }
            Ok(Err(refusal)) => Enumerator::OneByOne(refusal),
            Err(_) if query.may_stop() => Enumerator::OneByOne(tracing::PANICKED),
            Err(panic) => one_by_one::panic_at_first(query.scorer, query.window, panic),
        };
        choice
    }

    /// Gives the lanes, and notes the states if those come first.
    fn compile(&mut self, query: Query<'_>, observer: Observer<'_>) -> Result<Box<Lanes>, Refusal> {
        let Query { scorer, window, question, overrides } = query;
        let segment = scorer.segment();
        let space = segment.space;
        if matches!(segment.variant, Variant::Other(_)) {
            return Err(Refusal::general("this kind of pool has no lanes"));
        }
        if space.items > MOST_ITEMS || space.width > MOST_ITEMS {
            return Err(Refusal::general("there are more than 1024 items"));
        }
        let rows = window.len.at_most(usize::MAX) as f64;
        if !overrides.ignores_time {
            let least = QUICKEST_PLANNING / PLANNING_SHARE / rows;
            self.nanoseconds_a_row = samples::time_closure(scorer, window, least);
        }
        let time_one_by_one = self.nanoseconds_a_row.map_or(f64::INFINITY, |each| each * rows);
        if time_one_by_one * PLANNING_SHARE < QUICKEST_PLANNING {
            return Err(Budget::OUT_OF_TIME);
        }
        let budget = Budget::new(time_one_by_one * PLANNING_SHARE);

        let domain = Domain::new(segment, window);
        let mut samples = Samples::spread_over(&domain);
        let mut unit = tracing::trace(scorer, &domain, &budget, &samples)?;
        observer("tracing", &unit);
        unit.verify()?;
        self.sample_keys = samples.check_graph(scorer, &domain, &unit)?;

        let traced = unit.outputs;
        let preference = match overrides.preference {
            Preference::Quickest if KEEPS_TO_LANES.load(Ordering::Relaxed) => Preference::Lanes,
            other => other,
        };
        let plan_states = |unit: &mut Unit| {
            unit.outputs = traced;
            let states = States::new(unit, scorer, window, &samples.rows, question, &budget)?;
            states
                .agrees_with(scorer, &samples.rows)
                .then(|| Box::new(states))
                .ok_or(samples::DISAGREES)
        };
        // Where the states are sure to win, the lanes need no planning.
        let least_in_lanes = window.len.to_f64() * QUICKEST_ROW;
        let is_large = preference == Preference::Quickest && least_in_lanes > WORTH_PLANNING_STATES;
        let mut states = (is_large
            || matches!(preference, Preference::States | Preference::Blocks))
        .then(|| plan_states(&mut unit));
        if let Some(Ok(states)) = states.take_if(|states| {
            states.as_ref().is_ok_and(|it| !is_large || is_sure_to_win(it, least_in_lanes))
        }) {
            self.nanoseconds = states.nanoseconds();
            self.method.states = Some(states);
            self.tighten_bounds(&unit, self.nanoseconds);
            return Err(Refusal::general("the lanes were not planned"));
        }

        if let Some(Err(refusal)) = states {
            self.method.no_states = Some(refusal);
        }

        unit.outputs = traced;
        let sample_keys = &self.sample_keys;
        let suffix_len = overrides.suffix_len;
        let request = lanes::Request { scorer, domain: &domain, question, sample_keys, suffix_len };
        let prepared = Prepared::new(&mut unit, &request, &budget, observer).and_then(|prepared| {
            let is_quicker = prepared.nanoseconds * SLOWDOWN <= time_one_by_one;
            is_quicker.then_some(prepared).ok_or(Refusal::general("lanes would be slower"))
        });
        // The cost model knows no more rows than a `usize` counts.
        let time_in_lanes = prepared
            .as_ref()
            .map_or(f64::INFINITY, |it| it.nanoseconds * window.len.to_f64() / rows);
        self.nanoseconds = time_in_lanes;
        let each = self.nanoseconds_a_row.map_or(UNTIMED_ROW, |each| each / SLOWDOWN);
        let time = if prepared.is_ok() { time_in_lanes } else { each * window.len.to_f64() };
        if preference == Preference::Quickest && time > WORTH_PLANNING_STATES {
            self.weigh(states.unwrap_or_else(|| plan_states(&mut unit)), time);
        } else if preference == Preference::PrunedLanes {
            self.method.states = plan_states(&mut unit).ok();
            self.method.patience = 0.0;
        }
        self.tighten_bounds(&unit, time.min(self.nanoseconds));
        if self.method.states.is_some() && self.method.patience.is_infinite() {
            return Err(Refusal::general("the lanes were not written out"));
        }
        let lanes = Box::new(prepared?.write_out(unit.graph));
        if lanes.agrees_with(scorer, &samples.rows) {
            self.method.plan_pruning(query, &lanes, time_in_lanes);
            return Ok(lanes);
        }
        self.nanoseconds = f64::INFINITY;
        Err(samples::DISAGREES)
    }

    /// Lets the states, if there are any, work on their bounds for a method of so many nanoseconds.
    fn tighten_bounds(&mut self, unit: &Unit, nanoseconds: f64) {
        if let Some(states) = &mut self.method.states {
            states.tighten_bounds(&unit.graph, nanoseconds.max(WORTH_PLANNING_STATES));
        }
    }

    /// Puts the states first if they are quicker than an enumeration of so many nanoseconds, or may be.
    fn weigh(&mut self, states: Result<Box<States>, Refusal>, enumeration: f64) {
        match states {
            Ok(states) if is_sure_to_win(&states, enumeration) => {
                self.nanoseconds = states.nanoseconds();
                self.method.states = Some(states);
            }
            Ok(states)
                if states.nanoseconds() < SHARE_OF_TRIAL * enumeration
                    || enumeration > WORTH_A_TRIAL && states.is_worth_a_try() =>
            {
                self.method.patience = SHARE_OF_TRIAL * enumeration;
                self.method.states = Some(states);
            }
            Ok(states) => {
                self.method.patience = 0.0;
                self.method.states = Some(states);
                self.method.no_states = Some(Refusal::general("too few prefixes merge or fail"));
            }
            Err(refusal) => self.method.no_states = Some(refusal),
        }
    }

    /// Adds the rows of a part to an answer.
    pub(crate) fn run(&self, scorer: &dyn Scorer, part: Window, answer: &mut Answer) {
        match &self.method.enumeration {
            Enumerator::OneByOne(_) => one_by_one::run(scorer, part, 0, answer),
            Enumerator::Lanes(lanes) => {
                let all = 0..part.len.at_most(usize::MAX);
                let survivors =
                    self.method.states.as_ref().zip(self.method.pruned_len).map(|(states, len)| {
                        states.surviving_runs(scorer.segment(), part, answer.limit().key, len)
                    });
                // Short runs share fewer gathers, so a few gaps would cost more than they save.
                let pays = |runs: &Vec<Range<usize>>| {
                    runs.iter().map(Range::len).sum::<usize>() <= all.len() / 4 * 3
                };
                let runs = survivors.filter(pays).unwrap_or_else(|| Vec::from([all]));
                lanes.run(scorer, part, &runs, answer);
            }
        }
    }
}

/// Whether the states need no enumeration of so many nanoseconds to fall back on.
fn is_sure_to_win(states: &States, enumeration: f64) -> bool {
    states.nanoseconds() < enumeration
        && (!states.may_overrun() || enumeration > BEYOND_ENUMERATION)
}
