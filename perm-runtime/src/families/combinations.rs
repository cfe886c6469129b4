//! Combinations, and the machinery that they share with multicombinations.

use alloc::vec::Vec;

use crate::count::{Natural, Wide, first_where};
use crate::rows::family::{Family, MAX_ITEMS, check_limit, check_width};
use crate::rows::runs::{PrefixRuns, Runs, WARM_BYTES, tail_length, template};
use crate::{Error, Index, Rows};

/// The choices of k distinct items from `0..n`, each ascending, in lexicographic order: C(n, k) rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Combinations::new(3, 2)?.to_vec()?, [[0, 1], [0, 2], [1, 2]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Combinations<I = usize> = Rows<Ascending<1>, I>;

impl Combinations {
    /// The k-combinations of `0..n`. There are none if `k > n`.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`], or a pool within that of `usize::MAX`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Combinations::new(52, 5)?.count(), Some(2_598_960));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(n: usize, k: usize) -> Result<Self, Error> {
        Ascending::new(n, k).map(Self::whole)
    }
}

/// Rows of k items from `0..n`, each at least `GAP` more than the one before. A state is a row.
///
/// With no gap, adding each item's position to it gives a combination of a larger pool with the
/// same rank. Counting is done on that *spread* row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ascending<const GAP: usize> {
    pub(super) n: usize,
    k: usize,
}

impl<const GAP: usize> Ascending<GAP> {
    pub(super) fn new(n: usize, k: usize) -> Result<Self, Error> {
        check_limit("the pool", n, usize::MAX - MAX_ITEMS)?;
        if n > 0 && k * GAP <= n {
            check_width(k)?;
        }
        Ok(Self { n, k })
    }

    fn spread_pool(self) -> usize {
        self.n + Self::spread(self.k.saturating_sub(1))
    }

    #[inline]
    fn spread(position: usize) -> usize {
        position * (1 - GAP)
    }

    /// The largest item that a position can hold.
    #[inline]
    fn top(self, position: usize) -> usize {
        self.n - 1 - (self.k - 1 - position) * GAP
    }

    /// The ways to fill the row from `position` on, with items from `least` up.
    fn ways(self, position: usize, least: usize) -> Wide {
        Natural::binomial(self.spread_pool() - Self::spread(position) - least, self.k - position)
    }
}

impl<const GAP: usize> Family for Ascending<GAP> {
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.n
    }

    fn count<N: Natural>(&self) -> N {
        Natural::binomial(self.spread_pool(), self.k)
    }

    fn state_at(&self, mut rank: Wide) -> Vec<usize> {
        // `all` counts the rows from `item` on. While it is boundless, any rank is in the first branch.
        let (mut row, mut item, mut all) = (Vec::with_capacity(self.k), 0, Wide::BOUNDLESS);
        for position in 0..self.k {
            if all.is_boundless() && !rank.is_zero() {
                all = self.ways(position, item);
            }
            let (open, choices) = (self.k - position, self.top(position) - item);
            if choices / open > 64 && !all.is_boundless() {
                let before = |item| all.minus(self.ways(position, item));
                item += first_where(choices, |skip| before(item + skip + 1) > rank);
                let skipped = before(item);
                (rank, all) = (rank.minus(skipped), all.minus(skipped));
            }
            loop {
                let branch = all.scale_by_ratio(open, self.top(position) - item + open);
                if rank < branch {
                    all = branch;
                    break;
                }
                (rank, all, item) = (rank.minus(branch), all.minus(branch), item + 1);
            }
            row.push(item);
            item += GAP;
        }
        row
    }

    fn last_state(&self) -> Vec<usize> {
        (0..self.k).map(|position| self.top(position)).collect()
    }

    #[inline]
    fn advance(&self, row: &mut [usize]) {
        let Some(position) = (0..row.len()).rfind(|&at| row[at] < self.top(at)) else { return };
        let mut item = row[position] + 1;
        for slot in &mut row[position..] {
            *slot = item;
            item += GAP;
        }
    }

    #[inline]
    fn retreat(&self, row: &mut [usize]) {
        let position = (1..row.len()).rfind(|&at| row[at] > row[at - 1] + GAP).unwrap_or(0);
        row[position] -= 1;
        (position + 1..row.len()).for_each(|at| row[at] = self.top(at));
    }

    fn rank<I: Index>(&self, row: &[I]) -> Result<Wide, Error> {
        if let Some(at) = row.windows(2).position(|pair| pair[1].get() < pair[0].get() + GAP) {
            let (item, position) = (row[at + 1].get(), at + 1);
            return Err(if row[at] == row[position] {
                Error::Repeated { item, position }
            } else {
                Error::NotAscending { position }
            });
        }
        let (mut rank, mut least) = (Wide::ZERO, 0);
        for (position, item) in row.iter().map(|item| item.get()).enumerate() {
            if item > least && !rank.is_boundless() {
                rank = rank.plus(self.ways(position, least).minus(self.ways(position, item)));
            }
            least = item + GAP;
        }
        Ok(rank)
    }

    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let mut row = rand::seq::index::sample(rng, self.spread_pool(), self.k).into_vec();
        row.sort_unstable();
        row.iter_mut().enumerate().for_each(|(position, item)| *item -= Self::spread(position));
        row
    }

    /// The tails that can follow a prefix are the last ones of all the tails, so one template serves.
    fn runs(&self, first: &[usize], rows: usize) -> Option<impl Runs + use<GAP>> {
        let Self { n, k } = *self;
        let tails = |tail| Self { n: n - (k - tail) * GAP, k: tail };
        let tail = tail_length(k, rows, WARM_BYTES, |tail| tails(tail).count())?;
        let (prefix, end) = (k - tail, tails(tail).count::<Wide>().at_most(usize::MAX) * k);
        let prefixes = Self { n: n - tail * GAP, k: prefix };
        let bytes_after =
            |last: usize| self.ways(prefix, last + GAP).at_most(usize::MAX).saturating_mul(k);
        let starts: Vec<usize> =
            (0..prefixes.n).map(|last| end.saturating_sub(bytes_after(last))).collect();
        let pick = move |row: &[usize]| starts[row[prefix - 1]]..end;
        PrefixRuns::new(
            prefixes,
            first[..prefix].to_vec(),
            prefix * GAP..n,
            || template(prefix, &tails(tail)),
            pick,
        )
    }

    #[inline]
    fn span(&self, row: &[usize]) -> usize {
        self.n - 1 - row[self.k - 1]
    }
}
