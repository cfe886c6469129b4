//! The states after some number of items, and how a new one merges with them.
//!
//! A finished layer has its prefixes in the order of their rows. A prefix that an earlier one
//! dominates can never be the first of the best rows. An earlier one is dropped only for a later
//! one that is sure to score strictly better. In either case the one *beats* the other.

use alloc::{vec, vec::Vec};

use crate::graph::mix;
use crate::model::place::AT_EDGE;
use crate::model::{Layout, States, Word};
use crate::tally::{Multiplicity, Tally, merge_excess};

/// A new prefix is compared with about as many others as rows are wanted. For more rows than this, prefixes
/// arrive apart and are thinned later.
const MOST_COMPARED: usize = 32;

const NONE: u32 = u32::MAX;

/// The way back from a state to its prefix.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub parent: u32,
    pub item: u16,
    /// How many other prefixes are known to be better, whatever follows.
    beaten: u16,
}

impl Link {
    #[inline]
    pub fn new((parent, item): (u32, Word)) -> Self {
        Self { parent, item: item as u16, beaten: 0 }
    }

    pub fn unbeaten(self) -> Self {
        Self { beaten: 0, ..self }
    }

    #[inline]
    fn is_before(self, other: Self) -> bool {
        (self.parent, self.item) < (other.parent, other.item)
    }
}

/// A bucket of the hash table.
#[derive(Clone, Copy)]
struct Bucket {
    hash: u32,
    /// The latest state with some key.
    state: u32,
}

pub(crate) struct Layer<'a> {
    pub layout: &'a Layout,
    pub tally: Tally,
    /// The states, one after another.
    pub words: Vec<Word>,
    /// One for each state, in a search for rows.
    pub links: Vec<Link>,
    /// For each state the number of its prefixes, in a count.
    pub counts: Vec<Multiplicity>,
    /// For each state how promising it is, while a beam makes the layer. Less is better.
    pub promises: Option<Vec<f64>>,
    /// For each state the one before it with the same key, in a search for rows.
    previous: Vec<u32>,
    buckets: Vec<Bucket>,
    keys: usize,
    /// How many states the new ones have been compared with, beyond the first for each.
    pub comparisons: usize,
}

#[inline]
pub(crate) fn hash_of(key: &[Word]) -> u32 {
    (mix(key.iter().fold(0, |hash, &word| mix(hash, word as u64)), 0) >> 32) as u32
}

impl<'a> Layer<'a> {
    pub fn new(layout: &'a Layout, tally: Tally) -> Self {
        let (words, links, counts, previous, buckets) = Default::default();
        Self {
            layout,
            tally,
            words,
            links,
            counts,
            promises: None,
            previous,
            buckets,
            keys: 0,
            comparisons: 0,
        }
    }

    pub fn merges_on_arrival(&self) -> bool {
        !matches!(self.tally, Tally::Rows(wanted) if wanted > MOST_COMPARED)
    }

    /// The most that a state takes while its layer grows, with the lists' spare room.
    pub fn bytes_of_state(layout: &Layout, tally: Tally) -> usize {
        let own = 2 * (size_of::<Word>() * layout.fields.len() + size_of::<u128>())
            + 6 * size_of::<Bucket>();
        // Thinning copies the keys.
        if Layer::new(layout, tally).merges_on_arrival() { own } else { 2 * own }
    }

    /// Those of a closed layer.
    pub fn bytes(&self) -> usize {
        size_of::<Word>() * self.words.capacity()
            + size_of::<Link>() * self.links.capacity()
            + size_of::<u128>() * self.counts.capacity()
    }

    /// A closed layer may have given its links away.
    #[inline]
    pub fn len(&self) -> usize {
        match self.links.len() + self.counts.len() {
            0 => self.words.len() / self.layout.fields.len(),
            len => len,
        }
    }

