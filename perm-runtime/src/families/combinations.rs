//! Combinations, without and with repeats.

use alloc::{boxed::Box, vec::Vec};

use crate::base::{Count, Error, Index, Natural, Random, Rank, count::first_where};
use crate::fold::driver::Runs;
use crate::sequence::rows::checks::{MAX_ITEMS, check_limit, check_width};
use crate::sequence::rows::runs::{PrefixRuns, WARM_BYTES, tail_length, template};
use crate::sequence::rows::wide_rows::{FixedRuns, ROOM, SHORTEST_RUN};
use crate::sequence::rows::{Rows, family::Family};

/// The choices of k distinct items from `0..n`, each ascending, in lexicographic order: C(n, k) rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Combinations::new(3, 2)?.to_vec()?, [[0, 1], [0, 2], [1, 2]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Combinations<I = usize> = Rows<CombinationFamily<false>, I>;

/// The choices of k items from `0..n` with repeats, each sorted, in lexicographic order:
/// C(n + k - 1, k) rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Multicombinations::new(2, 2)?.to_vec()?, [[0, 0], [0, 1], [1, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Multicombinations<I = usize> = Rows<CombinationFamily<true>, I>;

impl<const REPEATS: bool> Rows<CombinationFamily<REPEATS>> {
    /// The [`Combinations`] or [`Multicombinations`] of `k` from `0..n`.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`], or a pool within that of `usize::MAX`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Combinations::new(52, 5)?.count(), Some(2_598_960));
    /// assert_eq!(Multicombinations::new(16, 10)?.count(), Some(3_268_760));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(n: usize, k: usize) -> Result<Self, Error> {
        CombinationFamily::new(n, k).map(Self::whole)
    }
}

/// The family of [`Combinations`], or with repeats of [`Multicombinations`].
// A state is a row. With repeats, adding each item's position to it gives a combination of a larger
// pool with the same rank. Counting is done on that *spread* row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CombinationFamily<const REPEATS: bool> {
    pub(crate) n: usize,
    pub(crate) k: usize,
}

impl<const REPEATS: bool> CombinationFamily<REPEATS> {
    /// Each item is at least this much more than the one before.
    pub(crate) const GAP: usize = !REPEATS as usize;

    #[inline]
    pub(crate) fn new(n: usize, k: usize) -> Result<Self, Error> {
        check_limit("the pool", n, usize::MAX - MAX_ITEMS)?;
        if n > 0 && k * Self::GAP <= n {
            check_width(k)?;
        }
        Ok(Self { n, k })
    }

    fn spread_pool(self) -> usize {
        self.n + Self::spread(self.k.saturating_sub(1))
    }

    #[inline]
    fn spread(position: usize) -> usize {
        position * (1 - Self::GAP)
    }

    /// The largest item that a position can hold.
    #[inline(always)]
    fn top(self, position: usize) -> usize {
        self.n - 1 - (self.k - 1 - position) * Self::GAP
    }

    /// The ways to fill the row from `position` on, with items from `least` up.
    fn ways<N: Natural>(self, position: usize, least: usize) -> N {
        N::binomial(self.spread_pool() - Self::spread(position) - least, self.k - position)
    }

    /// The tails that can follow a prefix are the last ones of all the tails, so one template serves.
    fn split_fold(
        self,
        first: &[usize],
        rows: usize,
        room: usize,
        shortest: usize,
    ) -> Option<Box<dyn FixedRuns>> {
        let Self { n, k } = self;
        let gap = Self::GAP;
        let tails = |tail| Self { n: n - (k - tail) * gap, k: tail };
        let tail = tail_length(k, rows, room, |tail| tails(tail).count())?;
        let prefix = k - tail;
        let end = tails(tail).count::<Count>().at_most(usize::MAX) * k;
        let prefixes = Self { n: n - tail * gap, k: prefix };
        if prefixes.count::<Count>().scale(shortest) > self.count() {
            return None;
        }
        let bytes_after = |last: usize| {
            self.ways::<Count>(prefix, last + gap).at_most(usize::MAX).saturating_mul(k)
        };
        let starts: Vec<usize> =
            (0..prefixes.n).map(|last| end.saturating_sub(bytes_after(last))).collect();
        let pick = move |row: &[usize]| starts[row[prefix - 1]]..end;
        let templates = || template(prefix, &tails(tail));
        PrefixRuns::boxed(prefixes, first[..prefix].to_vec(), prefix * gap..n, templates, pick)
    }
}

