//! The distinct permutations of a multiset, of full length or shorter.

mod draw;
mod ranks;
mod runs;

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};
use core::iter::repeat_n;

use crate::base::count::{Alphabet, first_where};
use crate::base::{Error, Index, Natural, Random, Rank, Shared};
use crate::sequence::rows::checks::{MAX_ITEMS, check_limit, check_width};
use crate::sequence::rows::{Rows, family::Family};
use crate::{fold::driver::Runs, perm::successor};
use ranks::Unplaced;

/// The distinct rows in which item `i` occurs at most `counts[i]` times, in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Multiset::new(&[2, 1])?.to_vec()?, [[0, 0, 1], [0, 1, 0], [1, 0, 0]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Multiset<I = usize> = Rows<MultisetFamily, I>;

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
    #[inline]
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
    #[inline]
    pub fn partial(counts: &[usize], k: usize) -> Result<Self, Error> {
        MultisetFamily::checked(counts, k).map(Self::whole)
    }
}

fn total(counts: impl Iterator<Item = usize>) -> usize {
    counts.fold(0, usize::saturating_add)
}

/// The family of [`Multiset`].
// A state is a row, then the unused items in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MultisetFamily {
    /// `[item]` is the sum of the counts up to and including its own. No count is more than `k`.
    ends: Shared<[usize]>,
    /// Each count but 0, with its items in ascending order. Equal counts start equally many rows,
    /// so with these a row costs no more for a large pool.
    classes: Shared<[(usize, Vec<usize>)]>,
    n: usize,
    k: usize,
}

impl MultisetFamily {
    #[inline]
    pub(crate) fn checked(counts: &[usize], k: usize) -> Result<Self, Error> {
        let n = total(counts.iter().map(|&count| count.min(k)));
        check_width(n.min(k))?;
        check_limit("the size of a multiset", n, MAX_ITEMS)?;
        Ok(Self::new(counts.iter().copied(), k))
    }

    fn new(counts: impl Iterator<Item = usize>, k: usize) -> Self {
        let mut n = 0;
        let mut classes = BTreeMap::<usize, Vec<usize>>::new();
        let end = |(item, count): (usize, usize)| {
            if count > 0 {
                classes.entry(count).or_default().push(item);
            }
            n += count;
            n
        };
        let ends = counts.map(|count| count.min(k)).enumerate().map(end).collect();
        Self { ends, classes: classes.into_iter().collect(), n, k }
    }

    #[inline]
    fn count_of(&self, item: usize) -> usize {
        self.ends[item] - item.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// The item at an index of all the items in ascending order.
    #[inline]
    fn sorted_at(&self, index: usize) -> usize {
        self.ends.partition_point(|&end| end <= index)
    }

    #[inline]
    fn sorted(&self) -> Vec<usize> {
        (0..self.bound()).flat_map(|item| repeat_n(item, self.count_of(item))).collect()
    }

    fn words<N: Natural>(&self, len: usize) -> N {
        Alphabet::new(self.classes.iter().map(|(count, items)| (*count, items.len())), len).words()
    }
}

impl Family for MultisetFamily {
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.ends.len()
    }

    fn count<N: Natural>(&self) -> N {
        self.words(self.k)
    }

    #[inline]
    fn items_used(&self) -> usize {
        if self.k == 0 || self.k > self.n { 0 } else { self.sorted_at(self.n - 1) + 1 }
    }

    fn row_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        // A row starts as the first one does for as long as it can. From there on counts are bounded.
        let open = first_where(self.k, |open| *Unplaced::<N>::new(self, open).rows() > rank);
        let mut unplaced = Unplaced::new(self, open);
        let place = |_| {
            let (item, skipped) = unplaced.place(|_, through: N| through > rank);
            rank = rank.minus(&skipped);
            item
        };
        (0..self.k - open).map(|at| self.sorted_at(at)).chain((0..open).map(place)).collect()
    }

    fn state_at<N: Rank>(&self, rank: N) -> Vec<usize> {
        let mut state = self.row_at(rank);
        let mut left: Vec<usize> = (0..self.bound()).map(|item| self.count_of(item)).collect();
        state.iter().for_each(|&item| left[item] -= 1);
        state
            .extend(left.into_iter().enumerate().flat_map(|(item, copies)| repeat_n(item, copies)));
        state
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        let mut state = self.sorted();
        state.reverse();
        state[self.k..].reverse();
        state
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        successor::step_prefix(state, self.k, usize::lt).is_some()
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

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        let mut left = BTreeMap::new();
        for (position, item) in row.iter().map(|item| item.to_usize()).enumerate() {
            let copies = left.entry(item).or_insert_with(|| self.count_of(item));
            *copies = copies.checked_sub(1).ok_or(Error::Repeated { item, position })?;
        }
        let shared = (0..self.k).take_while(|&at| row[at].to_usize() == self.sorted_at(at)).count();
        let mut unplaced = Unplaced::<N>::new(self, self.k - shared);
        if unplaced.rows().is_boundless() {
            return Ok(unplaced.rows().clone());
        }
        let skipped = |wanted: &I| unplaced.place(|item, _| item >= wanted.to_usize()).1;
        Ok(row[shared..].iter().map(skipped).fold(N::of(0), |rank, skipped| rank.plus(&skipped)))
    }

    fn state_len(&self) -> usize {
        self.n
    }

    fn is_empty(&self) -> bool {
        self.k > self.n
    }

    #[inline]
    fn start(&self, state: &mut [usize]) {
        state.copy_from_slice(&self.sorted());
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        let mut row = if self.k == self.n {
            self.sorted()
        } else {
            draw::contents(&self.classes, self.k, random)
        };
        random.shuffle(&mut row);
        Some(row)
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        Some(Box::new(runs::PatternRuns::new(self, first, rows)?))
    }
}
