//! What a state holds after each number of items: all that crosses that cut of the formula.

use alloc::{vec, vec::Vec};

use super::domains::Domains;
use super::dominance::{Criterion, Effects};
use super::formula::{Formula, Word};
use super::place::ITEMS_IN_WORD;
use crate::graph::NodeId;
use crate::problem::{Budget, Refusal, Space, SpaceKind};

/// What one word of a state holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Field {
    /// A word of the [place](super::place). Those come first.
    Place,
    /// A word of the [domains](super::domains), which follow.
    Domain,
    /// The item at a position. Those come next, in their order.
    Item(usize),
    Value(NodeId),
    /// The low or the high half of the excess, in a sum over all rows.
    Excess(usize),
}

#[derive(Clone)]
pub(crate) struct Layout {
    pub fields: Vec<Field>,
    /// One for each of the last fields. States merge only if all the others, their *key*, are equal.
    pub criteria: Vec<Criterion>,
    /// If not, a state yields to any other that dominates it and differs.
    pub keeps_ties: bool,
}

/// Which prefixes can stand for each other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Merging {
    /// Those with equal states.
    Equal,
    /// One that dominates another stands for it too.
    Dominant,
    /// The same, in a search for just one row.
    ForOneRow,
    /// So does one that differs only in what it adds to the score. There are so many rows.
    Linear { rows: f64 },
}

/// The number of words of a place.
pub(crate) fn place_len(space: Space) -> usize {
    if space.kind == SpaceKind::Permutations {
        space.items.div_ceil(ITEMS_IN_WORD).max(1)
    } else {
        1
    }
}

impl Layout {
    #[inline]
    pub fn key_len(&self) -> usize {
        self.fields.len() - self.criteria.len()
    }

    /// How a word is compared, unless it is part of the key.
    pub fn criterion(&self, word: usize) -> Option<Criterion> {
        word.checked_sub(self.key_len()).map(|at| self.criteria[at])
    }

    /// What a word of a state holds for a value.
    pub fn encode(&self, word: usize, value: Word) -> Word {
        self.criterion(word).map_or(value, |it| it.encode(value))
    }

    /// The value that a word of a state stands for.
    pub fn decode(&self, word: usize, state: &[Word]) -> Word {
        self.criterion(word).map_or(state[word], |it| it.decode(state[word]))
    }

    /// Whether a state that dominates another is sure to score strictly better. Both slices are the words after the key.
    #[inline]
    pub fn decides(&self, better: &[Word], worse: &[Word]) -> bool {
        if !self.keeps_ties {
            return better != worse;
        }
        self.criteria.iter().zip(better).zip(worse).any(|((it, &a), &b)| it.decides(a, b))
    }

    pub fn word_of(&self, field: Field) -> Option<usize> {
        self.fields.iter().position(|&own| own == field)
    }

    /// The words that hold values, each with its node.
    pub fn values(&self) -> impl Iterator<Item = (usize, NodeId)> {
        let value =
            |(word, &field)| if let Field::Value(id) = field { Some((word, id)) } else { None };
        self.fields.iter().enumerate().filter_map(value)
    }

    /// `criteria` has one for each of the `live` values, or is empty.
    fn new(
        space: Space,
        domain_len: usize,
        items: &[usize],
        live: &[NodeId],
        mut criteria: Vec<Option<Criterion>>,
    ) -> Self {
        // Without a set to tell them apart, too many states would be compared with each other. So
        // only one value is compared then, as in the usual program for a knapsack.
        if space.kind != SpaceKind::Permutations {
            let best = (0..criteria.len()).max_by_key(|&at| criteria[at].map(Criterion::is_strict));
            (0..criteria.len()).filter(|&at| Some(at) != best).for_each(|at| criteria[at] = None);
        }
        let mut fields = Vec::with_capacity(place_len(space) + items.len() + live.len());
        fields.resize(place_len(space), Field::Place);
        fields.resize(fields.len() + domain_len, Field::Domain);
        fields.extend(items.iter().map(|&position| Field::Item(position)));
        for is_compared in [false, true] {
            let own = (0..live.len())
                .filter(|&at| matches!(criteria.get(at), Some(Some(_))) == is_compared);
            fields.extend(own.map(|at| Field::Value(live[at])));
        }
        Self { fields, criteria: criteria.into_iter().flatten().collect(), keeps_ties: true }
    }
}

/// Adds a number to an ascending list that may have it.
fn insert(list: &mut Vec<usize>, number: usize) {
    if let Err(at) = list.binary_search(&number) {
        list.insert(at, number);
    }
}

impl Formula {
    /// The layout after each number of items. The last holds only the score. This is a liveness analysis,
    /// from the last position to the first. `held` is the memory that planning holds besides.
    pub fn layouts(
        &self,
        space: Space,
        domains: Option<&Domains>,
        merging: Merging,
        budget: &Budget,
        mut held: usize,
    ) -> Result<Vec<Layout>, Refusal> {
        let mut effects =
            matches!(merging, Merging::Dominant | Merging::ForOneRow).then(|| Effects::new(self));
        let is_partial_sum = match merging {
            Merging::Linear { rows } => self.partial_sums(rows),
            Merging::Equal | Merging::Dominant | Merging::ForOneRow => Vec::new(),
        };
        let mut live = vec![self.score];
        let mut items = Vec::new();
        let mut layouts = Vec::with_capacity(space.width + 1);
        layouts.push(Layout::new(space, 0, &[], &live, Vec::new()));
        for depth in (0..space.width).rev() {
            for node in &self.nodes[self.nodes_at(depth + 1..depth + 2)] {
                node.operation
                    .iter()
                    .flat_map(|it| it.operands)
                    .for_each(|id| insert(&mut live, id));
                // The domains take the place of the items that only conditions on pairs read.
                let is_in_domains =
                    domains.is_some() && node.last_use == 0 && node.axes.positions().len() == 2;
                node.axes
                    .positions()
                    .iter()
                    .filter(|_| !is_in_domains)
                    .for_each(|&position| insert(&mut items, position));
            }
            live.retain(|&id| self.nodes[id].is_live_at(depth));
            items.retain(|&position| position < depth);
            let criteria =
                effects.as_mut().map_or(Vec::new(), |it| it.criteria_at(self, depth, &live));
            let layout = Layout::new(
                space,
                domains.map_or(0, |it| it.len_at(depth)),
                &items,
                &live,
                criteria,
            );
            // A stage has some more words for each field.
            held += 3 * size_of_val(&layout.fields[..]);
            budget.spend(1 + layout.fields.len() / 4, held)?;
            let has_excess = is_partial_sum.get(self.score) == Some(&true);
            layouts.push(if has_excess { layout.with_excess(&is_partial_sum) } else { layout });
        }
        layouts.reverse();
        Ok(layouts)
    }
}
