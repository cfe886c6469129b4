//! A formula that tells of the progress of long questions.

use super::scores::Scores;
use crate::base::Shared;
use crate::scores::problem::labels::Row;
use crate::scores::trace::{Formula, Progress, Tracer};

/// Lets a shared formula call an `FnMut`.
#[cfg(feature = "std")]
type Lock<T> = std::sync::Mutex<T>;
#[cfg(not(feature = "std"))]
type Lock<T> = core::cell::RefCell<T>;

struct Reporting<F, P> {
    formula: F,
    report: Shared<Lock<Listener<P>>>,
}

struct Listener<P> {
    tell: P,
    /// The share of the question that the part at hand is.
    part: core::ops::Range<f64>,
    /// What it was last told. Threads and methods that take over from each other may report less.
    told: f64,
}

impl<P: FnMut(f64)> Listener<P> {
    fn hear(&mut self, progress: Progress) {
        let share = match progress {
            Progress::Starts(part) => return (self.told, self.part) = (part.start, part),
            Progress::Share(share) => self.part.start + (self.part.end - self.part.start) * share,
            Progress::Ends => self.part.end,
        };
        self.told = self.told.max(share).min(self.part.end);
        (self.tell)(self.told);
    }
}

impl<F: Clone, P> Clone for Reporting<F, P> {
    fn clone(&self) -> Self {
        Self { formula: self.formula.clone(), report: self.report.clone() }
    }
}

impl<R: Row + ?Sized, F: Formula<R>, P: FnMut(f64)> Formula<R> for Reporting<F, P> {
    type Score = F::Score;
    type Labels = F::Labels;
    const REPORTS: bool = true;
    const HEARS_OF_BETTER: bool = F::HEARS_OF_BETTER;

    fn hear_of_better(&self, score: F::Score, row: &R) -> bool {
        self.formula.hear_of_better(score, row)
    }

    #[inline(always)]
    fn labels(&self) -> &F::Labels {
        self.formula.labels()
    }

    #[inline(always)]
    fn score(&self, row: &R) -> Option<F::Score> {
        self.formula.score(row)
    }

    fn trace(&self, tracer: &Tracer<'_>, all: &R) {
        self.formula.trace(tracer, all);
    }

    /// A report is skipped while another thread is making one.
    fn report(&self, progress: Progress) {
        #[cfg(feature = "std")]
        let report = self.report.try_lock();
        #[cfg(not(feature = "std"))]
        let report = self.report.try_borrow_mut();
        if let Ok(mut report) = report {
            report.hear(progress);
        }
    }
}

impl<F: Formula<R>, X: Clone, R: Row + ?Sized> Scores<F, X, R> {
    /// The same scores, whose questions call `report` several times a second with the share of their work that
    /// is done. It rises from 0 to 1, and never falls. It is a guess where prefixes are merged or pruned.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut done = 0.0;
    /// let rises = scores!(9, |p| p[0] < p[8]).progress(|share| done = share).count();
    /// assert_eq!((rises, done), (181_440, 1.0));
    /// ```
    pub fn progress<P: FnMut(f64)>(
        &self,
        report: P,
    ) -> Scores<impl Formula<R, Score = F::Score> + use<F, X, R, P>, X, R> {
        let listener = Listener { tell: report, part: 0.0..1.0, told: 0.0 };
        self.with_formula(Reporting {
            formula: self.formula.clone(),
            report: Shared::new(Lock::new(listener)),
        })
    }
}
