//! The iterator of every pool.

use alloc::vec::Vec;
use core::ops::ControlFlow::{Break, Continue};
use core::{fmt, iter::FusedIterator};

use super::{Row, ahead::Ahead, runs::PoolFamily, shape::Shape};
use crate::{base::Count, sequence::rows::Family};

/// A jump costs about as much as this many steps.
const JUMP: usize = 32;

/// The rows of a [`Pool`](super::Pool), from both ends. Name it by an alias such as
/// [`Permutations`](super::Permutations).
///
/// `size_hint` is exact while it fits `usize`. `nth`, `nth_back`, `count` and `last` jump, and `count`
/// panics rather than wrap. `fold` and all that is built on it, `find`, `find_map`, `any`, `all` and
/// `position` run a loop that is compiled for the row's length, and are quicker than a `for` loop.
///
/// ```
/// use perm_runtime::{pool, prelude::*};
///
/// fn orders(n: u32) -> pool::Permutations<u32> {
///     (0..n).pool().permutations(n as usize)
/// }
/// assert_eq!(orders(10).nth(999_999).unwrap(), [2, 7, 8, 3, 9, 1, 5, 4, 6, 0]);
/// ```
// Nothing is counted until it is asked for, so a tiny family is cheap to set up.
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Iter<F, T, S = Row<usize>> {
    pub(super) family: F,
    pub(super) done: bool,
    /// The state of the next row, or of the one before if that `is_spent`.
    pub(super) front: S,
    /// Making a row is the last thing that `next` does, so that its items stay in registers.
    pub(super) is_spent: bool,
    /// How many steps from a spent row are known only to add 1 to the last index.
    pub(super) span: usize,
    /// That of the last row, unless it is the family's last and has not been needed.
    pub(super) back: Option<Vec<usize>>,
    pub(super) items: Row<T>,
    pub(super) ahead: Ahead<T>,
}

impl<F: PoolFamily, T, S: Shape> Iter<F, T, S> {
    /// Whether `next` can go by [`Ahead`], whose padding must cost nothing.
    const LOOKS_AHEAD: bool = F::HAS_TAILS && !core::mem::needs_drop::<T>() && size_of::<T>() <= 16;

    #[inline(always)]
    pub(super) fn new(family: F, items: Row<T>) -> Self {
        let done = family.is_empty();
        let front = S::zeroed(if done { 0 } else { family.state_len() });
        let mut rows = Self {
            family,
            done,
            front,
            is_spent: false,
            span: 0,
            back: None,
            items,
            ahead: Ahead::NONE,
        };
        if !done {
            rows.family.start(rows.front.as_mut());
        }
        rows
    }

    #[inline(always)]
    fn row_of(&self, state: &[usize]) -> S::Row<T>
    where
        T: Clone,
    {
        S::pick(&self.items, &state[..self.len_of(state)])
    }

    #[inline(always)]
    fn len_of(&self, state: &[usize]) -> usize {
        match S::LEN {
            Some(len) => len,
            None => self.family.row(state).len(),
        }
    }

    #[inline(always)]
    fn is_on_last_row(&self) -> bool {
        let Some(back) = &self.back else { return false };
        // Neighbouring rows differ near their ends.
        self.family.row(back).iter().rev().eq(self.family.row(self.front.as_ref()).iter().rev())
    }

    /// Steps past a spent row.
    #[inline(always)]
    pub(super) fn settle(&mut self) {
        if const { Self::LOOKS_AHEAD } {
            self.done |= self.ahead.catch_up(&self.family, self.front.as_mut());
        }
        self.span = 0;
        if core::mem::take(&mut self.is_spent) {
            self.done = self.is_on_last_row() || !self.family.advance(self.front.as_mut());
        }
    }

    /// Moves to the next row and spends it, if there is one.
    #[inline(always)]
    fn spend(&mut self) -> bool {
        if self.span > 0 {
            let last = self.len_of(self.front.as_ref()) - 1;
            self.front.as_mut()[last] += 1;
            self.span -= 1;
            return true;
        }
        self.settle();
        self.is_spent = !self.done;
        if self.is_spent && self.back.is_none() && self.len_of(self.front.as_ref()) > 0 {
            self.span = self.family.span(self.front.as_ref());
        }
        self.is_spent
    }

    /// `next` for a few rows, which would not repay a run.
    #[inline(always)]
    pub(super) fn next_picked(&mut self) -> Option<S::Row<T>>
    where
        T: Clone,
    {
        if self.spend() { Some(self.row_of(self.front.as_ref())) } else { None }
    }

