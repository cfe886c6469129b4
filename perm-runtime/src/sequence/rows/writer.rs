//! Hands out a family's rows: from its split fold where it has one, or else by stepping.

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::ControlFlow::{self, Continue};

use super::family::{Family, Piece};
use super::{Block, block::each_row, spelling::Spelling, wide_rows::Patched};
use crate::base::{Count, simd::AlignedBuffer};
use crate::fold::driver::{Runs, drive};
use crate::sequence::Window;

/// The size of a block: small enough to share the first cache with a template.
const BLOCK_BYTES: usize = 13 << 10;

pub(super) struct Writer<'a, F, S> {
    family: &'a F,
    spelling: &'a S,
    /// The rows that no block has held yet.
    left: Count,
    /// The first row, or the next one to be written by stepping.
    state: Vec<usize>,
    runs: Option<Box<dyn Runs>>,
    /// The bytes of the current run that are behind us.
    written: usize,
    staging: Vec<u8>,
}

/// A writer for each piece of a window.
pub(super) fn writers<'a, S: Spelling>(
    family: &'a impl Family,
    window: Window,
    spelling: &'a S,
) -> impl Iterator<Item = Writer<'a, impl Family + 'a, S>> {
    family.pieces(window.start, window.len).map(move |Piece { family, start, rows }| {
        let state = family.state_at(start);
        Writer { family, spelling, left: rows, state, runs: None, written: 0, staging: Vec::new() }
    })
}

#[inline]
fn offset_in_run(runs: &dyn Runs, row: &[usize]) -> usize {
    let (table, template) = runs.current();
    let is_row = |indices: &[u8]| {
        indices.iter().zip(row).all(|(&index, &item)| usize::from(table.get(index)) == item)
    };
    template.chunks_exact(row.len()).position(is_row).expect("a row lies in its own run")
        * row.len()
}

impl<F: Family, S: Spelling> Writer<'_, F, S> {
    /// Takes up the family's split fold, if it has one.
    fn find_runs(&mut self) {
        let family = self.family;
        let rows = self.left.at_most(usize::MAX);
        self.runs = (family.bound() <= 256).then(|| family.runs(&self.state, rows)).flatten();
        let row = &self.state[..family.width()];
        self.written = self.runs.as_deref().map_or(0, |runs| offset_in_run(runs, row));
    }

    /// Narrow rows are quicker to shuffle whole.
    fn patched(&self) -> Option<Patched<S::Element>> {
        let family = self.family;
        let row = &self.state[..self.family.width()];
        let pays = size_of::<S::Element>() * row.len() > 32 && family.bound() <= 256;
        let runs =
            pays.then(|| family.fixed_runs(&self.state, self.left.at_most(usize::MAX)))??;
        let skipped = offset_in_run(&*runs, row);
        Some(Patched::new(runs, row.len(), skipped, self.left))
    }

    /// Writes all its rows to the front of `out`, and returns the rest of that.
    pub(super) fn fill(mut self, out: &mut [S::Element]) -> &mut [S::Element] {
        let (front, rest) =
            out.split_at_mut(self.left.scale(self.family.width()).at_most(out.len()));
        self.find_runs();
        self.write(front);
        rest
    }

    fn write(&mut self, out: &mut [S::Element]) {
        let Some(runs) = &mut self.runs else {
            for row in out.chunks_exact_mut(self.family.width().max(1)) {
                row.iter_mut()
                    .zip(&self.state)
                    .for_each(|(slot, &index)| *slot = self.spelling.one(index));
                self.family.advance(&mut self.state);
            }
            return;
        };
        // Bytes are not staged, so they need no cutting.
        for piece in out.chunks_mut(if size_of::<S::Element>() == 1 { usize::MAX } else { 4096 }) {
            self.spelling.many(piece, &mut self.staging, |bytes| {
                drive(&mut **runs, &mut self.written, bytes)
            });
        }
    }

    /// A block of runs like the current one, so that fewer are cut in two.
    fn block(&self) -> Block<S::Element> {
        let width = self.family.width();
        let run = self.runs.as_ref().map_or(1, |runs| runs.current().1.len() / width);
        let fitting = (BLOCK_BYTES / size_of::<S::Element>() / width.max(1)).max(1);
        let rows =
            self.left.at_most(if run <= fitting { fitting - fitting % run } else { fitting });
        let filled = |&first| AlignedBuffer::filled(self.spelling.one(first), rows * width);
        Block { buffer: self.state[..width].first().map(filled).unwrap_or_default(), width, rows }
    }

    /// Refills a block, unless no rows are left.
    fn refill(&mut self, block: &mut Block<S::Element>) -> bool {
        block.rows = self.left.at_most(block.rows);
        self.left = self.left.minus(Count::of(block.rows));
        self.write(&mut block.buffer[..block.rows * block.width]);
        block.rows > 0
    }

    #[inline]
    pub(super) fn blocks<B>(
        mut self,
        mut visit: impl FnMut(&Block<S::Element>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.find_runs();
        let mut block = self.block();
        while self.refill(&mut block) {
            visit(&block)?;
        }
        Continue(())
    }

    /// Without runs it steps one row in place, with a tight loop while only the last item changes.
    #[inline]
    pub(super) fn rows<B>(
        mut self,
        mut visit: impl FnMut(&[S::Element]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(last) = self.family.width().checked_sub(1) else { return visit(&[]) };
        let mut patched = self.patched();
        if patched.is_none() {
            self.find_runs();
        }
        let mut block = self.runs.is_some().then(|| self.block());
        // Both feed one loop, so that the closure is compiled once for them.
        while let Some(rows) = match (&mut patched, &mut block) {
            (Some(patched), _) => Some(patched.next(self.spelling)),
            (_, Some(block)) => Some(if self.refill(block) { block.as_flat() } else { &[] }),
            _ => None,
        } {
            if rows.is_empty() {
                return Continue(());
            }
            each_row(rows, last + 1, &mut visit)?;
        }
        let mut row = vec![self.spelling.one(self.state[0]); last + 1];
        let state = &mut self.state[..];
        while !self.left.is_zero() {
            let mut left = self.left.at_most(usize::MAX);
            self.left = self.left.minus(Count::of(left));
            while left > 0 {
                let first = state[last];
                let rows = left.min(self.family.span(state) + 1);
                if S::unchanged(state).is_none() {
                    row.iter_mut()
                        .zip(&*state)
                        .for_each(|(slot, &index)| *slot = self.spelling.one(index));
                }
                for index in first..first + rows {
                    state[last] = index;
                    visit(S::unchanged(&state[..=last]).unwrap_or_else(|| {
                        row[last] = self.spelling.one(index);
                        &row
                    }))?;
                }
                left -= rows;
                self.family.advance(state);
            }
        }
        Continue(())
    }
}
