//! The arithmetic of counts and ranks, so that each formula serves saturating and exact numbers.

use super::Count;

/// Letters that may each occur so often in a word of some length.
#[cfg(feature = "alloc")]
pub struct Alphabet {
    /// Each count from 1 to `len`, ascending, with the number of letters that have it.
    pub(crate) classes: alloc::vec::Vec<(usize, usize)>,
    pub(crate) len: usize,
}

pub trait Natural: Clone {
    fn of(value: usize) -> Self;

    /// From 64-bit digits, the least first.
    fn from_digits(digits: &[u64]) -> Self;

    /// Whether the number has saturated, so that further work cannot change it.
    fn is_boundless(&self) -> bool;

    fn plus(&self, other: &Self) -> Self;

    fn times(&self, other: &Self) -> Self;

    #[inline]
    fn scale(&self, factor: usize) -> Self {
        self.times(&Self::of(factor))
    }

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
    fn short_words(alphabet: &Alphabet) -> Self {
        alphabet.words_by_mixing()
    }
}

/// A number that is exact unless it is boundless.
pub trait Rank: Natural + Ord {
    fn is_zero(&self) -> bool;

    /// Subtracts, stopping at zero.
    fn minus(&self, other: &Self) -> Self;

    fn div_rem(&self, divisor: usize) -> (Self, usize);

    /// The same number in another type.
    fn convert<N: Natural>(&self) -> N;
}

impl Rank for Count {
    #[inline]
    fn is_zero(&self) -> bool {
        Self::is_zero(*self)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Self::minus(*self, *other)
    }

    #[inline]
    fn div_rem(&self, divisor: usize) -> (Self, usize) {
        Self::div_rem(*self, divisor)
    }

    #[inline]
    fn convert<N: Natural>(&self) -> N {
        N::from_digits(&self.limbs())
    }
}

impl Natural for Count {
    #[inline]
    fn of(value: usize) -> Self {
        Self::of(value)
    }

    #[inline]
    fn from_digits(digits: &[u64]) -> Self {
        let limb = |at| digits.get(at).copied().unwrap_or(0);
        if digits.len() > 4 {
            Self::BOUNDLESS
        } else {
            Self::from_limbs(core::array::from_fn(limb))
        }
    }

    #[inline]
    fn is_boundless(&self) -> bool {
        Self::is_boundless(*self)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self::plus(*self, *other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self::times(*self, *other)
    }

    #[inline]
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
