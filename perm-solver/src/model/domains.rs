//! The *domain* of a later position is the set of items that the conditions on pairs still leave it.
//!
//! A state holds the domains in place of the items that have narrowed them. An item narrows all later domains at once,
//! which Haralick and Elliott call forward checking. A domain with one item left does the same in its turn.
//!
//! Each word has the domains of some positions side by side, the last position first, so a state sheds words from
//! its end. All other bits are ones.

use alloc::{vec, vec::Vec};

use super::formula::{Formula, Word};
use crate::problem::{Space, SpaceKind};

/// A state with more words of domains would be slower than one with the items.
const MOST_WORDS: usize = 256;

#[derive(Clone)]
pub(crate) struct Domains {
    pub items: usize,
    width: usize,
    in_word: usize,
    /// The lowest bit of each domain in a word, and the highest.
    lows: u64,
    highs: u64,
    /// What the conditions on one position leave.
    pub widest: Vec<Word>,
    /// For each position and item, the words of what that leaves to all others.
    allowed: Vec<u64>,
    /// The bits of the positions and items that rule anything out.
    active: Vec<u64>,
    /// For each position, the last one that it shares a condition with.
    last_partners: Vec<usize>,
}

impl Domains {
    /// There are none unless some condition is a table of two positions that are no neighbours.
    pub fn new(formula: &Formula, space: Space, radices: &[usize]) -> Option<Self> {
        let Space { kind, items, width } = space;
        let tables = || formula.all_conditions().map(|it| (&formula.nodes[it.node], it.value));
        tables().find(|(node, _)| matches!(*node.axes.positions(), [a, b] if a + 1 < b))?;
        let in_word =
            Some(64 / items).filter(|&count| count > 0 && width.div_ceil(count) <= MOST_WORDS)?;
        let (len, lows) =
            (width.div_ceil(in_word), (0..in_word).fold(0, |all, at| all | 1 << (at * items)));
        let (widest, allowed) = (vec![-1; len], vec![u64::MAX; width * items * len]);
        let (highs, active, last_partners) = (lows << (items - 1), vec![0; len], vec![0; width]);
        let mut own =
            Self { items, width, in_word, lows, highs, widest, allowed, active, last_partners };
        let mut widest = own.widest.clone();
        for (position, item) in
            (0..width).flat_map(|position| (0..items).map(move |item| (position, item)))
        {
            let is_open = match kind {
                SpaceKind::Combinations => item >= position && item + width <= items + position,
                SpaceKind::Permutations | SpaceKind::Tuples => item < radices[position],
            };
            own.narrow(&mut widest, position, !(u64::from(!is_open) << item));
            for later in (position + 1..width).filter(|_| kind != SpaceKind::Tuples) {
                let least = if kind == SpaceKind::Permutations { item } else { 0 };
                (least..=item).for_each(|other| own.forbid([position, later], [item, other]));
            }
        }
        for (node, value) in tables() {
            for (cell, _) in formula.words_of(node).iter().enumerate().filter(|it| *it.1 != value) {
                match *node.axes.positions() {
                    [position] => own.narrow(&mut widest, position, !(1 << cell)),
                    [a, b] => {
                        own.forbid([a, b], [cell / items, cell % items]);
                        own.last_partners[a] = own.last_partners[a].max(b);
                    }
                    _ => {}
                }
            }
        }
        Some(Self { widest, ..own })
    }

    fn forbid(&mut self, positions: [usize; 2], items: [usize; 2]) {
        for [own, other] in [[0, 1], [1, 0]] {
            let [(own_word, own_shift), (word, shift)] =
                [own, other].map(|at| self.locate(positions[at]));
            self.allowed[(positions[own] * self.items + items[own]) * self.active.len() + word] &=
                !(1 << (shift + items[other]));
            self.active[own_word] |= 1 << (own_shift + items[own]);
        }
    }

    /// The number of words of a state after so many items.
    #[inline]
    pub fn len_at(&self, depth: usize) -> usize {
        (self.width - depth).div_ceil(self.in_word)
    }

