//! A cell for every set of items, in a search for the best permutation.
//!
//! This serves where the set decides all of a state but its cost, as it decides the clock of a
//! schedule. It is the method of Bellman, and of Held and Karp. No prefix is kept: each set notes
//! which items end its cheapest prefixes, and the first best row is read from those at the end.
//!
//! A *block* has the sets of one size that agree on their high items, in ascending order.

mod cells;
mod worker;

use alloc::{vec, vec::Vec};

use self::cells::{Block, LowSets};
use self::worker::{BLOCKS_AT_A_TIME, Worker};
use super::{Continuation, Leap, Start, endings};
use crate::graph::Kind;
use crate::model::{Field, Layout, Model, Word, by_class};
use crate::problem::{Key, Monitor, Stopped};
use crate::scope::Scope;
use crate::store::layer::Layer;
use crate::transitions::Transitions;

/// Cells take over from a layer that has so many states, and at least this share of all sets of items. The
/// layers after it would have several times as many, at eight times the cost for each.
const FEWEST_CROWDED: usize = 256;
const CROWDING: f64 = 1.0 / 128.0;

/// What each choice of high items takes, in the lists of two sizes and in those that deal the work out.
const BYTES_OF_BLOCK: f64 = (3 * size_of::<Block>()) as f64;

/// A set is a `u32`, whose last bit marks the sets on the way to a best row.
const MOST_ITEMS: usize = 31;
const MARK: u32 = 1 << MOST_ITEMS;

/// With so many low items, the columns of a block stay in the first cache.
const MOST_LOW_ITEMS: usize = 11;

/// The time of one transition, which the benchmark `dynamic` measures on weighted tardiness.
const NANOSECONDS: f64 = 3.0;

/// The word of a state that is its cost. The other values must follow from the set.
fn cost_word(model: &Model, layout: &Layout) -> Option<usize> {
    let is_integer = |field: &Field| matches!(*field, Field::Value(id) if model.formula.nodes[id].kind == Kind::Integer);
    let is_cost = |&word: &usize| layout.criterion(word).is_some_and(|it| it.is_strict());
    (1..layout.fields.len()).rfind(is_cost).filter(|_| layout.fields[1..].iter().all(is_integer))
}

/// The size of the largest sets that get cells.
fn last_depth(model: &Model) -> usize {
    model.space.items.saturating_sub(endings::MOST_POSITIONS)
}

/// Whether a model's later states are a set, a cost and other integers, which the set may decide.
pub(super) fn suit(model: &Model) -> bool {
    let layouts = &model.layouts
        [last_depth(model).min(model.space.width) / 2..=last_depth(model).min(model.space.width)];
    model.space.uses_all_items()
        && model.space.items <= MOST_ITEMS
        && model.formula.all_conditions().next().is_none()
        && layouts.iter().all(|layout| cost_word(model, layout).is_some())
}

/// The number of sets that a scope allows.
fn sets_in(model: &Model, scope: &Scope) -> f64 {
    (1u64 << model.space.items) as f64 * libm::pow(0.75, scope.precedences.len() as f64)
}

/// Whether the bounds leave so many states that cells are quicker.
pub(super) fn is_crowded(start: &Start<'_, '_>, batch: &Transitions<'_>) -> bool {
    let (model, len) = (batch.rules.model, start.layer.len());
    let is_crowded = len >= FEWEST_CROWDED && len as f64 >= CROWDING * sets_in(model, batch.scope);
    (is_crowded || start.is_eager && len > 2)
        && (1..last_depth(model)).contains(&start.depth)
        && model.layouts[start.depth..=last_depth(model)]
            .iter()
            .all(|layout| cost_word(model, layout).is_some())
}

