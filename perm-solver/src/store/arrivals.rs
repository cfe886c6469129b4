//! Moves the survivors of a batch into the next layer.

use alloc::vec::Vec;

use super::layer::{Layer, Link, hash_of};
use crate::model::Word;
use crate::tally::Tally;
use crate::transitions::Transitions;

/// The nanoseconds that it takes to compare a new state with one more of its Pareto front, both ways.
/// This is a fit to flow shops on five machines, whose fronts have hundreds of states.
const COMPARISON: f64 = 10.0;

/// How new states join a layer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arrival {
    /// None merges with another.
    Apart,
    /// They merge, and come in the order of their rows.
    InOrder,
    /// They merge, and come in any order. The link of each parent names its place in the order.
    OutOfOrder,
}

/// The room for new states until they have merged.
#[derive(Default)]
pub(crate) struct Arrivals {
    states: Vec<Word>,
    hashes: Vec<u32>,
}

impl Arrivals {
    /// Adds the survivors' new states to the next layer, and empties the batch. It gives the estimated
    /// time of all that was done with the batch. If the next layer has promises, the bounds become those.
    pub fn deliver(
        &mut self,
        batch: &mut Transitions<'_>,
        position: usize,
        old: &Layer<'_>,
        next: &mut Layer<'_>,
        arrival: Arrival,
    ) -> f64 {
        let Self { states, hashes } = self;
        states.clear();
        let target = if arrival == Arrival::Apart { &mut next.words } else { &mut *states };
        batch.write_states(position, old.states(), target);
        let survivors = &batch.survivors;
        let link = |&at: &u32| Link::new(batch.source(at));
        let count = |&at: &u32| old.counts[batch.source(at).0 as usize];
        let key_len = next.layout.key_len();
        let new_states = states.chunks_exact(next.layout.fields.len());
        hashes.clear();
        hashes.extend(new_states.clone().map(|state| hash_of(&state[..key_len])));
        if arrival != Arrival::Apart {
            next.prepare(hashes);
        }
        let arrivals = new_states.zip(&*hashes).zip(survivors);
        match (arrival, next.tally) {
            (Arrival::Apart, Tally::Rows(_) | Tally::Prefixes(_)) => {
                next.links.extend(survivors.iter().map(link));
                if let Some(promises) = &mut next.promises {
                    promises.extend(survivors.iter().map(|&at| batch.bounds[at as usize]));
                }
            }
            (Arrival::Apart, _) => next.counts.extend(survivors.iter().map(count)),
            (Arrival::InOrder, Tally::Rows(wanted)) => arrivals.for_each(|((state, &hash), at)| {
                let is_added = next.add_prefix::<true>(state, hash, link(at), wanted as u16);
                if let Some(promises) = next.promises.as_mut().filter(|_| is_added) {
                    promises.push(batch.bounds[*at as usize]);
                }
            }),
            (Arrival::OutOfOrder, Tally::Rows(wanted)) => {
                arrivals.for_each(|((state, &hash), at)| {
                    let mut link = link(at);
                    link.parent = old.links[link.parent as usize].parent;
                    next.add_prefix::<false>(state, hash, link, wanted as u16);
                })
            }
            _ => arrivals.for_each(|((state, &hash), at)| next.add_count(state, hash, count(at))),
        }
        let each = batch.rules.model.stages[position].nanoseconds(arrival != Arrival::Apart)
            + batch.rules.nanoseconds_of_bounds(position);
        let work =
            batch.len() as f64 * each + COMPARISON * core::mem::take(&mut next.comparisons) as f64;
        batch.clear();
        work
    }
}
