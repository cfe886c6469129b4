//! Lets a sum over all rows merge prefixes whose costs differ.
//!
//! Such a state needs only the sum of its prefixes' costs. It holds the cost of one of them, and the
//! *excess* of the others over that. The stages then run as usual, and pass the excess on.

use crate::model::Word;

/// That of the words after a state's key.
#[inline]
pub(crate) fn excess_of(words: &[Word]) -> i128 {
    let [.., low, high] = *words else { return 0 };
    i128::from(high) << 64 | i128::from(low as u64)
}

/// Adds so many prefixes to a state. Both slices are the words after the key.
#[inline]
pub(crate) fn merge_excess(own: &mut [Word], other: &[Word], count: u128) {
    let excess = excess_of(own).wrapping_add(excess_of(other));
    if let [cost, low, high] = own {
        let difference = i128::from(other[0]) - i128::from(*cost);
        let excess = excess.wrapping_add(difference.wrapping_mul(count as i128));
        (*low, *high) = (excess as Word, (excess >> 64) as Word);
    }
}
