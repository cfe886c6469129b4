//! Planning stays within its budget of time, memory and stack, and runs no code that no row runs.
#![allow(clippy::all, reason = "the text is a user's, and is odd on purpose")]

use std::convert::identity;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use perm_runtime::prelude::*;

use crate::common::scores::{check_plan, in_lanes};
use crate::plainly;

const X: [u32; 7] = [3, 9, 4, 1, 7, 12, 5];

#[test]
fn too_many_tables_are_given_up() {
    let distance: Vec<[u32; 60]> = (0..40_000)
        .map(|client| std::array::from_fn(|site| (client * site as u32) % 1009))
        .collect();
    let nearer = scores!(combinations(60, 2), |c| distance
        .iter()
        .map(|row| row[c[0]].min(row[c[1]]))
        .sum::<u32>());
    check_plan(&nearer.plan(), "too much memory");
}

#[test]
fn an_endless_loop_is_given_up() {
    let endless = scores!(7, |p| {
        let mut sum = p[0];
        for turn in 0u64.. {
            sum ^= (turn == u64::MAX) as usize;
        }
        sum
    });
    check_plan(&endless.plan(), "one row at a time");
}

#[test]
fn a_long_chain_needs_little_stack() {
    let chain = || {
        plainly!(6, "lanes", Some, |p| {
            let mut t = 0;
            for turn in 0..590 {
                t = (t + X[p[turn % 6]]).min(turn as u32 * 5 + 7);
            }
            t
        })
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(chain).unwrap().join().unwrap();
}

#[test]
fn no_helper_runs_on_an_item_that_no_row_brings_to_it() {
    static MISUSES: AtomicUsize = AtomicUsize::new(0);
    fn share(j: usize) -> u32 {
        MISUSES.fetch_add(usize::from(j == 0), Relaxed);
        60 / j.max(1) as u32
    }
    plainly!(7, "lanes", Some, |p| {
        let mut t = 0;
        for &j in p {
            if t < 50 {
                if j == 0 {
                    continue;
                }
                t += share(j);
            }
        }
        t
    });
    // Only a first item other than 0 leaves the others so little.
    plainly!(7, "", Some, |p| if p[1..].iter().sum::<usize>() < 21 { share(p[0]) } else { 0 });
    assert_eq!(MISUSES.load(Relaxed), 0);
}

#[test]
fn a_missing_item_behind_a_running_value_drops_its_rows() {
    let jobs = X.map(|time| (time != 4).then_some((time, time % 3)));
    plainly!(7, "lanes", identity, |p| {
        let (mut t, mut paid) = (0, 0);
        for &j in p {
            if t < 9 {
                let (a, b) = jobs[j]?;
                t += a;
                paid += b;
            }
        }
        Some(paid)
    });
}

#[test]
fn every_row_can_be_visited() {
    let mut next = 0;
    let all = Permutations::new(8).unwrap();
    in_lanes(&scores!(8, |p| p[0] + p[7])).for_each_at_least(0, |score, row| {
        assert_eq!((all.rank(row), score), (Ok(next), row[0] + row[7]));
        next += 1;
    });
    assert_eq!(next, 40_320);
}
