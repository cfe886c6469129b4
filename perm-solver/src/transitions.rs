//! Takes a batch of states one item further, and drops the prefixes that are then ruled out.

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use crate::bound::Bound;
use crate::graph::{Interval, Kind};
use crate::model::place::{ALL_ITEMS, AT_EDGE, IS_FIRST, IS_LAST, ITEMS_IN_WORD, bit_of, has_used};
use crate::model::{Batch, Model, States, Word, keep};
use crate::problem::{Key, SpaceKind};
use crate::propagate::{Candidates, Propagator};
use crate::scope::Scope;

/// A stage runs on about so many transitions at a time, which keeps its columns in the caches.
pub(crate) const BATCH: usize = 256;

/// A model, with all that rules its prefixes out.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub model: &'a Model,
    pub propagators: &'a [Box<dyn Propagator>],
    pub bounds: &'a [&'a dyn Bound],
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
    pub rules: Rules<'a>,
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
    /// The new domains of each transition, and the room that propagating them takes.
    domains: Vec<Word>,
    forced: Vec<[usize; 2]>,
    /// Whether only the number of a prefix's endings matters, and not their items.
    pub only_counts: bool,
    /// For each survivor's place in the batch, its bound, if that was needed.
    pub bounds: Vec<f64>,
    /// The transitions that were not ruled out.
    pub survivors: Vec<u32>,
}

