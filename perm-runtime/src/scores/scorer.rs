//! A formula as the engine sees it, and the loop that runs it one row at a time.

use super::formula::Formula;
use super::score::{Key, Number};
use super::space::{Choice, Space};
use super::trace::{Tracer, Type};
use crate::perm::lehmer;

/// A formula with its types erased, so that all else is compiled once, in this crate.
pub(super) trait Scorer {
    fn space(&self) -> Space;

    fn score_type(&self) -> Type;

    fn trace(&self, tracer: &Tracer<'_>);

    /// Scores as many rows as `hits` has room for, from `row` on, and steps past them. Those whose keys are
    /// at most `limit` are written with their places, and their number is returned.
    fn scan(&self, row: &mut [usize], limit: Key, hits: &mut [(Key, usize)]) -> usize;

    fn key(&self, row: &[usize]) -> Option<Key> {
        let hit = &mut [(0, 0)];
        (self.scan(&mut row.to_vec(), Key::MAX, hit) == 1).then_some(hit[0].0)
    }
}

/// Keys in which the scores that are wanted come first.
pub(super) struct Keyed<'a, F> {
    pub(super) formula: &'a F,
    pub(super) space: Space,
    pub(super) is_high: bool,
}

impl<F: Formula> Scorer for Keyed<'_, F> {
    fn space(&self) -> Space {
        self.space
    }

    fn score_type(&self) -> Type {
        Type::of::<F::Score>().expect("a score is a primitive number")
    }

    fn trace(&self, tracer: &Tracer<'_>) {
        self.formula.trace(tracer);
    }

    fn scan(&self, row: &mut [usize], limit: Key, hits: &mut [(Key, usize)]) -> usize {
        scan(self.formula, self.space, -Key::from(self.is_high), row, limit, hits)
    }
}

/// As arguments, the row and the hits are known to be apart from all that the closure reads.
#[inline(never)]
fn scan<F: Formula>(
    formula: &F,
    space: Space,
    flip: Key,
    row: &mut [usize],
    limit: Key,
    hits: &mut [(Key, usize)],
) -> usize {
    let (mut found, mut ends) = (0, Ends::of(space, row));
    for at in 0..hits.len() {
        // While hits are rare, a branch costs less than the stores.
        if let Some(key) = formula.score(row).and_then(Number::to_key)
            && (found > 2 || key ^ flip <= limit)
        {
            hits[found] = (key ^ flip, at);
            found += usize::from(key ^ flip <= limit);
        }
        // Most steps change only the end of the row.
        match (ends.next(), row.last_chunk_mut()) {
            (Some(items), Some(end)) => *end = items,
            _ => match row.last_mut() {
                Some(last) if space.choice != Choice::Permutations && *last + 1 < space.items => {
                    *last += 1
                }
                _ => {
                    space.advance(row);
                    ends = Ends::of(space, row);
                }
            },
        }
    }
    found
}

/// The orders of the last four items of a permutation, from a table, which costs no mispredicted branch.
struct Ends {
    sorted: [usize; 4],
    later: core::slice::Iter<'static, [u8; 4]>,
}

impl Ends {
    const ORDERS: &[[u8; 4]] = &{
        let mut orders = [[0; 4]; 24];
        lehmer::write_base_block(orders.as_flattened_mut(), 4, 4, 0..4);
        orders
    };

    /// There are none unless the four are in their first order.
    #[inline]
    fn of(space: Space, row: &[usize]) -> Self {
        match row.last_chunk() {
            Some(sorted @ &[a, b, c, d])
                if space.choice == Choice::Permutations && a < b && b < c && c < d =>
            {
                Self { sorted: *sorted, later: Self::ORDERS[1..].iter() }
            }
            _ => Self { sorted: [0; 4], later: [].iter() },
        }
    }

    #[inline(always)]
    fn next(&mut self) -> Option<[usize; 4]> {
        let &[a, b, c, d] = self.later.next()?;
        let item = |slot: u8| self.sorted[usize::from(slot % 4)];
        Some([item(a), item(b), item(c), item(d)])
    }
}
