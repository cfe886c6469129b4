//! Mixed-radix tuples (Knuth's Algorithm M).

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use crate::base::{Count, Error, Index, Natural, Random, Rank, Shared};
use crate::fold::driver::Runs;
use crate::sequence::rows::checks::{check_below, check_width};
use crate::sequence::rows::runs::{HOT_BYTES, PrefixRuns, tail_length, template};
use crate::sequence::rows::wide_rows::{FixedRuns, ROOM, SHORTEST_RUN};
use crate::sequence::rows::{Rows, family::Family};

/// The rows whose item `i` is below `radices[i]`, in lexicographic order: the Cartesian product.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Tuples::new(&[2, 2])?.to_vec()?, [[0, 0], [0, 1], [1, 0], [1, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Tuples<I = usize> = Rows<TupleFamily, I>;

impl Tuples {
    /// No radices give one empty row, and a radix of 0 gives none.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Tuples::new(&[36; 5])?.count(), Some(60_466_176));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(radices: &[usize]) -> Result<Self, Error> {
        TupleFamily::new(radices.iter().map(|&radix| 0..radix)).map(Self::whole)
    }

    /// The rows whose item `i` lies in `ranges[i]`. With several lists laid end to end and a range for
    /// each, that is their product.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let outfits = Tuples::within(&[0..2, 2..4])?.over(&["red", "blue", "hat", "coat"])?;
    /// assert_eq!(outfits.get(1).unwrap(), [&"red", &"coat"]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn within(ranges: &[Range<usize>]) -> Result<Self, Error> {
        TupleFamily::new(ranges.iter().cloned()).map(Self::whole)
    }
}

/// The family of [`Tuples`].
// A state is a row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TupleFamily {
    pub(crate) ranges: Shared<[Range<usize>]>,
    largest: usize,
}

impl TupleFamily {
    pub(crate) fn new(ranges: impl ExactSizeIterator<Item = Range<usize>>) -> Result<Self, Error> {
        check_width(ranges.len())?;
        Ok(Self::of(ranges.collect()))
    }

    #[inline]
    fn of(ranges: Shared<[Range<usize>]>) -> Self {
        Self { largest: ranges.iter().map(|range| range.end).max().unwrap_or(0), ranges }
    }

    /// The prefixes and the tails of the split fold, if that pays and has the `shortest` runs or longer.
    #[inline]
    pub(super) fn split(&self, rows: usize, room: usize, shortest: usize) -> Option<(Self, Self)> {
        let width = self.width();
        let template_rows = |tail: usize| product(&self.ranges[width - tail..]);
        let tail = tail_length(width, rows, room, template_rows)
            .filter(|&tail| template_rows(tail) >= Count::of(shortest))?;
        let (prefix, tail) = self.ranges.split_at(width - tail);
        Some((Self::of(prefix.into()), Self::of(tail.into())))
    }

    #[inline]
    fn split_fold(
        &self,
        first: &[usize],
        (prefixes, tails): (Self, Self),
    ) -> Option<Box<dyn FixedRuns>> {
        let prefix = prefixes.width();
        let len = tails.count::<Count>().at_most(usize::MAX) * self.width();
        let state = first[..prefix].to_vec();
        let templates = || template(prefix, &tails);
        PrefixRuns::boxed(prefixes, state, 0..tails.bound(), templates, move |_| 0..len)
    }

    pub(super) fn check<I: Index>(&self, row: &[I]) -> Result<(), Error> {
        check_below(row, |at| self.ranges[at].end)?;
        let too_low =
            row.iter().zip(&*self.ranges).position(|(item, range)| item.to_usize() < range.start);
        too_low.map_or(Ok(()), |position| Err(Error::UnknownItem { position }))
    }
}

fn product<N: Natural>(ranges: &[Range<usize>]) -> N {
    if ranges.iter().any(Range::is_empty) {
        N::of(0)
    } else {
        N::product(ranges.iter().map(|range| N::of(range.len())))
    }
}

impl Family for TupleFamily {
    #[inline(always)]
    fn width(&self) -> usize {
        self.ranges.len()
    }

    fn bound(&self) -> usize {
        self.largest
    }

    fn count<N: Natural>(&self) -> N {
        product(&self.ranges)
    }

    fn state_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        let mut row = vec![0; self.width()];
        for (item, range) in row.iter_mut().zip(&*self.ranges).rev() {
            (rank, *item) = rank.div_rem(range.len());
            *item += range.start;
        }
        row
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        self.ranges.iter().map(|range| range.end - 1).collect()
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        self.check(row)?;
        Ok(row.iter().zip(&*self.ranges).fold(N::of(0), |rank, (item, range)| {
            rank.scale(range.len()).plus(&N::of(item.to_usize() - range.start))
        }))
    }

    #[inline(always)]
    fn advance(&self, row: &mut [usize]) -> bool {
        let mut at = row.len();
        let ranges = &self.ranges[..row.len()];
        while at > 0 {
            at -= 1;
            row[at] += 1;
            if row[at] < ranges[at].end {
                return true;
            }
            row[at] = ranges[at].start;
        }
        false
    }

    #[inline]
    fn retreat(&self, row: &mut [usize]) {
        for (item, range) in row.iter_mut().zip(&*self.ranges).rev() {
            if *item > range.start {
                return *item -= 1;
            }
            *item = range.end - 1;
        }
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.ranges.iter().any(Range::is_empty)
    }

    #[inline]
    fn start(&self, row: &mut [usize]) {
        row.iter_mut().zip(&*self.ranges).for_each(|(item, range)| *item = range.start);
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        Some(self.ranges.iter().map(|range| range.start + random.below(range.len())).collect())
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        Some(self.split_fold(first, self.split(rows, HOT_BYTES, 0)?)?)
    }

    #[inline]
    fn fixed_runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn FixedRuns>> {
        self.split_fold(first, self.split(rows, ROOM, SHORTEST_RUN)?)
    }

    #[inline]
    fn span(&self, row: &[usize]) -> usize {
        self.ranges[row.len() - 1].end - 1 - row[row.len() - 1]
    }
}
