//! The loop round the passes: beams that grow, and then the whole pass.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::pass::{Breadth, Halt, Pass};
use super::{Solver, scope_of};
use crate::model::place::ITEMS_IN_WORD;
use crate::problem::{Key, Monitor, Stopped};
use crate::store::{Layer, Link};
use crate::tally::{Findings, Found, Tally};
use crate::transitions::Scope;

/// Each beam is so many times as wide as the one before.
const WIDENING: usize = 8;

/// The beams before a whole pass take at most about this share of its estimated time.
const SHARE_OF_BEAMS: f64 = 0.02;

/// Past this width they go on only while they find better rows. The whole pass has quicker stores.
const WIDE: usize = 1024;

/// What a search has when it ends.
#[derive(Clone)]
pub struct Outcome {
    /// If the search was stopped, its counts mean nothing, and better rows may exist.
    pub findings: Findings,
    pub is_complete: bool,
}

/// A search that can be stopped after any pass, or in one.
pub struct Search<'a> {
    solver: &'a Solver,
    scope: Scope,
    /// Only rows whose keys are at most this are looked for.
    limit: Key,
    /// The best rows so far, the best first.
    incumbents: Vec<Found>,
    dual_bound: Key,
    width: usize,
    is_complete: bool,
}

impl<'a> Search<'a> {
    /// A search of the rows between two ends, or of all, whose keys are at most `limit`.
    pub fn new(solver: &'a Solver, ends: Option<[Vec<usize>; 2]>, limit: Key) -> Self {
        let dual_bound = solver.plan.rules.model.formula.least_key(f64::NEG_INFINITY);
        let width = if let Tally::Rows(wanted) = solver.plan.tally { 2 * wanted } else { 0 };
        Self {
            solver,
            scope: scope_of(ends),
            limit,
            incumbents: Vec::new(),
            dual_bound,
            width,
            is_complete: false,
        }
    }

    /// The best row so far.
    pub fn incumbent(&self) -> Option<&Found> {
        self.incumbents.first()
    }

    /// No row has a key that is less than this.
    pub fn dual_bound(&self) -> Key {
        self.dual_bound
    }

    /// Whether no row within the limit is better than the incumbents.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Looks only for rows whose keys are at most this, from now on.
    pub fn lower_limit(&mut self, limit: Key) {
        self.limit = self.limit.min(limit);
    }

    /// The estimated time of the next beam, if there is room for that.
    pub fn next_beam(&self, bytes: usize) -> Option<f64> {
        let plan = &self.solver.plan;
        let model = &plan.rules.model;
        let widest =
            model.layouts.iter().map(|layout| Layer::bytes_of_state(layout, plan.tally)).max()?;
        // A layer grows to four times the width, beside the one before and a copy of what it keeps.
        let bytes_of_state = 6 * widest + model.space.width * size_of::<Link>();
        let stages = model.stages.iter().enumerate();
        let of_state: f64 =
            stages.map(|(at, stage)| model.branches(at) as f64 * stage.nanoseconds(true)).sum();
        let fits = self.width.saturating_mul(bytes_of_state)
            <= bytes.saturating_sub(model.bytes()).max(1 << 20);
        (self.width > 0 && fits).then_some(self.width as f64 * of_state)
    }

    /// Makes the next beam narrower, so that it takes at most so many estimated nanoseconds.
    pub fn narrow_to(&mut self, nanoseconds: f64) {
        if let Some(next) = self.next_beam(usize::MAX).filter(|&next| next > nanoseconds) {
            self.width = ((self.width as f64 * nanoseconds / next) as usize).max(1);
        }
    }

