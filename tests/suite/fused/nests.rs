//! The fused loops over combinations, multicombinations and tuples.

use std::ops::ControlFlow::{Break, Continue};

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::for_all;

macro_rules! rows {
    ($fused:ident, $k:expr, $pool:expr) => {{
        let mut rows = Vec::new();
        $fused!($k, $pool, |row| rows.push(row.to_vec()));
        rows
    }};
}

#[test]
fn pools_and_their_ranges() {
    fn check<const K: usize>() {
        for_all(150, (0..7usize, 0..100u128, 0..100u128), |(n, from, to)| {
            macro_rules! check {
                ($fused:ident, $family:expr, $expected:expr) => {
                    let expected = $expected.collect_vec();
                    assert_eq!(rows!($fused, K, n), expected);
                    let [start, end] = [from.min(to), from.max(to)]
                        .map(|share| share * (expected.len() as u128 + 1) / 100);
                    let part = $family.unwrap().range(start..end);
                    assert_eq!(rows!($fused, K, &part), expected[start as usize..end as usize]);
                };
            }
            check!(combinations, Combinations::new(n, K), (0..n).combinations(K));
            check!(
                multicombinations,
                Multicombinations::new(n, K),
                (0..n).combinations_with_replacement(K)
            );
            check!(tuples, Tuples::new(&[n; K]), (0..K).map(|_| 0..n).multi_cartesian_product());
        });
    }
    check::<0>();
    check::<1>();
    check::<2>();
    check::<4>();
}

#[test]
fn radices_and_own_items() {
    assert_eq!(rows!(tuples, 3, [2, 1, 2]), [[0, 0, 0], [0, 0, 1], [1, 0, 0], [1, 0, 1]]);
    let words = vec!["a", "b", "c"];
    assert_eq!(rows!(combinations, 2, &words), words.iter().combinations(2).collect_vec());
    assert_eq!(rows!(tuples, 1, &words[1..]), [[&"b"], [&"c"]]);
    assert_eq!(
        rows!(
            multicombinations,
            2,
            &Multicombinations::new(3, 2).unwrap().over(&words).unwrap().range(5..)
        ),
        [[&"c", &"c"]]
    );
}

#[test]
fn a_break_leaves_every_loop() {
    let found = combinations!(3, 100, |[a, b, c]| if a.pow(2) + b * b == c * c {
        Break([a, b, c])
    } else {
        Continue(())
    });
    assert_eq!(found, Break([3, 4, 5]));
    let boundless = Tuples::new(&[1 << 60; 5]).unwrap().range(7..);
    assert_eq!(tuples!(5, &boundless, Break), Break([0, 0, 0, 0, 7]));
}

#[test]
#[should_panic(expected = "this loop takes rows of 2 items, but the sequence has rows of 3")]
fn a_part_must_have_the_loops_width() {
    combinations!(2, &Combinations::new(5, 3).unwrap(), |_| {});
}

#[test]
fn ranges_and_references_to_references() {
    assert_eq!(rows!(combinations, 2, -2..1), (-2..1).combinations(2).collect_vec());
    assert_eq!(
        rows!(tuples, 1, i8::MIN..=i8::MAX),
        (i8::MIN..=i8::MAX).combinations(1).collect_vec()
    );
    assert!(rows!(multicombinations, 2, 5u64..5).is_empty());
    let slice: &[char] = &['a', 'b'];
    assert_eq!(rows!(combinations, 2, &slice), [[&'a', &'b']]);
    assert_eq!(
        rows!(tuples, 2, &Tuples::within(&[1..3, 7..9]).unwrap().range(1..)),
        [[1, 8], [2, 7], [2, 8]]
    );
}
