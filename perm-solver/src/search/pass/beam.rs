//! What a pass drops from a growing layer: the states that are beaten, and those that a beam has no room for.

use super::{Breadth, DEPTH_FIRST_LAYER, Pass};
use crate::model::{Word, keep, to_float};
use crate::store::{Layer, hash_of};
use crate::tally::Tally;

/// A layer is thinned when it has grown to this multiple of what it keeps.
const GROWTH: usize = 4;

/// How far a growing layer has been thinned.
pub(super) struct Thinning {
    /// It is thinned again at this length.
    pub at_len: usize,
    /// The least promise among the states that a beam has dropped.
    pub promise: f64,
}

impl<'a> Pass<'a, '_> {
    /// The length at which a growing layer is first thinned, if it ever is.
    pub(super) fn first_thinning(&self) -> usize {
        match (self.breadth, self.tally) {
            (Breadth::Beam(width), _) => GROWTH * width,
            (_, Tally::Rows(wanted)) => GROWTH * wanted.max(DEPTH_FIRST_LAYER),
            _ => usize::MAX,
        }
    }

    /// Drops what is beaten, and what a beam or a probe has no room for. The layer is then closed,
    /// unless it `goes_on_merging`.
    pub(super) fn thin(
        &mut self,
        position: usize,
        layer: &mut Layer<'a>,
        thinning: &mut Thinning,
        goes_on_merging: bool,
    ) {
        layer.close();
        let Tally::Rows(wanted) = self.tally else { return };
        if self.merges(position) && !layer.merges_on_arrival() {
            layer.drop_outnumbered(wanted);
        }
        match (self.breadth, layer.len()) {
            (Breadth::Beam(width), _) => {
                if let Some(promise) = layer.keep_most_promising(width) {
                    thinning.promise = promise;
                    self.note_dropped(position, promise);
                }
            }
            (Breadth::Probe(width), len) if len > width => {
                layer.retain(&mut |_, at| hash_of(&[at as Word]) as usize % len < width);
            }
            _ => {}
        }
        if goes_on_merging {
            layer.reopen(wanted as u16);
        }
    }

    fn note_dropped(&mut self, position: usize, promise: f64) {
        let bound =
            if self.plan.rules.has_bound_at(position) { promise } else { f64::NEG_INFINITY };
        self.least_dropped = Some(self.least_dropped.map_or(bound, |least| least.min(bound)));
    }

    /// Gives each survivor its *promise*: its bound, or else the sum of its criteria. It drops those that
    /// promise no more than a state that the beam has dropped already, so the least dropped bound stays.
    pub(super) fn drop_unpromising(&mut self, position: usize, dropped: f64) {
        let (stage, layout) = (&self.model.stages[position], &self.model.layouts[position + 1]);
        let mut promises = core::mem::take(&mut self.batch.bounds);
        if !self.plan.rules.has_bound_at(position) {
            promises.fill(0.0);
            for (word, id) in layout.values() {
                let Some(criterion) = layout.criterion(word) else { continue };
                let (kind, sign) = (
                    self.model.formula.nodes[id].kind,
                    if criterion.prefers_lower() { 1.0 } else { -1.0 },
                );
                let values = self.batch.column(stage.outputs[word]);
                promises
                    .iter_mut()
                    .zip(values)
                    .for_each(|(sum, &value)| *sum += sign * to_float(kind, value));
            }
        }
        if dropped < f64::INFINITY {
            keep(&mut self.batch.survivors, |at| promises[at] < dropped);
        }
        self.batch.bounds = promises;
    }
}
