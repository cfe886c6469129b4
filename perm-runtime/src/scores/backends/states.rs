//! The back end that searches the states of prefixes, in `perm-solver`.

use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Range;

use perm_solver::{Findings, Found, Multiplicity, Outcome, Problem, Search, Solver, Tally};

use super::lanes::Vectors;
use super::{Answer, Backend, Scorer, Task};
use crate::scores::graph::Unit;
use crate::scores::problem::{
    Budget, Direction, Domain, Key, Monitor, Question, Refusal, Segment, Stopped,
};
use crate::scores::spelling::{self, Keys, order};
use crate::{base::Count, sequence::Window};

/// Other orders of positions are planned only if the search may take so many nanoseconds.
const WORTH_OTHER_ORDERS: f64 = 1e7;

/// The rows that the closure must score are listed so many at a time.
const ROWS_OF_CORNER: usize = 4096;

/// Each row is in at most one case.
struct Case {
    solver: Solver,
    keys: Keys,
}

pub(crate) struct States {
    /// The first has the usual scores.
    cases: Vec<Case>,
}

/// The first row of a part and the last, unless it is the whole space.
pub(crate) fn ends_of(segment: &Segment, part: Window) -> Option<[Vec<usize>; 2]> {
    (!segment.is_whole_space(part)).then(|| segment.ends_of(part))
}

pub(crate) fn problem_of(scorer: &dyn Scorer, domain: &Domain) -> Problem {
    let segment = scorer.segment();
    Problem {
        space: segment.space,
        radices: (0..segment.space.width).map(|position| segment.radix(position)).collect(),
        direction: scorer.direction(),
        ends: (!segment.is_whole_space(domain.window)).then(|| domain.ends.clone()),
        // A length that has saturated stands for any greater one.
        rows: if domain.window.len.is_boundless() {
            f64::INFINITY
        } else {
            domain.window.len.to_f64()
        },
        has_interchangeable_items: false,
        instructions: Vectors::current().for_columns(),
    }
}

impl States {
    /// `samples` are some rows of the window.
    pub(crate) fn new(
        unit: &mut Unit,
        scorer: &dyn Scorer,
        domain: &Domain,
        samples: &[Vec<usize>],
        question: Question,
        budget: &Budget,
        is_eager: bool,
    ) -> Result<Self, Refusal> {
        let direction = scorer.direction();
        let tally = match question {
            _ if scorer.score_type().zero_key() != 0 && direction != Direction::Any => {
                return Err(Refusal::new("its scores are of the type `u128`"));
            }
            Question::Sum if scorer.score_type().is_float() => {
                return Err(Refusal::new("it is a sum of floats"));
            }
            Question::Visit => return Err(Refusal::new("each row that passes is wanted")),
            Question::Best(wanted) => Tally::Rows(wanted),
            Question::Count { .. } => Tally::Count,
            Question::Histogram => Tally::Histogram,
            Question::Sum => Tally::Sum,
        };
        let cases = spelling::cases(unit, domain, (question, direction), budget)?;
        let plan = |spelling::Case { outputs, keys }| {
            let (direction, tally) = match (&keys, tally) {
                (Keys::Mapped(map) | Keys::BySize(map), _) => (map.inner, tally),
                (Keys::Closure, _) => (Direction::Any, Tally::Rows(ROWS_OF_CORNER)),
                (Keys::Constant(_), Tally::Rows(_)) => (Direction::Any, tally),
                (Keys::Constant(_), _) => (Direction::Any, Tally::Count),
            };
            let mut problem = Problem { direction, ..problem_of(scorer, domain) };
            let may_differ = problem.ends.is_none() && !matches!(tally, Tally::Rows(2..));
            problem.has_interchangeable_items = may_differ
                && tally == Tally::Rows(1)
                && spelling::has_interchangeable_items(
                    &mut unit.graph,
                    outputs,
                    domain,
                    direction,
                    budget,
                );
            unit.outputs = outputs;
            unit.verify()?;
            let mut solver = Solver::new(unit, &problem, tally, samples, budget)?;
            if may_differ && (solver.nanoseconds() > WORTH_OTHER_ORDERS || is_eager) {
                for order in order::candidates(&unit.graph, outputs, domain.space) {
                    unit.outputs = order::reordered(&mut unit.graph, outputs, &order);
                    // The search can do without an order that is too costly to plan.
                    _ = solver.add_order(unit, &problem, order, budget);
                }
            }
            if is_eager {
                solver.make_eager();
            }
            Ok(Case { solver, keys })
        };
        let states = Self { cases: cases.into_iter().map(plan).collect::<Result<_, Refusal>>()? };
        // A corner that a few samples meet is so large that the lanes are the quicker way to it.
        if states
            .corner()
            .is_some_and(|solver| solver.keys_of(samples).iter().flatten().count() > 2 && !is_eager)
        {
            return Err(Refusal::new("many rows may overflow or panic"));
        }
        Ok(states)
    }

