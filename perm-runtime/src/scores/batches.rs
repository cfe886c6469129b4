//! Cuts a range of rows into batches: a block of rows for each lane, all with the same inner orders.

use alloc::{vec, vec::Vec};

use super::Item;
use super::score::{LANES, Score};
use super::tables::Labels;
use crate::{count::Count, lehmer};

/// The rows of a lane that one summary stands for.
pub(super) const GROUP: usize = lehmer::factorial(5);
/// The most levels in a block. Relabelling for a batch of these costs under a hundredth of its time.
const DEEPEST: usize = 9;

/// For each lane, the extreme of a group's scores, or how many reach a bound.
pub(super) type Summary<T> = [T; LANES];

/// A formula with its tables, with the types of both erased.
pub trait Engine<T> {
    fn relabel(&mut self, labels: &Labels);

    /// Scores the inner orders from this one on, and steps past them.
    fn list(&self, order: &mut [Item], digits: &mut [usize], scores: &mut [[T; LANES]]);

    /// Sums up the first groups of inner orders, unless there is no unrolled loop for that.
    fn sweep(&mut self, bound: T, summaries: &mut [Summary<T>]) -> bool;
}

pub(super) struct Batch<'a, T> {
    engine: &'a mut dyn Engine<T>,
    items: usize,
    /// The rows of the range before this batch.
    pub(super) offset: usize,
    /// The rows of each lane.
    pub(super) block: usize,
    /// The lanes in use. The others repeat the last of those, so that they see no row outside the range.
    pub(super) lanes: usize,
}

/// Visits the batches of the `rows` from `start`, in order.
pub(super) fn each_batch<T: Score>(
    engine: &mut dyn Engine<T>,
    items: usize,
    start: Count,
    rows: usize,
    mut visit: impl FnMut(&mut Batch<'_, T>),
) {
    let (mut outer, mut digits): (Vec<usize>, _) = ((0..items).collect(), vec![0; items]);
    lehmer::decode(start, items, &mut digits);
    lehmer::arrange(&mut outer, &digits);
    let (mut labels, mut offset) = (vec![[0; LANES]; items], 0);
    while offset < rows {
        // A level is worth it if most lanes get a block.
        let depth_at = |offset: usize, digits: &[usize]| {
            let aligned =
                digits.iter().rev().take(DEEPEST).take_while(|&&digit| digit == 0).count();
            (0..=aligned)
                .rfind(|&depth| lehmer::factorial(depth) * LANES / 2 <= rows - offset)
                .unwrap_or(0)
        };
        let depth = depth_at(offset, &digits);
        let (block, mut lanes) = (lehmer::factorial(depth), 0);
        while lanes < LANES
            && offset + (lanes + 1) * block <= rows
            && depth_at(offset + lanes * block, &digits) <= depth
        {
            labels.iter_mut().zip(&outer).for_each(|(label, &item)| label[lanes..].fill(item));
            lehmer::advance(&mut outer, &mut digits[..items - depth]);
            lanes += 1;
        }
        engine.relabel(&labels);
        visit(&mut Batch { engine, items, offset, block, lanes });
        offset += lanes * block;
    }
}

impl<T: Score> Batch<'_, T> {
    /// One for each group, if the engine can make them.
    pub(super) fn summaries(&mut self, bound: T) -> Option<Vec<Summary<T>>> {
        let mut summaries = vec![[bound; LANES]; self.block / GROUP];
        (!summaries.is_empty() && self.engine.sweep(bound, &mut summaries)).then_some(summaries)
    }

    /// A block of fewer rows than a group counts as one.
    pub(super) fn groups(&self) -> usize {
        self.block.div_ceil(GROUP)
    }

    /// Visits each score of a group, with its row's offset in the range.
    #[inline]
    pub(super) fn each_score(&self, group: usize, mut visit: impl FnMut(T, usize)) {
        let (mut order, mut digits): (Vec<Item>, _) =
            ((0..self.items).map(Item).collect(), vec![0; self.items]);
        lehmer::decode(Count::of(group * GROUP), self.items, &mut digits);
        lehmer::arrange(&mut order, &digits);
        let scores = &mut [[T::EMPTY[0]; LANES]; GROUP][..self.block.min(GROUP)];
        self.engine.list(&mut order, &mut digits, scores);
        for lane in 0..self.lanes {
            let first = self.offset + lane * self.block + group * GROUP;
            scores.iter().enumerate().for_each(|(row, score)| visit(score[lane], first + row));
        }
    }
}
