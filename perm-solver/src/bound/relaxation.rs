//! A tighter bound on the rest of a permutation whose score is a sum of tables.
//!
//! It is a Lagrangian relaxation of the rule that each item comes once. Every item has a *price*. A
//! *walk* may repeat items, though not within two positions, and gets the price back each time that
//! it takes one. The rest of a row is such a walk, so for any prices
//!
//! ```text
//! the rest of a row >= the prices of its unused items + the cheapest walk after its last item
//! ```
//!
//! Subgradient steps look for prices that make this large. Houck, Picard, Queyranne and Vemuganti
//! bound tours so. The prices affect only how much is pruned, and never the answer.

use alloc::{boxed::Box, vec, vec::Vec};

use super::sum::Cut;
use super::{Bound, Context, least_costs};
use crate::model::{Batch, Field, to_float};

/// The time that a pass takes for one pair of items at one position. It is that of `plan` for paths
/// through 20 and 25 towns, over their passes and pairs.
const NANOSECONDS_OF_PAIR: f64 = 1.8;

/// A step starts by overshooting, so a search needs some to settle. Five times the most gained nothing
/// on paths and tours through 20 and 25 towns.
const FEWEST_STEPS: usize = 20;
const MOST_STEPS: usize = 300;

/// The share of the gap between the bounds that a step aims to close falls from the one to the other.
const FIRST_SHARE: f64 = 1.5;
const LAST_SHARE: f64 = 0.005;

/// A bound is lowered by this share of all that it adds up. Some hundred additions round by far less.
const SLACK: f64 = 1e-12;

/// The bound at the prices that were found.
struct Walks {
    prices: Vec<f64>,
    /// One for each position.
    rests: Vec<Option<Rest>>,
}

/// What follows one position.
struct Rest {
    cut: Cut,
    /// For each last item of a prefix, the cheapest walk after it. A tour has those for each first item.
    costs: Vec<f64>,
    first_item: FirstItem,
}

/// Where a transition has the first item of its prefix.
#[derive(Clone, Copy)]
enum FirstItem {
    /// The last position is not paired with the first.
    Irrelevant,
    Added,
    InWord(usize),
}

pub(super) fn new(context: &Context<'_>) -> Option<Box<dyn Bound>> {
    let Context { model, sum, .. } = context;
    let items = model.space.items;
    let has_tables = sum.tables.iter().any(|tables| !tables.is_empty());
    let fits = 2 * size_of::<f64>() * items.saturating_pow(3) <= context.bytes;
    let steps = steps_within(items, context.nanoseconds)
        .filter(|_| model.space.uses_all_items() && has_tables && fits)?;
    let mut prices = Vec::new();
    least_costs::each_cut(context, &mut |position, of_items, _| {
        if sum.cuts[position].is_some() {
            prices = least_costs::prices_of(of_items);
        }
    });
    prices.first()?;
    let relaxation = Relaxation::new(context);
    let prices = relaxation.improve(prices, steps);
    let rest = |(position, costs): (usize, Vec<f64>)| {
        let first_item = match position {
            _ if relaxation.closing.is_empty() => FirstItem::Irrelevant,
            0 => FirstItem::Added,
            _ => FirstItem::InWord(model.layouts[position].word_of(Field::Item(0))?),
        };
        Some(Rest { cut: sum.cuts[position].clone()?, costs, first_item })
    };
    let rests = relaxation.completions(&prices).into_iter().enumerate().map(rest).collect();
    Some(Box::new(Walks { prices, rests }))
}

/// How many steps fit in so many nanoseconds, unless those are too few to be of use.
fn steps_within(items: usize, nanoseconds: f64) -> Option<usize> {
    let passes = nanoseconds / (items.saturating_pow(3) as f64 * NANOSECONDS_OF_PAIR);
    // A tour ends with one more pass for each first item.
    let steps = (passes as usize).saturating_sub(items).min(MOST_STEPS);
    (steps >= FEWEST_STEPS).then_some(steps)
}

