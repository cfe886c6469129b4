//! Uniform sampling.

use rand::Rng;
use rand::distr::{Distribution, StandardUniform};

use crate::{Perm, Perms, Sequence, count::Wide, sequence::Produce, sequence::Source};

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
        let window = self.window();
        if !window.len.is_boundless() {
            let rank = random_below(window.len, rng)?;
            return Some(self.item_at(&self.cursor_to_read(window.start.plus(rank))));
        }
        loop {
            let cursor = self.random_cursor(rng);
            if window.start.is_zero() || self.rank_of_cursor(&cursor) >= window.start {
                return Some(self.item_at(&cursor));
            }
        }
    }
}

impl<S: Sequence> Sample for S {}

/// `rand::random::<Perm<K>>()` is uniform.
impl<const K: usize> Distribution<Perm<K>> for StandardUniform {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Perm<K> {
        let all = Perms::<K>::new();
        all.item_at(&all.random_cursor(rng))
    }
}

/// Draws as many bits as the largest answer has, until they are below `end`.
fn random_below<R: Rng + ?Sized>(end: Wide, rng: &mut R) -> Option<Wide> {
    let largest = (!end.is_zero()).then(|| end.minus(Wide::ONE).limbs())?;
    let Some(top) = largest.iter().rposition(|&limb| limb != 0) else { return Some(Wide::ZERO) };
    loop {
        let mut limbs = [0; 4];
        limbs[..=top].fill_with(|| rng.next_u64());
        limbs[top] >>= largest[top].leading_zeros();
        if Wide::from_limbs(limbs) < end {
            return Some(Wide::from_limbs(limbs));
        }
    }
}
