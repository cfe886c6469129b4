//! The ways to write a number as an ordered sum.

use alloc::vec::Vec;
use core::iter::repeat_n;
use core::ops::{Range, RangeBounds};

use crate::base::count::{Binomials, sums::MAX_CELLS, sums::capped_sums};
use crate::base::{Error, Natural, Rank};
use crate::sequence::rows::Rows;
use crate::sequence::rows::checks::{MAX_ITEMS, check_limit, check_width, ends_of};
use crate::sequence::rows::tree::{Node, Tree, TreeFamily, power};

/// The rows of k numbers with a given sum, in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Compositions::new(4, 2)?.to_vec()?, [[1, 3], [2, 2], [3, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Compositions<I = usize> = Rows<CompositionFamily, I>;

/// The family of [`Compositions`].
pub type CompositionFamily = TreeFamily<Parts>;

impl Compositions {
    /// With `k` parts of at least 1.
    ///
    /// # Errors
    /// Those of [`bounded`](Self::bounded).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Compositions::new(10, 3)?.count(), Some(36));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(sum: usize, k: usize) -> Result<Self, Error> {
        Self::bounded(sum, k, 1..)
    }

    /// With `k` parts that lie in a range.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`] or a sum within that of `usize::MAX`, or if the
    /// range's end rules out any row and `k` times the sum is past about four million.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Compositions::bounded(10, 3, 1..=6)?.count(), Some(27));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn bounded(sum: usize, k: usize, parts: impl RangeBounds<usize>) -> Result<Self, Error> {
        check_limit("the sum", sum, usize::MAX - MAX_ITEMS)?;
        let (least, most) = ends_of(parts);
        let is_empty = !(k.saturating_mul(least)..=k.saturating_mul(most)).contains(&sum);
        if is_empty || k == 0 {
            return Ok(Self::whole(TreeFamily(Parts { k, least: 0, cap: 0, spare: 0, is_empty })));
        }
        check_width(k)?;
        let spare = sum - k * least;
        let cap = spare.min(most - least);
        if cap < spare {
            check_limit(
                "the number of capped parts times their sum",
                k.saturating_mul(spare),
                MAX_CELLS,
            )?;
        }
        Ok(Self::whole(TreeFamily(Parts { k, least, cap, spare, is_empty })))
    }
}

/// Each part has `least`, and up to `cap` of what is `spare`. The ledger holds what is still spare
/// at each position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parts {
    k: usize,
    least: usize,
    cap: usize,
    spare: usize,
    is_empty: bool,
}

impl Parts {
    fn is_capped(&self) -> bool {
        self.cap < self.spare
    }

    fn capped_ways<N: Natural>(&self) -> impl Iterator<Item = Vec<N>> {
        capped_sums(repeat_n(self.cap, self.k), self.spare)
    }
}

impl Tree for Parts {
    #[inline(always)]
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.least + self.cap + 1
    }

    fn count<N: Natural>(&self) -> N {
        Self::tally()(self)
    }

    fn tally<N: Natural>() -> impl FnMut(&Self) -> N {
        let mut binomials = Binomials::new();
        move |parts| {
            if !parts.is_capped() {
                return binomials.get(parts.spare, parts.k.saturating_sub(1));
            }
            parts.capped_ways().last().map_or(N::of(0), |mut ways| ways.swap_remove(parts.spare))
        }
    }

    fn is_empty(&self) -> bool {
        self.is_empty
    }

    fn open(&self, ledger: &mut [usize]) {
        ledger[0] = self.spare;
    }

    #[inline(always)]
    fn items(&self, Node { prefix, ledger }: Node<'_>) -> Range<usize> {
        let spare = ledger[prefix.len()];
        let later = self.k - prefix.len() - 1;
        self.least + spare.saturating_sub(self.cap.saturating_mul(later))
            ..self.least + spare.min(self.cap) + 1
    }

    #[inline(always)]
    fn place(&self, prefix: &[usize], part: usize, ledger: &mut [usize]) {
        ledger[prefix.len() + 1] = ledger[prefix.len()] - (part - self.least);
    }

    fn counter<N: Rank>(&self) -> impl FnMut(Node<'_>, usize) -> N {
        let table: Option<Vec<Vec<N>>> = self.is_capped().then(|| self.capped_ways().collect());
        let mut all = Binomials::<N>::new();
        let mut later = Binomials::new();
        move |Node { prefix, ledger }, part| {
            let spare = ledger[prefix.len()];
            let open = self.k - prefix.len();
            let taken = part - self.least;
            let Some(table) = &table else {
                return all.get(spare, open - 1).minus(&later.get(spare - taken, open - 1));
            };
            table[open - 1][spare - taken + 1..=spare]
                .iter()
                .fold(N::of(0), |sum, ways| sum.plus(ways))
        }
    }

    #[inline]
    fn describe(&self, Node { prefix, ledger }: Node<'_>, key: &mut Vec<usize>) -> usize {
        let spare = ledger[prefix.len()];
        let open = self.k - prefix.len();
        key.push(spare);
        power(spare.min(self.cap) + 1, open - 1).min(power(open, spare))
    }
}
