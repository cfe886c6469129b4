//! Permutations of n, and k-permutations.

use alloc::{boxed::Box, vec, vec::Vec};

use crate::base::{
    Count, Error, Index, Natural, Random, Rank, simd::AlignedBuffer, simd::ShuffleTable,
};
use crate::fold::driver::{MoveRuns, Runs};
use crate::perm::lehmer;
use crate::sequence::rows::checks::{MAX_ITEMS, check_distinct, check_limit};
use crate::sequence::rows::runs::{HOT_BYTES, tail_length};
use crate::sequence::rows::{Rows, family::Family};

/// The ordered choices of k distinct items from `0..n`, in lexicographic order: n! / (n - k)! rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Permutations::partial(3, 2)?.to_vec()?, [[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Permutations<I = usize> = Rows<PermutationFamily, I>;

impl Permutations {
    /// All permutations of `0..n`.
    ///
    /// # Errors
    /// [`Error::Limit`] if `n` is past [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Permutations::new(5)?.count(), Some(120));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(n: usize) -> Result<Self, Error> {
        Self::partial(n, n)
    }

    /// The k-permutations of `0..n`. There are none if `k > n`.
    ///
    /// # Errors
    /// [`Error::Limit`] if `n` is past [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Permutations::partial(5, 2)?.count(), Some(20));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn partial(n: usize, k: usize) -> Result<Self, Error> {
        PermutationFamily::new(n, k).map(Self::whole)
    }
}

/// The family of [`Permutations`].
// A state is all n items, then the k digits of their Lehmer code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PermutationFamily {
    pub(crate) n: usize,
    pub(crate) k: usize,
}

impl PermutationFamily {
    #[inline]
    pub(crate) fn new(n: usize, k: usize) -> Result<Self, Error> {
        check_limit("the pool of a permutation", n, MAX_ITEMS)?;
        Ok(Self { n, k })
    }

    /// The rank of the first k of some distinct items.
    pub(crate) fn rank_distinct<N: Rank, I: Index>(self, row: &[I]) -> N {
        // Past the first moved item the rank at least doubles with each step, so few are taken.
        let unmoved =
            row.iter().enumerate().take_while(|(at, item)| item.to_usize() == *at).count();
        let moved = &row[unmoved..];
        let digit =
            |at: usize| at.checked_sub(unmoved).map_or(0, |at| lehmer::digit(moved, at) - unmoved);
        lehmer::encode(self.n, (0..self.k).map(digit))
    }
}

impl Family for PermutationFamily {
    #[inline(always)]
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.n
    }

    fn count<N: Natural>(&self) -> N {
        Natural::falling(self.n, self.k)
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let mut state: Vec<usize> = (0..self.n).chain(core::iter::repeat_n(0, self.k)).collect();
        let (items, digits) = state.split_at_mut(self.n);
        lehmer::decode(rank, self.n, digits);
        lehmer::arrange(items, digits);
        state
    }

    /// Without the items left over, so that the pool's size does not matter.
    fn row_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let mut row = vec![0; self.k];
        lehmer::decode(rank, self.n, &mut row);
        // A rank has few digits, and the items before them have not moved.
        let unmoved = row.iter().take_while(|&&digit| digit == 0).count();
        for at in (unmoved..self.k).rev() {
            let digit = row[at];
            row[at + 1..].iter_mut().for_each(|later| *later += usize::from(*later >= digit));
        }
        row.iter_mut().enumerate().for_each(|(at, item)| *item += at.min(unmoved));
        row
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        let unused = 0..self.n - self.k;
        let largest_first = (self.n - self.k..self.n).rev();
        largest_first.clone().chain(unused).chain(largest_first).collect()
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        let (items, digits) = state.split_at_mut(self.n);
        lehmer::advance(items, digits)
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        let (items, digits) = state.split_at_mut(self.n);
        let Some(level) = digits.iter().rposition(|&digit| digit > 0) else { return };
        items.swap(level, level + digits[level]);
        digits[level] -= 1;
        for (later, digit) in digits.iter_mut().enumerate().skip(level + 1) {
            *digit = self.n - later - 1;
            lehmer::bring_forward(items, later, *digit);
        }
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        check_distinct(row, self.n)?;
        Ok(self.rank_distinct(row))
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.n + self.k
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.k > self.n
    }

    #[inline]
    fn start(&self, state: &mut [usize]) {
        state[..self.n].iter_mut().enumerate().for_each(|(position, item)| *item = position);
    }

    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        Some(random.distinct(self.n, self.k))
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        let base_rows = |tail| Count::falling(self.n - self.k + tail, tail);
        let tail = tail_length(self.k, rows, HOT_BYTES, base_rows)?;
        let mut base = vec![0; base_rows(tail).at_most(usize::MAX) * self.k];
        lehmer::write_base_block(&mut base, self.k, self.n, self.k - tail..self.k);
        Some(move_runs(&first[..self.n], self.k - tail, [base]))
    }
}

/// The runs under the first `levels` of an arrangement of all the items.
pub(crate) fn move_runs<const TEMPLATES: usize>(
    items: &[usize],
    levels: usize,
    templates: [Vec<u8>; TEMPLATES],
) -> Box<dyn Runs> {
    let mut outer = ShuffleTable::collect(items.iter().copied());
    outer.entries_mut()[levels..].sort_unstable();
    let digits: Vec<usize> = (0..levels).map(|at| lehmer::digit(items, at)).collect();
    let templates = templates.map(|bytes| AlignedBuffer::copy_of(&bytes));
    Box::new(MoveRuns { outer, digits, levels, templates })
}
