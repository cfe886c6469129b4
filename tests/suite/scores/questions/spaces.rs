//! `scores!` over combinations and tuples of every size, and over parts of huge spaces.

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::contract::POOLS;
use crate::common::on_each_backend;
use crate::common::scores::{check, numbers};

/// A weighted sum with a running maximum, which tells all rows apart enough to show a wrong one.
macro_rules! agrees {
    ($space:ident($a:expr, $b:expr), $ranks:expr, $rows:expr) => {{
        let x = numbers(1100, 50, 7);
        let all = scores!($space($a, $b), |row| row
            .iter()
            .enumerate()
            .fold(0, |sum, (at, &item)| sum.max(x[item]) + (at + 1) * x[item]))
        .range($ranks);
        let plain = |row: &[usize]| {
            row.iter().enumerate().fold(0, |sum, (at, &item)| sum.max(x[item]) + (at + 1) * x[item])
        };
        check(&all, $rows.collect(), &|row| Some(plain(row)));
        all.plan().is_in_lanes()
    }};
}

#[test]
fn every_small_size() {
    for (a, b) in (0..5).cartesian_product(0..6) {
        _ = agrees!(combinations(a, b), .., (0..a).combinations(b));
        _ = agrees!(tuples(a, b), .., std::iter::repeat_n(0..a, b).multi_cartesian_product());
    }
    assert_eq!(scores!(0, |p| p.len()).min(), Some((0, vec![])));
    assert_eq!(scores!(tuples(1, 5000), |t| t.len()).count_at_least(5000), 1);
    assert_eq!(scores!(combinations(3, usize::MAX), |c| c.len()).max(), None);
}

#[test]
fn long_short_and_wide_rows() {
    on_each_backend(|| {
        for (n, k, is_in_lanes) in
            [(13, 6, true), (40, 38, true), (900, 1, true), (60, 2, true), (1100, 1, false)]
        {
            assert_eq!(
                agrees!(combinations(n, k), .., (0..n).combinations(k)),
                is_in_lanes,
                "{k} of {n}"
            );
        }
        for (radix, length) in [(2, 10), (3, 7), (30, 2), (800, 1)] {
            assert!(agrees!(
                tuples(radix, length),
                ..,
                std::iter::repeat_n(0..radix, length).multi_cartesian_product()
            ));
        }
    });
}

#[test]
fn parts_of_huge_spaces() {
    let ranks = |start: u128| start..start + 3000;
    for (n, k, start) in
        [(40, 20, 98_765_432_101), (40, 20, 0), (300, 4, 123_456_789), (200, 100, 1 << 120)]
    {
        let rows = Combinations::new(n, k).unwrap().range(ranks(start));
        assert!(agrees!(combinations(n, k), ranks(start), rows.iter()));
    }
    for (radix, length, start) in [(2, 40, (1 << 39) - 1500), (3, 200, 1 << 127)] {
        let rows = Tuples::new(&vec![radix; length]).unwrap().range(ranks(start));
        assert!(agrees!(tuples(radix, length), ranks(start), rows.iter()));
    }
}

#[test]
fn shards_and_threads_add_up() {
    let x = numbers(16, 9, 8);
    let all = scores!(combinations(16, 7), |c| c.iter().map(|&i| x[i] as f64 / 3.0).sum::<f64>());
    let whole = (all.highest(50), all.count_at_most(9.0));
    assert_eq!((0..3).map(|shard| all.shard(shard, 3).count_at_most(9.0)).sum::<u128>(), whole.1);
    for threads in POOLS.iter() {
        assert_eq!(
            threads.install(|| (all.parallel().highest(50), all.parallel().count_at_most(9.0))),
            whole
        );
    }
}
