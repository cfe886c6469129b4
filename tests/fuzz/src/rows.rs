//! The rows that a formula is asked about, listed by itertools and not by the library.

use std::iter::repeat_n;
use std::ops::Range;

use itertools::Itertools;
use perm_runtime::__private::{Enumeration, FirstArgument, OtherArgument, OwnItems};
use perm_runtime::prelude::*;
use rand::{RngExt, rngs::StdRng, seq::IndexedRandom, seq::SliceRandom};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Permutations,
    Circular,
    Combinations,
    WithReplacement,
    /// The combinations of `width` to `width + 2` items.
    Lengths,
    Tuples,
    /// A product of lists of different lengths.
    Product,
    Derangements,
}

/// A pool, and a range of its ranks.
#[derive(Clone, Debug)]
pub struct Rows {
    pub family: Family,
    pub items: usize,
    /// The length of the shortest row.
    pub width: usize,
    /// The pool's items: the numbers below `items`, in any order.
    pool: Vec<usize>,
    pub ranks: Range<usize>,
}

/// Each family, with its items and the length of a row.
const SPACES: &[(Family, usize, usize)] = &[
    (Family::Permutations, 6, 6),
    (Family::Permutations, 6, 6),
    (Family::Permutations, 7, 7),
    (Family::Permutations, 8, 8),
    (Family::Permutations, 7, 5),
    (Family::Permutations, 13, 3),
    (Family::Circular, 7, 7),
    (Family::Combinations, 12, 5),
    (Family::Combinations, 13, 7),
    (Family::Combinations, 18, 3),
    (Family::Combinations, 14, 10),
    (Family::WithReplacement, 6, 8),
    (Family::Lengths, 12, 4),
    (Family::Tuples, 2, 10),
    (Family::Tuples, 3, 7),
    (Family::Tuples, 6, 4),
    (Family::Tuples, 10, 3),
    (Family::Product, 6, 6),
    (Family::Derangements, 7, 7),
];

/// No case has more rows, so that one takes a few milliseconds.
const MOST_ROWS: usize = 2600;

impl Rows {
    pub fn random(rng: &mut StdRng) -> Self {
        let &(family, items, width) = SPACES.choose(rng).expect("there are spaces");
        let ranks = if width >= 8 && family == Family::Permutations {
            let start = rng.random_range(0..12_000);
            start..start + MOST_ROWS
        } else {
            some_ranks(rng)
        };
        let mut pool = (0..items).collect_vec();
        if rng.random() {
            pool.shuffle(rng);
        }
        Self { family, items, width, pool, ranks }
    }

    fn lists(&self) -> impl Iterator<Item = Vec<usize>> {
        [3, 6, 1, 4, 5, 4].into_iter().map(|len| self.pool[6 - len..].to_vec())
    }

    /// What the first argument of `scores!` would stand for.
    pub fn enumeration(&self) -> Enumeration<OwnItems<usize>> {
        let pool = self.pool.iter().copied().pool();
        let k = self.width;
        macro_rules! of {
            ($rows:expr) => {
                FirstArgument($rows).enumeration()
            };
        }
        match self.family {
            Family::Permutations => of!(pool.permutations(k)),
            Family::Circular => of!(pool.circular_permutations()),
            Family::Combinations => of!(pool.combinations(k)),
            Family::WithReplacement => of!(pool.combinations_with_replacement(k)),
            Family::Lengths => of!(pool.lengths(k..=k + 2, |pool, k| pool.combinations(k))),
            Family::Tuples => of!(pool.cartesian_power(k)),
            Family::Product => of!(self.lists().pool().multi_cartesian_product()),
            Family::Derangements => of!(pool.derangements()),
        }
    }

    /// A longer suffix would have more leaves than a case has rows.
    pub fn longest_suffix(&self) -> usize {
        match self.family {
            Family::Tuples => MOST_ROWS.ilog(self.items) as usize - 1,
            _ => 5,
        }
    }

    pub fn wide_ranks(&self) -> Range<u128> {
        self.ranks.start as u128..self.ranks.end as u128
    }

    pub fn list(&self) -> Vec<Vec<usize>> {
        let items = self.pool.iter().copied();
        let k = self.width;
        let all: Box<dyn Iterator<Item = Vec<usize>>> = match self.family {
            Family::Permutations => Box::new(items.permutations(k)),
            Family::Circular => {
                Box::new(items.permutations(k).filter(|row| row[0] == self.pool[0]))
            }
            Family::Combinations => Box::new(items.combinations(k)),
            Family::WithReplacement => Box::new(items.combinations_with_replacement(k)),
            Family::Lengths => {
                Box::new((k..=k + 2).flat_map(move |k| items.clone().combinations(k)))
            }
            Family::Tuples => Box::new(repeat_n(items, k).multi_cartesian_product()),
            Family::Product => Box::new(self.lists().multi_cartesian_product()),
            Family::Derangements => Box::new(
                items.permutations(k).filter(|row| row.iter().zip(&self.pool).all(|(a, b)| a != b)),
            ),
        };
        all.skip(self.ranks.start).take(self.ranks.len()).collect()
    }
}

/// Most often all the rows that a case can have, and else a range that starts and ends anywhere.
pub fn some_ranks(rng: &mut StdRng) -> Range<usize> {
    if rng.random_ratio(2, 3) {
        return 0..MOST_ROWS;
    }
    let start = rng.random_range(0..200);
    start..start + rng.random_range(750..MOST_ROWS)
}
