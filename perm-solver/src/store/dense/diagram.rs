//! The layered graph of the *blocks* of a dense store by value.
//!
//! A block has the states that differ only in their index and their cost. Its cells are those of one
//! interval of indices. An edge adds one item to all of them at once.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::shifts::{Shifts, Terms, Test, Words};
use crate::graph::{Interner, Interval};
use crate::model::place::AT_EDGE;
use crate::model::{Layout, Model, States, Word, keep};
use crate::problem::{Monitor, SpaceKind, Stopped};
use crate::transitions::{BATCH, Cursor, Transitions};

/// The time of an edge for one cell, and that of finding an edge. The benchmark `dynamic` measures the
/// first on a knapsack, and the second on rank sums.
pub(super) const NANOSECONDS_OF_CELL: f64 = 0.25;
const NANOSECONDS_OF_EDGE: f64 = 80.0;

/// Some indices. It is empty if `low` is the greater.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub low: Word,
    pub high: Word,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub item: usize,
    /// The indices of the old block that it takes.
    pub span: Span,
    /// What it adds to those, and to the cost.
    pub shift: Word,
    pub cost: Word,
}

/// The blocks after some number of items, and the edges from them.
#[derive(Default)]
pub(super) struct Level {
    pub spans: Vec<Span>,
    /// In the order of their items, for each block.
    pub edges: Vec<Edge>,
    /// A combination takes the least item that it can, or skips it and is then in another block of this
    /// level. These are such pairs of blocks, by that item.
    pub skips: Vec<[usize; 2]>,
}

pub(super) struct Diagram<'a> {
    model: &'a Model,
    shifts: &'a Shifts,
    pub depth: usize,
    pub levels: Vec<Level>,
    /// The states of the last level's blocks. Their indices and costs are the least that they can be.
    states: Interner,
    /// The estimated time of one pass over all cells, and what the diagram holds.
    pub nanoseconds: f64,
    pub bytes: usize,
}

impl Span {
    pub const EMPTY: Self = Self { low: 1 << 62, high: -(1 << 62) };

    pub fn len(self) -> usize {
        if self.low > self.high {
            0
        } else {
            usize::try_from(self.high - self.low + 1).unwrap_or(usize::MAX)
        }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn shifted(self, by: Word) -> Self {
        Self { low: self.low + by, high: self.high + by }
    }

    /// As much of an interval as any index can reach.
    fn of(interval: Interval) -> Self {
        let [low, high] =
            [interval.low, interval.high].map(|it| it.clamp(-(1 << 61), 1 << 61) as Word);
        Self { low, high }
    }
}

impl Level {
    pub fn cells(&self) -> usize {
        self.spans.iter().fold(0, |cells, span| span.len().saturating_add(cells))
    }
}

impl<'a> Diagram<'a> {
    pub fn new(model: &'a Model, shifts: &'a Shifts, depth: usize) -> Self {
        Self {
            model,
            shifts,
            depth,
            levels: vec![Level::default()],
            states: Interner::default(),
            nanoseconds: 0.0,
            bytes: 0,
        }
    }

    /// The number of items before the last level.
    pub fn last_depth(&self) -> usize {
        self.depth + self.levels.len() - 1
    }

    /// The least value of a word of the last level's states.
    pub fn least(&self, word: usize) -> Word {
        let layout: &Layout = &self.model.layouts[self.last_depth()];
        let (_, id) = layout.values().find(|&(own, _)| own == word).expect("it is a value");
        self.model.formula.nodes[id].interval.low as Word
    }

    /// The state of a block of the last level.
    pub fn state(&self, block: usize) -> impl Iterator<Item = Word> {
        self.states.key(block).iter().map(|&word| word as Word)
    }

    /// Adds some states to the last level, each with some indices, and gives their blocks to `take`.
    pub fn add(
        &mut self,
        states: &[Word],
        span_of: &dyn Fn(usize) -> Span,
        take: &mut dyn FnMut(usize, usize),
    ) {
        let layout = &self.model.layouts[self.last_depth()];
        let Words { index, cost } = self.shifts.words_at(self.last_depth());
        let [index, cost] = [index, cost.unwrap_or(index)]
            .map(|word| (word, layout.encode(word, self.least(word)) as u64));
        let spans = &mut self.levels.last_mut().expect("there is a level").spans;
        let mut key = Vec::new();
        for (at, state) in states.chunks_exact(layout.fields.len()).enumerate() {
            key.clear();
            key.extend(state.iter().map(|&word| word as u64));
            (key[index.0], key[cost.0]) = (index.1, cost.1);
            let block = self.states.intern(&key);
            spans.resize(self.states.len(), Span::EMPTY);
            spans[block] = spans[block].hull(span_of(at));
            take(at, block);
        }
    }

