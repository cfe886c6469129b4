//! The links that lead from the layer at hand back to the empty prefix.
//!
//! The links of a long row may take far more memory than any one layer. The trail is then *sealed* at
//! some depth: deeper states link straight to their ancestors there, and the layers between are freed.
//! A pass then learns only how the best rows start, and a later one goes on from those prefixes.

use alloc::{vec, vec::Vec};

use crate::store::Link;

#[derive(Default)]
pub(super) struct Trail {
    /// By depth.
    layers: Vec<Vec<Link>>,
    pub seal: Option<usize>,
    pub bytes: usize,
}

impl Trail {
    /// Forgets the layers from a depth on.
    pub fn truncate(&mut self, depth: usize) {
        while self.layers.len() > depth {
            self.bytes -= self.layers.pop().map_or(0, |links| size_of_val(&links[..]));
        }
    }

    /// Adds the links of the next layer. `keeps_last` says whether the one before still has states to expand.
    pub fn push(&mut self, mut links: Vec<Link>, keeps_last: bool) {
        if let Some(last) = self
            .layers
            .len()
            .checked_sub(1)
            .filter(|&last| self.seal.is_some_and(|seal| last > seal))
        {
            links
                .iter_mut()
                .for_each(|link| link.parent = self.layers[last][link.parent as usize].parent);
            if !keeps_last {
                self.bytes -= size_of_val(&core::mem::take(&mut self.layers[last])[..]);
            }
        }
        links.shrink_to_fit();
        self.bytes += size_of_val(&links[..]);
        self.layers.push(links);
    }

    /// The prefix of a state of the last layer and some more items, or as much of that as is known.
    pub fn row(&self, mut state: usize, items: &[usize]) -> Vec<usize> {
        let last = self.layers.len() - 1;
        let depth = self.seal.map_or(last, |seal| seal.min(last));
        if depth < last {
            state = self.layers[last][state].parent as usize;
        }
        let mut row = vec![0; depth];
        for (item, links) in row.iter_mut().zip(&self.layers[1..=depth]).rev() {
            *item = links[state].item.into();
            state = links[state].parent as usize;
        }
        if depth == last {
            row.extend_from_slice(items);
        }
        row
    }
}
