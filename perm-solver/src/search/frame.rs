//! A layer on the stack of a pass, with how far it has been expanded.

use alloc::boxed::Box;
use core::ops::Range;

use crate::store::{Layer, Sweep};
use crate::transitions::Cursor;

pub(super) struct Frame<'a> {
    pub layer: Layer<'a>,
    pub depth: usize,
    /// The part of all the work that is still to come from it.
    pub share: Range<f64>,
    /// It is `None` until the frame is started.
    pub cursor: Option<Cursor>,
    /// If there is one, the cursor runs over its pool.
    pub sweep: Option<Box<Sweep<'a>>>,
    /// The share of its transitions that earlier parts of the next layer came from.
    handed_on: f64,
}

impl<'a> Frame<'a> {
    pub fn new(layer: Layer<'a>, depth: usize, share: Range<f64>) -> Self {
        Self { layer, depth, share, cursor: None, sweep: None, handed_on: 0.0 }
    }

    pub fn bytes(&self) -> usize {
        // A pool may come to hold all the layer's states, in a hash table.
        let of_pool = |_| {
            self.layer.len()
                * (Layer::bytes_of_state(self.layer.layout, self.layer.tally) + size_of::<usize>())
        };
        self.layer.bytes() + self.sweep.as_ref().map_or(0, of_pool)
    }

    /// The states to expand next, and the cursor over them, unless all are done.
    pub fn pending(&mut self) -> Option<(&Layer<'a>, &mut Cursor)> {
        let cursor = self.cursor.as_mut()?;
        let Some(sweep) = &mut self.sweep else {
            return (!cursor.is_done()).then_some((&self.layer, cursor));
        };
        while cursor.is_done() && !sweep.is_done() {
            *cursor = sweep.advance(&self.layer);
        }
        (!cursor.is_done()).then_some((&sweep.pool, cursor))
    }

    /// Takes the share of the work that follows from the transitions since the last call.
    pub fn take_share(&mut self) -> Range<f64> {
        let done = match (
            self.pending().map(|(layer, cursor)| cursor.parents.start as f64 / layer.len() as f64),
            &self.sweep,
        ) {
            (None, _) => return self.share.clone(),
            (Some(_), Some(sweep)) => 0.99 * sweep.share(),
            (Some(done), None) => done,
        };
        let part = (done - self.handed_on) / (1.0 - core::mem::replace(&mut self.handed_on, done));
        let end = self.share.start + (self.share.end - self.share.start) * part;
        core::mem::replace(&mut self.share.start, end)..end
    }
}
