//! What is collected from a part of the rows, whichever back end scores them.
//!
//! A row is known here by its *offset*: the number of the part's rows that come before it.

use alloc::{collections::BinaryHeap, vec, vec::Vec};

use perm_solver::Outcome;

use super::task::Task;
use crate::scores::graph::mix;
use crate::scores::problem::{Key, Question, Total, float_of_key};
use crate::scores::trace::Type;

#[derive(Clone)]
pub(crate) enum Answer {
    Best(Best<usize>),
    Visit(Hits),
    Count {
        limit: Key,
        count: usize,
    },
    Histogram(Histogram),
    Sum(Sum),
    /// The rows of a search may be too many to have offsets.
    Searched(Outcome),
}

/// A row is wanted if its key is less, or if its key is equal and its offset no greater.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) key: Key,
    pub(crate) offset: usize,
}

impl Answer {
    /// That of no rows.
    pub(super) fn empty(task: &Task, score_type: Type) -> Self {
        match task.question {
            Question::Best(wanted) => Self::Best(Best::new(wanted, (task.limit, usize::MAX))),
            Question::Visit => Self::Visit(Hits::new(task.limit, task.most_hits)),
            Question::Count { .. } => Self::Count { limit: task.limit, count: 0 },
            Question::Histogram => Self::Histogram(Histogram::new()),
            Question::Sum => Self::Sum(Sum::new(score_type)),
        }
    }

    pub(crate) fn limit(&self) -> Limit {
        let (key, offset) = match self {
            Self::Best(best) => best.worst,
            Self::Visit(Hits { limit, .. }) | Self::Count { limit, .. } => (*limit, usize::MAX),
            Self::Histogram(_) | Self::Sum(_) | Self::Searched(_) => (Key::MAX, usize::MAX),
        };
        Limit { key, offset }
    }

    /// Whether no further row can change it.
    pub(crate) fn is_settled(&self) -> bool {
        matches!(self, Self::Visit(hits) if hits.are_too_many())
    }

    /// Takes a row whose key is at most that of the limit.
    #[inline]
    pub(crate) fn add(&mut self, key: Key, offset: usize) {
        match self {
            Self::Best(best) => best.add(key, offset),
            Self::Visit(hits) => hits.add(offset),
            Self::Count { count, .. } => *count += 1,
            Self::Histogram(histogram) => histogram.add(key, 1),
            Self::Sum(sum) => sum.add(key),
            Self::Searched(_) => unreachable!("no row is added to those by its offset"),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Sum {
    pub(crate) total: Total,
    score_type: Type,
}

impl Sum {
    pub(crate) fn new(score_type: Type) -> Self {
        Self { total: Total::new(), score_type }
    }

    #[inline]
    pub(crate) fn add(&mut self, key: Key) {
        match self.score_type {
            Type::F32 | Type::F64 => self.total.add_float(float_of_key(key)),
            // Such a key is its score less 2^127.
            Type::Unsigned(128) => {
                self.total.add_integer(key, 0);
                self.total.add_integer(1, 127);
            }
            _ => self.total.add_integer(key, 0),
        }
    }
}

/// The best rows so far, each with its place among all rows.
#[derive(Clone)]
pub(crate) struct Best<Place> {
    pub(crate) rows: BinaryHeap<(Key, Place)>,
    /// How many are wanted, which is not 0.
    wanted: usize,
    /// No row that comes after this one in the order of keys and places is wanted.
    pub(crate) worst: (Key, Place),
}

impl<Place: Copy + Ord> Best<Place> {
    pub(crate) fn new(wanted: usize, worst: (Key, Place)) -> Self {
        Self { rows: BinaryHeap::new(), wanted, worst }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.rows.len() == self.wanted
    }

    #[inline]
    pub(crate) fn add(&mut self, key: Key, place: Place) {
        if (key, place) <= self.worst {
            self.insert(key, place);
        }
    }

    fn insert(&mut self, key: Key, place: Place) {
        if self.is_full() {
            self.rows.pop();
        }
        self.rows.push((key, place));
        if self.is_full() {
            self.worst = *self.rows.peek().expect("one row was just added");
        }
    }
}

/// The rows that are to be visited, unless they are too many to be worth looking for.
#[derive(Clone)]
pub(crate) struct Hits {
    limit: Key,
    /// A bit for each offset, so that the rows come out in order.
    is_hit: Vec<u64>,
    count: usize,
    most: usize,
}

impl Hits {
    pub(crate) fn new(limit: Key, most: usize) -> Self {
        Self { limit, is_hit: Vec::new(), count: 0, most }
    }

    /// If so, some of them are missing.
    pub(crate) fn are_too_many(&self) -> bool {
        self.count > self.most
    }

    fn add(&mut self, offset: usize) {
        if self.is_hit.len() <= offset / 64 {
            self.is_hit.resize(offset / 64 + 1, 0);
        }
        self.is_hit[offset / 64] |= 1 << (offset % 64);
        self.count += 1;
    }

    /// The first offset from `start` on.
    pub(crate) fn next_from(&self, start: usize) -> Option<usize> {
        let mut word = start / 64;
        let mut bits = self.is_hit.get(word)? & u64::MAX << (start % 64);
        while bits == 0 {
            word += 1;
            bits = *self.is_hit.get(word)?;
        }
        Some(64 * word + bits.trailing_zeros() as usize)
    }
}

/// How often each key came. It is a hash table with open addressing, whose `add` is short enough
/// to inline.
#[derive(Clone)]
pub(crate) struct Histogram {
    /// A bucket whose count is 0 is empty.
    buckets: Vec<(Key, u64)>,
    keys: usize,
}

impl Histogram {
    pub(crate) fn new() -> Self {
        Self { buckets: vec![(0, 0); 64], keys: 0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, key: Key, times: u64) {
        let mut at = (mix(0, key as u64 ^ (key >> 64) as u64) >> 32) as usize;
        loop {
            at &= self.buckets.len() - 1;
            match &mut self.buckets[at] {
                (_, 0) => return self.insert(at, key, times),
                (found, count) if *found == key => return *count += times,
                _ => at += 1,
            }
        }
    }

    #[cold]
    fn insert(&mut self, at: usize, key: Key, times: u64) {
        self.buckets[at] = (key, times);
        self.keys += usize::from(times > 0);
        if 2 * self.keys > self.buckets.len() {
            let larger = Self { buckets: vec![(0, 0); 4 * self.buckets.len()], keys: 0 };
            core::mem::replace(self, larger).each(&mut |key, times| self.add(key, times));
        }
    }

    /// Gives each key and its count, in no order.
    pub(crate) fn each(&self, visit: &mut dyn FnMut(Key, u64)) {
        for &(key, times) in self.buckets.iter().filter(|bucket| bucket.1 > 0) {
            visit(key, times);
        }
    }
}
