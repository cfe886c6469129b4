//! Every form that the target of an assignment can have.
#![allow(clippy::all, unused_parens, reason = "the text is a user's, and is odd on purpose")]

use perm_runtime::prelude::*;

use crate::in_few_rows;

#[test]
fn an_array_takes_a_value_apart() {
    let sums = scores!(9, |p| {
        let (mut a, mut b) = (0, 1);
        for &i in p {
            [a, b] = [b, a + i];
        }
        b == 28
    });
    assert!(sums.plan().is_in_lanes(), "{}", sums.plan());
    assert_eq!(sums.count(), 5760);
}

#[test]
fn targets_nest_and_skip() {
    in_few_rows!("lanes", |p| {
        let (mut a, mut b, mut list) = (0, 1, [2, 3]);
        for &i in p {
            ([a, _], (list[i % 2]), .., b) = ([b, 0], a + list[0], 7, 8, a + i);
            [.., a] = [0, 1, a + list[1] % 3];
            [list[1], list[0]] = list;
            ((a, b)) = (b % 50, a % 50);
            (_, ..) = (a, b);
            [] = [0; 0];
            _ = a;
        }
        a * 100 + b + list[0]
    });
}

#[test]
fn a_type_of_the_user_s_is_not_taken_apart() {
    struct Pair(usize, usize);
    struct Named {
        a: usize,
    }
    in_few_rows!("one row at a time", |p| {
        let (mut a, mut b) = (p[3], p[4]);
        Pair(a, b) = Pair(b, a + p[5]);
        a * 9 + b
    });
    in_few_rows!("one row at a time", |p| {
        let a;
        Named { a } = Named { a: p[5] };
        a
    });
}

#[test]
fn the_sides_of_an_update_keep_their_order() {
    // With a reference on the right, Rust works the index out first.
    in_few_rows!("assigns at a time", |p| {
        let (mut slots, mut at) = ([0; 3], 0);
        for j in &p[3..] {
            slots[at] += {
                at = (at + j) % 3;
                j
            };
        }
        slots[0] * 30 + slots[1]
    });
}

#[test]
fn a_guard_that_assigns_may_run_twice() {
    in_few_rows!("assigns at a time", |p| {
        let mut tries = 0;
        match (p[3] % 2, p[4] % 2) {
            (0, _) | (_, 0)
                if {
                    tries += 1;
                    p[5] == 0
                } =>
            {
                tries += 10
            }
            _ => {}
        }
        tries
    });
}
