//! One 16-byte shuffle, for operations too short to pay for a dispatch.
//!
//! Short rows move as integers of 8, 4, 2 and 1 bytes. Copied as bytes they would pass through
//! memory, where a vector load has to wait for the narrow stores before it.

pub(crate) use crate::raw::shuffle::Lane;

impl Lane {
    /// The first 16 of `bytes`, padded with zeros.
    #[inline(always)]
    pub(crate) fn load(bytes: &[u8]) -> Self {
        if let Some(whole) = bytes.first_chunk() {
            return Self::new(*whole);
        }
        let (low, high) = bytes.split_at(bytes.len().min(8));
        Self::from_words([load_word(low), load_word(high)].map(u64::to_le))
    }

    /// Overwrites the first 16 of `bytes`, or all if there are fewer.
    #[inline(always)]
    pub(crate) fn store(self, bytes: &mut [u8]) {
        if let Some(whole) = bytes.first_chunk_mut() {
            *whole = self.bytes();
            return;
        }
        let (low, high) = bytes.split_at_mut(bytes.len().min(8));
        store_word(u64::from_le(self.words()[0]), low);
        store_word(u64::from_le(self.words()[1]), high);
    }
}

/// Up to 8 bytes, the first one lowest.
#[inline(always)]
fn load_word(bytes: &[u8]) -> u64 {
    if let Some(whole) = bytes.first_chunk() {
        return u64::from_le_bytes(*whole);
    }
    let (two_at, one_at) = (bytes.len() & 4, bytes.len() & 6);
    let four = bytes.first_chunk().map_or(0, |four| u32::from_le_bytes(*four));
    let two = bytes[two_at..].first_chunk().map_or(0, |two| u16::from_le_bytes(*two));
    let one = bytes.get(one_at).copied().unwrap_or(0);
    u64::from(four) | u64::from(two) << (8 * two_at) | u64::from(one) << (8 * one_at)
}

#[inline(always)]
fn store_word(word: u64, bytes: &mut [u8]) {
    if let Some(whole) = bytes.first_chunk_mut() {
        *whole = word.to_le_bytes();
        return;
    }
    let (two_at, one_at) = (bytes.len() & 4, bytes.len() & 6);
    if let Some(four) = bytes.first_chunk_mut() {
        *four = (word as u32).to_le_bytes();
    }
    if let Some(two) = bytes[two_at..].first_chunk_mut() {
        *two = ((word >> (8 * two_at)) as u16).to_le_bytes();
    }
    if let Some(one) = bytes.get_mut(one_at) {
        *one = (word >> (8 * one_at)) as u8;
    }
}
