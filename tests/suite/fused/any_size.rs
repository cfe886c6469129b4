//! The fused loop at run-time sizes.

use std::ops::ControlFlow::{Break, Continue};

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::{factorial, for_all, oracle};

#[test]
fn parts_are_exact_at_every_size_and_depth() {
    macro_rules! depths {
        ($($depth:literal)*) => {$(
            for n in 0..=16 {
                for_all(4, (0..factorial(n), 0..500u128), |(start, len)| {
                    let (part, mut rows) = (Permutations::new(n).unwrap().range(start..start + len), Vec::new());
                    let record: &mut dyn FnMut(&[usize]) = &mut |row| rows.extend(row.iter().map(|&item| item as u8));
                    perms!(n, &part, unroll = $depth, |p| record(p));
                    assert_eq!(rows, oracle(n, start, part.count().unwrap() as usize));
                });
            }
        )*};
    }
    depths!(1 2 3 4);
}

#[test]
fn whatever_holds_the_items() {
    macro_rules! rows {
        ($($what:expr),*) => {{
            let mut rows = Vec::new();
            perms!($($what,)* |p| rows.push(p.to_vec()));
            rows
        }};
    }
    let words: Vec<String> = (0..8).map(|word| word.to_string()).collect();
    let (slice, n) = (&words[..3], 0);
    assert_eq!(rows!(&words), words.iter().cloned().permutations(8).collect_vec());
    assert_eq!(
        [rows!(slice), rows!(&slice)],
        [(); 2].map(|()| slice.iter().cloned().permutations(3).collect_vec())
    );
    assert_eq!(rows!(&['a', 'b'], Permutations::new(2).unwrap().range(1..)), [['b', 'a']]);
    assert_eq!((rows!(n), rows!(4..6)), (vec![vec![]], vec![vec![4, 5], vec![5, 4]]));
    let both = [[1u8, 2], [2, 1]];
    assert_eq!([rows!(1..=2), rows!([1, 2]), rows!(vec![1, 2]), rows!(&mut [1, 2])], [both; 4]);
    assert_eq!(rows!(&Permutations::partial(9, 2).unwrap()), (0..9).permutations(2).collect_vec());
}

#[test]
fn a_closure_may_stop_in_any_of_three_ways() {
    let n = 9;
    let found = perms!(n, |p| if p[4] == 8 { Break(p.to_vec()) } else { Continue(()) });
    assert_eq!(found, Break(vec![0, 1, 2, 3, 8, 4, 5, 6, 7]));

    fn halve(item: usize) -> Result<usize, usize> {
        if item.is_multiple_of(2) { Ok(item / 2) } else { Err(item) }
    }
    assert_eq!(perms!(n, |p| halve(p[8]).map(drop)), Err(7));
    assert_eq!(perms!(3, |p| halve(2 * usize::from(p[0])).map(drop)), Ok(()));
    assert_eq!(combinations!(2, 4, |[a, b]| a.checked_sub(b).map(drop)), None);
    assert_eq!(search!(3, 0, |_, _, item| Some(item), |&last, _| halve(last).map(drop)), Err(1));
    let on_sequence = || -> Result<(), usize> {
        Combinations::new(4, 2).unwrap().try_for_each(|row| {
            halve(row[0])?;
            Ok(())
        })
    };
    assert_eq!(on_sequence(), Err(1));
}

#[test]
#[should_panic(expected = "this loop rearranges 3 items, but the part is of the permutations of 4")]
fn a_part_must_be_of_as_many_items() {
    perms!(&[1, 2, 3], Permutations::new(4).unwrap(), |_| {});
}
