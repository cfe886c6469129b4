//! The comparison with the closure itself, which no answer goes without.
//!
//! A macro of the user's that is named as a standard one is taken for that, and so gives a wrong graph.

use perm_runtime::prelude::*;

#[test]
fn a_graph_that_keeps_other_rows_is_noticed() {
    macro_rules! matches {
        ($value:expr, $other:literal) => {
            $value == $other + 1
        };
    }
    // The graph keeps no row, and the closure 1 in 126.
    let rare = scores!(9, |p| matches!(p[0] + p[2] + p[4] + p[8], 5));
    assert!(rare.plan().to_string().contains("disagrees"), "{}", rare.plan());
    assert_eq!(rare.count(), 2880);

    // All rows of the first 2^64 ranks start with 0.
    let late = scores!(tuples(2, 300), |t| matches!(t[0] + t[1] + t[2], 1));
    assert!(late.plan().to_string().contains("disagrees"), "{}", late.plan());
}

#[test]
fn each_row_that_is_returned_is_scored_by_the_closure() {
    macro_rules! matches {
        ($value:expr, $other:literal) => {
            $value == $other + 1
        };
    }
    // The two differ in two rows alone, which no sample has.
    let code = |p: &[usize]| p[0] * 4096 + p[1] * 512 + p[2] * 64 + p[3] * 8 + p[4];
    let all = scores!(8, |p| {
        let head = p[0] * 4096 + p[1] * 512 + p[2] * 64 + p[3] * 8 + p[4];
        u8::from(matches!(head, 0o31425) && p[5] < p[6] && p[6] < p[7])
    });
    assert!(all.plan().is_in_lanes(), "{}", all.plan());
    let (score, row) = crate::common::scores::in_lanes(&all).max().unwrap();
    assert_eq!((score, code(&row)), (1, 0o31426));
}
