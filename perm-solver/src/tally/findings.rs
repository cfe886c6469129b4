//! What a search has found so far.

use alloc::{collections::BinaryHeap, vec::Vec};

use super::multiplicity::Multiplicity;
use crate::graph::Interner;
use crate::problem::Key;

/// A row with its key. The order is that in which rows are wanted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Found {
    pub key: Key,
    pub row: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Findings {
    /// The worst is on top.
    rows: BinaryHeap<Found>,
    /// The number of rows with each key. In a count they all have the key 0.
    pub counts: Vec<(Key, Multiplicity)>,
    keys: Interner,
    /// In a sum, what is to be added to the products of those keys and counts.
    pub excess: i128,
}

impl Findings {
    /// Keeps a row if it is among so many best.
    pub fn add_row(&mut self, found: Found, wanted: usize) {
        self.rows.push(found);
        if self.rows.len() > wanted {
            self.rows.pop();
        }
    }

    pub fn worst(&self) -> Option<&Found> {
        self.rows.peek()
    }

    /// The key of the worst row, if there are so many.
    pub fn worst_key(&self, wanted: usize) -> Option<Key> {
        self.rows.peek().filter(|_| self.rows.len() == wanted).map(|worst| worst.key)
    }

    /// The best first.
    pub fn take_rows(&mut self) -> Vec<Found> {
        core::mem::take(&mut self.rows).into_sorted_vec()
    }

    pub fn add_count(&mut self, key: Key, count: Multiplicity) {
        let is_latest = self.counts.last().is_some_and(|latest| latest.0 == key);
        let at = if is_latest {
            self.counts.len() - 1
        } else {
            self.keys.intern(&[key as u64, (key >> 64) as u64])
        };
        match self.counts.get_mut(at) {
            Some((_, known)) => *known = known.plus(count),
            None => self.counts.push((key, count)),
        }
    }

    /// Adds what was found among other rows, and keeps so many of the best.
    pub fn absorb(&mut self, other: Self, wanted: usize) {
        if self.rows.is_empty() && self.counts.is_empty() {
            return *self = other;
        }
        other.rows.into_iter().for_each(|found| self.add_row(found, wanted));
        other.counts.into_iter().for_each(|(key, count)| self.add_count(key, count));
        self.excess = self.excess.wrapping_add(other.excess);
    }
}
