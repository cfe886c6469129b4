//! A value that only grows ends at least at its value now, plus the least that each later step adds.
//!
//! The score is followed back through sums. Where it is the greater of two values it is at least each, so there is
//! one *path* for each running value, as for each machine of a flow shop. Where every item comes once, each unused one
//! adds at least its least step at any later position, but for one of them, which adds its step at the last position.
//! A path that reads no running value still shows what each unused item costs at least, wherever it comes.

use alloc::{boxed::Box, vec, vec::Vec};

use super::sum::{Cut, SLACK, Term, expand, magnitude_of};
use super::{Bound, Context};
use crate::model::place::{has_used, unused_sum};
use crate::model::{Batch, Word};

/// No more paths are followed at a time.
const MOST_PATHS: usize = 64;

/// The score is at least the parts, plus the steps of the later positions.
#[derive(Clone)]
struct Path {
    parts: Vec<Term>,
    /// For each item, the least that it adds at any of those positions but the last, and what it adds there. Both start empty.
    least: Vec<f64>,
    last: Vec<f64>,
    /// The sum of the least that each of those positions adds.
    constant: f64,
    magnitude: f64,
}

/// What a path gives after one position.
struct Rest {
    cut: Cut,
    constant: f64,
    /// What each item adds while it is unused. It may be empty.
    prices: Vec<f64>,
    /// What the last item adds in place of its price, less that, with each item, the least first. It may be empty.
    tails: Vec<(f64, usize)>,
}

/// Both lists have an entry for each position.
struct WorkLeft {
    rests: Vec<Vec<Rest>>,
    /// The least score of a row that has some item later, with that item, the greatest first.
    peaks: Vec<Vec<(f64, usize)>>,
}

pub(super) fn new(Context { model, costs, .. }: &Context<'_>) -> Option<Box<dyn Bound>> {
    let (formula, space) = (&model.formula, model.space);
    let parts = vec![(formula.score, formula.sign())];
    let mut paths =
        vec![Path { parts, least: Vec::new(), last: Vec::new(), constant: 0.0, magnitude: 0.0 }];
    let mut all: Vec<Vec<Rest>> = (0..space.width).map(|_| Vec::new()).collect();
    let (mut peaks, mut of_items) =
        (vec![Vec::new(); space.width], vec![f64::INFINITY; space.items]);
    for position in (1..space.width).rev() {
        let mut here = vec![f64::NEG_INFINITY; space.items];
        // Of the ways to one value the shortest is kept, since the others pass through values with paths of their own.
        let mut earlier: Vec<(f64, Path)> = Vec::new();
        for path in &paths {
            for own in expand(formula, position + 1, &path.parts, true) {
                let mut steps = vec![0.0; space.items];
                costs.add_least(formula, &own.terms, &mut steps);
                let length: f64 = steps.iter().filter(|step| step.is_finite()).sum();
                let (is_first, magnitude) =
                    (path.last.is_empty(), path.magnitude + magnitude_of(formula, &own.terms));
                for (peak, step) in here.iter_mut().zip(&steps).filter(|_| own.parts.is_empty()) {
                    *peak = peak.max(path.constant + step - SLACK * magnitude);
                }
                let longer = Path {
                    constant: path.constant
                        + steps[..model.radices[position]]
                            .iter()
                            .fold(f64::INFINITY, |all, &it| it.min(all)),
                    magnitude,
                    least: steps
                        .iter()
                        .zip(if path.least.is_empty() && !is_first { &steps } else { &path.least })
                        .map(|(a, b)| a.min(*b))
                        .collect(),
                    last: if is_first { steps } else { path.last.clone() },
                    parts: own.parts,
                };
                // A path with no parts is worth as much as its steps are.
                let length = if longer.parts.is_empty() { -longer.constant } else { length };
                match earlier.iter().position(|it| it.1.parts == longer.parts) {
                    Some(at) if length < earlier[at].0 => earlier[at] = (length, longer),
                    None if earlier.len() < MOST_PATHS => earlier.push((length, longer)),
                    _ => {}
                }
            }
        }
        paths =
            earlier.into_iter().map(|it| it.1).filter(|path| path.magnitude.is_finite()).collect();
        let rest = |path: &Path| {
            Some(path.rest(
                Cut::new(model, position - 1, &path.parts)?,
                magnitude_of(formula, &path.parts),
                space.uses_all_items(),
            ))
        };
        all[position - 1] = paths.iter().filter_map(rest).collect();
        of_items.iter_mut().zip(here).for_each(|(all, own)| *all = own.min(*all));
        if space.uses_all_items() && of_items.iter().any(|&peak| peak != of_items[0]) {
            peaks[position - 1] = of_items.iter().copied().zip(0..).collect();
            peaks[position - 1].sort_unstable_by(|a: &(f64, usize), b| b.0.total_cmp(&a.0));
        }
    }
    // A bound that reads no state cannot tell prefixes apart.
    all.iter()
        .flatten()
        .any(|rest| rest.cut.len() > 0)
        .then(|| Box::new(WorkLeft { rests: all, peaks }) as _)
}

