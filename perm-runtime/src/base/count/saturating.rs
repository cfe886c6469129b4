//! The integer behind every count and rank.

/// A 256-bit natural number that saturates.
///
/// Public ranks are `u128`, but ranges add their starts together, and a part of a sequence may
/// fit `u128` when the whole does not. The spare bits keep both exact. [`Count::BOUNDLESS`] stands
/// for every number too large to hold, and arithmetic never brings it back down.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count {
    high: u128,
    low: u128,
}

impl Count {
    pub(crate) const ZERO: Self = Self::new(0);
    pub(crate) const ONE: Self = Self::new(1);
    pub(crate) const BOUNDLESS: Self = Self { high: u128::MAX, low: u128::MAX };

    #[inline]
    pub(crate) const fn new(low: u128) -> Self {
        Self { high: 0, low }
    }

    #[inline]
    pub(crate) const fn of(value: usize) -> Self {
        Self::new(value as u128)
    }

    pub(crate) const fn factorial(n: usize) -> Self {
        let mut product = Self::ONE;
        let mut factor = 2;
        while factor <= n && !product.is_boundless() {
            product = product.scale(factor);
            factor += 1;
        }
        product
    }

    #[inline]
    pub(crate) const fn is_zero(self) -> bool {
        self.high == 0 && self.low == 0
    }

    #[inline]
    pub(crate) const fn is_boundless(self) -> bool {
        self.high == u128::MAX && self.low == u128::MAX
    }

    #[inline]
    pub(crate) const fn to_u128(self) -> Option<u128> {
        if self.high == 0 { Some(self.low) } else { None }
    }

    #[inline]
    pub(crate) const fn to_usize(self) -> Option<usize> {
        if self.high == 0 && self.low <= usize::MAX as u128 {
            Some(self.low as usize)
        } else {
            None
        }
    }

    /// The smaller of `self` and `limit`.
    #[inline]
    pub(crate) fn at_most(self, limit: usize) -> usize {
        self.to_usize().map_or(limit, |value| value.min(limit))
    }

    /// About the same number.
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub(crate) fn to_f64(self) -> f64 {
        self.high as f64 * u128::MAX as f64 + self.low as f64
    }

    /// `self * fraction / 2^64`, rounded down, for a bounded number.
    #[cfg(all(feature = "alloc", feature = "macros"))]
    pub(crate) fn share(self, fraction: u64) -> Self {
        let ([_, a, b, c], top) = multiply(self.limbs(), fraction);
        Self::from_limbs([a, b, c, top])
    }

    /// The 64-bit digits, least significant first.
    #[inline]
    pub(crate) const fn limbs(self) -> [u64; 4] {
        [self.low as u64, (self.low >> 64) as u64, self.high as u64, (self.high >> 64) as u64]
    }

    #[inline]
    pub(crate) const fn from_limbs([a, b, c, d]: [u64; 4]) -> Self {
        Self { high: c as u128 | (d as u128) << 64, low: a as u128 | (b as u128) << 64 }
    }

