//! Spaces with so many rows that their counts saturate, and counts at the limit of `u128`.

use std::panic::catch_unwind;

use perm_runtime::prelude::*;

#[test]
fn a_round_table_has_only_the_rows_that_start_with_its_first_item() {
    for n in [57, 58, 59, 62] {
        let tables = || (0..n).pool().circular_permutations();
        let cycles = scores!(tables(), |p| p.windows(2).all(|w| (w[0] + 1) % n == w[1]));
        assert_eq!(cycles.count(), 1);
        let heads =
            scores!(tables(), |p| p.windows(2).all(|w| (w[0] + 1) % n == w[1]).then_some(p[0]));
        assert_eq!(heads.max(), Some((0, (0..n).collect())));
        assert_eq!(heads.range(1..).max(), None);
    }
}

#[test]
fn the_greatest_count_fits() {
    assert_eq!(scores!(masks(128), |set: u128| set != 0).count(), u128::MAX);
    let lowest_bits = scores!(masks(128), |set: u128| (set != 0).then_some(1));
    assert_eq!(lowest_bits.histogram(), [(1, u128::MAX)].into());
    assert!(catch_unwind(|| scores!(tuples(2, 128), |t| t[0] < 2).count()).is_err());
}

#[test]
fn rows_taken_from_the_back_are_not_scored() {
    let shortened = |n: usize| {
        let mut rows = (0..n).pool().permutations(n);
        rows.next_back();
        rows
    };
    assert_eq!(scores!(shortened(40), |p| p.windows(2).all(|w| w[0] == w[1] + 1)).count(), 0);
    assert!(catch_unwind(|| drop(scores!(shortened(60), |p| p[0]))).is_err());
    assert!(catch_unwind(|| shortened(60).sequence().count()).is_err());
}
