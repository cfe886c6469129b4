//! Published values, refusals and pool methods of set partitions, sums, samples and big ranks.

use itertools::Itertools;
use perm_runtime::{BigUint, Error, prelude::*};
use rand::{SeedableRng, rngs::StdRng};

use crate::common::oracles::{block_sizes, compositions, multiset_combinations, set_partitions};
use crate::common::{contract::check_fold, on_each_backend};

#[test]
fn published_counts() -> Result<(), Error> {
    assert_eq!(
        SetPartitions::new(50)?.exact_count().to_string(),
        "185724268771078270438257767181908917499221852770"
    );
    assert_eq!(Partitions::all(70)?.count(), Some(4_087_968));
    assert_eq!(Partitions::all(1000)?.count(), Some(24_061_467_864_032_622_473_692_149_727_991));
    assert_eq!(Partitions::new(1_000_000, 3)?.count(), Some(83_333_333_333));
    assert_eq!(Teams::new(&[13; 4])?.count(), Some(53_644_737_765_488_792_839_237_440_000 / 24));
    assert_eq!(
        Compositions::bounded(2, 3, ..)?.to_vec()?.concat(),
        [0, 0, 2, 0, 1, 1, 0, 2, 0, 1, 0, 1, 1, 1, 0, 2, 0, 0]
    );
    Ok(())
}

#[test]
fn foreign_rows_and_sizes_are_refused() -> Result<(), Error> {
    let dead_end = |position| Err(Error::DeadEnd { position });
    assert_eq!(SetPartitions::new(3)?.rank(&[0, 2, 1]), dead_end(1));
    assert_eq!(Teams::new(&[2, 2])?.rank(&[0, 0, 0, 1]), dead_end(2));
    assert_eq!(Compositions::new(5, 2)?.rank(&[1, 3]), dead_end(1));
    assert_eq!(Partitions::new(6, 3)?.rank(&[3, 1, 2]), dead_end(1));
    assert_eq!(MultisetCombinations::new(&[1, 2], 2)?.rank(&[0, 0]), dead_end(1));
    let refusals = [
        SetPartitions::new(1025).err(),
        Teams::new(&[usize::MAX; 2]).err(),
        Compositions::new(usize::MAX, 2).err(),
        Compositions::bounded(1 << 30, 4, ..1 << 29).err(),
        Partitions::all(5001).err(),
        Partitions::new(10_000, 200).err(),
        MultisetCombinations::new(&[usize::MAX; 2], usize::MAX).err(),
    ];
    assert!(
        refusals.iter().all(|error| matches!(error, Some(Error::Limit { .. }))),
        "{refusals:?}"
    );
    Ok(())
}

#[test]
fn templates_match_the_definitions() {
    let (splits, sums) = (set_partitions(9), compositions(14, 7, 0..=4));
    let teams =
        set_partitions(10).into_iter().filter(|row| block_sizes(row) == [1, 2, 3, 4]).collect_vec();
    let counts = [3, 1, 0, 4, 2, 2, 1, 3, 5, 2, 3];
    let hands = multiset_combinations(&counts, 8);
    on_each_backend(|| {
        check_fold(&SetPartitions::new(9).unwrap(), &splits);
        check_fold(&Compositions::bounded(14, 7, 0..=4).unwrap(), &sums);
        check_fold(&MultisetCombinations::new(&counts, 8).unwrap(), &hands);
        check_fold(&Teams::new(&[1, 2, 3, 4]).unwrap(), &teams);
    });
}

