//! The exact sum of many scores. Since nothing is rounded on the way, their order does not matter.

use alloc::{vec, vec::Vec};

/// A limb stands for so many bits. It has twice as many, so carries can wait.
const LIMB_BITS: usize = 32;

/// Enough for every finite `f64`, and for 2^256 times the greatest.
const LIMBS: usize = (2098 + 256) / LIMB_BITS + 2;

/// The least positive `f64` is 2 to the power of minus this.
const FRACTION_BITS: usize = 1074;

/// A fixed-point number that is wide enough for any float: a *superaccumulator*, after Kulisch.
#[derive(Clone)]
pub struct Total {
    /// The least significant first. After `carry`, all but the last are below `2^LIMB_BITS`.
    limbs: Vec<i64>,
    /// The additions since the last `carry`.
    pending: u32,
    /// The sum of the terms that are infinite.
    infinities: f64,
}

impl Total {
    pub(crate) fn new() -> Self {
        Self { limbs: vec![0; LIMBS], pending: 0, infinities: 0.0 }
    }

    /// Adds `term` times 2 to the power of `bit`, in units of the least float.
    #[inline]
    fn add_at(&mut self, term: i64, bit: usize) {
        let shifted = i128::from(term) << (bit % LIMB_BITS);
        let [low, middle, high] = &mut self.limbs[bit / LIMB_BITS..][..3] else { unreachable!() };
        *low += i64::from(shifted as u32);
        *middle += i64::from((shifted >> LIMB_BITS) as u32);
        *high += (shifted >> (2 * LIMB_BITS)) as i64;
        self.pending += 1;
        if self.pending == 1 << 30 {
            self.carry();
        }
    }

    fn carry(&mut self) {
        for at in 0..LIMBS - 1 {
            self.limbs[at + 1] += self.limbs[at] >> LIMB_BITS;
            self.limbs[at] &= (1 << LIMB_BITS) - 1;
        }
        self.pending = 0;
    }

    /// Adds `term` times 2 to the power of `shift`.
    #[inline]
    pub(crate) fn add_integer(&mut self, term: i128, shift: usize) {
        let Ok(small) = i64::try_from(term) else {
            self.add_at(i64::from(term as u32), FRACTION_BITS + shift);
            return self.add_integer(term >> LIMB_BITS, shift + LIMB_BITS);
        };
        self.add_at(small, FRACTION_BITS + shift);
    }

    /// The term must not be NaN.
    #[inline]
    pub(crate) fn add_float(&mut self, term: f64) {
        if term.is_infinite() {
            return self.infinities += term;
        }
        let digits = (term.to_bits() & ((1 << 52) - 1)) as i64 | i64::from(term.is_normal()) << 52;
        self.add_ulps(if term < 0.0 { -digits } else { digits }, term);
    }

    /// Adds so many units in the last place of a finite float.
    #[inline]
    pub(crate) fn add_ulps(&mut self, ulps: i64, float: f64) {
        let exponent = (float.abs().to_bits() >> 52) as usize;
        self.add_at(ulps, exponent.saturating_sub(1));
    }

    pub(crate) fn add_total(&mut self, mut other: Self) {
        other.carry();
        for (limb, term) in self.limbs.iter_mut().zip(&other.limbs) {
            *limb += term;
        }
        self.infinities += other.infinities;
        self.carry();
    }

    /// Takes the sign off, and tells whether it was negative.
    fn make_magnitude(&mut self) -> bool {
        self.carry();
        let is_negative = self.limbs[LIMBS - 1] < 0;
        if is_negative {
            self.limbs.iter_mut().for_each(|limb| *limb = -*limb);
            self.carry();
        }
        is_negative
    }

    fn bit(&self, bit: usize) -> bool {
        self.limbs[bit / LIMB_BITS] >> (bit % LIMB_BITS) & 1 == 1
    }

    /// The number of bits of a magnitude.
    fn bit_len(&self) -> usize {
        let top = self.limbs.iter().rposition(|&limb| limb != 0);
        top.map_or(0, |top| top * LIMB_BITS + self.limbs[top].ilog2() as usize + 1)
    }

    /// The bits of a magnitude from `lowest` on, which must be at most 128.
    fn bits_from(&self, lowest: usize) -> u128 {
        (lowest..self.bit_len()).rfold(0, |bits, bit| bits << 1 | u128::from(self.bit(bit)))
    }

    /// A sum of integers, unless it is too large.
    pub(crate) fn into_integer(mut self) -> Option<i128> {
        let is_negative = self.make_magnitude();
        let magnitude =
            (self.bit_len() <= FRACTION_BITS + 128).then(|| self.bits_from(FRACTION_BITS))?;
        if is_negative { 0i128.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() }
    }

    /// The nearest float, or the even one of two.
    pub(crate) fn into_float(mut self) -> f64 {
        if self.infinities != 0.0 {
            return self.infinities;
        }
        let is_negative = self.make_magnitude();
        let dropped = self.bit_len().saturating_sub(53);
        let digits = self.bits_from(dropped) as u64;
        let rounds_up = dropped > 0
            && self.bit(dropped - 1)
            && (digits % 2 == 1 || (0..dropped - 1).any(|bit| self.bit(bit)));
        // The leading digit adds 1 to the exponent's field, and so does a carry out of the digits.
        let bits = ((dropped as u64) << 52) + digits + u64::from(rounds_up);
        let magnitude = f64::from_bits(bits.min(f64::INFINITY.to_bits()));
        if is_negative { -magnitude } else { magnitude }
    }
}
