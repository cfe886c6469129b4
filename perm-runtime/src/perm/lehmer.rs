//! The moves of the split fold, and its odometer.
//!
//! `digits[d]` says which of the items left was brought to position `d`. There may be fewer digits
//! than items; the items past them stay in their original order.

use crate::base::{Index, Rank};

/// The move: brings the item `by` places on to the front, and keeps the others in order.
#[inline(always)]
pub(crate) const fn bring_forward<T>(items: &mut [T], level: usize, by: usize) {
    // Neighbours would be swapped as one vector, which has to wait for the stores before it.
    let mut from = level;
    while from < level + by {
        from += 1;
        items.swap(level, from);
    }
}

/// Applies each level's move to `items`, which start in their original order.
#[inline]
pub(crate) fn arrange<T>(items: &mut [T], digits: &[usize]) {
    for (level, &digit) in digits.iter().enumerate() {
        bring_forward(items, level, digit);
    }
}

/// Steps to the next arrangement in constant amortised time. The last wraps to the first, and
/// returns `false`.
#[inline]
pub(crate) const fn advance<T>(items: &mut [T], digits: &mut [usize]) -> bool {
    let mut level = digits.len();
    while level > 0 {
        level -= 1;
        let next = digits[level] + 1;
        if level + next < items.len() {
            digits[level] = next;
            items.swap(level, level + next);
            return true;
        }
        digits[level] = 0;
        let mut from = items.len() - 1;
        while from > level {
            items.swap(level, from);
            from -= 1;
        }
    }
    false
}

/// Writes the base block: each arrangement of `0..pool` that moves only `levels`, in order. A row
/// takes `stride` bytes. Returns the number of rows.
pub(crate) const fn write_base_block(
    mut out: &mut [u8],
    stride: usize,
    pool: usize,
    levels: core::ops::Range<usize>,
) -> usize {
    let mut items = [0; 256];
    let mut digits = [0; 8];
    let mut rows = 0;
    while rows < pool {
        items[rows] = rows as u8;
        rows += 1;
    }
    let digits = digits.split_at_mut(levels.end - levels.start).0;
    rows = 0;
    loop {
        let row;
        (row, out) = out.split_at_mut(stride);
        row.copy_from_slice(items.split_at(stride).0);
        rows += 1;
        if !advance(items.split_at_mut(pool).0.split_at_mut(levels.start).1, digits) {
            return rows;
        }
    }
}

/// The digit at one position of distinct items: how many smaller ones were still unused.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn digit<I: Index>(row: &[I], at: usize) -> usize {
    row[at].to_usize() - row[..at].iter().filter(|&&earlier| earlier < row[at]).count()
}

/// Writes the digits of `rank` for a pool of `n` over zeroed `digits`.
#[inline]
pub(crate) fn decode<I: Index>(mut rank: impl Rank, n: usize, digits: &mut [I]) {
    for (level, digit) in digits.iter_mut().enumerate().rev() {
        if rank.is_zero() {
            break;
        }
        let (quotient, remainder) = rank.div_rem(n - level);
        rank = quotient;
        *digit = I::new(remainder);
    }
}

/// The rank of `digits` for a pool of `n`.
#[inline]
pub(crate) fn encode<N: Rank>(n: usize, digits: impl IntoIterator<Item = usize>) -> N {
    let mut rank = N::of(0);
    for (level, digit) in digits.into_iter().enumerate() {
        rank = rank.scale(n - level).plus(&N::of(digit));
        if rank.is_boundless() {
            break;
        }
    }
    rank
}

/// The rank of the last digits alone, which choose from `pool` items: the row's offset in its block.
#[inline]
pub(crate) fn offset_in_block(tail: &[usize], pool: usize) -> usize {
    tail.iter().enumerate().fold(0, |offset, (level, digit)| offset * (pool - level) + digit)
}

/// `n!` for the few levels of a block.
pub(crate) const fn factorial(n: usize) -> usize {
    if n == 0 { 1 } else { n * factorial(n - 1) }
}
