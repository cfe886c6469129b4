//! Finishes a search for the best permutation in arrays that have a cell for every set of items.
//!
//! This serves where the set decides all of a state but its cost, as it decides the clock of a
//! schedule. It is the method of Bellman, and of Held and Karp. No prefix is kept: each set notes
//! which items end its cheapest prefixes, and the first best row is read from those at the end.
//!
//! A *block* has the sets of one size that agree on their high items, in ascending order.

use alloc::{vec, vec::Vec};

use super::bounds::uses_all_items;
use super::formula::Word;
use super::layer::{Layer, Link};
use super::program::Program;
use super::stage::{Field, Layout};
use super::transitions::{Arrival, Transitions};
use crate::scores::graph::{Kind, MOST_AXES};
use crate::scores::problem::{Chore, Crew, Key};

/// A set is a `u32`, and a bit for each set must fit in memory.
const MOST_ITEMS: usize = 30;

/// With so many low items, the columns of a block stay in the first cache.
const MOST_LOW_ITEMS: usize = 11;

/// The time of one transition, which the benchmark `dynamic` measures on weighted tardiness.
const NANOSECONDS: f64 = 6.0;

/// The word of a state that is its cost. The other values must follow from the set.
fn cost_word(program: &Program, layout: &Layout) -> Option<usize> {
    let is_integer = |field: &Field| matches!(*field, Field::Value(id) if program.formula.nodes[id].kind == Kind::Integer);
    let is_cost = |&word: &usize| layout.criterion(word).is_some_and(|it| it.is_strict());
    (1..layout.fields.len()).rfind(is_cost).filter(|_| layout.fields[1..].iter().all(is_integer))
}

impl Program {
    /// The size of the largest sets that get cells. The last items may be read together in one table,
    /// and their few orders are then tried one by one.
    fn dense_depth(&self) -> usize {
        self.space.items.saturating_sub(MOST_AXES)
    }

    /// The bytes and the nanoseconds that the cells take from some depth on, if they can serve.
    pub(super) fn dense_needs(&self, depth: usize) -> Option<(usize, f64)> {
        let items = self.space.items;
        let layouts = || self.stages[depth - 1..self.dense_depth()].iter().map(|stage| &stage.new);
        let serves = uses_all_items(self.space)
            && items <= MOST_ITEMS
            && (1..self.dense_depth()).contains(&depth)
            && self.formula.conditions.is_empty()
            && layouts().all(|layout| cost_word(self, layout).is_some());
        let sets = serves.then(|| 1usize << items)?;
        let width = layouts().map(|layout| layout.fields.len() - 1).max()?;
        // Of many items, two neighbouring sizes together have under half of all sets.
        let bytes_of_set = size_of::<u32>() + 1 + width * size_of::<Word>() / 2;
        Some((sets.checked_mul(bytes_of_set)?, sets as f64 * items as f64 / 2.0 * NANOSECONDS))
    }
}

/// The sets of the low items.
struct LowSets {
    items: usize,
    /// For each set, its place among those of its size.
    places: Vec<u16>,
    /// For each size, the number of its sets.
    counts: Vec<usize>,
    /// For each size, a step for its sets' least items, one for their second least, and so on.
    steps: Vec<Vec<LowStep>>,
}

/// One way into each set of some size: an item, and the place of the set without it.
#[derive(Clone, Default)]
struct LowStep {
    items: Vec<Word>,
    sources: Vec<u16>,
}

impl LowSets {
    fn new(items: usize) -> Self {
        let mut counts = vec![0; items + 1];
        let mut places = Vec::new();
        let mut steps: Vec<_> = (0..=items).map(|size| vec![LowStep::default(); size]).collect();
        for set in 0usize..1 << items {
            let size = set.count_ones() as usize;
            places.push(counts[size] as u16);
            counts[size] += 1;
            let members = (0..items).filter(|item| set >> item & 1 == 1);
            for (step, item) in steps[size].iter_mut().zip(members) {
                step.items.push(item as Word);
                step.sources.push(places[set ^ 1 << item]);
            }
        }
        Self { items, places, counts, steps }
    }

    /// The block that has a set, and its place there.
    fn locate(&self, set: usize) -> (usize, usize) {
        (set >> self.items, self.places[set % (1 << self.items)].into())
    }

    /// How many low items the sets of a size have in a block, unless it has no such sets.
    fn size_in(&self, block: usize, size: usize) -> Option<usize> {
        size.checked_sub(block.count_ones() as usize).filter(|&low| low <= self.items)
    }
}

#[derive(Clone, Default)]
struct Block {
    /// A column for each value of a state, not encoded.
    values: Vec<Word>,
    /// For each set, the items that end its cheapest prefixes. There are none if no prefix reaches it.
    ends: Vec<u32>,
}

impl Block {
    /// Each value starts in the interval of its node, since stages run on unreached sets too.
    fn new(program: &Program, layout: &Layout, len: usize) -> Self {
        let mut values = Vec::with_capacity(len * (layout.fields.len() - 1));
        for field in &layout.fields {
            if let Field::Value(id) = *field {
                values.resize(values.len() + len, program.formula.nodes[id].interval.low as Word);
            }
        }
        Self { values, ends: vec![0; len] }
    }
}

