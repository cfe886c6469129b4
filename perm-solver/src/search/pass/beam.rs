//! What a pass drops from a growing layer: the states that are beaten, and those that a beam has no room for.

use super::{Breadth, DEPTH_FIRST_LAYER, Pass};
use crate::graph::Kind;
use crate::model::{keep, to_float};
use crate::store::{Layer, hash_of};
use crate::tally::Tally;

/// A layer is thinned when it has grown to this multiple of what it keeps.
const GROWTH: usize = 4;

/// A criterion changes a bound by at most twice this.
const TIE_BREAK: f64 = 1e-4;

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
                // The states decide who stays, so two probes differ only as far as their bounds do.
                let lot = |at: usize| {
                    f64::from(hash_of(layer.states().get(at)) ^ u32::from(layer.links[at].item))
                };
                layer.promises = Some((0..len).map(lot).collect());
                layer.keep_most_promising(width);
            }
            _ => {}
        }
        if goes_on_merging {
            layer.reopen(wanted as u16);
        }
    }

    fn note_dropped(&mut self, position: usize, promise: f64) {
        let bound =
            if self.batch.rules.has_bound_at(position) { promise } else { f64::NEG_INFINITY };
        self.least_dropped = Some(self.least_dropped.map_or(bound, |least| least.min(bound)));
    }

    /// Gives each survivor its *promise*: its bound, or else the sum of its criteria. Those also break the ties of
    /// bounds on an integer. It drops the survivors that promise no more than a state that the beam has dropped
    /// already, so the least dropped bound stays.
    pub(super) fn drop_unpromising(&mut self, position: usize, dropped: f64) {
        let (formula, stage, layout) =
            (&self.model.formula, &self.model.stages[position], &self.model.layouts[position + 1]);
        let mut promises = core::mem::take(&mut self.batch.bounds);
        let has_bound = self.batch.rules.has_bound_at(position);
        if !has_bound {
            promises.fill(0.0);
        }
        for (word, id) in layout
            .values()
            .filter(|_| !has_bound || formula.nodes[formula.score].kind == Kind::Integer)
        {
            let (Some(criterion), node) = (layout.criterion(word), &formula.nodes[id]) else {
                continue;
            };
            let (sign, values) = (
                if criterion.prefers_lower() { 1.0 } else { -1.0 },
                self.batch.column(stage.outputs[word]),
            );
            // A promise must stay a bound, so a tie is broken by lowering it a little.
            let (scale, shift) = if has_bound {
                (TIE_BREAK / node.magnitude.max(1.0), TIE_BREAK)
            } else {
                (1.0, 0.0)
            };
            promises.iter_mut().zip(values).for_each(|(sum, &value)| {
                *sum += sign * scale * to_float(node.kind, value) - shift
            });
        }
        if dropped < f64::INFINITY {
            keep(&mut self.batch.survivors, |at| promises[at] < dropped);
        }
        self.batch.bounds = promises;
    }
}
