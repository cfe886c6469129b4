//! The distinct permutations of a multiset, of full length or shorter.

#[cfg(feature = "rand")]
mod draw;
mod ranks;
mod runs;

use alloc::{collections::BTreeMap, vec::Vec};
use core::iter::repeat_n;

use crate::count::{Alphabet, Natural, Wide, first_where};
use crate::rows::family::{Family, MAX_ITEMS, check_limit, check_width};
use crate::rows::runs::Runs;
use crate::shared::Shared;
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
        let n = total(counts.iter().map(|&count| count.min(k)));
        check_width(n.min(k))?;
        check_limit("the size of a multiset", n, MAX_ITEMS)?;
        Ok(Self::whole(Words::new(counts.iter().copied(), k)))
    }
}

fn total(counts: impl Iterator<Item = usize>) -> usize {
    counts.fold(0, usize::saturating_add)
}

/// A state is a row, then the unused items in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Words {
    /// `[item]` is the sum of the counts up to and including its own. No count is more than `k`.
    ends: Shared<[usize]>,
    /// Each count but 0, with its items in ascending order. Equal counts start equally many rows,
    /// so with these a row costs no more for a large pool.
    classes: Shared<[(usize, Vec<usize>)]>,
    n: usize,
    k: usize,
}

impl Words {
    fn new(counts: impl Iterator<Item = usize>, k: usize) -> Self {
        let (mut n, mut classes) = (0, BTreeMap::<usize, Vec<usize>>::new());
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

    fn count_of(&self, item: usize) -> usize {
        self.ends[item] - item.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// The item at an index of all the items in ascending order.
    fn sorted_at(&self, index: usize) -> usize {
        self.ends.partition_point(|&end| end <= index)
    }

    fn sorted(&self) -> Vec<usize> {
        (0..self.bound()).flat_map(|item| repeat_n(item, self.count_of(item))).collect()
    }

    fn words<N: Natural>(&self, len: usize) -> N {
        Alphabet::new(self.classes.iter().map(|(count, items)| (*count, items.len())), len).words()
    }
}

impl Family for Words {
    fn width(&self) -> usize {
        self.k
    }

    fn bound(&self) -> usize {
        self.ends.len()
    }

    fn count<N: Natural>(&self) -> N {
        self.words(self.k)
    }

    fn items_used(&self) -> usize {
        if self.k == 0 || self.k > self.n { 0 } else { self.sorted_at(self.n - 1) + 1 }
    }

    fn row_at(&self, mut rank: Wide) -> Vec<usize> {
        // A row starts as the first one does for as long as it can. From there on counts are bounded.
        let open = first_where(self.k, |open| Unplaced::new(self, open).rows() > rank);
        let mut unplaced = Unplaced::new(self, open);
        let place = |_| {
            let (item, skipped) = unplaced.place(|_, through| through > rank);
            rank = rank.minus(skipped);
            item
        };
        (0..self.k - open).map(|at| self.sorted_at(at)).chain((0..open).map(place)).collect()
    }

    fn state_at(&self, rank: Wide) -> Vec<usize> {
        let mut state = self.row_at(rank);
        let mut left: Vec<usize> = (0..self.bound()).map(|item| self.count_of(item)).collect();
        state.iter().for_each(|&item| left[item] -= 1);
        state
            .extend(left.into_iter().enumerate().flat_map(|(item, copies)| repeat_n(item, copies)));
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
        let mut left = BTreeMap::new();
        for (position, item) in row.iter().map(|item| item.get()).enumerate() {
            let copies = left.entry(item).or_insert_with(|| self.count_of(item));
            *copies = copies.checked_sub(1).ok_or(Error::Repeated { item, position })?;
        }
        let shared = (0..self.k).take_while(|&at| row[at].get() == self.sorted_at(at)).count();
        let mut unplaced = Unplaced::new(self, self.k - shared);
        if unplaced.rows().is_boundless() {
            return Ok(Wide::BOUNDLESS);
        }
        let skipped = |wanted: &I| unplaced.place(|item, _| item >= wanted.get()).1;
        Ok(row[shared..].iter().map(skipped).fold(Wide::ZERO, Wide::plus))
    }

    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        let mut row = if self.k == self.n {
            self.sorted()
        } else {
            draw::contents(&self.classes, self.k, rng)
        };
        rand::seq::SliceRandom::shuffle(&mut row[..], rng);
        row
    }

    fn runs(&self, first: &[usize], rows: usize) -> Option<impl Runs + use<>> {
        runs::PatternRuns::new(self, first, rows)
    }
}
