//! The split fold of every family, on every backend.

#[path = "../common/mod.rs"]
mod common;

use itertools::Itertools;
use perm_runtime::{Origin, prelude::*};

use crate::common::oracles::*;
use crate::common::{contract, known_groups::M11, on_each_backend};

/// A family large enough for its split fold, from the start and from inside a run, on each backend.
macro_rules! check_fold {
    ($family:expr, $rows:expr) => {{
        let (family, rows): (_, Table) = ($family.unwrap(), $rows);
        contract::check_fold(&family, &rows);
        on_each_backend(|| {
            contract::check_fold(&family.clone().with_index::<u8>().unwrap(), &rows)
        });
    }};
}

#[test]
fn split_folds() {
    for (n, k) in [(8, 8), (12, 5), (20, 4), (40, 3), (256, 2)] {
        check_fold!(Permutations::partial(n, k), (0..n).permutations(k).collect());
    }
    for (n, k) in [(19, 8), (29, 5), (36, 4), (90, 3), (256, 2), (30, 26)] {
        check_fold!(Combinations::new(n, k), (0..n).combinations(k).collect());
    }
    for (n, k) in [(9, 10), (24, 5), (80, 3), (4, 40), (255, 2)] {
        check_fold!(
            Multicombinations::new(n, k),
            (0..n).combinations_with_replacement(k).collect()
        );
    }
    for radices in [&[5; 7][..], &[2; 16], &[3, 1, 40, 2, 1, 7, 9], &[200, 250], &[256, 256]] {
        check_fold!(Tuples::new(radices), tuples(radices));
        check_fold!(Gray::new(radices), gray(radices));
    }
    for (counts, k) in [
        (&[4, 1, 2, 4][..], 11),
        (&[9, 9], 18),
        (&[1; 8], 8),
        (&[3, 0, 2, 5, 1, 2], 7),
        (&[2; 40], 3),
    ] {
        check_fold!(Multiset::partial(counts, k), multiset(counts, k));
    }
    check_fold!(Derangements::new(9), derangements(9));
    check_fold!(Alternating::new(9), alternating(9));
}

#[test]
fn split_folds_of_sets_and_sums() {
    let splits = set_partitions(9);
    let with = |keep: fn(Vec<usize>) -> bool| {
        splits.iter().filter(|row| keep(block_sizes(row))).cloned().collect()
    };
    check_fold!(SetPartitions::new(9), with(|_| true));
    check_fold!(
        SetPartitions::with_block_range(9, 3..5),
        with(|sizes| matches!(sizes.len(), 3..5))
    );
    check_fold!(Compositions::bounded(24, 7, 1..=6), compositions(24, 7, 1..=6));
    let counts = [3, 1, 0, 4, 2, 2, 5, 1, 3, 2, 1, 2];
    check_fold!(MultisetCombinations::new(&counts, 8), multiset_combinations(&counts, 8));
    // Each length of row has a copy of its own, and few parts have long tails.
    for (sum, k) in [(210, 4), (100, 5), (56, 12), (60, 20), (75, 35), (110, 70), (168, 128)] {
        check_fold!(Partitions::new(sum, k), partitions(sum, k));
    }
}

#[test]
fn patched_rows_of_references_end_where_they_should() {
    let names = (0..29).map(|name| name.to_string()).collect_vec();
    let teams = Combinations::new(29, 5).unwrap().over(&names).unwrap();
    for ranks in [0..118_755, 333..100_001, 61_000..118_754] {
        let mut expected = names.iter().combinations(5).take(ranks.end).skip(ranks.start);
        let part = teams.range(ranks.start as u128..ranks.end as u128);
        part.for_each(|team| assert_eq!(team, expected.next().unwrap()));
        assert_eq!(expected.next(), None);
    }
}

#[test]
fn blocks_at_every_table_size_on_each_backend() {
    let m11 = Group::parse(M11, Origin::One, None).unwrap();
    for degree in [11, 23, 40, 100, 256] {
        // Two copies of M11's action where they fit, at the two ends of the points.
        let spread = |small: Vec<u8>| {
            let mut images = (0..=255).take(degree).collect_vec();
            for start in [0, degree - 11].into_iter().filter(|&start| start == 0 || start >= 11) {
                small
                    .iter()
                    .enumerate()
                    .for_each(|(point, &image)| images[start + point] = start as u8 + image);
            }
            images
        };
        let generators = [1, 100, 5000, 7000].map(|rank| spread(m11.get(rank).unwrap()));
        let rows = listing(degree, &generators);
        assert_eq!(rows.len(), 7920);
        on_each_backend(|| contract::check_fold(&Group::new(degree, &generators).unwrap(), &rows));
    }
}
