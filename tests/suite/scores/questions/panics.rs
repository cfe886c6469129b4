//! A question panics where the plain loop does, and with its message.

use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::scores::in_lanes;

fn message<T>(question: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(question)).err().expect("it panics");
    panic.downcast_ref::<String>().expect("it has a message").clone()
}

#[test]
fn the_first_row_that_panics_gives_the_message() {
    let short = [1u32; 49];
    macro_rules! same_message {
        ($rows:expr, $plain:expr, |$p:ident| $body:expr) => {{
            let all = scores!($rows, |$p| $body);
            let expected = message(|| $plain.map(|$p: Vec<usize>| $body).max());
            assert_eq!(message(|| all.max()), expected);
            assert_eq!(message(|| in_lanes(&all).count()), expected);
            assert_eq!(message(|| in_lanes(&all).parallel().sum()), expected);
        }};
    }
    same_message!(8, (0..8).permutations(8), |p| short[p[7] * 6 + p[6] + p[3] / 4 * 2]);
    same_message!(combinations(20, 5), (0..20).combinations(5), |c| short
        [c[0] * 3 + c[1] + c[4] / 2]);
    same_message!((0..12).pool().powerset(), (0..12).powerset(), |s| short
        [s.iter().sum::<usize>() * 3 / 4]);
}

#[test]
fn a_visit_that_stops_sees_no_later_panic() {
    let short = [1u32; 49];
    let all = scores!(8, |p| short[p[0] * 6 + p[1] + p[2] / 4]);
    let stop = |_, row: &[usize]| if row[1] == 3 { Break(row.to_vec()) } else { Continue(()) };
    assert_eq!(in_lanes(&all).for_each_at_least(1, stop), Break(vec![0, 3, 1, 2, 4, 5, 6, 7]));
}
