//! The back end that derives a dynamic program from a graph.
//!
//! The graph is cut after each position. What crosses a cut is the *state* of a prefix: the items
//! that it has used, those that later tables read, and the values that later nodes use. Prefixes
//! with equal states have equal futures, so a *layer* keeps one of each. A prefix that another
//! dominates is dropped, and so is one that a condition or a bound rules out.

mod formula;

mod bounds;
mod dominance;

mod look_ahead;
mod relaxation;
mod stage;

mod linear;

mod layer;
mod program;

mod backtracking;
mod beam;
mod transitions;

mod blocks;
mod dense;

mod search;

mod estimate;

use alloc::vec::Vec;
use core::{fmt, ops::Range};

use super::Scorer;
use super::answer::Findings;
use crate::base::Count;
use crate::scores::graph::{Graph, Unit};
use crate::scores::problem::{Budget, Crew, Deadline, Direction, Key, Question, Refusal, Segment};
use crate::sequence::Window;
use backtracking::Backtracking;
use estimate::Estimate;
use program::Program;
use search::{Breadth, Goal, Search, Settings};

/// A beam that takes about this share of the estimated time finds a row to bound the others by.
const SHARE_OF_BEAM: f64 = 0.02;

/// The same share goes to tightening the lower bounds.
const SHARE_OF_BOUNDS: f64 = SHARE_OF_BEAM;

pub(crate) struct States {
    program: Program,
    backtracking: Option<Backtracking>,
    question: Question,
    estimate: Estimate,
}

/// What one search is to do.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    /// Only rows whose keys are at most this count.
    pub(crate) limit: Key,
    /// The most that the states may take.
    pub(crate) bytes: usize,
    /// The search gives up once its estimated time is more.
    pub(crate) most_nanoseconds: f64,
    /// It also gives up by the clock, since it may be slower than estimated.
    pub(crate) deadline: Option<Deadline>,
    /// Whether it tells the scorer of its progress.
    pub(crate) reports: bool,
    pub(crate) crew: Crew,
    /// For tests: whether to treat even small layers as it does large ones, and to backtrack wherever it can.
    pub(crate) is_eager: bool,
}

/// The first row of a part and the last, unless it is the whole space.
fn ends_of(segment: &Segment, part: Window) -> Option<[Vec<usize>; 2]> {
    (!segment.is_whole_space(part)).then(|| segment.ends_of(part))
}

fn settings<'a>(goal: Goal, ends: Option<&'a [Vec<usize>; 2]>) -> Settings<'a> {
    Settings {
        goal,
        breadth: Breadth::Whole,
        limit: Key::MAX,
        ends: ends.map(|[first, last]| [&first[..], &last[..]]),
        bytes: 0,
        most_nanoseconds: f64::INFINITY,
        deadline: None,
        is_eager: false,
        backtracking: None,
        crew: Crew::ALONE,
        report: &|_| (),
    }
}

impl States {
    /// `samples` are some rows of the window.
    pub(crate) fn new(
        unit: &mut Unit,
        scorer: &dyn Scorer,
        window: Window,
        samples: &[Vec<usize>],
        question: Question,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        if scorer.score_type().zero_key() != 0 && scorer.direction() != Direction::Any {
            return Err(Refusal::general("its scores are of the type `u128`"));
        }
        if question == Question::Sum && scorer.score_type().is_float() {
            return Err(Refusal::general("it is a sum of floats"));
        }
        let program =
            Program::new(unit, scorer.segment(), window, scorer.direction(), question, budget)?;
        let wanted = if let Question::Best(wanted) = question { wanted } else { 0 };
        let ends = ends_of(scorer.segment(), window);
        let backtracking = if wanted == 0 { Backtracking::new(&program) } else { None };
        let mut probe = settings(Goal::Rows(1), ends.as_ref());
        probe.backtracking = backtracking.as_ref().filter(|it| !it.misses_merges);
        let estimate = program.estimate(&unit.graph, samples, probe, wanted);
        Ok(Self { program, backtracking, question, estimate })
    }

    /// Spends a small share of so many nanoseconds on better bounds, if there is a limit to test.
    pub(crate) fn tighten_bounds(&mut self, graph: &Graph, nanoseconds: f64) {
        if matches!(self.question, Question::Best(_) | Question::Count) {
            self.program.tighten_bounds(graph, SHARE_OF_BOUNDS * nanoseconds);
        }
    }

    /// The estimated time, without what a bound on the score saves.
    pub(crate) fn nanoseconds(&self) -> f64 {
        self.estimate.nanoseconds
    }

    /// Whether it may well be far slower than estimated.
    pub(crate) fn may_overrun(&self) -> bool {
        self.estimate.has_fronts
    }

