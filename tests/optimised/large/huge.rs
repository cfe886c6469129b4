//! Sequences past `u128`, and pools of a million.

use num_bigint::BigUint;
use perm_runtime::{Error, MAX_ITEMS, prelude::*};
use rand::{SeedableRng, rngs::StdRng};

use crate::common::contract::{self, Checked};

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

#[test]
fn a_count_answers_or_refuses_at_once() -> Result<(), Error> {
    let refused = [
        Permutations::new(16_000_000)?.try_exact_count(),
        Derangements::new(1_800_000)?.try_exact_count(),
        Combinations::new(1 << 40, 1 << 23)?.try_exact_count(),
        Tuples::new(&vec![1 << 40; MILLION])?.try_exact_count(),
        Multiset::partial(&(5000..5040).collect::<Vec<_>>(), 100_000)?.try_exact_count(),
    ];
    assert!(refused.iter().all(|count| matches!(count, Err(Error::Limit { .. }))));
    assert_eq!(Permutations::new(16_000_000)?.range(..5).try_exact_count()?, 5u8.into());

    // All words but those with too many of one letter, which at most one letter can have.
    let (most, len) = (1000, 1500);
    let over = (most + 1..=len).map(|used| binomial(len, used) << (len - used)).sum::<BigUint>();
    assert_eq!(
        Multiset::partial(&[most; 3], len)?.try_exact_count()?,
        BigUint::from(3u8).pow(len as u32) - over * 3u8
    );
    Ok(())
}

/// Uneven counts, against the sum over all contents. Some take the recurrence, some the convolution.
#[test]
fn short_rows_of_a_multiset_are_counted_exactly() {
    fn words(counts: &[usize], len: usize) -> BigUint {
        let Some((&count, others)) = counts.split_first() else { return u8::from(len == 0).into() };
        let least = len.saturating_sub(others.iter().sum());
        (least..=count.min(len)).map(|used| binomial(len, used) * words(others, len - used)).sum()
    }
    for (counts, len) in [(&[200, 90, 7][..], 250), (&[60, 60, 61, 3], 170), (&[300, 300, 2], 290)]
    {
        assert_eq!(Multiset::partial(counts, len).unwrap().exact_count(), words(counts, len));
    }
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
    ];
    for error in errors {
        assert!(
            matches!(error, Some(Error::Limit { size: ABSURD, limit: MAX_ITEMS, .. })),
            "{error:?}"
        );
    }
}
