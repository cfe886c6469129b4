//! Wide rows for about one store each. Where a run's tails do not depend on its prefix, its template
//! is kept as finished rows, and only the columns that have changed are written again.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::spelling::Spelling;
use crate::{base::Count, fold::driver::Runs};

/// Shorter runs cost more to set up than they save.
pub(crate) const SHORTEST_RUN: usize = 64;
/// The room for a template, in elements. As `usize`s they should stay in the first cache.
pub(crate) const ROOM: usize = 4 << 10;

/// Runs whose templates never move. Where those overlap they end together, and the prefixes ascend.
pub trait FixedRuns: Runs {
    /// Steps if asked to, and gives the prefix and the place of the run among the templates.
    fn locate(&mut self, step: bool) -> (&[usize], Range<usize>);

    fn templates(&self) -> &[u8];
}

pub(super) struct Patched<E> {
    runs: Box<dyn FixedRuns>,
    /// The templates, each with the prefix that it last had.
    rows: Vec<E>,
    width: usize,
    /// The elements of the first run to skip, and those still wanted.
    skipped: usize,
    left: Count,
}

impl<E: Copy> Patched<E> {
    pub(super) fn new(runs: Box<dyn FixedRuns>, width: usize, skipped: usize, rows: Count) -> Self {
        Self { runs, rows: Vec::new(), width, skipped, left: rows.scale(width) }
    }

    /// The next run, cut to the rows that are wanted. It is empty at the end.
    pub(super) fn next<S: Spelling<Element = E>>(&mut self, spelling: &S) -> &[E] {
        if self.left.is_zero() {
            return &[];
        }
        let (prefix, run) = self.runs.locate(!self.rows.is_empty());
        if let Some(rows) = self.rows.get_mut(run.clone()) {
            let mut column = 0;
            while column < prefix.len() && S::is_same(rows[column], spelling.one(prefix[column])) {
                column += 1;
            }
            let (pairs, odd) = prefix[column..].as_chunks();
            for &[a, b] in pairs {
                write_columns(rows, self.width, column, [spelling.one(a), spelling.one(b)]);
                column += 2;
            }
            if let [last] = *odd {
                write_columns(rows, self.width, column, [spelling.one(last)]);
            }
        } else {
            let table = self.runs.current().0;
            let new = &self.runs.templates()[self.rows.len()..];
            self.rows.extend(new.iter().map(|&index| spelling.one(table.get(index).into())));
        }
        let rows = &self.rows[run][core::mem::take(&mut self.skipped)..];
        let len = self.left.at_most(rows.len());
        self.left = self.left.minus(Count::of(len));
        &rows[..len]
    }
}

/// Four rows a turn, because the loop's own branch would be half the cost.
#[inline(always)]
fn write_columns<E: Copy, const N: usize>(
    rows: &mut [E],
    width: usize,
    first: usize,
    items: [E; N],
) {
    // The limits change nothing, but let the compiler prove that the indices are in bounds.
    let width = width.clamp(N, super::MAX_ITEMS);
    let mut rows = &mut rows[first..];
    while rows.len() >= 4 * width {
        let four;
        (four, rows) = rows.split_at_mut(4 * width);
        (0..4).for_each(|row| four[row * width..][..N].copy_from_slice(&items));
    }
    let mut at = 0;
    while let Some(slots) = rows.get_mut(at..at + N) {
        slots.copy_from_slice(&items);
        at += width;
    }
}
