//! Many short strings in one buffer.

use std::hash::{BuildHasher, RandomState};

#[derive(Clone, Default)]
pub struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &str {
        &self.joined[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The indices, with their texts in ascending order.
    pub fn sorted(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_unstable_by_key(|&index| self.get(index));
        order
    }

    /// The first text that repeats an earlier one. A set of them all would take 30 bytes each.
    pub fn first_repeat(&self) -> Option<&str> {
        let hasher = RandomState::new();
        let mut hashes: Vec<u64> = self.iter().map(|text| hasher.hash_one(text)).collect();
        hashes.sort_unstable();
        hashes.retain({
            let mut previous = None;
            move |&hash| previous.replace(hash) == Some(hash)
        });
        let mut suspects = std::collections::HashSet::new();
        self.iter().find(|&text| {
            hashes.binary_search(&hasher.hash_one(text)).is_ok() && !suspects.insert(text)
        })
    }
}

impl<T: AsRef<str>> FromIterator<T> for Texts {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        let mut all = Self::default();
        for text in texts {
            all.joined.push_str(text.as_ref());
            all.ends.push(all.joined.len());
        }
        all
    }
}
