//! Round tables, necklaces, derangements by value and coin change, against brute force.

use itertools::Itertools;
use perm_runtime::{BigUint, Error, prelude::*};
use proptest::collection::vec;
use rand::{SeedableRng, rngs::StdRng};

use crate::common::oracles::{Table, multiset, tuples};
use crate::common::{contract, for_all};

fn least_rotation(row: &[usize]) -> Vec<usize> {
    (0..=row.len()).map(|at| [&row[at..], &row[..at]].concat()).min().unwrap()
}

fn words(rows: impl Iterator<Item = perm_runtime::pool::Row<char>>) -> Vec<String> {
    rows.map(String::from_iter).collect()
}

/// Checks a family with no ranks, and the pool's iterator of it.
macro_rules! check {
    ($family:expr, $pool:expr, $rows:expr) => {{
        let (family, mut pool, rows): (_, _, &Table) = ($family.unwrap(), $pool, $rows);
        assert_eq!(&family.iter().collect_vec(), rows);
        assert_eq!(
            (family.count(), family.exact_count()),
            (Some(rows.len() as u128), rows.len().into())
        );
        assert_eq!(family.try_exact_count(), Ok(rows.len().into()));
        assert_eq!(family.iter().nth(2).as_ref(), rows.get(2));
        assert!(pool.clone().eq(rows.iter().cloned()));
        pool.next();
        assert_eq!(pool.count(), rows.len().saturating_sub(1));
    }};
}

#[test]
fn necklaces_and_bracelets() {
    let compare = |counts: Vec<usize>| {
        let all = multiset(&counts, counts.iter().sum());
        let beads = all.last().unwrap().clone().into_iter().pool();
        let mut rows = all.into_iter().filter(|row| *row == least_rotation(row)).collect_vec();
        check!(Necklaces::new(&counts), beads.clone().necklaces(), &rows);
        rows.retain(|row| *row <= least_rotation(&row.iter().copied().rev().collect_vec()));
        check!(Bracelets::new(&counts), beads.bracelets(), &rows);
    };
    tuples(&[4, 3, 3])
        .into_iter()
        .chain([vec![], vec![6, 6], vec![9, 3], vec![1; 6]])
        .for_each(compare);
    for_all(12, vec(0..3usize, 4..5), compare);
    assert_eq!(
        words("bbaaba".chars().pool().necklaces()),
        ["aaabbb", "aababb", "aabbab", "ababab"]
    );
    assert_eq!("aabbcc".chars().pool().bracelets().count(), 11);
}

#[test]
fn rings_in_any_colours() {
    for (colors, len) in (0..5).cartesian_product(0..7).chain([(2, 12), (70, 2)]) {
        let mut rows = tuples(&vec![colors; len]);
        rows.retain(|row| *row == least_rotation(row));
        check!(
            Necklaces::in_colors(colors, len),
            (0..colors).pool().necklaces_of_length(len),
            &rows
        );
        rows.retain(|row| *row <= least_rotation(&row.iter().copied().rev().collect_vec()));
        check!(
            Bracelets::in_colors(colors, len),
            (0..colors).pool().bracelets_of_length(len),
            &rows
        );
    }
    assert_eq!(Necklaces::in_colors(2, 1000).unwrap().count(), None);
    assert!(Necklaces::in_colors(usize::MAX, 2).is_err());
}

#[test]
fn partitions_of_a_multiset() {
    let shapes = tuples(&[4, 3, 3]).into_iter().chain([
        vec![],
        vec![8],
        vec![4, 4],
        vec![1; 6],
        vec![1, 5, 2],
    ]);
    for counts in shapes {
        let word = (0..counts.len()).flat_map(|item| vec![item; counts[item]]).collect_vec();
        let pool = word.iter().copied().pool();
        let splits = pool.clone().set_partitions().zip(SetPartitions::new(word.len()).unwrap());
        let distinct = splits
            .unique_by(|(split, _)| split.iter().cloned().sorted().collect_vec())
            .collect_vec();
        assert!(pool.clone().distinct_set_partitions().eq(distinct.iter().map(|it| it.0.clone())));
        for (least, most) in (0..=word.len() + 1).cartesian_product([0, 1, 2, 3, 5, usize::MAX]) {
            let rows = distinct.iter().filter(|it| (least..=most).contains(&it.0.len()));
            let rows = rows.map(|it| it.1.clone()).collect_vec();
            let family = MultisetPartitions::with_block_range(&counts, least..=most).unwrap();
            assert_eq!(family.iter().collect_vec(), rows, "{counts:?} {least} {most}");
            assert_eq!(family.count(), Some(rows.len() as u128));
        }
    }
    assert_eq!(
        MultisetPartitions::new(&[100]).unwrap().try_exact_count(),
        Ok(190_569_292u32.into())
    );
    assert_eq!(
        MultisetPartitions::new(&[1; 60]).unwrap().exact_count(),
        SetPartitions::new(60).unwrap().exact_count()
    );
    assert_eq!(MultisetPartitions::with_blocks(&[900], 2).unwrap().iter().collect_vec().len(), 450);
    assert!(matches!(MultisetPartitions::new(&[30; 30]), Err(Error::Limit { .. })));
}

