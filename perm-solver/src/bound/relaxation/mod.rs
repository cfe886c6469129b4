//! State-space relaxation, after Christofides, Mingozzi and Toth.
//!
//! A *relaxed state* forgets the set and all large values, and keeps the small ones, such as the last item, a clock or a
//! load. Those states are few enough to list, and the cheapest path from each to the end bounds the rest of a row. A
//! path may repeat items and break the forgotten conditions, so both have [`prices`], which subgradient steps
//! improve. Arcs that no path within the limit takes are dropped on the way, as Tanaka, Fujikuma and Araki do.

mod outline;
mod paths;
mod prices;

mod states;

use alloc::{boxed::Box, vec, vec::Vec};

use self::outline::Survey;
use self::paths::Paths;
use self::prices::Rules;
use self::states::{Keys, RelaxedStates};
use super::subgradient::Ascent;
use super::sum::{Cut, SLACK};
use super::{Bound, Context, Effort};
use crate::model::Batch;
use crate::model::place::unused_sum;
use crate::problem::{Key, Monitor, SpaceKind, Stopped};

/// What it takes to list an arc, and to pass over one.
const NANOSECONDS_OF_NEW_ARC: f64 = 20.0;
const NANOSECONDS_OF_ARC: f64 = 1.5;
const BYTES_OF_ARC: usize = 64;

/// Paths are listed only if the effort also allows so many steps on them. Arcs are dropped after each so many.
const FEWEST_STEPS: usize = 16;

/// The states are listed again once that makes so many times as many terms and conditions known, or all that can be.
const GROWTH: f64 = 1.8;

/// No layer has more states than 2 to this power.
const MOST_BITS: i32 = 20;

struct Relaxation {
    rules: Rules,
    ascent: Ascent,
    listed: Option<(RelaxedStates, Paths)>,
    /// How many terms and conditions those know, and whether more states would know more.
    knowledge: usize,
    may_know_more: bool,
    /// The limit that the paths were last cut down to.
    limit: Key,
    /// The bound of the empty prefix that `rests` give.
    root_bound: f64,
    /// For each position.
    rests: Vec<Option<Rest>>,
}

/// The bound after one position, at the best prices.
struct Rest {
    /// The score so far, and the priced conditions so far.
    cut: Cut,
    /// What each item of a permutation adds while it is unused.
    of_unused: Vec<f64>,
    keys: Keys,
    /// For each relaxed state before the position and each item, the rest of the bound.
    costs: Vec<f64>,
}

pub(super) fn new(context: &Context<'_>) -> Option<Box<dyn Bound>> {
    let sum = &context.sum;
    // A score that is no sum is one term at the end, and that tells no prefixes apart.
    sum.terms[..sum.terms.len() - 1]
        .iter()
        .flatten()
        .next()
        .filter(|_| sum.magnitude.is_finite())?;
    let rules = Rules::new(context);
    let ascent = rules.first_prices(context);
    Some(Box::new(Relaxation {
        rules,
        ascent,
        listed: None,
        knowledge: 0,
        may_know_more: true,
        limit: Key::MAX,
        root_bound: f64::NEG_INFINITY,
        rests: Vec::new(),
    }))
}

impl Relaxation {
    /// The most arcs that can be listed in so many nanoseconds.
    fn affordable(effort: &Effort, nanoseconds: f64) -> f64 {
        (nanoseconds / (NANOSECONDS_OF_NEW_ARC + FEWEST_STEPS as f64 * NANOSECONDS_OF_ARC))
            .min((effort.bytes / BYTES_OF_ARC) as f64)
    }

    /// Lists the most states that an effort allows, if those know much more than the ones so far.
    fn list(
        &mut self,
        context: &Context<'_>,
        effort: &Effort,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let (survey, arcs) =
            (Survey::new(context, effort.limit), Self::affordable(effort, effort.nanoseconds));
        let all = survey.outline(context, libm::ldexp(1.0, MOST_BITS));
        let (mut best, mut bits) = (None, 0..MOST_BITS + 1);
        while !bits.is_empty() {
            let middle = bits.start.midpoint(bits.end - 1);
            let outline = survey.outline(context, libm::ldexp(1.0, middle));
            bits = if outline.arcs <= arcs { middle + 1..bits.end } else { bits.start..middle };
            best = Some(outline).filter(|it| it.arcs <= arcs).or(best);
        }
        let least = (GROWTH * self.knowledge as f64).min(all.knowledge as f64);
        let Some(outline) = best.filter(|it| {
            it.knowledge as f64 >= least && (self.listed.is_none() || it.knowledge > self.knowledge)
        }) else {
            return Ok(());
        };
        (self.listed, self.knowledge) = (None, 0);
        let states = RelaxedStates::new(context, &outline, &survey.allowed, monitor)?;
        let paths = states.paths();
        (self.listed, self.knowledge) = (Some((states, paths)), outline.knowledge);
        self.may_know_more = outline.knowledge < all.knowledge;
        self.ascent.restart();
        Ok(())
    }

