//! Numbers that look random, and are the same on every run.

/// Steele, Lea and Flood's SplitMix64.
#[derive(Clone)]
pub struct Random(u64);

/// 2^64 divided by the golden ratio.
pub const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_STEP);
        let word = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ word >> 31
    }

    /// A number from an exponential distribution with a mean of about 1. The bits of a float are close to
    /// its logarithm, and far quicker.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        let bits = ((self.word() >> 11) as i64 as f64 + 1.0).to_bits();
        (((1023 + 53) << 52) - bits as i64) as f64 * (core::f64::consts::LN_2 / (1u64 << 52) as f64)
    }

    /// A number in `0..end`.
    #[inline]
    pub fn below(&mut self, end: usize) -> usize {
        ((u128::from(self.word()) * end as u128) >> 64) as usize
    }
}