/// One thread's share of the blocks of the next size.
struct Worker<'a> {
    program: &'a Program,
    position: usize,
    low_sets: &'a LowSets,
    old: &'a [Block],
    blocks: Vec<(usize, &'a mut Block)>,
    cost_word: usize,
    columns: Vec<Word>,
    /// For each set of the block at hand, the `ends` of its source.
    old_ends: Vec<u32>,
    /// Whether two prefixes with one set were seen to differ in more than their costs.
    has_failed: bool,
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
    fn take(&mut self, step: Step<'_>, old: &Block, new: &mut Block) {
        let stage = &self.program.stages[self.position];
        let context = self.program.context();
        let len = new.ends.len();
        let columns = &mut self.columns[..stage.columns() * len];
        let inputs = columns[len..].chunks_exact_mut(len);
        for (column, values) in inputs.zip(old.values.chunks_exact(old.ends.len())) {
            step.read(values, column);
        }
        match step {
            Step::Low(step) => columns[..len].copy_from_slice(&step.items),
            Step::High(item) => columns[..len].fill(item as Word),
        }
        let item = if let Step::High(item) = step { Some(item as Word) } else { None };
        stage.run(context, item, columns, len);

        let old_ends = &mut self.old_ends[..len];
        step.read(&old.ends, old_ends);
        let column = |column: usize| &columns[column * len..][..len];
        let cost = self.cost_word;
        for (word, values) in (1..).zip(new.values.chunks_exact_mut(len)).filter(|it| it.0 != cost)
        {
            let found = column(stage.outputs[word - 1]);
            context.vectors.vectorize(
                #[inline(always)]
                || self.has_failed |= !adopt(values, &new.ends, found, old_ends),
            );
        }
        let flip = stage.new.encode(cost, 0);
        let costs = &mut new.values[(cost - 1) * len..][..len];
        let found = [column(stage.outputs[cost - 1]), column(0)];
        context.vectors.vectorize(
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
        let Self { program, position, low_sets, old, .. } = *self;
        let stage = &program.stages[position];
        let longest = low_sets.counts[low_sets.items / 2];
        self.columns = vec![0; stage.columns() * longest];
        self.old_ends = vec![0; longest];
        for (index, block) in core::mem::take(&mut self.blocks) {
            let Some(size) = low_sets.size_in(index, position + 1) else { continue };
            *block = Block::new(program, &stage.new, low_sets.counts[size]);
            for step in &low_sets.steps[size] {
                self.take(Step::Low(step), &old[index], block);
            }
            for bit in (0..old.len().ilog2() as usize).filter(|bit| index >> bit & 1 == 1) {
                self.take(Step::High(low_sets.items + bit), &old[index ^ 1 << bit], block);
            }
        }
    }
}

/// The first best row that goes through a layer.
pub(super) struct Way {
    /// The state that it goes through.
    pub(super) parent: usize,
    pub(super) suffix: Vec<usize>,
    pub(super) key: Key,
}

pub(super) struct Tables<'a> {
    program: &'a Program,
    low_sets: LowSets,
    /// The blocks of each size. Only the last size still has its values.
    sizes: Vec<Vec<Block>>,
}

impl<'a> Tables<'a> {
    /// Starts from the states of a layer after so many items, unless two of them have one set.
    pub(super) fn new(
        program: &'a Program,
        layer: &Layer<'_>,
        len: usize,
        depth: usize,
    ) -> Option<Self> {
        let items = program.space.items;
        let low_sets = LowSets::new(MOST_LOW_ITEMS.min(items.div_ceil(2)));
        let block = |index: usize| {
            let size = low_sets.size_in(index, depth);
            Block::new(program, layer.layout, size.map_or(0, |size| low_sets.counts[size]))
        };
        let mut blocks: Vec<Block> = (0..1 << (items - low_sets.items)).map(block).collect();
        for state in (0..len).map(|at| layer.state(at)) {
            let (index, place) = low_sets.locate(state[0] as usize);
            let Block { values, ends } = &mut blocks[index];
            if core::mem::replace(&mut ends[place], u32::MAX) != 0 {
                return None;
            }
            for word in 1..state.len() {
                values[(word - 1) * ends.len() + place] = layer.layout.decode(word, state);
            }
        }
        let mut sizes = vec![Vec::new(); depth];
        sizes.push(blocks);
        Some(Self { program, low_sets, sizes })
    }

    pub(super) fn is_complete(&self) -> bool {
        self.sizes.len() > self.program.dense_depth()
    }

    /// The size of the largest sets so far.
    pub(super) fn depth(&self) -> usize {
        self.sizes.len() - 1
    }

