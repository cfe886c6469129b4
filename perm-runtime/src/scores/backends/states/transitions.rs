//! Takes a batch of states one item further, and drops the prefixes that are then ruled out.

use alloc::vec::Vec;
use core::ops::Range;

use super::bounds::unused_sum;
use super::formula::{Word, to_float};
use super::layer::{Layer, Link, hash_of};
use super::program::Program;
use super::stage::{AT_EDGE, IS_FIRST, IS_LAST, MOST_ITEMS_IN_SET, Stage, first_item};
use crate::scores::graph::{Interval, Kind};
use crate::scores::problem::{Key, SpaceKind, float_of_key, key_of_float};

/// A stage runs on at least so many transitions at a time, which keeps its columns in the caches.
pub(super) const BATCH: usize = 256;

/// The nanoseconds that it takes to compare a new state with one more of its Pareto front, both ways.
/// This is a fit to flow shops on five machines, whose fronts have hundreds of states.
const COMPARISON: f64 = 10.0;

/// How new states join a layer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arrival {
    /// None merges with another.
    Apart,
    /// They merge, and come in the order of their rows.
    InOrder,
    /// They merge, and come in any order. The link of each parent names its place in the order.
    OutOfOrder,
}

/// The transitions that wait for their stage to run, and the room that it works in.
pub(super) struct Transitions<'a> {
    program: &'a Program,
    /// The first row and the last, unless the part is the whole space.
    ends: Option<[&'a [usize]; 2]>,
    /// How many rows are wanted. It is 0 in a count.
    pub(super) wanted: u16,
    limit: Key,
    allowed: Vec<Interval>,
    /// The estimated time of all batches so far.
    pub(super) nanoseconds: f64,
    parents: Vec<u32>,
    items: Vec<Word>,
    /// For each transition, a lower bound on the score. Until its stage has run, that lacks the prefix.
    bounds: Vec<f64>,
    columns: Vec<Word>,
    /// The transitions that were not ruled out.
    survivors: Vec<u32>,
    states: Vec<Word>,
    hashes: Vec<u32>,
}

