//! Runs a graph in lanes.
//!
//! A row is a front and a tail. Each lane has its own front, and all go through the same tails, so
//! once a batch's tables are gathered a look-up is one load for all lanes. The tails are written out as
//! one straight program, in which rows with the same start share its work.

mod code;
mod shape;

mod interpreter;

mod vectors;

mod keys;
mod regroup;
mod sieve;
mod steps;

mod program;

mod writer;

mod batch;
mod walk;

use alloc::vec::Vec;
use core::fmt;

use super::graph::{Graph, Id, Kind, Op};
use super::space::{Choice, Reach};
use super::{answer::Answer, plan::Refusal, score::Key, scorer::Scorer, trace::Trace};
use crate::sequence::Window;
use code::Width;
use shape::{Life, Needs, Shape};
pub(super) use steps::Leaf;
pub(crate) use vectors::Baseline;
use {
    keys::Keys, program::Program, regroup::Regrouping, sieve::Sieve, steps::Steps,
    vectors::Vectors, writer::Writer,
};

/// Limits that keep a program in the caches, and its writer on the stack.
const MOST_INSTRUCTIONS: f64 = 1e6;
const MOST_REGISTERS: f64 = 16_384.0;
const LONGEST_CHAIN: usize = 1200;
const DEEPEST: usize = 14;

/// A program with all that it takes to run it.
pub(super) struct Machine {
    program: Program,
    shape: Shape,
    keys: Keys,
    sieve: Option<Sieve>,
    vectors: Vectors,
}

impl Machine {
    pub(super) fn new(
        mut trace: Trace,
        reach: &Reach,
        is_high: bool,
        zero: Key,
        leaf: Leaf,
        samples: &[Key],
    ) -> Result<Self, Refusal> {
        let sieve = (leaf == Leaf::Sift && zero == 0)
            .then(|| Sieve::new(&mut trace, is_high, samples))
            .flatten();
        let ((keys, key), vectors) =
            (Keys::new(&mut trace, is_high && sieve.is_none(), zero)?, Vectors::current());
        let (graph, free) = (&mut trace.graph, reach.space.width - reach.head.len());
        let mut best: Option<(f64, Shape, Vec<Needs>, [Id; 2])> = None;
        let shallowest = match reach.space.choice {
            Choice::Permutations => {
                if reach.rows > 1 << 20 {
                    5
                } else {
                    3
                }
            }
            _ => 0,
        };
        for depth in shallowest..free.min(DEEPEST) {
            let shape = Shape::new(reach, depth);
            let mut regrouping = Regrouping { graph, shape, needs: Vec::new() };
            let roots = regrouping.run([key, trace.doubt]);
            let (needs, lanes) = (regrouping.needs, vectors.batch(keys.width as usize));
            let Some(cost) = cost(graph, shape, &needs, roots, reach, lanes as f64) else { break };
            match &best {
                Some((least, ..)) if cost > 1.5 * least => break,
                Some((least, ..)) if cost >= *least => {}
                _ => best = Some((cost, shape, needs, roots)),
            }
        }
        let (_, shape, needs, roots) =
            best.ok_or(Refusal::general("it is too long to write out"))?;
        let uses = graph.uses(&roots);
        let mut steps = Steps::new(graph, shape, keys.width, &needs, &uses);
        let leaf = steps.of_leaf(roots, leaf);
        let program = Writer::write(steps, leaf, vectors.batch(keys.width as usize));
        Ok(Self { program, shape, keys, sieve, vectors })
    }

    /// The rows of a full batch, and those of a lane. A part had best start at a multiple of the latter.
    pub(super) fn units(&self) -> (usize, usize) {
        let leaves = self.program.leaves.len();
        (
            self.lanes() * leaves,
            if self.shape.space.choice == Choice::Combinations { 1 } else { leaves },
        )
    }

    fn lanes(&self) -> usize {
        self.vectors.batch(self.keys.width as usize)
    }

