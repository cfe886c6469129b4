//! The loop round the passes: beams that grow, bounds that improve, and tries at the whole pass.

use alloc::vec::Vec;

use super::Solver;
use super::pass::{Breadth, Pass};
use super::polishing::polished;
use super::tuning::{self, Aim, Bounds};
use super::variant::Variant;
use super::whole::Wanted;
use crate::graph::Kind;
use crate::problem::{Key, Monitor, Stopped};
use crate::scope::Scope;
use crate::store::{Layer, Link};
use crate::tally::{Findings, Found, Tally};

/// Each beam is so many times as wide as the one before.
const WIDENING: usize = 8;

/// The beams before a whole pass take at most about this share of its estimated time.
const SHARE_OF_BEAMS: f64 = 0.02;

/// Past this width for each row that is wanted, they go on only while they find better rows. The whole pass has quicker stores.
const WIDE: usize = 1024;

/// A whole pass that may be hopeless gets so many times the nanoseconds so far, and at least so many. If it fails,
/// beams may take this share of its time.
const GROWTH_OF_TRIES: f64 = 16.0;
const SHORTEST_TRY: f64 = 2e6;
const SHARE_AFTER_TRY: f64 = 0.3;

/// Before a whole pass, tuning counts this share of the time that it may take as spent already.
const ADVANCE: f64 = 0.35;

/// Local search starts with this share of the time, if that is at least so many nanoseconds for each node of the formula.
const SHARE_OF_POLISHING: f64 = 0.08;
const FEWEST_POLISHED: f64 = 1e3;

/// The probes that compare orders of positions get this share of the time.
const SHARE_OF_ORDERS: f64 = 0.05;

/// Where the best score is this close to the dual bound, the rows that tie are most of the work. The search then proves
/// the score alone, unless the rows are longer than this, and their first would take too many searches.
const NARROW_GAP: Key = 32;
const LONGEST_SETTLED: usize = 256;

/// What a search has when it ends.
#[derive(Clone)]
pub struct Outcome {
    /// If the search was stopped, its counts mean nothing, and better rows may exist.
    pub findings: Findings,
    pub is_complete: bool,
}

/// What a search for one row must find.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// The first of the best rows. Every other question has this goal too.
    FirstBest,
    AnyBest,
    /// Any row within the limit.
    AnyRow,
}

/// A search that can be stopped after any pass, or in one.
pub struct Search<'a> {
    solver: &'a Solver,
    pub(super) scope: Scope,
    pub(super) goal: Goal,
    /// Only rows whose keys are at most this are looked for.
    pub(super) limit: Key,
    /// The best rows so far, the best first.
    pub(super) incumbents: Vec<Found>,
    dual_bound: Key,
    width: usize,
    is_complete: bool,
    /// For each variant that suits the scope.
    bounds: Vec<Bounds<'a>>,
    variant: usize,
    /// It halves whenever local search finds nothing.
    share_of_polishing: f64,
    /// Whether the bounds may rule out all rows but the first of the best.
    wants_first_best: bool,
}

impl<'a> Search<'a> {
    /// A search of the rows between two ends, or of all, whose keys are at most `limit`.
    pub fn new(solver: &'a Solver, ends: Option<[Vec<usize>; 2]>, limit: Key) -> Self {
        let (mut scope, plan) = (Scope::between(ends), &solver.variants[0].plan);
        let is_whole = !scope.has_ends();
        scope.named_items = (is_whole && solver.problem.has_interchangeable_items).then_some(0);
        let mut search = Self {
            solver,
            scope,
            goal: Goal::FirstBest,
            limit,
            incumbents: Vec::new(),
            dual_bound: solver.least_key(),
            width: 0,
            is_complete: false,
            bounds: solver.variants[..if is_whole { solver.variants.len() } else { 1 }]
                .iter()
                .map(Bounds::new)
                .collect(),
            variant: 0,
            share_of_polishing: SHARE_OF_POLISHING,
            wants_first_best: is_whole && plan.tally == Tally::Rows(1),
        };
        search.take_variant(if is_whole { solver.quickest } else { 0 });
        search
    }

