//! Counting formulas, written once for saturating and for exact numbers.

use super::Wide;

pub trait Natural: Clone {
    fn of(value: usize) -> Self;

    /// Whether the number has saturated, so that further work cannot change it.
    fn is_boundless(&self) -> bool;

    fn plus(&self, other: &Self) -> Self;

    fn times(&self, other: &Self) -> Self;

    /// `self * factor / divisor`, where that is a whole number.
    fn scale_by_ratio(&self, factor: usize, divisor: usize) -> Self;

    /// The product of factors that are not zero.
    fn product(factors: impl Iterator<Item = Self>) -> Self;

    /// The ways to choose `k` of `n`.
    fn binomial(n: usize, k: usize) -> Self;

    /// The ways to choose `k` of `n` in order.
    fn falling(n: usize, k: usize) -> Self {
        if k > n { Self::of(0) } else { Self::product((0..k).map(|taken| Self::of(n - taken))) }
    }

    /// The words of an alphabet that has more letters than a word is long.
    #[cfg(feature = "alloc")]
    fn short_words(alphabet: &super::Alphabet) -> Self {
        alphabet.words_by_mixing()
    }
}

impl Natural for Wide {
    fn of(value: usize) -> Self {
        Self::of(value)
    }

    fn is_boundless(&self) -> bool {
        Self::is_boundless(*self)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::plus(*self, *other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self::times(*self, *other)
    }

    fn scale_by_ratio(&self, factor: usize, divisor: usize) -> Self {
        Self::scale_by_ratio(*self, factor, divisor)
    }

    fn product(mut factors: impl Iterator<Item = Self>) -> Self {
        let bounded =
            |product: Self, factor| Some(product.times(factor)).filter(|next| !next.is_boundless());
        factors.try_fold(Self::ONE, bounded).unwrap_or(Self::BOUNDLESS)
    }

    fn binomial(n: usize, k: usize) -> Self {
        let Some(rest) = n.checked_sub(k) else { return Self::ZERO };
        if k.min(rest) > 256 {
            return Self::BOUNDLESS;
        }
        // Every partial result is a smaller binomial, so none overflows unless the last does.
        (0..k.min(rest)).fold(Self::ONE, |ways, taken| ways.scale_by_ratio(n - taken, taken + 1))
    }
}
