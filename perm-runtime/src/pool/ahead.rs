//! The rows of a `for` loop over permutations, each a copy of one row that is patched a step ahead.
//!
//! The copy is a few vector moves whatever the length, and the state moves only once a run.

use core::array;

use super::{runs::PoolFamily, shape::Shape};
use crate::base::raw::row::INLINE;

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

    /// Ends the run, if there is one, with the state on the next row. Returns whether no row is left.
    #[inline(always)]
    pub(super) fn catch_up(&mut self, family: &impl PoolFamily, state: &mut [usize]) -> bool {
        let given = self.given();
        let rows = self.rows;
        self.tails = &[];
        self.rows = 0;
        if given == rows {
            rows > 0 && !family.skip_tails(state)
        } else {
            !(0..given).all(|_| family.advance(state))
        }
    }

    #[inline(always)]
    pub(super) fn is_spent(&self) -> bool {
        self.tails.is_empty()
    }
}

impl<T: Clone> Ahead<T> {
    /// Takes up the run with these tails, whose first row is the first `len` of `state`.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        items: &[T],
        state: &[usize],
        len: usize,
        tails: &'static [[u8; 4]],
    ) {
        let padding = || array::from_fn(|_| items[0].clone());
        let (ahead, window) = self.items.get_or_insert_with(|| (padding(), padding()));
        let pick = |(slot, &index): (&mut T, &usize)| *slot = items[index].clone();
        ahead.iter_mut().zip(&state[..len]).for_each(pick);
        window.iter_mut().zip(&state[len - 4..items.len()]).for_each(pick);
        self.len = len;
        self.tails = tails;
        self.rows = tails.len();
    }

    #[inline(always)]
    pub(super) fn next<S: Shape>(&mut self) -> S::Row<T> {
        let Self { items: Some((ahead, window)), len, tails: tails @ [_, ..], .. } = self else {
            unreachable!("the run is not spent");
        };
        let row = S::from_padded(ahead, *len);
        *tails = &tails[1..];
        if let (Some(&[a, b, c, d]), Some(last)) = (tails.first(), ahead[..*len].last_chunk_mut()) {
            let item = |offset: u8| window[usize::from(offset) % INLINE].clone();
            *last = [item(a), item(b), item(c), item(d)];
        }
        row
    }
}
