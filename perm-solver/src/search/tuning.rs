//! Gives the optional bounds time in which to improve, and picks those that pay, and the quickest order of positions.
//!
//! Both choices go by measure. A *probe* follows a random sample of the prefixes, and so estimates the time of a whole
//! pass, as Knuth does. A bound gets a small share of the search's time, and more for as long as it keeps gaining.

use alloc::{boxed::Box, vec::Vec};

use super::pass::{Breadth, Pass};
use super::plan::can_be_bounded;
use super::variant::Variant;
use crate::bound::{self, Bound, Context, Effort};
use crate::problem::{Key, Monitor, Stopped};
use crate::scope::Scope;
use crate::tally::Tally;

/// All optional bounds together get this share of the search's time, unless they gain.
const SHARE_OF_BOUNDS: f64 = 0.15;

/// A bound is used if a pass would take this many times as long without it. Probes are too noisy to show less.
const LEAST_GAIN: f64 = 1.5;

/// Another order is taken if it is so many times as quick as the one at hand, whose beams are then lost.
const LEAST_GAIN_OF_ORDER: f64 = 2.5;

/// A probe takes about this share of the bounds' time, and follows between so many prefixes.
const SHARE_OF_PROBE: f64 = 0.01;
const PROBE_WIDTHS: [f64; 2] = [24.0, 2048.0];

struct Candidate {
    bound: Box<dyn Bound>,
    is_used: bool,
    /// The limit that it was last measured at, and the credit that was left then.
    measured: (Key, f64),
}

/// The optional bounds of one variant.
pub(super) struct Bounds<'a> {
    variant: &'a Variant,
    /// These are made once the search has taken much longer than that does.
    made: Option<(Context<'a>, Vec<Candidate>)>,
    /// The nanoseconds that they have been given, less those that they have spent.
    credit: f64,
}

/// The rows that the bounds and the probes are about.
pub(super) struct Aim<'s> {
    pub scope: &'s Scope,
    /// The limit of the next pass.
    pub limit: Key,
    /// No later pass has a greater one.
    pub greatest_limit: Key,
    pub wants_first_best: bool,
}

/// What some bounds are worth.
#[derive(Clone, Copy)]
struct Measure {
    /// The estimated time of a whole pass in which nothing merges.
    time: f64,
    /// How far below the limit the dual bound of a narrow beam is.
    gap: f64,
}

impl Measure {
    /// Whether it is better than another by some factor. A narrower gap may not show in the time as long as the
    /// incumbent is poor, but it leads the beams to a better one.
    fn beats(self, other: Self, factor: f64) -> bool {
        factor * self.time < other.time
            || factor * self.gap < other.gap && self.time < factor * other.time
    }
}

/// Runs a probe of some width, and a narrow beam.
fn measure(
    variant: &Variant,
    bounds: &[&dyn Bound],
    aim: &Aim<'_>,
    width: f64,
    monitor: &mut Monitor<'_>,
) -> Result<Measure, Stopped> {
    let (plan, rules, scope) =
        (&variant.plan, variant.plan.rules(bounds), &variant.scope_of(aim.scope));
    let mut run = |breadth: Breadth| {
        let mut pass = Pass::new(plan, bounds, scope, Tally::Rows(1), breadth, aim.limit, monitor);
        pass.run().map(|()| (pass.traffic, pass.least_dropped)).map_err(|_| Stopped)
    };
    let (mut states, mut time) = (1.0, 0.0);
    for (position, seen) in
        run(Breadth::Probe(width as usize))?.0.iter().enumerate().take_while(|it| it.1.states > 0)
    {
        time += states * seen.tried as f64 / seen.states as f64 * rules.nanoseconds_at(position);
        states = (states * seen.passed as f64 / seen.states as f64).min(1e280);
    }
    // Only a search for rows has beams.
    let least =
        if plan.tally.has_links() { run(Breadth::Beam(1))?.1 } else { Some(f64::NEG_INFINITY) };
    let formula = &plan.model.formula;
    let gap = |least: f64| {
        formula.greatest_bound(aim.limit) - formula.greatest_bound(formula.least_key(least))
    };
    Ok(Measure { time, gap: least.map_or(0.0, gap).max(0.0) })
}

/// The basic bound, and the optional ones that pass a test.
fn chosen<'b>(
    variant: &'b Variant,
    all: &'b [Candidate],
    is_chosen: &dyn Fn(usize) -> bool,
) -> Vec<&'b dyn Bound> {
    let optional = all.iter().enumerate().filter(|it| is_chosen(it.0)).map(|it| &*it.1.bound);
    variant.plan.basic_bounds().into_iter().chain(optional).collect()
}

impl<'a> Bounds<'a> {
    pub fn new(variant: &'a Variant) -> Self {
        Self { variant, made: None, credit: 0.0 }
    }

    pub fn in_use(&self) -> Vec<&dyn Bound> {
        let all = self.made.as_ref().map_or(&[][..], |it| &it.1);
        chosen(self.variant, all, &|at| all[at].is_used)
    }

    /// Whether there are optional bounds, as far as is known.
    pub fn may_improve(&self) -> bool {
        let plan = &self.variant.plan;
        can_be_bounded(&plan.model, plan.tally)
            && self.made.as_ref().is_none_or(|it| !it.1.is_empty())
    }

