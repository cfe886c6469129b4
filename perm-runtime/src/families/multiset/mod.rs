//! The distinct permutations of a multiset, of full length or shorter.

#[cfg(feature = "rand")]
mod draw;
mod ranks;
mod runs;

use alloc::{sync::Arc, vec::Vec};
use core::iter::repeat_n;

use crate::count::{Wide, first_where, words};
use crate::rows::family::{Family, MAX_ITEMS, check_limit, check_width};
use crate::rows::runs::Runs;
use crate::{Error, Index, Rows, successor};
use ranks::Unplaced;

/// The distinct rows in which item `i` occurs at most `counts[i]` times, in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Multiset::new(&[2, 1])?.to_vec()?, [[0, 0, 1], [0, 1, 0], [1, 0, 0]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Multiset<I = usize> = Rows<Words, I>;

impl Multiset {
    /// The rows that use every item as often as its count.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Multiset::new(&[4, 1, 2, 4])?.count(), Some(34_650));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(counts: &[usize]) -> Result<Self, Error> {
        Self::partial(counts, total(counts.iter().copied()))
    }

    /// The rows of length `k`. There are none if the counts sum to less.
    ///
    /// # Errors
    /// [`Error::Limit`] if the counts, each taken up to `k`, sum to more than [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Multiset::partial(&[2, 1, 1], 2)?.count(), Some(7));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn partial(counts: &[usize], k: usize) -> Result<Self, Error> {
        let counts: Arc<[usize]> = counts.iter().map(|&count| count.min(k)).collect();
        let n = total(counts.iter().copied());
        check_width(n.min(k))?;
        check_limit("the size of a multiset", n, MAX_ITEMS)?;
        Ok(Self::whole(Words { counts, n, k }))
    }
}

fn total(counts: impl Iterator<Item = usize>) -> usize {
    counts.fold(0, usize::saturating_add)
}

/// A state is a row, then the unused items in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Words {
    /// None is more than `k`.
    counts: Arc<[usize]>,
    n: usize,
    k: usize,
}

impl Words {
    fn sorted(&self) -> Vec<usize> {
        self.counts.iter().enumerate().flat_map(|(item, &count)| repeat_n(item, count)).collect()
    }
}

impl Family for Words {
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.counts.len()
    }

    fn count(&self) -> Wide {
        words(self.counts.iter().copied(), self.k)
    }

    #[cfg(feature = "bigint")]
    fn exact_count(&self) -> num_bigint::BigUint {
        words(self.counts.iter().copied(), self.k)
    }

    fn state_at(&self, mut rank: Wide) -> Vec<usize> {
        // A row starts as the first one does for as long as it can. From there on counts are bounded.
        let mut state = self.sorted();
        let last = |open: usize| Unplaced::new(&state[self.k - open..], open);
        let open = first_where(self.k, |open| last(open).rows() > rank);
        let mut unplaced = last(open);
        state.truncate(self.k - open);
        for _ in 0..open {
            let (item, skipped) = unplaced.place(|_, through| through > rank);
            rank = rank.minus(skipped);
            state.push(item);
        }
        state.extend(unplaced.into_sorted());
        state
    }

    fn last_state(&self) -> Vec<usize> {
        let mut state = self.sorted();
        state.reverse();
        state[self.k..].reverse();
        state
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) {
        successor::step_prefix(state, self.k, usize::lt);
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        let last = state[self.k - 1];
        match state[self.k..].partition_point(|&item| item < last) {
            0 => {
                successor::prev_permutation(state);
                state[self.k..].reverse();
            }
            smaller => state.swap(self.k - 1, self.k + smaller - 1),
        }
    }

    fn rank<I: Index>(&self, row: &[I]) -> Result<Wide, Error> {
        let mut left = self.counts.to_vec();
        for (position, item) in row.iter().map(|item| item.get()).enumerate() {
            left[item] = left[item].checked_sub(1).ok_or(Error::Repeated { item, position })?;
        }
        let sorted = self.sorted();
        let shared =
            row.iter().zip(&sorted).take_while(|(item, first)| item.get() == **first).count();
        let mut unplaced = Unplaced::new(&sorted[shared..], self.k - shared);
        if unplaced.rows().is_boundless() {
            return Ok(Wide::BOUNDLESS);
        }
        let skipped = |wanted: &I| unplaced.place(|item, _| item == wanted.get()).1;
        Ok(row[shared..].iter().map(skipped).fold(Wide::ZERO, Wide::plus))
    }

    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let mut row = if self.k == self.n {
            self.sorted()
        } else {
            draw::contents(&self.counts, self.k, rng)
        };
        rand::seq::SliceRandom::shuffle(&mut row[..], rng);
        row
    }

    fn runs(&self, first: &[usize], rows: usize) -> Option<impl Runs + use<>> {
        runs::PatternRuns::new(self, first, rows)
    }
}
