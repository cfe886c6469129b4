//! Known answers, and the errors of the families.

use perm_runtime::{Error, prelude::*};

fn count(sequence: Result<impl Sequence, Error>) -> u128 {
    sequence.unwrap().count().unwrap()
}

/// The rows as words, split by spaces.
fn spelled<'a>(sequence: Result<impl Sequence<Item = Vec<&'a u8>>, Error>) -> String {
    let words =
        sequence.unwrap().iter().map(|row| row.into_iter().map(|&byte| char::from(byte)).collect());
    words.collect::<Vec<String>>().join(" ")
}

#[test]
fn choosing_nothing_gives_one_empty_row() {
    for pool in [&b""[..], b"ab"] {
        let none: [[&u8; 0]; 1] = [[]];
        let items = || pool.iter().copied().pool();
        assert_eq!(items().permutations(0).sequence().to_vec().unwrap(), none);
        assert_eq!(items().combinations(0).sequence().to_vec().unwrap(), none);
        assert_eq!(items().combinations_with_replacement(0).sequence().to_vec().unwrap(), none);
        assert_eq!(items().cartesian_power(0).sequence().to_vec().unwrap(), none);
        assert_eq!(items().gray_power(0).sequence().arrays().unwrap().to_vec().unwrap(), none);
        assert_eq!(items().distinct_permutations(0).sequence().to_vec().unwrap(), none);
    }
}

#[test]
fn choosing_too_many_gives_none() {
    for k in [4, usize::MAX] {
        assert!(Permutations::partial(3, k).unwrap().to_vec().unwrap().is_empty());
        assert!(Combinations::new(3, k).unwrap().to_vec().unwrap().is_empty());
        assert!(Multicombinations::new(0, k).unwrap().to_vec().unwrap().is_empty());
        assert!(Multiset::partial(&[2, 1], k).unwrap().to_vec().unwrap().is_empty());
    }
    assert_eq!(count(Tuples::new(&[2, 0, 3])), 0);
    assert_eq!(count(Gray::new(&[[usize::MAX; 9], [0; 9]].concat())), 0);
}

#[test]
fn counts() {
    assert_eq!([count(Combinations::new(3, 3)), count(Combinations::new(23, 2))], [1, 253]);
    assert_eq!([1; 4].iter().pool().combinations_with_replacement(2).count(), 10);
    assert_eq!(
        [count(Multicombinations::new(16, 10)), count(Multicombinations::new(3, 5))],
        [3_268_760, 21]
    );
    assert_eq!(count(Tuples::new(&[36; 5])), 60_466_176);
    assert_eq!(
        [
            [1, 1, 1, 2].iter().pool().distinct_permutations(4).count(),
            [2, 1, 1].iter().pool().distinct_permutations(3).count()
        ],
        [4, 3]
    );
    assert_eq!(b"mississippi".iter().pool().distinct_permutations(11).count(), 34_650);
    assert_eq!([0, 1, 2, 3, 4].map(|n| count(Derangements::new(n))), [1, 0, 1, 2, 9]);
    assert_eq!([0, 1, 2, 3, 4, 7].map(|n| count(Alternating::new(n))), [1, 1, 1, 3, 12, 2520]);
    assert_eq!(count(Permutations::new(30)), 265_252_859_812_191_058_636_308_480_000_000);
}

#[test]
fn orders() {
    assert_eq!(
        spelled(Ok("012".bytes().pool().permutations(3).sequence())),
        "012 021 102 120 201 210"
    );
    assert_eq!(
        spelled(Ok("ABCD".bytes().pool().combinations_with_replacement(2).sequence())),
        "AA AB AC AD BB BC BD CC CD DD"
    );
    let cubes = spelled(Ok("ABCD".bytes().pool().cartesian_power(3).sequence()));
    assert!(
        cubes.starts_with("AAA AAB") && cubes.ends_with("DDD") && cubes.split(' ').count() == 64
    );
    assert_eq!(spelled(Gray::new(&[2, 3]).unwrap().over(b"012")), "00 01 02 12 11 10");
    assert_eq!(
        spelled(Ok("aabc".bytes().pool().distinct_permutations(2).sequence())),
        "aa ab ac ba bc ca cb"
    );
    assert_eq!(
        spelled(Ok("211".bytes().pool().distinct_permutations(3).sequence())),
        "112 121 211"
    );
    assert_eq!(spelled(Ok("012".bytes().pool().derangements().sequence())), "120 201");
    let numbered = spelled(FirstFastest::new(4).unwrap().over(b"1234"));
    let picked = [0, 1, 2, 4, 7, 12, 17, 23].map(|number| &numbered[5 * number..][..4]);
    assert_eq!(picked.join(" "), "1234 2134 3124 1324 4213 1243 2341 4321");
    assert_eq!(
        Permutations::new(10).unwrap().iter().nth(999_999).unwrap(),
        [2, 7, 8, 3, 9, 1, 5, 4, 6, 0]
    );
}

