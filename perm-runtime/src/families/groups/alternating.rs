//! The even permutations, generated directly.

use alloc::{boxed::Box, vec::Vec};

use crate::base::{Error, Index, Natural, Random, Rank};
use crate::families::permutations::{PermutationFamily, move_runs};
use crate::fold::driver::Runs;
use crate::sequence::rows::checks::{check_distinct, on_points};
use crate::sequence::rows::runs::{HOT_BYTES, tail_length, template};
use crate::sequence::rows::{Rows, family::Family};

/// The even permutations of `0..n` in lexicographic order: n! / 2 rows, or one below degree 2.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Alternating::new(3)?.to_vec()?, [[0, 1, 2], [1, 2, 0], [2, 0, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Alternating<I = usize> = Rows<AlternatingFamily, I>;

impl Alternating {
    /// The alternating group of degree `n`.
    ///
    /// # Errors
    /// [`Error::Limit`] if `n` is past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Alternating::new(7)?.count(), Some(2520));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(n: usize) -> Result<Self, Error> {
        Ok(Self::whole(AlternatingFamily(PermutationFamily::new(n, n.saturating_sub(2))?)))
    }
}

/// The family of [`Alternating`].
// Each choice of all items but two has exactly one even completion. A state is that of the choice,
// with the last two items in their even order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AlternatingFamily(PermutationFamily);

impl AlternatingFamily {
    /// Swaps the last two items if the digits' sum is odd. Doing it twice undoes it.
    #[inline]
    fn flip(self, state: &mut [usize]) {
        let (items, digits) = state.split_at_mut(self.0.n);
        if digits.iter().fold(0, |parity, digit| parity ^ digit) % 2 == 1 {
            items.swap(self.0.n - 2, self.0.n - 1);
        }
    }
}

/// A cycle of m points is m - 1 transpositions.
fn is_even<D: Index>(row: &[D]) -> bool {
    let mut seen = alloc::vec![false; row.len()];
    let mut even = true;
    for least in 0..row.len() {
        let mut point = least;
        while !core::mem::replace(&mut seen[point], true) {
            even ^= point != least;
            point = row[point].to_usize();
        }
    }
    even
}

impl Family for AlternatingFamily {
    fn width(&self) -> usize {
        self.0.n
    }

    fn bound(&self) -> usize {
        self.0.n
    }

    fn count<N: Natural>(&self) -> N {
        self.0.count()
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let mut state = self.0.state_at(rank);
        self.flip(&mut state);
        state
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        let mut state = self.0.last_state();
        self.flip(&mut state);
        state
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        self.flip(state);
        let moved = self.0.advance(state);
        self.flip(state);
        moved
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        self.flip(state);
        self.0.retreat(state);
        self.flip(state);
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        check_distinct(row, self.0.n)?;
        if is_even(row) { Ok(self.0.rank_distinct(row)) } else { Err(Error::NotInGroup) }
    }

    fn checked_rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        self.rank(&on_points(row, self.width())?)
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.0.state_len()
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        let mut row = PermutationFamily { n: self.0.n, k: self.0.n }.draw(random)?;
        if !is_even(&row) {
            row.swap(0, 1);
        }
        Some(row)
    }

    /// Two half-size base blocks, of even and of odd tails, to match the outer permutation's parity.
    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        let n = self.0.n;
        let tails = |n: usize| Self(PermutationFamily { n, k: n.saturating_sub(2) });
        let tail = tail_length(n, rows / 2, HOT_BYTES, |tail| tails(tail).count())?;
        let even = template(n - tail, &tails(tail));
        let mut odd = even.clone();
        odd.chunks_exact_mut(n).for_each(|row| row.swap(n - 2, n - 1));
        Some(move_runs(&first[..n], n - tail, [even, odd]))
    }
}