impl<'a> Transitions<'a> {
    pub(super) fn new(
        program: &'a Program,
        ends: Option<[&'a [usize]; 2]>,
        wanted: u16,
        limit: Key,
    ) -> Self {
        Self {
            program,
            ends,
            wanted,
            limit,
            allowed: program.formula.allowed_intervals(limit),
            nanoseconds: 0.0,
            parents: Vec::new(),
            items: Vec::new(),
            bounds: Vec::new(),
            columns: Vec::new(),
            survivors: Vec::new(),
            states: Vec::new(),
            hashes: Vec::new(),
        }
    }

    /// Another with the same rules, for another thread.
    pub(super) fn fork(&self) -> Self {
        Self::new(self.program, self.ends, self.wanted, self.limit)
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    /// Only rows whose keys are at most this count.
    pub(super) fn limit(&self) -> Key {
        self.limit
    }

    pub(super) fn set_limit(&mut self, limit: Key) {
        if core::mem::replace(&mut self.limit, limit) != limit {
            self.allowed = self.program.formula.allowed_intervals(limit);
        }
    }

    /// Whether no score is within the limit.
    pub(super) fn are_hopeless(&self) -> bool {
        let formula = &self.program.formula;
        let score = self.allowed[formula.score];
        formula.nodes[formula.score].kind == Kind::Integer && score.low > score.high
    }

    /// The items that a position can have after a state with this place, used or not.
    #[inline]
    pub(super) fn items_after(&self, position: usize, place: Word) -> Range<usize> {
        let space = self.program.space;
        let mut items = match space.kind {
            SpaceKind::Combinations => {
                (place & !AT_EDGE) as usize..space.items + position + 1 - space.width
            }
            SpaceKind::Permutations | SpaceKind::Tuples => 0..self.program.radices[position],
        };
        if let Some([first, last]) = self.ends.filter(|_| place & AT_EDGE != 0) {
            items.start = if place & IS_FIRST != 0 { first[position] } else { items.start };
            items.end = if place & IS_LAST != 0 { last[position] + 1 } else { items.end };
        }
        items
    }

    /// Adds the transitions from some states by the items in a range, until the batch is full.
    /// The states that are done leave `parents`.
    pub(super) fn add(
        &mut self,
        position: usize,
        layer: &Layer<'_>,
        parents: &mut Range<usize>,
        range: Range<usize>,
    ) {
        let space = self.program.space;
        let stage = &self.program.stages[position];
        let bound = stage.lower_bound.as_ref().filter(|bound| !bound.of_items.is_empty());
        // Any state of a sweep's pool can take its item.
        let is_sweep =
            space.kind == SpaceKind::Combinations && self.wanted == 0 && range.len() == 1;
        if is_sweep && self.ends.is_none() && stage.item_filters.is_empty() {
            self.parents.extend(parents.take(BATCH).map(|parent| parent as u32));
            return self.items.resize(self.parents.len(), range.start as Word);
        }
        let mut len = self.items.len();
        self.items.resize(len.max(BATCH) + range.len(), 0);
        self.parents.resize(self.items.len(), 0);
        while len < BATCH
            && let Some(parent) = parents.next()
        {
            let state = layer.state(parent);
            let items = self.items_after(position, state[0]);
            let items = items.start.max(range.start)..items.end.min(range.end);
            let start = len;
            let mut add = |item: Word| {
                self.items[len] = item;
                self.parents[len] = parent as u32;
                len += 1;
            };
            if space.items > MOST_ITEMS_IN_SET {
                items.for_each(|item| add(item as Word));
                continue;
            }
            let used = if space.kind == SpaceKind::Permutations { state[0] as u64 } else { 0 };
            let mut set = !used & ((1 << items.end) - 1) & u64::MAX << items.start;
            for filter in &stage.item_filters {
                set &= filter.sets[if filter.word == 0 { 0 } else { state[filter.word] as usize }];
            }
            while set != 0 {
                add(set.trailing_zeros().into());
                set &= set - 1;
            }
            if let Some(bound) = bound.filter(|_| start < len) {
                let rest = unused_sum(&bound.of_items, used);
                self.bounds.extend(self.items[start..len].iter().map(|&item| {
                    let item = item as usize;
                    let first = || if position == 0 { item } else { first_item(state) };
                    rest - bound.of_items[item] + bound.completion(first, item)
                }));
            }
        }
        self.items.truncate(len);
        self.parents.truncate(len);
    }

    /// Runs a stage on the batch, and gives the number of transitions that survive.
    pub(super) fn run(&mut self, position: usize, layer: &Layer<'_>, arrival: Arrival) -> usize {
        let stage = &self.program.stages[position];
        let len = self.items.len();
        self.nanoseconds += len as f64 * stage.nanoseconds(arrival != Arrival::Apart);
        let columns = &mut self.columns;
        columns.resize(columns.len().max(stage.columns() * len), 0);
        columns[..len].copy_from_slice(&self.items);
        let width = stage.old.fields.len();
        for word in (1..width).filter(|&word| !stage.passes_on(word)) {
            let column = &mut columns[word * len..][..len];
            for (value, &parent) in column.iter_mut().zip(&self.parents) {
                *value = layer.words[parent as usize * width + word];
            }
            if let Some(criterion) = stage.old.criterion(word).filter(|it| it.is_encoded()) {
                column.iter_mut().for_each(|value| *value = criterion.decode(*value));
            }
        }
        stage.run(self.program.context(), None, columns, len);
        self.find_survivors(stage, layer);
        self.survivors.len()
    }

    /// The worst score that the limit allows, where less is better, with room for all rounding.
    fn cutoff(&self) -> f64 {
        let formula = &self.program.formula;
        let key = self.limit.saturating_add(Key::from(!formula.minimises));
        match formula.nodes[formula.score].kind {
            Kind::Integer => key as f64,
            _ if key >= key_of_float(f64::INFINITY) => f64::INFINITY,
            _ if key <= key_of_float(f64::NEG_INFINITY) => f64::NEG_INFINITY,
            _ => float_of_key(key) + formula.rounding_of(formula.nodes.len()),
        }
    }

    fn find_survivors(&mut self, stage: &Stage, layer: &Layer<'_>) {
        let formula = &self.program.formula;
        let len = self.items.len();
        self.survivors.clear();
        self.survivors.extend(0..len as u32);
        let room = stage.lower_bound.as_ref().map(|bound| self.cutoff() - bound.constant);
        if let Some(room) = room.filter(|&room| room != f64::INFINITY) {
            let kind = formula.nodes[formula.score].kind;
            let sign = formula.sign();
            self.bounds.resize(len, 0.0);
            for &column in &stage.columns_so_far {
                for (bound, &value) in self.bounds.iter_mut().zip(&self.columns[column * len..]) {
                    *bound += sign * to_float(kind, value);
                }
            }
            keep(&mut self.survivors, |at| self.bounds[at] <= room);
        }
        for &(node, column) in &stage.checks {
            let values = &self.columns[column * len..][..len];
            if self.allowed[node] != formula.nodes[node].interval {
                let limits = [self.allowed[node].low, self.allowed[node].high];
                let [low, high] =
                    limits.map(|it| it.clamp(Word::MIN.into(), Word::MAX.into()) as Word);
                keep(&mut self.survivors, |at| (low <= values[at]) & (values[at] <= high));
            }
        }
        for look_ahead in &stage.look_aheads {
            let values = &self.columns[look_ahead.column * len..][..len];
            keep(&mut self.survivors, |at| {
                let used = layer.state(self.parents[at] as usize)[0] | 1 << self.items[at];
                look_ahead.admits(values[at], used as u64)
            });
        }
    }

    pub(super) fn clear(&mut self) {
        self.items.clear();
        self.parents.clear();
        self.bounds.clear();
    }

    /// The survivors of a stage, each with its first output. After the last stage that is the score.
    pub(super) fn results(&self, position: usize) -> impl Iterator<Item = (Link, Word)> {
        let column = self.program.stages[position].outputs.first().map_or(0, |&column| column);
        let values = &self.columns[column * self.items.len()..];
        let ats = self.survivors.iter().map(|&at| at as usize);
        ats.map(|at| (Link::new(self.parents[at], self.items[at]), values[at]))
    }

    /// Appends the survivors' new states to some words.
    fn write_states(&self, position: usize, layer: &Layer<'_>, states: &mut Vec<Word>) {
        let stage = &self.program.stages[position];
        let width = stage.new.fields.len();
        let len = self.items.len();
        let items = &self.items[..];
        let parents = &self.parents[..len];
        let survivors = &self.survivors;
        let old_width = stage.old.fields.len();
        let old_word =
            |at: u32, word| layer.words[parents[at as usize] as usize * old_width + word];
        let start = states.len();
        states.resize(start + survivors.len() * width, 0);
        let states = &mut states[start..];
        for (state, &at) in states.chunks_exact_mut(width).zip(survivors) {
            let old = old_word(at, 0);
            let item = items[at as usize];
            state[0] = match self.program.space.kind {
                SpaceKind::Permutations => old & !AT_EDGE | 1 << item,
                SpaceKind::Combinations => item + 1,
                SpaceKind::Tuples => 0,
            };
            if let Some([first, last]) = self.ends.filter(|_| old & AT_EDGE != 0) {
                let flag = |bit: Word, row: &[usize]| {
                    if row[position] as Word == item { old & bit } else { 0 }
                };
                state[0] |= flag(IS_FIRST, first) | flag(IS_LAST, last);
            }
        }
        for (word, &column) in (1usize..width).zip(&stage.outputs) {
            let values = &self.columns[column * len..][..len];
            let pairs = states.chunks_exact_mut(width).zip(survivors);
            match stage.new.criterion(word).filter(|it| it.is_encoded()) {
                Some(criterion) => pairs
                    .for_each(|(state, &at)| state[word] = criterion.encode(values[at as usize])),
                None if stage.passes_on(column) => {
                    pairs.for_each(|(state, &at)| state[word] = old_word(at, column))
                }
                None => pairs.for_each(|(state, &at)| state[word] = values[at as usize]),
            }
        }
    }

    /// Adds the survivors' new states to the next layer, and empties the batch.
    pub(super) fn deliver(
        &mut self,
        position: usize,
        layer: &Layer<'_>,
        next: &mut Layer<'_>,
        arrival: Arrival,
    ) {
        let mut states = core::mem::take(&mut self.states);
        states.clear();
        let target = if arrival == Arrival::Apart { &mut next.words } else { &mut states };
        self.write_states(position, layer, target);
        let items = &self.items[..];
        let parents = &self.parents[..];
        let survivors = &self.survivors;
        let link = |&at: &u32| Link::new(parents[at as usize], items[at as usize]);
        let count = |&at: &u32| layer.counts[parents[at as usize] as usize];
        let layout = &self.program.stages[position].new;
        let key_len = layout.key_len();
        let new_states = states.chunks_exact(layout.fields.len());
        self.hashes.clear();
        self.hashes.extend(new_states.clone().map(|state| hash_of(&state[..key_len])));
        if arrival != Arrival::Apart {
            next.prepare(&self.hashes);
        }
        let arrivals = new_states.zip(&self.hashes).zip(survivors);
        match (arrival, self.wanted) {
            (Arrival::Apart, 0) => next.counts.extend(survivors.iter().map(count)),
            (Arrival::Apart, _) => next.links.extend(survivors.iter().map(link)),
            (_, 0) => {
                arrivals.for_each(|((state, &hash), at)| next.add_count(state, hash, count(at)))
            }
            (Arrival::InOrder, wanted) => arrivals.for_each(|((state, &hash), at)| {
                next.add_prefix::<true>(state, hash, link(at), wanted);
            }),
            (Arrival::OutOfOrder, wanted) => arrivals.for_each(|((state, &hash), at)| {
                let mut link = link(at);
                link.parent = layer.links[link.parent as usize].parent;
                next.add_prefix::<false>(state, hash, link, wanted);
            }),
        }
        self.nanoseconds += COMPARISON * core::mem::take(&mut next.comparisons) as f64;
        self.states = states;
        self.clear();
    }
}

/// As `Vec::retain`, but with no branch to mispredict.
#[inline]
fn keep(survivors: &mut Vec<u32>, passes: impl Fn(usize) -> bool) {
    let mut kept = 0;
    for at in 0..survivors.len() {
        survivors[kept] = survivors[at];
        kept += usize::from(passes(survivors[at] as usize));
    }
    survivors.truncate(kept);
}
