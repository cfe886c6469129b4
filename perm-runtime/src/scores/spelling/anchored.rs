//! Reads a mask as a test of the items that the item at one position names, such as the tasks that it must wait for.

use alloc::{vec, vec::Vec};

use super::item_set::ItemSet;
use super::rewriter::{Membership, Rewriter, Side};
use crate::scores::graph::{DONT_CARE, Interval, NodeId, Op, TRUE};

/// A mask is followed through at most so many nodes, which is enough for a chain of selects over 128 flags.
const MOST_NODES: usize = 600;

/// It holds if the item at a position names an item that is before it, or one that is not.
/// An item that names itself as unused makes it hold in any case.
#[derive(Clone, PartialEq)]
pub(super) struct Anchored {
    /// For each side and each item, those that it names.
    pub(super) named: [Vec<ItemSet>; 2],
}

impl Anchored {
    pub(super) fn never(items: usize) -> Self {
        Self { named: [(); 2].map(|()| vec![ItemSet::empty(items); items]) }
    }

    /// Makes it hold wherever another does too, for the items that pass a test.
    pub(super) fn extend(&mut self, other: &Self, applies: &dyn Fn(usize) -> bool) {
        for (own, other) in self.named.iter_mut().zip(&other.named) {
            (0..own.len())
                .filter(|&item| applies(item))
                .for_each(|item| own[item].extend(&other[item]));
        }
    }
}

impl Rewriter<'_> {
    /// The position that a mask is anchored at, and the rows in which it `holds` or else those in which it fails.
    pub(super) fn as_anchored(&self, id: NodeId, holds: bool) -> Option<(usize, Anchored)> {
        let (mut position, mut has_test, mut pending) = (None, false, vec![id]);
        for _ in 0..MOST_NODES {
            let Some(id) = pending.pop() else { break };
            Interval::MASK.contains(self.graph[id].interval).then_some(())?;
            match (self.position_of(id), self.graph.as_operation(id)) {
                _ if self.membership(id).is_some() => has_test = true,
                (Some(own), _) => (*position.get_or_insert(own) == own).then_some(())?,
                (None, Some(it)) if matches!(it.op, Op::And | Op::Or | Op::Xor | Op::Select) => {
                    pending.extend(&it.operands[..it.op.arity()]);
                }
                _ => _ = self.graph.as_constant(id)?,
            }
        }
        let position = position.filter(|_| has_test && pending.is_empty())?;
        Some((position, self.anchored_at(position, id, holds)?))
    }

    pub(super) fn anchored_at(&self, position: usize, id: NodeId, holds: bool) -> Option<Anchored> {
        let mut rows = Anchored::never(self.space.items);
        let has_value = |table: NodeId, item: usize, wanted: bool| {
            self.cell(table, item) != DONT_CARE && (self.cell(table, item) != 0) == wanted
        };
        if let Some((membership, is_same)) = self.membership(id) {
            return self.membership_at(position, membership, *is_same == holds);
        }
        let Some(operation) = self.graph.as_operation(id) else {
            let items = (0..self.space.items).filter(|&item| has_value(id, item, holds));
            items.for_each(|item| rows.named[Side::Unused as usize][item].insert(item));
            return Some(rows);
        };
        let is_table =
            |id: NodeId| self.graph.as_table(id).is_some() && self.membership(id).is_none();
        let mut add = |part: NodeId, applies: &dyn Fn(usize) -> bool| {
            self.anchored_at(position, part, holds).map(|own| rows.extend(&own, applies))
        };
        match (operation.op, operation.operands) {
            (Op::Xor, [a, TRUE, _]) => return self.anchored_at(position, a, !holds),
            (Op::Select, [mask, yes, no]) if is_table(mask) => {
                add(yes, &|item| has_value(mask, item, true))?;
                add(no, &|item| has_value(mask, item, false))?;
            }
            (op @ (Op::And | Op::Or), [a, b, _]) if (op == Op::Or) == holds => {
                add(a, &|_| true)?;
                add(b, &|_| true)?;
            }
            (Op::And | Op::Or, [a, b, _]) => {
                let [table, other] = [[a, b], [b, a]].into_iter().find(|it| is_table(it[0]))?;
                add(other, &|item| has_value(table, item, holds))?;
            }
            _ => return None,
        }
        Some(rows)
    }

    fn membership_at(
        &self,
        position: usize,
        membership: &Membership,
        holds: bool,
    ) -> Option<Anchored> {
        let Membership { members, side, boundary } = membership;
        // One item is on just one side.
        (holds || members.len() == 1).then_some(())?;
        let side = if (*side == Side::Used) == holds { Side::Used } else { Side::Unused };
        let is_after = boundary.checked_sub(position).filter(|&it| it <= 1)? == 1;
        let mut rows = Anchored::never(self.space.items);
        rows.named[side as usize].fill(members.clone());
        for item in (0..self.space.items).filter(|&item| is_after && members.contains(item)) {
            let own = &mut rows.named[Side::Unused as usize][item];
            if side == Side::Used { own.insert(item) } else { own.remove(item) }
        }
        Some(rows)
    }
}