    /// Starts anew on other rows, for any of them within a limit. The bounds stay, so it must be no greater than theirs.
    pub(super) fn look_for_any(&mut self, scope: Scope, limit: Key) {
        (self.scope, self.limit, self.goal, self.is_complete) = (scope, limit, Goal::AnyRow, false);
        self.incumbents.clear();
        self.take_variant(self.variant);
    }

    /// Forgets the bounds, so that it can look for rows that are not among the best.
    pub(super) fn forget_bounds(&mut self) {
        self.bounds = self.solver.variants[..self.bounds.len()].iter().map(Bounds::new).collect();
        self.wants_first_best = false;
    }

    fn take_variant(&mut self, variant: usize) {
        self.variant = variant;
        self.width = 2 * self.variant().plan.tally.wanted_rows();
        if self.width > 0 && !self.variant().finds_first() {
            self.settle_for_any_best();
        }
    }

    fn variant(&self) -> &'a Variant {
        &self.solver.variants[self.variant]
    }

    /// From now on a row that ties with the incumbent is of no use.
    pub fn settle_for_any_best(&mut self) {
        if self.goal == Goal::FirstBest {
            self.goal = Goal::AnyBest;
        }
        self.limit = self.incumbent().map_or(self.limit, |best| self.limit.min(best.key - 1));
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
        let plan = &self.variant().plan;
        let widest = plan
            .model
            .layouts
            .iter()
            .map(|layout| Layer::bytes_of_state(layout, plan.tally))
            .max()?;
        // A layer grows to four times the width, beside the one before and a copy of what it keeps.
        let bytes_of_state = 6 * widest + plan.model.space.width * size_of::<Link>();
        let fits = self.width.saturating_mul(bytes_of_state)
            <= bytes.saturating_sub(plan.model.bytes()).max(1 << 20);
        let of_state = plan.rules(&self.bounds[self.variant].in_use()).nanoseconds_of_row();
        (self.width > 0 && fits).then_some(self.width as f64 * of_state)
    }

    /// Makes the next beam narrower, so that it takes at most so many estimated nanoseconds.
    pub fn narrow_to(&mut self, nanoseconds: f64) {
        if let Some(next) = self.next_beam(usize::MAX).filter(|&next| next > nanoseconds) {
            self.width = ((self.width as f64 * nanoseconds / next) as usize).max(1);
        }
    }

    /// Takes the best rows that a pass has found, and tells whether they lower the limit.
    fn take_rows(&mut self, mut rows: Vec<Found>, wanted: usize) -> bool {
        rows.iter_mut()
            .for_each(|found| found.row = self.variant().row_of(core::mem::take(&mut found.row)));
        let known = self.incumbents.get(wanted - 1).map_or(self.limit, |worst| worst.key);
        let worst = rows.get(wanted - 1).map(|worst| worst.key);
        self.limit = worst.map_or(self.limit, |key| key - Key::from(self.goal != Goal::FirstBest));
        if rows.len() >= self.incumbents.len() {
            self.incumbents = rows;
        }
        worst.is_some_and(|key| key < known)
    }

    /// Runs the next beam, and tells whether it has found better rows.
    pub fn widen(&mut self, monitor: &mut Monitor<'_>) -> Result<bool, Stopped> {
        let (plan, scope) = (&self.variant().plan, &self.variant().scope_of(&self.scope));
        let Tally::Rows(wanted) = plan.tally else { return Ok(false) };
        let bounds = self.bounds[self.variant].in_use();
        let mut pass = Pass::new(
            plan,
            &bounds,
            scope,
            plan.tally,
            Breadth::Beam(self.width),
            self.limit,
            monitor,
        );
        pass.run().map_err(|_| Stopped)?;
        let least_dropped = pass.least_dropped.map(|bound| plan.model.formula.least_key(bound));
        let rows = pass.findings.take_rows();
        drop(pass);
        // A row is one that the pass has found, or is past the limit, or follows a prefix that it has dropped.
        let least_kept = rows.first().map_or(self.limit.saturating_add(1), |best| best.key);
        self.dual_bound = self.dual_bound.max(least_kept.min(least_dropped.unwrap_or(Key::MAX)));
        let is_better = self.take_rows(rows, wanted);
        self.width = self.width.saturating_mul(WIDENING);
        self.is_complete = least_dropped.is_none_or(|least| least > self.limit)
            || self.goal == Goal::AnyRow && self.incumbent().is_some()
            || self.goal == Goal::AnyBest && self.dual_bound > self.limit;
        Ok(is_better)
    }

    /// Gives the bounds their share of so many nanoseconds, and picks the order of positions. It tells whether passes
    /// have become much quicker. The beams then start narrow again.
    pub fn tune(&mut self, nanoseconds: f64, monitor: &mut Monitor<'_>) -> Result<bool, Stopped> {
        let greatest_limit =
            self.incumbents.last().map_or(self.limit, |worst| self.limit.max(worst.key));
        // The bounds and the order serve all searches for the first row, so they are measured on all rows.
        let scope = &Scope {
            ranges: Vec::new(),
            named_items: self.scope.named_items.map(|_| 0),
            ..self.scope.clone()
        };
        let aim = Aim {
            scope,
            limit: self.limit,
            greatest_limit,
            wants_first_best: self.wants_first_best,
        };
        let (mut has_gained, share) = (false, nanoseconds / self.bounds.len() as f64);
        for (at, bounds) in self.bounds.iter_mut().enumerate() {
            has_gained |= bounds.improve(&aim, share, monitor)? && at == self.variant;
        }
        let may_choose = self.bounds.len() > 1 && self.goal != Goal::AnyRow;
        let quickest = if may_choose {
            tuning::quickest(
                &self.bounds,
                self.variant,
                &aim,
                SHARE_OF_ORDERS * nanoseconds,
                monitor,
            )?
        } else {
            None
        };
        has_gained |= quickest.is_some_and(|at| at != self.variant);
        if has_gained {
            self.take_variant(quickest.unwrap_or(self.variant));
        }
        Ok(has_gained)
    }

    /// Runs the whole pass. It gives the findings of a count.
    pub fn finish(&mut self, monitor: &mut Monitor<'_>) -> Result<Findings, Stopped> {
        let (variant, mut all) = (self.variant(), Findings::default());
        let (plan, floor) =
            (&variant.plan, if self.goal == Goal::AnyRow { self.limit } else { self.dual_bound });
        let is_near =
            plan.tally.has_links() && (self.solver.wants_first || self.goal == Goal::AnyRow);
        let wanted = Wanted { tally: plan.tally, limit: self.limit, floor, is_near };
        let ended = variant.search_whole(
            &self.bounds[self.variant].in_use(),
            variant.scope_of(&self.scope),
            wanted,
            &mut all,
            monitor,
        );
        if let Tally::Rows(wanted) = plan.tally {
            self.take_rows(all.take_rows(), wanted);
        }
        ended?;
        self.is_complete = true;
        self.dual_bound = self.incumbent().map_or(self.limit.saturating_add(1), |best| best.key);
        Ok(all)
    }

    /// All rows whose keys are at most a limit, if they are so few, and if the whole pass can list them.
    pub(super) fn list_ties(
        &self,
        limit: Key,
        most: usize,
        monitor: &mut Monitor<'_>,
    ) -> Option<Vec<Found>> {
        let (variant, mut all) = (self.variant(), Findings::default());
        (!variant.order.is_empty()
            && variant.plan.model.keeps_ties
            && self.scope.named_items.is_none())
        .then_some(())?;
        let wanted = Wanted {
            tally: Tally::Rows(most + 1),
            limit,
            floor: Key::MIN,
            is_near: self.solver.wants_first,
        };
        variant
            .search_whole(
                &self.bounds[self.variant].in_use(),
                self.scope.clone(),
                wanted,
                &mut all,
                monitor,
            )
            .ok()?;
        let in_order = |Found { key, row }: Found| Found { key, row: variant.row_of(row) };
        all.worst_key(most + 1)
            .is_none()
            .then(|| all.take_rows().into_iter().map(in_order).collect())
    }

    /// Runs beams and tunes in turn: while they gain, and until the work comes to so many nanoseconds.
    fn run_beams(&mut self, least_work: f64, monitor: &mut Monitor<'_>) -> Result<(), Stopped> {
        let plan = &self.variant().plan;
        // Many rows are too many to keep without a limit, whatever it costs.
        let mut is_forced = !matches!(plan.tally, Tally::Rows(1)) || plan.is_eager;
        let (mut is_gaining, wide) = (true, WIDE.saturating_mul(plan.tally.wanted_rows()));
        while !self.is_complete
            && !self.solver.wants_first
            && let Some(next) = self.next_beam(monitor.bytes)
            && (is_gaining || self.width <= wide || monitor.work + next <= least_work)
            && (core::mem::take(&mut is_forced)
                || next
                    <= SHARE_OF_BEAMS
                        * self.variant().estimate.sure_nanoseconds().min(monitor.most_work))
        {
            // The bounds get their share of a beam before it runs, since it is worth far more with good ones.
            self.polish(next, monitor)?;
            self.tune(next, monitor)?;
            is_gaining =
                self.widen(monitor)? || self.incumbents.is_empty() && self.goal != Goal::AnyRow;
            self.consider_ties();
        }
        Ok(())
    }

    /// Gives local search its share of so many nanoseconds, and more for as long as it finds better rows.
    fn polish(&mut self, nanoseconds: f64, monitor: &mut Monitor<'_>) -> Result<(), Stopped> {
        let plan = &self.variant().plan;
        let (mut time, ends) = (
            self.share_of_polishing * nanoseconds,
            self.scope.has_ends().then(|| self.scope.ends.clone()),
        );
        while let [best] = &self.incumbents[..]
            && plan.tally == Tally::Rows(1)
            && self.goal != Goal::AnyRow
            && best.key > self.dual_bound
            && (FEWEST_POLISHED * plan.model.formula.nodes.len() as f64..nanoseconds)
                .contains(&time)
        {
            let Some(better) = polished(self.solver, ends.clone(), best, time, monitor)? else {
                self.share_of_polishing /= 2.0;
                break;
            };
            self.limit = self.limit.min(better.key - Key::from(self.goal != Goal::FirstBest));
            (self.incumbents[0], time) = (better, 2.0 * time);
        }
        Ok(())
    }

    /// Settles for any best row, if the rows that tie with it would be most of the work.
    fn consider_ties(&mut self) {
        let plan = &self.variant().plan;
        let is_close =
            self.incumbent().is_some_and(|best| best.key - self.dual_bound <= NARROW_GAP);
        let is_integer = plan.model.formula.nodes[plan.model.formula.score].kind == Kind::Integer;
        let suits = plan.tally == Tally::Rows(1)
            && plan.model.space.width <= LONGEST_SETTLED
            && !self.is_complete;
        if suits && is_integer && is_close && self.goal == Goal::FirstBest {
            self.settle_for_any_best();
            self.is_complete = self.dual_bound > self.limit;
        }
    }

    /// Goes on until its goal is met. It gives the findings of a count.
    pub(super) fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Findings, Stopped> {
        let (started, mut least_work, mut allowance) = (monitor.work, 0.0, SHORTEST_TRY / 2.0);
        loop {
            self.run_beams(least_work, monitor)?;
            if self.is_complete {
                return Ok(Findings::default());
            }
            let (spent, estimate) =
                (monitor.work - started, self.variant().estimate.sure_nanoseconds());
            allowance = (GROWTH_OF_TRIES * spent).max(2.0 * allowance);
            let advance = ADVANCE * allowance.min(estimate).min(monitor.most_work);
            self.polish(advance, monitor)?;
            if self.tune(advance, monitor)? {
                self.run_beams(0.0, monitor)?;
            }
            if self.is_complete {
                return Ok(Findings::default());
            }
            let has_beams = self.width > 0 && !self.solver.wants_first;
            let may_improve = has_beams
                || self.bounds.len() > 1
                || self.bounds[0].may_improve() && self.limit < Key::MAX;
            let is_last = !may_improve || estimate <= 4.0 * allowance;
            let finished = monitor
                .within(if is_last { f64::INFINITY } else { allowance }, |monitor| {
                    self.finish(monitor)
                });
            if finished.is_ok() || is_last {
                return finished;
            }
            monitor.spend(0.0)?;
            monitor.allows(allowance).then_some(()).ok_or(Stopped)?;
            least_work = monitor.work + SHARE_AFTER_TRY * allowance;
            self.tune(allowance, monitor)?;
        }
    }
}
