//! The rest of a permutation is a path through its unused items, and so costs at least their least spanning tree.
//!
//! Each item has a price, which its legs pay and which it gets back twice. That changes no path, but makes the tree
//! more like one. Held and Karp bound tours so.

use alloc::{boxed::Box, vec, vec::Vec};

use super::subgradient::Ascent;
use super::sum::{Cut, SLACK};
use super::{Bound, Context, Effort};
use crate::model::place::has_used;
use crate::model::{Batch, Field, to_float};
use crate::problem::{Key, Monitor, Stopped};

/// The time that Prim's algorithm takes for each pair of items.
const NANOSECONDS_OF_PAIR: f64 = 1.5;

struct SpanningTree {
    items: usize,
    /// For each two items, the least that they add as neighbours, in either order and at any position.
    legs: Vec<f64>,
    /// For each item, the least that it adds at the first position.
    starts: Vec<f64>,
    /// For each first item and each last one, what the end of a row adds beyond its leg.
    ends: Vec<f64>,
    /// For each position, what is decided there, and the word of the old state that has the first item, if any does.
    rests: Vec<Option<(Cut, Option<usize>)>>,
    magnitude: f64,
    ascent: Ascent,
    /// The legs with their best prices.
    priced: Vec<f64>,
}

pub(super) fn new(Context { model, costs, sum }: &Context<'_>) -> Option<Box<dyn Bound>> {
    let (formula, items) = (&model.formula, model.space.items);
    let is_leg =
        |position: usize, id: usize| formula.nodes[id].axes.positions() == [position - 1, position];
    let has_legs = |position: usize| sum.terms[position].iter().any(|it| is_leg(position, it.0));
    (model.space.uses_all_items()
        && items > 3
        && sum.magnitude.is_finite()
        && (1..items).all(has_legs))
    .then_some(())?;
    let (mut legs, mut closing, mut steps) =
        (vec![f64::INFINITY; items * items], vec![0.0; items * items], Vec::new());
    for position in 1..items {
        steps = vec![0.0; items * items];
        for &term @ (id, factor) in &sum.terms[position] {
            let node = &formula.nodes[id];
            let is_closing = node.axes.positions() == [0, items - 1];
            let mut cells: Vec<f64> =
                (0..items).map(|item| costs.least(formula, term, item)).collect();
            if is_leg(position, id) || is_closing {
                cells = vec![f64::INFINITY; items * items];
                formula.cells[node.cells]
                    .that_matter()
                    .for_each(|(at, word)| cells[at] = factor * to_float(node.kind, word));
            }
            let totals = if is_closing { &mut closing } else { &mut steps };
            totals.iter_mut().zip(cells.iter().cycle()).for_each(|(total, own)| *total += own);
        }
        for (at, leg) in legs.iter_mut().enumerate() {
            *leg = leg.min(steps[at]).min(steps[at % items * items + at / items]);
        }
    }
    let on_top = |last: usize| {
        let others = (0..items).filter(|&other| other != last).map(|other| other * items + last);
        others.fold(f64::INFINITY, |least, at| least.min(steps[at] - legs[at]))
    };
    let ends =
        closing.iter().enumerate().map(|(at, closing)| closing + on_top(at % items)).collect();
    let rest = |position: usize| {
        Some((sum.cuts[position].clone()?, model.layouts[position].word_of(Field::Item(0))))
    };
    Some(Box::new(SpanningTree {
        items,
        priced: legs.clone(),
        legs,
        starts: sum.least[0].clone(),
        ends,
        rests: (0..items).map(rest).collect(),
        magnitude: sum.magnitude,
        ascent: Ascent::new(vec![0.0; items], items),
    }))
}

/// Prim's algorithm. It uses the items up, each of which comes with its nearest in the tree and their leg.
#[inline]
fn least_tree(
    legs: &[f64],
    items: usize,
    open: &mut Vec<(f64, usize, usize)>,
    mut join: impl FnMut(usize, usize),
) -> f64 {
    let (mut total, mut latest) = (0.0, open.pop().map_or(0, |it| it.1));
    while !open.is_empty() {
        let (row, mut nearest, mut least) = (&legs[latest * items..][..items], 0, f64::INFINITY);
        for (at, (leg, item, other)) in open.iter_mut().enumerate() {
            (*leg, *other) = if row[*item] < *leg { (row[*item], latest) } else { (*leg, *other) };
            (least, nearest) = if *leg < least { (*leg, at) } else { (least, nearest) };
        }
        let (leg, item, other) = open.swap_remove(nearest);
        join(item, other);
        (total, latest) = (total + leg, item);
    }
    total
}

