//! The fused loop over permutations.

use core::ops::ControlFlow::{self, Break, Continue};

use super::body::{Body, LocalTypes, Locals, Visited, run};
use super::speculation::Speculation;
use super::unroll::{Levels, Unrolled, Walker};
use crate::base::{Count, Flow, proceed};
use crate::perm::{Perm, lehmer};
use crate::{families::perms::Perms, sequence::Source};

/// Runs the user's code on each row of `part`, with the last `DEPTH` levels unrolled.
#[inline(always)]
pub fn each_perm<const K: usize, const DEPTH: usize, S: LocalTypes, R: Flow>(
    part: Perms<K>,
    speculation: impl Speculation,
    mut function: impl FnMut(Perm<K>) -> R,
    mut body: impl Body<Perm<K>, S, R>,
) -> R {
    each_arrangement::<K, DEPTH, u8, _, S, R>(
        part,
        Perm::<K>::IDENTITY.to_array(),
        speculation,
        #[inline(always)]
        move |row| function(Perm::trusted(*row)),
        #[inline(always)]
        move |action, row: Option<&[u8; K]>, locals: &mut Locals<'_, S>| {
            body(action, row.copied().map(Perm::trusted), locals)
        },
    )
}

/// The same over the user's own items, which are swapped in place and never cloned.
#[inline(always)]
pub fn each_arrangement<
    const K: usize,
    const DEPTH: usize,
    T,
    P: Speculation,
    S: LocalTypes,
    R: Flow,
>(
    part: Perms<K>,
    mut items: [T; K],
    speculation: P,
    mut function: impl FnMut(&[T; K]) -> R,
    mut body: impl for<'a> Body<&'a [T; K], S, R>,
) -> R {
    let window = part.window();
    let mut digits = [0; K];
    let group = const { lehmer::factorial(DEPTH) };
    let outer_levels = K.saturating_sub(DEPTH);
    lehmer::decode(window.start, K, &mut digits);
    lehmer::arrange(&mut items, &digits);

    let mut left = window.len;
    while !left.is_zero() {
        let groups = left.at_most(usize::MAX) / group;
        if const { DEPTH > K } || groups == 0 || digits[outer_levels..] != [0; DEPTH] {
            proceed!(run::<&[T; K], _, _, _, _>(
                &mut body,
                #[inline(always)]
                |visitor| visitor.visit(&items, false, &mut function).result
            ));
            lehmer::advance(&mut items, &mut digits);
            left = left.minus(Count::ONE);
            continue;
        }
        macro_rules! groups {
            ($guesses_hold:literal) => {
                run::<&[T; K], _, _, _, _>(
                    &mut body,
                    #[inline(always)]
                    |visitor| {
                        let visit = super::inlined(
                            #[inline(always)]
                            |row: &[T; K]| visitor.visit(row, $guesses_hold, &mut function),
                        );
                        whole_groups::<K, Unrolled<DEPTH>, T, R>(items, &mut digits, groups, visit)
                    },
                )
            };
        }
        let flow;
        (items, flow) = if const { P::HAS_GUESSES } && !speculation.holds(K) {
            groups!(false)
        } else {
            groups!(true)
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
    mut visit: impl FnMut(&[T; K]) -> Visited<R>,
) -> ([T; K], R) {
    let outer_levels = K.saturating_sub(L::COUNT);
    for _ in 0..groups {
        // The outer levels index `items` at run time, so only a copy can live in registers. If the
        // walker owned that copy, the walker and the results would stay in memory with it.
        let mut row = items;
        let mut walker = InPlace { items: &mut row, visit: &mut visit, visited: 0 };
        let flow = L::walk(&mut walker, &());
        let visited = walker.visited;
        items = row;
        let Break(mut flow) = flow else {
            lehmer::advance(&mut items, &mut digits[..outer_levels]);
            continue;
        };
        // After a cold path the unrolled rows could share nothing, so the rest go one by one.
        lehmer::decode(Count::of(visited - 1), L::COUNT, &mut digits[outer_levels..]);
        for _ in visited..const { lehmer::factorial(L::COUNT) } {
            if flow.result.stops() {
                break;
            }
            lehmer::advance(&mut items, digits);
            flow = visit(&items);
        }
        if flow.result.stops() {
            return (items, flow.result);
        }
        lehmer::advance(&mut items, digits);
    }
    (items, R::PROCEED)
}

struct InPlace<'a, T, F, const K: usize> {
    items: &'a mut [T; K],
    visit: &'a mut F,
    visited: usize,
}

impl<T, R: Flow, F: FnMut(&[T; K]) -> Visited<R>, const K: usize> Walker for InPlace<'_, T, F, K> {
    type State = ();
    type Out = ControlFlow<Visited<R>>;

    #[inline(always)]
    fn swap(&mut self, left: usize, other_left: usize) {
        self.items.swap(K - left, K - other_left);
    }

    #[inline(always)]
    fn enter(&mut self, (): &(), _: usize) -> Option<()> {
        Some(())
    }

    #[inline(always)]
    fn leaf(&mut self, (): &()) -> Self::Out {
        let flow = (self.visit)(self.items);
        self.visited += 1;
        if flow.result.stops() || flow.took_cold_path { Break(flow) } else { Continue(()) }
    }
}
