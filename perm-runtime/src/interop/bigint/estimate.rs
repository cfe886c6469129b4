//! What an exact count would take, known before it starts.

use crate::base::{Error, Natural, count::Alphabet};

const MAX_DIGITS: usize = 6_000_000;
/// In millions of products of two machine words.
const MAX_WORK: usize = 100_000;

/// `fraction * 2^exponent`, where the fraction is 0 or from 1 to 2.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    fraction: f64,
    exponent: i64,
    /// The work that does not follow from the number's size. Only whole counts and their sums have any.
    work: usize,
}

impl Estimate {
    fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self { fraction: 0.0, exponent: 0, work: 0 };
        }
        let shift = (value.to_bits() >> 52) as i64 - 1023;
        Self { fraction: value * power_of_two(-shift), exponent: exponent + shift, work: 0 }
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        let digits = (self.exponent as f64 * core::f64::consts::LOG10_2) as usize + 1;
        if digits > MAX_DIGITS {
            let what = "the number of digits in the count, roughly,";
            return Err(Error::Limit { what, size: digits, limit: MAX_DIGITS });
        }
        if self.work > MAX_WORK {
            let what = "the work of this count, in millions of multiplications,";
            return Err(Error::Limit { what, size: self.work, limit: MAX_WORK });
        }
        Ok(())
    }
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent.max(-1023)) as u64) << 52)
}

impl Natural for Estimate {
    fn of(value: usize) -> Self {
        Self::new(value as f64, 0)
    }

    fn from_digits(digits: &[u64]) -> Self {
        Self::new(digits.last().map_or(0.0, |&top| top as f64), 64 * (digits.len() as i64 - 1))
    }

    fn is_boundless(&self) -> bool {
        false
    }

    fn plus(&self, other: &Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let share = |term: &Self| term.fraction * power_of_two(term.exponent - exponent);
        let work = self.work.saturating_add(other.work);
        Self { work, ..Self::new(share(self) + share(other), exponent) }
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(self.fraction * other.fraction, self.exponent + other.exponent)
    }

    fn scale_by_ratio(&self, factor: usize, divisor: usize) -> Self {
        Self::new(self.fraction * factor as f64 / divisor as f64, self.exponent)
    }

    fn product(factors: impl Iterator<Item = Self>) -> Self {
        factors.fold(Self::of(1), |product, factor| product.times(&factor))
    }

    fn binomial(n: usize, k: usize) -> Self {
        let Some(rest) = n.checked_sub(k) else { return Self::of(0) };
        (0..k.min(rest)).fold(Self::of(1), |ways, taken| ways.scale_by_ratio(n - taken, taken + 1))
    }

    /// Here the work runs out long before the digits do, so only a bound on those is needed.
    fn short_words(alphabet: &Alphabet) -> Self {
        let limbs = alphabet.bits() / 64 + 1;
        // Past 32 limbs a product takes about the power 1.5 of them.
        let each = limbs.saturating_mul(limbs.min((32 * limbs).isqrt())) + 100;
        let products = alphabet.products_by_growing().min(alphabet.products_by_mixing());
        let work = (products as f64 * each as f64 / 1e6) as usize;
        Self { work, ..Self::new(1.0, alphabet.bits() as i64) }
    }
}
