//! The back end that searches the states of prefixes, in `perm-solver`.

use alloc::vec::Vec;
use core::ops::Range;

use perm_solver::{Problem, Search, Solver, Tally};

use super::lanes::Vectors;
use super::{Answer, Backend, Scorer, Task};
use crate::scores::graph::Unit;
use crate::scores::problem::{Budget, Direction, Domain, Key, Monitor, Question, Refusal, Segment};
use crate::{base::Count, sequence::Window};

pub(crate) struct States {
    pub(crate) solver: Solver,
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
    ) -> Result<Self, Refusal> {
        let direction = scorer.direction();
        let tally = match question {
            _ if scorer.score_type().zero_key() != 0 && direction != Direction::Any => {
                return Err(Refusal::general("its scores are of the type `u128`"));
            }
            Question::Sum if scorer.score_type().is_float() => {
                return Err(Refusal::general("it is a sum of floats"));
            }
            Question::Visit => return Err(Refusal::general("each row that passes is wanted")),
            Question::Best(wanted) => Tally::Rows(wanted),
            Question::Count => Tally::Count,
            Question::Histogram => Tally::Histogram,
            Question::Sum => Tally::Sum,
        };
        Ok(Self { solver: Solver::new(unit, &problem_of(scorer, domain), tally, samples, budget)? })
    }

    /// Whether the stages give the closure's key for each of some rows.
    pub(crate) fn agrees_with(&self, scorer: &dyn Scorer, rows: &[Vec<usize>]) -> bool {
        rows.iter()
            .zip(self.solver.keys_of(rows))
            .all(|(row, key)| key == scorer.key(&mut row.clone()))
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
        for prefix in self.solver.surviving_prefixes(ends_of(segment, part), limit, len) {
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
        monitor.listener = scorer.reports().then_some(listener);
        Answer::Searched(
            Search::new(&self.solver, ends_of(scorer.segment(), part), task.limit)
                .run(&mut monitor),
        )
    }
}
