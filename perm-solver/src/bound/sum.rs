//! Takes a score that is a sum apart: what a prefix has decided, and the terms that are still to come.

use alloc::{vec, vec::Vec};

use crate::graph::{Kind, NodeId, Op, Operation};
use crate::model::place::unused_sum;
use crate::model::{Batch, Formula, Model, to_float};

/// As `f64`s, the sums of a row's integers below this are exact.
const EXACT: f64 = (1u64 << 42) as f64;

/// The sum after one position.
#[derive(Clone)]
pub(crate) struct Cut {
    /// The columns of the parts that the prefix decides. Floats keep their order, so there may be
    /// several, as in `first_leg + legs.sum() + last_leg`.
    so_far: Vec<usize>,
    kind: Kind,
    sign: f64,
    /// The least that the later terms add, but for those that are tables.
    pub constant: f64,
}

/// A score that is no sum has no cuts.
pub(crate) struct Sum {
    /// One for each position but the last.
    pub cuts: Vec<Option<Cut>>,
    /// For each position, the terms that are tables and that end there.
    pub tables: Vec<Vec<NodeId>>,
}

impl Sum {
    /// This goes from the last position to the first.
    pub fn new(model: &Model) -> Self {
        let (formula, width) = (&model.formula, model.space.width);
        let mut sum = Self { cuts: vec![None; width], tables: vec![Vec::new(); width] };
        let (mut parts, mut pending) = (vec![formula.score], Vec::new());
        let mut constant = 0.0;
        // A sum that is shared may be a term many times over, which is not worth following.
        let mut additions_left = formula.nodes.len();
        for depth in (0..width).rev() {
            pending.append(&mut parts);
            while let Some(id) = pending.pop() {
                let node = &formula.nodes[id];
                if node.is_live_at(depth) {
                    parts.push(id);
                } else if let Some(terms) = terms_of(formula, id).filter(|_| additions_left > 0) {
                    additions_left -= 1;
                    pending.extend(terms);
                } else if id == formula.score {
                    return sum;
                } else if node.operation.is_none() && node.depth > 0 {
                    sum.tables[depth].push(id);
                } else {
                    constant += least_value(formula, id);
                }
            }
            let Some(position) = depth.checked_sub(1) else { break };
            let so_far =
                parts.iter().map(|&part| model.column_of(position, part)).collect::<Option<_>>();
            let (kind, sign) = (formula.nodes[formula.score].kind, formula.sign());
            // One part may be a score that is no sum, and then too large for a float to hold exactly.
            let is_exact = kind != Kind::Integer || formula.nodes[formula.score].magnitude < EXACT;
            sum.cuts[position] =
                so_far.filter(|_| is_exact).map(|so_far| Cut { so_far, kind, sign, constant });
        }
        sum
    }
}

/// The operands of an addition whose terms a bound can add up without a loss.
fn terms_of(formula: &Formula, id: NodeId) -> Option<[NodeId; 2]> {
    let Operation { op: Op::Add, operands: [a, b, _], .. } = formula.nodes[id].operation? else {
        return None;
    };
    [id, a, b].iter().all(|&node| formula.nodes[node].magnitude < EXACT).then_some([a, b])
}

fn least_value(formula: &Formula, id: NodeId) -> f64 {
    let node = &formula.nodes[id];
    match (node.kind, node.operation) {
        (Kind::Integer, _) if formula.minimises => node.interval.low as f64,
        (Kind::Integer, _) => -node.interval.high as f64,
        (_, Some(_)) => -node.magnitude,
        (kind, None) => formula.sign() * to_float(kind, formula.words_of(node)[0]),
    }
}

impl Cut {
    /// Raises some bounds to what the prefix has decided, plus the constant, plus the prices of the
    /// items that a permutation has not used, plus `rest`. The prices may be empty.
    #[inline(always)]
    pub fn raise(
        &self,
        batch: &Batch<'_>,
        survivors: &[u32],
        bounds: &mut [f64],
        prices: &[f64],
        rest: impl Fn(usize) -> f64,
    ) {
        let (mut parent, mut unused) = (u32::MAX, 0.0);
        for at in survivors.iter().map(|&at| at as usize) {
            let mut bound = self.constant + rest(at);
            if !prices.is_empty() {
                if core::mem::replace(&mut parent, batch.parents[at]) != batch.parents[at] {
                    unused = unused_sum(prices, batch.old_state(at));
                }
                bound += unused - prices[batch.item(at)];
            }
            for &column in &self.so_far {
                bound += self.sign
                    * to_float(self.kind, batch.columns[column * batch.parents.len() + at]);
            }
            // The comparison also leaves a bound as it is for NaN.
            if bound > bounds[at] {
                bounds[at] = bound;
            }
        }
    }
}
