//! The cost model: about how long the lanes would take, for one way to split the rows.

use alloc::vec::Vec;

use super::instruction::Width;
use super::lower::is_scalar;
use crate::scores::graph::Op;
use crate::scores::graph::Unit;
use crate::scores::passes::{Hoisting, Split};
use crate::scores::problem::{Domain, SpaceKind};

// These are nanoseconds, as `cargo bench --bench ratios -- costs` measured them with AVX2 on a Zen 5
// core. Only their proportions decide a split.

/// One instruction on a batch: a chain of 10 minima in each leaf, less one of 2.
const RUN_INSTRUCTION: f64 = 2.5;
/// Writing one instruction out: the planning of a suffix of 6, less that of 5.
const WRITE_INSTRUCTION: f64 = 11.0;
/// One lane of an operation that has no opcode: a quotient in each row, less a product.
const SCALAR_LANE: f64 = 3.6;
/// One lane of a look-up in a list: a running sum that indexes one, less the sum alone.
const LOOKUP_LANE: f64 = 0.5;
/// One lane of a function such as `exp`, likewise.
const CALL_LANE: f64 = 12.0;
/// One lane of a gather, most of which the rounds of a batch share: 6 tables, less 2.
const GATHER_LANE_PERMUTATIONS: f64 = 0.14;
/// The same where nothing is shared: 18 tables of a tuple's digits, less 2.
const GATHER_LANE: f64 = 0.38;
/// Putting one item of a prefix into its lane: tuples of 60 digits, less those of 20.
const COPY_ITEM: f64 = 0.66;
/// Stepping to the next prefix: what those tuples take beside their gathers and their copies.
const START_PREFIX: f64 = 5.4;
/// A light closure, for each item of a row: a weighted sum that runs one row at a time.
const CLOSURE_PER_ITEM: f64 = 0.75;

/// An instruction takes 24 bytes, so a program stays under 50 MB.
const MOST_INSTRUCTIONS: f64 = 2e6;
/// A register takes at most 640 bytes, so they all stay under 11 MB.
const MOST_REGISTERS: f64 = 16_384.0;

/// Shorter suffixes never pay, and trying each costs a pass over the graph.
pub(super) fn shortest_suffix(domain: &Domain) -> usize {
    match domain.space.kind {
        SpaceKind::Permutations if domain.space.width < domain.space.items => 0,
        SpaceKind::Permutations if domain.rows > 1 << 20 => 5,
        SpaceKind::Permutations => 3,
        SpaceKind::Combinations | SpaceKind::Tuples => 0,
    }
}

/// What a program consists of.
#[derive(Default)]
struct ProgramSize {
    /// The instructions that are written out, and the uniform values that are worked out meanwhile.
    written: f64,
    /// The time of one run through the leaves.
    time_of_leaves: f64,
    /// The time of the nodes that depend on the prefix alone.
    time_of_prefix: f64,
    gathers: f64,
    registers: f64,
}

impl ProgramSize {
    fn of(Unit { graph, outputs }: &Unit, split: Split, width: Width, batch_len: f64) -> Self {
        let mut dependencies = Vec::new();
        split.find_dependencies(graph, &mut dependencies);
        let leaves = split.ways_to_fill(split.suffix_len);
        // A leaf has its last instruction, and its suffix takes about as long to note as another.
        let mut size = Self {
            written: 2.0 * leaves,
            time_of_leaves: leaves * RUN_INSTRUCTION,
            ..Self::default()
        };
        for id in graph.live_nodes(&outputs.roots()) {
            let own = dependencies[id];
            let operation = graph.as_operation(id);
            let Hoisting { depth, cached } = match operation {
                Some(_) => split.hoisting(own.levels),
                None => Hoisting { depth: 0, cached: own.levels },
            };
            let entries = split.slots().pow(cached.count_ones()) as f64;
            size.registers += if own.is_varying { entries } else { 0.0 };
            let Some(operation) = operation else {
                size.gathers += if own.is_varying { entries } else { 0.0 };
                continue;
            };
            let all_levels = depth + cached.count_ones() as usize;
            let times = (split.ways_to_fill(depth) * entries)
                .min(split.ways_to_fill(all_levels).max(entries));
            size.written += times;
            let is_second_varying = dependencies[operation.operands[1]].is_varying;
            let each = match operation.op {
                _ if !own.is_varying => 0.0,
                Op::Assume => 0.0,
                Op::Lookup => batch_len * LOOKUP_LANE,
                Op::Call => batch_len * CALL_LANE,
                _ if is_scalar(graph, operation, width, is_second_varying) => {
                    batch_len * SCALAR_LANE
                }
                _ => RUN_INSTRUCTION,
            };
            *(if depth == 0 { &mut size.time_of_prefix } else { &mut size.time_of_leaves }) +=
                times * each;
        }
        size
    }
}

/// The nanoseconds that it takes to write a program out and to run it on all rows. It is `None`
/// if the program would be too large.
pub(super) fn estimate(
    unit: &Unit,
    split: Split,
    domain: &Domain,
    width: Width,
    batch_len: usize,
) -> Option<f64> {
    let batch_len = batch_len as f64;
    let size = ProgramSize::of(unit, split, width, batch_len);
    if size.written > MOST_INSTRUCTIONS || size.registers > MOST_REGISTERS {
        return None;
    }
    let space = split.space;
    let rows = domain.rows as f64;
    let leaves = split.ways_to_fill(split.suffix_len);
    let mut prefixes = rows / leaves;
    // On average the last batch is half empty, and the check of the program runs one more.
    let mut runs = prefixes / batch_len + 1.5;
    if space.kind == SpaceKind::Combinations {
        // After its fixed items, a domain is much like all combinations of a smaller pool.
        let pool = space.items - domain.least(domain.fixed.len());
        let free = space.width - domain.fixed.len();
        let shrinks = (0..split.suffix_len).map(|at| (free - at) as f64 / (pool - at) as f64);
        prefixes = rows * shrinks.product::<f64>();
        // Each group has a last batch of its own, which runs a part of the leaves.
        let groups = (space.items - split.least_slot + 1) as f64 / (split.suffix_len + 1) as f64;
        runs += groups / 2.0 - 0.5;
    }
    let gather_lane = if split.is_relabelled() { GATHER_LANE_PERMUTATIONS } else { GATHER_LANE };
    let each_prefix =
        size.gathers * gather_lane + space.state_len() as f64 * COPY_ITEM + START_PREFIX;
    let batches = prefixes / batch_len + 1.0;
    // The rows before the first whole prefix of a range, and after its last, go to the closure.
    let ragged_ends =
        if domain.is_whole { 0.0 } else { leaves * space.width as f64 * CLOSURE_PER_ITEM };
    Some(
        size.written * WRITE_INSTRUCTION
            + runs * size.time_of_leaves
            + batches * size.time_of_prefix
            + prefixes * each_prefix
            + ragged_ends,
    )
}
