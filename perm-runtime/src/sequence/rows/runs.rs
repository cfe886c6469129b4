//! What families share in making their runs.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::{family::Family, family::copy_row, wide_rows::FixedRuns};
use crate::base::{Count, simd::AlignedBuffer, simd::ShuffleTable};
use crate::fold::driver::Runs;

/// The room for a template that every run reads in full, which should stay in the first cache.
pub(crate) const HOT_BYTES: usize = 12 << 10;
/// The room for templates of which a run reads only some, which should stay in the second.
pub(crate) const WARM_BYTES: usize = 256 << 10;

/// The longest tail, short of the whole row, whose templates fit in `room` and are small beside the
/// `rows` to be listed. `template_rows` says how many rows they hold for a length.
pub(crate) fn tail_length(
    width: usize,
    rows: usize,
    room: usize,
    template_rows: impl Fn(usize) -> Count,
) -> Option<usize> {
    let most = Count::of((rows / 8).min(room / width.max(1)));
    let tail = (1..width.min(256)).take_while(|&tail| template_rows(tail) <= most).last()?;
    (template_rows(tail) >= Count::of(6)).then_some(tail)
}

/// Every row of `tails`, behind `prefix` columns, for a table that lists the prefix first.
pub(crate) fn template(prefix: usize, tails: &impl Family) -> Vec<u8> {
    let rows = tails.count::<Count>().at_most(usize::MAX);
    let width = prefix + tails.width();
    let mut bytes = (0..width).map(|column| column as u8).collect::<Vec<_>>().repeat(rows);
    let mut state = tails.state_at(Count::ZERO);
    for (rank, row) in bytes.chunks_exact_mut(width).enumerate() {
        if rank > 0 {
            tails.advance(&mut state);
        }
        row[prefix..].iter_mut().zip(&state).for_each(|(slot, item)| *slot = (prefix + item) as u8);
    }
    bytes
}

/// Runs whose prefixes are a family of their own, and whose tails draw on fixed items.
pub(crate) struct PrefixRuns<F, Pick> {
    prefixes: F,
    state: Vec<usize>,
    table: ShuffleTable,
    templates: AlignedBuffer<u8>,
    /// Which part of the templates follows a prefix.
    pick: Pick,
}

impl<F: Family + 'static, Pick: Fn(&[usize]) -> Range<usize> + 'static> PrefixRuns<F, Pick> {
    /// `None` if the prefix and the tail's `items` are too many for one table.
    pub(crate) fn boxed(
        prefixes: F,
        state: Vec<usize>,
        items: Range<usize>,
        templates: impl FnOnce() -> Vec<u8>,
        pick: Pick,
    ) -> Option<Box<dyn FixedRuns>> {
        if prefixes.bound().max(items.end) > 256 || prefixes.width() + items.len() > 256 {
            return None;
        }
        let table = ShuffleTable::collect(state[..prefixes.width()].iter().copied().chain(items));
        Some(Box::new(Self {
            prefixes,
            state,
            table,
            templates: AlignedBuffer::copy_of(&templates()),
            pick,
        }))
    }
}

impl<F: Family, Pick: Fn(&[usize]) -> Range<usize>> Runs for PrefixRuns<F, Pick> {
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        (&self.table, &self.templates[(self.pick)(&self.state[..self.prefixes.width()])])
    }

    fn advance(&mut self) {
        self.prefixes.advance(&mut self.state);
        copy_row(&self.state[..self.prefixes.width()], self.table.entries_mut());
    }
}

impl<F: Family, Pick: Fn(&[usize]) -> Range<usize>> FixedRuns for PrefixRuns<F, Pick> {
    fn locate(&mut self, step: bool) -> (&[usize], Range<usize>) {
        if step {
            self.prefixes.advance(&mut self.state);
        }
        let prefix = &self.state[..self.prefixes.width()];
        (prefix, (self.pick)(prefix))
    }

    fn templates(&self) -> &[u8] {
        &self.templates
    }
}