#[test]
fn a_foreign_row_gets_its_cause() -> Result<(), Error> {
    let pairs = Combinations::new(5, 2)?;
    assert_eq!(pairs.rank(&[1]), Err(Error::RowLength { expected: 2, actual: 1 }));
    assert_eq!(pairs.rank(&[1, 5]), Err(Error::OutOfRange { item: 5, position: 1, bound: 5 }));
    assert_eq!(pairs.rank(&[3, 1]), Err(Error::NotAscending { position: 1 }));
    assert_eq!(
        Multicombinations::new(5, 2)?.rank(&[3, 1]),
        Err(Error::NotAscending { position: 1 })
    );
    let repeated = Err(Error::Repeated { item: 1, position: 1 });
    assert_eq!([pairs.rank(&[1, 1]), Permutations::partial(5000, 2)?.rank(&[1, 1])], [repeated; 2]);
    assert_eq!(
        [FirstFastest::new(2)?.rank(&[1, 1]), Derangements::new(2)?.rank(&[1, 1])],
        [repeated; 2]
    );
    assert_eq!(Multiset::partial(&[3, 1], 2)?.rank(&[1, 1]), repeated);
    assert_eq!(Derangements::new(3)?.rank(&[2, 1, 0]), Err(Error::FixedPoint { position: 1 }));
    assert_eq!(Alternating::new(3)?.rank(&[1, 0, 2]), Err(Error::NotInGroup));
    let too_high = Err(Error::OutOfRange { item: 2, position: 0, bound: 2 });
    assert_eq!(
        [Tuples::new(&[2, 3])?.rank(&[2, 0]), Gray::new(&[2, 3])?.rank(&[2, 0])],
        [too_high; 2]
    );
    Ok(())
}

#[test]
fn misfits_are_refused() -> Result<(), Error> {
    let (rows, mut out) = (Multicombinations::new(3, 5)?, [9; 5]);
    assert_eq!(rows.get(21), None);
    assert_eq!(rows.get_into(21, &mut out), Err(Error::RankOutOfRange { rank: 21, count: 21 }));
    assert_eq!(rows.get_into(0, &mut out[1..]), Err(Error::RowLength { expected: 5, actual: 4 }));
    assert_eq!(out, [9; 5]);
    assert_eq!(rows.clone().arrays::<4>().err(), Some(Error::RowLength { expected: 5, actual: 4 }));
    assert_eq!(rows.over(&[1, 2]).err(), Some(Error::TooFewItems { needed: 3, given: 2 }));
    assert!(matches!(
        Permutations::new(16)?.to_vec(),
        Err(Error::TooLarge { rows: Some(20_922_789_888_000), bytes: Some(_) })
    ));
    Ok(())
}

#[test]
fn only_the_items_that_occur_need_to_fit() -> Result<(), Error> {
    assert_eq!(Combinations::new(1000, 0)?.with_index::<u8>()?.to_vec()?, [[]]);
    assert_eq!(Permutations::partial(1000, 0)?.over(&[(); 0])?.count(), Some(1));
    assert!(Combinations::new(1000, 1001)?.with_index::<u8>()?.is_empty());
    assert!(Tuples::new(&[1000, 0])?.with_index::<u8>()?.is_empty());
    let two_of_many = Multiset::new(&[&[1, 1][..], &[0; 300]].concat())?;
    assert_eq!(two_of_many.clone().with_index::<u8>()?.to_vec()?, [[0, 1], [1, 0]]);
    assert_eq!(spelled(two_of_many.over(b"ab")), "ab ba");
    Ok(())
}

#[test]
fn one_of_something_is_singular() {
    for (error, words) in [
        (Error::RankOutOfRange { rank: 1, count: 1 }, "there is 1 row,"),
        (Error::RankOutOfRange { rank: 2, count: 2 }, "there are 2 rows,"),
        (Error::RowLength { expected: 1, actual: 2 }, "1 item,"),
        (Error::TooFewItems { needed: 2, given: 1 }, "there is only 1"),
        (Error::BufferLength { expected: Some(2), actual: 1 }, "1 element,"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
}