    /// Whether it may well be far quicker than estimated.
    pub(crate) fn is_worth_a_try(&self) -> bool {
        self.program
            .stages
            .iter()
            .rev()
            .skip(2)
            .any(|stage| stage.may_merge || stage.lower_bound.is_some())
    }

    /// Whether the parts of a window would have the same states, so that threads gain nothing.
    pub(crate) fn merges(&self) -> bool {
        self.estimate.merges
    }

    /// Whether the stages give the closure's key for each of some rows.
    pub(crate) fn agrees_with(&self, scorer: &dyn Scorer, rows: &[Vec<usize>]) -> bool {
        rows.iter().all(|row| {
            let ends = [row.clone(), row.clone()];
            let found = Search::run(&self.program, settings(Goal::Rows(1), Some(&ends))).findings;
            found.rows.first().map(|found| found.key) == scorer.key(&mut row.clone())
        })
    }

    pub(crate) fn run(&self, scorer: &dyn Scorer, part: Window, task: Task) -> Findings {
        let ends = ends_of(scorer.segment(), part);
        let goal = match self.question {
            Question::Best(wanted) => Goal::Rows(wanted as u16),
            other => Goal::Counts { by_key: other != Question::Count },
        };
        let Task { limit, bytes, most_nanoseconds, deadline, reports, crew, is_eager } = task;
        let mut settings =
            Settings { limit, bytes, most_nanoseconds, crew, ..settings(goal, ends.as_ref()) };
        settings.deadline = deadline;
        settings.is_eager = is_eager;
        settings.backtracking =
            self.backtracking.as_ref().filter(|it| is_eager || !it.misses_merges);
        match goal {
            Goal::Rows(_) if scorer.direction() == Direction::Any => {
                settings.breadth = Breadth::Growing
            }
            Goal::Rows(wanted) => settings.limit = self.limit_by_beam(settings, wanted.into()),
            Goal::Counts { .. } | Goal::Prefixes(_) => {}
        }
        let report = &|share| scorer.report(share);
        settings.report = if reports { report } else { settings.report };
        Search::run(&self.program, settings).findings
    }

    /// Whether a prefix may be ruled out, by a condition or by a limit on the score.
    pub(crate) fn may_prune(&self) -> bool {
        let has_limit = matches!(self.question, Question::Best(_) | Question::Count);
        has_limit || !self.program.formula.conditions.is_empty()
    }

    /// The runs of offsets in a part whose prefixes of some length are not ruled out.
    pub(crate) fn surviving_runs(
        &self,
        segment: &Segment,
        part: Window,
        limit: Key,
        len: usize,
    ) -> Vec<Range<usize>> {
        let ends = ends_of(segment, part);
        let settings = Settings { limit, ..settings(Goal::Prefixes(len), ends.as_ref()) };
        let offset = |rank: Count| rank.minus(part.start).min(part.len).at_most(usize::MAX);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for prefix in Search::run(&self.program, settings).findings.rows {
            let rows = segment.rows_starting_with(&prefix.row);
            let run = offset(rows.start)..offset(rows.start.plus(rows.len));
            match runs.last_mut() {
                Some(last) if last.end == run.start => last.end = run.end,
                _ => runs.push(run),
            }
        }
        runs
    }

    /// A limit that so many rows are known to be within.
    fn limit_by_beam(&self, settings: Settings<'_>, wanted: usize) -> Key {
        const WIDEST: f64 = 4096.0;
        const NARROWING: usize = 32;
        let stages = self.program.stages.iter().zip(&self.program.radices);
        let of_state: f64 =
            stages.map(|(stage, &radix)| 2.0 * radix as f64 * stage.nanoseconds(true)).sum();
        let time = self.nanoseconds().min(settings.most_nanoseconds);
        let width = (SHARE_OF_BEAM * time / of_state).min(WIDEST) as usize;
        let skipped = usize::from(width / NARROWING < 2 * wanted);
        let mut limit = settings.limit;
        // Where the bounds are tight, the narrow beam's limit leaves the wide one little to do.
        for width in [width / NARROWING, width].into_iter().skip(skipped) {
            let breadth = Breadth::Beam(width.max(2 * wanted));
            let found = Search::run(&self.program, Settings { breadth, limit, ..settings });
            limit = found.findings.rows.get(wanted - 1).map_or(limit, |worst| worst.key);
        }
        limit
    }
}

impl fmt::Display for States {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.estimate.states;
        match self.estimate.merges {
            true => write!(f, "a dynamic program of about {states:.0e} states at most"),
            false => write!(f, "a search of about {states:.0e} prefixes at most"),
        }
    }
}
