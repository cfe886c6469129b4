//! Writes a family's rows into buffers: by its split fold where it has one, or else by stepping.

use alloc::vec::Vec;

use super::family::{Family, copy_row};
use super::{Index, runs::Runs};
use crate::simd::{gather, widen};
use crate::{count::Wide, sequence::Window};

pub(super) struct Writer<'a, F, R> {
    family: &'a F,
    /// The first row, or the last one written by stepping.
    state: Vec<usize>,
    started: bool,
    runs: Option<R>,
    /// The bytes of the current run that are behind us.
    written: usize,
    /// Where rows of a wider type are staged as bytes.
    staging: Vec<u8>,
}

/// A writer at the start of a window that is not empty.
pub(super) fn writer<F: Family>(family: &F, window: Window) -> Writer<'_, F, impl Runs + use<F>> {
    let state = family.state_at(window.start);
    let runs = if family.bound() <= 256 {
        family.runs(&state, window.len.at_most(usize::MAX))
    } else {
        None
    };
    let written = runs.as_ref().filter(|_| window.start != Wide::ZERO).map_or(0, |runs| {
        let is_first = |indices: &[u8]| {
            indices
                .iter()
                .zip(&state)
                .all(|(&index, &item)| usize::from(runs.table().get(index)) == item)
        };
        let offset = runs.template().chunks_exact(family.width()).position(is_first);
        offset.expect("a row lies in its own run") * family.width()
    });
    Writer { family, state, started: false, runs, written, staging: Vec::new() }
}

impl<F: Family, R: Runs> Writer<'_, F, R> {
    /// The state of the first row, if the family has to be stepped.
    pub(super) fn stepping_state(&mut self) -> Option<&mut [usize]> {
        self.runs.is_none().then_some(&mut self.state)
    }

    /// Rounds a number of rows down to runs like the current one, so that fewer are cut in two.
    pub(super) fn in_whole_runs(&self, rows: usize) -> usize {
        let run = self.runs.as_ref().map_or(1, |runs| runs.template().len() / self.family.width());
        if run <= rows { rows - rows % run } else { rows }
    }

    /// Writes the next rows, which must exist.
    pub(super) fn write<I: Index>(&mut self, out: &mut [I]) {
        let Some(runs) = &mut self.runs else { return self.step_into(out) };
        if let Some(bytes) = I::as_bytes(out) {
            return shuffle_into(runs, &mut self.written, bytes);
        }
        for piece in out.chunks_mut(4096) {
            self.staging.resize(piece.len(), 0);
            shuffle_into(runs, &mut self.written, &mut self.staging);
            widen(&self.staging, piece);
        }
    }

    fn step_into<I: Index>(&mut self, out: &mut [I]) {
        for row in out.chunks_exact_mut(self.family.width().max(1)) {
            if core::mem::replace(&mut self.started, true) {
                self.family.advance(&mut self.state);
            }
            copy_row(&self.state, row);
        }
    }
}

fn shuffle_into(runs: &mut impl Runs, written: &mut usize, mut out: &mut [u8]) {
    while !out.is_empty() {
        let indices = &runs.template()[*written..];
        if indices.is_empty() {
            runs.advance();
            *written = 0;
            continue;
        }
        let (now, later) = out.split_at_mut(indices.len().min(out.len()));
        gather(runs.table(), &indices[..now.len()], now);
        *written += now.len();
        out = later;
    }
}
