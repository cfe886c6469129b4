//! Of some positions whose cheapest items all exclude each other, only one can have its cheapest item.
//!
//! The later positions whose domains still have their cheapest items are split greedily into such cliques. All others
//! pay for their second cheapest at least. For an independent set this is the colouring bound of Tomita and Seki.

use alloc::{boxed::Box, vec, vec::Vec};

use super::sum::{Cut, SLACK};
use super::{Bound, Context};
use crate::model::{Batch, Domains};

struct Cliques {
    domains: Domains,
    /// The bit of each position's cheapest item, if no other is as cheap.
    cheapest: Vec<u64>,
    /// For each bit, how much cheaper that is than the second cheapest.
    gains: Vec<f64>,
    /// For each position, what is decided there, and the sum of the second cheapest costs after it.
    rests: Vec<Option<(Cut, f64)>>,
}

pub(super) fn new(Context { model, sum, .. }: &Context<'_>) -> Option<Box<dyn Bound>> {
    let domains = model.domains.clone().filter(|_| sum.magnitude.is_finite())?;
    let (mut cheapest, mut gains) = (vec![0; domains.len_at(0)], vec![0.0; 64 * domains.len_at(0)]);
    let (mut rests, mut later) = (vec![None; model.space.width], -SLACK * sum.magnitude);
    for (position, least) in sum.least.iter().enumerate().rev() {
        rests[position] = sum.cuts[position].clone().map(|cut| (cut, later));
        let mut costs: Vec<(f64, usize)> =
            least[..model.radices[position]].iter().copied().zip(0..).collect();
        costs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let ((first, item), (word, shift)) = (costs[0], domains.locate(position));
        let second = costs.get(1).map(|it| it.0).filter(|it| it.is_finite()).unwrap_or(first);
        cheapest[word] |= u64::from(first < second) << (shift + item);
        gains[64 * word + shift + item] = second - first;
        later += second;
    }
    cheapest
        .iter()
        .any(|&bits| bits != 0)
        .then(|| Box::new(Cliques { domains, cheapest, gains, rests }) as _)
}

/// The word and the bit of the first 1, from some word on.
#[inline]
fn first_bit(words: &[u64], from: usize) -> Option<[usize; 2]> {
    let word = from + words[from..].iter().position(|&bits| bits != 0)?;
    Some([word, words[word].trailing_zeros() as usize])
}

impl Cliques {
    /// The most that some positions can gain by their cheapest items. It uses both lists up.
    fn gain(&self, open: &mut [u64], clique: &mut [u64]) -> f64 {
        let (mut total, mut start) = (0.0, 0);
        while let Some([mut word, _]) = first_bit(open, start) {
            start = word;
            clique.copy_from_slice(open);
            let mut best = 0.0f64;
            while let Some([own, bit]) = first_bit(clique, word) {
                (word, best) = (own, best.max(self.gains[64 * own + bit]));
                open[word] &= !(1 << bit);
                // No item excludes itself, so it leaves the candidates too.
                let allowed = &self.domains.allowed_by(word, bit)[word..];
                clique[word..].iter_mut().zip(allowed).for_each(|(own, allowed)| *own &= !allowed);
            }
            total += best;
        }
        total
    }
}

impl Bound for Cliques {
    fn name(&self) -> &'static str {
        "cliques"
    }

    fn applies_at(&self, position: usize) -> bool {
        self.rests[position].is_some()
    }

    fn nanoseconds(&self, position: usize) -> f64 {
        10.0 + 2.0 * (self.rests.len() - position) as f64
    }

    fn raise(&self, batch: &Batch<'_>, survivors: &[u32], bounds: &mut [f64]) {
        let Some((cut, later)) = &self.rests[batch.position] else { return };
        let (len, spare_bits) = (batch.domains.width, self.domains.spare_bits(batch.position + 1));
        let (mut open, mut clique) = (vec![0; len], vec![0; len]);
        for at in survivors.iter().map(|&at| at as usize) {
            for ((own, &domains), cheapest) in
                open.iter_mut().zip(batch.domains.get(at)).zip(&self.cheapest)
            {
                *own = domains as u64 & cheapest;
            }
            open[len - 1] &= !spare_bits;
            bounds[at] =
                bounds[at].max(cut.value(batch, at) + later - self.gain(&mut open, &mut clique));
        }
    }
}
