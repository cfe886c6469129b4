//! Every family keeps the contract, with rows from itertools or from its definition.

use itertools::Itertools;
use perm_runtime::{BigUint, Error, Rows, family::Family, prelude::*};
use proptest::{collection::vec, prelude::*};

use crate::common::contract;
use crate::common::for_all;
use crate::common::oracles::{
    Table, alternating, block_sizes, compositions, derangements, first_fastest, gray, multiset,
    multiset_combinations, partitions, set_partitions, tuples,
};

/// The whole contract, on narrow and wide rows.
fn check<F: Family + Send + Sync>(family: Result<Rows<F>, Error>, rows: Table) {
    let family = family.unwrap();
    contract::check(&family, &rows);
    if let Ok(bytes) = family.with_index::<u8>() {
        contract::check_rows(&bytes, &rows);
    }
}

#[test]
fn choices_of_k_from_n() {
    for (n, k) in (0..=5).cartesian_product(0..=6).chain([(9, 3), (300, 1), (12, 2)]) {
        check(Permutations::partial(n, k), (0..n).permutations(k).collect());
        check(Combinations::new(n, k), (0..n).combinations(k).collect());
        check(Multicombinations::new(n, k), (0..n).combinations_with_replacement(k).collect());
    }
    check(Combinations::new(280, 2), (0..280).combinations(2).collect());
    let pairs = (0..280).combinations(2).collect_vec();
    contract::check_rows(&Combinations::new(280, 2).unwrap().with_index::<u16>().unwrap(), &pairs);
    check(Combinations::new(70, 68), (0..70).combinations(68).collect());
}

#[test]
fn whole_rearrangements() {
    for n in 0..=7 {
        check(Permutations::new(n), (0..n).permutations(n).collect());
        check(Derangements::new(n), derangements(n));
        check(Alternating::new(n), alternating(n));
        check(FirstFastest::new(n), first_fastest(n));
    }
}

#[test]
fn mixed_radices() {
    for_all(25, prop_oneof![vec(0..4usize, 0..4), vec(1..6usize, 3..7)], |radices| {
        check(Tuples::new(&radices), tuples(&radices));
        check(Gray::new(&radices), gray(&radices));
    });
    check(Tuples::new(&[3, 300]), tuples(&[3, 300]));
    check(Gray::new(&[300, 3]), gray(&[300, 3]));
}

#[test]
fn multisets() {
    for_all(40, (vec(0..4usize, 0..5), 0..7usize), |(counts, k)| {
        check(Multiset::partial(&counts, k), multiset(&counts, k));
        if counts.iter().sum::<usize>() < 9 {
            check(Multiset::new(&counts), multiset(&counts, counts.iter().sum()));
        }
    });
    check(Multiset::partial(&[40, 2], 30), multiset(&[40, 2], 30));
}

#[test]
fn splits_of_a_set() {
    for n in 0..=6 {
        let with = |keep: &dyn Fn(Vec<usize>) -> bool| {
            set_partitions(n).into_iter().filter(|row| keep(block_sizes(row))).collect()
        };
        check(SetPartitions::new(n), set_partitions(n));
        check(
            SetPartitions::with_block_range(n, 2..4),
            with(&|sizes| (2..4).contains(&sizes.len())),
        );
        for k in 0..=n + 1 {
            check(SetPartitions::with_blocks(n, k), with(&|sizes| sizes.len() == k));
            for wanted in partitions(n, k) {
                check(Teams::new(&wanted), with(&|sizes| sizes.iter().rev().eq(&wanted)));
            }
        }
    }
}

#[test]
fn sums() {
    for_all(50, (0..9usize, 0..5usize, 0..3usize, 0..9usize), |(sum, k, least, most)| {
        check(Compositions::bounded(sum, k, least..=most), compositions(sum, k, least..=most));
        check(Partitions::new(sum + k, k), partitions(sum + k, k));
    });
    check(Compositions::new(0, 0), vec![vec![]]);
    check(Compositions::new(300, 2), compositions(300, 2, 1..=300));
    for sum in [0, 1, 12] {
        check(Partitions::all(sum), (0..=sum).flat_map(|k| partitions(sum, k)).collect());
    }
}

