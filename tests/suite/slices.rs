//! The user's own items, and rows as arrays, with `Itertools` in scope.
#![allow(deprecated, reason = "the slice methods must keep working")]

use itertools::Itertools;
use perm_runtime::{Error, prelude::*};
use rayon::prelude::*;

/// Neither `Clone` nor `Ord`.
#[derive(Debug, PartialEq)]
struct Guest(usize);

#[test]
fn references_follow_the_indices() -> Result<(), Error> {
    let guests = (0..13).map(Guest).collect_vec();
    let (teams, expected) = (guests.combinations(5)?, guests.iter().combinations(5).collect_vec());
    assert_eq!(teams.to_vec()?, expected);
    assert!(teams.iter().rev().eq(expected.iter().rev().cloned()));
    assert_eq!(teams.shard(1, 3).into_par_iter().collect::<Vec<_>>(), expected[429..858]);
    assert_eq!(teams.rank(&expected[700]), Ok(700));
    let mut packed = vec![&guests[0]; expected.len() * 5];
    teams.fill(&mut packed)?;
    assert_eq!(packed, expected.concat());
    Ok(())
}

#[test]
fn rank_knows_items_by_address() -> Result<(), Error> {
    let letters = *b"abab";
    assert_eq!(letters.permutations(2)?.rank(&[&letters[2], &letters[0]]), Ok(6));
    assert_eq!(letters.distinct_permutations(2)?.rank(&[&letters[3], &letters[2]]), Ok(2));
    assert_eq!(
        letters[..2].permutations(2)?.rank(&[&letters[1], &letters[2]]),
        Err(Error::UnknownItem { position: 1 })
    );
    assert_eq!([(); 2].permutations(1)?.rank(&[&()]), Err(Error::UnknownItem { position: 0 }));
    Ok(())
}

#[test]
fn arrays_hold_the_same_rows() -> Result<(), Error> {
    let expected = (0..20u8).array_combinations::<4>().collect_vec();
    let arrays = Combinations::new(20, 4)?.with_index::<u8>()?.arrays::<4>()?;
    assert_eq!(arrays.to_vec()?, expected);
    assert!(arrays.iter().rev().eq(expected.iter().rev().copied()));
    assert_eq!(arrays.range(9..).rank(&expected[99]), Ok(90));
    let mut lent = Vec::new();
    arrays.for_each(|row| lent.push(*row));
    assert_eq!(lent, expected);
    assert_eq!(arrays.into_par_iter().collect::<Vec<_>>(), expected);
    assert_eq!(["a", "b", "c"].permutations(2)?.arrays()?.get(5), Some([&"c", &"b"]));
    Ok(())
}

#[test]
fn absurd_powers_are_refused() {
    assert!(matches!([1, 2].cartesian_power(1 << 30), Err(Error::Limit { .. })));
    assert!(matches!([1, 2].gray_power(1 << 30), Err(Error::Limit { .. })));
}