impl<const REPEATS: bool> Family for CombinationFamily<REPEATS> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.n
    }

    fn count<N: Natural>(&self) -> N {
        self.ways(0, 0)
    }

    fn state_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        // `all` counts the rows from `item` on. While it is boundless, any rank is in the first branch.
        let mut row = Vec::with_capacity(self.k);
        let mut item = 0;
        let mut all = self.count::<N>();
        for position in 0..self.k {
            if all.is_boundless() && !rank.is_zero() {
                all = self.ways(position, item);
            }
            let open = self.k - position;
            let choices = self.top(position) - item;
            if choices / open > 64 && !all.is_boundless() {
                let before = |item| all.minus(&self.ways(position, item));
                item += first_where(choices, |skip| before(item + skip + 1) > rank);
                let skipped = before(item);
                rank = rank.minus(&skipped);
                all = all.minus(&skipped);
            }
            loop {
                let branch = all.scale_by_ratio(open, self.top(position) - item + open);
                if rank < branch {
                    all = branch;
                    break;
                }
                rank = rank.minus(&branch);
                all = all.minus(&branch);
                item += 1;
            }
            row.push(item);
            item += Self::GAP;
        }
        row
    }

    fn last_state(&self) -> Vec<usize> {
        (0..self.k).map(|position| self.top(position)).collect()
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        if let Some(at) =
            row.windows(2).position(|pair| pair[1].to_usize() < pair[0].to_usize() + Self::GAP)
        {
            let item = row[at + 1].to_usize();
            let position = at + 1;
            return Err(if row[at] == row[position] {
                Error::Repeated { item, position }
            } else {
                Error::NotAscending { position }
            });
        }
        let mut rank = N::of(0);
        let mut least = 0;
        for (position, item) in row.iter().map(|item| item.to_usize()).enumerate() {
            if item > least && !rank.is_boundless() {
                rank =
                    rank.plus(&self.ways::<N>(position, least).minus(&self.ways(position, item)));
            }
            least = item + Self::GAP;
        }
        Ok(rank)
    }

    #[inline(always)]
    fn advance(&self, row: &mut [usize]) -> bool {
        let mut position = row.len();
        while position > 0 {
            position -= 1;
            let mut item = row[position];
            if item < self.top(position) {
                while position < row.len() {
                    row[position] = item + 1;
                    item += Self::GAP;
                    position += 1;
                }
                return true;
            }
        }
        false
    }

    #[inline]
    fn retreat(&self, row: &mut [usize]) {
        let position = (1..row.len()).rfind(|&at| row[at] > row[at - 1] + Self::GAP).unwrap_or(0);
        row[position] -= 1;
        (position + 1..row.len()).for_each(|at| row[at] = self.top(at));
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.k > 0 && self.n <= (self.k - 1) * Self::GAP
    }

    #[inline]
    fn start(&self, row: &mut [usize]) {
        row.iter_mut().enumerate().for_each(|(position, item)| *item = position * Self::GAP);
    }

    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        let mut row = random.distinct(self.spread_pool(), self.k);
        row.sort_unstable();
        row.iter_mut().enumerate().for_each(|(position, item)| *item -= Self::spread(position));
        Some(row)
    }

    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        Some(self.split_fold(first, rows, WARM_BYTES, 0)?)
    }

    fn fixed_runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn FixedRuns>> {
        // Most runs read only the end of the template.
        self.split_fold(first, rows, 8 * ROOM, SHORTEST_RUN)
    }

    #[inline]
    fn span(&self, row: &[usize]) -> usize {
        self.n - 1 - row[self.k - 1]
    }
}
