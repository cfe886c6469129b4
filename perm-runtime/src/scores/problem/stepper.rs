//! Steps from row to row, for the loops that call the closure on each.

use super::SpaceKind;
use super::ranks::advance_digits;
use super::segment::{Segment, Variant};
use crate::perm::lehmer;

/// Each order of four items, as indices into their sorted list.
const ORDERS_OF_FOUR: &[[u8; 4]] = &{
    let mut orders = [[0; 4]; 24];
    lehmer::write_base_block(orders.as_flattened_mut(), 4, 4, 0..4);
    orders
};

/// Does what [`Segment::advance`] does, with shortcuts for the steps that change only the row's end.
pub(crate) struct Stepper<'a> {
    segment: &'a Segment,
    /// The orders of a permutation's last four items come from a table, which costs no mispredicted
    /// branch.
    later_orders: core::slice::Iter<'static, [u8; 4]>,
    last_four: [usize; 4],
    /// The last item of a combination or a tuple counts up to this. It is 0 for other rows.
    last_end: usize,
    /// Where the state has the unused item that takes the last position next, if there is one.
    next_unused: usize,
    /// The radix of a tuple whose positions all have the same one, and else 0.
    radix: usize,
}

impl<'a> Stepper<'a> {
    #[inline]
    pub(crate) fn new(segment: &'a Segment, state: &[usize]) -> Self {
        let mut stepper = Self {
            segment,
            later_orders: [].iter(),
            last_four: [0; 4],
            last_end: 0,
            next_unused: usize::MAX,
            radix: 0,
        };
        let width = segment.space.width;
        match (segment.space.kind, &segment.variant, state.last_chunk()) {
            (_, Variant::Other(_), _) => {}
            _ if width == 0 => {}
            (SpaceKind::Permutations, ..) if width < state.len() => {
                let (row, unused) = state.split_at(width);
                stepper.next_unused = width + unused.partition_point(|&item| item < row[width - 1]);
            }
            // The table serves only from the first order of the four on.
            (SpaceKind::Permutations, _, Some(&[a, b, c, d])) if a < b && b < c && c < d => {
                stepper.last_four = [a, b, c, d];
                stepper.later_orders = ORDERS_OF_FOUR[1..].iter();
            }
            (SpaceKind::Permutations, ..) => {}
            (SpaceKind::Tuples, Variant::Plain, _) => stepper.radix = segment.space.items,
            _ => stepper.last_end = segment.radix(width - 1),
        }
        stepper
    }

    /// Gives a position before which the row has not changed.
    #[inline(always)]
    pub(crate) fn advance(&mut self, state: &mut [usize]) -> usize {
        let len = state.len();
        if let (Some(&[a, b, c, d]), Some(end)) = (self.later_orders.next(), state.last_chunk_mut())
        {
            let item = |index: u8| self.last_four[usize::from(index % 4)];
            *end = [item(a), item(b), item(c), item(d)];
            return len - 4;
        }
        if self.radix > 0 {
            return advance_digits(state, |_| self.radix);
        }
        if let Some(last) = state.last_mut()
            && *last + 1 < self.last_end
        {
            *last += 1;
            return len - 1;
        }
        if self.next_unused < len {
            let last = self.segment.space.width - 1;
            state.swap(last, self.next_unused);
            self.next_unused += 1;
            return last;
        }
        self.segment.advance(state);
        *self = Self::new(self.segment, state);
        0
    }
}
