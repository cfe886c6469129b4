//! Numbers the distinct lists of words that it is shown.

use alloc::{vec, vec::Vec};

/// A hash set of short lists of words, each with the number that it got when it was first seen.
///
/// One type serves every table of the compiler, where a map for each type of key would be built
/// again for each, in every user's cold build.
#[derive(Clone, Default)]
pub struct Interner {
    /// All keys, end to end.
    words: Vec<u64>,
    /// Where each key ends in `words`.
    ends: Vec<u32>,
    /// Open addressing: 0 for an empty bucket, and otherwise one more than a key's number.
    buckets: Vec<u32>,
}

/// One step of a multiplicative hash, whose high bits are the good ones.
#[inline]
pub fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        8 * self.words.len() + 4 * (self.ends.len() + self.buckets.len())
    }

    /// Forgets all keys, and keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.buckets.fill(0);
    }

    pub fn key(&self, number: usize) -> &[u64] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start as usize..self.ends[number] as usize]
    }

    /// The number of a key. A new key gets the next one, which is the length before the call.
    pub fn intern(&mut self, key: &[u64]) -> usize {
        if 2 * self.len() >= self.buckets.len() {
            self.grow();
        }
        let bucket = self.find_bucket(key);
        if self.buckets[bucket] == 0 {
            self.words.extend_from_slice(key);
            self.ends.push(self.words.len() as u32);
            self.buckets[bucket] = self.len() as u32;
        }
        self.buckets[bucket] as usize - 1
    }

    /// The number of a key that it has.
    pub fn find(&self, key: &[u64]) -> Option<usize> {
        self.buckets.first()?;
        (self.buckets[self.find_bucket(key)] as usize).checked_sub(1)
    }

    /// The bucket that holds a key, or else the empty one where it belongs.
    fn find_bucket(&self, key: &[u64]) -> usize {
        let hash = key.iter().fold(1, |hash, &word| mix(hash, word));
        let mut bucket = (hash >> 32) as usize;
        loop {
            bucket &= self.buckets.len() - 1;
            match self.buckets[bucket] {
                0 => return bucket,
                taken if self.key(taken as usize - 1).iter().eq(key) => return bucket,
                _ => bucket += 1,
            }
        }
    }

    fn grow(&mut self) {
        self.buckets = vec![0; (4 * self.buckets.len()).max(256)];
        for number in 0..self.len() {
            let bucket = self.find_bucket(self.key(number));
            self.buckets[bucket] = number as u32 + 1;
        }
    }
}