    /// The positions of a prefix that share a condition with a later one.
    pub fn sources(&self, depth: usize) -> impl Iterator<Item = usize> {
        (0..depth).filter(move |&position| self.last_partners[position] >= depth)
    }

    /// The word that has a position's domain, and the lowest bit of that.
    #[inline]
    pub fn locate(&self, position: usize) -> (usize, usize) {
        let slot = self.width - 1 - position;
        (slot / self.in_word, slot % self.in_word * self.items)
    }

    #[inline]
    pub fn all_items(&self) -> u64 {
        u64::MAX >> (64 - self.items)
    }

    /// The domain of a position in some words.
    #[inline]
    pub fn of(&self, words: &[Word], position: usize) -> u64 {
        let (word, shift) = self.locate(position);
        words[word] as u64 >> shift & self.all_items()
    }

    pub fn narrow(&self, words: &mut [Word], position: usize, items: u64) {
        let (word, shift) = self.locate(position);
        words[word] &= !((!items & self.all_items()) << shift) as Word;
    }

    /// What the item that a bit stands for leaves to all other positions.
    #[inline]
    pub fn allowed_by(&self, word: usize, bit: usize) -> &[u64] {
        let position = self.width - 1 - (word * self.in_word + bit / self.items);
        &self.allowed[(position * self.items + bit % self.items) * self.active.len()..]
            [..self.active.len()]
    }

    /// The bits of the last word after so many items that stand for nothing.
    #[inline]
    pub fn spare_bits(&self, depth: usize) -> u64 {
        let used = self.width - depth - self.len_at(depth).saturating_sub(1) * self.in_word;
        u64::MAX.checked_shl((used * self.items) as u32).unwrap_or(0)
    }

    /// The highest bit of each domain in a word that is empty.
    #[inline]
    fn empty_ones(&self, word: u64) -> u64 {
        let below = self.highs - self.lows;
        !(((word & below) + below) | word) & self.highs
    }

    /// The highest bit of each that has just one item. None may be empty.
    #[inline]
    fn single_ones(&self, word: u64) -> u64 {
        self.empty_ones(word & word.wrapping_sub(self.lows))
    }

    /// Notes the items that are now alone in some domains, which are named by their highest bits.
    #[inline]
    fn note(&self, at: usize, word: u64, domains: u64, forced: &mut Vec<[usize; 2]>) {
        let mut bits =
            word & self.active[at] & (domains >> (self.items - 1)).wrapping_mul(self.all_items());
        while bits != 0 {
            forced.push([at, bits.trailing_zeros() as usize]);
            bits &= bits - 1;
        }
    }

    /// Lets the `forced` items, each a word and a bit, narrow the domains of a state, and so on until nothing is left to
    /// do. It tells whether all domains still have an item.
    #[inline]
    pub fn propagate(
        &self,
        words: &mut [Word],
        spare_bits: u64,
        forced: &mut Vec<[usize; 2]>,
    ) -> bool {
        let last = words.len().wrapping_sub(1);
        while let Some([word, bit]) = forced.pop() {
            for (at, (own, allowed)) in words.iter_mut().zip(self.allowed_by(word, bit)).enumerate()
            {
                let (old, new) = (
                    *own as u64,
                    *own as u64 & (allowed | if at == last { spare_bits } else { 0 }),
                );
                if new != old {
                    if self.empty_ones(new) != 0 {
                        forced.clear();
                        return false;
                    }
                    *own = new as Word;
                    self.note(at, new, self.single_ones(new) & !self.single_ones(old), forced);
                }
            }
        }
        true
    }

    /// Propagates all that the domains of the empty prefix force.
    pub fn settle(&self, words: &mut [Word]) -> bool {
        let mut forced = Vec::new();
        for (at, &word) in words.iter().enumerate() {
            self.note(at, word as u64, self.single_ones(word as u64), &mut forced);
        }
        words.iter().all(|&word| self.empty_ones(word as u64) == 0)
            && self.propagate(words, self.spare_bits(0), &mut forced)
    }
}
