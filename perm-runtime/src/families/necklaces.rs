//! The orders of some beads on a ring: up to rotation, or up to reflection too.

use alloc::{vec, vec::Vec};
use core::{cmp::Ordering, ops::Range};

use crate::base::{Error, Natural, Shared};
use crate::sequence::rows::checks::{MAX_ITEMS, check_limit, check_width};
use crate::sequence::rows::sequential::{Rule, Sequential, Stock};

/// The rows that hold item `i` `counts[i]` times and are the least of their rotations, in
/// lexicographic order.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert!(Necklaces::new(&[2, 2])?.iter().eq([[0, 0, 1, 1], [0, 1, 0, 1]]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Necklaces = Sequential<NecklaceFamily<false>>;

/// Those [`Necklaces`] that are also no greater than any rotation of their mirror image.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Bracelets::new(&[2, 2, 2])?.count(), Some(11));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Bracelets = Sequential<NecklaceFamily<true>>;

impl<const MIRROR: bool> Sequential<NecklaceFamily<MIRROR>> {
    /// With so many beads of each kind. No beads give one empty row.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Necklaces::new(&[3, 3])?.count(), Some(4));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(counts: &[usize]) -> Result<Self, Error> {
        let n = counts.iter().copied().fold(0, usize::saturating_add);
        check_width(n)
            .map(|()| Self(NecklaceFamily { counts: counts.into(), n, has_any_beads: false }))
    }

    /// With `len` beads in so many colours, and any number of each.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows or colours past [`MAX_ITEMS`].
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Necklaces::in_colors(4, 3)?.count(), Some(24));
    /// assert_eq!(Bracelets::in_colors(4, 3)?.count(), Some(20));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn in_colors(colors: usize, len: usize) -> Result<Self, Error> {
        check_width(len)?;
        check_limit("the number of colours", colors, MAX_ITEMS)?;
        Ok(Self(NecklaceFamily { counts: vec![len; colors].into(), n: len, has_any_beads: true }))
    }
}

/// The family of [`Necklaces`], and with `MIRROR` that of [`Bracelets`].
// The notes are the number of least beads that the row starts with, then each prefix's period.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NecklaceFamily<const MIRROR: bool> {
    counts: Shared<[usize]>,
    n: usize,
    /// Whether a row need not use all of `counts`, which then has enough of each colour.
    has_any_beads: bool,
}

impl<const MIRROR: bool> NecklaceFamily<MIRROR> {
    /// The distinct orders of one in `share` of each kind of bead, rounded down.
    fn orders<N: Natural>(&self, share: usize) -> N {
        if self.has_any_beads {
            return power(self.counts.len(), self.n / share);
        }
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

fn power<N: Natural>(base: usize, exponent: usize) -> N {
    if exponent == 0 {
        return N::of(1);
    }
    let root: N = power(base, exponent / 2);
    root.times(&root).scale(if exponent % 2 == 1 { base } else { 1 })
}

/// Euler's count of the numbers up to `n` that have no factor in common with it.
#[inline]
fn totient(n: usize) -> usize {
    let mut count = n;
    let mut rest = n;
    for factor in 2..=n.isqrt() {
        if rest.is_multiple_of(factor) {
            count -= count / factor;
        }
        while rest.is_multiple_of(factor) {
            rest /= factor;
        }
    }
    if rest > 1 { count - count / rest } else { count }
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

    fn width(&self) -> usize {
        self.n
    }

    /// By Burnside's lemma, the mean number of orders that a symmetry of the ring leaves alone.
    fn count<N: Natural>(&self) -> N {
        if self.n == 0 {
            return N::of(1);
        }
        let common = self.counts.iter().copied().fold(self.n, gcd);
        let mut turned = N::of(0);
        for small in (1..=common.isqrt()).filter(|&small| common.is_multiple_of(small)) {
            for order in
                [small].into_iter().chain((small * small < common).then_some(common / small))
            {
                turned = turned.plus(&self.orders::<N>(order).scale(totient(order)));
            }
        }
        let necklaces = turned.scale_by_ratio(1, self.n);
        // A mirror's axis has room for two odd beads, and half of the rest decide the ring.
        let odd = self.counts.iter().filter(|&&count| count % 2 == 1).count();
        let colors = self.counts.len();
        let symmetric = match self.has_any_beads {
            _ if !MIRROR => N::of(0),
            true if self.n % 2 == 1 => self.orders::<N>(2).scale(colors),
            // Half of the axes go through two beads, and half through none.
            true => self.orders::<N>(2).scale_by_ratio(colors + 1, 2),
            false if odd <= 2 => self.orders(2),
            false => N::of(0),
        };
        if MIRROR { necklaces.plus(&symmetric).scale_by_ratio(1, 2) } else { necklaces }
    }

    fn notes(&self) -> Vec<usize> {
        vec![0; self.n]
    }

    #[inline(always)]
    fn enter(&self, prefix: &[usize], stock: &Stock, notes: &mut [usize]) -> Range<usize> {
        let (at, Some(&least)) = (prefix.len(), prefix.first()) else {
            let first = stock.first_from(0);
            return first..if self.has_any_beads { self.counts.len() } else { first + 1 };
        };
        notes[at] = period(prefix, notes);
        if notes[at] > 1 && !self.has_any_beads {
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
