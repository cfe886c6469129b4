//! What the threads share while they work on one segment's rows.

use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::candidates::Candidates;
use super::incumbent::{Incumbent, locked};
use crate::scores::choice::{Choice, Overrides};
use crate::scores::problem::{Direction, Key, Segment, Stopwatch, Variant};
use crate::scores::trace::Type;
use crate::sequence::Window;

/// Rows that take fewer nanoseconds in all are just scored.
const SHORT: f64 = 1e5;

const TIME_BETWEEN_REPORTS: f64 = 1e8;

pub(super) struct Race<'a> {
    pub(super) incumbent: &'a Incumbent,
    pub(super) segment: Segment,
    pub(super) window: Window,
    pub(super) overrides: Overrides,
    /// The user's good row.
    pub(super) start_row: Option<&'a [usize]>,
    /// When it starts and when it must end, on the incumbent's clock.
    start: f64,
    end: f64,
    /// The closure's time for one row.
    pub(super) nanoseconds_a_row: f64,
    /// The exact method, once the first thread has planned it.
    pub(super) choice: OnceLock<Choice>,
    pub(super) enumeration: Mutex<Enumeration>,
    /// No row of the window has a lesser key.
    dual_bound: Mutex<Key>,
    /// No score of the closure's type has a lesser key.
    floor: Key,
    /// Whether the graph has given a row another key than the closure does. Nothing that it says counts then.
    is_graph_refuted: AtomicBool,
    pub(super) is_over: AtomicBool,
    seats: AtomicUsize,
    next_report: Mutex<f64>,
}

/// How far the threads are with scoring every row.
pub(super) struct Enumeration {
    pub(super) rest: Window,
    /// The parts that are being scored.
    pub(super) open_parts: usize,
    /// No row of the finished parts has a lesser key.
    pub(super) least: Key,
    /// The rows that have been scored, and the time that they took.
    pub(super) rows: f64,
    pub(super) nanoseconds: f64,
}

impl<'a> Race<'a> {
    /// It shares the time that is left with so many segments in all. It scores the window's first row.
    #[inline]
    pub(super) fn new(
        incumbent: &'a Incumbent,
        rows: &dyn Candidates,
        window: Window,
        overrides: Overrides,
        start_row: Option<&'a [usize]>,
        segments: usize,
    ) -> Self {
        let (scorer, start) = (rows.scorer(), incumbent.now());
        let first = scorer.segment().state_at(window.start);
        let mut nanoseconds_a_row = f64::INFINITY;
        // The first call may be slow for its cold caches, and a slow closure is not worth a second.
        for _ in 0..2 {
            let stopwatch = Stopwatch::start();
            incumbent.offer(rows, &first);
            nanoseconds_a_row = stopwatch.nanoseconds().unwrap_or(0.0).min(nanoseconds_a_row);
            if nanoseconds_a_row > 10.0 * SHORT {
                break;
            }
        }
        let floor = match (scorer.score_type(), scorer.direction()) {
            (Type::Unsigned(..128), Direction::Lowest) => 0,
            _ => Key::MIN,
        };
        Self {
            incumbent,
            segment: scorer.segment().clone(),
            window,
            overrides,
            start_row,
            start,
            end: start + (incumbent.nanoseconds - start) / segments as f64,
            nanoseconds_a_row,
            choice: OnceLock::new(),
            enumeration: Mutex::new(Enumeration {
                rest: window,
                open_parts: 0,
                least: Key::MAX,
                rows: 0.0,
                nanoseconds: 0.0,
            }),
            dual_bound: Mutex::new(Key::MIN),
            floor,
            is_graph_refuted: AtomicBool::new(false),
            is_over: AtomicBool::new(false),
            seats: AtomicUsize::new(0),
            next_report: Mutex::new(0.0),
        }
    }

    /// The closure's time for all rows.
    #[inline]
    pub(super) fn time_one_by_one(&self) -> f64 {
        self.nanoseconds_a_row * self.window.len.to_f64()
    }

    #[inline]
    pub(super) fn is_short(&self) -> bool {
        self.nanoseconds_a_row > 0.0 && self.time_one_by_one() < SHORT
    }

    /// Whether local search can run: the rows have moves, and there is a clock.
    #[inline]
    pub(super) fn has_moves(&self) -> bool {
        !matches!(self.segment.variant, Variant::Other(_)) && self.incumbent.now() > 0.0
    }

    /// The number of the calling thread, from 0.
    #[inline]
    pub(super) fn take_seat(&self) -> usize {
        self.seats.fetch_add(1, Relaxed)
    }

    /// All its nanoseconds.
    #[inline]
    pub(super) fn time(&self) -> f64 {
        self.end - self.start
    }

    #[inline]
    pub(super) fn time_spent(&self) -> f64 {
        self.incumbent.now() - self.start
    }

    #[inline]
    pub(super) fn time_left(&self) -> f64 {
        self.end - self.incumbent.now()
    }

    #[inline]
    pub(super) fn goes_on(&self) -> bool {
        !self.is_over.load(Relaxed) && !self.incumbent.is_dismissed() && self.time_left() > 0.0
    }

    /// Tells any listener what share of the time has passed, if it has not just been told.
    #[inline]
    pub(super) fn report(&self, rows: &dyn Candidates) {
        if rows.scorer().reports() {
            let (now, mut next) = (self.incumbent.now(), locked(&self.next_report));
            if now >= *next {
                *next = now + TIME_BETWEEN_REPORTS.min(self.incumbent.nanoseconds / 100.0);
                rows.scorer().report(now / self.incumbent.nanoseconds);
            }
        }
    }

    /// The greatest key of a row that would be better than the incumbent.
    #[inline]
    pub(super) fn limit(&self) -> Key {
        self.incumbent.key().map_or(Key::MAX, |key| key.saturating_sub(1))
    }

    /// Offers a state to the incumbent. `claimed` is the key that an exact method has given it.
    #[inline]
    pub(super) fn offer(&self, rows: &dyn Candidates, state: &[usize], claimed: Option<Key>) {
        // The bound is read first, since another thread may prove more once the incumbent has this row.
        let bound = *locked(&self.dual_bound);
        let key = self.incumbent.offer(rows, state);
        if claimed.is_some() && claimed != key || key.is_some_and(|key| key < bound) {
            self.is_graph_refuted.store(true, Relaxed);
        }
        self.end_if_proven();
    }

    #[inline]
    pub(super) fn trusts_graph(&self) -> bool {
        !self.is_graph_refuted.load(Relaxed)
    }

    #[inline]
    pub(super) fn raise_dual_bound(&self, key: Key) {
        let mut bound = locked(&self.dual_bound);
        *bound = key.max(*bound);
        drop(bound);
        self.end_if_proven();
    }

    /// It is `Key::MIN` if nothing is known, and at least the incumbent's key if no row is better than that.
    #[inline]
    pub(super) fn dual_bound(&self) -> Key {
        let bound = if self.trusts_graph() { *locked(&self.dual_bound) } else { Key::MIN };
        if self.incumbent.key() == Some(self.floor) { Key::MAX } else { bound }
    }

    #[inline]
    fn end_if_proven(&self) {
        if self.incumbent.is_dismissed()
            || self.dual_bound() >= self.incumbent.key().unwrap_or(Key::MAX)
        {
            self.is_over.store(true, Relaxed);
        }
    }
}
