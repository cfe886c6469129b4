//! Expands a layer of a count of combinations item by item.
//!
//! The prefixes that can all take an item have the same futures from there, wherever they ended. So
//! they merge in a *pool*, which grows from item to item.

use alloc::vec::Vec;

use super::layer::{Layer, hash_of};
use crate::model::by_class;
use crate::model::place::AT_EDGE;
use crate::transitions::Cursor;

pub(crate) struct Sweep<'a> {
    pub pool: Layer<'a>,
    /// The layer's states by the least item that they can take, after those at the edges of a range.
    waiting: Vec<usize>,
    starts: Vec<usize>,
    next_item: usize,
}

impl<'a> Sweep<'a> {
    /// No state can take `end` or a later item. The pool starts with the edges, which take only some
    /// items and so do not merge. The cursor is for those.
    pub fn new(layer: &Layer<'a>, end: usize) -> (Self, Cursor) {
        let class = |at: usize| match layer.states().get(at)[0] {
            place if place & AT_EDGE == 0 => 1 + (place as usize).min(end),
            _ => 0,
        };
        let [waiting, starts] = by_class(layer.len(), end + 2, &class);
        let mut pool = Layer::new(layer.layout, layer.tally);
        for &at in &waiting[..starts[1]] {
            pool.push_words(layer.states().get(at));
            pool.counts.push(layer.counts[at]);
        }
        let cursor = Cursor::new(0..pool.len(), 0..end);
        (Self { pool, waiting, starts, next_item: 0 }, cursor)
    }

    pub fn is_done(&self) -> bool {
        self.next_item + 3 >= self.starts.len()
    }

    /// The share of the items that have been started.
    pub fn share(&self) -> f64 {
        self.next_item as f64 / (self.starts.len() - 3) as f64
    }

    /// Adds the states of the layer that can take the next item, and gives a cursor for that.
    pub fn advance(&mut self, layer: &Layer<'a>) -> Cursor {
        let item = self.next_item;
        self.next_item += 1;
        if item == 0 {
            self.pool = Layer::new(layer.layout, layer.tally);
        }
        let joining = &self.waiting[self.starts[item + 1]..self.starts[item + 2]];
        self.pool.reserve(joining.len() + 1);
        let mut state = Vec::new();
        for &at in joining {
            state.clear();
            state.extend_from_slice(layer.states().get(at));
            state[0] = 0;
            self.pool.add_count(
                &state,
                hash_of(&state[..layer.layout.key_len()]),
                layer.counts[at],
            );
        }
        Cursor::new(0..self.pool.len(), item..item + 1)
    }
}
