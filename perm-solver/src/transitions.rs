//! Takes a batch of states one item further, and drops the prefixes that are then ruled out.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use crate::bound::Bound;
use crate::graph::{Interval, Kind};
use crate::model::place::{ALL_ITEMS, AT_EDGE, IS_FIRST, IS_LAST, ITEMS_IN_WORD, bit_of, has_used};
use crate::model::{Batch, Model, States, Word, keep};
use crate::problem::{Key, SpaceKind};
use crate::propagate::{Candidates, Propagator};

/// A stage runs on about so many transitions at a time, which keeps its columns in the caches.
pub(crate) const BATCH: usize = 256;

/// A model, with all that rules its prefixes out.
pub(crate) struct Rules {
    pub model: Model,
    pub propagators: Vec<Box<dyn Propagator>>,
    pub bounds: Vec<Box<dyn Bound>>,
}

/// The rows that one pass is about.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// A start of the first row, and one of the last. An empty one excludes nothing.
    pub ends: [Vec<usize>; 2],
    /// Pairs of items, of which the first comes before the second.
    pub precedences: Vec<[usize; 2]>,
}

/// The transitions from some states, by the items in a range, that are still to be made.
#[derive(Clone)]
pub(crate) struct Cursor {
    pub parents: Range<usize>,
    items: Range<usize>,
    /// The next word of the set of items, for the first of the parents.
    word: usize,
}

/// The transitions that wait for their stage to run, and the room that it works in.
pub(crate) struct Transitions<'a> {
    pub rules: &'a Rules,
    pub scope: &'a Scope,
    /// Only rows whose keys are at most this count.
    limit: Key,
    allowed: Vec<Interval>,
    candidates: Vec<Candidates>,
    len: usize,
    /// These two have spare room past `len`.
    parents: Vec<u32>,
    items: Vec<Word>,
    columns: Vec<Word>,
    /// For each survivor's place in the batch, its bound, if that was needed.
    pub bounds: Vec<f64>,
    /// The transitions that were not ruled out.
    pub survivors: Vec<u32>,
}

impl Rules {
    pub fn has_bound_at(&self, position: usize) -> bool {
        self.bounds.iter().any(|bound| bound.applies_at(position))
    }
}

impl Scope {
    /// The first word of the state of the empty prefix.
    pub fn first_place(&self) -> Word {
        let flag = |end: &[usize], bit: Word| if end.is_empty() { 0 } else { bit };
        flag(&self.ends[0], IS_FIRST) | flag(&self.ends[1], IS_LAST)
    }

    /// The number of items that all its rows start with.
    pub fn fixed_len(&self) -> usize {
        self.ends[0].iter().zip(&self.ends[1]).take_while(|(a, b)| a == b).count()
    }

    /// Those of its rows that start with a prefix.
    pub fn under(&self, prefix: &[usize]) -> Self {
        let end =
            |end: &Vec<usize>| if end.starts_with(prefix) { end.clone() } else { prefix.to_vec() };
        Self { ends: self.ends.each_ref().map(end), precedences: self.precedences.clone() }
    }
}

impl Cursor {
    pub fn new(parents: Range<usize>, items: Range<usize>) -> Self {
        Self { parents, word: items.start / ITEMS_IN_WORD, items }
    }

    pub fn is_done(&self) -> bool {
        self.parents.is_empty()
    }
}

