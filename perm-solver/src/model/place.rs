//! The first words of a state, which say what items can come next.
//!
//! The *place* of a permutation is the set of the items that it has used, in as many words as that
//! needs. That of a combination is the least item that it can take. That of a tuple is the number of
//! different digits so far, if its digits are interchangeable.

use super::formula::Word;

/// A word of a set leaves two bits free.
pub(crate) const ITEMS_IN_WORD: usize = 62;
pub(crate) const ALL_ITEMS: u64 = (1 << ITEMS_IN_WORD) - 1;

// In the first word, those bits mark the prefixes of a range's first row and of its last.
pub(crate) const IS_FIRST: Word = 1 << ITEMS_IN_WORD;
pub(crate) const IS_LAST: Word = IS_FIRST << 1;
pub(crate) const AT_EDGE: Word = IS_FIRST | IS_LAST;

/// The word of a set that has an item, and the item's bit there.
#[inline]
pub(crate) fn bit_of(item: usize) -> (usize, Word) {
    if item < ITEMS_IN_WORD {
        (0, 1 << item)
    } else {
        (item / ITEMS_IN_WORD, 1 << (item % ITEMS_IN_WORD))
    }
}

/// Whether the state of a permutation has used an item.
#[inline]
pub(crate) fn has_used(state: &[Word], item: usize) -> bool {
    let (word, bit) = bit_of(item);
    state[word] & bit != 0
}

/// The sum of some values, one for each item, over those that the state of a permutation has not used.
#[inline]
pub(crate) fn unused_sum(values: &[f64], state: &[Word]) -> f64 {
    let mut sum = 0.0;
    for (values, &used) in values.chunks(ITEMS_IN_WORD).zip(state) {
        let mut unused = !used as u64 & ((1 << values.len()) - 1);
        while unused != 0 {
            sum += values[unused.trailing_zeros() as usize];
            unused &= unused - 1;
        }
    }
    sum
}
