//! A pool's iterators, against itertools itself and against plain `next`.

use std::fmt::Debug;

use itertools::Itertools;
use perm_runtime::{Error, prelude::*};
use proptest::collection::vec;
use rand::{SeedableRng, rngs::StdRng};
use rayon::prelude::*;

use crate::common::oracles::{self, Table};
use crate::common::{contract::POOLS, for_all};

/// Every method, from wherever a mix of calls has left the two ends.
fn check<R: AsRef<[usize]> + Debug>(
    rows: impl DoubleEndedIterator<Item = R> + Clone,
    expected: &Table,
) {
    let plain = |row: R| row.as_ref().to_vec();
    let (mut stepped, len) = (rows.clone(), expected.len());
    assert!(expected.iter().all(|row| stepped.next().map(plain).as_ref() == Some(row)));
    assert!(stepped.next().is_none() && stepped.next_back().is_none() && stepped.next().is_none());
    assert!(rows.clone().rev().map(plain).eq(expected.iter().rev().cloned()));

    for_all(5, vec((0..9, 0..len / 3 + 2), 0..6), |calls| {
        let (mut ours, mut model) = (rows.clone(), expected.iter());
        for (call, n) in calls {
            let wanted = model.as_slice().get(n);
            let is_wanted = |row: &[usize]| wanted.is_some_and(|wanted| wanted == row);
            match call {
                0 => assert_eq!(ours.next().map(plain).as_ref(), model.next()),
                1 => assert_eq!(ours.next_back().map(plain).as_ref(), model.next_back()),
                2 => assert_eq!(ours.nth(n).map(plain).as_ref(), model.nth(n)),
                3 => assert_eq!(ours.nth_back(n).map(plain).as_ref(), model.nth_back(n)),
                4 => assert_eq!(
                    ours.find(|row| is_wanted(row.as_ref())).map(plain).as_ref(),
                    model.find(|row| is_wanted(row))
                ),
                5 => assert_eq!(
                    ours.position(|row| is_wanted(row.as_ref())),
                    model.position(|row| is_wanted(row))
                ),
                6 => assert_eq!(
                    ours.any(|row| is_wanted(row.as_ref())),
                    model.any(|row| is_wanted(row))
                ),
                7 => assert_eq!(
                    ours.all(|row| !is_wanted(row.as_ref())),
                    model.all(|row| !is_wanted(row))
                ),
                _ => assert_eq!(
                    ours.find_map(|row| is_wanted(row.as_ref()).then_some(n)),
                    model.find_map(|row| is_wanted(row).then_some(n))
                ),
            }
            assert_eq!((ours.size_hint(), ours.clone().count()), (model.size_hint(), model.len()));
            assert_eq!(ours.clone().last().map(plain).as_ref(), model.as_slice().last());
        }
        ours.for_each(|row| assert_eq!(Some(row.as_ref()), model.next().map(Vec::as_slice)));
        assert_eq!(model.next(), None);
    });
    let folded = rows.fold(0, |at, row| at + usize::from(row.as_ref() == expected[at]));
    assert_eq!(folded, len);
}

/// The same call on both, and on a shard and by rank on ours.
macro_rules! agrees {
    ($items:expr, $($call:tt)*) => { agrees!(@ $items.pool().$($call)*, $items.$($call)*.map(Vec::from).collect()) };
    (@ $ours:expr, $expected:expr) => {{
        let (rows, expected): (_, Table) = ($ours, $expected);
        check(rows.clone(), &expected);
        let third = expected.len() / 3;
        check(rows.clone().range(third as u128..2 * third as u128), &expected[third..2 * third].to_vec());
        let shards = (0..3).flat_map(|index| rows.clone().shard(index, 3));
        assert!(shards.map(Vec::from).eq(expected.iter().cloned()));
        for (rank, row) in expected.iter().enumerate().step_by(third / 5 + 1) {
            assert_eq!(rows.rank(row), Ok(rank as u128));
        }
        let mut lent = expected.iter();
        rows.sequence().for_each(|row| assert!(row.iter().copied().eq(lent.next().unwrap())));
        assert_eq!(lent.next(), None);
    }};
}

/// Items that are not their own indices.
fn items(n: usize) -> impl Iterator<Item = usize> + Clone {
    (0..n).map(|index| 100 - index)
}

