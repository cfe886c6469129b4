//! What all rewrites share: the graph, the rows that it must be right for, and the walk that applies a rule.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::item_set::ItemSet;
use crate::scores::graph::{Axes, Bits, Graph, Kind, NodeId, Op, Operation, UNUSED};
use crate::scores::problem::{Budget, Domain, Refusal, Space};

/// Which items a [`Membership`] is about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// Those before its boundary.
    Used,
    /// All others.
    Unused,
}

/// The test that some of its members are on one side of a boundary between positions.
#[derive(Clone)]
pub(super) struct Membership {
    pub(super) members: ItemSet,
    pub(super) side: Side,
    /// The number of positions before it.
    pub(super) boundary: usize,
}

pub(super) struct Rewriter<'a> {
    pub(super) graph: &'a mut Graph,
    pub(super) domain: &'a Domain,
    pub(super) space: Space,
    /// The first position that differs between rows. The items before it are in no set.
    pub(super) start: usize,
    pub(super) free_items: ItemSet,
    budget: &'a Budget,
    /// For each node that is known to be such a test, the test, and whether the node holds where that does.
    pub(super) memberships: Vec<Option<(Membership, bool)>>,
    /// The nodes that hold the set of a prefix, by its length and the number of the word.
    pub(super) used_words: BTreeMap<[usize; 2], NodeId>,
    /// Some masks, each with masks of which just one holds where it does, and none elsewhere.
    pub(super) disjoint_cases: BTreeMap<NodeId, Vec<NodeId>>,
}

/// Gives another node with the value of one, or `None` if it does not apply.
pub(super) type Rule<'r, 'a> = &'r mut dyn FnMut(&mut Rewriter<'a>, NodeId) -> Option<NodeId>;

/// How far the walk is with a node.
#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    /// It waits for the node that stands for it, which may be itself.
    Open(NodeId),
    Done(NodeId),
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(graph: &'a mut Graph, domain: &'a Domain, budget: &'a Budget) -> Self {
        let (space, start) = (domain.space, domain.fixed.len());
        let mut free_items = ItemSet::of(space.items, &|_| true);
        domain.fixed.iter().for_each(|&item| free_items.remove(item));
        let (memberships, used_words, disjoint_cases) = Default::default();
        Self {
            graph,
            domain,
            space,
            start,
            free_items,
            budget,
            memberships,
            used_words,
            disjoint_cases,
        }
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Refusal> {
        self.budget.spend(steps, self.graph.bytes())
    }

    /// The operation of a node. That of a table of several positions is the one that it was folded from.
    pub(super) fn definition(&self, id: NodeId) -> Option<Operation> {
        match self.graph.as_table(id) {
            Some(table) => self.graph[id].origin.filter(|_| table.axes.positions().len() > 1),
            None => self.graph.as_operation(id),
        }
    }

    /// The nodes that some roots are defined by, operands first.
    pub(super) fn nodes_under(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut is_used = vec![false; self.graph.len()];
        roots.iter().for_each(|&root| is_used[root] = true);
        for id in (0..is_used.len()).rev() {
            for operand in self.definition(id).iter().flat_map(|it| it.operands) {
                is_used[operand] |= is_used[id];
            }
        }
        (0..is_used.len()).filter(|&id| is_used[id]).collect()
    }

    /// The position of a node that is a table of one.
    pub(super) fn position_of(&self, id: NodeId) -> Option<usize> {
        match *self.graph.as_table(id)?.axes.positions() {
            [position] => Some(position),
            _ => None,
        }
    }

    /// The cell that an item has in a constant or in a table of one position.
    pub(super) fn cell(&self, id: NodeId, item: usize) -> Bits {
        let cells = &self.graph.as_table(id).expect("it is a table").cells;
        cells[if cells.len() == 1 { 0 } else { item }]
    }

    /// The test that a node is, and whether the node holds where that does.
    pub(super) fn membership(&self, id: NodeId) -> Option<&(Membership, bool)> {
        self.memberships.get(id)?.as_ref()
    }

    /// An operation on integers, which keeps tables of different positions apart.
    pub(super) fn apply(&mut self, op: Op, a: NodeId, b: NodeId) -> NodeId {
        self.graph.apply_apart(Operation { op, kind: Kind::Integer, operands: [a, b, UNUSED] })
    }

    pub(super) fn with_constant(&mut self, op: Op, a: NodeId, constant: Bits) -> NodeId {
        let b = self.graph.integer(constant);
        self.apply(op, a, b)
    }

    /// A mask, or its opposite.
    pub(super) fn negated_if(&mut self, is_negated: bool, mask: NodeId) -> NodeId {
        if is_negated { self.graph.not(mask) } else { mask }
    }

    /// A table of integers on one position.
    pub(super) fn table(&mut self, position: usize, cell: &dyn Fn(usize) -> Bits) -> NodeId {
        let cells: Vec<Bits> = (0..self.space.items).map(cell).collect();
        self.graph.table(Kind::Integer, Axes::one(position), &cells)
    }

    /// Replaces some roots. The rule is tried from the top down on each operation that is still needed, but not
    /// on the nodes that it adds.
    pub(super) fn rewrite(
        &mut self,
        roots: &mut [NodeId],
        rule: Rule<'_, 'a>,
    ) -> Result<(), Refusal> {
        let old_len = self.graph.len();
        let mut visits = Vec::new();
        let mut stack = roots.to_vec();
        while let Some(&id) = stack.last() {
            visits.resize(self.graph.len(), Visit::Unseen);
            // A node that is open stands for itself inside its own replacement.
            let result = |id: NodeId| if let Visit::Done(new) = visits[id] { new } else { id };
            visits[id] = match visits[id] {
                Visit::Unseen => {
                    self.spend(1)?;
                    let is_tried = id < old_len && self.membership(id).is_none();
                    let own = if is_tried { rule(self, id).unwrap_or(id) } else { id };
                    visits.resize(self.graph.len(), Visit::Unseen);
                    let operands =
                        self.graph.as_operation(id).filter(|_| self.membership(id).is_none());
                    let needs = if own == id {
                        operands.map_or([id; 3], |it| it.operands)
                    } else {
                        [own; 3]
                    };
                    for need in needs.into_iter().filter(|&it| it != id) {
                        stack.extend(matches!(visits[need], Visit::Unseen).then_some(need));
                    }
                    Visit::Open(own)
                }
                Visit::Open(own) => {
                    stack.pop();
                    Visit::Done(match self.graph.as_operation(id) {
                        _ if own != id => result(own),
                        Some(old)
                            if self.membership(id).is_none()
                                && old.operands.map(result) != old.operands =>
                        {
                            self.graph.apply_apart(Operation {
                                operands: old.operands.map(result),
                                ..old
                            })
                        }
                        _ => id,
                    })
                }
                done @ Visit::Done(_) => {
                    stack.pop();
                    done
                }
            };
        }
        for root in roots {
            if let Visit::Done(new) = visits[*root] {
                *root = new;
            }
        }
        Ok(())
    }
}
