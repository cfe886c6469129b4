//! Some transitions whose stage has run, as propagators and bounds see them.

use super::formula::Word;
use crate::graph::Interval;

/// Some states of one layout, one after another.
#[derive(Clone, Copy)]
pub(crate) struct States<'a> {
    pub words: &'a [Word],
    pub width: usize,
}

impl<'a> States<'a> {
    #[inline]
    pub fn get(self, at: usize) -> &'a [Word] {
        &self.words[at * self.width..][..self.width]
    }
}

/// A transition is known by its place in the batch. Those from one state are next to each other.
pub(crate) struct Batch<'a> {
    pub position: usize,
    pub states: States<'a>,
    /// For each transition, its old state.
    pub parents: &'a [u32],
    pub columns: &'a [Word],
    /// For each integer node, an interval that its value lies in if the row is of interest.
    pub allowed: &'a [Interval],
    /// No row of interest has a greater bound.
    pub greatest: f64,
    /// For each transition, the words of its new domains.
    pub domains: States<'a>,
}

impl<'a> Batch<'a> {
    #[inline]
    pub fn column(&self, column: usize) -> &'a [Word] {
        &self.columns[column * self.parents.len()..][..self.parents.len()]
    }

    /// The item that a transition adds.
    #[inline]
    pub fn item(&self, at: usize) -> usize {
        self.columns[at] as usize
    }

    #[inline]
    pub fn old_state(&self, at: usize) -> &'a [Word] {
        self.states.get(self.parents[at] as usize)
    }
}

/// Keeps the transitions that pass a test. It is `Vec::retain`, with no branch to mispredict.
#[inline]
pub(crate) fn keep(survivors: &mut alloc::vec::Vec<u32>, passes: impl Fn(usize) -> bool) {
    let mut kept = 0;
    for at in 0..survivors.len() {
        survivors[kept] = survivors[at];
        kept += usize::from(passes(survivors[at] as usize));
    }
    survivors.truncate(kept);
}
