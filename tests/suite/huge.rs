//! Sequences past `u128`, and pools of a million.

use num_bigint::BigUint;
use perm_runtime::{Error, MAX_ITEMS, prelude::*};
use rand::{SeedableRng, rngs::StdRng};

use crate::contract::{self, Checked};

const MILLION: usize = 1_000_000;

fn factorial(n: usize) -> BigUint {
    (1..=n).product()
}

fn binomial(n: usize, k: usize) -> BigUint {
    factorial(n) / factorial(k) / factorial(n - k)
}

/// With no list to compare with, jumping, stepping and blocks must agree with each other.
fn check<S: Checked<Item = Vec<usize>, Row = [usize]>>(
    sequence: Result<S, Error>,
    rows: usize,
) -> S {
    let sequence = sequence.unwrap();
    let last = sequence.count().map_or(u128::MAX, |count| count - 1) - rows as u128;
    for start in [0, last / 3, last] {
        let stepped: Vec<_> = sequence.range(start..).iter().take(rows).collect();
        let end = start + rows as u128 - 1;
        assert!(sequence.get(end) == stepped.last().cloned());
        assert_eq!(sequence.rank(&stepped[rows - 1]), Ok(end));
        if rows > 10 {
            contract::check_rows(&sequence.range(start..=end), &stepped);
        }
    }
    let mut ends = sequence.iter();
    let (last, before_last) = (ends.next_back().unwrap(), ends.next_back().unwrap());
    assert!(last != before_last);
    let drawn = sequence.range(1..).sample(&mut StdRng::seed_from_u64(1)).unwrap();
    for row in [last, before_last, drawn] {
        let rank = sequence.rank(&row);
        assert!(
            rank.is_ok() || (rank == Err(Error::RankOverflow) && sequence.count().is_none()),
            "{rank:?}"
        );
    }
    sequence
}

#[test]
fn counts_past_u128_are_exact() {
    // Some fit the library's inner 256 bits, and some do not.
    for n in [40, 57, 58, 59, 90] {
        assert_eq!(check(Permutations::new(n), 3000).exact_count(), factorial(n));
        assert_eq!(check(Alternating::new(n), 3000).exact_count(), factorial(n) / 2u8);
        assert_eq!(
            check(Group::symmetric(n).and_then(Group::with_index), 300).exact_order(),
            factorial(n)
        );
        assert_eq!(check(FirstFastest::new(n), 200).exact_count(), factorial(n));
        assert_eq!(
            check(Permutations::partial(2 * n, n / 2), 2000).exact_count(),
            factorial(2 * n) / factorial(2 * n - n / 2)
        );
        assert_eq!(
            check(Combinations::new(4 * n, 2 * n), 500).exact_count(),
            binomial(4 * n, 2 * n)
        );
        assert_eq!(
            check(Multicombinations::new(2 * n, 2 * n), 500).exact_count(),
            binomial(4 * n - 1, 2 * n)
        );
        assert_eq!(
            check(Tuples::new(&vec![21; n]), 1000).exact_count(),
            BigUint::from(21u8).pow(n as u32)
        );
        assert_eq!(
            check(Gray::new(&vec![21; n]), 1000).range(5..).exact_count() + 5u8,
            BigUint::from(21u8).pow(n as u32)
        );
        assert_eq!(
            check(Multiset::new(&[n; 3]), 2000).exact_count(),
            factorial(3 * n) / factorial(n).pow(3)
        );
        // All words but those with more than n of one letter.
        let over: BigUint = (n + 1..=2 * n)
            .map(|used| binomial(2 * n, used) * BigUint::from(4u8).pow((2 * n - used) as u32))
            .sum();
        assert_eq!(
            check(Multiset::partial(&[n; 5], 2 * n), 1).exact_count(),
            BigUint::from(5u8).pow(2 * n as u32) - over * 5u8
        );
        let mut deranged = [BigUint::from(1u8), BigUint::ZERO];
        (2..=n).for_each(|n| {
            deranged = [deranged[1].clone(), (&deranged[0] + &deranged[1]) * (n - 1)]
        });
        assert_eq!(check(Derangements::new(n), 3000).exact_count(), deranged[1]);
    }
}

#[test]
fn nothing_overflows_where_the_result_fits() {
    assert_eq!(
        check(Combinations::new(131, 65), 100).count(),
        u128::try_from(binomial(131, 65)).ok()
    );
    assert_eq!(check(Combinations::new(260, 130), 100).exact_count(), binomial(260, 130));
    let bits = check(Tuples::new(&[2; 128]), 100);
    assert_eq!((bits.count(), bits.range(1..).count()), (None, Some(u128::MAX)));
    assert_eq!(bits.get(u128::MAX), Some(vec![1; 128]));
    assert_eq!(bits.shard(1, 2).get(0).unwrap()[..2], [1, 0]);
    check(Combinations::new(usize::MAX - MAX_ITEMS, 2), 100);
    check(Gray::new(&[usize::MAX; 3]), 100);
}

