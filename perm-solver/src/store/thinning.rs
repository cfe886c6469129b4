//! Cuts a layer down: to the most promising states for a beam, and to the best of each key where
//! many rows are wanted.

use alloc::{vec, vec::Vec};

use super::layer::{Layer, hash_of};
use crate::graph::Interner;
use crate::model::{Word, by_class};
use crate::problem::key_of_float;

/// The greatest of the `count` least pairs. It moves those to the front.
fn select(pairs: &mut [(Word, usize)], count: usize) -> (Word, usize) {
    *pairs.select_nth_unstable(count - 1).1
}

impl Layer<'_> {
    /// Keeps so many states of a closed layer: those with the least promises, and of equals the first.
    /// It gives the least promise of the others, if there are any.
    pub fn keep_most_promising(&mut self, width: usize) -> Option<f64> {
        let promises = self.promises.as_ref().filter(|promises| promises.len() > width)?;
        let pair = |promises: &[f64], at: usize| (key_of_float(promises[at]) as Word, at);
        let mut pairs: Vec<_> = (0..promises.len()).map(|at| pair(promises, at)).collect();
        let first_dropped = select(&mut pairs, width + 1);
        let least = promises[first_dropped.1];
        self.retain(&mut |layer, at| {
            layer.promises.as_ref().is_some_and(|own| pair(own, at) < first_dropped)
        });
        Some(least)
    }

    /// Lets new states merge again with those of a closed layer, of which `wanted` rows are wanted.
    pub fn reopen(&mut self, wanted: u16) {
        let mut open = Self::new(self.layout, self.tally);
        let mut promises = Vec::new();
        open.reserve(self.len() + 1);
        for (at, link) in self.links.iter().enumerate() {
            let state = self.states().get(at);
            if open.add_prefix::<true>(
                state,
                hash_of(&state[..self.layout.key_len()]),
                link.unbeaten(),
                wanted,
            ) {
                promises.extend(self.promises.as_ref().map(|own| own[at]));
            }
        }
        open.promises = self.promises.is_some().then_some(promises);
        *self = open;
    }

    /// Drops states of a layer that arrived apart, if `wanted` others with their key beat them. It
    /// looks only at the best of each key, and so takes linear time however many rows are wanted.
    pub fn drop_outnumbered(&mut self, wanted: usize) {
        let (layout, len) = (self.layout, self.len());
        let key_len = layout.key_len();
        let (mut keys, mut key) = (Interner::default(), Vec::new());
        let mut number = |at: usize| {
            key.clear();
            key.extend(self.states().get(at)[..key_len].iter().map(|&word| word as u64));
            keys.intern(&key)
        };
        let numbers: Vec<usize> = (0..len).map(&mut number).collect();
        let [order, starts] = by_class(len, keys.len(), &|at| numbers[at]);
        let leading = layout.criteria.iter().position(|it| it.is_strict()).unwrap_or(0);
        let values = |at: usize| &self.states().get(at)[key_len..];
        let mut is_kept = vec![true; len];
        for group in
            starts.windows(2).map(|ends| &order[ends[0]..ends[1]]).filter(|it| it.len() > wanted)
        {
            let mut pairs: Vec<_> =
                group.iter().map(|&at| (values(at).get(leading).map_or(0, |&it| it), at)).collect();
            select(&mut pairs, wanted);
            let (best, others) = pairs.split_at(wanted);
            // What beats a state that is no better than the worst values of the best, they all do.
            let worst_value = |word: usize| {
                best.iter().fold(Word::MIN, |all, &(_, at)| all.max(values(at)[word]))
            };
            let worst: Vec<Word> = (0..layout.criteria.len()).map(worst_value).collect();
            let tied = best.iter().filter(|&&(_, at)| !layout.decides(values(at), &worst));
            let last_tied = tied.map(|&(_, at)| at).max();
            for &(_, at) in others {
                let is_dominated = worst.iter().zip(values(at)).all(|(a, b)| a <= b);
                is_kept[at] =
                    !(is_dominated && (last_tied < Some(at) || layout.decides(&worst, values(at))));
            }
        }
        self.retain(&mut |_, at| is_kept[at]);
    }
}
