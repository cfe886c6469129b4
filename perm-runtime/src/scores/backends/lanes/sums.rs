//! Adds up the keys that leaves have kept, exactly.

use alloc::vec::Vec;

use fearless_simd::{Simd, prelude::*};

use crate::scores::problem::Total;

/// So many vectors of partial sums hide the time that one addition takes.
const PARTIAL_SUMS: usize = 2;

/// No call adds more terms than 2 to the power of this.
const BITS_OF_COUNT: i32 = 12;

/// This loop is left to the compiler to vectorise.
#[inline(always)]
pub(super) fn sum_of_integers<L: Copy + Into<i64>>(lanes: &[L]) -> i128 {
    if const { size_of::<L>() == 2 } {
        return lanes.iter().map(|&lane| lane.into() as i32).sum::<i32>().into();
    }
    let mut low = 0i64;
    let mut high = 0i64;
    for &lane in lanes {
        low += lane.into() & 0xffff_ffff;
        high += lane.into() >> 32;
    }
    (i128::from(high) << 32) + i128::from(low)
}

/// Adds up floats exactly, many at a time.
///
/// Adding a term to a much larger number rounds it to a grid, on which sums are exact. What the
/// rounding took off is exact too, and goes to a finer grid. This is the extraction of Rump, Ogita
/// and Oishi.
#[derive(Default)]
pub(super) struct FloatAdder {
    /// The greatest magnitude so far, by which the grids are chosen.
    greatest: f64,
    /// The terms that are to be added next. A NaN stands for a row without a score.
    terms: Vec<f64>,
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

impl FloatAdder {
    /// Takes the floats in some lanes as the next terms.
    #[inline(always)]
    pub(super) fn load<L: Copy + Into<i64>>(&mut self, lanes: &[L]) {
        assert!(lanes.len() < 1 << BITS_OF_COUNT);
        self.terms.clear();
        self.terms.extend(lanes.iter().map(|&lane| match size_of::<L>() {
            4 => f32::from_bits(lane.into() as u32).into(),
            _ => f64::from_bits(lane.into() as u64),
        }));
    }

    /// Adds the terms that were loaded.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, total: &mut Total) {
        let step = PARTIAL_SUMS * S::f64s::LEN;
        self.terms.resize(self.terms.len().next_multiple_of(step), 0.0);
        if self.add_on_grids(simd, total).is_none() {
            self.add_one_by_one(total);
        }
    }

    fn add_one_by_one(&mut self, total: &mut Total) {
        for &term in self.terms.iter().filter(|term| !term.is_nan() && **term != 0.0) {
            self.greatest = self.greatest.max(term.abs());
            total.add_float(term);
        }
    }

    /// Adds nothing, and gives `None`, unless all digits of all terms lie on the two grids. Those
    /// span about 75 bits.
    #[inline(always)]
    fn add_on_grids<S: Simd>(&self, simd: S, total: &mut Total) -> Option<()> {
        (1e-250..1e290).contains(&self.greatest).then_some(())?;
        // No term may be above 2 to the power of this.
        let exponent = (self.greatest.to_bits() >> 52) as i32 - 1023 + 2;
        // Each sum stays between two powers of two, and so keeps its grid.
        let coarse = 1.5 * power_of_two(exponent + 2 + BITS_OF_COUNT);
        let fine = 1.5 * power_of_two(exponent + 4 + 2 * BITS_OF_COUNT - 52);
        let zero = S::f64s::splat(simd, 0.0);
        let mut coarse_sums = [zero + coarse; PARTIAL_SUMS];
        let mut fine_sums = [zero + fine; PARTIAL_SUMS];
        let mut greatest = zero;
        let mut left_over = zero;
        for chunk in self.terms.chunks_exact(PARTIAL_SUMS * S::f64s::LEN) {
            for at in 0..PARTIAL_SUMS {
                let term = S::f64s::from_slice(simd, &chunk[at * S::f64s::LEN..][..S::f64s::LEN]);
                let term = term.simd_eq(term).select(term, zero);
                let coarse_sum = coarse_sums[at] + term;
                let low = term - (coarse_sum - coarse_sums[at]);
                let fine_sum = fine_sums[at] + low;
                left_over += (low - (fine_sum - fine_sums[at])).abs();
                greatest = greatest.max(term.abs());
                coarse_sums[at] = coarse_sum;
                fine_sums[at] = fine_sum;
            }
        }
        let fits = greatest.simd_le(zero + power_of_two(exponent)) & left_over.simd_eq(zero);
        fits.all_true().then_some(())?;
        for ([first, second], start) in [(coarse_sums, coarse), (fine_sums, fine)] {
            total.add_float(((first - start) + (second - start)).as_slice().iter().sum());
        }
        Some(())
    }
}
