//! The odometer of the split fold.
//!
//! `digits[d]` says which of the items left was brought to position `d`. There may be fewer digits
//! than items; the items past them stay in their original order.

use crate::count::Wide;

/// A small number, stored as narrowly as its pool allows.
pub trait Digit: Copy {
    #[doc(hidden)]
    fn new(value: usize) -> Self;

    #[doc(hidden)]
    fn get(self) -> usize;
}

macro_rules! digits {
    ($($digit:ty)*) => {$(
        impl Digit for $digit {
            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
digits!(u8 u16 u32 usize);

/// The digit at one position of distinct items: how many smaller ones were still unused.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn digit<D: Digit>(row: &[D], at: usize) -> usize {
    row[at].get() - row[..at].iter().filter(|earlier| earlier.get() < row[at].get()).count()
}

/// Writes the digits of `rank` for a pool of `n` over zeroed `digits`.
#[inline]
pub(crate) fn decode<D: Digit>(mut rank: Wide, n: usize, digits: &mut [D]) {
    for (level, digit) in digits.iter_mut().enumerate().rev() {
        if rank.is_zero() {
            break;
        }
        let (quotient, remainder) = rank.div_rem(n - level);
        (rank, *digit) = (quotient, D::new(remainder));
    }
}

/// The rank of `digits` for a pool of `n`.
#[inline]
pub(crate) fn encode(n: usize, digits: impl IntoIterator<Item = usize>) -> Wide {
    let mut rank = Wide::ZERO;
    for (level, digit) in digits.into_iter().enumerate() {
        rank = rank.scale(n - level).plus(Wide::of(digit));
        if rank.is_boundless() {
            break;
        }
    }
    rank
}

/// Applies each level's move to `items`, which start in their original order.
#[inline]
pub(crate) fn arrange<T, D: Digit>(items: &mut [T], digits: &[D]) {
    for (level, digit) in digits.iter().enumerate() {
        for from in (level..level + digit.get()).rev() {
            items.swap(from, from + 1);
        }
    }
}

/// Steps to the next arrangement in constant amortised time. The last wraps to the first.
#[inline]
pub(crate) fn advance<T, D: Digit>(items: &mut [T], digits: &mut [D]) {
    for (level, digit) in digits.iter_mut().enumerate().rev() {
        let next = digit.get() + 1;
        if level + next < items.len() {
            *digit = D::new(next);
            return items.swap(level, level + next);
        }
        *digit = D::new(0);
        for from in level + 1..items.len() {
            items.swap(from - 1, from);
        }
    }
}

/// The rank of the last digits alone: the row's offset in its block.
#[inline]
pub(crate) fn offset_in_block(tail: &[u8]) -> usize {
    let levels = tail.iter().zip((1..=tail.len()).rev());
    levels.fold(0, |offset, (&digit, radix)| offset * radix + usize::from(digit))
}

/// `n!` for the few levels of a block.
pub(crate) const fn factorial(n: usize) -> usize {
    if n == 0 { 1 } else { n * factorial(n - 1) }
}