    /// That of the rows with the usual scores.
    pub(crate) fn solver(&self) -> &Solver {
        &self.cases[0].solver
    }

    /// Prints the model of each case.
    #[inline]
    pub(crate) fn print(&self, out: &mut dyn Write) -> fmt::Result {
        self.cases.iter().try_for_each(|case| case.solver.print(out))
    }

    /// That of the rows which only the closure can score.
    fn corner(&self) -> Option<&Solver> {
        self.cases.iter().find(|case| matches!(case.keys, Keys::Closure)).map(|case| &case.solver)
    }

    /// The estimated time, without what a bound on the score saves.
    pub(crate) fn nanoseconds(&self) -> f64 {
        self.solver().nanoseconds()
    }

    /// Whether it may well be far slower than estimated.
    pub(crate) fn may_overrun(&self) -> bool {
        self.solver().may_overrun()
            || self.cases[1..]
                .iter()
                .any(|case| case.solver.nanoseconds() > 4.0 * self.nanoseconds())
            || self.corner().is_some()
    }

    /// Whether the keys of its first solver are those of the scores.
    #[cfg(feature = "std")]
    pub(crate) fn has_own_keys(&self) -> bool {
        matches!(&self.cases[0].keys, Keys::Mapped(map) if map.is_identity())
    }

    pub(crate) fn has_other_cases(&self) -> bool {
        self.cases.len() > 1
    }

    /// Whether it can list the prefixes that are not ruled out, and some may be.
    pub(crate) fn may_prune(&self) -> bool {
        !self.has_other_cases() && self.solver().may_prune()
    }

    /// Whether the subsets of a powerset that tie come in the order of their sizes.
    pub(crate) fn orders_by_size(&self) -> bool {
        matches!(self.cases[0].keys, Keys::BySize(_))
    }

    /// The limit of the first solver for one on the scores.
    pub(crate) fn inner_limit(&self, limit: Key) -> Key {
        self.cases[0].keys.inner_limit(limit)
    }

    /// The key of a score for one of the first solver.
    #[cfg(feature = "std")]
    pub(crate) fn outer_key(&self, key: Key) -> Key {
        self.cases[0].keys.outer_key(key)
    }

    /// Whether the stages give the closure's key for each of some rows.
    pub(crate) fn agrees_with(
        &self,
        scorer: &dyn Scorer,
        rows: &[Vec<usize>],
        question: Question,
    ) -> bool {
        let all: Vec<_> = self.cases.iter().map(|case| case.solver.keys_of(rows)).collect();
        rows.iter().enumerate().all(|(at, row)| {
            let mut own = self
                .cases
                .iter()
                .zip(&all)
                .filter_map(|(case, keys)| Some((&case.keys, keys[at]?)));
            let key = || scorer.key(&mut row.clone());
            match (own.next(), own.next(), question) {
                (_, Some(_), _) => false,
                (Some((Keys::Closure, _)), ..) => true,
                (Some((&Keys::Constant(own), _)), _, Question::Count { at_most }) => {
                    key().is_some_and(|key| (key <= at_most) == (own <= at_most))
                }
                (own, ..) => own.map(|(keys, inner)| keys.outer_key(inner)) == key(),
            }
        })
    }

    /// Adds what the cases other than the first have in a part to some findings.
    #[cfg(feature = "std")]
    pub(crate) fn search_others(
        &self,
        scorer: &dyn Scorer,
        part: Window,
        task: &Task,
        all: &mut Findings,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        self.cases[1..].iter().try_for_each(|case| case.search(scorer, part, task, all, monitor))
    }

