//! A canonical stabiliser chain, as a family. Its transversals play the part of the move levels.

use alloc::{boxed::Box, vec, vec::Vec};
use core::fmt;

use super::schreier_sims::{Coset, compose, transversals};
use crate::base::{Count, Error, Index, Natural, Random, Rank, Shared, simd::ShuffleTable};
use crate::fold::driver::Runs;
use crate::sequence::rows::checks::{check_distinct, on_points};
use crate::sequence::rows::family::Family;
use crate::sequence::rows::runs::{HOT_BYTES, WARM_BYTES};

/// The family of [`Group`](super::Group).
// A state is an element, then the digit of each level. Equal groups have equal chains.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GroupFamily {
    degree: usize,
    levels: Shared<[Level]>,
}

/// A point that can still move once all smaller ones are fixed.
#[derive(PartialEq, Eq, Hash)]
struct Level {
    point: u8,
    /// For each image of the point, ascending, the lexicographically least element that gives it.
    /// So the first is the identity.
    cosets: Vec<Coset>,
}

impl GroupFamily {
    pub(super) fn new(degree: usize, generators: impl IntoIterator<Item = ShuffleTable>) -> Self {
        // Built from the last level, because a coset's least element is found through the later ones.
        let mut levels: Vec<Level> = Vec::new();
        let moving = transversals(degree, generators)
            .into_iter()
            .enumerate()
            .filter(|(_, cosets)| cosets.len() > 1);
        for (point, cosets) in moving.rev() {
            let least = |coset: Coset| {
                Coset::new(
                    levels.iter().rfold(coset.forward, |so_far, level| level.minimise(so_far)),
                )
            };
            let mut cosets: Vec<Coset> = cosets.into_iter().map(least).collect();
            cosets.sort_unstable_by_key(|coset| coset.forward.entries()[point]);
            levels.push(Level { point: point as u8, cosets });
        }
        Self { degree, levels: levels.into_iter().rev().collect() }
    }

    /// Elements that together generate the group.
    #[inline]
    pub(super) fn strong_generators(&self) -> impl Iterator<Item = &[u8]> {
        self.levels.iter().flat_map(|level| &level.cosets[1..]).map(|coset| coset.forward.entries())
    }

    fn order<N: Natural>(levels: &[Level]) -> N {
        N::product(levels.iter().map(|level| N::of(level.cosets.len())))
    }

    #[inline]
    fn state(&self, digits: Vec<usize>) -> Vec<usize> {
        let element = extend(ShuffleTable::collect(0..self.degree), &self.levels, &digits);
        element.entries().iter().map(|&image| image.into()).chain(digits).collect()
    }

    /// Takes the levels from `first` on off the element, changes their digits, and puts them back.
    fn redo(&self, state: &mut [usize], first: usize, change: impl FnOnce(&mut [usize], &[Level])) {
        let (row, digits) = state.split_at_mut(self.degree);
        let levels = &self.levels[first..];
        let digits = &mut digits[first..];
        let chosen = levels.iter().zip(&*digits).filter(|(_, digit)| **digit > 0);
        let head = chosen
            .rfold(ShuffleTable::collect(row.iter().copied()), |element, (level, &digit)| {
                compose(&element, &level.cosets[digit].inverse)
            });
        change(digits, levels);
        let element = extend(head, levels, digits);
        row.iter_mut().zip(element.entries()).for_each(|(slot, &image)| *slot = image.into());
    }
}

/// Multiplies `head` by the chosen coset of each level.
#[inline]
fn extend(head: ShuffleTable, levels: &[Level], digits: &[usize]) -> ShuffleTable {
    let chosen = levels.iter().zip(digits).filter(|(_, digit)| **digit > 0);
    chosen.fold(head, |element, (level, &digit)| compose(&element, &level.cosets[digit].forward))
}

/// The last level whose digit can grow.
fn level_to_advance(levels: &[Level], digits: &[usize]) -> Option<usize> {
    digits.iter().zip(levels).rposition(|(digit, level)| digit + 1 < level.cosets.len())
}

impl Level {
    /// Multiplies by the coset that makes the image of this level's point least.
    #[inline]
    fn minimise(&self, element: ShuffleTable) -> ShuffleTable {
        let best =
            self.cosets.iter().min_by_key(|coset| element.get(coset.forward.get(self.point)));
        compose(&element, &best.expect("a level has cosets").forward)
    }
}

impl Family for GroupFamily {
    fn width(&self) -> usize {
        self.degree
    }

    fn bound(&self) -> usize {
        self.degree
    }

