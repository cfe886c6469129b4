//! Deterministic Schreier-Sims, in the form of Knuth's "Efficient representation of perm groups".
//!
//! The base is always 0, 1, 2, ... Level `p` describes the subgroup that fixes every point below `p`.

use alloc::{vec, vec::Vec};

use crate::base::simd::{ShuffleTable, gather};

/// A permutation with its inverse.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Coset {
    pub(super) forward: ShuffleTable,
    pub(super) inverse: ShuffleTable,
}

impl Coset {
    #[inline]
    pub(super) fn new(forward: ShuffleTable) -> Self {
        let mut inverse = forward.clone();
        for (point, &image) in forward.entries().iter().enumerate() {
            inverse.entries_mut()[usize::from(image)] = point as u8;
        }
        Self { forward, inverse }
    }
}

/// `[i] = a[b[i]]`
#[inline]
pub(super) fn compose(a: &ShuffleTable, b: &ShuffleTable) -> ShuffleTable {
    let mut product = ShuffleTable::zeroed(b.entries().len());
    gather(a, b.entries(), product.entries_mut());
    product
}

struct Level {
    generators: Vec<ShuffleTable>,
    /// One element for each image of this level's point, in the order found.
    cosets: Vec<Coset>,
    /// Where each image's coset is.
    by_image: Vec<Option<u8>>,
}

/// For each point, elements that fix the points below it and send it to each place it can go.
pub(super) fn transversals(
    degree: usize,
    generators: impl IntoIterator<Item = ShuffleTable>,
) -> Vec<Vec<Coset>> {
    let identity = Coset::new(ShuffleTable::collect(0..degree));
    let level = |point: usize| {
        let mut by_image = vec![None; degree];
        by_image[point] = Some(0);
        Level { generators: Vec::new(), cosets: vec![identity.clone()], by_image }
    };
    let mut levels: Vec<Level> = (0..degree).map(level).collect();
    generators.into_iter().for_each(|generator| add(&mut levels, 0, generator));
    levels.into_iter().map(|level| level.cosets).collect()
}

/// Whether an element that fixes the points below `first` is a product of cosets.
#[inline]
fn contains(levels: &[Level], first: usize, element: &ShuffleTable) -> bool {
    let mut rest = element.clone();
    for (point, level) in levels.iter().enumerate().skip(first) {
        match level.by_image[usize::from(rest.entries()[point])] {
            None => return false,
            Some(0) => {}
            Some(coset) => rest = compose(&level.cosets[usize::from(coset)].inverse, &rest),
        }
    }
    true
}

/// Grows level `point` by a generator. The levels from there on are complete before and after.
#[inline]
fn add(levels: &mut [Level], point: usize, generator: ShuffleTable) {
    if contains(levels, point, &generator) {
        return;
    }
    let old_generators = levels[point].generators.len();
    let old_cosets = levels[point].cosets.len();
    levels[point].generators.push(generator);
    // Each pair of a generator and a coset is tried once, ever.
    let mut coset = 0;
    while coset < levels[point].cosets.len() {
        for generator in if coset < old_cosets { old_generators } else { 0 }..=old_generators {
            let level = &mut levels[point];
            let product = compose(&level.generators[generator], &level.cosets[coset].forward);
            let image = usize::from(product.entries()[point]);
            if let Some(known) = level.by_image[image] {
                // By Schreier's lemma these generate the next level's subgroup.
                let fixing = compose(&level.cosets[usize::from(known)].inverse, &product);
                add(levels, point + 1, fixing);
            } else {
                level.by_image[image] = Some(level.cosets.len() as u8);
                level.cosets.push(Coset::new(product));
            }
        }
        coset += 1;
    }
}
