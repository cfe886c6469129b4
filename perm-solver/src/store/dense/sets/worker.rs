//! Fills the blocks of one size from those of the size before.

use alloc::vec::Vec;

use super::cells::{Block, LowSets, LowStep};
use crate::model::{Model, Word};
use crate::problem::Chore;

/// So many blocks of one length take each step together, and share the columns that only its items decide.
pub(super) const BLOCKS_AT_A_TIME: usize = 16;

/// The threads meet after about so many sets each, so that the monitor has its turn.
const ROUND: usize = 1 << 19;

/// One thread's share of the blocks of the next size.
pub(super) struct Worker<'a> {
    pub model: &'a Model,
    pub position: usize,
    pub low_sets: &'a LowSets,
    pub old: &'a [Block],
    pub blocks: Vec<(usize, &'a mut Block)>,
    pub cost_word: usize,
    pub columns: Vec<Word>,
    /// For each set of the block at hand, the `ends` of its source.
    pub old_ends: Vec<u32>,
    /// Whether two prefixes with one set were seen to differ in more than their costs.
    pub has_failed: bool,
    /// The transitions of this round.
    pub work: usize,
}

/// How each set of a block is reached from another block.
#[derive(Clone, Copy)]
enum Step<'a> {
    Low(&'a LowStep),
    /// By this item, from the set at the same place.
    High(usize),
}

impl Step<'_> {
    /// Copies what the source of each set has.
    fn read<T: Copy>(self, cells: &[T], out: &mut [T]) {
        match self {
            Self::High(_) => out.copy_from_slice(cells),
            Self::Low(step) => {
                out.iter_mut()
                    .zip(&step.sources)
                    .for_each(|(out, &at)| *out = cells[usize::from(at)]);
            }
        }
    }
}

impl Worker<'_> {
    /// Runs the stage on one way into each set of a block, and keeps the ways that are cheapest.
    /// `is_repeat` says that the last call took the same step, into a block of the same length.
    fn take(&mut self, step: Step<'_>, is_repeat: bool, old: &Block, new: &mut Block) {
        let stage = &self.model.stages[self.position];
        let len = new.ends.len();
        let columns = &mut self.columns[..stage.columns() * len];
        let inputs = columns[len..].chunks_exact_mut(len);
        for (column, values) in inputs.zip(old.values.chunks_exact(old.ends.len())) {
            step.read(values, column);
        }
        match step {
            _ if is_repeat => {}
            Step::Low(step) => columns[..len].copy_from_slice(&step.items),
            Step::High(item) => columns[..len].fill(item as Word),
        }
        self.model.run_stage(self.position, is_repeat, columns, len);

        let old_ends = &mut self.old_ends[..len];
        step.read(&old.ends, old_ends);
        let column = |column: usize| &columns[column * len..][..len];
        let cost = self.cost_word;
        for (word, values) in (1..).zip(new.values.chunks_exact_mut(len)).filter(|it| it.0 != cost)
        {
            let found = column(stage.outputs[word]);
            self.model.instructions.vectorize(
                #[inline(always)]
                || self.has_failed |= !adopt(values, &new.ends, found, old_ends),
            );
        }
        let flip = self.model.layouts[self.position + 1].encode(cost, 0);
        let costs = &mut new.values[(cost - 1) * len..][..len];
        let found = [column(stage.outputs[cost]), column(0)];
        self.model.instructions.vectorize(
            #[inline(always)]
            || keep_cheapest(costs, &mut new.ends, found, old_ends, flip),
        );
    }
}

/// Takes the values that were found from sources that are reached. It tells whether they are the ones
/// that their sets had before.
#[inline(always)]
fn adopt(values: &mut [Word], ends: &[u32], found: &[Word], old_ends: &[u32]) -> bool {
    let mut differences = 0;
    for ((value, &ends), (&found, &old_ends)) in
        values.iter_mut().zip(ends).zip(found.iter().zip(old_ends))
    {
        let change = (*value ^ found) & -Word::from(old_ends != 0);
        differences |= change & -Word::from(ends != 0);
        *value ^= change;
    }
    differences == 0
}

/// `flip` is -1 if a higher cost is better, and else 0. Masks take the place of branches.
#[inline(always)]
fn keep_cheapest(
    costs: &mut [Word],
    ends: &mut [u32],
    [found, items]: [&[Word]; 2],
    old_ends: &[u32],
    flip: Word,
) {
    let ways = found.iter().zip(items).zip(old_ends);
    for ((cost, ends), ((&found, &item), &old_ends)) in costs.iter_mut().zip(ends).zip(ways) {
        let is_better = (old_ends != 0) & ((found ^ flip < *cost ^ flip) | (*ends == 0));
        let is_as_good = is_better | (old_ends != 0) & (found == *cost);
        *cost ^= (*cost ^ found) & -Word::from(is_better);
        *ends = *ends & u32::from(is_better).wrapping_sub(1) | u32::from(is_as_good) << item;
    }
}

impl Chore for Worker<'_> {
    fn run(&mut self) {
        let Self { model, position, low_sets, old, .. } = *self;
        let longest = low_sets.counts[low_sets.items / 2];
        self.columns.resize(model.stages[position].columns() * longest, 0);
        self.old_ends.resize(longest, 0);
        while self.work < ROUND * (position + 1)
            && let Some(&(last, _)) = self.blocks.last()
        {
            let alike = self
                .blocks
                .iter()
                .rev()
                .take(BLOCKS_AT_A_TIME)
                .take_while(|it| it.0.count_ones() == last.count_ones());
            let mut blocks = self.blocks.split_off(self.blocks.len() - alike.count());
            let size = position + 1 - last.count_ones() as usize;
            for (_, block) in &mut blocks {
                **block = Block::new(model, &model.layouts[position + 1], low_sets.counts[size]);
                self.work += block.ends.len() * (position + 1);
            }
            for step in &low_sets.steps[size] {
                for (at, (index, block)) in blocks.iter_mut().enumerate() {
                    self.take(Step::Low(step), at > 0, &old[*index], block);
                }
            }
            for bit in 0..old.len().ilog2() as usize {
                let has_source =
                    |index: usize| index >> bit & 1 == 1 && !old[index ^ 1 << bit].ends.is_empty();
                for (at, (index, block)) in
                    blocks.iter_mut().filter(|it| has_source(it.0)).enumerate()
                {
                    self.take(
                        Step::High(low_sets.items + bit),
                        at > 0,
                        &old[*index ^ 1 << bit],
                        block,
                    );
                }
            }
        }
    }
}
