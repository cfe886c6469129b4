//! Uniform sampling.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};
use core::fmt;

use num_bigint::BigUint;
use rand::distr::{Distribution, StandardUniform};
use rand::{Rng, RngExt, seq::SliceRandom};

use crate::base::{Count, Error, Random, Rank};
use crate::perm::Perm;
use crate::sequence::{Sequence, reserve};

/// Draws random rows from any [`Sequence`], however large.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let hand = Combinations::new(52, 5)?.sample(&mut rand::rng()).unwrap();
/// assert!(hand.is_sorted());
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub trait Sample: Sequence {
    /// A row, each as likely as any other, or `None` if there is none. It costs about one `get`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perms!(3).range(5..).sample(&mut rand::rng()).unwrap(), [2, 1, 0]);
    /// ```
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<Self::Item> {
        (!self.is_empty()).then(|| self.item_at(&random_cursor(self, rng)))
    }

    /// `amount` different rows in random order, each such list as likely as any other.
    ///
    /// # Errors
    /// [`Error::TooFewRows`], or [`Error::TooLarge`] if the allocator refuses the list.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(perms!(4).sample_distinct(&mut rand::rng(), 24)?.len(), 24);
    /// assert!(perms!(4).sample_distinct(&mut rand::rng(), 25).is_err());
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn sample_distinct<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        amount: usize,
    ) -> Result<Vec<Self::Item>, Error> {
        let wanted = amount as u128;
        if let Some(count) = self.count().filter(|&count| count < wanted) {
            return Err(Error::TooFewRows { wanted, count });
        }
        let mut rows = reserve(Count::of(amount), self.range(..wanted).heap_bytes())?;
        rows.extend(self.shuffled(rng).take(amount));
        Ok(rows)
    }

    /// Every row once, in a uniformly random order. Its memory grows with the rows that you take.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let even = perms!(20).shuffled(rand::rng()).find(|p| p.is_even());
    /// assert!(even.is_some());
    /// ```
    fn shuffled<R: Rng>(&self, rng: R) -> Shuffled<Self, R> {
        let left = self.window().len;
        Shuffled {
            sequence: self.clone(),
            rng,
            left,
            moved: BTreeMap::new(),
            seen: BTreeSet::new(),
        }
    }
}

/// The iterator of [`Sample::shuffled`].
///
/// ```
/// use perm_runtime::{Shuffled, prelude::*};
///
/// let orders: Shuffled<Perms<3>, _> = perms!(3).shuffled(rand::rng());
/// assert_eq!(orders.count(), 6);
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Shuffled<S, R> {
    sequence: S,
    rng: R,
    left: Count,
    /// A Fisher-Yates shuffle of the ranks, which stores only the places that it has changed.
    moved: BTreeMap<Count, Count>,
    /// A boundless sequence draws again in the unlikely case of a repeat.
    seen: BTreeSet<Vec<usize>>,
}

impl<S: Sequence, R: Rng> Iterator for Shuffled<S, R> {
    type Item = S::Item;

    fn next(&mut self) -> Option<S::Item> {
        let Self { sequence, rng, left, moved, seen } = self;
        while left.is_boundless() {
            let cursor = random_cursor(sequence, rng);
            if seen.insert(sequence.indices_at(&cursor)) {
                return Some(sequence.item_at(&cursor));
            }
        }
        let place = (!left.is_zero()).then(|| random_below(*left, rng))?;
        *left = left.minus(Count::ONE);
        let last = moved.remove(left).unwrap_or(*left);
        let rank = if place == *left { last } else { moved.insert(place, last).unwrap_or(place) };
        Some(sequence.item_at(&sequence.cursor_at(sequence.window().start.plus(rank), false)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left.at_most(usize::MAX), self.left.to_usize())
    }
}

impl<S, R> fmt::Debug for Shuffled<S, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shuffled").field("remaining", &self.left).finish_non_exhaustive()
    }
}

impl<S: Sequence> Sample for S {}

/// `rand::random::<Perm<K>>()` is uniform.
impl<const K: usize> Distribution<Perm<K>> for StandardUniform {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Perm<K> {
        let mut images = Perm::<K>::IDENTITY.to_array();
        images.shuffle(rng);
        Perm::trusted(images)
    }
}

/// A cursor to read, in a sequence that is not empty.
pub(super) fn random_cursor<S: Sequence, R: Rng + ?Sized>(
    sequence: &S,
    mut rng: &mut R,
) -> S::Cursor {
    let window = sequence.window();
    if !window.len.is_boundless() {
        return sequence.cursor_at(window.start.plus(random_below(window.len, rng)), false);
    }
    loop {
        let cursor = sequence.random_cursor(&mut rng).unwrap_or_else(|| {
            let largest = sequence.family_count::<BigUint>() - 1u8;
            let mut digits = largest.to_u64_digits();
            sequence.cursor_at(random_up_to(&largest, &mut digits, rng), false)
        });
        if window.start.is_zero() || sequence.rank_of_cursor::<Count>(&cursor) >= window.start {
            return cursor;
        }
    }
}

fn random_below<R: Rng + ?Sized>(end: Count, rng: &mut R) -> Count {
    let largest = end.minus(Count::ONE);
    let mut digits = largest.limbs();
    let len = digits.iter().rposition(|&digit| digit != 0).map_or(0, |top| top + 1);
    random_up_to(&largest, &mut digits[..len], rng)
}

/// Overwrites the `digits` of `largest` with as many random bits, until they are no more than it.
fn random_up_to<N: Rank, R: Rng + ?Sized>(largest: &N, digits: &mut [u64], rng: &mut R) -> N {
    let Some(spare_bits) = digits.last().map(|top| top.leading_zeros()) else { return N::of(0) };
    loop {
        digits.fill_with(|| rng.next_u64());
        digits[digits.len() - 1] >>= spare_bits;
        let drawn = N::from_digits(digits);
        if drawn <= *largest {
            return drawn;
        }
    }
}

impl<R: Rng> Random for R {
    fn below(&mut self, end: usize) -> usize {
        self.random_range(0..end)
    }

    fn fraction(&mut self) -> f64 {
        self.random()
    }

    fn distinct(&mut self, n: usize, k: usize) -> Vec<usize> {
        rand::seq::index::sample(self, n, k).into_vec()
    }

    fn shuffle(&mut self, items: &mut [usize]) {
        items.shuffle(self);
    }
}
