//! Makes a large layer of permutations block by block.
//!
//! A *block* has the states that agree on which of the highest items they have used. States of
//! different blocks never merge, so each block needs only a small hash table, which stays in the
//! caches, and threads can share the blocks out. Databases call this radix partitioning.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::arrivals::{Arrival, Arrivals};
use super::layer::{Layer, Link};
use crate::model::{Layout, Model, Word};
use crate::problem::{Chore, Monitor, SpaceKind, Stopped};
use crate::tally::Multiplicity;
use crate::transitions::{BATCH, Cursor, Transitions};

/// The hash table of a smaller layer stays in the caches as it is.
const FEWEST_STATES: usize = 8192;

/// The threads meet after about so many nanoseconds, so that the monitor has its turn.
const ROUND: f64 = 2e7;

/// A block has about so many states.
const STATES_IN_BLOCK: usize = 256;

/// A layer's states, sorted by block. The link of each names its place in the layer.
struct Blocks<'a> {
    states: Layer<'a>,
    /// Where each block starts, and the last one ends.
    starts: Vec<u32>,
    /// The items from this one on decide a state's block.
    first_high_item: usize,
}

impl<'a> Blocks<'a> {
    fn new(layer: &Layer<'a>, items: usize) -> Self {
        let len = layer.len();
        let high_items = ((len / STATES_IN_BLOCK).max(4).ilog2() as usize).min(items - 1);
        let first_high_item = items - high_items;
        let count = 1 << high_items;
        let block_of =
            |at: usize| (layer.states().get(at)[0] >> first_high_item) as usize & (count - 1);
        let mut starts = vec![0u32; count + 2];
        (0..len).for_each(|at| starts[block_of(at) + 2] += 1);
        (1..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        let mut states = Layer::new(layer.layout, layer.tally);
        let width = layer.layout.fields.len();
        states.words = vec![0; len * width];
        match layer.counts.len() {
            0 => states.links = vec![Link::new((0, 0)); len],
            _ => states.counts = vec![Multiplicity::ONE; len],
        }
        for from in 0..len {
            let next = &mut starts[block_of(from) + 1];
            let to = core::mem::replace(next, *next + 1) as usize;
            copy(layer.states().get(from), &mut states.words[to * width..]);
            match layer.counts.get(from) {
                None => states.links[to].parent = from as u32,
                Some(&count) => states.counts[to] = count,
            }
        }
        starts.pop();
        Self { states, starts, first_high_item }
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The states that lead to a block of the next layer, each run with the items that lead there.
    fn sources(&self, block: usize) -> impl Iterator<Item = Cursor> {
        let states = |block: usize| self.starts[block] as usize..self.starts[block + 1] as usize;
        let bits = (0..self.count().ilog2() as usize).filter(move |bit| block >> bit & 1 == 1);
        let by_high_items = bits.map(move |bit| {
            let item = self.first_high_item + bit;
            Cursor::new(states(block ^ 1 << bit), item..item + 1)
        });
        by_high_items.chain([Cursor::new(states(block), 0..self.first_high_item)])
    }
}

/// A state has few words, for which a loop is quicker than a call of `memcpy`.
#[inline]
fn copy(state: &[Word], to: &mut [Word]) {
    (0..state.len()).for_each(|word| to[word] = state[word]);
}

/// One thread's share of the blocks.
struct Worker<'a, 'b> {
    batch: Transitions<'a>,
    arrivals: Arrivals,
    position: usize,
    old: &'b Blocks<'a>,
    blocks: core::iter::StepBy<Range<usize>>,
    /// It gives up once it has made more states.
    capacity: usize,
    block: Layer<'a>,
    made: Layer<'a>,
    /// The estimated time of this round.
    work: f64,
}

impl Worker<'_, '_> {
    fn is_full(&self) -> bool {
        self.made.len() + self.block.len() > self.capacity
    }

    fn run_batch(&mut self) {
        let old = &self.old.states;
        self.batch.run(self.position, old.states(), false);
        self.work += self.arrivals.deliver(
            &mut self.batch,
            self.position,
            old,
            &mut self.block,
            Arrival::OutOfOrder,
        );
    }
}

impl Chore for Worker<'_, '_> {
    fn run(&mut self) {
        while self.work < ROUND
            && !self.is_full()
            && let Some(index) = self.blocks.next()
        {
            for mut cursor in self.old.sources(index) {
                while !cursor.is_done() && !self.is_full() {
                    self.batch.add(self.position, self.old.states.states(), &mut cursor, BATCH);
                    if self.batch.is_full(BATCH) {
                        self.run_batch();
                    }
                }
            }
            if self.batch.len() > 0 {
                self.run_batch();
            }
            if !self.is_full() {
                self.block.move_to(&mut self.made);
            }
        }
    }
}

/// Whether a layer is large enough for blocks, or `is_eager`, and of the kind for them.
pub(crate) fn suit(model: &Model, layer: &Layer<'_>, is_eager: bool) -> bool {
    let has_short_sets = model.space.kind == SpaceKind::Permutations && model.place_len() == 1;
    has_short_sets && layer.merges_on_arrival() && (is_eager || layer.len() >= FEWEST_STATES)
}

/// The layer after one, under the rules and the limit of `batch`, unless it has more states than `capacity`.
pub(crate) fn next_layer<'a>(
    position: usize,
    layer: &Layer<'a>,
    batch: &Transitions<'a>,
    capacity: usize,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Layer<'a>>, Stopped> {
    let model = batch.rules.model;
    let layout = &model.layouts[position + 1];
    let old = Blocks::new(layer, model.space.items);
    let count = monitor.crew.workers();
    let worker = |index: usize| Worker {
        batch: Transitions::new(batch.rules, batch.scope, batch.limit()),
        arrivals: Arrivals::default(),
        position,
        old: &old,
        blocks: (index..old.count()).step_by(count),
        capacity,
        block: Layer::new(layout, layer.tally),
        made: Layer::new(layout, layer.tally),
        work: 0.0,
    };
    let mut workers: Vec<Worker<'_, '_>> = (0..count).map(worker).collect();
    while workers.iter().any(|worker| worker.blocks.len() > 0) {
        let spare = capacity.saturating_sub(workers.iter().map(|worker| worker.made.len()).sum());
        let busy = workers.iter().filter(|worker| worker.blocks.len() > 0).count();
        workers.iter_mut().for_each(|worker| worker.capacity = worker.made.len() + spare / busy);
        monitor.crew.run_all(&mut workers);
        monitor.spend(workers.iter_mut().map(|worker| core::mem::take(&mut worker.work)).sum())?;
        if workers.iter().any(Worker::is_full) {
            return Ok(None);
        }
    }
    let mut parts: Vec<Layer<'a>> = workers.into_iter().map(|worker| worker.made).collect();
    drop(old);
    if layer.tally.has_links() {
        return Ok(Some(in_order(layout, &parts, layer.len())));
    }
    let mut next = parts.swap_remove(0);
    parts.into_iter().for_each(|mut part| part.move_to(&mut next));
    Ok(Some(next))
}

/// The states of some parts in the order of their rows: by their parents, and then by their items.
fn in_order<'a>(layout: &'a Layout, parts: &[Layer<'a>], parents: usize) -> Layer<'a> {
    /// The items that lead on from a parent, and the place of the first such state.
    #[derive(Clone, Copy, Default)]
    struct Children {
        items: u64,
        start: usize,
    }
    let mut children = vec![Children::default(); parents];
    for link in parts.iter().flat_map(|part| &part.links) {
        children[link.parent as usize].items |= 1 << link.item;
    }
    let mut len = 0;
    for own in &mut children {
        own.start = len;
        len += own.items.count_ones() as usize;
    }
    let width = layout.fields.len();
    let mut layer = Layer::new(layout, parts[0].tally);
    layer.words = vec![0; len * width];
    layer.links = vec![Link::new((0, 0)); len];
    for part in parts {
        for (state, &link) in part.words.chunks_exact(width).zip(&part.links) {
            let Children { items, start } = children[link.parent as usize];
            let to = start + (items & ((1 << link.item) - 1)).count_ones() as usize;
            copy(state, &mut layer.words[to * width..]);
            layer.links[to] = link;
        }
    }
    layer
}
