//! The whole pass, in as many parts as the memory calls for.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::pass::{Breadth, Halt, Pass};
use super::variant::Variant;
use crate::bound::Bound;
use crate::model::place::ITEMS_IN_WORD;
use crate::problem::{Key, Monitor, Stopped};
use crate::scope::Scope;
use crate::tally::{Findings, Found, Tally};

/// Which rows a whole pass looks for.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub tally: Tally,
    /// Those whose keys are at most this.
    pub limit: Key,
    /// If one row is wanted, the first with a key of at most this ends the pass.
    pub floor: Key,
    /// Whether such a row is likely to come early.
    pub is_near: bool,
}

impl Variant {
    /// Adds what a scope of the model has to some findings. If it is stopped, those hold only the rows so far.
    pub fn search_whole(
        &self,
        bounds: &[&dyn Bound],
        scope: Scope,
        Wanted { tally, mut limit, floor, is_near }: Wanted,
        all: &mut Findings,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let plan = &self.plan;
        let wanted = tally.wanted_rows();
        let mut pending: Vec<(Scope, Range<f64>)> = vec![(scope, 0.0..1.0)];
        // A scope with fewer precedences than one that has overflowed would overflow too.
        let mut fewest_precedences = 0;
        while let Some((scope, share)) = pending.pop() {
            let breadth = match self.may_split(&scope, monitor.bytes) {
                _ if is_near => Breadth::Growing,
                true => Breadth::WholeOrNothing,
                false => Breadth::Whole,
            };
            let mut pass = Pass::new(plan, bounds, &scope, tally, breadth, limit, monitor);
            (pass.share, pass.floor) = (share.clone(), floor);
            let is_doomed =
                breadth == Breadth::WholeOrNothing && scope.precedences.len() < fewest_precedences;
            let ended = if is_doomed { Err(Halt::Overflow) } else { pass.run() };
            let rows = pass.findings.take_rows();
            match ended {
                Err(Halt::Stopped) => {
                    let is_whole = |found: &Found| found.row.len() == plan.model.space.width;
                    rows.into_iter().filter(is_whole).for_each(|found| all.add_row(found, wanted));
                    return Err(Stopped);
                }
                Err(Halt::Overflow) => {
                    fewest_precedences = fewest_precedences.max(scope.precedences.len() + 1);
                    pending.extend(self.halves(&scope, share));
                }
                Ok(()) => {
                    limit = wanted
                        .checked_sub(1)
                        .and_then(|last| rows.get(last))
                        .map_or(limit, |worst| worst.key);
                    match pass.known_len(&rows) {
                        Some(len) => pending.extend(
                            prefixes_of(rows, len)
                                .iter()
                                .map(|it| (scope.under(it), share.end..share.end)),
                        ),
                        None => rows.into_iter().for_each(|found| all.add_row(found, wanted)),
                    }
                    all.absorb(core::mem::take(&mut pass.findings), wanted);
                }
            }
        }
        Ok(())
    }

    /// Whether a scope whose layers do not fit had better be split by the order of two items. Each half
    /// has three quarters of the sets, and merges all its prefixes. So half the memory takes under three
    /// times as long, as Koivisto and Parviainen show. Pairs run out, though, and where prefixes
    /// seldom merge each half would only repeat the other's first layers.
    fn may_split(&self, scope: &Scope, bytes: usize) -> bool {
        let (space, estimate) = (self.plan.model.space, &self.estimate);
        let pairs = space.items / 2;
        // The estimate knows nothing of bounds or of dense stores, and so is high.
        let least_bytes = estimate.widest_bytes / 8.0 * libm::pow(0.75, pairs as f64);
        let pays = estimate.merges && !estimate.has_fronts && least_bytes <= bytes as f64;
        space.uses_all_items()
            && space.items <= ITEMS_IN_WORD
            && scope.precedences.len() < pairs
            && (pays || self.plan.is_eager)
    }

    /// The pairs are those of the highest items, by which the stores make their blocks.
    fn halves(&self, scope: &Scope, share: Range<f64>) -> [(Scope, Range<f64>); 2] {
        let high = self.plan.model.space.items - 1 - 2 * scope.precedences.len();
        let middle = (share.start + share.end) / 2.0;
        [([high, high - 1], middle..share.end), ([high - 1, high], share.start..middle)].map(
            |(pair, share)| {
                let mut half = scope.clone();
                half.precedences.push(pair);
                (half, share)
            },
        )
    }
}

/// The different starts of some length that some rows have.
fn prefixes_of(rows: Vec<Found>, len: usize) -> Vec<Vec<usize>> {
    let mut sorted = Findings::default();
    for Found { mut row, .. } in rows {
        row.truncate(len);
        sorted.add_row(Found { key: 0, row }, usize::MAX);
    }
    let mut prefixes: Vec<Vec<usize>> =
        sorted.take_rows().into_iter().map(|found| found.row).collect();
    prefixes.dedup();
    prefixes
}