#[test]
fn combinations_by_value() {
    for_all(50, (vec(0..4usize, 0..6), 0..7usize), |(counts, k)| {
        check(MultisetCombinations::new(&counts, k), multiset_combinations(&counts, k));
    });
}

#[test]
fn several_lengths_and_lists() {
    for (n, lengths) in [(0, 0..3), (4, 0..6), (5, 2..4), (3, 4..6), (4, 1..3)] {
        let rows = lengths.clone().flat_map(|k| (0..n).permutations(k)).collect();
        check(Lengths::new(lengths, |k| Permutations::partial(n, k)), rows);
    }
    check(
        Tuples::within(&[0..3, 3..4, 2..6]),
        [0..3, 3..4, 2..6].into_iter().multi_cartesian_product().collect(),
    );
    let part = Lengths::new([2], |k| Ok(Combinations::new(4, k)?.range(1..)));
    assert_eq!(part, Err(Error::NotWhole));
}

#[test]
fn threads() {
    let (orders, words) =
        (multiset(&[1; 6], 6), (0..=4).flat_map(|k| tuples(&vec![5; k])).collect_vec());
    for_all(12, (0..=720usize, 0..=720usize), |(a, b)| {
        let (start, end) = (a.min(b), a.max(b));
        let ranks = start as u128..end as u128;
        contract::check_threads(&perms!(6).range(ranks.clone()), &orders[start..end]);
        let all = Lengths::new(0..=4, |k| Tuples::new(&vec![5; k])).unwrap();
        contract::check_threads(&all.range(ranks), &words[start..end]);
    });
}

#[test]
fn spans_of_big_ranks() {
    let (all, end) =
        (Permutations::new(70).unwrap(), (1..=70u8).map(BigUint::from).product::<BigUint>());
    let last: Table =
        (0..5).permutations(5).map(|tail| (5..70).rev().chain(tail).collect()).collect();
    contract::check(&all.range_big(&end - 120u8..&end + 5u8), &last);
    let subsets = Lengths::new(0..=4, |k| Permutations::partial(4, k)).unwrap();
    assert!(subsets.range_big(BigUint::from(3u8)..).iter().eq(subsets.iter().skip(3)));
}

#[test]
fn gray_reports_each_change() {
    for_all(40, (vec(1..5usize, 0..6), 0..50usize), |(radices, skip)| {
        let mut rows: Table = Vec::new();
        Gray::new(&radices).unwrap().range(skip as u128..).for_each_change(|row, change| {
            assert_eq!(change.is_some(), !rows.is_empty());
            if let (Some(change), Some(mut before)) = (change, rows.last().cloned()) {
                assert_eq!(
                    (before[change.position], change.from.abs_diff(change.to)),
                    (change.from, 1)
                );
                before[change.position] = change.to;
                assert_eq!(before, row);
            }
            rows.push(row.to_vec());
        });
        assert_eq!(rows, gray(&radices).into_iter().skip(skip).collect_vec());
    });
}

#[test]
fn in_place_steps_visit_each_distinct_order() {
    for_all(60, vec(0..4usize, 0..7), |items| {
        let orders = items.iter().copied().permutations(items.len()).sorted().dedup().collect_vec();
        for (at, order) in orders.iter().enumerate() {
            let (mut next, mut previous, len) = (order.clone(), order.clone(), orders.len());
            assert_eq!(perm_runtime::next_permutation(&mut next), at + 1 < len);
            assert_eq!(perm_runtime::prev_permutation(&mut previous), at > 0);
            assert_eq!(
                [&next, &previous],
                [&orders[(at + 1) % len], &orders[(at + len - 1) % len]]
            );
        }
    });
}