impl Bound for Walks {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn applies_at(&self, position: usize) -> bool {
        self.rests[position].is_some()
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        let Some(Rest { cut, costs, first_item }) = &self.rests[batch.position] else { return };
        cut.raise(batch, survivors, bounds, &self.prices, |at| {
            let first = match *first_item {
                FirstItem::Irrelevant => 0,
                FirstItem::Added => batch.item(at),
                FirstItem::InWord(word) => batch.old_state(at)[word] as usize,
            };
            costs[first * self.prices.len() + batch.item(at)]
        });
    }
}

/// The costs of a row's steps. Less is better, and a cost is infinite where no kept row has it.
struct Relaxation {
    items: usize,
    /// For each position, each item before it and each item there: the least that its tables add.
    steps: Vec<f64>,
    /// For each first item and each last one, what closes a tour. It is empty for an open path.
    closing: Vec<f64>,
    /// No sum of a row's tables is larger than this.
    magnitude: f64,
}

/// A way to go on from an item.
#[derive(Clone, Copy)]
struct Way {
    cost: f64,
    next: usize,
}

const NO_WAY: Way = Way { cost: f64::INFINITY, next: usize::MAX };

/// The two cheapest ways that have different next items.
#[derive(Clone, Copy)]
struct Ways([Way; 2]);

impl Ways {
    /// The cheapest that does not turn back to an item.
    #[inline]
    fn avoiding(self, previous: usize) -> Way {
        self.0[usize::from(self.0[0].next == previous)]
    }
}

impl Relaxation {
    fn new(Context { model, sum, .. }: &Context<'_>) -> Self {
        let (formula, items) = (&model.formula, model.space.items);
        let mut relaxation =
            Self { items, steps: vec![0.0; items.pow(3)], closing: Vec::new(), magnitude: 0.0 };
        for &id in sum.tables.iter().flatten() {
            let node = &formula.nodes[id];
            let positions = node.axes.positions();
            let last = node.depth - 1;
            let closes = positions == [0, items - 1];
            let has_pair = closes || positions.iter().any(|&position| position + 1 == last);
            // Any other item that the table reads is taken to be the cheapest.
            let mut least = vec![f64::INFINITY; if has_pair { items * items } else { items }];
            for (at, word) in formula.cells[node.cells].that_matter() {
                let own = at % least.len();
                least[own] = least[own].min(formula.sign() * to_float(node.kind, word));
            }
            let totals = if closes {
                relaxation.closing.resize(items * items, 0.0);
                &mut relaxation.closing[..]
            } else {
                &mut relaxation.steps[last * items * items..][..items * items]
            };
            totals.iter_mut().zip(least.iter().cycle()).for_each(|(total, own)| *total += own);
            relaxation.magnitude += node.magnitude;
        }
        relaxation
    }

    /// The cost of each item at a position, after some item.
    fn costs(&self, position: usize, previous: usize) -> &[f64] {
        &self.steps[(position * self.items + previous) * self.items..][..self.items]
    }

    fn closing_cost(&self, first: Option<usize>, last: usize) -> f64 {
        first.map_or(0.0, |first| self.closing[first * self.items + last])
    }

    /// For each position and each item there, the cheapest walks to the end. `first` is the first item
    /// of a tour, to which no walk comes back.
    fn walks(&self, prices: &[f64], first: Option<usize>) -> Vec<Ways> {
        let items = self.items;
        let mut walks = vec![Ways([NO_WAY; 2]); items * items];
        for (last, ways) in walks[(items - 1) * items..].iter_mut().enumerate() {
            ways.0[0].cost = self.closing_cost(first, last);
        }
        for position in (1..items).rev() {
            let (earlier, later) = walks.split_at_mut(position * items);
            for (item, Ways(best)) in earlier[(position - 1) * items..].iter_mut().enumerate() {
                let choices = self.costs(position, item).iter().zip(prices).zip(&*later);
                for (next, ((cost, price), ways)) in choices.enumerate() {
                    let way = Way { cost: cost - price + ways.avoiding(item).cost, next };
                    if way.cost < best[1].cost && next != item && Some(next) != first {
                        *best =
                            if way.cost < best[0].cost { [way, best[0]] } else { [best[0], way] };
                    }
                }
            }
        }
        walks
    }