    /// Fills in the sets of the next size, unless a set does not decide its state after all.
    pub(super) fn grow(&mut self, crew: Crew) -> Option<()> {
        let Self { program, low_sets, sizes } = self;
        let position = sizes.len() - 1;
        let old = &sizes[position];
        let mut new = vec![Block::default(); old.len()];
        let cost_word = cost_word(program, &program.stages[position].new)?;
        let worker = |_| Worker {
            program,
            position,
            low_sets,
            old,
            blocks: Vec::new(),
            cost_word,
            columns: Vec::new(),
            old_ends: Vec::new(),
            has_failed: false,
        };
        let mut workers: Vec<Worker<'_>> = (0..crew.workers()).map(worker).collect();
        for (index, block) in new.iter_mut().enumerate() {
            workers[index % crew.workers()].blocks.push((index, block));
        }
        crew.run_all(&mut workers);
        if workers.into_iter().any(|worker| worker.has_failed) {
            return None;
        }
        sizes[position].iter_mut().for_each(|block| block.values = Vec::new());
        sizes.push(new);
        Some(())
    }

    fn ends(&self, set: usize) -> u32 {
        let (block, place) = self.low_sets.locate(set);
        self.sizes[set.count_ones() as usize][block].ends[place]
    }

    /// The states of the largest sets that are reached.
    fn last_layer(&self) -> Layer<'a> {
        let mut layer = Layer::new(&self.program.stages[self.depth()].old);
        let sets = 0usize..1 << self.program.space.items;
        // The test of the block spares most sets the slower one.
        let is_near =
            |set: &usize| !self.sizes[self.depth()][set >> self.low_sets.items].ends.is_empty();
        for set in sets.filter(is_near).filter(|set| set.count_ones() as usize == self.depth()) {
            let (index, place) = self.low_sets.locate(set);
            let Block { values, ends } = &self.sizes[self.depth()][index];
            if ends[place] != 0 {
                layer.links.push(Link::new(0, 0));
                layer.words.push(set as Word);
                for (word, column) in (1..).zip(values.chunks_exact(ends.len())) {
                    layer.words.push(layer.layout.encode(word, column[place]));
                }
            }
        }
        layer
    }

    /// Every way from the largest sets to the end, with the set in place of a parent. Those from one
    /// set are in order.
    fn last_ways(&self) -> Vec<Way> {
        let items = self.program.space.items;
        let mut layer = self.last_layer();
        let start =
            |at: usize| Way { parent: layer.state(at)[0] as usize, suffix: Vec::new(), key: 0 };
        let mut ways: Vec<Way> = (0..layer.len()).map(start).collect();
        let mut transitions = Transitions::new(self.program, None, 1, Key::MAX);
        for position in self.depth()..items {
            let mut next = Layer::new(&self.program.stages[position].new);
            let mut parents = 0..layer.len();
            while !parents.is_empty() {
                transitions.add(position, &layer, &mut parents, 0..items);
                transitions.run(position, &layer, Arrival::Apart);
                transitions.deliver(position, &layer, &mut next, Arrival::Apart);
            }
            let longer = |link: &Link| {
                let Way { parent, suffix, .. } = &ways[link.parent as usize];
                Way { parent: *parent, suffix: [&suffix[..], &[link.item.into()]].concat(), key: 0 }
            };
            ways = next.links.iter().map(longer).collect();
            layer = next;
        }
        let finished = |(at, way): (usize, Way)| {
            Some(Way { key: self.program.key_of(layer.state(at)[1])?, ..way })
        };
        ways.into_iter().enumerate().filter_map(finished).collect()
    }

    /// Every prefix of a best row is among the cheapest of its set. So this marks the sets from which
    /// such prefixes lead to a best row, and then takes the least item at each step.
    pub(super) fn best_way(&self, layer: &Layer<'_>, len: usize) -> Option<Way> {
        let items = self.program.space.items;
        let mut last_ways = self.last_ways();
        let key = last_ways.iter().map(|way| way.key).min()?;
        last_ways.retain(|way| way.key == key);
        let mut is_marked = vec![false; 1 << items];
        last_ways.iter().for_each(|way| is_marked[way.parent] = true);
        let depth = layer.state(0)[0].count_ones();
        for set in (0..is_marked.len()).rev() {
            if is_marked[set] && set.count_ones() > depth {
                let ends = self.ends(set);
                let members = (0..items).filter(|item| ends >> item & 1 == 1);
                members.for_each(|item| is_marked[set ^ 1 << item] = true);
            }
        }
        let parent = (0..len).find(|&at| is_marked[layer.state(at)[0] as usize])?;
        let mut set = layer.state(parent)[0] as usize;
        let mut suffix = Vec::new();
        for _ in depth as usize..self.depth() {
            let leads_on = |&item: &usize| {
                let next = set | 1 << item;
                next != set && is_marked[next] && self.ends(next) >> item & 1 == 1
            };
            let item = (0..items).find(leads_on).expect("the set is marked");
            suffix.push(item);
            set |= 1 << item;
        }
        suffix
            .extend(&last_ways.iter().find(|way| way.parent == set).expect("it is marked").suffix);
        Some(Way { parent, suffix, key })
    }
}
