//! Interval arithmetic backwards: from what a result must be to what its operands must be.

use alloc::vec::Vec;
use core::ops::Range;

use super::formula::Formula;
use crate::graph::{Interval, Kind, Op, Operation};
use crate::problem::Key;

/// It lies beyond every value, and sums with it do not overflow.
const FAR: Key = 1 << 100;

pub(crate) fn narrow(own: &mut Interval, Interval { low, high }: Interval) {
    *own = Interval::new(own.low.max(low), own.high.min(high));
}

fn at_most(high: Key) -> Interval {
    Interval::new(-FAR, high)
}

fn at_least(low: Key) -> Interval {
    Interval::new(low, FAR)
}

/// Intervals that the first two operands of an operation on integers lie in, if its result lies in
/// `result` and its operands are known to lie in the others.
pub(crate) fn operands_within(
    op: Op,
    result: Interval,
    [left, right, third]: [Interval; 3],
) -> Option<[Interval; 2]> {
    let Interval { low, high } = result;
    let minus = |other: Interval| Interval::new(low - other.high, high - other.low);
    Some(match op {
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
            let high = if high < third.low { high } else { FAR };
            [Interval::new(low, high), right]
        }
        _ => return None,
    })
}

impl Formula {
    /// The interval of each node, in any row.
    pub fn intervals(&self) -> Vec<Interval> {
        self.nodes.iter().map(|node| node.interval).collect()
    }

    /// For each integer, an interval that contains its value in every row that is kept and whose key
    /// is at most `limit`.
    pub fn allowed_intervals(&self, limit: Key) -> Vec<Interval> {
        let known = self.intervals();
        let mut allowed = known.clone();
        let limit = limit.clamp(-FAR, FAR);
        narrow(
            &mut allowed[self.score],
            if self.minimises { at_most(limit) } else { at_least(!limit) },
        );
        for condition in self.all_conditions() {
            narrow(&mut allowed[condition.node], Interval::only(condition.value.into()));
        }
        self.narrow_operands(&mut allowed, 0..usize::MAX, &known);
        allowed
    }

    /// Narrows the operands of the nodes at some depths to what can give an allowed result. `known`
    /// has an interval that each node is known to lie in.
    pub fn narrow_operands(
        &self,
        allowed: &mut [Interval],
        depths: Range<usize>,
        known: &[Interval],
    ) {
        for id in self.nodes_at(depths).rev() {
            let node = &self.nodes[id];
            if let Some(Operation { op, operands: [a, b, c], .. }) = node.operation
                && node.kind == Kind::Integer
                && self.nodes[a].kind == Kind::Integer
                && [id, a, b].iter().all(|&own| !self.nodes[own].is_wide())
                && let Some([first, second]) =
                    operands_within(op, allowed[id], [known[a], known[b], known[c]])
            {
                narrow(&mut allowed[a], first);
                narrow(&mut allowed[b], second);
            }
        }
    }
}
