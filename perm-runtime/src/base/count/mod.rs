//! Counting that never wraps.

#[cfg(feature = "alloc")]
mod binomials;
mod natural;
mod saturating;
#[cfg(feature = "alloc")]
pub(crate) mod sums;
#[cfg(feature = "alloc")]
mod words;

pub use natural::{Natural, Rank};
pub use saturating::Count;
#[cfg(feature = "alloc")]
pub(crate) use {binomials::Binomials, natural::Alphabet};

/// The first number in `0..=last` that is `enough`, or `last`, in time logarithmic in the answer.
#[cfg(feature = "alloc")]
pub(crate) fn first_where(last: usize, mut enough: impl FnMut(usize) -> bool) -> usize {
    let mut low = 0;
    let mut high = 0;
    while high < last && !enough(high) {
        low = high + 1;
        high = high.saturating_mul(2).saturating_add(1).min(last);
    }
    while low < high {
        let middle = low + (high - low) / 2;
        if enough(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
