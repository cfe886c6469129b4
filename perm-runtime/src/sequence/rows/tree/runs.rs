//! The split fold of any tree: nodes that are described alike share a template.

use alloc::{collections::BTreeMap, vec::Vec};
use core::ops::Range;

use super::{Tree, TreeFamily};
use crate::{base::simd::ShuffleTable, fold::driver::Runs, sequence::rows::wide_rows::FixedRuns};

/// Fewer rows than this would not use a template twice.
const FEWEST_ROWS: usize = 4096;
/// Past this the templates are dropped, and made again as they are needed.
const MOST_BYTES: usize = 1 << 20;
/// The most that `describe` may say of a template: one of bytes, and one that is kept as wide rows.
const MOST_BYTE_ROWS: usize = 1 << 13;
const MOST_WIDE_ROWS: usize = 1 << 10;

pub(super) struct TreeRuns<T> {
    family: TreeFamily<T>,
    /// It is valid for the first `depth` items.
    state: Vec<usize>,
    depth: usize,
    /// Every item, and then the prefix.
    table: ShuffleTable,
    key: Vec<usize>,
    known: BTreeMap<Vec<usize>, Range<usize>>,
    templates: Vec<u8>,
    current: Range<usize>,
    /// Whether the templates are kept as wide rows too, so that they are small and never dropped.
    is_fixed: bool,
}

impl<T: Tree> TreeRuns<T> {
    pub(super) fn new(
        family: &TreeFamily<T>,
        first: &[usize],
        rows: usize,
        is_fixed: bool,
    ) -> Option<Self> {
        let tree = &family.0;
        let width = family.0.width();
        if rows < FEWEST_ROWS || tree.bound() + width > 256 {
            return None;
        }
        let mut runs = Self {
            family: family.clone(),
            state: family.root(),
            depth: 0,
            table: ShuffleTable::collect((0..tree.bound()).chain(0..width)),
            key: Vec::new(),
            known: BTreeMap::new(),
            templates: Vec::new(),
            current: 0..0,
            is_fixed,
        };
        while !runs.is_on_run() {
            family.place(&mut runs.state, runs.depth, first[runs.depth]);
            runs.depth += 1;
        }
        runs.prepare(0);
        Some(runs)
    }

    fn is_on_run(&mut self) -> bool {
        self.key.clear();
        self.key.push(self.depth);
        self.depth == self.family.0.width()
            || self.family.0.describe(self.family.node(&self.state, self.depth), &mut self.key)
                <= if self.is_fixed { MOST_WIDE_ROWS } else { MOST_BYTE_ROWS }
    }

    /// Takes up the run of a prefix that is new from `changed` on.
    fn prepare(&mut self, changed: usize) {
        let slots = &mut self.table.entries_mut()[self.family.0.bound()..];
        (changed..self.depth).for_each(|at| slots[at] = self.state[at] as u8);
        self.current = self.known.get(&self.key).cloned().unwrap_or_else(|| self.add_template());
    }

    fn add_template(&mut self) -> Range<usize> {
        if self.templates.len() > MOST_BYTES && !self.is_fixed {
            self.templates.clear();
            self.known.clear();
        }
        let tree = &self.family.0;
        let depth = self.depth;
        let start = self.templates.len();
        let mut state = self.state.clone();
        self.family.descend::<true>(&mut state, depth..tree.width());
        loop {
            self.templates.extend((0..depth).map(|column| (tree.bound() + column) as u8));
            self.templates.extend(state[depth..tree.width()].iter().map(|&item| item as u8));
            if !self.family.step::<true>(&mut state, depth) {
                self.known.insert(self.key.clone(), start..self.templates.len());
                return start..self.templates.len();
            }
        }
    }
}

impl<T: Tree> Runs for TreeRuns<T> {
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        (&self.table, &self.templates[self.current.clone()])
    }

    fn advance(&mut self) {
        let Some(depth) = self.family.turn::<true>(&mut self.state, 0..self.depth) else { return };
        self.depth = depth;
        while !self.is_on_run() {
            self.family.descend::<true>(&mut self.state, self.depth..self.depth + 1);
            self.depth += 1;
        }
        self.prepare(depth - 1);
    }
}

impl<T: Tree> FixedRuns for TreeRuns<T> {
    fn locate(&mut self, step: bool) -> (&[usize], Range<usize>) {
        if step {
            self.advance();
        }
        (&self.state[..self.depth], self.current.clone())
    }

    fn templates(&self) -> &[u8] {
        &self.templates
    }
}
