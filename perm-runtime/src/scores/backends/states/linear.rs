//! Lets a sum over all rows merge prefixes whose costs differ.
//!
//! Where the score is a prefix's cost plus the cost of the rest, a state needs only the sum of its
//! prefixes' costs. It holds the cost of one of them, and the *excess* of the others over that. The
//! stages then run as usual, and pass the excess on.

use alloc::{vec, vec::Vec};

use super::dominance::Criterion;
use super::formula::{Formula, Word};
use super::stage::{Field, Layout};
use crate::scores::graph::{Kind, NodeId, Op, Operation};

/// The excess is added up modulo 2^128, which is exact for a true value below this.
const GREATEST_EXCESS: f64 = (1u128 << 126) as f64;

impl Formula {
    /// The score, and each partial sum on the way to it that nothing else reads, the latest first.
    /// There are none if the excess of so many rows might not fit.
    pub(super) fn partial_sums(&self, rows: f64) -> Vec<NodeId> {
        let mut uses = vec![0; self.nodes.len()];
        let operands =
            self.nodes.iter().filter_map(|node| node.operation).flat_map(|it| it.operands);
        let conditions = self.conditions.iter().map(|condition| condition.node);
        operands.chain(conditions).chain([self.score]).for_each(|id| uses[id] += 1);
        let is_linear = |&id: &NodeId| {
            let node = &self.nodes[id];
            uses[id] == 1
                && node.kind == Kind::Integer
                && 2.0 * node.magnitude * rows < GREATEST_EXCESS
        };
        let earlier = |&id: &NodeId| {
            let Operation { operands: [a, b, _], .. } =
                self.nodes[id].operation.filter(|it| it.op == Op::Add)?;
            Some(self.split_sum(a, b).0).filter(is_linear)
        };
        core::iter::successors(Some(self.score).filter(is_linear), earlier).collect()
    }
}

impl Layout {
    /// Takes the live partial sum out of the key, and adds the excess.
    pub(super) fn with_excess(mut self, partial_sums: &[NodeId]) -> Self {
        let is_partial_sum =
            |field: &Field| matches!(field, Field::Value(id) if partial_sums.contains(id));
        let cost = self.fields.iter().position(is_partial_sum).map(|at| self.fields.remove(at));
        let key_len = self.fields.len();
        self.fields.extend(cost.into_iter().chain([Field::Excess(0), Field::Excess(1)]));
        self.criteria = vec![Criterion::PLAIN; self.fields.len() - key_len];
        self
    }
}

/// That of a state, or of the words after its key.
#[inline]
pub(super) fn excess_of(words: &[Word]) -> i128 {
    let [.., low, high] = *words else { return 0 };
    i128::from(high) << 64 | i128::from(low as u64)
}

/// Adds so many prefixes to a state. Both slices are the words after the key.
#[inline]
pub(super) fn merge(own: &mut [Word], other: &[Word], count: u128) {
    let excess = excess_of(own).wrapping_add(excess_of(other));
    if let [cost, low, high] = own {
        let difference = i128::from(other[0]) - i128::from(*cost);
        let excess = excess.wrapping_add(difference.wrapping_mul(count as i128));
        (*low, *high) = (excess as Word, (excess >> 64) as Word);
    }
}
