//! The seatings of a round table.

use alloc::{boxed::Box, vec::Vec};

use super::permutations::PermutationFamily;
use crate::base::{Error, Index, Natural, Random, Rank};
use crate::fold::driver::Runs;
use crate::sequence::rows::{Rows, family::Family};

/// The orders of `0..n` up to rotation, in lexicographic order: the (n - 1)! permutations that start with 0.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(CircularPermutations::new(3)?.to_vec()?, [[0, 1, 2], [0, 2, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type CircularPermutations<I = usize> = Rows<CircularFamily, I>;

impl CircularPermutations {
    /// Of `n` items. None give one empty row.
    ///
    /// # Errors
    /// [`Error::Limit`] if `n` is past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(CircularPermutations::new(5)?.count(), Some(24));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(n: usize) -> Result<Self, Error> {
        PermutationFamily::new(n, n).map(|all| Self::whole(CircularFamily(all)))
    }
}

/// The family of [`CircularPermutations`].
// They are the first of all permutations, and have the same states and ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CircularFamily(pub(crate) PermutationFamily);

impl Family for CircularFamily {
    #[inline(always)]
    fn width(&self) -> usize {
        self.0.n
    }

    fn bound(&self) -> usize {
        self.0.n
    }

    fn count<N: Natural>(&self) -> N {
        N::falling(self.0.n.saturating_sub(1), self.0.n.saturating_sub(1))
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        self.0.state_at(rank)
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        let later = || (1..self.0.n).rev();
        let items = [0].into_iter().chain(later()).take(self.0.n);
        items.chain([0].into_iter().chain(later().map(|item| item - 1)).take(self.0.n)).collect()
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        match row.first() {
            Some(first) if first.to_usize() != 0 => Err(Error::DeadEnd { position: 0 }),
            _ => self.0.rank(row),
        }
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        self.0.advance(state) && state[0] == 0
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        self.0.retreat(state);
    }

    #[inline]
    fn state_len(&self) -> usize {
        self.0.state_len()
    }

    #[inline]
    fn start(&self, state: &mut [usize]) {
        self.0.start(state);
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        let mut row: Vec<usize> = (0..self.0.n).collect();
        random.shuffle(row.get_mut(1..)?);
        Some(row)
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        self.0.runs(first, rows)
    }
}
