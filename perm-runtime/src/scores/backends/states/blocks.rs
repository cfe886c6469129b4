//! Makes a large layer of permutations block by block.
//!
//! A *block* has the states that agree on which of the highest items they have used. States of
//! different blocks never merge, so each block needs only a small hash table, which stays in the
//! caches, and threads can share the blocks out. Databases call this radix partitioning.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::formula::Word;
use super::layer::{Layer, Link};
use super::program::Program;
use super::stage::Layout;
use super::transitions::{Arrival, BATCH, Transitions};
use crate::scores::problem::{Chore, Crew, Deadline};

/// The hash table of a smaller layer stays in the caches as it is.
pub(super) const FEWEST_STATES: usize = 8192;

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
    fn new(layer: &Layer<'a>, len: usize, items: usize) -> Self {
        let high_items = ((len / STATES_IN_BLOCK).max(4).ilog2() as usize).min(items - 1);
        let first_high_item = items - high_items;
        let count = 1 << high_items;
        let block_of = |at: usize| (layer.state(at)[0] >> first_high_item) as usize & (count - 1);
        let mut starts = vec![0u32; count + 2];
        (0..len).for_each(|at| starts[block_of(at) + 2] += 1);
        (1..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        let mut states = Layer::new(layer.layout);
        let width = layer.layout.fields.len();
        states.words = vec![0; len * width];
        match layer.counts.len() {
            0 => states.links = vec![Link::new(0, 0); len],
            _ => states.counts = vec![crate::scores::problem::Multiplicity::ONE; len],
        }
        for from in 0..len {
            let next = &mut starts[block_of(from) + 1];
            let to = core::mem::replace(next, *next + 1) as usize;
            copy(layer.state(from), &mut states.words[to * width..]);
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
    fn sources(&self, block: usize) -> impl Iterator<Item = [Range<usize>; 2]> {
        let states = |block: usize| self.starts[block] as usize..self.starts[block + 1] as usize;
        let bits = (0..self.count().ilog2() as usize).filter(move |bit| block >> bit & 1 == 1);
        let by_high_items = bits.map(move |bit| {
            let item = self.first_high_item + bit;
            [states(block ^ 1 << bit), item..item + 1]
        });
        by_high_items.chain([[states(block), 0..self.first_high_item]])
    }
}

/// A state has few words, for which a loop is quicker than a call of `memcpy`.
#[inline]
fn copy(state: &[Word], to: &mut [Word]) {
    (0..state.len()).for_each(|word| to[word] = state[word]);
}

/// When to give up on a layer.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) states: usize,
    /// That of the estimated time.
    pub(super) nanoseconds: f64,
    pub(super) deadline: Option<Deadline>,
}

/// One thread's share of the blocks.
struct Worker<'a, 'b> {
    transitions: Transitions<'a>,
    position: usize,
    old: &'b Blocks<'a>,
    blocks: core::iter::StepBy<Range<usize>>,
    limits: Limits,
    made: Layer<'a>,
    has_given_up: bool,
}

impl Worker<'_, '_> {
    fn is_exhausted(&self, block: &Layer<'_>) -> bool {
        self.made.len() + block.len() > self.limits.states
            || self.transitions.nanoseconds > self.limits.nanoseconds
            || self.limits.deadline.is_some_and(Deadline::has_passed)
    }

    fn run_batch(&mut self, block: &mut Layer<'_>) {
        self.transitions.run(self.position, &self.old.states, Arrival::OutOfOrder);
        self.transitions.deliver(self.position, &self.old.states, block, Arrival::OutOfOrder);
    }
}

impl Chore for Worker<'_, '_> {
    fn run(&mut self) {
        let mut block = Layer::new(self.made.layout);
        while let Some(index) = self.blocks.next() {
            for [mut parents, items] in self.old.sources(index) {
                while !parents.is_empty() && !self.is_exhausted(&block) {
                    let states = &self.old.states;
                    self.transitions.add(self.position, states, &mut parents, items.clone());
                    if self.transitions.len() >= BATCH {
                        self.run_batch(&mut block);
                    }
                }
            }
            if self.transitions.len() > 0 {
                self.run_batch(&mut block);
            }
            if self.is_exhausted(&block) {
                self.has_given_up = true;
                return;
            }
            block.move_to(&mut self.made, self.transitions.wanted);
        }
    }
}

/// The layer after one of `len` states, unless it passes a limit.
pub(super) fn next_layer<'a>(
    program: &'a Program,
    position: usize,
    layer: &Layer<'a>,
    len: usize,
    transitions: &mut Transitions<'a>,
    limits: Limits,
    crew: Crew,
) -> Option<Layer<'a>> {
    let layout = &program.stages[position].new;
    let old = Blocks::new(layer, len, program.space.items);
    let count = crew.workers();
    let worker = |index: usize| Worker {
        transitions: transitions.fork(),
        position,
        old: &old,
        blocks: (index..old.count()).step_by(count),
        limits: Limits {
            states: (limits.states / count).max(1),
            nanoseconds: limits.nanoseconds / count as f64,
            ..limits
        },
        made: Layer::new(layout),
        has_given_up: false,
    };
    let mut workers: Vec<Worker<'_, '_>> = (0..count).map(worker).collect();
    crew.run_all(&mut workers);
    transitions.nanoseconds += workers.iter().map(|it| it.transitions.nanoseconds).sum::<f64>();
    let mut parts = Vec::new();
    for worker in workers {
        parts.push((!worker.has_given_up).then_some(worker.made)?);
    }
    drop(old);
    if transitions.wanted > 0 {
        return Some(in_order(layout, &parts, len));
    }
    let mut next = parts.pop()?;
    parts.iter_mut().for_each(|part| part.move_to(&mut next, 0));
    Some(next)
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
    let mut layer = Layer::new(layout);
    layer.words = vec![0; len * width];
    layer.links = vec![Link::new(0, 0); len];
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