    /// Drops the arcs that the best prices rule out, and makes those prices the bound if they are the best so far.
    fn settle(&mut self, Context { model, sum, .. }: &Context<'_>, greatest: f64) {
        let Some((states, paths)) = &mut self.listed else { return };
        let prices = &self.ascent.best_prices;
        let (penalties, constant) = self.rules.penalties(prices);
        let slack = SLACK * (sum.magnitude + self.rules.magnitude(prices));
        paths.drop_beyond(&penalties, greatest - constant + slack);
        let root_bound = paths.cheapest(&penalties, &mut |_, _| ()) + constant;
        if root_bound < self.root_bound {
            return;
        }
        self.root_bound = root_bound;
        let rest = |position: usize| {
            let mut cut = sum.cuts[position].clone()?;
            let constant = self.rules.add_parts(prices, position, &mut cut)? - slack;
            let ((keys, numbers), items) = (states.keys(position), model.space.items);
            let mut costs = vec![f64::INFINITY; keys.len() * items];
            for (cell, rest) in paths.rests(position) {
                let own = &mut costs[numbers[cell / items] * items + cell % items];
                *own = own.min(constant + rest);
            }
            Some(Rest { cut, of_unused: self.rules.of_unused(prices), keys, costs })
        };
        self.rests = (0..model.space.width).map(rest).collect();
    }
}

impl Bound for Relaxation {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn applies_at(&self, position: usize) -> bool {
        matches!(self.rests.get(position), Some(Some(_)))
    }

    fn nanoseconds(&self, position: usize) -> f64 {
        self.rests[position].as_ref().map_or(0.0, |rest| 6.0 + rest.cut.len() as f64)
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        let Some(Rest { cut, of_unused, keys, costs }) = &self.rests[batch.position] else {
            return;
        };
        let (items, mut key) = (costs.len() / keys.len().max(1), Vec::new());
        let of_parent = |siblings: &[u32]| {
            let state = batch.old_state(siblings[0] as usize);
            (keys.find(state, &mut key), unused_sum(of_unused, state))
        };
        cut.raise(batch, survivors, bounds, of_parent, |&(number, unused), at| {
            let item = batch.item(at);
            // No row of interest has a prefix whose relaxed state was never reached.
            number.map_or(f64::INFINITY, |number| {
                costs[number * items + item] + unused - of_unused.get(item).unwrap_or(&0.0)
            })
        });
    }

    fn is_settled(&self, context: &Context<'_>, limit: Key) -> bool {
        let greatest = context.model.formula.greatest_bound(limit);
        let may_refine = context.model.space.kind == SpaceKind::Permutations
            && self.listed.as_ref().is_some_and(|it| !it.1.is_refined);
        let may_grow = (self.may_know_more || may_refine) && self.ascent.best_bound < greatest;
        self.limit == limit && self.ascent.has_converged(greatest) && !may_grow
    }

    fn tighten(
        &mut self,
        context: &Context<'_>,
        effort: &Effort,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let (end, greatest) =
            (monitor.work + effort.nanoseconds, context.model.formula.greatest_bound(effort.limit));
        let mut is_stale = core::mem::replace(&mut self.limit, effort.limit) != effort.limit;
        if self.may_know_more {
            self.list(context, effort, monitor)?;
        }
        loop {
            let arcs = self.listed.as_ref().map_or(0, |it| it.1.arcs());
            if core::mem::take(&mut is_stale) && self.ascent.best_bound > f64::NEG_INFINITY {
                self.settle(context, greatest);
                monitor.spend(8.0 * NANOSECONDS_OF_ARC * arcs as f64)?;
            }
            let Some((states, paths)) = &mut self.listed else { return Ok(()) };
            let may_refine = self.ascent.has_stalled(1, greatest)
                && self.ascent.best_bound < greatest
                && context.model.space.kind == SpaceKind::Permutations;
            if let Some(pairs) = may_refine
                .then(|| paths.pairs())
                .flatten()
                .filter(|&it| it as f64 <= Self::affordable(effort, end - monitor.work))
            {
                monitor.spend(NANOSECONDS_OF_NEW_ARC * pairs as f64)?;
                *paths = paths.of_pairs(&|position, cells| {
                    states.may_follow(position, cells, effort.wants_first_best)
                });
                self.ascent.restart();
            }
            let is_late = monitor.work + NANOSECONDS_OF_ARC * (FEWEST_STEPS * arcs) as f64 > end;
            if self.ascent.has_converged(greatest)
                || is_late && self.ascent.best_bound > f64::NEG_INFINITY
            {
                return Ok(());
            }
            for _ in 0..FEWEST_STEPS {
                let ((penalties, constant), mut slopes) =
                    (self.rules.penalties(&self.ascent.prices()), self.rules.idle_slopes());
                let bound = paths.cheapest(&penalties, &mut |position, item| {
                    self.rules.add_slopes(position, item, &mut slopes)
                });
                self.ascent.step(bound + constant, slopes, greatest);
                monitor.spend(
                    NANOSECONDS_OF_ARC * (paths.arcs() + self.rules.len()) as f64
                        + self.ascent.nanoseconds(),
                )?;
            }
            is_stale = true;
        }
    }
}
