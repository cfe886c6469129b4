//! Counting that never wraps.

#[cfg(feature = "bigint")]
mod big;
#[cfg(feature = "bigint")]
mod estimate;
mod natural;
mod wide;
#[cfg(feature = "alloc")]
mod words;

#[cfg(feature = "bigint")]
pub(crate) use estimate::Estimate;
#[cfg(feature = "alloc")]
pub(crate) use words::Alphabet;
pub use {natural::Natural, wide::Wide};

/// The first number in `0..=last` that is `enough`, or `last`, in time logarithmic in the answer.
#[cfg(feature = "alloc")]
pub(crate) fn first_where(last: usize, mut enough: impl FnMut(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, 0);
    while high < last && !enough(high) {
        (low, high) = (high + 1, high.saturating_mul(2).saturating_add(1).min(last));
    }
    while low < high {
        let middle = low + (high - low) / 2;
        if enough(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
