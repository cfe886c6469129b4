//! Draws the contents of a random short row of a multiset that has too many rows to count.
//!
//! Contents with `j[i]` of each item have rows in proportion to the product of `1 / j[i]!`. So do
//! independent Poisson draws, cut off at each count, once their sum is right (a Boltzmann sampler).
//! Any rate gives that distribution, up to the rounding of `f64`; a good one makes the sum likely.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use rand::{Rng, RngExt};

/// Weights below this part of the largest are too small for `f64` to draw.
const NEGLIGIBLE: f64 = 1e-20;

/// `k` items in ascending order. The counts sum to more than `k`.
pub(super) fn contents<R: Rng + ?Sized>(counts: &[usize], k: usize, rng: &mut R) -> Vec<usize> {
    let mut items_by_count = BTreeMap::<usize, f64>::new();
    counts.iter().for_each(|&count| *items_by_count.entry(count).or_default() += 1.0);

    // Positive floats order as their bits do, so this bisects the exponent first.
    let (mut low, mut high) = (1e-12f64.to_bits(), 1e18f64.to_bits());
    while high - low > 1 << 20 {
        let middle = low.midpoint(high);
        let share = |(&count, items): (&usize, &f64)| {
            items * Poisson::new(f64::from_bits(middle), count).mean()
        };
        if items_by_count.iter().map(share).sum::<f64>() < k as f64 {
            low = middle
        } else {
            high = middle
        }
    }
    let by_count: BTreeMap<_, _> = items_by_count
        .into_keys()
        .map(|count| (count, Poisson::new(f64::from_bits(high), count)))
        .collect();
    let draws: Vec<&Poisson> = counts.iter().map(|count| &by_count[count]).collect();
    loop {
        let used: Vec<usize> = draws.iter().map(|poisson| poisson.draw(rng)).collect();
        if used.iter().sum::<usize>() == k {
            return used
                .into_iter()
                .enumerate()
                .flat_map(|(item, times)| core::iter::repeat_n(item, times))
                .collect();
        }
    }
}

/// A Poisson distribution cut off above a count.
struct Poisson {
    least: usize,
    /// The running sum of the weights of `least`, `least + 1`, and so on.
    cumulative: Vec<f64>,
}

impl Poisson {
    fn new(rate: f64, most: usize) -> Self {
        let mode = (rate as usize).min(most);
        let (mut least, mut weights) = (mode, vec![1.0]);
        while least > 0 && weights[weights.len() - 1] > NEGLIGIBLE {
            weights.push(weights[weights.len() - 1] * least as f64 / rate);
            least -= 1;
        }
        weights.reverse();
        while least + weights.len() <= most && weights[weights.len() - 1] > NEGLIGIBLE {
            weights.push(weights[weights.len() - 1] * rate / (least + weights.len()) as f64);
        }
        (1..weights.len()).for_each(|at| weights[at] += weights[at - 1]);
        Self { least, cumulative: weights }
    }

    fn total(&self) -> f64 {
        self.cumulative[self.cumulative.len() - 1]
    }

    fn mean(&self) -> f64 {
        self.least as f64
            + self.cumulative.iter().map(|below| 1.0 - below / self.total()).sum::<f64>()
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> usize {
        let point = rng.random::<f64>() * self.total();
        self.least
            + self.cumulative[..self.cumulative.len() - 1].partition_point(|&sum| sum <= point)
    }
}

#[cfg(test)]
mod tests {
    use rand::{SeedableRng, rngs::StdRng};

    /// Of the 7 rows of length 2 from `aabc`, one is `aa` and two hold each other pair.
    #[test]
    fn contents_are_weighted_by_their_rows() {
        let (mut rng, mut seen) =
            (StdRng::seed_from_u64(1), std::collections::BTreeMap::<_, i32>::new());
        (0..7000)
            .for_each(|_| *seen.entry(super::contents(&[2, 1, 1], 2, &mut rng)).or_default() += 1);
        assert_eq!(seen.len(), 4);
        for (times, expected) in seen.into_values().zip([1000, 2000, 2000, 2000]) {
            assert!((times - expected).abs() < 150, "{times} draws, not about {expected}");
        }
    }
}