    #[inline]
    pub fn states(&self) -> States<'_> {
        States { words: &self.words, width: self.layout.fields.len() }
    }

    #[inline]
    fn state(&self, at: usize) -> &[Word] {
        self.states().get(at)
    }

    /// Whether a state is the prefix of a range's first row, or of its last.
    pub fn is_edge(&self, at: usize) -> bool {
        self.state(at)[0] & AT_EDGE != 0
    }

    /// Whether a closed layer with links has such a prefix.
    pub fn has_edges(&self) -> bool {
        self.is_edge(0) || self.is_edge(self.len() - 1)
    }

    /// Takes the states of such a layer: the first if it is an edge, the ones between, and the last if it is one.
    pub fn split_at_edges(&mut self) -> [Self; 3] {
        let [first, last] = [0, self.len() - 1].map(|at| {
            let mut edge = Self::new(self.layout, self.tally);
            if self.is_edge(at) {
                edge.push_words(self.state(at));
                edge.links.push(self.links[at]);
            }
            edge
        });
        self.retain(&mut |layer, at| !layer.is_edge(at));
        [first, core::mem::replace(self, Self::new(self.layout, self.tally)), last]
    }

    /// Makes room for so many more keys.
    pub fn reserve(&mut self, more: usize) {
        let needed = 2 * (self.keys + more);
        if needed <= self.buckets.len() {
            return;
        }
        let larger = vec![Bucket { hash: 0, state: NONE }; needed.next_power_of_two()];
        let last = larger.len() - 1;
        for bucket in core::mem::replace(&mut self.buckets, larger) {
            let mut at = bucket.hash as usize & last;
            if bucket.state != NONE {
                while self.buckets[at].state != NONE {
                    at = (at + 1) & last;
                }
                self.buckets[at] = bucket;
            }
        }
    }

    /// Makes room for some keys. If the table is large, this also reads what the search for them will
    /// read. No branch depends on these loads, so the processor waits for many of them at once.
    pub fn prepare(&mut self, hashes: &[u32]) {
        const CACHED_BUCKETS: usize = 1 << 14;
        self.reserve(hashes.len() + 1);
        if self.buckets.len() <= CACHED_BUCKETS {
            return;
        }
        let last = self.buckets.len() - 1;
        let len = self.layout.fields.len();
        let first_word = |&hash: &u32| {
            let state = self.buckets[hash as usize & last].state as usize;
            self.words
                .get(state.wrapping_mul(len).min(self.words.len().wrapping_sub(1)))
                .map_or(0, |&it| it)
        };
        core::hint::black_box(hashes.iter().fold(0, |all, hash| all ^ first_word(hash)));
    }

    /// The bucket that has a state's key, or else the empty one that is to get it.
    #[inline]
    fn bucket_of(&mut self, state: &[Word], hash: u32) -> usize {
        let key = &state[..self.layout.key_len()];
        let last = self.buckets.len() - 1;
        let mut at = hash as usize & last;
        loop {
            let bucket = self.buckets[at];
            if bucket.state == NONE {
                self.keys += 1;
                return at;
            }
            let is_equal =
                || key.iter().zip(self.state(bucket.state as usize)).all(|(a, b)| a == b);
            if bucket.hash == hash && is_equal() {
                return at;
            }
            at = (at + 1) & last;
        }
    }

    #[inline]
    pub fn push_words(&mut self, state: &[Word]) {
        state.iter().for_each(|&word| self.words.push(word));
    }

    /// Adds so many prefixes with one state.
    #[inline]
    pub fn add_count(&mut self, state: &[Word], hash: u32, count: Multiplicity) {
        let at = self.bucket_of(state, hash);
        let other = self.buckets[at].state as usize;
        if let Some(known) = self.counts.get_mut(other) {
            if !self.layout.criteria.is_empty() {
                let own = &mut self.words[other * state.len()..][..state.len()];
                let key_len = self.layout.key_len();
                merge_excess(&mut own[key_len..], &state[key_len..], count.get().unwrap_or(0));
            }
            return *known = known.plus(count);
        }
        self.buckets[at] = Bucket { hash, state: self.len() as u32 };
        self.push_words(state);
        self.counts.push(count);
    }

    /// Adds a prefix, unless `wanted` others beat it. `IS_LAST` says that all those come before it,
    /// and that the layer must stay in order. It tells whether the prefix was added.
    #[inline]
    pub fn add_prefix<const IS_LAST: bool>(
        &mut self,
        state: &[Word],
        hash: u32,
        mut link: Link,
        wanted: u16,
    ) -> bool {
        let layout = self.layout;
        let key_len = layout.key_len();
        let own = &state[key_len..];
        let is_no_worse =
            |a: &[Word], b: &[Word]| a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b));
        let decides = |a: &[Word], b: &[Word]| layout.decides(a, b);
        let at = self.bucket_of(state, hash);
        let mut other = self.buckets[at].state;
        while other != NONE {
            let theirs = &self.state(other as usize)[key_len..];
            if is_no_worse(theirs, own)
                && (IS_LAST || decides(theirs, own) || self.links[other as usize].is_before(link))
            {
                link.beaten += 1;
                if link.beaten == wanted {
                    return false;
                }
            }
            other = self.previous[other as usize];
            self.comparisons += usize::from(other != NONE);
        }
        // The place of a state that has been beaten often enough, if it may be used again.
        let mut vacant = None;
        let mut first = self.buckets[at].state;
        let mut later = NONE;
        other = first;
        while other != NONE {
            let theirs = &self.state(other as usize)[key_len..];
            let is_dominated = is_no_worse(own, theirs);
            let is_beaten = is_dominated
                && (decides(own, theirs) || !IS_LAST && link.is_before(self.links[other as usize]));
            let beaten = &mut self.links[other as usize].beaten;
            *beaten += u16::from(is_beaten);
            if *beaten == wanted && !IS_LAST {
                vacant = Some(other as usize);
            }
            let previous = self.previous[other as usize];
            // If one row is wanted, the new state beats all later ones that the other would.
            if *beaten == wanted || IS_LAST && is_dominated && wanted == 1 {
                *self.previous.get_mut(later as usize).unwrap_or(&mut first) = previous;
            } else {
                later = other;
            }
            other = previous;
        }
        self.buckets[at] = Bucket { hash, state: vacant.unwrap_or(self.len()) as u32 };
        if let Some(place) = vacant {
            let words = &mut self.words[place * state.len()..];
            (key_len..state.len()).for_each(|word| words[word] = state[word]);
            self.links[place] = link;
            self.previous[place] = first;
        } else {
            self.push_words(state);
            self.links.push(link);
            self.previous.push(first);
        }
        true
    }

    /// Drops the prefixes that as many others have beaten as rows are wanted.
    fn drop_beaten(&mut self) {
        if let Tally::Rows(wanted) = self.tally
            && self
                .links
                .iter()
                .take(self.previous.len())
                .any(|link| usize::from(link.beaten) == wanted)
        {
            self.retain(&mut |layer, at| usize::from(layer.links[at].beaten) < wanted);
        }
    }

    /// Moves the states that are not beaten to the end of another layer, where they merge no more.
    pub fn move_to(&mut self, other: &mut Self) {
        self.drop_beaten();
        other.words.append(&mut self.words);
        other.links.append(&mut self.links);
        other.counts.append(&mut self.counts);
        self.previous.clear();
        if core::mem::take(&mut self.keys) > 0 {
            self.buckets.fill(Bucket { hash: 0, state: NONE });
        }
    }

    /// Ends the merging.
    pub fn close(&mut self) {
        self.drop_beaten();
        (self.previous, self.buckets, self.keys) = Default::default();
    }

    pub fn retain(&mut self, is_kept: &mut dyn FnMut(&Self, usize) -> bool) {
        let len = self.layout.fields.len();
        let mut kept = 0;
        for at in 0..self.links.len() {
            if is_kept(self, at) {
                self.words.copy_within(at * len..(at + 1) * len, kept * len);
                self.links[kept] = self.links[at];
                self.promises.iter_mut().for_each(|promises| promises[kept] = promises[at]);
                kept += 1;
            }
        }
        self.words.truncate(kept * len);
        self.links.truncate(kept);
        self.promises.iter_mut().for_each(|promises| promises.truncate(kept));
    }
}
