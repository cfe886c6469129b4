//! What is collected from a part of the rows, whichever way they are scored.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::{score::Key, scorer::Scorer};
use crate::{base::Count, sequence::Window};

#[derive(Clone)]
pub(super) enum Answer {
    Best(Best<usize>),
    Count { limit: Key, count: usize },
    Histogram(Histogram),
}

impl Answer {
    /// A row is wanted if its key and its offset are, in that order, no greater than these.
    pub(super) fn limit(&self) -> (Key, usize) {
        match *self {
            Self::Best(ref best) => best.worst,
            Self::Count { limit, .. } => (limit, usize::MAX),
            Self::Histogram(_) => (Key::MAX, usize::MAX),
        }
    }

    /// The best rows in their order, by their ranks if the part starts at this one.
    pub(super) fn ranked(self, start: Count) -> impl Iterator<Item = (Key, Count)> {
        let mut rows = if let Self::Best(best) = self { best.rows } else { Vec::new() };
        rows.sort_unstable_by_key(|&(_, offset)| offset);
        rows.into_iter().map(move |(key, offset)| (key, start.plus(Count::of(offset))))
    }

    /// Takes a row whose key is within the limit.
    #[inline]
    pub(super) fn add(&mut self, key: Key, offset: usize) {
        match self {
            Self::Best(best) => best.add(key, offset),
            Self::Count { count, .. } => *count += 1,
            Self::Histogram(histogram) => histogram.add(key, 1),
        }
    }

    /// Runs the closure itself on some rows, the first of which has this offset.
    pub(super) fn one_by_one(&mut self, scorer: &dyn Scorer, part: Window, first: usize) {
        const AT_A_TIME: usize = 480;
        let rows = part.len.at_most(usize::MAX);
        if rows == 0 {
            return;
        }
        let (mut row, mut hits) =
            (scorer.space().row_at(part.start), vec![(0, 0); rows.min(AT_A_TIME)]);
        for done in (0..rows).step_by(AT_A_TIME) {
            let ((limit, last), offset) = (self.limit(), first + done);
            let limit = limit.saturating_sub((offset > last).into());
            let found = scorer.scan(&mut row, limit, &mut hits[..AT_A_TIME.min(rows - done)]);
            match self {
                Self::Count { count, .. } => *count += found,
                _ => hits[..found].iter().for_each(|&(key, at)| self.add(key, offset + at)),
            }
        }
    }
}

/// The best rows so far, each with its place.
#[derive(Clone)]
pub(super) struct Best<Place> {
    pub(super) rows: Vec<(Key, Place)>,
    /// How many are wanted, which is not 0.
    pub(super) keep: usize,
    /// No row after this one is.
    pub(super) worst: (Key, Place),
}

impl<Place: Copy + Ord> Best<Place> {
    #[inline]
    pub(super) fn add(&mut self, key: Key, place: Place) {
        if (key, place) <= self.worst {
            self.rows.push((key, place));
            if self.rows.len().div_ceil(2) >= self.keep {
                self.prune();
            }
        }
    }

    /// Drops all but the best, and returns whether there are enough of those.
    pub(super) fn prune(&mut self) -> bool {
        let is_full = self.rows.len() >= self.keep;
        if is_full {
            self.worst = *self.rows.select_nth_unstable(self.keep - 1).1;
            self.rows.truncate(self.keep);
        }
        is_full
    }
}

/// How often each key came. Those that came lately are counted in front of the map.
#[derive(Clone, Default)]
pub(super) struct Histogram {
    recent: Vec<(Key, u64)>,
    counts: BTreeMap<Key, u128>,
}

impl Histogram {
    const RECENT: usize = 4093;

    #[inline]
    pub(super) fn add(&mut self, key: Key, times: u64) {
        if self.recent.is_empty() {
            self.recent = vec![(0, 0); Self::RECENT];
        }
        let entry = &mut self.recent[key as u32 as usize % Self::RECENT];
        if entry.0 != key {
            Self::settle(&mut self.counts, core::mem::replace(entry, (key, 0)));
        }
        entry.1 += times;
    }

    fn settle(counts: &mut BTreeMap<Key, u128>, (key, times): (Key, u64)) {
        if times > 0 {
            *counts.entry(key).or_default() += u128::from(times);
        }
    }

    pub(super) fn into_counts(mut self) -> BTreeMap<Key, u128> {
        self.recent.into_iter().for_each(|entry| Self::settle(&mut self.counts, entry));
        self.counts
    }
}
