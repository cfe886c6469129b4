//! Sets of items, in words that a graph can hold.

use alloc::{vec, vec::Vec};

/// The search does its arithmetic in 63 bits with a sign.
pub(super) const ITEMS_IN_WORD: usize = 62;

#[derive(Clone, PartialEq)]
pub(super) struct ItemSet {
    pub(super) words: Vec<u64>,
}

impl ItemSet {
    pub(super) fn empty(items: usize) -> Self {
        Self { words: vec![0; items.div_ceil(ITEMS_IN_WORD)] }
    }

    pub(super) fn of(items: usize, is_member: &dyn Fn(usize) -> bool) -> Self {
        let mut set = Self::empty(items);
        (0..items).filter(|&item| is_member(item)).for_each(|item| set.insert(item));
        set
    }

    pub(super) fn insert(&mut self, item: usize) {
        self.words[item / ITEMS_IN_WORD] |= 1 << (item % ITEMS_IN_WORD);
    }

    pub(super) fn remove(&mut self, item: usize) {
        self.words[item / ITEMS_IN_WORD] &= !(1 << (item % ITEMS_IN_WORD));
    }

    pub(super) fn contains(&self, item: usize) -> bool {
        self.words[item / ITEMS_IN_WORD] >> (item % ITEMS_IN_WORD) & 1 == 1
    }

    pub(super) fn extend(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(own, other)| *own |= other);
    }

    pub(super) fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The least item.
    pub(super) fn first(&self) -> Option<usize> {
        let at = self.words.iter().position(|&word| word != 0)?;
        Some(at * ITEMS_IN_WORD + self.words[at].trailing_zeros() as usize)
    }
}
