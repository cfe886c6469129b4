//! Counts the ways to end a row where only conditions on one or two items are left, as for n queens.
//!
//! This is backtracking with forward checking, after Haralick and Elliott. The *domain* of a position
//! is the set of items that it can still have. The domains of the last positions share one integer,
//! so a single `&` narrows them all, and a single addition shows whether any is empty.

use alloc::{vec, vec::Vec};

use super::layer::Layer;
use crate::model::{Field, Model, Word, place::ITEMS_IN_WORD};
use crate::problem::{Key, Monitor, SpaceKind, Stopped};
use crate::tally::Multiplicity;

/// The domains of some positions, the earliest in the lowest bits. A spare bit follows each domain.
type Domains = u128;

/// The search below one state cannot be stopped, so it has at most about so many steps.
const MOST_STEPS: usize = 1 << 16;

pub(crate) struct Backtracking {
    /// The first position that it fills.
    pub start: usize,
    /// The key that all rows have.
    pub key: Key,
    /// Whether some prefixes may have equal states after `start`. Merging those is then the better way.
    pub misses_merges: bool,
    kind: SpaceKind,
    items: usize,
    /// The lowest bit of each domain.
    lowest_bits: Domains,
    /// What the conditions on one item allow.
    widest: Domains,
    /// For each word of a state that holds an item, what each item allows from `start` on.
    after_prefix: Vec<(usize, Vec<Domains>)>,
    /// For each position from `start` on but the last, what each item allows after that position.
    after_item: Vec<Vec<Domains>>,
}

/// The first of the positions whose domains fit in one integer, and that have nothing but filters.
fn start_of(model: &Model) -> usize {
    let space = model.space;
    let mut start = space.width;
    let mut steps = 1;
    while start > 1
        && steps <= MOST_STEPS
        && (space.width - start + 1) * (space.items + 1) <= Domains::BITS as usize
        && model.stages[start - 1].checks.iter().all(|&(node, _)| node == model.formula.score)
    {
        start -= 1;
        // This looks one position ahead, since the items of the last one are counted at once.
        steps *= match space.kind {
            SpaceKind::Permutations => space.items - (start - 1),
            SpaceKind::Combinations | SpaceKind::Tuples => model.radices[start - 1],
        };
    }
    start
}

/// The items that can come later in a row than those that a state's place stands for.
fn items_left(kind: SpaceKind, place: Word) -> u64 {
    match kind {
        SpaceKind::Permutations => !place as u64,
        SpaceKind::Combinations => u64::MAX << place,
        SpaceKind::Tuples => u64::MAX,
    }
}

impl Backtracking {
    /// The time to try one item. It is a guess, close to the least cost of a transition in a stage.
    pub const NANOSECONDS: f64 = 5.0;

    /// There is none unless the score is a constant, and at least two positions suit it.
    pub fn new(model: &Model) -> Option<Self> {
        let Model { formula, space, stages, radices, layouts, .. } = model;
        let score = &formula.nodes[formula.score];
        let is_constant = score.operation.is_none() && score.axes.positions().is_empty();
        let start = start_of(model);
        if !is_constant || space.items > ITEMS_IN_WORD || start + 2 > space.width {
            return None;
        }
        let stride = space.items + 1;
        let mut lowest_bits = 0;
        let mut widest = 0;
        // For each position and item, what the filters allow from `start` on.
        let mut allowed = vec![vec![Domains::MAX; space.items]; space.width];
        for (position, stage) in stages.iter().enumerate().skip(start) {
            let shift = (position - start) * stride;
            let only = |set: u64| !(Domains::from(!set & ((1 << space.items) - 1)) << shift);
            lowest_bits |= 1 << shift;
            widest |= ((1 << radices[position]) - 1) << shift;
            for filter in &stage.filters {
                let node = &formula.nodes[filter.node];
                let set_of = |cells: &[Word]| {
                    cells.iter().rfold(0, |set, &cell| set << 1 | u64::from(cell == filter.value))
                };
                let mut sets = formula.words_of(node).chunks(space.items).map(set_of).map(only);
                match *node.axes.positions() {
                    [earlier, _] => allowed[earlier]
                        .iter_mut()
                        .zip(sets)
                        .for_each(|(domains, set)| *domains &= set),
                    _ => widest &= sets.next()?,
                }
            }
        }
        let mut backtracking = Self {
            start,
            key: formula.key_of(formula.words_of(score)[0])?,
            misses_merges: stages[start..space.width - 1].iter().any(|stage| stage.may_merge),
            kind: space.kind,
            items: space.items,
            lowest_bits,
            widest,
            after_prefix: Vec::new(),
            after_item: Vec::new(),
        };
        for (word, &field) in layouts[start].fields.iter().enumerate() {
            if let Field::Item(position) = field {
                backtracking.after_prefix.push((word, core::mem::take(&mut allowed[position])));
            }
        }
        for (done, mut own) in (1..).zip(allowed.drain(start..space.width - 1)) {
            for (item, domains) in (0..).zip(&mut own) {
                let place =
                    if space.kind == SpaceKind::Permutations { 1 << item } else { item + 1 };
                *domains &= backtracking.left_after(place);
                *domains >>= done * stride;
            }
            backtracking.after_item.push(own);
        }
        Some(backtracking)
    }