pub(super) fn leap<'a>(
    start: &Start<'_, 'a>,
    batch: &mut Transitions<'a>,
    monitor: &mut Monitor<'_>,
) -> Result<Leap<'a>, Stopped> {
    let (model, precedences) = (batch.rules.model, &batch.scope.precedences[..]);
    let items = model.space.items;
    if !is_crowded(start, batch) {
        return Ok(Leap::TooSparse);
    }
    // A precedence is between two high items, and so empties whole blocks.
    let low_items = MOST_LOW_ITEMS.min(items.div_ceil(2)).min(items - 2 * precedences.len());
    let sets = sets_in(model, batch.scope);
    let width = model.layouts[start.depth..]
        .iter()
        .map(|layout| layout.fields.len() - 1)
        .max()
        .unwrap_or(0);
    // Of many items, two neighbouring sizes together have under half of all sets.
    let bytes_of_set = size_of::<u32>() + width * size_of::<Word>() / 2;
    let bytes = sets * bytes_of_set as f64 + BYTES_OF_BLOCK * (1u64 << (items - low_items)) as f64;
    if bytes > start.room as f64 {
        return Ok(Leap::TooLarge);
    }
    let tables = monitor
        .allows(sets * items as f64 / 2.0 * NANOSECONDS)
        .then(|| Tables::new(model, precedences, low_items, start));
    let Some(mut tables) = tables.flatten() else { return Ok(Leap::Unsuited) };
    while tables.depth() < last_depth(model) {
        if !tables.grow(monitor)? {
            return Ok(Leap::Unsuited);
        }
        start.report(monitor, (tables.depth() - start.depth) as f64 / (items - start.depth) as f64);
    }
    tables.best(start.layer, batch, monitor).map(Leap::Best)
}

struct Tables<'a> {
    model: &'a Model,
    precedences: &'a [[usize; 2]],
    low_sets: LowSets,
    /// The blocks of the largest sets so far.
    last: Vec<Block>,
    /// For each smaller size, the `ends` of the blocks that have any, each with its number.
    earlier: Vec<Vec<(usize, Vec<u32>)>>,
}

impl<'a> Tables<'a> {
    /// Starts from the states of a layer, unless two of them have one set.
    fn new(
        model: &'a Model,
        precedences: &'a [[usize; 2]],
        low_items: usize,
        start: &Start<'_, '_>,
    ) -> Option<Self> {
        let (layer, low_sets) = (start.layer, LowSets::new(low_items));
        let block = |index: usize| {
            let size = low_sets.size_in(index, start.depth, precedences);
            Block::new(model, layer.layout, size.map_or(0, |size| low_sets.counts[size]))
        };
        let mut blocks: Vec<Block> = (0..1 << (model.space.items - low_items)).map(block).collect();
        for state in (0..layer.len()).map(|at| layer.states().get(at)) {
            let (index, place) = low_sets.locate(state[0] as usize);
            let Block { values, ends } = &mut blocks[index];
            if core::mem::replace(&mut ends[place], !MARK) != 0 {
                return None;
            }
            for word in 1..state.len() {
                values[(word - 1) * ends.len() + place] = layer.layout.decode(word, state);
            }
        }
        Some(Self {
            model,
            precedences,
            low_sets,
            last: blocks,
            earlier: vec![Vec::new(); start.depth],
        })
    }

    /// The size of the largest sets so far.
    fn depth(&self) -> usize {
        self.earlier.len()
    }

