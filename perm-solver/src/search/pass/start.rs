//! The choice of the store that goes on from a new layer.

use alloc::boxed::Box;

use super::{Breadth, Halt, Pass, SPARE_BYTES};
use crate::problem::SpaceKind;
use crate::search::frame::Frame;
use crate::store::Sweep;
use crate::store::dense::{Continuation, Leap, Start};
use crate::tally::{Found, Tally};
use crate::transitions::Cursor;

/// A dense store that did not suit a layer is tried again on one that is so many times larger.
const GROWTH_BEFORE_RETRY: usize = 16;

impl<'a> Pass<'a, '_> {
    /// Readies a new layer for expansion, unless another store takes it over. It tells which.
    pub(super) fn start(&mut self, frame: &mut Frame<'a>) -> Result<bool, Halt> {
        let (depth, space) = (frame.depth, self.model.space);
        if depth == space.width {
            let scores = frame
                .layer
                .words
                .chunks_exact(frame.layer.layout.fields.len())
                .map(|state| state[state.len() - 1]);
            scores
                .zip(&frame.layer.counts)
                .for_each(|(score, &count)| self.add_count(score, count, 0));
            return Ok(false);
        }
        if let Some(backtracking) = self.plan.backtracking().filter(|it| {
            it.start == depth && !self.tally.has_links() && self.batch.scope.precedences.is_empty()
        }) {
            let key = if self.tally == Tally::Count { 0 } else { backtracking.key };
            let add = &mut |count| self.findings.add_count(key, count);
            frame.layer = backtracking.count_after(
                self.model,
                &frame.layer,
                self.batch.limit(),
                self.monitor,
                add,
            )?;
        }
        let is_dense = frame.layer.len() >= self.fewest_for_dense.max(1)
            && self.is_whole()
            && self.batch.scope.suits_cells()
            && self.tally == self.plan.tally
            && depth >= self.fixed_len;
        let dense = self.plan.dense.as_ref().filter(|_| is_dense);
        let (plan, room) = (self.plan, self.room(frame));
        let start = |layer| Start {
            layer,
            depth,
            room,
            rival_nanoseconds: plan.hashed_nanoseconds,
            is_eager: plan.is_eager,
            share: frame.share.clone(),
        };
        if dense.is_some_and(|dense| dense.needs_edges_apart(&start(&frame.layer), &self.batch)) {
            let (from, to) = (frame.share.start, frame.share.end);
            let [first, between, last] = frame.layer.split_at_edges();
            for (layer, share) in [(last, to..to), (between, from..to), (first, from..from)] {
                self.push(Frame::new(layer, depth, share));
            }
            return Ok(false);
        }
        let leap = dense
            .map(|dense| dense.leap(&start(&frame.layer), &mut self.batch, self.monitor))
            .transpose()?;
        let len = frame.layer.len();
        self.extend_trail(frame);
        match leap {
            None | Some(Leap::TooSparse) => {}
            Some(Leap::TooLarge) if self.breadth == Breadth::WholeOrNothing => {
                return Err(Halt::Overflow);
            }
            Some(Leap::Unsuited | Leap::TooLarge) => {
                self.fewest_for_dense = GROWTH_BEFORE_RETRY * len
            }
            Some(Leap::Best(best)) => {
                if let Some(Continuation { parent, items, key }) = best {
                    self.findings.add_row(Found { key, row: self.trail.row(parent, &items) }, 1);
                    self.batch.set_limit(key - 1);
                }
                return Ok(false);
            }
            Some(Leap::Counts(depth, layer)) => {
                self.push(Frame::new(layer, depth, frame.share.end..frame.share.end));
                return Ok(false);
            }
        }
        if let Some(traffic) = self.traffic.get_mut(depth) {
            traffic.states += len;
        }
        frame.cursor = Some(Cursor::new(0..len, 0..space.items));
        if space.kind == SpaceKind::Combinations && !self.tally.has_links() {
            let (sweep, cursor) = Sweep::new(&frame.layer, self.batch.items_after(depth, 0).end);
            (frame.sweep, frame.cursor) = (Some(Box::new(sweep)), Some(cursor));
        }
        Ok(true)
    }

    /// Moves a layer's links to the trail, and seals that if it has taken its third of the memory.
    fn extend_trail(&mut self, frame: &mut Frame<'a>) {
        if !self.tally.has_links() {
            return;
        }
        let shortest = if self.plan.is_eager { 0 } else { SPARE_BYTES / 8 };
        let is_too_long = self.trail.bytes > shortest.max(self.bytes / 3) && self.is_whole();
        if is_too_long && self.trail.seal.is_none() && frame.depth > self.fixed_len {
            self.trail.seal = Some(frame.depth);
        }
        let keeps_last = self.stack.last().is_some_and(|other| other.depth + 1 >= frame.depth);
        self.trail.push(core::mem::take(&mut frame.layer.links), keeps_last);
    }
}
