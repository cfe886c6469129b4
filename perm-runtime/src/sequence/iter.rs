//! The iterator of every sequence.

use core::{fmt, iter::FusedIterator};

use super::{Sequence, Window};
use crate::base::{Count, raw::rarely};

/// Iterates over a [`Sequence`] from both ends.
///
/// `size_hint` is exact while it fits `usize`. `nth`, `nth_back`, `count` and `last` jump, except
/// that `nth_back` steps in a sequence of 2<sup>256</sup> rows or more. `count` panics rather than
/// wrap; [`Sequence::count`] does neither.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let mut rows = Perms::<10>::new().iter();
/// assert_eq!(rows.nth(999_999).unwrap(), [2, 7, 8, 3, 9, 1, 5, 4, 6, 0]);
/// assert_eq!(rows.count(), 2_628_800);
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Iter<S: Sequence> {
    /// Its window is what is left after the `leased` rows.
    sequence: S,
    /// Rows that `next` may yield with one machine word of bookkeeping.
    leased: usize,
    /// The cursors are on the row last yielded, and are made on demand. As an `Option` the front one
    /// would cost a test for each row.
    front: S::Cursor,
    has_front: bool,
    back: Option<S::Cursor>,
}

impl<S: Sequence> Iter<S> {
    #[inline]
    pub(crate) fn new(sequence: S) -> Self {
        Self { sequence, leased: 0, front: S::Cursor::default(), has_front: false, back: None }
    }

    #[inline]
    pub(crate) fn remaining(&self) -> Window {
        let window = self.sequence.window();
        let leased = Count::of(self.leased);
        Window { start: window.start.minus(leased), len: window.len.plus(leased) }
    }

    #[inline]
    fn set_remaining(&mut self, window: Window) {
        *self.sequence.window_mut() = window;
        self.leased = 0;
    }

    /// Goes on with other rows of the same family.
    #[cfg(feature = "rayon")]
    pub(crate) fn restart(&mut self, window: Window) {
        self.set_remaining(window);
        self.has_front = false;
        self.back = None;
    }
}

impl<S: Sequence> Iterator for Iter<S> {
    type Item = S::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<S::Item> {
        if let Some(leased) = self.leased.checked_sub(1) {
            self.leased = leased;
            self.sequence.advance_quickly(&mut self.front);
        } else {
            rarely::<true>();
            let window = self.sequence.window();
            if window.len.is_zero() {
                return None;
            }
            if core::mem::replace(&mut self.has_front, true) {
                self.sequence.advance(&mut self.front);
            } else {
                self.front = self.sequence.cursor_at(window.start, true);
            }
            self.leased =
                window.len.minus(Count::ONE).at_most(self.sequence.quick_steps(&self.front));
            *self.sequence.window_mut() = window.skip(Count::of(self.leased).plus(Count::ONE));
        }
        Some(self.sequence.item_at(&self.front))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining().size_hint()
    }

    fn nth(&mut self, n: usize) -> Option<S::Item> {
        if n > 0 {
            self.set_remaining(self.remaining().skip(Count::of(n)));
            self.has_front = false;
        }
        self.next()
    }

    #[track_caller]
    fn count(self) -> usize {
        self.size_hint().1.expect("the count does not fit in usize: use Sequence::count")
    }

    fn last(mut self) -> Option<S::Item> {
        self.next_back()
    }

    #[inline]
    fn fold<A, F: FnMut(A, S::Item) -> A>(mut self, start: A, mut combine: F) -> A {
        self.set_remaining(self.remaining());
        let mut carried = Some(start);
        self.sequence.for_each_block(|block| {
            let items = S::rows_of(block).map(S::own);
            carried = carried.take().map(|so_far| items.fold(so_far, &mut combine));
        });
        carried.expect("each block puts the value back")
    }
}

impl<S: Sequence> DoubleEndedIterator for Iter<S> {
    #[inline]
    fn next_back(&mut self) -> Option<S::Item> {
        let window = self.remaining();
        if window.len.is_zero() {
            return None;
        }
        let len = window.len.minus(Count::ONE);
        self.set_remaining(window.take(len));
        let cursor = match self.back {
            Some(ref mut cursor) => {
                self.sequence.retreat(cursor);
                cursor
            }
            None if len.is_boundless() => self.back.insert(self.sequence.final_cursor()),
            None => self.back.insert(self.sequence.cursor_at(window.start.plus(len), true)),
        };
        Some(self.sequence.item_at(cursor))
    }

    fn nth_back(&mut self, n: usize) -> Option<S::Item> {
        let window = self.remaining();
        if window.len.is_boundless() {
            (0..n).for_each(|_| drop(self.next_back()));
        } else if n > 0 {
            self.set_remaining(window.take(window.len.minus(Count::of(n))));
            self.back = None;
        }
        self.next_back()
    }
}

impl<S: Sequence> FusedIterator for Iter<S> {}

impl<S: Sequence> fmt::Debug for Iter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter")
            .field("remaining", &self.remaining().len.to_u128())
            .finish_non_exhaustive()
    }
}