    /// Returns false unless a whole run starts at the next row.
    #[inline(never)]
    fn look_ahead(&mut self) -> bool
    where
        T: Clone,
    {
        self.settle();
        let tails = if self.done || self.len_of_run() == 0 {
            &[]
        } else {
            self.family.tails(self.front.as_ref())
        };
        if !tails.is_empty() {
            self.ahead.start(&self.items, self.front.as_ref(), self.family.width(), tails);
        }
        !tails.is_empty()
    }

    fn step_back(&mut self) {
        self.done = self.is_on_last_row();
        if let (false, Some(back)) = (self.done, &mut self.back) {
            self.family.retreat(back);
        }
    }
}

impl<F: PoolFamily, T: Clone, S: Shape> Iterator for Iter<F, T, S> {
    type Item = S::Row<T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let is_ahead = const { Self::LOOKS_AHEAD }
            && (!self.ahead.is_spent() || self.family.has_tails() && self.look_ahead());
        if is_ahead { Some(self.ahead.next::<S>()) } else { self.next_picked() }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.window().size_hint()
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        if n > JUMP {
            self.narrow(|window| window.skip(Count::of(n)));
        } else {
            (0..n).for_each(|_| _ = self.spend());
        }
        self.next_picked()
    }

    #[track_caller]
    fn count(self) -> usize {
        self.size_hint().1.expect("the count does not fit in usize: use `sequence().count()`")
    }

    fn last(mut self) -> Option<Self::Item> {
        self.next_back()
    }

    #[inline(always)]
    fn fold<A, G: FnMut(A, Self::Item) -> A>(mut self, start: A, mut combine: G) -> A {
        let Continue(result) = self.try_rows::<_, core::convert::Infallible>(
            start,
            #[inline(always)]
            move |so_far, row| Continue(combine(so_far, row)),
        );
        result
    }

    #[inline(always)]
    fn for_each<G: FnMut(Self::Item)>(self, mut visit: G) {
        self.fold(
            (),
            #[inline(always)]
            move |(), row| visit(row),
        );
    }

    #[inline(always)]
    fn find_map<B, G: FnMut(Self::Item) -> Option<B>>(&mut self, mut wanted: G) -> Option<B> {
        // `filter` and `filter_map` call this for each row that they pass, and often one of the next
        // few will do. Entering and leaving the quick loop costs more than those.
        for _ in 0..6 {
            if let found @ Some(_) = wanted(self.next_picked()?) {
                return found;
            }
        }
        self.try_rows(
            (),
            #[inline(always)]
            move |(), row| wanted(row).map_or(Continue(()), Break),
        )
        .break_value()
    }

    #[inline(always)]
    fn find<P: FnMut(&Self::Item) -> bool>(&mut self, mut wanted: P) -> Option<Self::Item> {
        self.find_map(
            #[inline(always)]
            move |row| if wanted(&row) { Some(row) } else { None },
        )
    }

    #[inline(always)]
    fn any<P: FnMut(Self::Item) -> bool>(&mut self, mut wanted: P) -> bool {
        self.try_rows(
            (),
            #[inline(always)]
            move |(), row| if wanted(row) { Break(()) } else { Continue(()) },
        )
        .is_break()
    }

    #[inline(always)]
    fn all<P: FnMut(Self::Item) -> bool>(&mut self, mut wanted: P) -> bool {
        !self.any(
            #[inline(always)]
            move |row| !wanted(row),
        )
    }

    #[inline(always)]
    fn position<P: FnMut(Self::Item) -> bool>(&mut self, mut wanted: P) -> Option<usize> {
        let found = self.try_rows(
            0u64,
            #[inline(always)]
            move |index, row| if wanted(row) { Break(index) } else { Continue(index + 1) },
        );
        found
            .break_value()
            .map(|index| index.try_into().expect("the position does not fit in usize"))
    }
}

impl<F: PoolFamily, T: Clone, S: Shape> DoubleEndedIterator for Iter<F, T, S> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.settle();
        if self.done {
            return None;
        }
        self.back.get_or_insert_with(|| self.family.last_state());
        let row = self.row_of(self.back.as_deref()?);
        self.step_back();
        Some(row)
    }

    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        if n > JUMP && !self.window().len.is_boundless() {
            self.narrow(|window| window.take(window.len.minus(Count::of(n))));
        } else {
            (0..n).map_while(|_| self.next_back()).for_each(drop);
        }
        self.next_back()
    }
}

impl<F: PoolFamily, T: Clone, S: Shape> FusedIterator for Iter<F, T, S> {}

impl<F: Family, T: fmt::Debug, S: Shape> fmt::Debug for Iter<F, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter")
            .field("items", &self.items)
            .field("remaining", &self.window().len.to_u128())
            .finish_non_exhaustive()
    }
}