    /// Fills in the sets of the next size. It tells whether each has decided its state.
    fn grow(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Stopped> {
        let Self { model, precedences, low_sets, last: old, earlier } = &*self;
        let position = earlier.len();
        let mut new = vec![Block::default(); old.len()];
        let cost_word =
            cost_word(model, &model.layouts[position + 1]).expect("all later layouts have one");
        let worker = |_| {
            let (blocks, columns, old_ends) = Default::default();
            Worker {
                model,
                position,
                low_sets,
                old,
                blocks,
                cost_word,
                columns,
                old_ends,
                has_failed: false,
                work: 0,
            }
        };
        let count = monitor.crew.workers();
        let mut workers: Vec<Worker<'_>> = (0..count).map(worker).collect();
        let [order, _] = by_class(old.len(), MOST_ITEMS, &|index| index.count_ones() as usize);
        let mut blocks: Vec<_> = new.iter_mut().map(Some).collect();
        let used = order
            .into_iter()
            .filter(|&index| low_sets.size_in(index, position + 1, precedences).is_some());
        for (at, index) in used.enumerate() {
            workers[at / BLOCKS_AT_A_TIME % count]
                .blocks
                .extend(blocks[index].take().map(|block| (index, block)));
        }
        while workers.iter().any(|worker| !worker.blocks.is_empty()) {
            monitor.crew.run_all(&mut workers);
            let work: usize =
                workers.iter_mut().map(|worker| core::mem::take(&mut worker.work)).sum();
            monitor.spend(work as f64 * NANOSECONDS)?;
            if workers.iter().any(|worker| worker.has_failed) {
                return Ok(false);
            }
        }
        let ends = core::mem::replace(&mut self.last, new).into_iter().map(|block| block.ends);
        let mut ends: Vec<_> = ends.enumerate().filter(|(_, ends)| !ends.is_empty()).collect();
        ends.shrink_to_fit();
        self.earlier.push(ends);
        Ok(true)
    }

    /// Those of a set, unless a precedence excludes it.
    fn ends(&mut self, set: usize) -> Option<&mut u32> {
        let (block, place) = self.low_sets.locate(set);
        let Some(blocks) = self.earlier.get_mut(set.count_ones() as usize) else {
            return self.last[block].ends.get_mut(place);
        };
        let at = blocks.binary_search_by_key(&block, |it| it.0).ok()?;
        Some(&mut blocks[at].1[place])
    }

    /// Whether a set is marked, and has all of some `ends`.
    fn is_marked(&mut self, set: usize, ends: u32) -> bool {
        self.ends(set).is_some_and(|own| !*own & (MARK | ends) == 0)
    }

    /// The states of the largest sets that are reached.
    fn last_states(&self) -> Vec<Word> {
        let (depth, low_items) = (self.depth(), self.low_sets.items);
        let layout = &self.model.layouts[depth];
        let mut words = Vec::new();
        for (index, Block { values, ends }) in
            self.last.iter().enumerate().filter(|it| !it.1.ends.is_empty())
        {
            let sets = (index << low_items..(index + 1) << low_items)
                .filter(|set| set.count_ones() as usize == depth);
            for (place, set) in sets.enumerate().filter(|&(place, _)| ends[place] != 0) {
                words.push(set as Word);
                let columns = (1..).zip(values.chunks_exact(ends.len()));
                words.extend(columns.map(|(word, column)| layout.encode(word, column[place])));
            }
        }
        words
    }

    /// Every prefix of a best row is among the cheapest of its set. So this marks the sets from which
    /// such prefixes lead to a best row, and then takes the least item at each step.
    fn best(
        mut self,
        layer: &Layer<'_>,
        batch: &mut Transitions<'_>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Continuation>, Stopped> {
        let (items, words) = (self.model.space.items, self.last_states());
        let keys = endings::least_keys(&words, self.depth(), batch, monitor)?;
        let Some(key) =
            keys.iter().copied().min().filter(|&key| key <= batch.limit() && key < Key::MAX)
        else {
            return Ok(None);
        };
        let mut states = words.chunks_exact(self.model.layouts[self.depth()].fields.len());
        let mut marked: Vec<usize> = states
            .clone()
            .zip(keys)
            .filter(|it| it.1 == key)
            .map(|(state, _)| state[0] as usize)
            .collect();
        let first_depth = layer.states().get(0)[0].count_ones() as usize;
        while let Some(set) = marked.pop() {
            let ends = self.ends(set).expect("the set was reached");
            if *ends & MARK == 0 && set.count_ones() as usize > first_depth {
                marked.extend(
                    (0..items).filter(|item| *ends >> item & 1 == 1).map(|item| set ^ 1 << item),
                );
            }
            *ends |= MARK;
        }
        let set_of = |at: usize| layer.states().get(at)[0] as usize;
        let parent = (0..layer.len())
            .find(|&at| self.is_marked(set_of(at), 0))
            .expect("a marked set was reached");
        let mut set = set_of(parent);
        let mut later = Vec::new();
        for _ in first_depth..self.depth() {
            let leads_on =
                |&item: &usize| set >> item & 1 == 0 && self.is_marked(set | 1 << item, 1 << item);
            let item = (0..items).find(leads_on).expect("the set is marked");
            later.push(item);
            set |= 1 << item;
        }
        let state = states.find(|state| state[0] as usize == set).expect("the set was reached");
        later.extend(endings::first_best(state.to_vec(), self.depth(), batch, monitor)?);
        Ok(Some(Continuation { parent, items: later, key }))
    }
}