    pub(super) fn run(&self, scorer: &dyn Scorer, part: Window, answer: &mut Answer) {
        match self.keys.width {
            Width::Short => batch::Run::<i16>::new(self, scorer, part, answer).walk(),
            Width::Word => batch::Run::<i32>::new(self, scorer, part, answer).walk(),
            Width::Long => batch::Run::<i64>::new(self, scorer, part, answer).walk(),
        }
    }
}

/// About how many cycles all rows take. `None` if the program would be too large.
fn cost(
    graph: &Graph,
    shape: Shape,
    needs: &[Needs],
    roots: [Id; 2],
    reach: &Reach,
    lanes: f64,
) -> Option<f64> {
    const TO_RUN: f64 = 8.0;
    const TO_WRITE: f64 = 70.0;
    let (uses, leaves) = (graph.uses(&roots), shape.starts(shape.depth));
    let (mut steps, mut scalars, mut once, mut gathers, mut registers) =
        (leaves, 0.0, 0.0, 0.0, 0.0);
    let mut chains = alloc::vec![0; uses.len()];
    for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
        let result = graph.as_result(id);
        let life = if result.is_some() {
            shape.life(needs[id])
        } else {
            Life { levels: 0, kept: needs[id].tail }
        };
        let kept = life.kept.count_ones();
        let kept_values = shape.slots().pow(kept) as f64;
        let times = (shape.starts(life.levels) * kept_values)
            .min(shape.starts(life.levels + kept as usize).max(kept_values));
        chains[id] = result.map_or(0, |(_, operands)| {
            1 + operands.map(|id| chains[id]).into_iter().max().unwrap_or(0)
        });
        registers += if needs[id].is_vector { kept_values } else { 0.0 };
        match result {
            Some(_) if !needs[id].is_vector => scalars += times,
            None if needs[id].is_vector => gathers += kept_values,
            Some((op, _)) => {
                let weight = if matches!(op, Op::Rem | Op::Shl | Op::BitLength)
                    || op == Op::Div && graph[id].kind == Kind::Integer
                {
                    lanes
                } else {
                    1.0
                };
                *(if life.levels == 0 { &mut once } else { &mut steps }) += times * weight;
            }
            None => {}
        }
    }
    if leaves + scalars > MOST_INSTRUCTIONS
        || registers > MOST_REGISTERS
        || chains.iter().any(|&chain| chain > LONGEST_CHAIN)
    {
        return None;
    }
    let (rows, space) = (reach.rows as f64, shape.space);
    let (fronts, runs, gathering) = if space.choice == Choice::Combinations {
        // After the head, a part of the rows is much like all combinations of a smaller pool.
        let (pool, free) =
            (space.items - reach.least(reach.head.len()), space.width - reach.head.len());
        let fronts = (0..shape.depth)
            .fold(rows, |fronts, at| fronts * (free - at) as f64 / (pool - at) as f64);
        let groups = (space.items - shape.least + 1) as f64 / (shape.depth + 1) as f64;
        (fronts, rows / lanes / leaves + groups / 2.0, 1.2)
    } else {
        (rows / leaves, rows / leaves / lanes + 0.5, if shape.is_relabelled() { 0.2 } else { 1.5 })
    };
    let batches = fronts / lanes + 1.0;
    let setting_up =
        fronts * (gathers * gathering + space.width as f64 + 10.0) + batches * once * TO_RUN;
    // Rows at the ends of a range are scored one by one.
    let ends = if reach.is_whole { 0.0 } else { leaves * 10.0 * space.width as f64 };
    (steps < 4.0 * MOST_INSTRUCTIONS)
        .then_some((steps + scalars) * TO_WRITE + steps * runs * TO_RUN + setting_up + ends)
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bits, tables) = (self.keys.width as usize, self.program.tables.len());
        let letter = if self.keys.kind == Kind::Integer { 'i' } else { 'f' };
        let (lanes, plural) = (8 * self.vectors.bytes() / bits, if tables == 1 { "" } else { "s" });
        write!(
            f,
            "{lanes} lanes of {letter}{bits}, {tables} table{plural}, the last {} positions unrolled",
            self.shape.depth
        )?;
        self.sieve.map_or(Ok(()), |_| f.write_str(", as a sieve"))
    }
}
