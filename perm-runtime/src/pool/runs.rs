//! Each family's quickest loop over a run: the rows that share all but their last few items.

use core::ops::ControlFlow;

use crate::families::{combinations::CombinationFamily, derangements::DerangementFamily};
use crate::families::{gray::GrayFamily, lengths::LengthsFamily, multiset::MultisetFamily};
use crate::families::{multiset_combinations::MultisetCombinationFamily, tuples::TupleFamily};
use crate::sequence::rows::Family;

/// The positions that no run changes.
#[inline(always)]
pub(super) const fn prefix_len(width: usize) -> usize {
    if width > 4 { width - 4 } else { 1 }
}

/// A family that a pool can iterate over.
pub trait PoolFamily: Family {
    /// Whether `has_tails` can be true.
    const HAS_TAILS: bool = false;

    /// Whether rows are inline, and long enough for `tails` to pay.
    #[inline(always)]
    fn has_tails(&self) -> bool {
        false
    }

    /// The last four items of each row of a run that starts at this state, as offsets into the state
    /// from the first of them. It is empty inside a run.
    fn tails(&self, _state: &[usize]) -> &'static [[u8; 4]] {
        &[]
    }

    /// Steps past that run. It returns false if that was the last.
    fn skip_tails(&self, state: &mut [usize]) -> bool {
        self.advance(state)
    }

    /// Folds over one or more rows of length `K`, from the current one to at most the end of its
    /// run. Then the state is on the row that broke, or else on the next if there is one.
    #[inline(always)]
    fn fold_run<'a, const K: usize, T, A, B>(
        &self,
        items: &'a [T],
        state: &mut [usize],
        so_far: A,
        combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, (A, bool)> {
        one_row(self, items, state, so_far, combine)
    }

    #[inline(always)]
    fn has_runs(&self) -> bool {
        true
    }

    /// Whether an index can come after these, so that equal items can be told apart.
    fn admits(&self, _prefix: &[usize], _index: usize) -> bool {
        true
    }
}

#[inline(always)]
pub(super) fn pick<'a, const K: usize, T>(items: &'a [T], state: &[usize]) -> [&'a T; K] {
    let row = &state[..K];
    let mut at = 0;
    let mut picked = [&items[row[0]]; K];
    while at < K {
        picked[at] = &items[row[at]];
        at += 1;
    }
    picked
}

#[inline(always)]
pub(super) fn one_row<'a, const K: usize, T, A, B>(
    family: &impl Family,
    items: &'a [T],
    state: &mut [usize],
    so_far: A,
    mut combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
) -> ControlFlow<B, (A, bool)> {
    ControlFlow::Continue((combine(so_far, pick(items, state))?, family.advance(state)))
}

/// A run as nested loops. `range(position, item before)` gives the items of a position.
#[inline(always)]
fn nest<'a, const K: usize, T, A, B>(
    items: &'a [T],
    state: &mut [usize; K],
    range: impl Fn(usize, usize) -> core::ops::Range<usize>,
    mut so_far: A,
    mut combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
) -> ControlFlow<B, A> {
    let mut row = *state;
    let mut picked = pick::<K, T>(items, state);
    macro_rules! loops {
        ($left:literal $($inner:literal)*) => {
            loop {
                loops!($($inner)*);
                if const { $left >= K } {
                    break;
                }
                let at = K.wrapping_sub($left);
                if row[at] + 1 >= range(at, 0).end {
                    break;
                }
                row[at] += 1;
                picked[at] = &items[row[at]];
                $(row[K - $inner] = range(K - $inner, row[K - $inner - 1]).start;
                picked[K - $inner] = &items[row[K - $inner]];)*
                row[K - 1] = range(K - 1, row[K - 2]).start;
            }
        };
        () => {
            let lasts = &items[..range(K - 1, 0).end];
            let mut index = row[K - 1];
            while index < lasts.len() {
                picked[K - 1] = &lasts[index];
                so_far = match combine(so_far, picked) {
                    ControlFlow::Continue(so_far) => so_far,
                    stop => {
                        row[K - 1] = index;
                        *state = row;
                        return stop;
                    }
                };
                index += 1;
            }
        };
    }
    loops!(4 3 2);
    row[K - 1] = range(K - 1, 0).end - 1;
    *state = row;
    ControlFlow::Continue(so_far)
}

#[inline(always)]
fn as_row<const K: usize>(state: &mut [usize]) -> &mut [usize; K] {
    state.first_chunk_mut().expect("the row is K long")
}

impl<const REPEATS: bool> PoolFamily for CombinationFamily<REPEATS> {
    #[inline(always)]
    fn fold_run<'a, const K: usize, T, A, B>(
        &self,
        items: &'a [T],
        state: &mut [usize],
        so_far: A,
        combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, (A, bool)> {
        let n = items.len();
        let row = as_row(state);
        let range = |at: usize, before: usize| before + Self::GAP..n - (K - 1 - at) * Self::GAP;
        let so_far = nest(items, row, range, so_far, combine)?;
        ControlFlow::Continue((so_far, Self { n, k: K }.advance(row)))
    }

    fn admits(&self, prefix: &[usize], index: usize) -> bool {
        prefix.last().is_none_or(|before| index >= before + Self::GAP)
    }
}

impl PoolFamily for TupleFamily {
    #[inline(always)]
    fn fold_run<'a, const K: usize, T, A, B>(
        &self,
        items: &'a [T],
        state: &mut [usize],
        so_far: A,
        combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, (A, bool)> {
        let ranges = &self.ranges[..K];
        let row = as_row(state);
        let so_far = nest(items, row, |at, _| ranges[at].start..ranges[at].end, so_far, combine)?;
        ControlFlow::Continue((so_far, self.advance(row)))
    }

    #[inline]
    fn admits(&self, prefix: &[usize], index: usize) -> bool {
        self.ranges.get(prefix.len()).is_some_and(|range| range.contains(&index))
    }
}

impl<F: PoolFamily> PoolFamily for LengthsFamily<F> {
    #[inline(always)]
    fn fold_run<'a, const K: usize, T, A, B>(
        &self,
        items: &'a [T],
        state: &mut [usize],
        so_far: A,
        combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, (A, bool)> {
        let (part, own) = self.current(state);
        let (so_far, more) = part.fold_run(items, own, so_far, combine)?;
        ControlFlow::Continue((so_far, more || self.next_part(state)))
    }

    #[inline(always)]
    fn has_runs(&self) -> bool {
        self.parts.iter().all(F::has_runs)
    }

    fn admits(&self, prefix: &[usize], index: usize) -> bool {
        self.parts.last().is_none_or(|longest| longest.admits(prefix, index))
    }
}

impl PoolFamily for DerangementFamily {
    fn admits(&self, prefix: &[usize], index: usize) -> bool {
        index != prefix.len() && !prefix.contains(&index)
    }
}

impl PoolFamily for GrayFamily {}

impl PoolFamily for MultisetFamily {}

impl PoolFamily for MultisetCombinationFamily {}