impl SpanningTree {
    fn price_legs(&mut self, prices: &[f64]) {
        for (at, own) in self.priced.iter_mut().enumerate() {
            *own = self.legs[at] + prices[at / self.items] + prices[at % self.items];
        }
    }

    /// The cheapest last item of some, with its price, that is not the one given.
    #[inline]
    fn cheapest_end(
        &self,
        prices: &[f64],
        first: usize,
        open: &[(f64, usize, usize)],
        not: usize,
    ) -> (f64, usize) {
        let ends = open
            .iter()
            .filter(|it| it.1 != not)
            .map(|it| (self.ends[first * self.items + it.1] + prices[it.1], it.1));
        ends.fold((f64::INFINITY, 0), |best, own| if own.0 < best.0 { own } else { best })
    }
}

impl Bound for SpanningTree {
    fn name(&self) -> &'static str {
        "spanning tree"
    }

    fn applies_at(&self, position: usize) -> bool {
        self.rests[position].is_some()
    }

    fn nanoseconds(&self, position: usize) -> f64 {
        4.0 + NANOSECONDS_OF_PAIR * (self.items - position) as f64 / 2.0
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        let Some((cut, first_word)) = &self.rests[batch.position] else { return };
        let (prices, mut open) = (&self.ascent.best_prices[..], Vec::with_capacity(self.items));
        let slack =
            SLACK * prices.iter().fold(self.magnitude, |sum, price| sum + 4.0 * price.abs());
        let of_parent = |siblings: &[u32]| {
            let state = batch.old_state(siblings[0] as usize);
            open.extend(
                (0..self.items)
                    .filter(|&item| !has_used(state, item))
                    .map(|item| (f64::INFINITY, item, 0)),
            );
            // A state that does not hold the first item has no leg back to it, unless it is the empty prefix.
            let ends = match first_word {
                None if batch.position == 0 => [(f64::NEG_INFINITY, 0); 2],
                word => {
                    let first = word.map_or(0, |word| state[word] as usize);
                    let best = self.cheapest_end(prices, first, &open, usize::MAX);
                    [best, self.cheapest_end(prices, first, &open, best.1)]
                }
            };
            let refund = 2.0 * open.iter().map(|it| prices[it.1]).sum::<f64>();
            (least_tree(&self.priced, self.items, &mut open, |_, _| ()) - refund - slack, ends)
        };
        cut.raise(batch, survivors, bounds, of_parent, |&(tree, ends), at| {
            tree + prices[batch.item(at)] + ends[usize::from(ends[0].1 == batch.item(at))].0
        });
    }

    fn is_settled(&self, context: &Context<'_>, limit: Key) -> bool {
        self.ascent.has_converged(context.model.formula.greatest_bound(limit))
    }

    fn tighten(
        &mut self,
        context: &Context<'_>,
        effort: &Effort,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Stopped> {
        let (items, target) = (self.items, context.model.formula.greatest_bound(effort.limit));
        let time_of_step = NANOSECONDS_OF_PAIR * (items * items) as f64 + self.ascent.nanoseconds();
        let mut spent = Ok(());
        for _ in 0..(effort.nanoseconds / time_of_step).min(1e6) as usize {
            if self.ascent.has_converged(target) || spent.is_err() {
                break;
            }
            let prices = self.ascent.prices();
            self.price_legs(&prices);
            let (mut open, mut slopes): (Vec<_>, _) =
                ((0..items).map(|item| (f64::INFINITY, item, 0)).collect(), vec![-2.0; items]);
            let with_ends = |first: usize| {
                let (cost, last) = self.cheapest_end(&prices, first, &open, first);
                (cost + self.starts[first] + prices[first], [first, last])
            };
            let (cost, ends) = (1..items)
                .map(with_ends)
                .fold(with_ends(0), |best, own| if own.0 < best.0 { own } else { best });
            let tree = least_tree(&self.priced, items, &mut open, |a, b| {
                [a, b].into_iter().for_each(|item| slopes[item] += 1.0)
            });
            ends.into_iter().for_each(|item| slopes[item] += 1.0);
            self.ascent.step(cost + tree - 2.0 * prices.iter().sum::<f64>(), slopes, target);
            spent = monitor.spend(time_of_step);
        }
        self.price_legs(&self.ascent.best_prices.clone());
        spent
    }
}
