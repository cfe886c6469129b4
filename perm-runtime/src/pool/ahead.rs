//! The rows of a `for` loop over permutations, each a copy of one row that is patched a step ahead.
//!
//! The copy is a few vector moves whatever the length, and the state moves only once a run.

use core::{array, mem};

use super::{iter::Iter, lend::Lend, shape::Shape};
use crate::raw::row::INLINE;

/// The run that starts at an iterator's state.
#[derive(Clone)]
pub(super) struct Ahead<T> {
    /// The next row, and the items that the tails pick from. Both are padded with any items.
    items: Option<([T; INLINE], [T; INLINE])>,
    len: usize,
    /// Those from the next row's on.
    tails: &'static [[u8; 4]],
    /// The rows in the run.
    rows: usize,
}

impl<T> Ahead<T> {
    pub(super) const NONE: Self = Self { items: None, len: 0, tails: &[], rows: 0 };

    /// The rows that have been given out, which the state has yet to pass.
    #[inline(always)]
    pub(super) fn given(&self) -> usize {
        self.rows - self.tails.len()
    }
}

impl<F: Lend, T, S: Shape> Iter<F, T, S> {
    /// Whether rows are made this way. Padding must cost nothing.
    pub(super) const LOOKS_AHEAD: bool =
        F::HAS_TAILS && !mem::needs_drop::<T>() && size_of::<T>() <= 16;

    /// Ends the run, with the state on the next row.
    #[inline(always)]
    pub(super) fn catch_up(&mut self) {
        if const { Self::LOOKS_AHEAD } && self.ahead.rows > 0 {
            let (given, state) = (self.ahead.given(), self.front.as_mut());
            if given == self.ahead.rows {
                self.done = !self.family.skip_tails(state);
            } else {
                (0..given).for_each(|_| _ = self.family.advance(state));
            }
            (self.ahead.tails, self.ahead.rows) = (&[], 0);
        }
    }
}

impl<F: Lend, T: Clone, S: Shape> Iter<F, T, S> {
    #[inline(always)]
    pub(super) fn next_ahead(&mut self) -> Option<S::Row<T>> {
        if self.ahead.tails.is_empty() && !(self.family.has_tails() && self.start_run()) {
            return self.next_picked();
        }
        let Ahead { items: Some((ahead, window)), len, tails: tails @ [_, ..], .. } =
            &mut self.ahead
        else {
            unreachable!("a run has a row");
        };
        let row = S::from_padded(ahead, *len);
        *tails = &tails[1..];
        if let (Some(tail), Some(last)) = (tails.first(), ahead[..*len].last_chunk_mut()) {
            let [a, b, c, d] = tail.map(usize::from);
            *last = [
                window[a % INLINE].clone(),
                window[b % INLINE].clone(),
                window[c % INLINE].clone(),
                window[d % INLINE].clone(),
            ];
        }
        Some(row)
    }

    /// Returns false unless a whole run starts at the next row.
    #[inline(never)]
    fn start_run(&mut self) -> bool {
        self.settle();
        let (state, items) = (self.front.as_ref(), &*self.items);
        if self.done {
            return false;
        }
        let (row, padding) = (self.family.row(state), || array::from_fn(|_| items[0].clone()));
        let prefix = row.len() - 4;
        let ends_inside = matches!(&self.back, Some(back) if back[..prefix] == row[..prefix]);
        let tails = self.family.tails(state);
        if ends_inside || tails.is_empty() {
            return false;
        }
        let (ahead, window) = self.ahead.items.get_or_insert_with(|| (padding(), padding()));
        let pick = |(slot, &index): (&mut T, &usize)| *slot = items[index].clone();
        ahead.iter_mut().zip(row).for_each(pick);
        window.iter_mut().zip(&state[prefix..items.len()]).for_each(pick);
        (self.ahead.len, self.ahead.tails, self.ahead.rows) = (row.len(), tails, tails.len());
        true
    }
}
