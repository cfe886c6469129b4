//! The fused loop over permutations of a size that is known only at run time.

use alloc::{vec, vec::Vec};

use super::body::{Body, LocalTypes, run};
use super::unroll::{MAX_DEPTH, UnderLoops};
use super::{rows::whole_groups, speculation::Speculation};
use crate::base::{Count, Flow, proceed};
use crate::{perm::lehmer, sequence::Window};

/// Runs the user's code on the first `len` of each order of `items` in a window.
///
/// The sizes at which programs spend their time each get a copy of the unrolled loop. Fewer rows take
/// microseconds, and more take days.
#[inline(always)]
pub(crate) fn each_order<const DEPTH: usize, T: Clone, S: LocalTypes, R: Flow>(
    mut items: Vec<T>,
    len: usize,
    window: Window,
    speculation: impl Speculation,
    mut function: impl FnMut(&[T]) -> R,
    mut body: impl for<'a> Body<&'a [T], S, R>,
) -> R {
    if window.len.is_zero() {
        return R::PROCEED;
    }
    let mut digits = vec![0; len];
    let mut left = window.len;
    lehmer::decode(window.start, items.len(), &mut digits);
    lehmer::arrange(&mut items, &digits);

    // No loop encloses the sizes: the compiler's work on a nest of loops grows with its square.
    if matches!(len, 8..=14) && len == items.len() && speculation.holds(len) {
        const GROUP: usize = lehmer::factorial(MAX_DEPTH);
        let offset = lehmer::offset_in_block(&digits[len - MAX_DEPTH..], MAX_DEPTH);
        let lead = left.at_most((GROUP - offset) % GROUP);
        proceed!(one_by_one(&mut items, &mut digits, Count::of(lead), &mut function, &mut body));
        let (groups, rest) = left.minus(Count::of(lead)).div_rem(GROUP);
        // 14! / 120 fits 32 bits.
        let groups = groups.at_most(usize::MAX);
        macro_rules! sizes {
            ($($k:literal)*) => {
                $(if let Ok(own) = <&mut [T; $k]>::try_from(&mut items[..]) {
                    let flow;
                    (*own, flow) = run::<&[T], _, _, _, _>(&mut body, #[inline(always)] |visitor| {
                        let visit = super::inlined(#[inline(always)] |row: &[T; $k]| visitor.visit(&row[..], true, &mut function));
                        whole_groups::<$k, UnderLoops<DEPTH>, T, R>(own.clone(), &mut digits, groups, visit)
                    });
                    proceed!(flow);
                })else*
            };
        }
        sizes!(8 9 10 11 12 13 14);
        left = Count::of(rest);
    }
    one_by_one(&mut items, &mut digits, left, &mut function, &mut body)
}

#[inline(always)]
fn one_by_one<T, S: LocalTypes, R: Flow>(
    items: &mut [T],
    digits: &mut [usize],
    mut left: Count,
    function: &mut impl FnMut(&[T]) -> R,
    body: &mut impl for<'a> Body<&'a [T], S, R>,
) -> R {
    run::<&[T], _, _, _, _>(
        body,
        #[inline(always)]
        |visitor| {
            while !left.is_zero() {
                let rows = left.at_most(usize::MAX);
                for _ in 0..rows {
                    proceed!(visitor.visit(&items[..digits.len()], false, &mut *function).result);
                    lehmer::advance(items, digits);
                }
                left = left.minus(Count::of(rows));
            }
            R::PROCEED
        },
    )
}