impl<'a> Transitions<'a> {
    pub fn new(rules: &'a Rules, scope: &'a Scope, limit: Key) -> Self {
        let allowed = rules.model.formula.allowed_intervals(limit);
        let (candidates, parents, items, columns, bounds, survivors) = Default::default();
        Self {
            rules,
            scope,
            limit,
            allowed,
            candidates,
            len: 0,
            parents,
            items,
            columns,
            bounds,
            survivors,
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn limit(&self) -> Key {
        self.limit
    }

    pub fn set_limit(&mut self, limit: Key) {
        if core::mem::replace(&mut self.limit, limit) != limit {
            self.allowed = self.rules.model.formula.allowed_intervals(limit);
        }
    }

    /// For each integer node, the interval that the conditions and the limit allow.
    pub fn allowed(&self) -> &[Interval] {
        &self.allowed
    }

    /// Whether no score is within the limit.
    pub fn are_hopeless(&self) -> bool {
        let formula = &self.rules.model.formula;
        let score = self.allowed[formula.score];
        formula.nodes[formula.score].kind == Kind::Integer && score.low > score.high
    }

    /// The items that a position can have after a state with this first word, used or not.
    #[inline]
    pub fn items_after(&self, position: usize, place: Word) -> Range<usize> {
        let Model { space, ref radices, .. } = self.rules.model;
        let mut items = match space.kind {
            SpaceKind::Combinations => {
                (place & !AT_EDGE) as usize..space.items + position + 1 - space.width
            }
            SpaceKind::Permutations | SpaceKind::Tuples => 0..radices[position],
        };
        if place & AT_EDGE != 0 {
            let [first, last] = &self.scope.ends;
            items.start = if place & IS_FIRST != 0 { first[position] } else { items.start };
            items.end = if place & IS_LAST != 0 { last[position] + 1 } else { items.end };
        }
        items
    }

    /// Those of one word of a set that the space and the scope allow after a state, and a range has.
    #[inline]
    fn open_items(
        &self,
        position: usize,
        state: &[Word],
        word: usize,
        range: &Range<usize>,
    ) -> u64 {
        let items = self.items_after(position, state[0]);
        let below = |end: usize| {
            ALL_ITEMS >> (ITEMS_IN_WORD * (word + 1)).saturating_sub(end).min(ITEMS_IN_WORD)
        };
        let mut set = below(items.end.min(range.end)) & !below(items.start.max(range.start));
        if self.rules.model.space.kind == SpaceKind::Permutations {
            set &= !state[word] as u64;
            for &[before, after] in &self.scope.precedences {
                let (own, bit) = bit_of(after);
                set &= if own == word && !has_used(state, before) { !bit as u64 } else { u64::MAX };
            }
        }
        set
    }

    /// Adds transitions from a cursor, until the batch has about `most`.
    pub fn add(&mut self, position: usize, states: States<'_>, cursor: &mut Cursor, most: usize) {
        let branches =
            self.rules.model.branches(position).min(cursor.items.len()).clamp(1, ITEMS_IN_WORD);
        let words = cursor.items.start / ITEMS_IN_WORD..cursor.items.end.div_ceil(ITEMS_IN_WORD);
        let in_round = most.div_ceil(branches);
        while !self.is_full(most) && !cursor.is_done() {
            self.candidates.clear();
            while self.candidates.len() < in_round && !cursor.is_done() {
                let (parent, word) = (cursor.parents.start, cursor.word);
                let items = self.open_items(position, states.get(parent), word, &cursor.items);
                self.candidates.push(Candidates {
                    parent: parent as u32,
                    word: word as u32,
                    items,
                });
                cursor.word += 1;
                if cursor.word >= words.end {
                    cursor.word = words.start;
                    cursor.parents.start += 1;
                }
            }
            for propagator in &self.rules.propagators {
                propagator.narrow(position, states, &mut self.candidates);
            }
            let mut len = self.len;
            let room = self.items.len().max(len + self.candidates.len() * branches);
            self.items.resize(room, 0);
            self.parents.resize(room, 0);
            let (all_items, parents) = (&mut self.items[..room], &mut self.parents[..room]);
            for &Candidates { parent, word, mut items } in &self.candidates {
                while items != 0 {
                    all_items[len] = Word::from(word) * ITEMS_IN_WORD as Word
                        + Word::from(items.trailing_zeros());
                    parents[len] = parent;
                    len += 1;
                    items &= items - 1;
                }
            }
            self.len = len;
        }
    }

    pub fn is_full(&self, most: usize) -> bool {
        4 * self.len >= 3 * most
    }

    /// Runs a stage on the batch, and rules nothing out.
    pub fn evaluate(&mut self, position: usize, states: States<'_>) {
        let model = &self.rules.model;
        let (stage, old, len) = (&model.stages[position], &model.layouts[position], self.len);
        let columns = &mut self.columns;
        columns.resize(columns.len().max(stage.columns() * len), 0);
        columns[..len].copy_from_slice(&self.items[..len]);
        for word in (1..states.width).filter(|&word| stage.is_loaded[word]) {
            let column = &mut columns[word * len..][..len];
            for (value, &parent) in column.iter_mut().zip(&self.parents) {
                *value = states.words[parent as usize * states.width + word];
            }
            if let Some(criterion) = old.criterion(word).filter(|it| it.is_encoded()) {
                column.iter_mut().for_each(|value| *value = criterion.decode(*value));
            }
        }
        model.run_stage(position, false, columns, len);
        self.survivors.clear();
        self.survivors.extend(0..len as u32);
    }

    /// Runs a stage on the batch, and finds the survivors. Without a limit their bounds are worked
    /// out only if the caller `needs_bounds`.
    pub fn run(&mut self, position: usize, states: States<'_>, needs_bounds: bool) {
        self.evaluate(position, states);
        let Self { rules, parents, columns, allowed, survivors, bounds, len, .. } = self;
        let batch = Batch { position, states, parents: &parents[..*len], columns, allowed };
        for propagator in &rules.propagators {
            propagator.rule_out(&batch, survivors);
        }
        let greatest = rules.model.formula.greatest_bound(self.limit);
        if needs_bounds || greatest < f64::INFINITY && rules.has_bound_at(position) {
            bounds.clear();
            bounds.resize(*len, f64::NEG_INFINITY);
            for bound in rules.bounds.iter().filter(|bound| bound.applies_at(position)) {
                bound.raise(&batch, survivors, bounds);
                keep(survivors, |at| bounds[at] <= greatest);
            }
        }
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[Word] {
        &self.columns[column * self.len..][..self.len]
    }

    /// The old state of a transition, and its item.
    #[inline]
    pub fn source(&self, at: u32) -> (u32, Word) {
        (self.parents[at as usize], self.items[at as usize])
    }

    /// Appends the survivors' new states to some words.
    pub fn write_states(&self, position: usize, old: States<'_>, states: &mut Vec<Word>) {
        let model = &self.rules.model;
        let (stage, new) = (&model.stages[position], &model.layouts[position + 1]);
        let (width, place_len) = (new.fields.len(), model.place_len());
        let (items, parents) = (&self.items[..self.len], &self.parents[..self.len]);
        let survivors = &self.survivors;
        let old_word =
            |at: u32, word: usize| old.words[parents[at as usize] as usize * old.width + word];
        let start = states.len();
        states.resize(start + survivors.len() * width, 0);
        let states = &mut states[start..];
        for (state, &at) in states.chunks_exact_mut(width).zip(survivors) {
            let (place, item) = (old_word(at, 0), items[at as usize]);
            match model.space.kind {
                SpaceKind::Permutations if place_len == 1 => {
                    state[0] = place & !AT_EDGE | 1 << item
                }
                SpaceKind::Permutations => {
                    (1..place_len).for_each(|word| state[word] = old_word(at, word));
                    state[0] = place & !AT_EDGE;
                    let (word, bit) = bit_of(item as usize);
                    state[word] |= bit;
                }
                SpaceKind::Combinations => state[0] = item + 1,
                SpaceKind::Tuples => {}
            }
            if place & AT_EDGE != 0 {
                let flag = |bit: Word, end: &[usize]| {
                    if end.len() > position + 1 && end[position] as Word == item {
                        place & bit
                    } else {
                        0
                    }
                };
                state[0] |=
                    flag(IS_FIRST, &self.scope.ends[0]) | flag(IS_LAST, &self.scope.ends[1]);
            }
        }
        for (word, &column) in stage.outputs.iter().enumerate().skip(place_len) {
            let values = self.column(column);
            let pairs = states.chunks_exact_mut(width).zip(survivors);
            match new.criterion(word).filter(|it| it.is_encoded()) {
                Some(criterion) => pairs
                    .for_each(|(state, &at)| state[word] = criterion.encode(values[at as usize])),
                None if stage.fills(column) => {
                    pairs.for_each(|(state, &at)| state[word] = values[at as usize])
                }
                None => pairs.for_each(|(state, &at)| state[word] = old_word(at, column)),
            }
        }
    }
}