impl Path {
    fn rest(&self, cut: Cut, magnitude_of_parts: f64, uses_all_items: bool) -> Rest {
        let slack = SLACK * (self.magnitude + magnitude_of_parts);
        let mut rest =
            Rest { cut, constant: self.constant - slack, prices: Vec::new(), tails: Vec::new() };
        // An item that no such position has is used already, or is the last.
        let prices: Vec<f64> = if self.least.is_empty() { &self.last } else { &self.least }
            .iter()
            .map(|&it| if it.is_finite() { it } else { 0.0 })
            .collect();
        if uses_all_items
            && prices.iter().any(|&it| it != 0.0)
            && (!self.parts.is_empty() || prices.iter().all(|&it| it > 0.0))
        {
            let tails = self.last.iter().zip(&prices).map(|(last, price)| last - price);
            rest.tails = tails.zip(0..).collect();
            rest.tails.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            if rest.tails.iter().all(|tail| tail.0 == 0.0) {
                rest.tails.clear();
            }
            (rest.constant, rest.prices) = (-slack, prices);
        }
        rest
    }
}

/// The first two of some values whose items a state has not used.
#[inline]
fn first_unused(values: &[(f64, usize)], state: &[Word], otherwise: f64) -> [(f64, usize); 2] {
    let mut unused = values.iter().copied().filter(|&(_, item)| !has_used(state, item));
    [(); 2].map(|()| unused.next().unwrap_or((otherwise, usize::MAX)))
}

/// The first of two such values that is not that of an item.
#[inline]
fn without(two: [(f64, usize); 2], item: usize) -> f64 {
    two[usize::from(two[0].1 == item)].0
}

impl Bound for WorkLeft {
    fn name(&self) -> &'static str {
        "work left"
    }

    fn applies_at(&self, position: usize) -> bool {
        !self.rests[position].is_empty()
    }

    fn nanoseconds(&self, position: usize) -> f64 {
        2.0 * self.rests[position].len() as f64
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        for own in &self.rests[batch.position] {
            let of_parent = |siblings: &[u32]| {
                let state = batch.old_state(siblings[0] as usize);
                (
                    own.constant + unused_sum(&own.prices, state),
                    first_unused(&own.tails, state, 0.0),
                )
            };
            own.cut.raise(batch, survivors, bounds, of_parent, |&(sum, tails), at| {
                sum - own.prices.get(batch.item(at)).unwrap_or(&0.0)
                    + without(tails, batch.item(at))
            });
        }
        let peaks = &self.peaks[batch.position];
        if !peaks.is_empty() {
            let of_parent = |siblings: &[u32]| {
                first_unused(peaks, batch.old_state(siblings[0] as usize), f64::NEG_INFINITY)
            };
            Cut::default().raise(batch, survivors, bounds, of_parent, |&two, at| {
                without(two, batch.item(at))
            });
        }
    }
}
