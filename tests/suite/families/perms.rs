//! `Perms<K>` as a sequence, and its known answers.

use std::panic::catch_unwind;

use itertools::Itertools;
use perm_runtime::{Error, prelude::*};
use rayon::prelude::*;

use crate::common::contract;
use crate::common::{factorial, oracle};

#[test]
fn keeps_the_contract() {
    fn check<const K: usize>(all: Perms<K>) {
        contract::check(&all, &(0..K).permutations(K).collect_vec());
    }
    check(Perms::<0>::new());
    check(Perms::<1>::new());
    check(perms!(4));
    check(perms!(7));
    let rows = oracle(19, 1 << 50, 2000)
        .chunks(19)
        .map(|row| row.iter().map(|&i| i.into()).collect())
        .collect_vec();
    contract::check(&perms!(19).range(1 << 50..).range(..=1999), &rows);
}

#[test]
fn known_answers() {
    assert_eq!(Perms::<0>::new().to_vec().unwrap(), [[]]);
    assert_eq!(Perms::<1>::new().to_vec().unwrap(), [[0]]);
    let three = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    assert_eq!(Perms::<3>::new().to_vec().unwrap(), three);
    assert_eq!(Perms::<10>::new().iter().nth(999_999).unwrap(), [2, 7, 8, 3, 9, 1, 5, 4, 6, 0]);
    assert_eq!(Perms::<3>::new().iter().nth(usize::MAX), None);
    assert_eq!(perms!(21).iter().size_hint(), (usize::MAX, None));
    assert_eq!(perms!(30).count(), Some(265_252_859_812_191_058_636_308_480_000_000));
    assert_eq!(Perms::<16>::new().iter().next(), Some(Perm::IDENTITY));
}

#[test]
fn errors_give_both_numbers() {
    let message = Perms::<16>::new().to_vec().unwrap_err().to_string();
    assert!(
        message.contains("334764638208000 bytes") && message.contains("20922789888000 rows"),
        "{message}"
    );
    let message = Perms::<3>::new().fill(&mut [0; 5]).unwrap_err().to_string();
    assert_eq!(message, "the buffer holds 5 elements, but the output takes 18");
    assert_eq!(perms!(34).fill(&mut []), Err(Error::BufferLength { expected: None, actual: 0 }));
    assert_eq!(
        perms!(34).to_vec(),
        Err(Error::TooLarge { rows: Some(factorial(34)), bytes: None })
    );
    assert_eq!(perms!(20).try_shard(0, 0), Err(Error::NoSuchShard { index: 0, parts: 0 }));
}

#[test]
fn no_count_wraps() {
    assert!(catch_unwind(|| perms!(21).iter().count()).is_err());
    let mut rows = perms!(21).iter();
    assert_eq!(rows.nth(usize::MAX), perms!(21).get(usize::MAX as u128));
    assert_eq!(rows.next(), perms!(21).get(usize::MAX as u128 + 1));
}

#[test]
fn parts_of_a_sequence_past_u128_are_exact() {
    let all = Perms::<35>::new();
    assert_eq!(all.count(), None);
    let last = all.shard(34, 35);
    assert_eq!(last.count(), Some(factorial(34)));
    assert_eq!(last.get(0).unwrap()[..3], [34, 0, 1]);
    assert_eq!(last.iter().last(), all.iter().last());
    assert_eq!(all.rank(&last.get(0).unwrap()), Err(Error::RankOverflow));

    let far = all.range(u128::MAX..).range(u128::MAX..);
    assert_eq!(far.rank(&far.get(u128::MAX).unwrap()), Ok(u128::MAX));
}

#[test]
fn a_boundless_sequence_has_two_ends() {
    let all = Perms::<60>::new();
    let mut expected: [u8; 60] = std::array::from_fn(|position| 59 - position as u8);
    assert_eq!(all.iter().last().unwrap(), expected);
    expected.swap(58, 59);
    assert_eq!(all.range(5..).iter().nth_back(1).unwrap(), expected);
    assert_eq!(all.try_shard(1, 2), Err(Error::TooLongToShard));
    assert_eq!(all.range(..10).shard(1, 2).get(0), all.get(5));
}

#[test]
fn own_bytes_rank_by_position() {
    let words = Perms::<3>::new().over_bytes(*b"aab");
    assert_eq!(words.rank(b"baa"), Ok(4));
    assert_eq!(words.rank(b"bba"), Err(Error::Repeated { item: b'b'.into(), position: 1 }));
    assert_eq!(words.rank(b"aax"), Err(Error::UnknownItem { position: 2 }));
}

#[test]
fn parallel_sums_at_any_thread_count() {
    for pool in contract::POOLS.iter() {
        let sum = pool
            .install(|| Perms::<9>::new().into_par_iter().map(|p| u64::from(p[0])).sum::<u64>());
        assert_eq!(sum, 1_451_520);
    }
}

#[test]
fn parallel_iterators_work_past_usize() {
    let is_wanted = |p: &Perm<25>| p[20] == 24;
    assert_eq!(perms!(25).par_iter().find_first(is_wanted), perms!(25).iter().find(is_wanted));
    assert!(Perms::<70>::new().par_iter().any(|p| p[69] == 65));
    assert!(catch_unwind(|| perms!(25).par_iter().enumerate().count()).is_err());
}

#[test]
fn parallel_steps_jump() {
    let strides = Perms::<20>::new().par_iter().step_by(1 << 55);
    let expected = (0..factorial(20)).step_by(1 << 55).map(|rank| Perm::from_rank(rank).unwrap());
    assert_eq!(strides.clone().collect::<Vec<_>>(), expected.clone().collect_vec());
    assert!(strides.rev().collect::<Vec<_>>().into_iter().rev().eq(expected));
}
