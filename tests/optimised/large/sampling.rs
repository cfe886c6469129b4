//! Draws from sequences that are too long to list.

use itertools::Itertools;
use perm_runtime::{Error, prelude::*};
use rand::{SeedableRng, rngs::StdRng};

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
    // Every other item occurs at most once, which at this length hardly matters.
    check(Multiset::partial(&[[1, 50]; 50_000].concat(), 20)?, 7, 49_999.5, 28_900.0);
    let mut rng = StdRng::seed_from_u64(7);
    let ahead = (0..900)
        .filter(|_| Perms::<80>::new().sample(&mut rng).is_some_and(|p| p[0] < p[79]))
        .count();
    assert!(ahead.abs_diff(450) < 60);
    Ok(())
}

/// An item with repeats has many ranks, and the least of them may lie before the range.
#[test]
fn equal_items_do_not_disturb_a_boundless_range() -> Result<(), Error> {
    let mut rng = StdRng::seed_from_u64(1);
    let all = Perms::<58>::new();
    assert_eq!(all.over_bytes([0; 58]).range(1..).sample(&mut rng), Some([0; 58]));
    assert_eq!(
        Permutations::new(60)?.over(&[(); 60])?.range(1..).sample(&mut rng),
        Some(vec![&(); 60])
    );

    let one_marked = all.over_bytes(std::array::from_fn(|at| u8::from(at == 57))).range(1..);
    let place = |_| one_marked.sample(&mut rng).unwrap().iter().position(|&byte| byte == 1);
    let places = (0..5800).map(place).counts();
    assert!(
        places.len() == 58 && places.values().all(|hits| hits.abs_diff(100) < 45),
        "{places:?}"
    );
    Ok(())
}

/// Short rows skip the unused items, and must still be the rows that stepping gives.
#[test]
fn short_rows_of_a_large_pool_are_drawn_by_rank() -> Result<(), Error> {
    fn check(sequence: impl Sequence<Item = Vec<usize>, Row = [usize]>) {
        let mut rng = StdRng::seed_from_u64(2);
        for draw in 0..500 {
            let row = sequence.sample(&mut rng).unwrap();
            let rank = sequence.rank(&row).unwrap();
            if draw < 5 {
                assert_eq!(sequence.range(rank - 1..).iter().nth(1), Some(row));
            }
        }
    }
    check(Permutations::partial(1_000_000, 3)?);
    check(Multiset::partial(&(0..1_000_000).map(|item| item % 4).collect_vec(), 3)?);
    Ok(())
}
