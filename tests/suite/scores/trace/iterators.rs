//! Ways to iterate that the macro must rewrite before the lanes can follow them.
#![allow(clippy::all, reason = "the text is a user's")]

use std::convert::identity;

use itertools::{iproduct, izip};
use perm_runtime::prelude::*;

use crate::plainly;

const X: [u32; 7] = [3, 9, 4, 1, 7, 12, 4];
const FLOATS: [f64; 7] = [0.0, -0.0, 2.5, -1.0, 2.5, f64::INFINITY, 0.0];

#[test]
fn a_function_in_the_place_of_a_closure() {
    fn square(number: u32) -> u32 {
        number * number
    }
    let cost = |item: &usize| X[*item];
    plainly!(7, "lanes", Some, |p| p[..3].iter().map(cost).map(square).map(u64::from).sum::<u64>());
    plainly!(7, "lanes", Some, |p| u8::from(
        p[..4].iter().map(|&i| FLOATS[i]).any(f64::is_infinite)
    ));
}

#[test]
fn the_macros_that_join_iterators() {
    let n = 7;
    plainly!(7, "lanes", Some, |p| iproduct!(0..n, 0..3).filter(|&(i, j)| p[i] > p[j] + 1).count());
    plainly!(7, "lanes", Some, |p| izip!(0.., &X).map(|(i, x)| p[i] as u32 * x).sum::<u32>());
    plainly!(7, "cannot follow", Some, |p| {
        let n = p[0];
        iproduct!(0..n, 0..n).count()
    });
}

#[test]
fn a_block_with_a_label() {
    plainly!(7, "lanes", Some, |p| 'found: {
        for &j in p {
            if X[j] > 8 {
                break 'found j;
            }
            if j == 0 {
                break;
            }
        }
        77
    });
}

#[test]
fn the_extreme_by_a_key_is_the_first_least_or_the_last_greatest() {
    plainly!(7, "lanes", identity, |p| (0..7).min_by_key(|&at| X[p[at]] / 5));
    plainly!(7, "lanes", identity, |p| (0..7).max_by_key(|&at| X[p[at]] / 5));
    plainly!(7, "lanes", identity, |p| (0..7).min_by_key(|&at| (X[p[at]] / 5, at % 2 == 0)));
    plainly!(7, "lanes", identity, |p| (0..5).filter(|&at| p[at] > 3).max_by_key(|&at| X[p[at]]));
    plainly!(7, "lanes", Some, |p| {
        let mut load = [0; 3];
        for &j in p {
            let machine = (0..3).min_by_key(|&machine| load[machine]).unwrap();
            load[machine] += X[j];
        }
        100 * load[0] + load[1]
    });
}

#[test]
fn a_comparator_keeps_its_order_of_zeros_and_ties() {
    plainly!(7, "lanes", identity, |p| (0..4).min_by(|&a, &b| X[p[b]].cmp(&X[p[a]])));
    plainly!(7, "lanes", identity, |p| (0..4)
        .max_by(|&a, &b| FLOATS[p[a]].total_cmp(&FLOATS[p[b]])));
    plainly!(7, "lanes", identity, |p| (0..4)
        .max_by(|&a, &b| FLOATS[p[b]].partial_cmp(&FLOATS[p[a]]).unwrap()));
    plainly!(7, "lanes", identity, |p| {
        p[..4].iter().map(|&i| FLOATS[i]).min_by(f64::total_cmp).map(|least| 1.0 / least)
    });
}

#[test]
fn a_comparator_that_is_no_order_of_keys_leaves_the_lanes() {
    plainly!(7, "one row", identity, |p| (0..4).min_by(|&a, &b| X[p[a]].cmp(&(X[p[b]] + 2))));
    plainly!(7, "one row", identity, |p| (0..4)
        .min_by(|&a, &b| ((X[p[a]] + 1) * 2).cmp(&(X[p[b]] + 1 * 2))));
    let with_nan = [0.0, 1.0, 2.5, -1.0, 2.5, f64::NAN, 0.0];
    plainly!(7, "one row", identity, |p| (0..4)
        .min_by(|&a, &b| with_nan[p[a]].total_cmp(&with_nan[p[b]])));
}

#[test]
fn the_plan_names_a_method_that_lanes_lack() {
    plainly!(7, "`skip_while` is a method of iterators", Some, |p| {
        p.iter().skip_while(|&&i| i > 1).count()
    });
}
