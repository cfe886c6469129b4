//! The runs of permutations, whose last four positions come from a table.

use core::ops::ControlFlow;

use super::runs::{PoolFamily, one_row, pick, prefix_len};
use crate::families::{circular::CircularFamily, permutations::PermutationFamily};
use crate::{base::raw::row::INLINE, perm::lehmer};

/// The base blocks of a permutation's last four positions, for up to this many unused items.
const MOST_SPARE: usize = 12;

/// The more items are spare, the fewer levels a base block needs to be worth a loop.
#[inline]
const fn levels(spare: usize) -> usize {
    match spare {
        0..=1 => 4,
        2..=4 => 3,
        _ => 2,
    }
}

/// Those blocks, and where each starts.
static TAILS: ([[u8; 4]; 1422], [usize; MOST_SPARE + 2]) = {
    let mut tails = [[0; 4]; 1422];
    let mut starts = [0; MOST_SPARE + 2];
    let mut spare = 0;
    while spare <= MOST_SPARE {
        let room = tails.split_at_mut(starts[spare]).1.as_flattened_mut();
        starts[spare + 1] =
            starts[spare] + lehmer::write_base_block(room, 4, 4 + spare, 4 - levels(spare)..4);
        spare += 1;
    }
    (tails, starts)
};

impl PoolFamily for PermutationFamily {
    const HAS_TAILS: bool = true;

    #[inline(always)]
    fn has_tails(&self) -> bool {
        matches!(self.k, 5..=INLINE) && self.n.wrapping_sub(self.k) <= MOST_SPARE
    }

    #[inline(always)]
    fn tails(&self, state: &[usize]) -> &'static [[u8; 4]] {
        let spare = self.n - self.k;
        let starts_run = state.iter().rev().take(levels(spare)).all(|&digit| digit == 0);
        if starts_run { &TAILS.0[TAILS.1[spare]..TAILS.1[spare + 1]] } else { &[] }
    }

    #[inline(always)]
    fn skip_tails(&self, state: &mut [usize]) -> bool {
        let (order, digits) = state.split_at_mut(self.n);
        lehmer::advance(order, &mut digits[..self.k - levels(self.n - self.k)])
    }

    #[inline(always)]
    fn fold_run<'a, const K: usize, T, A, B>(
        &self,
        items: &'a [T],
        state: &mut [usize],
        mut so_far: A,
        mut combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, (A, bool)> {
        if const { K <= 4 } {
            return one_row(self, items, state, so_far, combine);
        }
        let spare = self.n - K;
        let prefix = prefix_len(K);
        let (order, digits) = state.split_at_mut(self.n);
        let outer = K - levels(spare);
        let mut tails = &TAILS.0[TAILS.1[spare]..TAILS.1[spare + 1]];
        let all = tails.len();
        let offset = lehmer::offset_in_block(&digits[outer..], self.n - outer);
        if offset > 0 {
            rewind(&mut order[outer..], &mut digits[outer..]);
            tails = &tails[offset..];
        }
        let mut picked = pick::<K, T>(items, order);
        let mut window = [&items[0]; 16];
        window.iter_mut().zip(&order[prefix..]).for_each(|(slot, &index)| *slot = &items[index]);
        while let [tail, later @ ..] = tails {
            let [a, b, c, d] = *tail;
            picked[prefix] = window[a as usize % 16];
            picked[prefix + 1] = window[b as usize % 16];
            picked[prefix + 2] = window[c as usize % 16];
            picked[prefix + 3] = window[d as usize % 16];
            so_far = match combine(so_far, picked) {
                ControlFlow::Continue(so_far) => so_far,
                ControlFlow::Break(found) => {
                    seek(&mut order[outer..], &mut digits[outer..], all - tails.len());
                    return ControlFlow::Break(found);
                }
            };
            tails = later;
        }
        ControlFlow::Continue((so_far, lehmer::advance(order, &mut digits[..outer])))
    }

    #[inline(always)]
    fn has_runs(&self) -> bool {
        self.k <= 4 || self.n - self.k <= MOST_SPARE
    }

    fn admits(&self, prefix: &[usize], index: usize) -> bool {
        !prefix.contains(&index)
    }
}

#[inline]
fn rewind(order: &mut [usize], digits: &mut [usize]) {
    order.sort_unstable();
    digits.fill(0);
}

#[inline]
fn seek(order: &mut [usize], digits: &mut [usize], offset: usize) {
    lehmer::decode(crate::base::Count::of(offset), order.len(), digits);
    lehmer::arrange(order, digits);
}

/// No run moves the first item, so the rows end where that would move.
impl PoolFamily for CircularFamily {
    const HAS_TAILS: bool = true;

    #[inline(always)]
    fn has_tails(&self) -> bool {
        self.0.has_tails()
    }

    #[inline(always)]
    fn tails(&self, state: &[usize]) -> &'static [[u8; 4]] {
        self.0.tails(state)
    }

    #[inline(always)]
    fn skip_tails(&self, state: &mut [usize]) -> bool {
        self.0.skip_tails(state) && state[0] == 0
    }

    #[inline(always)]
    fn fold_run<'a, const K: usize, T, A, B>(
        &self,
        items: &'a [T],
        state: &mut [usize],
        so_far: A,
        combine: impl FnMut(A, [&'a T; K]) -> ControlFlow<B, A>,
    ) -> ControlFlow<B, (A, bool)> {
        let (so_far, more) = self.0.fold_run(items, state, so_far, combine)?;
        ControlFlow::Continue((so_far, more && state[0] == 0))
    }

    fn admits(&self, prefix: &[usize], index: usize) -> bool {
        self.0.admits(prefix, index)
    }
}
