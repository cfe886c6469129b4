//! The distinct orders of a word in which no position keeps its value.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::base::{Error, Natural, Shared};
use crate::sequence::rows::checks::{MAX_ITEMS, check_limit};
use crate::sequence::rows::sequential::{Rule, Sequential, Stock};

/// The count takes time cubic in this.
const LONGEST: usize = 1024;

/// The distinct orders of a word that differ from it at every position, in lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert!(MultisetDerangements::new(&[0, 1, 1, 2])?.iter().eq([[1, 0, 2, 1], [1, 2, 0, 1]]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type MultisetDerangements = Sequential<MultisetDerangementFamily>;

impl MultisetDerangements {
    /// There are none if one item fills more than half of the word.
    ///
    /// # Errors
    /// [`Error::Limit`] for a word longer than 1,024, or an item past [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(MultisetDerangements::new(&[0, 1, 1])?.count(), Some(0));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(word: &[usize]) -> Result<Self, Error> {
        check_limit("the length of a word to derange by value", word.len(), LONGEST)?;
        let largest = word.iter().copied().max().unwrap_or(0);
        check_limit("the largest item", largest, MAX_ITEMS)?;
        let mut counts = vec![0; largest + 1];
        word.iter().for_each(|&item| counts[item] += 1);
        let most = counts.iter().copied().max().unwrap_or(0);
        Ok(Self(MultisetDerangementFamily { word: word.into(), counts: counts.into(), most }))
    }
}

/// The family of [`MultisetDerangements`].
// The notes are how many of the later positions hold each item in the word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MultisetDerangementFamily {
    word: Shared<[usize]>,
    counts: Shared<[usize]>,
    /// The largest count.
    most: usize,
}

/// The first rows of Pascal's triangle, cut to `width`.
fn binomials<N: Natural>(rows: usize, width: usize) -> Vec<Vec<N>> {
    let next = |above: &Vec<N>| {
        let inner = above.windows(2).map(|pair| pair[0].plus(&pair[1]));
        Some([N::of(1)].into_iter().chain(inner).chain([N::of(1)]).take(width).collect())
    };
    core::iter::successors(Some(vec![N::of(1)]), next).take(rows).collect()
}

impl Rule for MultisetDerangementFamily {
    fn counts(&self) -> &[usize] {
        &self.counts
    }

    fn width(&self) -> usize {
        self.word.len()
    }

    /// Takes one item at a time, with no subtraction, which a saturated count could not undo. After each,
    /// `ways[open]` has that many earlier positions waiting for later items, and as many earlier items
    /// waiting for later positions.
    fn count<N: Natural>(&self) -> N {
        let mut later = self.word.len();
        let mut ways = vec![N::of(1)];
        if 2 * self.most > later {
            return N::of(0);
        }
        let choose = binomials::<N>(later / 2 + 1, self.most + 1);
        for &copies in self.counts.iter().filter(|&&copies| copies > 0) {
            later -= copies;
            let mut next = vec![N::of(0); later.min(ways.len() - 1 + copies) + 1];
            for (open, ways) in ways.iter().enumerate() {
                // `back` copies go to earlier positions, and earlier items fill `filled` of its own.
                for back in 0..=open.min(copies) {
                    let ways = ways.times(&choose[open][back]);
                    for filled in (open + copies - back).saturating_sub(later)..=open.min(copies) {
                        let still = open + copies - back - filled;
                        let places = choose[copies][filled].times(&choose[still][copies - back]);
                        next[still] = next[still].plus(&ways.times(&places));
                    }
                }
            }
            ways = next;
        }
        ways.swap_remove(0)
    }

    fn notes(&self) -> Vec<usize> {
        self.counts.to_vec()
    }

    /// An item must come now if its copies need every later position that is not its own.
    #[inline(always)]
    fn enter(&self, prefix: &[usize], stock: &Stock, notes: &mut [usize]) -> Range<usize> {
        let own = self.word[prefix.len()];
        let later = self.word.len() - prefix.len() - 1;
        notes[own] -= 1;
        if 2 * self.most > self.word.len() {
            return 0..0;
        }
        let mut item = if 2 * self.most > later { stock.first_from(0) } else { usize::MAX };
        while item < self.counts.len() {
            if item != own && stock.left[item] + notes[item] > later {
                return item..item + 1;
            }
            item = stock.first_from(item + 1);
        }
        0..self.counts.len()
    }

    #[inline(always)]
    fn leave(&self, at: usize, notes: &mut [usize]) {
        notes[self.word[at]] += 1;
    }

    #[inline(always)]
    fn allows(&self, at: usize, item: usize, _: &[usize]) -> bool {
        item != self.word[at]
    }
}
