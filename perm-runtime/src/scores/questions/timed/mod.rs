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
use crate::scores::problem::score::{Comparable, Tie};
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
        // Each part of a tuple gets an equal share of the time that the earlier ones have left.
        let mut incumbent = Incumbent::new(stopwatch, nanoseconds / F::Score::PARTS as f64);
        let (mut scores, mut are_ties_proven) = (self.clone(), true);
        loop {
            let least = scores.race(direction, &incumbent);
            let (key, part) = (incumbent.key(), scores.ties.len());
            let is_proven = are_ties_proven && least >= key.unwrap_or(Key::MAX);
            if key.is_none() && !is_proven && incumbent.nanoseconds < nanoseconds {
                // The later parts have no use for their time until there is a row.
                incumbent.nanoseconds = nanoseconds;
                continue;
            }
            let is_last = scores.is_at_last_part();
            if let Some((key, segment)) =
                key.zip(incumbent.segment()).filter(|_| !is_last && !incumbent.is_dismissed())
            {
                let key = direction.orient(key);
                scores = scores.tied(if is_proven {
                    Tie::with_best(key, direction)
                } else {
                    Tie::at(key)
                });
                are_ties_proven = is_proven;
                let (now, parts_left) = (incumbent.now(), F::Score::PARTS - scores.ties.len());
                let rows = &Follower::new(&self.formula, &segment, direction, &scores.ties);
                incumbent.go_on(now + (nanoseconds - now) / parts_left as f64, rows);
                continue;
            }
            let best: Option<Scored<F::Score, R>> =
                incumbent.best().and_then(|Ranked { segment, mut state, .. }| {
                    self.first_of(&segment, &mut state, 1)
                });
            let (score, is_proven) =
                (best.as_ref().map(|(score, _)| *score), is_proven && (is_last || key.is_none()));
            let bound = match is_proven {
                true => score,
                false if least == Key::MIN || !is_last || !are_ties_proven => None,
                false => bound_of(score, part, direction.orient(least)),
            };
            return Found { best, bound, is_proven };
        }
    }

    /// Improves an incumbent in one part of the scores, until its time is up. No row has a lesser key than it gives.
    fn race(&self, direction: Direction, incumbent: &Incumbent) -> Key {
        let digits = subsets::as_digits(&self.segments, self.window);
        let windows = windows_of(
            if digits.is_some() { digits.as_slice() } else { &self.segments },
            self.window,
        );
        let ties = &self.ties[..];
        let follower = |formula, segment| Follower::new(formula, segment, direction, ties);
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
                incumbent,
                &follower(&self.formula, segment),
                window,
                self.overrides,
                self.start.as_deref(),
                windows.len() - at,
            );
            let threads = if race.is_short() { 1 } else { self.threads.threads() };
            let (seats, crew) = (alloc::vec![window; threads], self.threads.crew());
            self.threads.map(&self.formula, &seats, &|formula: &F, _| {
                turns::take(
                    &race,
                    &Follower::new(formula, segment, direction, ties),
                    threads,
                    crew,
                );
            });
            least = least.min(race.dual_bound());
        }
        least
    }
}

/// The score that a bound on the last part stands for, unless it lies outside the type and so says nothing. To round a
/// bound to the nearest `f32` keeps it true, since every score is one. A tuple takes its other parts from the `best` row.
fn bound_of<S: Comparable>(best: Option<S>, part: usize, key: Key) -> Option<S> {
    let is_float = Type::of_id(S::type_of_part(part).0).is_some_and(Type::is_float);
    S::with_key(best, part, key).filter(|score| is_float || score.key_of_part(part) == Some(key))
}
