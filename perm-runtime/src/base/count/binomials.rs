//! Binomial coefficients that lie near each other.

use super::Natural;

/// Keeps the last one, from which a near one is a few steps, each linear in its digits.
pub(crate) struct Binomials<N> {
    chosen: usize,
    others: usize,
    ways: N,
}

impl<N: Natural> Binomials<N> {
    pub(crate) fn new() -> Self {
        Self { chosen: 0, others: 0, ways: N::of(1) }
    }

    /// The ways to choose `chosen` and leave `others`.
    pub(crate) fn get(&mut self, chosen: usize, others: usize) -> N {
        let steps = self.chosen.abs_diff(chosen).saturating_add(self.others.abs_diff(others));
        if steps > chosen.min(others) / 8 || self.ways.is_boundless() {
            *self = Self { chosen, others, ways: N::binomial(chosen + others, chosen) };
        }
        // Down first, so that nothing on the way is larger than both ends.
        while self.chosen > chosen || self.others > others {
            let all = self.chosen + self.others;
            let side = if self.chosen > chosen { &mut self.chosen } else { &mut self.others };
            self.ways = self.ways.scale_by_ratio(*side, all);
            *side -= 1;
        }
        while self.chosen < chosen || self.others < others {
            let all = self.chosen + self.others + 1;
            let side = if self.chosen < chosen { &mut self.chosen } else { &mut self.others };
            self.ways = self.ways.scale_by_ratio(all, *side + 1);
            *side += 1;
        }
        self.ways.clone()
    }
}
