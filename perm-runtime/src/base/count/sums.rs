//! The ways to make a sum from parts that each have a cap.

use alloc::{vec, vec::Vec};
use core::iter::successors;

use super::Natural;

/// The most numbers in a table of [`capped_sums`].
pub(crate) const MAX_CELLS: usize = 1 << 22;

/// The ways to make each sum up to `total`: with no part, and then with one more for each cap.
pub(crate) fn capped_sums<N: Natural>(
    mut caps: impl Iterator<Item = usize>,
    total: usize,
) -> impl Iterator<Item = Vec<N>> {
    let mut no_parts = vec![N::of(0); total + 1];
    no_parts[0] = N::of(1);
    successors(Some(no_parts), move |ways| Some(sliding_sums(ways, caps.next()?.min(total) + 1)))
}

/// The sum of each number and those before it, `span` in all. A saturated number cannot be taken
/// away again, so a window is the end of one chunk plus the start of the next.
fn sliding_sums<N: Natural>(numbers: &[N], span: usize) -> Vec<N> {
    let mut sums = Vec::with_capacity(numbers.len());
    let mut ends = vec![N::of(0); span + 1];
    for chunk in numbers.chunks(span) {
        let mut start = N::of(0);
        for (number, end) in chunk.iter().zip(&ends[1..]) {
            start = start.plus(number);
            sums.push(start.plus(end));
        }
        (0..chunk.len()).rev().for_each(|at| ends[at] = ends[at + 1].plus(&chunk[at]));
    }
    sums
}
