//! The partitions that fit a box: the coefficients of Gaussian binomials.

use alloc::vec::Vec;

use crate::base::Count;

/// Up to this sum no count of partitions saturates, which the subtractions here rely on.
pub(super) const MAX_SUM: usize = 5000;

/// The ways to make each sum up to `total` from nothing.
#[inline]
pub(super) fn no_parts(total: usize) -> Vec<Count> {
    (0..=total).map(|sum| Count::of((sum == 0).into())).collect()
}

#[inline]
pub(super) fn allow_part(ways: &mut [Count], part: usize) {
    (part..ways.len()).for_each(|sum| ways[sum] = ways[sum].plus(ways[sum - part]));
}

/// One table of the ways to make each sum, which follows the box as a row is ranked.
#[derive(Default)]
pub(super) struct Boxes {
    ways: Vec<Count>,
    sides: [usize; 2],
}

impl Boxes {
    /// The partitions of `sum` into at most `parts` parts of at most `cap`.
    #[inline]
    pub(super) fn count(&mut self, sum: usize, parts: usize, cap: usize) -> Count {
        // What a partition leaves empty of its box is a partition too.
        let Some(empty) = parts.saturating_mul(cap).checked_sub(sum) else { return Count::ZERO };
        let wanted = sum.min(empty);
        let sides = [parts.min(sum), cap.min(sum)];
        let steps = self.sides[0].abs_diff(sides[0]) + self.sides[1].abs_diff(sides[1]);
        let short = parts.min(cap).min(wanted);
        let long = parts.max(cap);
        if sum > MAX_SUM {
            *self = Self { ways: no_parts(wanted), sides: [0, long] };
            return self.resize([short, long])[wanted];
        }
        if sum >= self.ways.len() || steps > sides[0].min(sides[1]) {
            let start = if sides[0] < sides[1] { [0, sides[1]] } else { [sides[0], 0] };
            *self = Self { ways: no_parts(sum), sides: start };
        }
        self.ways.truncate(sum + 1);
        self.resize(sides)[sum]
    }

    /// A step of one side divides by `1 - q^a` and multiplies by `1 - q^b`.
    #[inline]
    fn resize(&mut self, sides: [usize; 2]) -> &[Count] {
        let Self { ways, sides: now } = self;
        for at in 0..2 {
            while now[at] != sides[at] {
                let side = now[at];
                let both = now[0] + now[1];
                let grows = now[at] < sides[at];
                let (allowed, barred) = if grows { (side + 1, both + 1) } else { (both, side) };
                allow_part(ways, allowed);
                (barred..ways.len())
                    .rev()
                    .for_each(|sum| ways[sum] = ways[sum].minus(ways[sum - barred]));
                now[at] = if grows { side + 1 } else { side - 1 };
            }
        }
        ways
    }
}
