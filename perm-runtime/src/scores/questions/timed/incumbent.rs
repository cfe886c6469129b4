//! The best row so far and the clock, which all threads and all segments of one question share.

use alloc::{vec, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::candidates::Candidates;
use crate::scores::problem::{Domain, Key, Segment, Stopwatch, Variant};
use crate::scores::questions::joining::Ranked;
use crate::sequence::Window;

pub(super) struct Incumbent {
    best: Mutex<Option<Ranked>>,
    stopwatch: Stopwatch,
    /// All the time that is allowed.
    pub(super) nanoseconds: f64,
    /// Whether the user's listener has had enough.
    is_dismissed: AtomicBool,
}

/// A thread that panics stops the others, and they only read on their way out.
#[inline]
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Incumbent {
    #[inline]
    pub(super) fn new(stopwatch: Stopwatch, nanoseconds: f64) -> Self {
        Self {
            best: Mutex::new(None),
            stopwatch,
            nanoseconds,
            is_dismissed: AtomicBool::new(false),
        }
    }

    /// The nanoseconds since the question started.
    #[inline]
    pub(super) fn now(&self) -> f64 {
        self.stopwatch.nanoseconds().unwrap_or(0.0)
    }

    #[inline]
    pub(super) fn is_dismissed(&self) -> bool {
        self.is_dismissed.load(Relaxed)
    }

    #[inline]
    pub(super) fn has_time(&self) -> bool {
        !self.is_dismissed() && self.now() < self.nanoseconds
    }

    #[inline]
    pub(super) fn key(&self) -> Option<Key> {
        locked(&self.best).as_ref().map(|best| best.key)
    }

    /// The best state, if its rows have this width.
    #[inline]
    pub(super) fn state_of_width(&self, width: usize) -> Option<Vec<usize>> {
        locked(&self.best)
            .as_ref()
            .filter(|best| best.segment.space.width == width)
            .map(|best| best.state.clone())
    }

    /// Scores a state with the closure, keeps it if it is the best so far, and gives its key.
    #[inline]
    pub(super) fn offer(&self, rows: &dyn Candidates, state: &[usize]) -> Option<Key> {
        let key = rows.key(state, 0..state.len())?;
        let mut best = locked(&self.best);
        if best.as_ref().is_none_or(|best| key < best.key) && !self.is_dismissed() {
            let mut own = best.take().map_or(Vec::new(), |best| best.state);
            own.clear();
            own.extend_from_slice(state);
            *best = Some(Ranked { key, segment: rows.scorer().segment().clone(), state: own });
            self.is_dismissed.store(!rows.announce(state), Relaxed);
        }
        Some(key)
    }

    /// Offers the user's row, if it is one of a window's.
    #[inline]
    pub(super) fn start_from(&self, rows: &dyn Candidates, window: Window, row: &[usize]) {
        if let Some(state) = state_of_start(&Domain::new(rows.scorer().segment(), window), row) {
            self.offer(rows, &state);
        }
    }

    /// Goes on to the next part of scores that are tuples, with so much time in all. `rows` give its keys.
    #[inline]
    pub(super) fn go_on(&mut self, nanoseconds: f64, rows: &dyn Candidates) {
        self.nanoseconds = nanoseconds;
        if let Some(best) = &mut *locked(&self.best) {
            best.key = rows.key(&best.state, 0..best.state.len()).unwrap_or(Key::MAX);
        }
    }

    #[inline]
    pub(super) fn segment(&self) -> Option<Segment> {
        locked(&self.best).as_ref().map(|best| best.segment.clone())
    }

    #[inline]
    pub(super) fn best(&self) -> Option<Ranked> {
        let mut best = locked(&self.best).clone()?;
        if let Variant::Subsets = best.segment.variant {
            (best.segment, best.state) = Segment::subset_of(&best.state);
        }
        Some(best)
    }
}

/// The state of the user's row, if it is one of a domain's.
#[inline]
pub(super) fn state_of_start(domain: &Domain, row: &[usize]) -> Option<Vec<usize>> {
    if let Variant::Subsets = domain.segment.variant {
        let mut digits = vec![1; domain.space.width];
        row.iter().for_each(|&item| digits[item] = 0);
        return Some(digits);
    }
    (row.len() == domain.space.width && domain.is_in_window(row))
        .then(|| domain.segment.state_of(row))
}
