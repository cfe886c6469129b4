//! Counts the ways to end a row where only conditions on one or two items are left, as for n queens.
//!
//! This is backtracking with forward checking. The domains of the last positions share one integer here, so a
//! single `&` narrows them all, and a single addition shows whether any is empty.

use alloc::vec::Vec;

use super::layer::Layer;
use crate::model::{Model, Word, place::ITEMS_IN_WORD};
use crate::problem::{Key, Monitor, SpaceKind, Stopped};
use crate::tally::Multiplicity;

/// The domains of some positions, the earliest in the lowest bits. A spare bit follows each domain.
type Packed = u128;

/// The search below one state cannot be stopped, so it has at most about so many steps.
const MOST_STEPS: usize = 1 << 16;

pub(crate) struct Backtracking {
    /// The first position that it fills.
    pub start: usize,
    /// The key that all rows have.
    pub key: Key,
    /// Whether some prefixes may have equal states after `start`. Merging those is then the better way.
    pub misses_merges: bool,
    items: usize,
    /// The lowest bit of each domain.
    lowest_bits: Packed,
    /// For each position from `start` on but the last, what each item allows after that position.
    after_item: Vec<Vec<Packed>>,
}

/// The first of the positions whose domains fit in one integer, and that have nothing but filters.
fn start_of(model: &Model) -> usize {
    let space = model.space;
    let mut start = space.width;
    let mut steps = 1;
    while start > 1
        && steps <= MOST_STEPS
        && (space.width - start + 1) * (space.items + 1) <= Packed::BITS as usize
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

/// The domains of the positions from `start` on, out of those of a model.
fn packed(model: &Model, start: usize, words: &[Word]) -> Packed {
    let domains = model.domains.as_ref().expect("backtracking needs domains");
    (start..model.space.width).rfold(0, |all, position| {
        all << (domains.items + 1) | Packed::from(domains.of(words, position))
    })
}

impl Backtracking {
    /// The time to try one item. It is a guess, close to the least cost of a transition in a stage.
    pub const NANOSECONDS: f64 = 5.0;

    /// There is none unless the model has domains, the score is a constant, and at least two positions suit it.
    pub fn new(model: &Model) -> Option<Self> {
        let (Model { formula, space, .. }, domains) = (model, model.domains.as_ref()?);
        let score = &formula.nodes[formula.score];
        let is_constant = score.operation.is_none() && score.axes.positions().is_empty();
        let start = start_of(model);
        if !is_constant || space.items > ITEMS_IN_WORD || start + 2 > space.width {
            return None;
        }
        let after = |position: usize, item: usize| {
            let (word, shift) = domains.locate(position);
            let words: Vec<Word> =
                domains.allowed_by(word, shift + item).iter().map(|&it| it as Word).collect();
            packed(model, position + 1, &words)
        };
        let is_set_held = usize::from(space.kind == SpaceKind::Permutations);
        Some(Self {
            start,
            key: formula.key_of(formula.words_of(score)[0])?,
            misses_merges: (start + 1..space.width)
                .any(|depth| domains.sources(depth).count() + is_set_held < depth),
            items: space.items,
            lowest_bits: (start..space.width).fold(0, |all, _| all << (space.items + 1) | 1),
            after_item: (start..space.width - 1)
                .map(|at| (0..space.items).map(|item| after(at, item)).collect())
                .collect(),
        })
    }

    /// Gives `add` the rows after a layer, if their key is within a limit. It gives back the states
    /// that it cannot go on from: the edges of a range.
    pub fn count_after<'a>(
        &self,
        model: &Model,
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
                let domains =
                    packed(model, self.start, &layer.states().get(at)[model.place_len()..]);
                let endings = self.count(
                    &self.after_item,
                    domains,
                    self.lowest_bits << self.items,
                    &mut steps,
                );
                if endings > 0 {
                    add(prefixes.times(endings.into()));
                }
                monitor.spend(Self::NANOSECONDS * steps as f64)?;
            }
        }
        Ok(edges)
    }

    /// `spare_bits` has the bit after each of the domains. The count is at most 62 for each step.
    fn count(
        &self,
        after_item: &[Vec<Packed>],
        domains: Packed,
        spare_bits: Packed,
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
