//! The limits that a search runs under, and who hears of its progress.

use core::sync::atomic::{AtomicBool, Ordering};

use super::budget::{Deadline, Stopwatch};
use super::crew::Crew;

/// A depth-first search ends millions of layers, so it reports only after this share of its work.
const SHARE_BETWEEN_REPORTS: f64 = 0.005;

/// A hopeless search never gets that far, and reports after so many nanoseconds.
const TIME_BETWEEN_REPORTS: f64 = 2e8;

/// The monitor has ended some work before it was done.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopped;

pub struct Monitor<'a> {
    /// The most that states, links and cells may take.
    pub bytes: usize,
    /// The search stops once its estimated time is more than so many nanoseconds.
    pub most_work: f64,
    /// It also stops by the clock, since it may be slower than estimated.
    pub deadline: Option<Deadline>,
    /// The time of the method that takes over if it stops.
    pub rival_work: f64,
    /// Another thread may stop it too.
    pub is_cancelled: Option<&'a AtomicBool>,
    /// The threads that share a large layer.
    pub crew: Crew,
    /// Is told the share of the work that is done.
    pub listener: Option<&'a dyn Fn(f64)>,
    /// The estimated nanoseconds of all work so far.
    pub work: f64,
    /// The share of the work that is done. It never falls.
    share: f64,
    reported: f64,
    since_report: Option<Stopwatch>,
}

impl Monitor<'_> {
    /// One thread, with no limit but so many bytes.
    pub fn new(bytes: usize) -> Self {
        Self {
            bytes,
            most_work: f64::INFINITY,
            deadline: None,
            rival_work: 0.0,
            is_cancelled: None,
            crew: Crew::ALONE,
            listener: None,
            work: 0.0,
            share: 0.0,
            reported: 0.0,
            since_report: None,
        }
    }

    pub(crate) fn advance_to(&mut self, share: f64) {
        self.share = self.share.max(share);
    }

    /// Notes that the rest of the search seems to take so many nanoseconds. If that clearly beats the rival, the limits
    /// grow to half of the rival's time.
    pub(crate) fn expect(&mut self, work: f64) {
        let most_work = self.rival_work / 2.0;
        if 2.0 * work < most_work && self.most_work < most_work {
            self.deadline =
                self.deadline.map(|deadline| deadline.times(most_work / self.most_work));
            self.most_work = most_work;
        }
    }

    /// Runs some work that is also stopped after so many more nanoseconds.
    pub(crate) fn within<T>(&mut self, work: f64, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.most_work;
        self.most_work = outer.min(self.work + work);
        let result = run(self);
        self.most_work = outer;
        result
    }

    /// Whether the limits leave so many more nanoseconds of estimated work.
    pub(crate) fn allows(&self, work: f64) -> bool {
        self.work + work <= self.most_work
    }

    /// Charges some work, reports if that is due, and tells whether to go on. All long loops call this
    /// many times a second.
    pub fn spend(&mut self, work: f64) -> Result<(), Stopped> {
        self.work += work;
        if let Some(listener) = self.listener {
            let waited = self.since_report.get_or_insert_with(Stopwatch::start).nanoseconds();
            if self.share >= self.reported + SHARE_BETWEEN_REPORTS
                || waited > Some(TIME_BETWEEN_REPORTS)
            {
                (self.reported, self.since_report) = (self.share, None);
                listener(self.share);
            }
        }
        let is_over = self.work > self.most_work
            || self.is_cancelled.is_some_and(|it| it.load(Ordering::Relaxed))
            || self.deadline.is_some_and(Deadline::has_passed);
        if is_over { Err(Stopped) } else { Ok(()) }
    }
}
