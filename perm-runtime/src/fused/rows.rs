//! The fused loop over permutations.

use super::pins::Pins;
use super::unroll::{Levels, Unrolled, Walker};
use crate::flow::{Flow, proceed};
use crate::{count::Count, fold::Perms, lehmer, perm::Perm, sequence::Source};

/// Calls `visit` on each row of `part`, with the last `DEPTH` levels unrolled.
#[inline(always)]
pub fn each_perm<const K: usize, const DEPTH: usize, R: Flow>(
    part: Perms<K>,
    pins: impl Pins,
    mut visit: impl FnMut(Perm<K>, bool) -> R,
) -> R {
    let indices = Perm::<K>::IDENTITY.to_array();
    each_arrangement::<K, DEPTH, u8, _, R>(
        part,
        indices,
        pins,
        #[inline(always)]
        |row, pinned| visit(Perm::trusted(*row), pinned),
    )
}

/// The same over the user's own items, which are swapped in place and never cloned.
#[inline(always)]
pub fn each_arrangement<const K: usize, const DEPTH: usize, T, P: Pins, R: Flow>(
    part: Perms<K>,
    mut items: [T; K],
    pins: P,
    mut visit: impl FnMut(&[T; K], bool) -> R,
) -> R {
    let (window, mut digits) = (part.window(), [0; K]);
    let (group, outer_levels) = (const { lehmer::factorial(DEPTH) }, K.saturating_sub(DEPTH));
    lehmer::decode(window.start, K, &mut digits);
    lehmer::arrange(&mut items, &digits);

    let mut left = window.len;
    while !left.is_zero() {
        let groups = left.at_most(usize::MAX) / group;
        if const { DEPTH > K } || groups == 0 || digits[outer_levels..] != [0; DEPTH] {
            proceed!(visit(&items, false));
            lehmer::advance(&mut items, &mut digits);
            left = left.minus(Count::ONE);
            continue;
        }
        let flow;
        (items, flow) = if const { P::SOME } && !pins.hold(K) {
            whole_groups::<K, Unrolled<DEPTH>, T, R>(
                items,
                &mut digits,
                groups,
                #[inline(always)]
                |row| visit(row, false),
            )
        } else {
            whole_groups::<K, Unrolled<DEPTH>, T, R>(
                items,
                &mut digits,
                groups,
                #[inline(always)]
                |row| visit(row, true),
            )
        };
        proceed!(flow);
        left = left.minus(Count::of(groups * group));
    }
    R::PROCEED
}

/// Runs through the last levels `groups` times, from their first order.
#[inline(always)]
pub(crate) fn whole_groups<const K: usize, L: Levels, T, R: Flow>(
    mut items: [T; K],
    digits: &mut [usize],
    groups: usize,
    mut visit: impl FnMut(&[T; K]) -> R,
) -> ([T; K], R) {
    for _ in 0..groups {
        // The outer levels index `items` at run time. Moved out, they can live in registers.
        let mut walker = InPlace { items, visit: &mut visit };
        let flow = L::walk(&mut walker, &());
        items = walker.items;
        if flow.stops() {
            return (items, flow);
        }
        lehmer::advance(&mut items, &mut digits[..K.saturating_sub(L::COUNT)]);
    }
    (items, R::PROCEED)
}

struct InPlace<'a, T, F, const K: usize> {
    items: [T; K],
    visit: &'a mut F,
}

impl<T, R: Flow, F: FnMut(&[T; K]) -> R, const K: usize> Walker for InPlace<'_, T, F, K> {
    type State = ();
    type Out = R;

    #[inline(always)]
    fn swap(&mut self, left: usize, other_left: usize) {
        self.items.swap(K - left, K - other_left);
    }

    #[inline(always)]
    fn enter(&mut self, (): &(), _: usize) -> Option<()> {
        Some(())
    }

    #[inline(always)]
    fn leaf(&mut self, (): &()) -> R {
        (self.visit)(&self.items)
    }
}
