//! Finds the values that are only added to the score.
//!
//! Where the score is a prefix's cost plus the cost of the rest, prefixes whose costs differ still
//! have the same future. A sum over all rows merges them, and a dense store adds the cost later.

use alloc::{vec, vec::Vec};

use super::dominance::Criterion;
use super::formula::Formula;
use super::layout::{Field, Layout};
use crate::graph::{Kind, NodeId, Op, Operation};

/// The excess is added up modulo 2^128, which is exact for a true value below this.
const GREATEST_EXCESS: f64 = (1u128 << 126) as f64;

impl Formula {
    /// For each node, whether it is the score, or a partial sum on the way to that which nothing else
    /// reads. None is if its sum over so many rows might not fit.
    pub fn partial_sums(&self, rows: f64) -> Vec<bool> {
        let uses = self.use_counts();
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
        let mut is_partial_sum = vec![false; self.nodes.len()];
        for id in core::iter::successors(Some(self.score).filter(is_linear), earlier) {
            is_partial_sum[id] = true;
        }
        is_partial_sum
    }
}

impl Layout {
    /// Takes the live partial sum out of the key, and adds the excess.
    pub(super) fn with_excess(mut self, is_partial_sum: &[bool]) -> Self {
        let cost = self.values().find(|&(_, id)| is_partial_sum[id]);
        let cost = cost.map(|(word, _)| self.fields.remove(word));
        let key_len = self.fields.len();
        self.fields.extend(cost.into_iter().chain([Field::Excess(0), Field::Excess(1)]));
        self.criteria = vec![Criterion::PLAIN; self.fields.len() - key_len];
        self
    }
}
