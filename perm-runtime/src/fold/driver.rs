//! The split-fold driver: writes consecutive rows in constant memory, from any rank.

use core::ops::ControlFlow;

use super::{Perms, tables::Tables};
use crate::simd::{Aligned, Table, gather, lane::Lane};
use crate::{Backend, count::Wide, lehmer};

/// Writes all of `perms`, over `items`, to a buffer of exactly that size.
#[inline]
pub(super) fn fill<const K: usize>(perms: &Perms<K>, items: &[u8; K], out: &mut [u8]) {
    let backend = Backend::current();
    match perms.kernel_on(backend) {
        Some(kernel) => kernel(backend, &Lane::load(items), &mut digits_at_start(perms), out),
        None => fill_generically(perms, items, out),
    }
}

/// Kept out of line: a small fill would spend a third of its time on this stack frame.
#[inline(never)]
fn fill_generically<const K: usize>(perms: &Perms<K>, items: &[u8; K], out: &mut [u8]) {
    Generic::new(perms.window.start, items).write(out);
}

/// Streams all of `perms`, over `items`, through one block on the stack.
#[inline]
pub(super) fn walk_blocks<const K: usize, B>(
    perms: &Perms<K>,
    items: &[u8; K],
    visit: impl FnMut(&[[u8; K]]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    // A whole number of base blocks for either writer, and small beside a first-level cache.
    if const { K <= 5 || K > 16 } {
        walk_through::<K, 120, B>(perms, items, visit)
    } else if const { K > 6 && K <= 10 } {
        walk_through::<K, 1440, B>(perms, items, visit)
    } else {
        walk_through::<K, 720, B>(perms, items, visit)
    }
}

#[inline]
fn walk_through<const K: usize, const ROWS: usize, B>(
    perms: &Perms<K>,
    items: &[u8; K],
    mut visit: impl FnMut(&[[u8; K]]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let (start, mut left) = (perms.window.start, perms.window.len);
    let mut block = Aligned([[0; K]; ROWS]);
    let (backend, lane, mut digits) =
        (Backend::current(), Lane::load(items), digits_at_start(perms));
    let mut generic = None;
    // A short first block puts all the later ones on a block boundary.
    let mut room = ROWS - start.div_rem(ROWS).1;
    while !left.is_zero() {
        let rows = &mut block.0[..left.at_most(room)];
        let bytes = rows.as_flattened_mut();
        match perms.kernel_on(backend) {
            Some(kernel) => kernel(backend, &lane, &mut digits, bytes),
            None => generic.get_or_insert_with(|| Generic::new(start, items)).write(bytes),
        }
        visit(rows)?;
        (left, room) = (left.minus(Wide::of(rows.len())), ROWS);
    }
    ControlFlow::Continue(())
}

/// The Lehmer code of the first row, as an emitted kernel takes it.
#[inline(always)]
fn digits_at_start<const K: usize>(perms: &Perms<K>) -> [u8; 16] {
    let mut digits = [0; 16];
    if K <= 16 && !perms.window.start.is_zero() {
        lehmer::decode(perms.window.start, K, &mut digits[..K]);
    }
    digits
}

/// The position of the driver that serves every K with the one generic shuffle kernel.
struct Generic<const K: usize> {
    outer: Table,
    digits: [u8; K],
    /// The bytes of the current block that are behind us.
    written: usize,
}

impl<const K: usize> Generic<K> {
    const OUTER_LEVELS: usize = K - Tables::<K>::DEPTH;

    fn new(start: Wide, items: &[u8; K]) -> Self {
        let (mut outer, mut digits) = (Table::new(items), [0; K]);
        lehmer::decode(start, K, &mut digits);
        let (head, tail) = digits.split_at(Self::OUTER_LEVELS);
        lehmer::arrange(outer.entries_mut(), head);
        Self { outer, digits, written: lehmer::offset_in_block(tail) * K }
    }

    fn write(&mut self, mut out: &mut [u8]) {
        while !out.is_empty() {
            let indices = &Tables::<K>::BASE[self.written..];
            let (now, later) = out.split_at_mut(indices.len().min(out.len()));
            gather(&self.outer, &indices[..now.len()], now);
            self.written += now.len();
            if now.len() == indices.len() {
                lehmer::advance(self.outer.entries_mut(), &mut self.digits[..Self::OUTER_LEVELS]);
                self.written = 0;
            }
            out = later;
        }
    }
}