    #[inline]
    pub(crate) const fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        let (high, over) = self.high.overflowing_add(other.high);
        let (high, over_by_carry) = high.overflowing_add(carry as u128);
        if over || over_by_carry { Self::BOUNDLESS } else { Self { high, low } }
    }

    /// Subtracts, stopping at zero.
    #[inline]
    pub(crate) fn minus(self, other: Self) -> Self {
        if self.is_boundless() {
            return self;
        }
        if self <= other {
            return Self::ZERO;
        }
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { high: self.high - other.high - u128::from(borrow), low }
    }

    #[inline]
    pub(crate) const fn scale(self, factor: usize) -> Self {
        if self.high == 0 && self.low >> 64 == 0 {
            return Self::new(self.low as u64 as u128 * factor as u128);
        }
        match multiply(self.limbs(), factor as u64) {
            (limbs, 0) => Self::from_limbs(limbs),
            _ => Self::BOUNDLESS,
        }
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        if let Some(factor) = other.to_usize() {
            return self.scale(factor);
        }
        let small = self.min(other);
        let large = self.max(other);
        let [low, high, 0, 0] = small.limbs() else { return Self::BOUNDLESS };
        match (multiply(large.limbs(), low), multiply(large.limbs(), high)) {
            ((by_low, 0), ([a, b, c, 0], 0)) => {
                Self::from_limbs(by_low).plus(Self::from_limbs([0, a, b, c]))
            }
            _ => Self::BOUNDLESS,
        }
    }

    /// Quotient and remainder of a bounded number.
    #[inline]
    pub(crate) const fn div_rem(self, divisor: usize) -> (Self, usize) {
        let divisor = divisor as u64;
        if self.high == 0 && self.low >> 64 == 0 {
            let value = self.low as u64;
            return (Self::new((value / divisor) as u128), (value % divisor) as usize);
        }
        let (limbs, remainder) = divide(self.limbs(), 0, divisor);
        (Self::from_limbs(limbs), remainder as usize)
    }

    /// `self * factor / divisor`, rounded down. Saturates only if the result is too large.
    #[inline]
    pub(crate) fn scale_by_ratio(self, factor: usize, divisor: usize) -> Self {
        if self.high == 0 && self.low >> 64 == 0 {
            return self.scale(factor).div_rem(divisor).0;
        }
        let (limbs, top) = multiply(self.limbs(), factor as u64);
        if top >= divisor as u64 || (self.is_boundless() && factor != 0) {
            return Self::BOUNDLESS;
        }
        Self::from_limbs(divide(limbs, top, divisor as u64).0)
    }
}

impl core::fmt::Debug for Count {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.to_u128() {
            Some(value) => write!(f, "{value}"),
            None if self.is_boundless() => f.write_str("boundless"),
            None => write!(f, "{:#x}{:032x}", self.high, self.low),
        }
    }
}

/// The product's four low limbs, and the fifth.
const fn multiply(mut limbs: [u64; 4], factor: u64) -> ([u64; 4], u64) {
    let mut carry = 0;
    let mut i = 0;
    while i < 4 {
        let product = limbs[i] as u128 * factor as u128 + carry as u128;
        limbs[i] = product as u64;
        carry = (product >> 64) as u64;
        i += 1;
    }
    (limbs, carry)
}

/// Long division of five limbs whose `top` one is less than `divisor`.
const fn divide(mut limbs: [u64; 4], top: u64, divisor: u64) -> ([u64; 4], u64) {
    let mut remainder = top;
    let mut i = 4;
    while i > 0 {
        i -= 1;
        let part = (remainder as u128) << 64 | limbs[i] as u128;
        if part != 0 {
            limbs[i] = (part / divisor as u128) as u64;
            remainder = (part - limbs[i] as u128 * divisor as u128) as u64;
        }
    }
    (limbs, remainder)
}

#[cfg(test)]
mod tests {
    use super::Count;

    #[test]
    fn factorials_divide_back_down() {
        let mut value = Count::factorial(57);
        for n in (1..=57).rev() {
            assert_eq!(value, Count::factorial(n));
            let (quotient, remainder) = value.plus(Count::of(n - 1)).div_rem(n);
            assert_eq!(remainder, n - 1);
            value = quotient;
        }
    }

    #[test]
    fn saturation_is_permanent() {
        let huge = Count::factorial(58);
        assert!(huge.is_boundless());
        assert!(huge.minus(Count::factorial(57)).is_boundless());
        assert!(huge.plus(Count::ONE).is_boundless());
        assert!(huge.scale_by_ratio(1, 1000).is_boundless());
        assert!(huge.scale(0).is_zero());
    }

    #[test]
    fn a_ratio_survives_an_overflowing_product() {
        let large = Count::factorial(57);
        assert_eq!(large.scale_by_ratio(1 << 20, 57 << 20), Count::factorial(56));
    }

    #[test]
    fn large_factors_multiply_or_saturate() {
        let upper_half = (31..=57).fold(Count::ONE, Count::scale);
        assert_eq!(Count::factorial(30).times(upper_half), Count::factorial(57));
        assert!(Count::factorial(31).times(upper_half).is_boundless());
        assert!(upper_half.times(upper_half).is_boundless());
    }

    #[test]
    fn carries_cross_the_halves() {
        let past = Count::new(u128::MAX).plus(Count::of(5));
        assert_eq!(past.to_u128(), None);
        assert_eq!(past.minus(Count::of(6)).to_u128(), Some(u128::MAX - 1));
    }
}
