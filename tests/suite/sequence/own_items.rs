//! The user's own items, and rows as arrays, with `Itertools` in scope.

use itertools::Itertools;
use perm_runtime::{Error, prelude::*};
use rayon::prelude::*;

/// Neither `Clone` nor `Ord`.
#[derive(Debug, PartialEq)]
struct Guest(usize);

#[test]
fn references_follow_the_indices() -> Result<(), Error> {
    let guests = (0..13).map(Guest).collect_vec();
    let (teams, expected) =
        (Combinations::new(13, 5)?.over(&guests)?, guests.iter().combinations(5).collect_vec());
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
    assert_eq!(
        Permutations::partial(4, 2)?.over(&letters)?.rank(&[&letters[2], &letters[0]]),
        Ok(6)
    );
    assert_eq!(
        Permutations::new(2)?.over(&letters[..2])?.rank(&[&letters[1], &letters[2]]),
        Err(Error::UnknownItem { position: 1 })
    );
    let nothings = Permutations::partial(2, 1)?.over(&[(); 2])?;
    assert_eq!(nothings.rank(&[&()]), Err(Error::UnknownItem { position: 0 }));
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
    let pairs = Permutations::partial(3, 2)?.over(&["a", "b", "c"])?;
    assert_eq!(pairs.arrays()?.get(5), Some([&"c", &"b"]));
    Ok(())
}