    /// Gives the bounds their share of so many nanoseconds. It tells whether a pass has become much quicker.
    pub fn improve(
        &mut self,
        aim: &Aim<'_>,
        nanoseconds: f64,
        monitor: &mut Monitor<'_>,
    ) -> Result<bool, Stopped> {
        let (variant, model) = (self.variant, &self.variant.plan.model);
        self.credit += if variant.plan.is_eager { 1e7 } else { SHARE_OF_BOUNDS * nanoseconds };
        let fee = (20 * model.formula.nodes.len() * model.space.items) as f64;
        if !self.may_improve() || aim.limit == Key::MAX || self.made.is_none() && self.credit < fee
        {
            return Ok(false);
        }
        let (context, all) = self.made.get_or_insert_with(|| {
            let context = Context::new(model);
            let bounds = bound::OPTIONAL.iter().filter_map(|new| new(&context));
            let all = bounds
                .map(|bound| Candidate { bound, is_used: false, measured: (Key::MAX, 0.0) })
                .collect();
            (context, all)
        });
        let (mut known, mut has_gained) = (None, false);
        let wants_first_best = aim.wants_first_best && variant.finds_first();
        let row = variant.plan.rules(&variant.plan.basic_bounds()).nanoseconds_of_row();
        // All probes of one round have the same width.
        let width = (SHARE_OF_PROBE * self.credit / row).clamp(PROBE_WIDTHS[0], PROBE_WIDTHS[1]);
        // The first bound can use any amount of time, so it comes last and gets what the others leave.
        for own in (0..all.len()).rev() {
            let (mut credit, mut is_gift) =
                (if own > 0 { self.credit / 2.0 } else { self.credit }, false);
            loop {
                let started = monitor.work;
                let with_own = |all: &[Candidate], is_used: bool, monitor: &mut Monitor<'_>| {
                    measure(
                        variant,
                        &chosen(variant, all, &|at| {
                            if at == own { is_used } else { all[at].is_used }
                        }),
                        aim,
                        width,
                        monitor,
                    )
                };
                // The same limit needs a new measure only if there is far more time now, or if the bound can use it.
                let (limit, old_credit) = all[own].measured;
                let growth =
                    if all[own].bound.is_settled(context, limit) { f64::INFINITY } else { 1.5 };
                if limit == aim.greatest_limit && credit < growth * old_credit {
                    break;
                }
                if credit
                    < 2.0
                        * width
                        * variant
                            .plan
                            .rules(&chosen(variant, all, &|at| at == own || all[at].is_used))
                            .nanoseconds_of_row()
                {
                    break;
                }
                let before = known.map_or_else(|| with_own(all, all[own].is_used, monitor), Ok)?;
                let effort = Effort {
                    nanoseconds: 0.9 * credit,
                    bytes: monitor.bytes / 4,
                    limit: aim.greatest_limit,
                    wants_first_best,
                };
                all[own].bound.tighten(context, &effort, monitor)?;
                let with = with_own(all, true, monitor)?;
                let without =
                    if all[own].is_used { with_own(all, false, monitor)? } else { before };
                all[own].is_used = with.beats(without, LEAST_GAIN) || variant.plan.is_eager;
                self.credit -= if is_gift { 0.0 } else { monitor.work - started };
                all[own].measured = (aim.greatest_limit, self.credit.clamp(0.0, credit));
                let after = *known.insert(if all[own].is_used { with } else { without });
                monitor.expect(after.time);
                has_gained |= after.beats(before, LEAST_GAIN);
                if !after.beats(before, LEAST_GAIN) || after.time < 2.0 * credit {
                    break;
                }
                (credit, is_gift) = (
                    (2.0 * credit).min(after.time / 2.0).min(monitor.most_work - monitor.work),
                    true,
                );
            }
        }
        Ok(has_gained)
    }
}

/// The variant whose whole pass seems quickest, by probes of about so many nanoseconds in all. It is `None` if they
/// would take longer.
pub(super) fn quickest(
    all: &[Bounds<'_>],
    current: usize,
    aim: &Aim<'_>,
    nanoseconds: f64,
    monitor: &mut Monitor<'_>,
) -> Result<Option<usize>, Stopped> {
    let (share, mut best) = (nanoseconds / all.len() as f64, (f64::INFINITY, None));
    for (at, own) in all.iter().enumerate() {
        let (bounds, Variant { plan, estimate, .. }) = (own.in_use(), own.variant);
        let width = share / plan.rules(&bounds).nanoseconds_of_row();
        if width < 2.0 * PROBE_WIDTHS[0] && !plan.is_eager {
            return Ok(None);
        }
        // The first estimate knows of merging, and the probe knows of bounds.
        let time = measure(
            own.variant,
            &bounds,
            aim,
            width.clamp(PROBE_WIDTHS[0], PROBE_WIDTHS[1]),
            monitor,
        )?
        .time
        .min(estimate.sure_nanoseconds());
        let time = if at != current { LEAST_GAIN_OF_ORDER * time } else { time };
        if time < best.0 || plan.is_eager {
            best = (time, Some(at));
        }
    }
    Ok(best.1)
}
