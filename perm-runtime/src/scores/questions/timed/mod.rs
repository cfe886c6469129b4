//! The best row in the time allowed.
//!
//! Local search and an exact method take turns, and share the incumbent. The first finds good rows for
//! any closure. The second finds rows under tight conditions, and gives the bound and the proof.
//!
//! These functions are generic or `#[inline]`, so that only a program with a time limit compiles them.

mod candidates;
mod hints;

mod incumbent;

mod race;

mod improver;
mod prover;

mod turns;

use core::time::Duration;

use super::inquiry::windows_of;
use super::joining::Ranked;
use super::scores::{Scored, Scores};
use super::subsets;
use super::threads::Threads;
use crate::scores::problem::labels::Row;
use crate::scores::problem::score::Number;
use crate::scores::problem::{Direction, Key, Stopwatch};
use crate::scores::trace::{Formula, Type};
use candidates::Follower;
use incumbent::Incumbent;
use race::Race;

/// What [`min_within`](Scores::min_within) or [`max_within`](Scores::max_within) has when it ends.
///
/// ```
/// # use perm_runtime::prelude::*;
/// # use std::time::Duration;
/// let found = scores!(&[5, 3, 4], |p| p[0] * 2 + p[1]).min_within(Duration::from_secs(1));
/// assert_eq!((found.best, found.bound, found.is_proven), (Some((10, vec![3, 4, 5])), Some(10), true));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Found<S, R> {
    /// The best row that was found, with the closure's score for it. Among rows that tie it may be any.
    pub best: Option<(S, R)>,
    /// No row has a better score than this. It is `None` if nothing is known, or if there is no row.
    pub bound: Option<S>,
    /// Whether `best` is the optimum, or is `None` because no row has a score.
    pub is_proven: bool,
}

impl<F: Formula<R>, X: Threads<F>, R: Row + ?Sized> Scores<F, X, R> {
    /// The least score that can be found in this time, for any closure and any number of rows. It returns
    /// as soon as it has proved a row the best.
    ///
    /// It overruns by at most a twentieth and 10 ms, and a few calls of the closure. Two runs may give
    /// different rows. On a target with no clock it goes on until it has a proof.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # use std::time::Duration;
    /// let x: Vec<u32> = (0..300).map(|i| i * i % 1009).collect();
    /// let walks = scores!(&x, |p| p.windows(2).map(|w| w[0].abs_diff(w[1])).sum::<u32>());
    /// let found = walks.min_within(Duration::from_millis(50));
    /// let (length, order) = found.best.unwrap();
    /// assert!(order.len() == 300 && found.bound.is_none_or(|bound| bound <= length));
    /// ```
    #[must_use]
    pub fn min_within(&self, time: Duration) -> Found<F::Score, R::Owned> {
        self.reported(0.0..1.0, || self.best_within(Direction::Lowest, time))
    }

    /// The same for the greatest score.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # use std::time::Duration;
    /// let shifts = scores!(14, |p| (0..14).map(|i| p[i].abs_diff(i)).sum::<usize>());
    /// assert_eq!(shifts.max_within(Duration::from_secs(60)).bound, Some(98));
    /// ```
    #[must_use]
    pub fn max_within(&self, time: Duration) -> Found<F::Score, R::Owned> {
        self.reported(0.0..1.0, || self.best_within(Direction::Highest, time))
    }

    fn best_within(&self, direction: Direction, time: Duration) -> Found<F::Score, R::Owned> {
        let stopwatch = Stopwatch::start();
        let nanoseconds = if stopwatch.nanoseconds().is_some() {
            time.as_secs_f64() * 1e9
        } else {
            f64::INFINITY
        };
        let digits = subsets::as_digits(&self.segments, self.window);
        let windows = windows_of(
            if digits.is_some() { digits.as_slice() } else { &self.segments },
            self.window,
        );
        let incumbent = Incumbent::new(stopwatch, nanoseconds);
        let follower = |formula, segment| Follower::new(formula, segment, direction);
        // A start must count even if the time is up before its segment's turn.
        for &(segment, window) in &windows {
            self.start.iter().for_each(|row| {
                incumbent.start_from(&follower(&self.formula, segment), window, row)
            });
        }
        let mut least = Key::MAX;
        for (at, &(segment, window)) in windows.iter().enumerate() {
            if at > 0 && !incumbent.has_time() {
                least = Key::MIN;
                break;
            }
            let race = Race::new(
                &incumbent,
                &follower(&self.formula, segment),
                window,
                self.overrides,
                self.start.as_deref(),
                windows.len() - at,
            );
            let threads = if race.is_short() { 1 } else { self.threads.threads() };
            let (seats, crew) = (alloc::vec![window; threads], self.threads.crew());
            self.threads.map(&self.formula, &seats, &|formula: &F, _| {
                turns::take(&race, &Follower::new(formula, segment, direction), threads, crew);
            });
            least = least.min(race.dual_bound());
        }
        let best = incumbent.into_best();
        let key = best.as_ref().map(|best| best.key);
        let best: Option<Scored<F::Score, R>> = best
            .and_then(|Ranked { segment, mut state, .. }| self.first_of(&segment, &mut state, 1));
        let is_proven = least >= key.unwrap_or(Key::MAX);
        let bound = match is_proven {
            true => best.as_ref().map(|(score, _)| *score),
            false if least == Key::MIN => None,
            false => score_of(direction.orient(least)),
        };
        Found { best, bound, is_proven }
    }
}

/// The score that a bound stands for, unless it lies outside the type and so says nothing. To round a
/// bound to the nearest `f32` keeps it true, since every score is one.
fn score_of<S: Number>(key: Key) -> Option<S> {
    let is_float = Type::of::<S>().is_some_and(Type::is_float);
    Some(S::from_key(key)).filter(|score| is_float || score.to_key() == Some(key))
}
