//! Closures whose values lie at the edges of a type or a lane, or whose writes are hard to follow.
#![allow(clippy::all, reason = "the text is a user's, and is odd on purpose")]

use std::convert::identity;
use std::iter::repeat_n;

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::scores::{check, in_lanes};
use crate::{in_few_rows, plainly};

const X: [u32; 8] = [3, 9, 4, 1, 7, 12, 5, 20];

/// Checks a closure on all rows of ten bits, and that it runs in lanes.
macro_rules! on_bits {
    (|$t:ident| $body:expr) => {{
        let all = scores!(tuples(2, 10), |$t| $body);
        assert!(all.plan().is_in_lanes(), "{}", all.plan());
        check(&all, repeat_n(0..2, 10).multi_cartesian_product().collect(), &|$t| $body);
        in_lanes(&all)
    }};
}

#[test]
fn a_choice_between_constants() {
    let all = scores!(7, |p| if p[0] + p[1] > p[2] + p[3] { 10 } else { -2 });
    assert_eq!(in_lanes(&all).max().unwrap().0, 10);
    for [yes, no] in [-1000, -2, -1, 0, 10, i32::MIN, i32::MAX].into_iter().array_combinations() {
        plainly!(6, "lanes", Some, |p| if p[0] + p[1] > p[2] + p[3] { yes } else { no });
    }
}

#[test]
fn a_constant_for_the_rows_that_are_overfull() {
    let weight = [3, 9, 4, 1, 7, 12, 5, 20, 2, 6];
    for overfull in [-1000, -1, 0, i32::MIN, i32::MAX] {
        let _ = on_bits!(|t| {
            let load: i32 = (0..10).map(|i| t[i] as i32 * weight[i]).sum();
            let worth: i32 = (0..10).map(|i| t[i] as i32 * weight[9 - i]).sum();
            Some(if load > 30 { overfull } else { worth })
        });
    }
}

#[test]
fn a_deadline_at_the_limit_of_a_lane() {
    let time = [3, 9, 4, 1, 7, 12, 5];
    for never in [i32::MAX, i32::MIN, i16::MAX.into(), i16::MIN.into()] {
        let due = [10, 25, never, 14, 9, 30, 18];
        plainly!(7, "lanes", Some, |p| {
            let (mut now, mut sum) = (0, 0);
            for &j in p {
                now += time[j];
                sum += if now > due[j] { 100 } else { now };
            }
            sum
        });
    }
}

#[test]
fn a_write_through_a_reference_that_a_branch_chose() {
    let sides = on_bits!(|t| {
        let (mut a, mut b) = (0, 0);
        for i in 0..10 {
            let side = if t[i] == 0 { &mut a } else { &mut b };
            *side += i * i;
        }
        (a == 100).then_some(b)
    });
    assert_eq!(sides.min().unwrap().0, 185);
    plainly!(7, "lanes", Some, |p| {
        let mut loads = [0; 3];
        for &j in p {
            *loads.iter_mut().min().unwrap() += X[j];
        }
        loads[0] * 100 + loads[2]
    });
    plainly!(7, "lanes", identity, |p| {
        let mut option = (p[0] > 1).then_some(1);
        for &j in &p[4..] {
            if let Some(r) = &mut option {
                *r += X[j];
            }
        }
        option
    });
}

#[test]
fn what_a_branch_knows_stays_in_the_branch() {
    let (pay, fee) = ([3, -9, 4, 1, 7, 12, -5, 20], 0);
    let overdrafts = scores!(8, |p| {
        let (mut cash, mut red) = (13i32, 0u32);
        for &j in p {
            cash += pay[j];
            if cash > 0 {
                cash -= fee;
            }
            if cash < 0 {
                red += 1;
            }
        }
        red
    });
    assert!(overdrafts.plan().is_in_lanes());
    assert_eq!(in_lanes(&overdrafts).histogram(), [(0, 38_880), (1, 1440)].into());
}

#[test]
fn a_product_of_two_of_the_greatest_numbers() {
    let big = [2, u64::MAX, u64::MAX, 5, 6, 7, 8];
    plainly!(7, "lanes", Some, |p| big[p[0]].saturating_mul(big[p[1]]).min(1000));
    plainly!(7, "lanes", identity, |p| big[p[0]].checked_mul(big[p[6]]).map(|it| it % 1000));
    plainly!(7, "", Some, |p| big[p[0]].wrapping_mul(big[p[1]]).wrapping_mul(big[p[2]]));
}

#[test]
fn a_power_that_the_compiler_may_fold() {
    // An optimised build rounds the constant power once, and the one at run time after each product.
    plainly!(7, "put the powers in a list", Some, |p| (0..7)
        .map(|i| f64::from(X[p[i]]) / 1.07f64.powi(i as i32))
        .sum::<f64>());
    let powers: Vec<f64> = (0..7).map(|i| 1.07f64.powi(i)).collect();
    plainly!(7, "lanes", Some, |p| (0..7).map(|i| f64::from(X[p[i]]) / powers[i]).sum::<f64>());
    plainly!(7, "lanes", Some, |p| (f64::from(X[p[0]] + X[p[1]] + X[p[2]]) / 7.0).powi(2));
}

#[test]
fn a_method_is_known_by_its_type() {
    trait Cast {
        fn cast<T: From<u8>>(self) -> T;
    }
    impl Cast for u32 {
        fn cast<T: From<u8>>(self) -> T {
            T::from(if self == 9 { 0 } else { self as u8 })
        }
    }
    plainly!(7, "lanes", Some, |p| X[p[0]].cast::<u32>() + X[p[1]]);
    plainly!(7, "", Some, |p| (X[p[0]] + X[p[1]] + X[p[2]]).cast::<u32>());
    plainly!(7, "lanes", Some, |p| {
        let (mut a, b) = (200, 50);
        for &j in &p[..3] {
            a = if j > 5 { u8::wrapping_add(a, b) } else { a };
        }
        u32::from(a < 100)
    });
}

#[test]
#[allow(non_snake_case)]
fn a_variable_in_upper_case_in_a_pattern() {
    in_few_rows!("", |p| {
        let N = p[0];
        N + match p[3] {
            0 => 0,
            N => N,
        }
    });
    in_few_rows!("", |p| if let Some(K) = p[3].checked_sub(1) { K } else { 9 });
    plainly!(7, "a constant or a new variable", identity, |p| {
        let Some(K) = p[3].checked_sub(1) else { return None };
        Some(K)
    });
}

#[test]
fn an_unused_result_keeps_its_effects() {
    plainly!(7, "", Some, |p| {
        let mut seen = 0;
        let _unused = p
            .iter()
            .map(|&j| {
                seen += X[j];
                (j != 3).then_some(1)
            })
            .sum::<Option<u32>>();
        seen
    });
}
