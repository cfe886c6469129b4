//! The rules that a relaxed path may break at a price: that an item comes only once, and the linear conditions.
//!
//! Each says that a sum of one weight for each position and item is at most 0. So a row that keeps the rules only
//! gains if those sums, times their prices, are added to its score.

use alloc::{vec, vec::Vec};

use crate::bound::Context;
use crate::bound::subgradient::Ascent;
use crate::bound::sum::{Cut, Sum};
use crate::graph::{Kind, Op};
use crate::problem::SpaceKind;

/// The weights of all conditions may take so many cells.
const MOST_WEIGHTS: usize = 1 << 20;
const MOST_INEQUALITIES: usize = 512;

/// `sum + constant` is at most 0.
struct Inequality {
    sum: Sum,
    constant: f64,
    /// It scales the weights to about 1, so that one step suits all prices.
    scale: f64,
    /// The last position that it reads.
    last: usize,
}

/// The prices of the items come first, if the rows are permutations, and then those of the inequalities.
pub(super) struct Rules {
    items: usize,
    width: usize,
    priced_items: usize,
    inequalities: Vec<Inequality>,
}

impl Rules {
    pub fn new(Context { model, costs, .. }: &Context<'_>) -> Self {
        let (formula, space) = (&model.formula, model.space);
        let mut inequalities = Vec::new();
        for condition in formula.conditions.iter().rev().flatten() {
            let Some((op, [a, b, _])) =
                formula.nodes[condition.node].operation.map(|it| (it.op, it.operands))
            else {
                continue;
            };
            let sides: &[(f64, f64)] = match (op, condition.value != 0) {
                _ if formula.nodes[a].kind != Kind::Integer => &[],
                (Op::Less, true) => &[(1.0, 1.0)],
                (Op::Less, false) => &[(-1.0, 0.0)],
                (Op::Equal, true) => &[(1.0, 0.0), (-1.0, 0.0)],
                _ => &[],
            };
            for &(sign, mut constant) in sides {
                if (inequalities.len() + 1) * space.width * space.items > MOST_WEIGHTS
                    || inequalities.len() == MOST_INEQUALITIES
                {
                    break;
                }
                let (mut sum, last) = (
                    Sum::new(model, costs, &[(a, sign), (b, -sign)]),
                    formula.nodes[condition.node].depth.max(1) - 1,
                );
                // Only constants end after that position. A prefix that is past it must not pay for them.
                for weights in &mut sum.least[last + 1..] {
                    constant += weights.iter().copied().fold(f64::INFINITY, f64::min);
                    weights.fill(0.0);
                }
                let is_linear =
                    sum.terms.iter().flatten().all(|it| formula.nodes[it.0].operation.is_none());
                let spread = |weights: &Vec<f64>| {
                    let known = || weights.iter().copied().filter(|it| it.is_finite());
                    (known().fold(f64::MIN, f64::max) - known().fold(f64::MAX, f64::min)).max(0.0)
                };
                let scale =
                    1.0 / libm::sqrt(sum.least.iter().map(|it| spread(it) * spread(it)).sum());
                if is_linear && scale.is_normal() && (sum.magnitude + constant).is_finite() {
                    inequalities.push(Inequality { sum, constant, scale, last });
                }
            }
        }
        let priced_items = if space.kind == SpaceKind::Permutations { space.items } else { 0 };
        Self { items: space.items, width: space.width, priced_items, inequalities }
    }

    /// About how many operations one step takes on them.
    pub fn len(&self) -> usize {
        self.width * self.items * (1 + self.inequalities.len())
    }

    /// An item that comes exactly once may have any price. It starts at the least that the item costs anywhere.
    pub fn first_prices(&self, Context { model, sum, .. }: &Context<'_>) -> Ascent {
        let equalities = if model.space.uses_all_items() { self.items } else { 0 };
        let least =
            |item: usize| sum.least[1..].iter().map(|it| it[item]).fold(f64::INFINITY, f64::min);
        let price =
            |at: usize| if at < equalities && least(at).is_finite() { -least(at) } else { 0.0 };
        Ascent::new(
            (0..self.priced_items + self.inequalities.len()).map(price).collect(),
            equalities,
        )
    }

    fn priced<'a>(&'a self, prices: &'a [f64]) -> impl Iterator<Item = (&'a Inequality, f64)> {
        let all = self.inequalities.iter().zip(&prices[self.priced_items..]);
        all.filter(|it| *it.1 > 0.0).map(|(own, price)| (own, price * own.scale))
    }

    /// What each item pays at each position, and what is added to every path.
    pub fn penalties(&self, prices: &[f64]) -> (Vec<Vec<f64>>, f64) {
        let mut of_items = prices[..self.priced_items].to_vec();
        let mut constant = -of_items.iter().sum::<f64>();
        of_items.resize(self.items, 0.0);
        let mut penalties = vec![of_items; self.width];
        for (own, price) in self.priced(prices) {
            constant += price * own.constant;
            for (penalties, weights) in penalties.iter_mut().zip(&own.sum.least) {
                penalties
                    .iter_mut()
                    .zip(weights)
                    .for_each(|(penalty, weight)| *penalty += price * weight);
            }
        }
        (penalties, constant)
    }

    /// No sum of penalties is larger than this.
    pub fn magnitude(&self, prices: &[f64]) -> f64 {
        let of_items =
            self.width as f64 * prices[..self.priced_items].iter().map(|it| it.abs()).sum::<f64>();
        of_items
            + self.priced(prices).map(|(own, price)| price * (own.sum.magnitude + 1.0)).sum::<f64>()
    }

    /// The subgradient of a path with no arcs.
    pub fn idle_slopes(&self) -> Vec<f64> {
        let of_inequalities = self.inequalities.iter().map(|own| own.scale * own.constant);
        core::iter::repeat_n(-1.0, self.priced_items).chain(of_inequalities).collect()
    }

    pub fn add_slopes(&self, position: usize, item: usize, slopes: &mut [f64]) {
        let (of_items, others) = slopes.split_at_mut(self.priced_items);
        of_items.get_mut(item).into_iter().for_each(|slope| *slope += 1.0);
        for (slope, own) in others.iter_mut().zip(&self.inequalities) {
            // An infinite weight has no price as yet, or the path would not have taken it.
            *slope += own.scale * own.sum.least[position][item].min(own.sum.magnitude);
        }
    }

    /// What each unused item adds to the bound of a prefix.
    pub fn of_unused(&self, prices: &[f64]) -> Vec<f64> {
        prices[..self.priced_items].iter().map(|price| -price).collect()
    }

    /// Adds what the inequalities that are still open after a position have so far, and gives their constants.
    pub fn add_parts(&self, prices: &[f64], position: usize, cut: &mut Cut) -> Option<f64> {
        let mut constant = 0.0;
        for (own, price) in self.priced(prices).filter(|it| it.0.last > position) {
            cut.add(own.sum.cuts[position].as_ref()?, price);
            constant += price * own.constant;
        }
        Some(constant)
    }
}