    /// The domains that the kind of space alone leaves after a place.
    fn left_after(&self, place: Word) -> Domains {
        let set = items_left(self.kind, place) & ((1 << self.items) - 1);
        self.lowest_bits * Domains::from(set)
    }

    /// Gives `add` the rows after a layer, if their key is within a limit. It gives back the states
    /// that it cannot go on from: the edges of a range.
    pub fn count_after<'a>(
        &self,
        layer: &Layer<'a>,
        limit: Key,
        monitor: &mut Monitor<'_>,
        add: &mut dyn FnMut(Multiplicity),
    ) -> Result<Layer<'a>, Stopped> {
        let mut edges = Layer::new(layer.layout, layer.tally);
        for (at, &prefixes) in layer.counts.iter().enumerate() {
            if layer.is_edge(at) {
                edges.push_words(layer.states().get(at));
                edges.counts.push(prefixes);
            } else if self.key <= limit {
                let mut steps = 0;
                let endings = self.endings_of(layer.states().get(at), &mut steps);
                if endings > 0 {
                    add(prefixes.times(endings.into()));
                }
                monitor.spend(Self::NANOSECONDS * steps as f64)?;
            }
        }
        Ok(edges)
    }

    /// The number of rows that follow a state. It adds its steps to `steps`.
    fn endings_of(&self, state: &[Word], steps: &mut usize) -> u64 {
        let mut domains = self.widest & self.left_after(state[0]);
        for (word, allowed) in &self.after_prefix {
            domains &= allowed[state[*word] as usize];
        }
        self.count(&self.after_item, domains, self.lowest_bits << self.items, steps)
    }

    /// `spare_bits` has the bit after each of the domains. The count is at most 62 for each step.
    fn count(
        &self,
        after_item: &[Vec<Domains>],
        domains: Domains,
        spare_bits: Domains,
        steps: &mut usize,
    ) -> u64 {
        let [allowed, after_item @ ..] = after_item else { return 0 };
        // The mask changes nothing, but tells the compiler that the shifts are short.
        let items = self.items & 63;
        let later = domains >> items >> 1;
        let spare_bits = spare_bits >> items >> 1;
        let all_items = spare_bits - (spare_bits >> items);
        let mut candidates = domains as u64 & ((1 << items) - 1);
        let mut count = 0;
        while candidates != 0 {
            let next = later & allowed[candidates.trailing_zeros() as usize];
            candidates &= candidates - 1;
            *steps += 1;
            // Only a domain that is not empty carries into its spare bit.
            let none_is_empty = (next + all_items) & spare_bits == spare_bits;
            if after_item.is_empty() {
                count += u64::from((next as u64).count_ones());
            } else if none_is_empty {
                count += self.count(after_item, next, spare_bits, steps);
            }
        }
        count
    }
}