#[test]
fn pools_of_a_million() {
    assert_eq!(check(Permutations::partial(MILLION, 2), 3).count(), Some(999_999_000_000));
    assert_eq!(check(Combinations::new(MILLION, 3), 100).count(), Some(166_666_166_667_000_000));
    assert_eq!(check(Multicombinations::new(MILLION, 2), 100).count(), Some(500_000_500_000));
    assert_eq!(check(Multiset::partial(&vec![2; MILLION], 2), 3).count(), Some(1_000_000_000_000));
    assert_eq!(check(Multiset::partial(&[usize::MAX; 2], 3), 3).count(), Some(8));
}

#[test]
fn rows_of_a_million() {
    check(Permutations::new(MILLION), 2);
    check(FirstFastest::new(MILLION), 2);
    check(Alternating::new(MILLION), 2);
    check(Derangements::new(MILLION + 1), 2);
    check(Combinations::new(2 * MILLION, MILLION), 2);
    check(Combinations::new(MILLION, MILLION - 2), 2);
    check(Multicombinations::new(3, MILLION), 2);
    check(Gray::new(&vec![3; MILLION]), 2);
    check(Multiset::new(&[MILLION / 2; 2]), 2);
    check(Multiset::new(&[MILLION, 2]), 2);
    check(Multiset::partial(&[MILLION; 3], MILLION), 2);
}

#[test]
fn the_last_row_of_a_boundless_sequence() -> Result<(), Error> {
    let descending: Vec<usize> = (0..300).rev().collect();
    assert_eq!(Permutations::partial(300, 200)?.iter().last().unwrap(), descending[..200]);
    assert_eq!(FirstFastest::new(300)?.iter().last().unwrap(), descending);
    assert_eq!(Derangements::new(61)?.iter().last().unwrap()[29..33], [31, 29, 30, 28]);
    assert_eq!(Combinations::new(600, 300)?.iter().last().unwrap(), (300..600).collect::<Vec<_>>());
    assert_eq!(Gray::new(&[2; 300])?.iter().last().unwrap(), [&[1][..], &[0; 299]].concat());
    assert_eq!(
        Multiset::partial(&[200; 3], 300)?.iter().last().unwrap(),
        [&[2; 200][..], &[1; 100]].concat()
    );
    Ok(())
}

/// The mean of one position over many draws, against its value under the uniform distribution.
#[test]
fn draws_from_a_boundless_sequence_are_unbiased() -> Result<(), Error> {
    fn check(
        sequence: impl Sequence<Item: AsRef<[usize]>>,
        position: usize,
        mean: f64,
        deviation: f64,
    ) {
        let mut rng = StdRng::seed_from_u64(7);
        let sum: usize =
            (0..900).map(|_| sequence.sample(&mut rng).unwrap().as_ref()[position]).sum();
        assert!((sum as f64 / 900.0 - mean).abs() < 4.0 * deviation / 30.0, "the sum is {sum}");
    }
    check(Permutations::partial(100, 60)?, 0, 49.5, 29.0);
    check(Derangements::new(100)?, 0, 50.0, 29.0);
    check(Combinations::new(599, 299)?, 0, 1.0, 1.5);
    check(Multicombinations::new(301, 299)?, 298, 299.0, 1.5);
    check(Gray::new(&[10; 100])?, 99, 4.5, 2.9);
    check(Multiset::new(&[300, 100])?, 0, 0.25, 0.44);
    // Nearly all such rows use 98 to 100 of the rarer item.
    check(Multiset::partial(&[1000, 100], 400)?, 0, 0.249, 0.44);
    let mut rng = StdRng::seed_from_u64(7);
    let ahead = (0..900)
        .filter(|_| Perms::<80>::new().sample(&mut rng).is_some_and(|p| p[0] < p[79]))
        .count();
    assert!(ahead.abs_diff(450) < 60);
    Ok(())
}

#[test]
fn absurd_sizes_are_refused() {
    const ABSURD: usize = 1_000_000_000_000;
    let errors = [
        Permutations::new(ABSURD).err(),
        FirstFastest::new(ABSURD).err(),
        Derangements::new(ABSURD).err(),
        Combinations::new(2 * ABSURD, ABSURD).err(),
        Multicombinations::new(2, ABSURD).err(),
        Multiset::new(&[ABSURD - 1, 1]).err(),
        [1, 2].cartesian_power(ABSURD).err(),
        [1, 2].gray_power(ABSURD).err(),
    ];
    for error in errors {
        assert!(
            matches!(error, Some(Error::Limit { size: ABSURD, limit: MAX_ITEMS, .. })),
            "{error:?}"
        );
    }
}
