//! The simplest bound on a sum: each later term is at least its least value.
//!
//! Where every item comes once, each unused one adds at least its least cost at any later position.

use alloc::{boxed::Box, vec, vec::Vec};

use super::sum::Cut;
use super::{Bound, Context};
use crate::model::{Batch, to_float};

/// What follows one position.
struct Rest {
    cut: Cut,
    /// What each item adds while it is unused. It is empty if that is in the cut's constant.
    prices: Vec<f64>,
}

/// One for each position.
struct LeastCosts(Vec<Option<Rest>>);

pub(super) fn new(context: &Context<'_>) -> Option<Box<dyn Bound>> {
    context.sum.cuts.iter().flatten().next()?;
    let uses_all = context.model.space.uses_all_items();
    let mut rests = Vec::with_capacity(context.sum.cuts.len());
    rests.push(None);
    each_cut(context, &mut |position, of_items, of_positions| {
        let rest = context.sum.cuts[position].clone().map(|mut cut| {
            cut.constant += if uses_all { 0.0 } else { of_positions };
            let has_prices = uses_all && of_items.iter().any(|&it| it != 0.0 && it.is_finite());
            Rest { cut, prices: if has_prices { prices_of(of_items) } else { Vec::new() } }
        });
        rests.push(rest);
    });
    rests.reverse();
    Some(Box::new(LeastCosts(rests)))
}

/// An item that no later position has is used already, in every row that is kept.
pub(super) fn prices_of(least_costs: &[f64]) -> Vec<f64> {
    least_costs.iter().map(|&it| if it.is_finite() { it } else { 0.0 }).collect()
}

/// Goes from the last position but one to the first. `visit` gets the least that the later tables add
/// for each item, and the sum of the least that they add at each position.
pub(super) fn each_cut(context: &Context<'_>, visit: &mut dyn FnMut(usize, &[f64], f64)) {
    let (formula, items) = (&context.model.formula, context.model.space.items);
    // For each list of cells, the least for each item at its last position.
    let mut least_cells = vec![Vec::new(); formula.cells.len()];
    let (mut of_items, mut of_positions) = (vec![f64::INFINITY; items], 0.0);
    let mut here = vec![0.0; items];
    for (position, tables) in context.sum.tables.iter().enumerate().skip(1).rev() {
        here.fill(0.0);
        for node in tables.iter().map(|&id| &formula.nodes[id]) {
            let least = &mut least_cells[node.cells];
            if least.is_empty() {
                least.resize(items, f64::INFINITY);
                for (at, word) in formula.cells[node.cells].that_matter() {
                    least[at % items] =
                        least[at % items].min(formula.sign() * to_float(node.kind, word));
                }
            }
            here.iter_mut().zip(&*least).for_each(|(total, own)| *total += own);
        }
        of_positions += here.iter().fold(f64::INFINITY, |all, &own| own.min(all));
        of_items.iter_mut().zip(&here).for_each(|(all, own)| *all = own.min(*all));
        visit(position - 1, &of_items, of_positions);
    }
}

impl Bound for LeastCosts {
    fn name(&self) -> &'static str {
        "least costs"
    }

    fn applies_at(&self, position: usize) -> bool {
        self.0[position].is_some()
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        if let Some(Rest { cut, prices }) = &self.0[batch.position] {
            cut.raise(batch, survivors, bounds, prices, |_| 0.0);
        }
    }
}
