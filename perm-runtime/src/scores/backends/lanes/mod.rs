//! The back end that runs a graph in SIMD lanes.
//!
//! A row is a prefix and a suffix. Each lane has its own prefix, and all go through the same
//! suffixes, so once the tables of a *batch* of prefixes are gathered, a look-up is one load for
//! all lanes. The suffixes are written out as one straight program, in which suffixes that start
//! alike share that work. The instructions that finish one suffix are its *leaf*.

mod instruction;

mod interpreter;
mod program;
mod sums;

mod lower;
mod print;
mod vectors;

mod generate;

mod batch;
mod cost;

mod run;

mod check;
mod walk;

use alloc::vec::Vec;
use core::{fmt, ops::Range};

use super::{Answer, Scorer};
use super::{Backend, Grain, Task};
use crate::scores::graph::Unit;
use crate::scores::graph::{Graph, Kind, Outputs};
use crate::scores::passes::{self, LONGEST_SUFFIX, Layout, Observer, Target};
use crate::scores::problem::{Budget, Domain, Key, Question, Refusal, SpaceKind};
use crate::sequence::Window;
use instruction::Width;
use program::Program;
pub(crate) use vectors::Vectors;

/// What the lanes need to know of a question.
pub(crate) struct Request<'a> {
    pub(crate) scorer: &'a dyn Scorer,
    pub(crate) domain: &'a Domain,
    pub(crate) question: Question,
    /// The keys of some rows, in ascending order.
    pub(crate) sample_keys: &'a [Key],
    /// For tests: the length of a suffix, in place of the cheapest.
    pub(crate) suffix_len: Option<usize>,
}

/// A graph that is ready for lanes, before the costly step of writing its program out.
pub(crate) struct Prepared {
    outputs: Outputs,
    layout: Layout,
    question: Question,
    vectors: Vectors,
    /// The estimated time to write the program out and to run it.
    pub(crate) nanoseconds: f64,
}

/// A program with all that it takes to run it.
pub(crate) struct Lanes {
    program: Program,
    layout: Layout,
    question: Question,
    width: Width,
    vectors: Vectors,
}

impl Prepared {
    /// Runs the passes.
    pub(crate) fn new(
        unit: &mut Unit,
        request: &Request<'_>,
        budget: &Budget,
        observer: Observer<'_>,
    ) -> Result<Self, Refusal> {
        let Request { scorer, domain, question, sample_keys, .. } = *request;
        let vectors = Vectors::current();
        let cost = |unit: &Unit, split, lane_bits| {
            let width = Width::of(lane_bits);
            cost::estimate(unit, split, domain, width, vectors.batch_len(width))
        };
        // A prefix holds at least the first position that varies.
        let longest = (domain.space.width - domain.fixed.len() - 1).min(LONGEST_SUFFIX - 1);
        let suffix_lens = match request.suffix_len {
            Some(len) => len.min(longest)..len.min(longest) + 1,
            None => cost::shortest_suffix(domain).min(longest)..longest + 1,
        };
        let target = Target {
            domain,
            question,
            direction: scorer.direction(),
            zero_key: scorer.score_type().zero_key(),
            sample_keys,
            suffix_lens,
            cost: &cost,
            budget,
        };
        let layout = passes::run(unit, &target, observer)?;
        let nanoseconds = cost(unit, layout.split, layout.lane_bits).unwrap_or(f64::INFINITY);
        Ok(Self { outputs: unit.outputs, layout, question, vectors, nanoseconds })
    }

    pub(crate) fn write_out(self, graph: Graph) -> Lanes {
        let Self { outputs, layout, question, vectors, .. } = self;
        let unit = Unit { graph, outputs };
        let width = Width::of(layout.lane_bits);
        let lowering = lower::Lowering::new(&unit, layout.split, width);
        let program = generate::generate(lowering, question, vectors.batch_len(width));
        Lanes { program, layout, question, width, vectors }
    }
}

impl Lanes {
    /// The number of prefixes in a full batch.
    fn batch_len(&self) -> usize {
        self.vectors.batch_len(self.width)
    }

    /// Whether the program gives the closure's keys, on rows that start as some rows of the
    /// domain do.
    pub(crate) fn agrees_with(&self, scorer: &dyn Scorer, rows: &[Vec<usize>]) -> bool {
        match self.width {
            Width::Bits16 => check::agrees::<i16>(self, scorer, rows),
            Width::Bits32 => check::agrees::<i32>(self, scorer, rows),
            Width::Bits64 => check::agrees::<i64>(self, scorer, rows),
        }
    }

    /// Scores the rows of a part at some runs of offsets.
    pub(crate) fn run(
        &self,
        scorer: &dyn Scorer,
        part: Window,
        runs: &[Range<usize>],
        answer: &mut Answer,
    ) {
        match self.width {
            Width::Bits16 => {
                walk::walk(&mut run::Run::<i16>::new(self, scorer, part, answer), self, runs)
            }
            Width::Bits32 => {
                walk::walk(&mut run::Run::<i32>::new(self, scorer, part, answer), self, runs)
            }
            Width::Bits64 => {
                walk::walk(&mut run::Run::<i64>::new(self, scorer, part, answer), self, runs)
            }
        }
    }

    #[inline]
    pub(crate) fn print(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        self.program.print(self.width, self.batch_len(), out)
    }
}

impl Backend for Lanes {
    fn answer(&self, scorer: &dyn Scorer, part: Window, task: &Task) -> Answer {
        let mut answer = Answer::empty(task, scorer.score_type());
        self.run(
            scorer,
            part,
            core::slice::from_ref(&(0..part.len.at_most(usize::MAX))),
            &mut answer,
        );
        answer
    }

    /// Rows outside a whole lane's are scored one by one.
    fn grain(&self) -> Grain {
        let leaves = self.program.leaves();
        let is_aligned = self.layout.split.space.kind != SpaceKind::Combinations;
        Grain { batch: self.batch_len() * leaves, alignment: if is_aligned { leaves } else { 1 } }
    }
}

impl fmt::Display for Lanes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = self.width as usize;
        let lanes = 8 * self.vectors.bytes() / bits;
        let letter = if self.layout.keys.kind == Kind::Integer { 'i' } else { 'f' };
        let tables = self.program.tables.len();
        let plural = if tables == 1 { "" } else { "s" };
        write!(f, "{lanes} lanes of {letter}{bits}, {tables} table{plural}, ")?;
        write!(f, "the last {} positions unrolled", self.layout.split.suffix_len)?;
        self.layout.sieve.map_or(Ok(()), |_| f.write_str(", as a sieve"))
    }
}