impl Rules<'_> {
    pub fn has_bound_at(&self, position: usize) -> bool {
        self.bounds.iter().any(|bound| bound.applies_at(position))
    }

    /// The time that the bounds take for each transition at a position.
    pub fn nanoseconds_of_bounds(&self, position: usize) -> f64 {
        self.bounds
            .iter()
            .filter(|it| it.applies_at(position))
            .map(|it| it.nanoseconds(position))
            .sum()
    }

    /// The whole time of one transition.
    pub fn nanoseconds_at(&self, position: usize) -> f64 {
        self.model.stages[position].nanoseconds(true) + self.nanoseconds_of_bounds(position)
    }

    /// That of all transitions from one state in each layer.
    pub fn nanoseconds_of_row(&self) -> f64 {
        (0..self.model.space.width)
            .map(|at| self.model.branches(at) as f64 * self.nanoseconds_at(at))
            .sum()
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
    pub fn new(rules: Rules<'a>, scope: &'a Scope, limit: Key) -> Self {
        let allowed = rules.model.formula.allowed_intervals(limit);
        let (candidates, parents, items, columns, domains, forced, bounds, survivors) =
            Default::default();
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
            domains,
            forced,
            only_counts: false,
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
        let Model { space, ref radices, .. } = *self.rules.model;
        let mut items = match space.kind {
            SpaceKind::Combinations => {
                (place & !AT_EDGE) as usize..space.items + position + 1 - space.width
            }
            SpaceKind::Tuples if self.scope.named_items.is_some() => {
                0..radices[position].min((place & !AT_EDGE) as usize + 1)
            }
            SpaceKind::Permutations | SpaceKind::Tuples => 0..radices[position],
        };
        if place & AT_EDGE != 0 {
            let [first, last] = &self.scope.ends;
            items.start = if place & IS_FIRST != 0 { first[position] } else { items.start };
            items.end = if place & IS_LAST != 0 { last[position] + 1 } else { items.end };
        }
        let range = self.scope.ranges.get(position).unwrap_or(&items);
        items.start.max(range.start)..items.end.min(range.end)
    }

    /// The state of the empty prefix, unless its domains show that no row is of interest.
    pub fn root(&self) -> Option<Vec<Word>> {
        let Model { formula, domains, layouts, .. } = self.rules.model;
        let mut state = vec![0; layouts[0].fields.len()];
        state[0] = self.scope.first_place();
        let Some(domains) = domains else { return Some(state) };
        let words = &mut state[self.rules.model.domain_words(0)];
        words.copy_from_slice(&domains.widest);
        let set_of = |is_member: &dyn Fn(usize) -> bool| {
            (0..domains.items).rfold(0, |set, item| set << 1 | u64::from(is_member(item)))
        };
        for (position, range) in self.scope.ranges.iter().enumerate() {
            domains.narrow(words, position, set_of(&|item| range.contains(&item)));
        }
        for (node, allowed) in formula
            .nodes
            .iter()
            .zip(&self.allowed)
            .filter(|(node, allowed)| node.interval != **allowed)
        {
            if let ([position], Kind::Integer) = (node.axes.positions(), node.kind) {
                let is_allowed = |item: usize| {
                    allowed.contains(Interval::only(node.value_of(formula.words_of(node)[item])))
                };
                domains.narrow(words, *position, set_of(&is_allowed));
            }
        }
        domains.settle(words).then_some(state)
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
        if let Some(domains) = &self.rules.model.domains {
            set &= domains.of(&state[self.rules.model.place_len()..], position)
                >> (ITEMS_IN_WORD * word);
        }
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
            for propagator in self.rules.propagators {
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
        let model = self.rules.model;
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
        self.narrow_domains(position, states);
        let is_exempt = self.forgets_set(position);
        let Self { rules, parents, columns, allowed, survivors, bounds, len, .. } = self;
        let greatest = rules.model.formula.greatest_bound(self.limit);
        let domains =
            States { words: &self.domains, width: rules.model.domain_words(position + 1).len() };
        let batch = Batch {
            position,
            states,
            parents: &parents[..*len],
            columns,
            allowed,
            greatest,
            domains,
        };
        for propagator in rules.propagators {
            propagator.rule_out(&batch, survivors);
        }
        if needs_bounds || greatest < f64::INFINITY && rules.has_bound_at(position) && !is_exempt {
            bounds.clear();
            bounds.resize(*len, f64::NEG_INFINITY);
            for bound in rules.bounds.iter().filter(|bound| bound.applies_at(position)) {
                bound.raise(&batch, survivors, bounds);
                keep(survivors, |at| bounds[at] <= greatest);
            }
        }
    }

    /// Where no later position matters, all sets have as many endings, and in a count one can stand for them.
    fn forgets_set(&self, position: usize) -> bool {
        self.only_counts
            && position >= self.rules.model.read_len()
            && self.rules.model.domains.is_none()
    }

    /// Works out the new domains, and drops the transitions that leave one empty.
    fn narrow_domains(&mut self, position: usize, states: States<'_>) {
        let model = self.rules.model;
        let words = model.domain_words(position + 1);
        let Some(domains) = model.domains.as_ref().filter(|_| !words.is_empty()) else { return };
        let (spare_bits, (word, shift)) =
            (domains.spare_bits(position + 1), domains.locate(position));
        self.domains.resize(self.len * words.len(), 0);
        self.survivors.clear();
        for (at, own) in self.domains.chunks_exact_mut(words.len()).enumerate() {
            own.copy_from_slice(&states.get(self.parents[at] as usize)[words.clone()]);
            own[words.len() - 1] |= spare_bits as Word;
            self.forced.push([word, shift + self.items[at] as usize]);
            self.survivors
                .extend(domains.propagate(own, spare_bits, &mut self.forced).then_some(at as u32));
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
        let model = self.rules.model;
        let (stage, new) = (&model.stages[position], &model.layouts[position + 1]);
        let (width, place_len) = (new.fields.len(), model.place_len());
        let (items, parents) = (&self.items[..self.len], &self.parents[..self.len]);
        let survivors = &self.survivors;
        let old_word =
            |at: u32, word: usize| old.words[parents[at as usize] as usize * old.width + word];
        let start = states.len();
        states.resize(start + survivors.len() * width, 0);
        let states = &mut states[start..];
        let domain_words = model.domain_words(position + 1);
        let forgets_set = self.forgets_set(position);
        for (state, &at) in states.chunks_exact_mut(width).zip(survivors) {
            let (place, item) = (old_word(at, 0), items[at as usize]);
            match model.space.kind {
                SpaceKind::Permutations if forgets_set && place & AT_EDGE == 0 => {
                    (0..=position).map(bit_of).for_each(|(word, bit)| state[word] |= bit)
                }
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
                SpaceKind::Tuples if self.scope.named_items.is_some() => {
                    state[0] = (place & !AT_EDGE).max(item + 1)
                }
                SpaceKind::Tuples => {}
            }
            if !domain_words.is_empty() {
                state[domain_words.clone()].copy_from_slice(
                    &self.domains[at as usize * domain_words.len()..][..domain_words.len()],
                );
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
        for (word, &column) in stage.outputs.iter().enumerate().skip(domain_words.end) {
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