#[test]
fn permutations() {
    for (n, k) in (0..=6).cartesian_product([0, 1, 2, 4, 5, 6]).chain([(7, 5), (18, 2)]) {
        agrees!(items(n), permutations(k));
    }
    // Each length of row and each number of spare items has a loop or a table of its own.
    for (n, k) in (5..=18).map(|k| (k, k)).chain((8..=19).map(|n| (n, 5))) {
        check(
            items(n).pool().permutations(k).range(..600),
            &items(n).permutations(k).take(600).collect(),
        );
    }
}

#[test]
fn combinations() {
    for (n, k) in (0..=5)
        .cartesian_product(0..=6)
        .chain((7..=18).map(|k| (k + 2, k)))
        .chain([(11, 6), (20, 2)])
    {
        agrees!(items(n), combinations(k));
        agrees!(items(n.min(20 / k.max(2)).max(n.min(2))), combinations_with_replacement(k));
    }
    for n in [0, 1, 2, 5, 9] {
        agrees!(items(n), powerset());
        agrees!(items(n), array_combinations::<0>());
        agrees!(items(n), array_combinations::<2>());
        agrees!(items(n), array_combinations::<5>());
        agrees!(items(n), array_combinations_with_replacement::<3>());
    }
}

#[test]
fn products() {
    for lens in
        [&[][..], &[0], &[3], &[2, 0, 2], &[3, 1, 2], &[2, 3, 1, 2, 3, 2], &[19, 3], &[1; 17]]
    {
        agrees!(lens.iter().map(|&len| items(len)), multi_cartesian_product());
    }
    for (n, k) in [(0, 0), (0, 2), (3, 5), (2, 8)] {
        agrees!(@ (0..n).pool().cartesian_power(k), oracles::tuples(&vec![n; k]));
        agrees!(@ (0..n).pool().gray_power(k), oracles::gray(&vec![n; k]));
    }
}

#[test]
fn derangements_and_distinct_permutations() {
    for n in 0..=6 {
        agrees!(@ (0..n).pool().derangements(), oracles::derangements(n));
        let repeated = [7, 3, 7, 5, 3, 7].into_iter();
        agrees!(@ repeated.clone().pool().distinct_permutations(n), repeated.permutations(n).sorted().dedup().collect());
    }
}

#[test]
fn equal_items_rank_as_their_first_row() {
    let letters = || "aaabab".chars();
    macro_rules! check {
        ($rows:expr) => {
            for row in $rows {
                assert_eq!(
                    $rows.rank(&row).ok(),
                    $rows.position(|other| other == row).map(|rank| rank as u128)
                );
            }
        };
    }
    check!(letters().pool().permutations(3));
    check!(letters().pool().combinations(3));
    check!(letters().pool().powerset());
    check!(letters().pool().derangements());
    let pairs = letters().pool().combinations(2);
    assert_eq!(pairs.rank(&['a', 'x']), Err(Error::UnknownItem { position: 1 }));
    assert_eq!(pairs.rank(&['a']), Err(Error::RowLength { expected: 2, actual: 1 }));
    assert_eq!(pairs.range(9..).rank(&['a', 'a']), Err(Error::OutsideRange));
}

#[test]
fn huge_families_jump() {
    let mut rows = (0..100).pool().permutations(100);
    assert_eq!(rows.size_hint(), (usize::MAX, None));
    assert_eq!(rows.nth(1 << 60).unwrap(), Permutations::new(100).unwrap().get(1 << 60).unwrap());
    assert_eq!(rows.sequence().sample(&mut StdRng::seed_from_u64(1)).unwrap().len(), 100);
    assert_eq!(rows.nth_back(1).unwrap()[97..], [2, 0, 1]);
    assert_eq!((0..300).pool().powerset().last().unwrap().len(), 300);
}

#[test]
fn every_core_gives_the_serial_rows() {
    for threads in POOLS.iter() {
        let rows =
            threads.install(|| items(7).pool().permutations(6).into_par_iter().collect::<Vec<_>>());
        assert_eq!(rows, items(7).permutations(6).collect_vec());
        let sums = threads.install(|| {
            items(9).pool().powerset().into_par_iter().map(|row| row.len()).sum::<usize>()
        });
        assert_eq!(sums, 9 << 8);
    }
}

#[test]
#[should_panic(expected = "the length of a row is 1000000000, past the limit")]
fn a_size_past_the_limit_panics_with_its_cause() {
    let _ = (0..2).pool().cartesian_power(1_000_000_000);
}

#[test]
#[should_panic(expected = "never end")]
fn so_does_an_endless_pool() {
    let _ = (0u64..).pool();
}