#[test]
fn derangements_by_value() {
    for_all(80, vec(0..4usize, 0..8), |word| {
        let counts =
            (0..4).map(|item| word.iter().filter(|&&other| other == item).count()).collect_vec();
        let mut rows = multiset(&counts, word.len());
        rows.retain(|row| row.iter().zip(&word).all(|(a, b)| a != b));
        check!(
            MultisetDerangements::new(&word),
            word.iter().copied().pool().distinct_derangements(),
            &rows
        );
    });
    let count =
        |word: &str| word.chars().pool().distinct_derangements().fold(0, |rows, _| rows + 1);
    assert_eq!(["books", "mississippi", "abb"].map(count), [12, 648, 0]);
    let distinct = MultisetDerangements::new(&(0..90).collect_vec()).unwrap();
    assert_eq!(
        (distinct.count(), distinct.exact_count()),
        (None, Derangements::new(90).unwrap().exact_count())
    );
    assert!(matches!(MultisetDerangements::new(&[0; 1025]), Err(Error::Limit { .. })));
}

/// Filtering the orders of these would never end.
#[test]
fn time_follows_the_rows() {
    for counts in [[300, 2], [2, 300]] {
        assert_eq!(Necklaces::new(&counts).unwrap().iter().fold(0, |rows, _| rows + 1), 151);
    }
    let word = [vec![0; 200], vec![1; 199], vec![2]].concat();
    let rows = MultisetDerangements::new(&word).unwrap();
    assert_eq!((rows.iter().fold(0, |rows, _| rows + 1), rows.count()), (200, Some(200)));
    let mut counts = vec![0; 130];
    (counts[3], counts[64], counts[129]) = (1, 1, 1);
    assert!(Necklaces::new(&counts).unwrap().iter().eq([[3, 64, 129], [3, 129, 64]]));
}

#[test]
fn circular_orders() {
    for n in 0..=7 {
        let rows = (0..n).permutations(n).filter(|row| *row == least_rotation(row)).collect_vec();
        contract::check(&CircularPermutations::new(n).unwrap(), &rows);
        let seatings = (0..n).pool().circular_permutations();
        assert!(seatings.clone().eq(rows.iter().cloned()));
        assert!(seatings.clone().rev().eq(rows.iter().rev().cloned()));
        assert_eq!(seatings.fold(0, |at, row| at + usize::from(row == rows[at])), rows.len());
    }
    assert_eq!(
        CircularPermutations::new(3).unwrap().rank(&[1, 0, 2]),
        Err(Error::DeadEnd { position: 0 })
    );
    assert_eq!(
        CircularPermutations::new(90).unwrap().sample(&mut StdRng::seed_from_u64(1)).unwrap()[0],
        0
    );
}

#[test]
fn coin_change() {
    let compare = |(sum, parts): (usize, Vec<usize>)| {
        let mut rows = tuples(&parts.iter().map(|part| sum / part + 1).collect_vec());
        rows.retain(|row| row.iter().zip(&parts).map(|(a, b)| a * b).sum::<usize>() == sum);
        contract::check(&CoinChange::new(sum, &parts).unwrap(), &rows);
    };
    for_all(30, (0..14usize, vec(1..7usize, 0..4)), compare);
    compare((100, vec![5, 2, 1]));

    let coins = [1u32, 2, 5, 10, 20, 50, 5];
    let rows = coins.iter().pool().coin_change(100).collect_vec();
    assert!(rows.len() == 4562 && rows.is_sorted() && rows.iter().all_unique());
    assert!(rows.iter().all(|row| row.iter().copied().sum::<u32>() == 100));
    let ways = CoinChange::new(100, &[50, 20, 10, 5, 2, 1]).unwrap();
    assert!(ways.to_vec().unwrap().into_iter().eq((0..4562).map(|rank| ways.get(rank).unwrap())));
    assert_eq!(CoinChange::new(5, &[1, 0]), Err(Error::ZeroPart { position: 1 }));

    // With 100 kinds of 1 these are compositions, and past 256 bits.
    let (huge, same) =
        (CoinChange::new(300, &[1; 100]).unwrap(), Compositions::bounded(300, 100, 0..).unwrap());
    assert_eq!((huge.exact_count(), huge.get(1 << 100)), (same.exact_count(), same.get(1 << 100)));
    let rank = huge.exact_count() / 3u8;
    assert_eq!(huge.rank_big(&same.get_big(&rank).unwrap()), Ok(rank));
}

#[test]
fn ranks_of_long_sums() {
    let compositions = Lengths::new(1..=600, |k| Compositions::new(600, k)).unwrap();
    assert_eq!(compositions.exact_count(), BigUint::from(1u8) << 599);
    let rank = compositions.exact_count() / 7u8 * 3u8;
    assert_eq!(compositions.rank_big(&compositions.get_big(&rank).unwrap()), Ok(rank));
    let partitions = Partitions::all(400).unwrap();
    for rank in [1 << 40, 1 << 55, 1 << 61] {
        let [_, stepped] = partitions.range(rank - 1..).iter().next_array().unwrap();
        assert_eq!(
            (partitions.get(rank).as_ref(), partitions.rank(&stepped)),
            (Some(&stepped), Ok(rank))
        );
    }
}