    /// Runs the next beam, and tells whether it has found better rows.
    pub fn widen(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Stopped> {
        let plan = &self.solver.plan;
        let Tally::Rows(wanted) = plan.tally else { return Ok(false) };
        let mut pass = Pass::new(
            plan,
            &self.scope,
            plan.tally,
            Breadth::Beam(self.width),
            self.limit,
            monitor,
        );
        pass.run().map_err(|_| Stopped)?;
        let (rows, least_dropped) = (pass.findings.take_rows(), pass.least_dropped);
        self.width = self.width.saturating_mul(WIDENING);
        // A row is one that the pass has found, or is past the limit, or follows a prefix that it has dropped.
        let least_kept = rows.first().map_or(self.limit.saturating_add(1), |best| best.key);
        let least_dropped = least_dropped.map(|bound| plan.rules.model.formula.least_key(bound));
        self.dual_bound = self.dual_bound.max(least_kept.min(least_dropped.unwrap_or(Key::MAX)));
        self.is_complete = least_dropped
            .is_none_or(|least| least > rows.get(wanted - 1).map_or(self.limit, |worst| worst.key));
        let is_better = rows.get(wanted - 1).is_some_and(|worst| worst.key < self.limit);
        if let Some(worst) = rows.get(wanted - 1) {
            self.limit = worst.key;
        }
        if self.is_complete || rows.len() >= self.incumbents.len() {
            self.incumbents = rows;
        }
        Ok(is_better)
    }

    /// Answers the question, unless the monitor stops that.
    pub fn run(mut self, monitor: &mut Monitor<'_>) -> Outcome {
        let searched = self.run_beams(monitor).and_then(|()| self.finish(monitor));
        let mut findings = Findings::default();
        core::mem::take(&mut self.incumbents)
            .into_iter()
            .for_each(|found| findings.add_row(found, usize::MAX));
        match searched {
            Ok(Some(counts)) => Outcome { findings: counts, is_complete: true },
            Ok(None) | Err(Stopped) => Outcome { findings, is_complete: self.is_complete },
        }
    }

    fn run_beams(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Stopped> {
        let time = SHARE_OF_BEAMS * self.solver.nanoseconds().min(monitor.most_work);
        // Many rows are too many to keep without a limit, whatever it costs.
        let mut is_forced =
            !matches!(self.solver.plan.tally, Tally::Rows(1)) || self.solver.plan.is_eager;
        let mut is_gaining = true;
        while !self.is_complete
            && !self.solver.plan.wants_first
            && (is_gaining || self.width <= WIDE)
            && let Some(next) = self.next_beam(monitor.bytes)
            && (core::mem::take(&mut is_forced) || next <= time)
        {
            is_gaining = self.widen(monitor)? || self.incumbents.is_empty();
        }
        Ok(())
    }

    /// Runs whole passes until the search is complete. It gives the findings of a count.
    pub fn finish(&mut self, monitor: &mut Monitor<'_>) -> Result<Option<Findings>, Stopped> {
        if self.is_complete {
            return Ok(None);
        }
        let plan = &self.solver.plan;
        let wanted = if let Tally::Rows(wanted) = plan.tally { wanted } else { 0 };
        let mut all = Findings::default();
        let mut pending: Vec<(Scope, Range<f64>)> = vec![(self.scope.clone(), 0.0..1.0)];
        // A scope with fewer precedences than one that has overflowed would overflow too.
        let mut fewest_precedences = 0;
        while let Some((scope, share)) = pending.pop() {
            let may_split = self.may_split(&scope, monitor.bytes);
            let breadth = match may_split {
                _ if plan.wants_first && wanted > 0 => Breadth::Growing,
                true => Breadth::WholeOrNothing,
                false => Breadth::Whole,
            };
            let mut pass = Pass::new(plan, &scope, plan.tally, breadth, self.limit, monitor);
            pass.share = share.clone();
            let is_doomed =
                breadth == Breadth::WholeOrNothing && scope.precedences.len() < fewest_precedences;
            match if is_doomed { Err(Halt::Overflow) } else { pass.run() } {
                Err(Halt::Stopped) => {
                    let is_whole = |found: &Found| found.row.len() == plan.rules.model.space.width;
                    let best = pass
                        .findings
                        .take_rows()
                        .into_iter()
                        .chain(all.take_rows())
                        .filter(is_whole)
                        .min();
                    self.incumbents = best
                        .into_iter()
                        .chain(self.incumbents.first().cloned())
                        .min()
                        .into_iter()
                        .collect();
                    return Err(Stopped);
                }
                Err(Halt::Overflow) => {
                    fewest_precedences = fewest_precedences.max(scope.precedences.len() + 1);
                    pending.extend(self.halves(&scope, share));
                }
                Ok(()) => {
                    let rows = pass.findings.take_rows();
                    self.limit = wanted
                        .checked_sub(1)
                        .and_then(|last| rows.get(last))
                        .map_or(self.limit, |worst| worst.key);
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
        self.is_complete = true;
        self.incumbents = all.take_rows();
        self.dual_bound =
            self.incumbents.first().map_or(self.limit.saturating_add(1), |best| best.key);
        Ok((wanted == 0).then_some(all))
    }

    /// Whether a scope whose layers do not fit had better be split by the order of two items. Each half
    /// has three quarters of the sets, and merges all its prefixes. So half the memory takes under three
    /// times as long, as Koivisto and Parviainen show. Pairs run out, though, and where prefixes
    /// seldom merge each half would only repeat the other's first layers.
    fn may_split(&self, scope: &Scope, bytes: usize) -> bool {
        let (space, estimate) = (self.solver.plan.rules.model.space, &self.solver.estimate);
        let pairs = space.items / 2;
        // The estimate knows nothing of bounds or of dense stores, and so is high.
        let least_bytes = estimate.widest_bytes / 8.0 * libm::pow(0.75, pairs as f64);
        let pays = estimate.merges && !estimate.has_fronts && least_bytes <= bytes as f64;
        space.uses_all_items()
            && space.items <= ITEMS_IN_WORD
            && scope.precedences.len() < pairs
            && (pays || self.solver.plan.is_eager)
    }

    /// The pairs are those of the highest items, by which the stores make their blocks.
    fn halves(&self, scope: &Scope, share: Range<f64>) -> [(Scope, Range<f64>); 2] {
        let high = self.solver.plan.rules.model.space.items - 1 - 2 * scope.precedences.len();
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
