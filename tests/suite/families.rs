//! Every family keeps the contract, with rows from itertools or from its definition.

use itertools::Itertools;
use perm_runtime::prelude::*;
use proptest::{collection::vec, prelude::*};

use crate::common::contract;
use crate::common::for_all;
use crate::common::oracles::{
    Table, alternating, derangements, first_fastest, gray, multiset, tuples,
};

/// The whole contract, on narrow and wide rows.
macro_rules! check {
    ($family:expr, $rows:expr) => {{
        let (family, rows): (_, Table) = ($family.unwrap(), $rows);
        contract::check(&family, &rows);
        if let Ok(bytes) = family.with_index::<u8>() {
            contract::check_rows(&bytes, &rows);
        }
    }};
}

#[test]
fn choices_of_k_from_n() {
    for (n, k) in (0..=5).cartesian_product(0..=6).chain([(9, 3), (300, 1), (12, 2)]) {
        check!(Permutations::partial(n, k), (0..n).permutations(k).collect());
        check!(Combinations::new(n, k), (0..n).combinations(k).collect());
        check!(Multicombinations::new(n, k), (0..n).combinations_with_replacement(k).collect());
    }
    check!(Combinations::new(280, 2), (0..280).combinations(2).collect());
    let pairs = (0..280).combinations(2).collect_vec();
    contract::check_rows(&Combinations::new(280, 2).unwrap().with_index::<u16>().unwrap(), &pairs);
    check!(Combinations::new(70, 68), (0..70).combinations(68).collect());
}

#[test]
fn whole_rearrangements() {
    for n in 0..=7 {
        check!(Permutations::new(n), (0..n).permutations(n).collect());
        check!(Derangements::new(n), derangements(n));
        check!(Alternating::new(n), alternating(n));
        check!(FirstFastest::new(n), first_fastest(n));
    }
}

#[test]
fn mixed_radices() {
    for_all(25, prop_oneof![vec(0..4usize, 0..4), vec(1..6usize, 3..7)], |radices| {
        check!(Tuples::new(&radices), tuples(&radices));
        check!(Gray::new(&radices), gray(&radices));
    });
    check!(Tuples::new(&[3, 300]), tuples(&[3, 300]));
    check!(Gray::new(&[300, 3]), gray(&[300, 3]));
}

#[test]
fn multisets() {
    for_all(40, (vec(0..4usize, 0..5), 0..7usize), |(counts, k)| {
        check!(Multiset::partial(&counts, k), multiset(&counts, k));
        if counts.iter().sum::<usize>() < 9 {
            check!(Multiset::new(&counts), multiset(&counts, counts.iter().sum()));
        }
    });
    check!(Multiset::partial(&[40, 2], 30), multiset(&[40, 2], 30));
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
