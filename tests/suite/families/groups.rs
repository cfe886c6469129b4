//! Groups, against their closure by brute force and against published orders.

use itertools::Itertools;
use perm_runtime::{Error, Origin, prelude::*};
use proptest::{collection::vec, prelude::*};

use crate::common::contract;
use crate::common::for_all;
use crate::common::known_groups::{M11, M12, M23, cube_turns};
use crate::common::oracles::{closure, listing};

/// Powers of random permutations, which often generate less than a symmetric or alternating group.
fn small_groups() -> impl Strategy<Value = (usize, Vec<Vec<u8>>)> {
    (0..=7u8).prop_flat_map(|degree| {
        let power = |(images, exponent): (Vec<u8>, usize)| {
            images
                .iter()
                .map(|&start| (1..exponent).fold(start, |point, _| images[usize::from(point)]))
                .collect()
        };
        let generator = (Just((0..degree).collect_vec()).prop_shuffle(), 1..5usize).prop_map(power);
        (Just(degree.into()), vec(generator, 0..4))
    })
}

#[test]
fn random_small_groups_match_their_closure() {
    for_all(60, small_groups(), |(degree, generators)| {
        let (group, elements) =
            (Group::new(degree, &generators).unwrap(), closure(degree, &generators));
        contract::check(&group, &listing(degree, &generators));
        for images in (0..degree).permutations(degree).step_by(7) {
            assert_eq!(
                group.contains(images.iter().map(|&image| image as u8).collect_vec()),
                elements.contains(&images)
            );
        }
        let orbit = |point: usize| {
            elements.iter().map(|element| element[point] as u8).sorted().dedup().collect_vec()
        };
        assert_eq!(group.orbits(), (0..degree).map(orbit).unique().collect_vec());

        let others = group.iter().rev().step_by(5).chain(generators.into_iter().rev());
        assert_eq!(Group::new(degree, others).unwrap(), group);
    });
}

#[test]
fn published_orders() -> Result<(), Error> {
    assert_eq!(Group::parse(M11, Origin::One, None)?.order(), Some(7920));
    assert_eq!(Group::parse(M12, Origin::One, None)?.order(), Some(95_040));
    assert_eq!(Group::parse(M23, Origin::One, None)?.order(), Some(10_200_960));
    let cube = Group::new(48, cube_turns())?;
    assert_eq!(cube.order(), Some(43_252_003_274_489_856_000));
    assert_eq!(cube.orbits().iter().map(Vec::len).collect_vec(), [24, 24]);
    assert_eq!(Group::symmetric(100)?.exact_order(), (1..=100u32).product());
    Ok(())
}

#[test]
fn named_groups() -> Result<(), Error> {
    for (n, orders) in
        [[1, 1, 1], [1, 1, 1], [2, 2, 2], [6, 3, 6], [24, 4, 8]].into_iter().enumerate()
    {
        let groups = [Group::symmetric(n)?, Group::cyclic(n)?, Group::dihedral(n)?];
        assert_eq!(groups.map(|group| group.to_vec().unwrap().len()), orders);
    }
    assert_eq!(Group::symmetric(7)?.to_vec()?, (0..7).permutations(7).collect_vec());
    let rotations =
        (0..256).map(|by| (0..256).map(|point| (point + by) % 256).collect()).collect_vec();
    contract::check(&Group::cyclic(256)?, &rotations);
    assert_eq!(Group::dihedral(256)?.order(), Some(512));
    Ok(())
}

#[test]
fn bad_generators_are_named() {
    assert_eq!(Group::new(2, [[0, 2, 1]]), Err(Error::RowLength { expected: 2, actual: 3 }));
    assert_eq!(Group::new(3, [[2, 0]]), Err(Error::OutOfRange { item: 2, position: 0, bound: 2 }));
    assert_eq!(Group::new(2, [[1, 1]]), Err(Error::Repeated { item: 1, position: 1 }));
    assert!(matches!(Group::cyclic(257), Err(Error::Limit { size: 257, limit: 256, .. })));
    let error = Group::parse(["(0 1)", "(0 5)"], Origin::Zero, Some(4)).unwrap_err().to_string();
    assert_eq!(
        error,
        "the generator at index 1, line 1, column 4: this point is out of range: points run from 0 to 3"
    );
    assert!(Group::parse(["0 2"], Origin::Zero, None).is_err());
    assert_eq!(Group::parse(["1 0", "(3)"], Origin::Zero, None).map(|group| group.degree()), Ok(4));
    assert_eq!(Group::cyclic(3).unwrap().rank(&[0, 2, 1]), Err(Error::NotInGroup));
}

#[test]
fn points_left_out_are_fixed() -> Result<(), Error> {
    let s3 = Group::symmetric(3)?;
    assert!(s3.contains(perm!((0 1))) && s3.contains(perm!(9; (0 2))) && s3.contains([]));
    assert!(!s3.contains(perm!((0 3))) && !s3.contains(perm!((3 4))) && !s3.contains([2, 1]));
    assert!(!s3.contains([0, 1, 2, 3, 3]) && !Group::cyclic(3)?.contains(perm!((0 1))));
    assert_eq!([s3.rank(&[1, 0]), s3.rank(&[1, 0, 2, 3])], [Ok(2); 2]);
    assert_eq!(Alternating::new(4)?.rank(&[1, 2, 0]), Alternating::new(4)?.rank(&[1, 2, 0, 3]));
    assert_eq!(Group::new(3, [&[1, 0][..], &[0, 2, 1, 3]])?, s3);
    let a5 = Group::parse(["(2 3)(4 5)", "(1 2 3 4 5)"], Origin::Zero, None)?;
    assert!(a5.contains(perm!((1 2 3))));
    Ok(())
}

#[test]
fn a_groups_rows_have_an_algebra() -> Result<(), Error> {
    let square = Group::dihedral(4)?;
    let element = |row: Vec<u8>| Perm::<4>::try_from(&row[..]).unwrap();
    assert!(square.iter().map(element).all(|p| square.contains(p * p.inverse() * p * p)));
    assert_eq!(Perm::<3>::try_from(&[1, 0][..]), Err(Error::RowLength { expected: 3, actual: 2 }));
    assert_eq!(Perm::<2>::try_from(&[1, 1][..]), Err(Error::Repeated { item: 1, position: 1 }));
    Ok(())
}
