//! Spaces with about 2^256 rows or more, whose counts saturate.
//!
//! No loop can list those. So the closure keeps only the rows that take each item from a short
//! list for its position, and the oracle tries the product of those lists.

use itertools::Itertools;
use perm_runtime::__private::{Enumeration, FirstArgument, OtherArgument, OwnItems};
use perm_runtime::prelude::*;
use rand::{RngExt, rngs::StdRng, seq::IndexedRandom, seq::SliceRandom};

use crate::Options;
use crate::oracle::{Verdict, caught, same};
use crate::rows::Family;

/// Each family, with its items and the length of a row. The smallest of each does not saturate.
const SPACES: &[(Family, usize, usize)] = &[
    (Family::Permutations, 57, 57),
    (Family::Permutations, 58, 58),
    (Family::Permutations, 62, 60),
    (Family::Circular, 58, 58),
    (Family::Circular, 59, 59),
    (Family::Circular, 62, 62),
    (Family::Tuples, 2, 255),
    (Family::Tuples, 2, 256),
    (Family::Tuples, 5, 120),
    (Family::Combinations, 260, 130),
    (Family::Combinations, 270, 135),
];

/// So many positions have a choice of items.
const CHOICES: usize = 6;

/// The most rows that a range leaves out at the start.
const MOST_SKIPPED: usize = 6;

#[derive(Clone, Copy, Debug)]
struct Space {
    family: Family,
    items: usize,
    width: usize,
}

impl Space {
    fn enumeration(self) -> Enumeration<OwnItems<usize>> {
        let pool = (0..self.items).pool();
        match self.family {
            Family::Permutations => FirstArgument(pool.permutations(self.width)).enumeration(),
            Family::Circular => FirstArgument(pool.circular_permutations()).enumeration(),
            Family::Combinations => FirstArgument(pool.combinations(self.width)).enumeration(),
            _ => FirstArgument(pool.cartesian_power(self.width)).enumeration(),
        }
    }

    fn has(self, row: &[usize]) -> bool {
        match self.family {
            Family::Permutations => row.iter().all_unique(),
            Family::Circular => row.iter().all_unique() && row[0] == 0,
            Family::Combinations => row.is_sorted_by(|a, b| a < b),
            _ => true,
        }
    }

    fn row_at(self, rank: usize) -> Vec<usize> {
        let row = match self.family {
            Family::Permutations | Family::Circular => {
                (0..self.items).permutations(self.width).nth(rank)
            }
            Family::Combinations => (0..self.items).combinations(self.width).nth(rank),
            _ => std::iter::repeat_n(0..self.items, self.width).multi_cartesian_product().nth(rank),
        };
        row.expect("there are many rows")
    }

    /// The first row, about the last, or any. A round table's may start with another item.
    fn some_row(self, rng: &mut StdRng) -> Vec<usize> {
        let mut row = match self.family {
            Family::Tuples => (0..self.width).map(|_| rng.random_range(0..self.items)).collect(),
            _ => (0..self.items).collect_vec(),
        };
        match (rng.random_range(0..3), self.family) {
            (0, _) => return self.row_at(0),
            (1, Family::Tuples) => row.fill(self.items - 1),
            (1, _) => row.reverse(),
            _ => row.shuffle(rng),
        }
        row.truncate(self.width);
        match self.family {
            Family::Combinations => row.sort_unstable(),
            Family::Circular if rng.random() => {
                row.retain(|&item| item != 0);
                row.insert(0, 0);
            }
            _ => {}
        }
        row
    }

    /// For each position, the items that it may have. Those of a few may change places.
    fn short_lists(self, rng: &mut StdRng) -> Vec<Vec<usize>> {
        let row = self.some_row(rng);
        let mut lists = row.iter().map(|&item| vec![item]).collect_vec();
        for _ in 0..CHOICES / 2 {
            let ends = [0, self.width - 2, rng.random_range(0..self.width - 1)];
            let at = *ends.choose(rng).expect("there are positions");
            let others = match self.family {
                Family::Permutations | Family::Circular => [row[at + 1], row[at]],
                _ => [row[at], row[at + 1]].map(|item| (item + 1) % self.items),
            };
            lists[at].push(others[0]);
            lists[at + 1].push(others[1]);
        }
        lists.into_iter().map(|list| list.into_iter().sorted().dedup().collect()).collect()
    }
}

pub fn case(rng: &mut StdRng, _: &Options) -> Verdict {
    let &(family, items, width) = SPACES.choose(rng).expect("there are spaces");
    let space = Space { family, items, width };
    let lists = space.short_lists(rng);
    let mut costs = vec![vec![None; items]; width];
    for (position, list) in lists.iter().enumerate() {
        list.iter().for_each(|&item| costs[position][item] = Some(rng.random_range(-3..4)));
    }
    let skipped = if rng.random() { rng.random_range(1..MOST_SKIPPED) } else { 0 };
    let first = space.row_at(skipped);
    let cost = |row: &[usize]| (0..width).map(|at| costs[at][row[at]]).sum::<Option<i32>>();
    let rows =
        lists.into_iter().multi_cartesian_product().filter(|row| space.has(row) && *row >= first);
    let all = rows.filter_map(|row| Some((cost(&row)?, row))).collect_vec();

    let ours = scores!(space.enumeration(), |row| {
        let mut sum = 0;
        for at in 0..width {
            sum += costs[at][row[at]]?;
        }
        Some(sum)
    });
    let ours = ours.range(skipped as u128..);
    let plan = ours.plan().to_string();
    if !plan.contains("quicker than scoring every row") {
        return Err(format!("{space:?} would never end, as {plan}"));
    }
    let least = all.iter().min_by_key(|row| row.0);
    let greatest = all.iter().min_by_key(|row| -row.0);
    let sum: i128 = all.iter().map(|row| i128::from(row.0)).sum();
    let answers = caught(|| (ours.count(), ours.sum(), ours.minmax(), ours.first()));
    let expected = Some((all.len(), sum, least.zip(greatest), all.first()));
    same(&format!("{space:?} from rank {skipped}"), &answers, &expected)?;
    Ok("in a space of about 2^256 rows".to_owned())
}
