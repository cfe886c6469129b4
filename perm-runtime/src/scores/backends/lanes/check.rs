//! Checks a finished program against the closure, on a few rows, before any answer rests on it.

use alloc::vec::Vec;

use super::Lanes;
use super::batch::{Batch, RegisterFile, Round};
use super::instruction::{BOUNDS, Instruction, NO_REGISTER, Opcode, SPILL, TOTALS};
use super::interpreter::{Progress, VECTORS};
use super::vectors::Lane;
use crate::base::{Count, Natural, count::first_where};
use crate::scores::backends::Scorer;
use crate::scores::graph::Op;
use crate::scores::problem::Question;

/// The number of leaves at which a lane is compared, spread over the whole program.
const LEAVES_CHECKED: usize = 12;

/// Runs one batch, of the prefixes of some rows.
pub(super) fn agrees<L: Lane>(lanes: &Lanes, scorer: &dyn Scorer, rows: &[Vec<usize>]) -> bool {
    let (batch, own_rows, leaves) = batch_of(lanes, rows);
    let order: Vec<usize> = (0..lanes.layout.split.space.state_len()).collect();
    let round = Round { batch: &batch, order: &order, skipped: 0, leaves };
    let mut registers = RegisterFile::<L>::new(lanes);
    registers.gather_all(round);
    // No key passes these bounds, so no leaf stops the run.
    let shut = L::low_bits(lanes.bound(None));
    registers.get_mut(BOUNDS).fill(shut);
    registers.get_mut(TOTALS)[..lanes.batch_len() / VECTORS].fill(shut);

    let leaf_ends = &lanes.program.leaf_ends;
    let mut done = 0;
    let mut row = Vec::new();
    let mut is_bailout = Vec::new();
    checks(lanes, round, &own_rows).into_iter().all(|(leaf, lane)| {
        let leaf_start = leaf.checked_sub(1).map_or(0, |before| leaf_ends[before]);
        let mut rest = done..leaf_ends[leaf];
        if done < rest.end {
            is_bailout.clear();
        }
        done = rest.end;
        while let Some(stop) = registers.run(&mut rest, batch.len(), &mut Progress::default()) {
            if stop.opcode == Opcode::BailOut && rest.start > leaf_start {
                is_bailout.extend(registers.get(SPILL).iter().map(|&mask| mask != L::default()));
            }
        }
        if is_bailout.get(lane) == Some(&true) {
            return true;
        }
        let found =
            lanes.key_of(value_at(lanes, &registers, lanes.program.instructions[done - 1], lane));
        round.write_row(lanes, lane, leaf, &mut row);
        match (lanes.layout.sieve, found, scorer.key(&mut row)) {
            (Some(sieve), Some(rough), Some(key)) => rough <= sieve.limit(key),
            // In a sum, a row that is dropped counts as 0.
            (_, Some(found), None) if lanes.question == Question::Sum => {
                found == scorer.score_type().zero_key()
            }
            (_, found, expected) => found == expected,
        }
    })
}

/// The leaves to compare, in order, each with a lane. Among them are those of the rows themselves,
/// which may be the only ones that have a score.
fn checks(lanes: &Lanes, round: Round<'_>, rows: &[&[usize]]) -> Vec<(usize, usize)> {
    let spread = |check: usize| (round.leaves - 1) * check / (LEAVES_CHECKED - 1);
    let mut checks: Vec<_> = (0..LEAVES_CHECKED).map(|at| (spread(at), at % rows.len())).collect();
    let mut other = Vec::new();
    for (lane, row) in rows.iter().enumerate() {
        // A permutation's slots are in the row's own order, so its leaf is the first.
        let last = if lanes.layout.split.is_relabelled() { 0 } else { round.leaves - 1 };
        let leaf = first_where(last, |leaf| {
            round.write_row(lanes, lane, leaf, &mut other);
            other[..] >= row[..other.len()]
        });
        checks.insert(checks.partition_point(|check| check.0 < leaf), (leaf, lane));
    }
    checks
}

/// A batch of the prefixes of some of the rows, those rows, and the number of leaves that it runs.
fn batch_of<'r>(lanes: &Lanes, rows: &'r [Vec<usize>]) -> (Batch, Vec<&'r [usize]>, usize) {
    let split = lanes.layout.split;
    let prefix_len = split.prefix_len();
    // The prefixes that end in the least item have the most suffixes.
    let last_item = |row: &Vec<usize>| if split.is_grouped() { row[prefix_len - 1] } else { 0 };
    let group = rows.iter().map(last_item).min().expect("there are rows");
    let mut batch = Batch::new(lanes.batch_len());
    let own = rows.iter().filter(|row| last_item(row) == group).take(LEAVES_CHECKED);
    let own: Vec<&[usize]> = own.map(Vec::as_slice).collect();
    for row in &own {
        // Any order of a permutation's other items serves here as the meaning of its slots.
        batch.push(row, 0);
    }
    if !split.is_grouped() {
        return (batch, own, lanes.program.leaves());
    }
    let leaves = Count::binomial(split.space.items - 1 - group, split.suffix_len);
    (batch, own, leaves.at_most(usize::MAX))
}

/// What the instruction that ends a leaf has just compared in one lane.
fn value_at<L: Lane>(
    lanes: &Lanes,
    registers: &RegisterFile<'_, L>,
    instruction: Instruction,
    lane: usize,
) -> i64 {
    let kind = lanes.layout.keys.kind;
    let read = |address: u32| registers.at_address(address)[lane].into();
    let add = |a: i64, b: i64| {
        let [a, b] = [a, b].map(|lane| lanes.width.decode(kind, lane));
        L::low_bits(lanes.width.encode(kind, Op::Add.evaluate(kind, kind, [a, b, 0]))).into()
    };
    let Instruction { opcode, first, second, .. } = instruction;
    match first {
        NO_REGISTER => add(read(SPILL), second),
        _ if opcode.takes_two_registers() => {
            add(add(read(SPILL), read(first)), read(second as u32))
        }
        _ => add(read(SPILL), read(first)),
    }
}