    /// The item at a position that starts the cheapest walk, of those that pass a test.
    fn cheapest(
        &self,
        walks: &[Ways],
        prices: &[f64],
        [position, previous]: [usize; 2],
        is_allowed: &dyn Fn(usize) -> bool,
    ) -> Way {
        let mut best = NO_WAY;
        for next in (0..self.items).filter(|&item| is_allowed(item)) {
            let later = walks[position * self.items + next].0[0].cost;
            let cost = self.costs(position, previous)[next] - prices[next] + later;
            if cost < best.cost {
                best = Way { cost, next };
            }
        }
        best
    }

    /// The cost of a permutation that follows the walks where it can. It is infinite at a dead end.
    fn greedy_cost(
        &self,
        walks: &[Ways],
        prices: &[f64],
        start: usize,
        first: Option<usize>,
    ) -> f64 {
        let mut cost = self.costs(0, 0)[start];
        let mut is_used = vec![false; self.items];
        is_used[start] = true;
        let mut last = start;
        for position in 1..self.items {
            let next = self.cheapest(walks, prices, [position, last], &|it| !is_used[it]).next;
            let Some(step) = self.costs(position, last).get(next) else { return f64::INFINITY };
            cost += step;
            is_used[next] = true;
            last = next;
        }
        cost + self.closing_cost(first, last)
    }

    /// For each item, 1 less the number of times that the cheapest walk from `start` takes it.
    fn subgradient(&self, walks: &[Ways], start: usize) -> Vec<f64> {
        let mut subgradient = vec![1.0; self.items];
        let mut previous = self.items;
        let mut item = start;
        for position in 0..self.items {
            subgradient[item] -= 1.0;
            let next = walks[position * self.items + item].avoiding(previous).next;
            previous = core::mem::replace(&mut item, next);
        }
        subgradient
    }

    /// The best prices that so many of Polyak's steps find, from some prices on.
    fn improve(&self, mut prices: Vec<f64>, steps: usize) -> Vec<f64> {
        let mut best_prices = prices.clone();
        let mut best_bound = f64::NEG_INFINITY;
        let mut best_row = f64::INFINITY;
        let mut share = FIRST_SHARE;
        let decay = libm::pow(LAST_SHARE / FIRST_SHARE, 1.0 / steps as f64);
        for step in 0..steps {
            // The price of a tour's first item never changes, so the items take turns.
            let first = (!self.closing.is_empty()).then_some(step % self.items);
            let walks = self.walks(&prices, first);
            let can_start = &|item| first.is_none_or(|first| first == item);
            let start = self.cheapest(&walks, &prices, [0, 0], can_start);
            if start.cost.is_infinite() {
                continue;
            }
            let bound = start.cost + prices.iter().sum::<f64>();
            if bound > best_bound {
                best_bound = bound;
                best_prices.clone_from(&prices);
            }
            best_row = best_row.min(self.greedy_cost(&walks, &prices, start.next, first));
            let subgradient = self.subgradient(&walks, start.next);
            let norm: f64 = subgradient.iter().map(|it| it * it).sum();
            let length = share * (best_row - bound) / norm;
            if length.is_finite() && length > 0.0 {
                for (price, direction) in prices.iter_mut().zip(subgradient) {
                    *price = (*price + length * direction).clamp(-self.magnitude, self.magnitude);
                }
            }
            share *= decay;
        }
        best_prices
    }

    /// For each position, the cheapest walks after it at some prices.
    fn completions(&self, prices: &[f64]) -> Vec<Vec<f64>> {
        let slack = SLACK * prices.iter().fold(self.magnitude, |sum, price| sum + price.abs());
        let is_tour = !self.closing.is_empty();
        let mut all = vec![Vec::new(); self.items];
        for first in 0..if is_tour { self.items } else { 1 } {
            let walks = self.walks(prices, is_tour.then_some(first));
            for (own, walks) in all.iter_mut().zip(walks.chunks(self.items)) {
                own.extend(walks.iter().map(|ways| ways.0[0].cost - slack));
            }
        }
        all
    }
}
