//! Deals the fronts of a part out to lanes. This is all that differs between the three spaces.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{batch::Batch, batch::Run, vectors::Lane};
use crate::base::{Count, Natural};
use crate::perm::lehmer;
use crate::scores::space::{Choice, Space};

/// The most positions between the front and the tail of a permutation.
const MOST_BETWEEN: usize = 2;

impl Batch {
    #[inline]
    fn push(&mut self, row: &[usize], offset: usize, lanes: usize) {
        self.items.resize(row.len() * lanes, 0);
        let lane = self.offsets.len();
        row.iter()
            .enumerate()
            .for_each(|(position, &item)| self.items[position * lanes + lane] = item as u16);
        self.offsets.push(offset);
    }
}

impl<C: Lane> Run<'_, C> {
    pub(super) fn walk(mut self) {
        let (shape, rows) = (self.machine.shape, self.part.len.at_most(usize::MAX));
        match shape.space.choice {
            Choice::Permutations => self.blocks(0..rows, Some(MOST_BETWEEN.min(shape.front() - 1))),
            Choice::Tuples => self.blocks(0..rows, Some(0)),
            Choice::Combinations => self.groups(rows),
        }
        self.finish();
    }

    fn row_at(&self, offset: usize) -> Vec<usize> {
        self.machine.shape.space.row_at(self.part.start.plus(Count::of(offset)))
    }

    /// Gives each lane a block of rows that differ in the tail, and in so many positions before it. The
    /// program then runs for each choice of those, and what was gathered for one serves the next.
    fn blocks(&mut self, rows: Range<usize>, between: Option<usize>) {
        let Some(between) = between.filter(|_| !rows.is_empty()) else {
            return self.one_by_one(rows);
        };
        let (shape, lanes, leaves) =
            (self.machine.shape, self.machine.lanes(), self.machine.program.leaves.len());
        let (width, front) = (shape.space.width, shape.front() - between);
        let block = (1..=between).fold(leaves, |block, more| block * (shape.depth + more));
        let lead = (block - self.part.start.plus(Count::of(rows.start)).div_rem(block).1) % block;
        let start = rows.end.min(rows.start + lead);
        let mut blocks = (rows.end - start) / block;
        // Smaller blocks fill the lanes that the last of these would leave empty.
        if between > 0 && blocks % lanes < lanes * 7 / 8 {
            blocks -= blocks % lanes;
        }
        if blocks == 0 {
            return self.blocks(rows, between.checked_sub(1));
        }
        self.blocks(rows.start..start, between.checked_sub(1));
        let (mut row, mut batch) = (self.row_at(start), Batch::default());
        let mut digits: Vec<_> = (0..if shape.is_relabelled() { front } else { 0 })
            .map(|at| lehmer::digit(&row, at))
            .collect();
        let kept = if shape.is_relabelled() { width } else { front };
        for first in (0..blocks).step_by(lanes) {
            batch.offsets.clear();
            for at in first..blocks.min(first + lanes) {
                batch.push(&row[..kept], start + at * block, lanes);
                if shape.is_relabelled() {
                    lehmer::advance(&mut row, &mut digits);
                } else {
                    shape.space.advance(&mut row[..front]);
                }
            }
            self.spare.clear();
            self.known.clear();
            self.known.resize(
                between.min(1) * self.machine.program.tables.len() * (width + 1).pow(2),
                None,
            );
            let (mut order, mut moves): (Vec<usize>, _) = ((0..kept).collect(), vec![0; between]);
            for past in (0..block).step_by(leaves) {
                self.run(&batch, &order, past, leaves);
                lehmer::advance(&mut order[front..], &mut moves);
            }
        }
        self.blocks(start + blocks * block..rows.end, between.checked_sub(1));
    }

    /// Fronts that end in the same item have the same tails, so each waits for a batch of such.
    fn groups(&mut self, rows: usize) {
        let (shape, lanes) = (self.machine.shape, self.machine.lanes());
        let (Space { items, .. }, front, first) = (shape.space, shape.front(), self.row_at(0));
        let fronts = Space { items: items - shape.depth, width: front, ..shape.space };
        let choose = |pool: usize, taken: usize| Count::binomial(pool, taken).at_most(usize::MAX);
        let tails: Vec<usize> =
            (0..fronts.items).map(|last| choose(items - 1 - last, shape.depth)).collect();
        let (mut row, order): (_, Vec<usize>) = (first[..front].to_vec(), (0..front).collect());

        // The part may start among the tails of its first front.
        let later = |(level, &item): (usize, &usize)| choose(items - 1 - item, shape.depth - level);
        let (left, mut offset) =
            (1 + first[front..].iter().enumerate().map(later).sum::<usize>(), 0);
        if left < tails[row[front - 1]] {
            offset = left.min(rows);
            self.one_by_one(0..offset);
            fronts.advance(&mut row);
        }
        let mut waiting = vec![Batch::default(); if shape.depth == 0 { 1 } else { fronts.items }];
        while offset < rows && tails[row[front - 1]] <= rows - offset {
            let last = row[front - 1];
            let batch = &mut waiting[if shape.depth == 0 { 0 } else { last }];
            batch.push(&row, offset, lanes);
            if batch.offsets.len() == lanes {
                self.run(batch, &order, 0, tails[last]);
                batch.offsets.clear();
            }
            offset += tails[last];
            fronts.advance(&mut row);
        }
        for (batch, &tails) in
            waiting.iter().zip(&tails).filter(|(batch, _)| !batch.offsets.is_empty())
        {
            self.run(batch, &order, 0, tails);
        }
        self.one_by_one(offset..rows);
    }
}
