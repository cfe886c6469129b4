//! Finds the nodes that depend only on where the first item of some class is, or the last.
//!
//! That holds for `any`, `all`, `contains`, `position` and `rposition`, for an entry in an array of places or of
//! flags, and for any loop that is written to the same effect. It is an abstract interpretation. A table with two
//! values splits the items into two classes. Given where the first member of a class is, the table is known up to
//! that position, and a don't-care after it. A node is found if no don't-care reaches it.

use alloc::{vec, vec::Vec};

use super::item_set::ItemSet;
use super::rewriter::Rewriter;
use crate::scores::graph::{Bits, DONT_CARE, Interner, NodeId, Op, Operation};
use crate::scores::problem::Refusal;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    First,
    Last,
}

/// Where the first or the last member of a class is. Its *outcome* is that position, or the width if the row has none.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Event {
    pub(super) class: usize,
    pub(super) end: End,
}

/// What a node is for each outcome of an event.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub(super) event: Event,
    /// The number of its list of values.
    list: usize,
}

pub(super) struct Occurrences {
    pub(super) classes: Vec<ItemSet>,
    class_numbers: Interner,
    /// Loops do the same to each class, so lists are shared by how they were made.
    lists: Vec<Vec<Bits>>,
    recipes: Interner,
    /// For each node.
    profiles: Vec<Vec<Profile>>,
}

/// In a recipe this marks the number of a list, where that of a node stands for a constant.
const LIST: u64 = 1 << 63;

impl Occurrences {
    pub(super) fn new(rewriter: &Rewriter<'_>, roots: &[NodeId]) -> Result<Self, Refusal> {
        let (classes, class_numbers, lists, recipes) = Default::default();
        let profiles = vec![Vec::new(); rewriter.graph.len()];
        let mut own = Self { classes, class_numbers, lists, recipes, profiles };
        for id in rewriter.nodes_under(roots) {
            let known = own.lists.len();
            match (rewriter.position_of(id), rewriter.definition(id)) {
                (Some(position), _) => _ = own.add_table(rewriter, id, position),
                (None, Some(operation)) => own.add_operation(rewriter, id, operation),
                (None, None) => {}
            }
            rewriter.spend((own.lists.len() - known) * rewriter.space.width / 4)?;
        }
        Ok(own)
    }

    fn list(&mut self, recipe: &[u64], values: &dyn Fn(&Self) -> Vec<Bits>) -> usize {
        let number = self.recipes.intern(recipe);
        if number == self.lists.len() {
            self.lists.push(values(self));
        }
        number
    }

    fn add_table(&mut self, rewriter: &Rewriter<'_>, id: NodeId, position: usize) -> Option<()> {
        let (cells, width) = (&rewriter.graph.as_table(id)?.cells, rewriter.space.width);
        let is_known = |item: usize| cells[item] != DONT_CARE && rewriter.free_items.contains(item);
        let mut known = (0..cells.len()).filter(|&item| is_known(item)).map(|item| cells[item]);
        let a = known.next().filter(|_| position >= rewriter.start)?;
        let b = known.find(|&cell| cell != a)?;
        known.all(|cell| cell == a || cell == b).then_some(())?;
        for [inside, outside] in [[a, b], [b, a]] {
            let members = ItemSet::of(cells.len(), &|item| is_known(item) && cells[item] == inside);
            let (class, is_single) =
                (self.class_numbers.intern(&members.words), members.len() == 1);
            if class == self.classes.len() {
                self.classes.push(members);
            }
            // The only member of a class is both its first and its last.
            for &end in &[End::First, End::Last][..if is_single { 1 } else { 2 }] {
                let value = |outcome: usize| match end {
                    _ if outcome == position => inside,
                    _ if is_single || outcome == width => outside,
                    End::First if outcome > position => outside,
                    End::Last if outcome < position => outside,
                    End::First | End::Last => DONT_CARE,
                };
                let shape = (position as u64) << 2 | (end as u64) << 1 | u64::from(is_single);
                let recipe = [
                    shape,
                    inside as u64,
                    (inside >> 64) as u64,
                    outside as u64,
                    (outside >> 64) as u64,
                ];
                let list = self.list(&recipe, &|_| (0..=width).map(value).collect());
                self.profiles[id].push(Profile { event: Event { class, end }, list });
            }
        }
        Some(())
    }

    fn add_operation(&mut self, rewriter: &Rewriter<'_>, id: NodeId, operation: Operation) {
        let graph = &*rewriter.graph;
        let Some(&first) = operation.operands.iter().find(|&&it| graph.as_constant(it).is_none())
        else {
            return;
        };
        for at in 0..self.profiles[first].len() {
            let event = self.profiles[first][at].event;
            let source = |operand: NodeId| match graph.as_constant(operand) {
                Some(_) => Some(operand as u64),
                None => self.profiles[operand]
                    .iter()
                    .find(|it| it.event == event)
                    .map(|it| LIST | it.list as u64),
            };
            let [Some(a), Some(b), Some(c)] = operation.operands.map(source) else { continue };
            let kinds =
                (operation.kind as u64) << 8 | (graph[operation.operands[0]].kind as u64) << 16;
            let value = |own: &Self, outcome: usize| {
                let operands = [a, b, c].map(|source| match source & LIST {
                    0 => graph.as_constant(source as NodeId).unwrap_or(DONT_CARE),
                    _ => own.lists[(source ^ LIST) as usize][outcome],
                });
                match operands {
                    [_, yes, no] if operation.op == Op::Select && yes == no => yes,
                    _ => graph.evaluate(operation, operands),
                }
            };
            let values = |own: &Self| {
                (0..=rewriter.space.width).map(|outcome| value(own, outcome)).collect()
            };
            let list = self.list(&[operation.op as u64 | kinds, a, b, c], &values);
            self.profiles[id].push(Profile { event, list });
        }
    }

    /// The outcomes that some row may have, in ascending order. The event must be one that can decide a node.
    pub(super) fn outcomes(
        &self,
        rewriter: &Rewriter<'_>,
        Event { class, end }: Event,
    ) -> Vec<usize> {
        let (members, space) = (&self.classes[class], rewriter.space);
        let others = if space.uses_all_items() { members.len() - 1 } else { 0 };
        let single = members.first().filter(|_| members.len() == 1);
        let is_possible =
            |&position: &usize| single.is_none_or(|item| rewriter.domain.allows(position, item));
        let none = (!space.uses_all_items()).then_some(space.width);
        match end {
            End::First => {
                (rewriter.start..space.width - others).filter(is_possible).chain(none).collect()
            }
            End::Last => (rewriter.start + others..space.width).collect(),
        }
    }

    /// An event that decides a node. Only in a row that has all items is the last member of a class known early.
    pub(super) fn deciding(&self, rewriter: &Rewriter<'_>, id: NodeId) -> Option<Profile> {
        let decides = |profile: &&Profile| {
            let is_known = |&outcome: &usize| self.values(**profile)[outcome] != DONT_CARE;
            (profile.event.end == End::First || rewriter.space.uses_all_items())
                && self.outcomes(rewriter, profile.event).iter().all(is_known)
        };
        let size = |profile: &&Profile| self.classes[profile.event.class].len();
        self.profiles.get(id)?.iter().filter(decides).min_by_key(size).copied()
    }

    /// By outcome.
    pub(super) fn values(&self, profile: Profile) -> &[Bits] {
        &self.lists[profile.list]
    }
}
