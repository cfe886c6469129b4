//! Mixed-radix tuples in reflected Gray order.

use alloc::{boxed::Box, vec, vec::Vec};

use super::tuples::TupleFamily;
use crate::base::{Count, Error, Flow, Index, Natural, Random, Rank, proceed};
use crate::fold::driver::Runs;
use crate::sequence::rows::Rows;
use crate::sequence::rows::family::{Family, copy_row};
use crate::sequence::rows::runs::{HOT_BYTES, PrefixRuns, template};
use crate::sequence::rows::wide_rows::{FixedRuns, ROOM, SHORTEST_RUN};
use crate::sequence::{Sequence, Source};

/// The rows of [`Tuples`](crate::Tuples), ordered so that each differs from the last by 1 in one
/// digit. The last digit moves fastest, and turns around at each end.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Gray::new(&[2, 3])?.to_vec()?, [[0, 0], [0, 1], [0, 2], [1, 2], [1, 1], [1, 0]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Gray<I = usize> = Rows<GrayFamily, I>;

/// How a row of [`Gray`] differs from the one before.
///
/// ```
/// # use perm_runtime::{Change, prelude::*};
/// let mut last = None;
/// Gray::new(&[2, 2])?.for_each_change(|_, change| last = change);
/// assert_eq!(last, Some(Change { position: 1, from: 1, to: 0 }));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// Which digit changed.
    pub position: usize,
    /// What it was.
    pub from: usize,
    /// What it is: one more or one less.
    pub to: usize,
}

impl Gray {
    /// No radices give one empty row, and a radix of 0 gives none.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Gray::new(&[2; 3])?.get(4), Some(vec![1, 1, 0]));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(radices: &[usize]) -> Result<Self, Error> {
        Ok(Self::whole(GrayFamily(TupleFamily::new(radices.iter().map(|&radix| 0..radix))?)))
    }
}

impl<I: Index> Gray<I> {
    /// Lends each row with the change that led to it, which is `None` for the first row lent.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// // Every subset sum, at one addition each.
    /// let (weights, mut sum, mut sums) = ([5, 3], 0, Vec::new());
    /// Gray::new(&[2, 2])?.for_each_change(|_, change| {
    ///     if let Some(change) = change {
    ///         sum += weights[change.position] * (change.to as i32 - change.from as i32);
    ///     }
    ///     sums.push(sum);
    /// });
    /// assert_eq!(sums, [0, 3, 8, 5]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn for_each_change<R: Flow>(&self, mut visit: impl FnMut(&[I], Option<Change>) -> R) -> R {
        if self.is_empty() {
            return R::PROCEED;
        }
        let mut state = self.cursor_at(self.window().start, true);
        let mut left = self.window().len;
        let mut row = vec![I::default(); self.width()];
        let mut change = None;
        copy_row(&state, &mut row);
        while !left.is_zero() {
            let rows = left.at_most(usize::MAX);
            for _ in 0..rows {
                proceed!(visit(&row, change));
                change = self.family.step(&mut state, RISING);
                if let Some(Change { position, to, .. }) = change {
                    row[position] = I::new(to);
                }
            }
            left = left.minus(Count::of(rows));
        }
        R::PROCEED
    }
}

/// The family of [`Gray`].
// A state is a row, then each digit's direction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GrayFamily(pub(crate) TupleFamily);

/// A digit rises while the digits before it have an even sum.
const RISING: usize = 0;
const FALLING: usize = 1;

impl GrayFamily {
    #[inline]
    fn radices(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.0.ranges.iter().map(|range| range.end)
    }

    /// Turns plain digits into a state: a digit that falls is reflected.
    #[inline]
    fn reflect(&self, mut digits: Vec<usize>) -> Vec<usize> {
        let mut direction = RISING;
        for (position, radix) in self.radices().enumerate() {
            digits.push(direction);
            if direction == FALLING {
                digits[position] = radix - 1 - digits[position];
            }
            direction ^= digits[position] % 2;
        }
        digits
    }

    /// The plain digits of a row.
    fn unreflect(&self, row: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut direction = RISING;
        let plain = |(digit, radix): (usize, usize)| {
            let plain = if direction == FALLING { radix - 1 - digit } else { digit };
            direction ^= digit % 2;
            plain
        };
        row.zip(self.radices()).map(plain).collect()
    }

    /// Moves the last digit that can move, and turns the later ones around. Digits whose direction
    /// is `upward` go up.
    #[inline]
    fn step(&self, state: &mut [usize], upward: usize) -> Option<Change> {
        let (row, directions) = state.split_at_mut(self.width());
        let digits = row.iter_mut().zip(directions).zip(self.radices());
        for (position, ((digit, direction), radix)) in digits.enumerate().rev() {
            let from = *digit;
            let to = if *direction == upward { *digit + 1 } else { digit.wrapping_sub(1) };
            if to < radix {
                *digit = to;
                return Some(Change { position, from, to });
            }
            *direction ^= 1;
        }
        None
    }

    /// The tails run forwards after an even prefix, and backwards after an odd one.
    #[inline]
    fn split_fold(
        &self,
        first: &[usize],
        (prefixes, tails): (TupleFamily, TupleFamily),
    ) -> Option<Box<dyn FixedRuns>> {
        let prefixes = Self(prefixes);
        let tails = Self(tails);
        let width = self.width();
        let prefix = prefixes.width();
        let len = tails.count::<Count>().at_most(usize::MAX) * width;
        let templates = || {
            let forwards = template(prefix, &tails);
            forwards.iter().chain(forwards.rchunks(width).flatten()).copied().collect()
        };
        let pick = move |row: &[usize]| {
            if row.iter().sum::<usize>() % 2 == 0 { 0..len } else { len..2 * len }
        };
        let state = [&first[..prefix], &first[width..][..prefix]].concat();
        PrefixRuns::boxed(prefixes, state, 0..tails.bound(), templates, pick)
    }
}

impl Family for GrayFamily {
    #[inline]
    fn width(&self) -> usize {
        self.0.width()
    }

    #[inline]
    fn bound(&self) -> usize {
        self.0.bound()
    }

    fn count<N: Natural>(&self) -> N {
        self.0.count()
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        self.reflect(self.0.state_at(rank))
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        self.reflect(self.0.last_state())
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        self.step(state, RISING).is_some()
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        self.step(state, FALLING);
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        self.0.check(row)?;
        self.0.rank(&self.unreflect(row.iter().map(|digit| digit.to_usize())))
    }

    #[inline]
    fn state_len(&self) -> usize {
        2 * self.width()
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        self.0.draw(random)
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        Some(self.split_fold(first, self.0.split(rows / 2, HOT_BYTES, 0)?)?)
    }

    #[inline]
    fn fixed_runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn FixedRuns>> {
        self.split_fold(first, self.0.split(rows / 2, ROOM / 2, SHORTEST_RUN)?)
    }
}