    /// The runs of offsets in a part whose prefixes of some length are not ruled out.
    pub(crate) fn surviving_runs(
        &self,
        segment: &Segment,
        part: Window,
        limit: Key,
        len: usize,
    ) -> Vec<Range<usize>> {
        let offset = |rank: Count| rank.minus(part.start).min(part.len).at_most(usize::MAX);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for prefix in
            self.solver().surviving_prefixes(ends_of(segment, part), self.inner_limit(limit), len)
        {
            let rows = segment.rows_starting_with(&prefix);
            let run = offset(rows.start)..offset(rows.start.plus(rows.len));
            match runs.last_mut() {
                Some(last) if last.end == run.start => last.end = run.end,
                _ => runs.push(run),
            }
        }
        runs
    }
}

impl Backend for States {
    fn answer(&self, scorer: &dyn Scorer, part: Window, task: &Task) -> Answer {
        let listener = &|share: f64| scorer.report(task.weight * share);
        let mut monitor = Monitor::new(task.bytes);
        (monitor.most_work, monitor.deadline, monitor.crew) =
            (task.most_work, task.deadline, task.crew);
        monitor.rival_work = task.rival_work;
        monitor.listener = scorer.reports().then_some(listener);
        let mut findings = Findings::default();
        // A case whose one key is the better leaves the others less to do.
        let (usual, others) = self.cases.split_first().expect("there is a case");
        let is_better = |case: &&Case| matches!(case.keys, Keys::Constant(key) if key < usual.keys.outer_key(usual.solver.least_key()));
        let mut cases = others
            .iter()
            .filter(is_better)
            .chain([usual])
            .chain(others.iter().filter(|case| !is_better(case)));
        let is_complete = cases
            .try_for_each(|case| case.search(scorer, part, task, &mut findings, &mut monitor))
            .is_ok();
        Answer::Searched(Outcome { findings, is_complete })
    }
}

impl Case {
    /// Adds what it has in a part to the findings of other cases.
    fn search(
        &self,
        scorer: &dyn Scorer,
        part: Window,
        task: &Task,
        all: &mut Findings,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let wanted = if let Question::Best(wanted) = task.question { wanted } else { 0 };
        let (keys, limit) =
            (&self.keys, all.worst_key(wanted).map_or(task.limit, |worst| worst.min(task.limit)));
        let search =
            Search::new(&self.solver, ends_of(scorer.segment(), part), keys.inner_limit(limit));
        let Outcome { mut findings, is_complete } = match keys {
            Keys::Closure => return self.score_corner(scorer, part, task, all, monitor),
            &Keys::Constant(key) if key > limit => return Ok(()),
            Keys::Mapped(map) => {
                search.run_with_ties(&|key| map.inner_limit(map.outer_key(key)), monitor)
            }
            Keys::Constant(_) | Keys::BySize(_) => search.run(monitor),
        };
        for Found { key, row } in findings.take_rows() {
            all.add_row(Found { key: keys.outer_key(key), row }, wanted);
        }
        findings.counts.iter().for_each(|&(key, count)| all.add_count(keys.outer_key(key), count));
        all.excess = all.excess.wrapping_add(findings.excess);
        if is_complete { Ok(()) } else { Err(Stopped) }
    }

    /// Lets the closure score its rows, in their order, so that a panic is the one of the plain loop.
    fn score_corner(
        &self,
        scorer: &dyn Scorer,
        part: Window,
        task: &Task,
        all: &mut Findings,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let segment = scorer.segment();
        let mut ends = ends_of(segment, part);
        // The plain loop of `first` ends at a row with a score, and so never sees a later one panic.
        let stops = task.question == Question::Best(1) && scorer.direction() == Direction::Any;
        let mut last_scored = Vec::new();
        loop {
            let Outcome { mut findings, is_complete } =
                Search::new(&self.solver, ends.clone(), Key::MAX).run(monitor);
            is_complete.then_some(()).ok_or(Stopped)?;
            let rows = findings.take_rows();
            for Found { row, .. } in rows.iter().filter(|found| found.row != last_scored) {
                if stops && all.worst().is_some_and(|first| first.row < *row) {
                    return Ok(());
                }
                match (
                    scorer.key(&mut segment.state_of(row)).filter(|&key| key <= task.limit),
                    task.question,
                ) {
                    (Some(key), Question::Best(wanted)) => {
                        all.add_row(Found { key, row: row.clone() }, wanted)
                    }
                    (Some(key), _) => all.add_count(key, Multiplicity::ONE),
                    (None, _) => {}
                }
            }
            let Some(last) = rows.get(ROWS_OF_CORNER - 1) else { return Ok(()) };
            last_scored.clone_from(&last.row);
            ends = Some([last.row.clone(), ends.map_or(Vec::new(), |[_, end]| end)]);
        }
    }
}
