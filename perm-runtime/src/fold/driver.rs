//! The split-fold driver: writes consecutive rows of any family in constant memory.
//!
//! A *run* is all the rows that share a prefix. Its bytes are a cached *template*, used as shuffle
//! indices into a small table: the prefix, then the items that the tail may use.

use core::ops::Deref;

use crate::{base::simd::ShuffleTable, base::simd::gather, perm::lehmer};

/// A position among the runs of a family.
pub trait Runs {
    /// The table, and the whole of the current run as indices into it.
    fn current(&self) -> (&ShuffleTable, &[u8]);

    /// Steps from any run but the last.
    fn advance(&mut self);
}

/// Writes the next rows, which must exist. `written` is the bytes of the current run that are behind us.
pub(crate) fn drive(runs: &mut dyn Runs, written: &mut usize, mut out: &mut [u8]) {
    while !out.is_empty() {
        let (table, template) = runs.current();
        let (now, later) = out.split_at_mut((template.len() - *written).min(out.len()));
        let indices = &template[*written..][..now.len()];
        if table.entries().is_empty() {
            now.copy_from_slice(indices)
        } else {
            gather(table, indices, now)
        }
        *written += now.len();
        out = later;
        if !out.is_empty() {
            runs.advance();
            *written = 0;
        }
    }
}

/// The runs of permutations, whose table is the outer permutation. With two templates, its parity
/// picks one.
pub(crate) struct MoveRuns<Digits, Template, const TEMPLATES: usize> {
    pub(crate) outer: ShuffleTable,
    /// Those of the first `levels` are the outer permutation's.
    pub(crate) digits: Digits,
    pub(crate) levels: usize,
    pub(crate) templates: [Template; TEMPLATES],
}

impl<Digits, Template, const TEMPLATES: usize> Runs for MoveRuns<Digits, Template, TEMPLATES>
where
    Digits: AsRef<[usize]> + AsMut<[usize]>,
    Template: Deref<Target = [u8]>,
{
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        // A Lehmer code sums to the number of inversions.
        let inversions: usize = self.digits.as_ref()[..self.levels].iter().sum();
        (&self.outer, &self.templates[inversions % TEMPLATES])
    }

    fn advance(&mut self) {
        lehmer::advance(self.outer.entries_mut(), &mut self.digits.as_mut()[..self.levels]);
    }
}
