//! Adds up the keys that leaves have kept, exactly. The loops are left to the compiler to vectorise.

use crate::scores::problem::Total;

/// The bits of an `f64` below its sign and its exponent.
const FRACTION_BITS: u32 = 52;

/// A term is at most 2^51 steps of a grid, so a sum of fewer terms than this fits an `i64`.
const MOST_TERMS: usize = 1 << 12;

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
/// Adding a term to a much larger number rounds it to a grid, on which it is a whole number of
/// steps. What the rounding took off is exact too, and goes to a finer grid. This is the extraction
/// of Rump, Ogita and Oishi.
#[derive(Default)]
pub(super) struct FloatAdder {
    /// The greatest magnitude so far, by which the grids are chosen.
    greatest: f64,
}

/// The float in a lane. A NaN stands for a row without a score, and counts as 0.
#[inline(always)]
fn term_in<L: Into<i64>>(lane: L) -> f64 {
    let term = match size_of::<L>() {
        4 => f32::from_bits(lane.into() as u32).into(),
        _ => f64::from_bits(lane.into() as u64),
    };
    if term.is_nan() { 0.0 } else { term }
}

/// The float that lies halfway between 2 to the power of `exponent` and the next power. All floats
/// between those two are on one grid.
fn middle_of_grid(exponent: i32) -> f64 {
    1.5 * f64::from_bits(((1023 + exponent) as u64) << FRACTION_BITS)
}

impl FloatAdder {
    #[inline(always)]
    pub(super) fn add<L: Copy + Into<i64>>(&mut self, lanes: &[L], total: &mut Total) {
        assert!(lanes.len() < MOST_TERMS);
        if self.add_on_grids(lanes, total).is_none() {
            self.add_one_by_one(lanes, total);
        }
    }

    #[inline(never)]
    fn add_one_by_one<L: Copy + Into<i64>>(&mut self, lanes: &[L], total: &mut Total) {
        for term in lanes.iter().map(|&lane| term_in(lane)).filter(|&term| term != 0.0) {
            self.greatest = self.greatest.max(term.abs());
            total.add_float(term);
        }
    }

    /// Adds nothing, and gives `None`, unless all digits of all terms lie on the two grids. Those
    /// span about 100 bits.
    #[inline(always)]
    fn add_on_grids<L: Copy + Into<i64>>(&self, lanes: &[L], total: &mut Total) -> Option<()> {
        (1e-250..1e290).contains(&self.greatest).then_some(())?;
        // This leaves room for terms that are four times the greatest.
        let exponent = (self.greatest.to_bits() >> FRACTION_BITS) as i32 - 1023 + 4;
        let coarse = middle_of_grid(exponent);
        // Half a step of the coarse grid cannot leave this one.
        let fine = middle_of_grid(exponent + 1 - FRACTION_BITS as i32);

        // The bits of the floats on one grid count its steps, so they add up as integers.
        let mut coarse_bits = 0u64;
        let mut fine_bits = 0u64;
        let mut changed_bits = 0;
        let mut lost_bits = 0;
        for &lane in lanes {
            let term = term_in(lane);
            let on_coarse = term + coarse;
            let rest = term - (on_coarse - coarse);
            let on_fine = rest + fine;
            coarse_bits = coarse_bits.wrapping_add(on_coarse.to_bits());
            fine_bits = fine_bits.wrapping_add(on_fine.to_bits());
            changed_bits |= on_coarse.to_bits() ^ coarse.to_bits();
            lost_bits |= (on_fine - fine).to_bits() ^ rest.to_bits();
        }

        // A term that is too large changes the sign or the exponent. The sign of a 0 is no loss.
        (changed_bits >> FRACTION_BITS == 0 && lost_bits << 1 == 0).then_some(())?;
        for (bits, middle) in [(coarse_bits, coarse), (fine_bits, fine)] {
            let steps = bits.wrapping_sub(middle.to_bits().wrapping_mul(lanes.len() as u64));
            total.add_ulps(steps as i64, middle);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

    use super::{FloatAdder, MOST_TERMS, Total};

    const EDGES: [f64; 7] = [0.0, -0.0, -1.0, f64::NAN, f64::MIN, f64::MAX, 5e-324];

    /// Terms of one sign or of both, whose exponents lie within `spread` of `top`.
    fn terms(rng: &mut StdRng, top: u64, spread: u64) -> Vec<f64> {
        let len = *[1, 7, 320, MOST_TERMS - 1].choose(rng).unwrap();
        let sign_odds = *[0.0, 0.5, 1.0].choose(rng).unwrap();
        let mut terms = Vec::new();
        for _ in 0..len {
            let fraction = *[0, (1 << 52) - 1, rng.random::<u64>() >> 12].choose(rng).unwrap();
            let exponent = top.saturating_sub(rng.random_range(0..=spread));
            let sign = u64::from(rng.random_bool(sign_odds));
            terms.push(f64::from_bits(sign << 63 | exponent << 52 | fraction));
        }
        if rng.random_ratio(1, 4) {
            terms[len / 2] = *EDGES.choose(rng).unwrap();
        }
        terms
    }

    #[test]
    fn the_grids_lose_no_digit() {
        let mut on_grids = 0;
        for seed in 0..200 {
            let rng = &mut StdRng::seed_from_u64(seed);
            let top = rng.random_range(0..2040);
            let spread = *[0, 0, 20, 47, 50, 120].choose(rng).unwrap();
            let mut adder = FloatAdder::default();
            let mut total = Total::new();
            // The later terms grow up to and past the room that the grids leave.
            for growth in [0, 0, rng.random_range(1..6)] {
                let terms = terms(rng, top + growth, spread);
                let lanes: Vec<i64> = terms.iter().map(|term| term.to_bits() as i64).collect();
                on_grids += u32::from(adder.add_on_grids(&lanes, &mut Total::new()).is_some());
                adder.add(&lanes, &mut total);
                for term in terms.into_iter().filter(|term| !term.is_nan()) {
                    total.add_float(-term);
                }
            }
            assert_eq!(total.into_float(), 0.0, "seed {seed}");
        }
        assert!(on_grids > 100, "only {on_grids} sums were on the grids");
    }
}
