//! Draws the contents of a random short row of a multiset that has too many rows to count.
//!
//! Contents with `j[i]` of each item have rows in proportion to the product of `1 / j[i]!`. So do
//! independent Poisson draws, cut off at each count, once their sum is right (a Boltzmann sampler).
//! Any rate gives that distribution, up to the rounding of `f64`; a good one makes the sum likely.
//! Items with equal counts are drawn together, so the cost does not grow with the pool.

use alloc::{vec, vec::Vec};
use core::iter::repeat_n;

use crate::base::Random;

/// Weights below this part of the largest are too small for `f64` to draw.
const NEGLIGIBLE: f64 = 1e-20;

/// `k` items, from classes of a count and its items. The counts sum to more than `k`.
#[inline]
pub(super) fn contents(
    classes: &[(usize, Vec<usize>)],
    k: usize,
    random: &mut dyn Random,
) -> Vec<usize> {
    // Positive floats order as their bits do, so this bisects the exponent first.
    let mut low = 1e-12f64.to_bits();
    let mut high = 1e18f64.to_bits();
    while high - low > 1 << 20 {
        let middle = low.midpoint(high);
        let share = |(count, items): &(usize, Vec<usize>)| {
            items.len() as f64 * Weights::poisson(f64::from_bits(middle), 0, *count).mean()
        };
        if classes.iter().map(share).sum::<f64>() < k as f64 { low = middle } else { high = middle }
    }
    let rate = f64::from_bits(high);
    // For each class: how many of its items are used at all, and how often each of those.
    let draws = |(count, items): &(usize, Vec<usize>)| {
        let odds = Weights::poisson(rate, 0, *count).odds_against_zero();
        (Weights::binomial(items.len(), odds), Weights::poisson(rate, 1, *count))
    };
    let draws: Vec<_> = classes.iter().map(draws).collect();
    loop {
        let used: Vec<Vec<usize>> = draws
            .iter()
            .map(|(items, times)| (0..items.draw(random)).map(|_| times.draw(random)).collect())
            .collect();
        if used.iter().flatten().sum::<usize>() == k {
            let mut row = Vec::with_capacity(k);
            for ((_, items), times) in classes.iter().zip(used) {
                let chosen = random.distinct(items.len(), times.len());
                row.extend(
                    chosen
                        .into_iter()
                        .zip(times)
                        .flat_map(|(at, times)| repeat_n(items[at], times)),
                );
            }
            return row;
        }
    }
}

/// A distribution with one peak.
struct Weights {
    least: usize,
    /// The running sum of the weights of `least`, `least + 1`, and so on.
    cumulative: Vec<f64>,
}

impl Weights {
    /// `ratio(j)` is the weight of `j` over that of `j - 1`.
    fn new(floor: usize, most: usize, peak: f64, ratio: impl Fn(usize) -> f64) -> Self {
        let mut least = (peak as usize).clamp(floor, most);
        let mut weights = vec![1.0];
        while least > floor && weights[weights.len() - 1] > NEGLIGIBLE {
            weights.push(weights[weights.len() - 1] / ratio(least));
            least -= 1;
        }
        weights.reverse();
        while least + weights.len() <= most && weights[weights.len() - 1] > NEGLIGIBLE {
            weights.push(weights[weights.len() - 1] * ratio(least + weights.len()));
        }
        (1..weights.len()).for_each(|at| weights[at] += weights[at - 1]);
        Self { least, cumulative: weights }
    }

    #[inline]
    fn poisson(rate: f64, floor: usize, most: usize) -> Self {
        Self::new(floor, most, rate, |value| rate / value as f64)
    }

    /// The odds may be infinite.
    #[inline]
    fn binomial(trials: usize, odds: f64) -> Self {
        let peak = (trials + 1) as f64 / (1.0 + 1.0 / odds);
        Self::new(0, trials, peak, |value| odds * (trials + 1 - value) as f64 / value as f64)
    }

    fn total(&self) -> f64 {
        self.cumulative[self.cumulative.len() - 1]
    }

    #[inline]
    fn odds_against_zero(&self) -> f64 {
        if self.least > 0 { f64::INFINITY } else { self.total() / self.cumulative[0] - 1.0 }
    }

    #[inline]
    fn mean(&self) -> f64 {
        self.least as f64
            + self.cumulative.iter().map(|below| 1.0 - below / self.total()).sum::<f64>()
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> usize {
        let point = random.fraction() * self.total();
        self.least
            + self.cumulative[..self.cumulative.len() - 1].partition_point(|&sum| sum <= point)
    }
}

#[cfg(all(test, feature = "rand"))]
mod tests {
    use rand::{SeedableRng, rngs::StdRng};

    /// Of the 7 rows of length 2 from `aabc`, one is `aa` and two hold each other pair.
    #[test]
    fn contents_are_weighted_by_their_rows() {
        let mut rng = StdRng::seed_from_u64(1);
        let mut seen = std::collections::BTreeMap::<_, i32>::new();
        let classes = [(1, alloc::vec![1, 2]), (2, alloc::vec![0])];
        for _ in 0..7000 {
            let mut contents = super::contents(&classes, 2, &mut rng);
            contents.sort_unstable();
            *seen.entry(contents).or_default() += 1;
        }
        assert_eq!(seen.len(), 4);
        for (times, expected) in seen.into_values().zip([1000, 2000, 2000, 2000]) {
            assert!((times - expected).abs() < 150, "{times} draws, not about {expected}");
        }
    }
}