#[test]
fn big_ranks_go_there_and_back() -> Result<(), Error> {
    let deck = (0..52).map(|card| (37 * card + 11) % 52).collect_vec();
    let rank = Permutations::new(52)?.rank_big(&deck)?;
    assert_eq!(
        rank.to_string(),
        "18511445699478094131929564090052635153595791887710671323805141351479"
    );
    assert_eq!(Permutations::new(52)?.get_big(&rank), Some(deck));

    fn check<S: Sequence<Item = Vec<usize>, Row = [usize]>>(sequence: Result<S, Error>) {
        let sequence = sequence.unwrap();
        let (count, rest) = (sequence.exact_count(), sequence.range(7..));
        assert!(count.bits() > 200 && sequence.get_big(&count).is_none());
        assert_eq!(sequence.get_big(&(&count - 1u8)), sequence.iter().next_back());
        for rank in [BigUint::from(u128::MAX), &count / 3u8] {
            let row = rest.get_big(&rank).unwrap();
            assert_eq!(sequence.rank_big(&row), Ok(&rank + 7u8));
            assert_eq!(rest.rank_big(&row), Ok(rank));
        }
    }
    check(Permutations::partial(90, 60));
    check(Combinations::new(400, 200));
    check(Multicombinations::new(200, 200));
    check(Gray::new(&[7; 120]));
    check(Tuples::new(&[7; 120]));
    check(Multiset::partial(&[9; 20], 70));
    check(Derangements::new(70));
    check(Alternating::new(70));
    check(FirstFastest::new(70));
    check(Group::symmetric(60).and_then(Group::with_index));
    check(SetPartitions::new(90));
    check(Teams::new(&[[5; 12], [4; 12]].concat()));
    check(Compositions::new(400, 200));
    check(Compositions::bounded(400, 120, 1..=6));
    check(MultisetCombinations::new(&[3; 150], 200));

    let all = Permutations::new(60)?;
    let shards = [0, 1, 2].map(|index| all.shard_big(index, 7 * 61).unwrap());
    let ranks = [shards[0].iter().next_back(), shards[1].get(0)]
        .map(|row| all.rank_big(&row.unwrap()).unwrap());
    assert_eq!(ranks, [shards[0].exact_count() - 1u8, shards[0].exact_count()]);
    assert_eq!(shards[2].rank_big(&shards[1].get(0).unwrap()), Err(Error::OutsideRange));
    Ok(())
}

#[test]
fn samples_without_repeats_are_uniform() {
    let mut rng = StdRng::seed_from_u64(1);
    let tally = (0..6000).map(|_| perms!(3).sample_distinct(&mut rng, 2).unwrap()).counts();
    assert!(tally.len() == 30 && tally.values().all(|hits| hits.abs_diff(200) < 60), "{tally:?}");
    assert_eq!(
        perms!(4).sample_distinct(&mut rng, 25),
        Err(Error::TooFewRows { wanted: 25, count: 24 })
    );
    assert!(matches!(
        perms!(30).sample_distinct(&mut rng, usize::MAX),
        Err(Error::TooLarge { .. })
    ));
    assert_eq!(
        Permutations::new(99)
            .unwrap()
            .sample_distinct(&mut rng, 50)
            .unwrap()
            .iter()
            .unique()
            .count(),
        50
    );
}

#[test]
fn pools_of_items() {
    let word = || "caba".chars().pool();
    assert!(word().distinct_combinations(2).map(String::from_iter).eq(["aa", "ab", "ac", "bc"]));
    let theirs = (2..=6).flat_map(|k| (0..7).permutations(k)).collect_vec();
    let ours = (0..7).pool().lengths(2..=6, |pool, k| pool.permutations(k));
    assert!(ours.clone().rev().eq(theirs.iter().rev().cloned()));
    assert_eq!(ours.rank(&theirs[1000]), Ok(1000));
    let mut folded = Vec::new();
    ours.range(30..5000).for_each(|row| folded.push(row.to_vec()));
    assert_eq!(folded, theirs[30..5000]);

    let spell = |groups: Vec<Vec<char>>| groups.into_iter().map(String::from_iter).join("|");
    assert!(
        "abc"
            .chars()
            .pool()
            .set_partitions()
            .map(spell)
            .eq(["abc", "ab|c", "ac|b", "a|bc", "a|b|c"])
    );
    assert_eq!(word().set_partitions_into(2).nth(1).map(spell).unwrap(), "caa|b");
    assert!(std::panic::catch_unwind(|| word().teams(&[2, 3])).is_err());
}
