//! What rules a prefix out before its rows are complete: the conditions, and a limit on the score.

use alloc::{vec, vec::Vec};

use super::formula::{Formula, to_float};
use crate::scores::graph::{DONT_CARE, Graph, Interval, Kind, NodeId, Op, Operation};
use crate::scores::problem::{Key, Space, SpaceKind};

/// As `f64`s, the sums of a row's integers below this are exact.
const EXACT: f64 = (1u64 << 42) as f64;

/// The least that the rest of a row can add to a score that is a sum. Less is better here.
pub(super) struct LowerBound {
    /// The part of the sum that the prefix decides.
    pub(super) so_far: NodeId,
    pub(super) constant: f64,
    /// For a permutation of all items, what each item adds while it is unused.
    pub(super) of_items: Vec<f64>,
}

impl Formula {
    /// For each integer, an interval that contains its value in every row that is kept and whose key
    /// is at most `limit`. This is constraint propagation, from results back to operands.
    pub(super) fn allowed_intervals(&self, limit: Key) -> Vec<Interval> {
        const FAR: Key = 1 << 100;
        let mut allowed: Vec<Interval> = self.nodes.iter().map(|node| node.interval).collect();
        let narrow = |own: &mut Interval, Interval { low, high }| {
            *own = Interval::new(own.low.max(low), own.high.min(high));
        };
        let at_most = |high| Interval::new(-FAR, high);
        let at_least = |low| Interval::new(low, FAR);
        let limit = limit.clamp(-FAR, FAR);
        narrow(
            &mut allowed[self.score],
            if self.minimises { at_most(limit) } else { at_least(!limit) },
        );
        for condition in &self.conditions {
            narrow(&mut allowed[condition.node], Interval::only(condition.value.into()));
        }
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let Some(Operation { op, operands: [a, b, _], .. }) = node.operation else { continue };
            if node.kind != Kind::Integer || self.nodes[a].kind != Kind::Integer {
                continue;
            }
            let Interval { low, high } = allowed[id];
            let [left, right] = [a, b].map(|operand| self.nodes[operand].interval);
            let minus = |other: Interval| Interval::new(low - other.high, high - other.low);
            let [first, second] = match op {
                Op::Add => [minus(right), minus(left)],
                Op::Sub => [
                    Interval::new(low + right.low, high + right.high),
                    Interval::new(left.low - high, left.high - low),
                ],
                Op::Max => [at_most(high); 2],
                Op::Min => [at_least(low); 2],
                Op::Abs => [Interval::new(-high, high), right],
                Op::Less if high < 0 => [at_most(right.high - 1), at_least(left.low + 1)],
                Op::Less if low >= 0 => [at_least(right.low), at_most(left.high)],
                Op::Equal if high < 0 => [right, left],
                _ => continue,
            };
            narrow(&mut allowed[a], first);
            narrow(&mut allowed[b], second);
        }
        allowed
    }

    pub(super) fn sign(&self) -> f64 {
        if self.minimises { 1.0 } else { -1.0 }
    }

    /// For each length of prefix, the bound on what follows, if the score is a sum.
    pub(super) fn lower_bounds(&self, graph: &Graph, space: Space) -> Vec<Option<LowerBound>> {
        let mut bounds: Vec<_> = (0..=space.width).map(|_| None).collect();
        let uses_all = space.kind == SpaceKind::Permutations && space.width == space.items;
        let mut so_far = self.score;
        let mut constant = 0.0;
        // For each position, the least that the terms which end there add for each item.
        let mut least = vec![vec![0.0; space.items]; space.width];
        let mut of_items = vec![f64::INFINITY; space.items];
        let mut of_positions = 0.0;
        for depth in (1..space.width).rev() {
            while self.nodes[so_far].depth > depth {
                let node = &self.nodes[so_far];
                let sum = node.operation.filter(|it| it.op == Op::Add && node.magnitude < EXACT);
                let Some(Operation { operands: [a, b, _], .. }) = sum else { return bounds };
                let (rest, term) = self.split_sum(a, b);
                if self.nodes[term].operation.is_none() && self.nodes[term].depth == depth + 1 {
                    self.add_least_cells(graph, term, &mut least[depth]);
                } else {
                    constant += self.least_value(term);
                }
                so_far = rest;
            }
            of_positions += least[depth].iter().fold(f64::INFINITY, |all, &own| own.min(all));
            of_items.iter_mut().zip(&least[depth]).for_each(|(all, own)| *all = own.min(*all));
            // An item that no later position has is used already, in every row that is kept.
            let finite = of_items.iter().map(|&it| if it.is_finite() { it } else { 0.0 });
            bounds[depth] = self.nodes[so_far].is_live_at(depth).then(|| match uses_all {
                true if finite.clone().any(|it| it != 0.0) => {
                    LowerBound { so_far, constant, of_items: finite.collect() }
                }
                true => LowerBound { so_far, constant, of_items: Vec::new() },
                false => {
                    LowerBound { so_far, constant: constant + of_positions, of_items: Vec::new() }
                }
            });
        }
        bounds
    }

    /// A row that reads a don't-care of a term is dropped, so those cells do not count.
    fn add_least_cells(&self, graph: &Graph, term: NodeId, totals: &mut [f64]) {
        let node = &self.nodes[term];
        let cells = &graph.as_table(self.origins[term]).expect("it is a table").cells;
        let items = totals.len();
        for (item, total) in totals.iter_mut().enumerate() {
            let column = (item..cells.len()).step_by(items).filter(|&at| cells[at] != DONT_CARE);
            let value = |at: usize| self.sign() * to_float(node.kind, node.cells[at]);
            *total += column.fold(f64::INFINITY, |least, at| value(at).min(least));
        }
    }

    fn least_value(&self, id: NodeId) -> f64 {
        let node = &self.nodes[id];
        match (node.kind, node.operation) {
            (Kind::Integer, _) if self.minimises => node.interval.low as f64,
            (Kind::Integer, _) => -node.interval.high as f64,
            (_, Some(_)) => -node.magnitude,
            (kind, None) => {
                let value = |cell| self.sign() * to_float(kind, cell);
                node.cells.iter().fold(f64::INFINITY, |least, &cell| value(cell).min(least))
            }
        }
    }
}

/// The sum of some values, one for each item, over the items that are not in a set.
#[inline]
pub(super) fn unused_sum(values: &[f64], used: u64) -> f64 {
    let mut unused = !used & ((1 << values.len()) - 1);
    let mut sum = 0.0;
    while unused != 0 {
        sum += values[unused.trailing_zeros() as usize];
        unused &= unused - 1;
    }
    sum
}