    fn count<N: Natural>(&self) -> N {
        Self::order(&self.levels)
    }

    fn state_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        let mut digits = vec![0; self.levels.len()];
        for (digit, level) in digits.iter_mut().zip(&*self.levels).rev() {
            (rank, *digit) = rank.div_rem(level.cosets.len());
        }
        self.state(digits)
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        self.state(self.levels.iter().map(|level| level.cosets.len() - 1).collect())
    }

    #[inline]
    fn advance(&self, state: &mut [usize]) -> bool {
        let Some(first) = level_to_advance(&self.levels, &state[self.degree..]) else {
            return false;
        };
        self.redo(state, first, |digits, _| {
            digits[0] += 1;
            digits[1..].fill(0);
        });
        true
    }

    #[inline]
    fn retreat(&self, state: &mut [usize]) {
        let first = state[self.degree..].iter().rposition(|&digit| digit > 0).unwrap_or(0);
        self.redo(state, first, |digits, levels| {
            digits[0] -= 1;
            digits
                .iter_mut()
                .zip(levels)
                .skip(1)
                .for_each(|(digit, level)| *digit = level.cosets.len() - 1);
        });
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        check_distinct(row, self.degree)?;
        let mut rest = ShuffleTable::collect(row.iter().map(|image| image.to_usize()));
        let mut rank = N::of(0);
        for Level { point, cosets } in &*self.levels {
            let found =
                cosets.binary_search_by_key(&rest.get(*point), |coset| coset.forward.get(*point));
            let digit = found.map_err(|_| Error::NotInGroup)?;
            rest = compose(&cosets[digit].inverse, &rest);
            rank = rank.scale(cosets.len()).plus(&N::of(digit));
        }
        if rest.entries().is_sorted() { Ok(rank) } else { Err(Error::NotInGroup) }
    }

    fn checked_rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        self.rank(&on_points(row, self.width())?)
    }

    fn state_len(&self) -> usize {
        self.degree + self.levels.len()
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        Some(self.state(self.levels.iter().map(|level| random.below(level.cosets.len())).collect()))
    }

    /// The base block is the subgroup of the last levels. Those can be long, so it gets more room
    /// than other families' do, and the last level always goes in.
    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        let fits = |split: usize, room: usize| {
            Self::order::<Count>(&self.levels[split..]) <= Count::of(room)
        };
        let last = self
            .levels
            .len()
            .checked_sub(1)
            .filter(|&last| fits(last, rows.min(WARM_BYTES / self.degree)))?;
        let split = (0..last)
            .find(|&split| fits(split, (rows / 8).min(2 * HOT_BYTES / self.degree)))
            .unwrap_or(last);

        let identity = ShuffleTable::collect(0..self.degree);
        let mut template = identity.entries().to_vec();
        for level in self.levels[split..].iter().rev() {
            let below = template.len();
            template.resize(below * level.cosets.len(), 0);
            let (subgroup, others) = template.split_at_mut(below);
            for (coset, out) in level.cosets[1..].iter().zip(others.chunks_exact_mut(below)) {
                crate::base::simd::gather(&coset.forward, subgroup, out);
            }
        }
        let digits = first[self.degree..][..split].to_vec();
        let product = |levels| extend(identity.clone(), &self.levels, &digits[..levels]);
        let products = (0..=split).map(product).collect();
        Some(Box::new(CosetRuns { levels: self.levels.clone(), digits, products, template }))
    }
}

impl fmt::Debug for GroupFamily {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let orbits: Vec<_> =
            self.levels.iter().map(|level| (level.point, level.cosets.len())).collect();
        f.debug_struct("GroupFamily")
            .field("degree", &self.degree)
            .field("points_and_orbit_sizes", &orbits)
            .finish()
    }
}

/// Each run is one coset of the base block's subgroup.
struct CosetRuns {
    levels: Shared<[Level]>,
    /// Those of the outer levels.
    digits: Vec<usize>,
    /// `[i]` is the product of the first `i` levels' choices.
    products: Vec<ShuffleTable>,
    template: Vec<u8>,
}

impl Runs for CosetRuns {
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        (&self.products[self.digits.len()], &self.template)
    }

    #[inline]
    fn advance(&mut self) {
        let level =
            level_to_advance(&self.levels, &self.digits).expect("the last run is not stepped from");
        self.digits[level] += 1;
        self.digits[level + 1..].fill(0);
        let product =
            compose(&self.products[level], &self.levels[level].cosets[self.digits[level]].forward);
        self.products[level + 1..].fill(product);
    }
}
