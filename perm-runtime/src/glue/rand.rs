//! Uniform sampling.

use alloc::vec::Vec;

use num_bigint::BigUint;
use rand::distr::{Distribution, StandardUniform};
use rand::{Rng, RngExt, seq::SliceRandom};

use crate::count::{Count, Rank};
use crate::{dice::Dice, perm::Perm, sequence::Sequence};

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

impl<R: Rng> Dice for R {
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