    /// Adds the blocks that a combination comes to by skipping items, up to `end`.
    fn add_skips(&mut self, end: usize) {
        let level = self.levels.last_mut().expect("there is a level");
        let mut by_item = vec![Vec::new(); end];
        for block in 0..level.spans.len() {
            // The place of an edge of a range is no number of an item, and its state skips nothing.
            let place = usize::try_from(self.states.key(block)[0]).ok();
            place
                .and_then(|place| by_item.get_mut(place))
                .into_iter()
                .for_each(|own| own.push(block));
        }
        let mut key = Vec::new();
        for item in 1..end {
            for block in core::mem::take(&mut by_item[item - 1]) {
                key.clear();
                key.extend_from_slice(self.states.key(block));
                key[0] += 1;
                let next = self.states.intern(&key);
                if next == level.spans.len() {
                    level.spans.push(Span::EMPTY);
                    by_item[item].push(next);
                }
                level.spans[next] = level.spans[next].hull(level.spans[block]);
                level.skips.push([block, next]);
            }
        }
    }

    /// Adds the next level. It stops early once the diagram holds more than `room`.
    pub fn grow(
        &mut self,
        batch: &mut Transitions<'_>,
        monitor: &mut Monitor<'_>,
        room: usize,
    ) -> Result<(), Stopped> {
        let position = self.last_depth();
        let is_combination = self.model.space.kind == SpaceKind::Combinations;
        if is_combination {
            self.add_skips(batch.items_after(position, 0).end);
        }
        let words: Vec<Word> = (0..self.states.len()).flat_map(|block| self.state(block)).collect();
        let states = States { words: &words, width: self.model.layouts[position].fields.len() };
        let mut level = core::mem::take(self.levels.last_mut().expect("there is a level"));
        self.states.clear();
        self.levels.push(Level::default());
        let held = |diagram: &Self, level: &Level| {
            diagram.bytes
                + 2 * (size_of_val(&level.edges[..]) + diagram.states.bytes())
                + size_of_val(&words[..])
        };
        let mut blocks: Range<usize> = 0..level.spans.len();
        let mut cursor = Cursor::new(0..0, 0..0);
        let mut children = Vec::new();
        while !(blocks.is_empty() && cursor.is_done()) && held(self, &level) <= room {
            while !(batch.is_full(BATCH) || blocks.is_empty() && cursor.is_done()) {
                if cursor.is_done() {
                    let place = states.get(blocks.start)[0];
                    let takes_one = is_combination && place & AT_EDGE == 0;
                    let items = if takes_one {
                        place as usize..place as usize + 1
                    } else {
                        0..self.model.space.items
                    };
                    let end = if is_combination { blocks.start + 1 } else { blocks.end };
                    cursor = Cursor::new(core::mem::replace(&mut blocks.start, end)..end, items);
                }
                batch.add(position, states, &mut cursor, BATCH);
            }
            batch.evaluate(position, states);
            monitor.spend(batch.len() as f64 * NANOSECONDS_OF_EDGE)?;
            let start = level.edges.len();
            self.add_edges(position, batch, &mut level);
            children.clear();
            batch.write_states(position, states, &mut children);
            batch.clear();
            let edges = &mut level.edges[start..];
            let spans: Vec<Span> = edges.iter().map(|edge| edge.span.shifted(edge.shift)).collect();
            self.add(&children, &|at| spans[at], &mut |at, block| edges[at].to = block);
        }
        let cells: f64 = level.edges.iter().map(|edge| edge.span.len() as f64).sum();
        self.nanoseconds +=
            NANOSECONDS_OF_CELL * cells + NANOSECONDS_OF_EDGE * level.edges.len() as f64;
        self.bytes = match held(self, &level) {
            held if held > room => held,
            _ => {
                self.bytes
                    + size_of::<Edge>() * level.edges.capacity()
                    + 2 * size_of_val(&level.spans[..])
            }
        };
        self.levels[position - self.depth] = level;
        Ok(())
    }

    /// Adds an edge for each transition of a batch that some index survives, and drops the others.
    fn add_edges(&self, position: usize, batch: &mut Transitions<'_>, level: &mut Level) {
        let shift = self.shifts.at(position);
        let mut survivors = core::mem::take(&mut batch.survivors);
        for &(node, column) in &shift.checks {
            let (allowed, values) = (batch.allowed()[node], batch.column(column));
            keep(&mut survivors, |at| allowed.contains(Interval::only(values[at].into())));
        }
        survivors.retain(|&at| {
            let value = |column: usize| batch.column(column)[at as usize];
            let sum = |terms: &Terms| {
                terms.iter().map(|&(column, sign)| sign * value(column)).sum::<Word>()
            };
            let (from, item) = batch.source(at);
            let mut span = level.spans[from as usize];
            for (terms, test) in &shift.tests {
                let bound = |column: usize, gap: Word| i128::from(value(column)) + i128::from(gap);
                let passing = match *test {
                    Test::Allowed(node) => batch.allowed()[node],
                    Test::AtMost(column, gap) => Interval::new(i128::MIN, bound(column, gap)),
                    Test::AtLeast(column, gap) => Interval::new(bound(column, gap), i128::MAX),
                };
                span = span.meet(Span::of(passing).shifted(-sum(terms)));
            }
            if span.len() > 0 {
                let (from, item) = (from as usize, item as usize);
                level.edges.push(Edge {
                    from,
                    to: 0,
                    item,
                    span,
                    shift: sum(&shift.index),
                    cost: sum(&shift.cost),
                });
            }
            span.len() > 0
        });
        batch.survivors = survivors;
    }
}
