//! What rules a prefix out before its rows are complete: the conditions, and a limit on the score.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::formula::{Formula, to_float};
use crate::scores::graph::{DONT_CARE, Graph, Interval, Kind, NodeId, Op, Operation};
use crate::scores::problem::{Key, Space, SpaceKind};

/// As `f64`s, the sums of a row's integers below this are exact.
const EXACT: f64 = (1u64 << 42) as f64;

/// It lies beyond every value, and sums with it do not overflow.
const FAR: Key = 1 << 100;

/// The least that the rest of a row can add to a score that is a sum. Less is better here.
pub(super) struct LowerBound {
    /// The parts of the sum that the prefix decides.
    pub(super) so_far: Vec<NodeId>,
    pub(super) constant: f64,
    /// For a permutation of all items, what each item adds while it is unused.
    pub(super) of_items: Vec<f64>,
    /// What is added to those, if the bound has been tightened.
    pub(super) completions: Option<Completions>,
}

/// For each last item of a prefix, the least that the rest adds beyond the values of its items.
#[derive(Clone)]
pub(super) struct Completions {
    /// Whether the last position is paired with the first. There are then costs for each first item.
    pub(super) is_tour: bool,
    pub(super) costs: Vec<f64>,
}

impl LowerBound {
    /// What the completions add after a prefix that ends in `last`. `first` gives its first item.
    #[inline]
    pub(super) fn completion(&self, first: impl FnOnce() -> usize, last: usize) -> f64 {
        match &self.completions {
            Some(Completions { is_tour: true, costs }) => {
                costs[first() * self.of_items.len() + last]
            }
            Some(Completions { costs, .. }) => costs[last],
            None => 0.0,
        }
    }
}

/// The bounds on what follows a prefix.
pub(super) struct Bounds {
    /// One for each length of prefix, where the rest of the score is a sum.
    pub(super) by_depth: Vec<Option<LowerBound>>,
    /// The terms of that sum that are tables.
    pub(super) tables: Vec<NodeId>,
}

/// Whether each row has each item once.
pub(super) fn uses_all_items(space: Space) -> bool {
    space.kind == SpaceKind::Permutations && space.width == space.items
}

pub(super) fn narrow(own: &mut Interval, Interval { low, high }: Interval) {
    *own = Interval::new(own.low.max(low), own.high.min(high));
}

fn at_most(high: Key) -> Interval {
    Interval::new(-FAR, high)
}

fn at_least(low: Key) -> Interval {
    Interval::new(low, FAR)
}

impl Formula {
    /// The interval of each node, in any row.
    pub(super) fn intervals(&self) -> Vec<Interval> {
        self.nodes.iter().map(|node| node.interval).collect()
    }

    /// For each integer, an interval that contains its value in every row that is kept and whose key
    /// is at most `limit`.
    pub(super) fn allowed_intervals(&self, limit: Key) -> Vec<Interval> {
        let mut allowed = self.intervals();
        let limit = limit.clamp(-FAR, FAR);
        narrow(
            &mut allowed[self.score],
            if self.minimises { at_most(limit) } else { at_least(!limit) },
        );
        for condition in &self.conditions {
            narrow(&mut allowed[condition.node], Interval::only(condition.value.into()));
        }
        self.propagate(&mut allowed, 0..usize::MAX, &self.intervals());
        allowed
    }

    /// Narrows the operands of the nodes at some depths to what can give an allowed result. This is
    /// constraint propagation. `known` has an interval that each node is known to lie in.
    pub(super) fn propagate(
        &self,
        allowed: &mut [Interval],
        depths: Range<usize>,
        known: &[Interval],
    ) {
        let nodes = self.nodes.iter().enumerate().rev();
        for (id, node) in nodes.filter(|(_, node)| depths.contains(&node.depth)) {
            let Some(Operation { op, operands: [a, b, c], .. }) = node.operation else { continue };
            if node.kind != Kind::Integer || self.nodes[a].kind != Kind::Integer {
                continue;
            }
            let Interval { low, high } = allowed[id];
            let [left, right] = [known[a], known[b]];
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
                // The sign of a result comes from one operand, if the other has the neutral sign.
                Op::Or if high < 0 && left.low >= 0 => [left, at_most(-1)],
                Op::Or if high < 0 && right.low >= 0 => [at_most(-1), right],
                Op::And if low >= 0 && left.high < 0 => [left, at_least(0)],
                Op::And if low >= 0 && right.high < 0 => [at_least(0), right],
                // This clamps its operand, so a limit passes only if it is tighter than the clamp.
                Op::Assume => {
                    let low = if low > right.high { low } else { -FAR };
                    let high = if high < known[c].low { high } else { FAR };
                    [Interval::new(low, high), right]
                }
                _ => continue,
            };
            narrow(&mut allowed[a], first);
            narrow(&mut allowed[b], second);
        }
    }

    pub(super) fn sign(&self) -> f64 {
        if self.minimises { 1.0 } else { -1.0 }
    }

    /// The operands of an addition whose terms a bound can add up without a loss.
    fn terms_of(&self, id: NodeId) -> Option<[NodeId; 2]> {
        let Operation { op: Op::Add, operands: [a, b, _], .. } = self.nodes[id].operation? else {
            return None;
        };
        [id, a, b].iter().all(|&node| self.nodes[node].magnitude < EXACT).then_some([a, b])
    }

    /// Takes the score apart from its last position to its first. Floats keep their order, so a prefix
    /// may decide several parts of their sum, as in `first_leg + legs.sum() + last_leg`.
    pub(super) fn lower_bounds(&self, graph: &Graph, space: Space) -> Bounds {
        let mut by_depth: Vec<_> = (0..=space.width).map(|_| None).collect();
        let mut tables = Vec::new();
        let uses_all = uses_all_items(space);
        let mut parts = vec![self.score];
        let mut constant = 0.0;
        let mut of_items = vec![f64::INFINITY; space.items];
        let mut of_positions = 0.0;
        // A sum that is shared may be a term many times over, which is not worth following.
        let mut additions_left = self.nodes.len();
        for depth in (0..space.width).rev() {
            // The least that the tables which end at this position add for each item.
            let mut least = vec![0.0; space.items];
            let mut pending = core::mem::take(&mut parts);
            while let Some(id) = pending.pop() {
                let node = &self.nodes[id];
                if node.is_live_at(depth) {
                    parts.push(id);
                } else if let Some(terms) = self.terms_of(id).filter(|_| additions_left > 0) {
                    additions_left -= 1;
                    pending.extend(terms);
                } else if id == self.score {
                    return Bounds { by_depth, tables };
                } else if node.operation.is_none() && node.depth > 0 {
                    self.add_least_cells(graph, id, &mut least);
                    tables.push(id);
                } else {
                    constant += self.least_value(id);
                }
            }
            of_positions += least.iter().fold(f64::INFINITY, |all, &own| own.min(all));
            of_items.iter_mut().zip(&least).for_each(|(all, own)| *all = own.min(*all));
            // An item that no later position has is used already, in every row that is kept.
            let finite = of_items.iter().map(|&it| if it.is_finite() { it } else { 0.0 });
            let counts_items = uses_all && finite.clone().any(|it| it != 0.0);
            by_depth[depth] = (!parts.is_empty()).then(|| LowerBound {
                so_far: parts.clone(),
                constant: if uses_all { constant } else { constant + of_positions },
                of_items: if counts_items { finite.collect() } else { Vec::new() },
                completions: None,
            });
        }
        Bounds { by_depth, tables }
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
