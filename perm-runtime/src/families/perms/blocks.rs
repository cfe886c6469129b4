//! The rows of a `Perms<K>` in bulk: from its emitted kernel, or else from the driver.

use core::ops::ControlFlow;

use super::Perms;
use crate::base::simd::{Aligned, ShuffleTable, lane::Lane};
use crate::base::{Backend, Count};
use crate::fold::{driver::MoveRuns, driver::drive, tables::Tables};
use crate::perm::lehmer;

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
    let (mut runs, mut written) = runs_from(perms.window.start, items);
    drive(&mut runs, &mut written, out);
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
    let start = perms.window.start;
    let mut left = perms.window.len;
    let mut block = Aligned([[0; K]; ROWS]);
    let backend = Backend::current();
    let lane = Lane::load(items);
    let mut digits = digits_at_start(perms);
    let mut generic = None;
    // A short first block puts all the later ones on a block boundary.
    let mut room = ROWS - start.div_rem(ROWS).1;
    while !left.is_zero() {
        let rows = &mut block.0[..left.at_most(room)];
        let bytes = rows.as_flattened_mut();
        match perms.kernel_on(backend) {
            Some(kernel) => kernel(backend, &lane, &mut digits, bytes),
            None => {
                let (runs, written) = generic.get_or_insert_with(|| runs_from(start, items));
                drive(runs, written, bytes);
            }
        }
        visit(rows)?;
        left = left.minus(Count::of(rows.len()));
        room = ROWS;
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

/// The run that holds the row `start`, and the bytes of it before that row.
fn runs_from<const K: usize>(
    start: Count,
    items: &[u8; K],
) -> (MoveRuns<[usize; K], &'static [u8], 1>, usize) {
    let mut outer = ShuffleTable::new(items);
    let mut digits = [0; K];
    let levels = K - Tables::<K>::DEPTH;
    lehmer::decode(start, K, &mut digits);
    lehmer::arrange(outer.entries_mut(), &digits[..levels]);
    let written = lehmer::offset_in_block(&digits[levels..], K - levels) * K;
    (MoveRuns { outer, digits, levels, templates: [Tables::<K>::BASE] }, written)
}
