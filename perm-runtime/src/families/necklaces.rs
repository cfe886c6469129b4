//! The orders of some beads on a ring: up to rotation, or up to reflection too.

use alloc::{vec, vec::Vec};
use core::{cmp::Ordering, ops::Range};

use crate::base::{Error, Natural, Shared};
use crate::sequence::rows::checks::check_width;
use crate::sequence::rows::unranked::{Rule, Stock, Unranked};

/// The rows that hold item `i` `counts[i]` times and are the least of their rotations, in
/// lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert!(Necklaces::new(&[2, 2])?.iter().eq([[0, 0, 1, 1], [0, 1, 0, 1]]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Necklaces = Unranked<NecklaceFamily<false>>;

/// Those [`Necklaces`] that are also no greater than any rotation of their mirror image.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Bracelets::new(&[2, 2, 2])?.count(), Some(11));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Bracelets = Unranked<NecklaceFamily<true>>;

impl<const MIRROR: bool> Unranked<NecklaceFamily<MIRROR>> {
    /// With so many beads of each kind. No beads give one empty row.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Necklaces::new(&[3, 3])?.count(), Some(4));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(counts: &[usize]) -> Result<Self, Error> {
        let n = counts.iter().copied().fold(0, usize::saturating_add);
        check_width(n).map(|()| Self(NecklaceFamily { counts: counts.into(), n }))
    }
}

/// The family of [`Necklaces`], and with `MIRROR` that of [`Bracelets`].
// The notes are the number of least beads that the row starts with, then each prefix's period.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NecklaceFamily<const MIRROR: bool> {
    counts: Shared<[usize]>,
    n: usize,
}

impl<const MIRROR: bool> NecklaceFamily<MIRROR> {
    /// The distinct orders of one in `share` of each kind of bead, rounded down.
    fn orders<N: Natural>(&self, share: usize) -> N {
        let mut placed = 0;
        N::product(self.counts.iter().map(|count| {
            placed += count / share;
            N::binomial(placed, count / share)
        }))
    }
}

#[inline]
fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The period of a prefix that is not empty, from that of the one before.
#[inline(always)]
fn period(prefix: &[usize], notes: &[usize]) -> usize {
    let last = prefix.len() - 1;
    if last > 0 && prefix[last] == prefix[last - notes[last]] { notes[last] } else { last + 1 }
}

/// Whether a necklace reads less backwards from somewhere, which can only be the end of a run of its least bead.
#[inline]
fn has_lesser_mirror(row: &[usize]) -> bool {
    let is_less = |end: usize| {
        let backwards = row[..end].iter().rev().chain(row[end..].iter().rev());
        backwards.cmp(row) == Ordering::Less
    };
    (1..row.len()).any(|end| row[end - 1] == row[0] && row[end] != row[0] && is_less(end))
}

impl<const MIRROR: bool> Rule for NecklaceFamily<MIRROR> {
    fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// By Burnside's lemma, the mean number of orders that a symmetry of the ring leaves alone.
    fn count<N: Natural>(&self) -> N {
        if self.n == 0 {
            return N::of(1);
        }
        let common = self.counts.iter().copied().fold(0, gcd);
        let mut turned = N::of(0);
        for order in (1..=common).filter(|&order| common.is_multiple_of(order)) {
            let rotations = (1..=order).filter(|&step| gcd(order, step) == 1).count();
            turned = turned.plus(&self.orders::<N>(order).scale(rotations));
        }
        let necklaces = turned.scale_by_ratio(1, self.n);
        // A mirror's axis has room for two odd beads, and half of the rest decide the ring.
        let odd = self.counts.iter().filter(|&&count| count % 2 == 1).count();
        let symmetric = if MIRROR && odd <= 2 { self.orders(2) } else { N::of(0) };
        if MIRROR { necklaces.plus(&symmetric).scale_by_ratio(1, 2) } else { necklaces }
    }

    fn notes(&self) -> Vec<usize> {
        vec![0; self.n]
    }

    #[inline(always)]
    fn enter(&self, prefix: &[usize], stock: &Stock, notes: &mut [usize]) -> Range<usize> {
        let (at, Some(&least)) = (prefix.len(), prefix.first()) else {
            return stock.first_from(0)..stock.first_from(0) + 1;
        };
        notes[at] = period(prefix, notes);
        if notes[at] > 1 {
            notes[0] = if notes[at - 1] == 1 { at - 1 } else { notes[0] };
            // No run of the least bead is longer than the first, and another bead ends each.
            if stock.left[least] > notes[0].saturating_mul(self.n - at - stock.left[least]) {
                return 0..0;
            }
        }
        prefix[at - notes[at]]..self.counts.len()
    }

    #[inline(always)]
    fn accepts(&self, row: &[usize], notes: &[usize]) -> bool {
        let is_necklace = || {
            let period = period(row, notes);
            period == self.n || self.n.is_multiple_of(period)
        };
        row.is_empty() || is_necklace() && !(MIRROR && has_lesser_mirror(row))
    }
}
