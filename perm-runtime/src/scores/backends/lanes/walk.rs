//! Deals the prefixes of a part out to lanes. This is all that differs between the kinds of space.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::Lanes;
use super::batch::{Batch, Round};
use super::run::Runner;
use crate::base::{Count, Natural};
use crate::perm::lehmer;
use crate::scores::problem::{Space, SpaceKind, ranks};

/// The rounds of one batch of permutations differ in at most so many last items of the prefix.
const MOST_EXCHANGED: usize = 2;

/// The rounds share their gathers only if a list of all possible ones has at most so many entries.
const MOST_SHARED_GATHERS: usize = 1 << 15;

struct Walk<'a> {
    runner: &'a mut dyn Runner,
    lanes: &'a Lanes,
}

/// Runs a program on the rows of a runner's part at some runs of offsets, which ascend.
/// Combinations have one run, of the whole part.
pub(super) fn walk(runner: &mut dyn Runner, lanes: &Lanes, runs: &[Range<usize>]) {
    let split = lanes.layout.split;
    let rows = runner.part().len.at_most(usize::MAX);
    let mut walk = Walk { runner, lanes };
    match split.space.kind {
        SpaceKind::Permutations if walk.possible_gathers() <= MOST_SHARED_GATHERS => {
            walk.in_blocks(runs, MOST_EXCHANGED.min(split.prefix_len() - 1));
        }
        SpaceKind::Permutations | SpaceKind::Tuples => walk.in_blocks(runs, 0),
        SpaceKind::Combinations => walk.in_groups(rows),
    }
    walk.runner.finish();
}

impl Walk<'_> {
    fn rank_at(&self, offset: usize) -> Count {
        self.runner.part().start.plus(Count::of(offset))
    }

    /// One for each table and each choice of a position for each axis, which may be missing.
    fn possible_gathers(&self) -> usize {
        let side = self.lanes.layout.split.space.state_len() + 1;
        self.lanes
            .program
            .tables
            .len()
            .saturating_mul(side.pow(self.lanes.program.most_axes as u32))
    }

    /// Gives each lane a *block*: the rows that differ in the suffix and in `exchanged` positions
    /// before it. The program runs a round for each choice of those, and what was gathered for one
    /// serves the next. The rows outside whole blocks go to smaller blocks, or to the closure.
    fn in_blocks(&mut self, runs: &[Range<usize>], exchanged: usize) {
        let slots = self.lanes.layout.split.slots();
        let batch_len = self.lanes.batch_len();
        let block_len =
            (1..=exchanged).fold(self.lanes.program.leaves(), |len, more| len * (slots + more));
        let blocks_in = |run: &Range<usize>| {
            let lead = (block_len - self.rank_at(run.start).div_rem(block_len).1) % block_len;
            (run.end.min(run.start + lead), run.len().saturating_sub(lead) / block_len)
        };
        let mut blocks: usize = runs.iter().map(|run| blocks_in(run).1).sum();
        // Smaller blocks fill the lanes that the last of these would leave empty.
        if exchanged > 0 && blocks % batch_len < batch_len * 7 / 8 {
            blocks -= blocks % batch_len;
        }
        let mut whole = Vec::new();
        let mut others = Vec::new();
        for run in runs {
            let (start, own) = blocks_in(run);
            let end = start + own.min(blocks) * block_len;
            blocks -= own.min(blocks);
            if start == end {
                others.push(run.clone());
            } else {
                whole.push(start..end);
                others.extend(
                    [run.start..start, end..run.end].into_iter().filter(|it| !it.is_empty()),
                );
            }
        }
        self.run_blocks(&whole, block_len, exchanged);
        match exchanged.checked_sub(1) {
            Some(fewer) => self.in_blocks(&others, fewer),
            None => others.into_iter().for_each(|run| self.runner.run_one_by_one(run)),
        }
    }

    fn run_blocks(&mut self, runs: &[Range<usize>], block_len: usize, exchanged: usize) {
        let split = self.lanes.layout.split;
        let batch_len = self.lanes.batch_len();
        let shared = split.prefix_len() - exchanged;
        let segment = self.runner.segment().clone();
        let mut batch = Batch::new(batch_len);
        let mut order = Vec::new();
        for run in runs {
            let mut row = segment.state_at(self.rank_at(run.start));
            let mut digits = Vec::new();
            if split.is_relabelled() {
                digits.extend((0..shared).map(|at| lehmer::digit(&row, at)));
            } else {
                row.truncate(shared);
            }
            order.extend(order.len()..row.len());
            for offset in run.clone().step_by(block_len) {
                batch.push(&row, offset);
                if split.is_relabelled() {
                    lehmer::advance(&mut row, &mut digits);
                } else {
                    segment.advance(&mut row);
                }
                if batch.len() == batch_len {
                    self.run_batch(&mut batch, &mut order, block_len, exchanged);
                    if self.runner.is_settled() {
                        return;
                    }
                }
            }
        }
        if batch.len() > 0 {
            self.run_batch(&mut batch, &mut order, block_len, exchanged);
        }
    }

    /// Runs all rounds on a batch, and empties it. The order then has wrapped around to the first.
    fn run_batch(
        &mut self,
        batch: &mut Batch,
        order: &mut [usize],
        block_len: usize,
        exchanged: usize,
    ) {
        let leaves = self.lanes.program.leaves();
        let shared = self.lanes.layout.split.prefix_len() - exchanged;
        let mut exchanges = [0; MOST_EXCHANGED];
        self.runner.start_batch(if exchanged > 0 { self.possible_gathers() } else { 0 });
        for skipped in (0..block_len).step_by(leaves) {
            self.runner.run_round(Round { batch, order, skipped, leaves });
            lehmer::advance(&mut order[shared..], &mut exchanges[..exchanged]);
        }
        batch.offsets.clear();
    }

    /// Prefixes of combinations that end in the same item have the same suffixes, so each waits
    /// until there is a batch of such.
    fn in_groups(&mut self, rows: usize) {
        let split = self.lanes.layout.split;
        let Space { items, .. } = split.space;
        let prefix_len = split.prefix_len();
        let prefixes = Space { items: items - split.suffix_len, width: prefix_len, ..split.space };
        let ways_after =
            |item: usize, len: usize| Count::binomial(items - 1 - item, len).at_most(usize::MAX);
        let suffixes_after: Vec<usize> =
            (0..prefixes.items).map(|last| ways_after(last, split.suffix_len)).collect();

        // The part may start among the suffixes of its first prefix.
        let mut prefix = self.runner.segment().state_at(self.rank_at(0));
        let suffix = prefix.split_off(prefix_len);
        let later = |(level, &item): (usize, &usize)| ways_after(item, split.suffix_len - level);
        let left = 1 + suffix.iter().enumerate().map(later).sum::<usize>();
        let mut offset = 0;
        if left < suffixes_after[prefix[prefix_len - 1]] {
            offset = left.min(rows);
            self.runner.run_one_by_one(0..offset);
            ranks::advance(prefixes, &mut prefix);
        }

        let order: Vec<usize> = (0..prefix_len).collect();
        let batch_len = self.lanes.batch_len();
        let groups = if split.is_grouped() { prefixes.items } else { 1 };
        let mut waiting = vec![Batch::new(batch_len); groups];
        while offset < rows && suffixes_after[prefix[prefix_len - 1]] <= rows - offset {
            let last = prefix[prefix_len - 1];
            let leaves = suffixes_after[last];
            let batch = &mut waiting[last.min(groups - 1)];
            batch.push(&prefix, offset);
            if batch.len() == batch_len {
                self.runner.run_round(Round { batch, order: &order, skipped: 0, leaves });
                batch.offsets.clear();
                if self.runner.is_settled() {
                    return;
                }
            }
            offset += leaves;
            if last + 1 < prefixes.items {
                prefix[prefix_len - 1] += 1;
            } else {
                ranks::advance(prefixes, &mut prefix);
            }
        }
        for (batch, &leaves) in waiting.iter().zip(&suffixes_after) {
            if batch.len() > 0 {
                self.runner.run_round(Round { batch, order: &order, skipped: 0, leaves });
            }
        }
        self.runner.run_one_by_one(offset..rows);
    }
}
