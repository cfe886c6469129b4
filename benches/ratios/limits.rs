//! Closures on which lanes cannot pay, against a plain loop. Planning must then cost little.

use std::{fmt::Debug, hint::black_box};

use perm_runtime::prelude::*;
use permutohedron::LexicalPermutation;

use crate::harness::{figure, numbers, race, ratio, table};

fn report<A: Debug + PartialEq>(name: &str, ours: impl Fn() -> A, plain: impl Fn() -> A) {
    let expected = plain();
    let [ours, plain] =
        race([&mut || assert_eq!(ours(), expected), &mut || assert_eq!(plain(), expected)]);
    println!("| {name} | {} | {} |", figure(plain / 1e6), ratio(ours, plain));
}

/// The plain loops give the same rows as `scores!`, in the same order.
#[inline(never)]
fn each_order(n: usize, mut visit: impl FnMut(&[usize])) {
    let mut row: Vec<usize> = (0..n).collect();
    visit(&row);
    while row.next_permutation() {
        visit(&row);
    }
}

#[inline(never)]
fn each_pair(n: usize, mut visit: impl FnMut(&[usize])) {
    for first in 0..n {
        for second in first + 1..n {
            visit(&[first, second]);
        }
    }
}

#[inline(never)]
fn each_subset(n: usize, mut visit: impl FnMut(&[usize])) {
    let mut row = vec![0; n];
    visit(&row);
    while let Some(last_zero) = row.iter().rposition(|&digit| digit == 0) {
        row[last_zero] = 1;
        row[last_zero + 1..].fill(0);
        visit(&row);
    }
}

/// Races for the least score. The closure gives an `Option`.
macro_rules! least {
    ($name:expr, scores!($($space:tt)*), $each:ident($n:expr), |$p:ident| $body:expr) => {
        report($name, || scores!($($space)*, |$p| $body).min().map(|best| best.0), || {
            let mut best = None;
            $each($n, |$p| {
                let score = |$p: &[usize]| $body;
                if let Some(score) = score($p) {
                    best = Some(best.map_or(score, |best| score.min(best)));
                }
            });
            best
        })
    };
}

/// Takes one step for each halving, and so never ends on 0.
fn halvings(mut value: usize) -> u32 {
    let mut steps = 0;
    while black_box(value) != 1 {
        value /= 2;
        steps += 1;
    }
    steps
}

pub fn limits() {
    table("`scores!` where planning could cost more than it saves", "Closure | plain, ms | ratio");
    let (seven, eight, ten, sites) = black_box((7, 8, 10, 60));
    let x = &numbers(10, 20, 1);

    for clients in [5000, 40_000] {
        let distance: Vec<Vec<u32>> = (0..clients).map(|at| numbers(sites, 1000, at)).collect();
        let name = &format!("the nearer of 2 sites in 60, for {clients} clients");
        least!(name, scores!(combinations(sites, 2)), each_pair(sites), |c| Some(
            distance.iter().map(|row| row[c[0]].min(row[c[1]])).sum::<u32>()
        ));
    }
    least!("4,000 flags, indexed by a running value", scores!(seven), each_order(seven), |p| {
        let mut seen = vec![false; 4000];
        let (mut at, mut repeats) = (0, 0u32);
        for &j in p {
            at = (at * 7 + x[j] as usize) % 4000;
            repeats += u32::from(seen[at]);
            seen[at] = true;
        }
        Some(repeats)
    });
    least!("50,000 turns with a `break`", scores!(seven), each_order(seven), |p| {
        let mut total = 0;
        for turn in 0..50_000 {
            total += x[p[turn % 7]];
            if total > 400_000 {
                break;
            }
        }
        Some(total)
    });
    least!("a chain of 590 minima", scores!(seven), each_order(seven), |p| {
        let mut t = 0;
        for turn in 0..590 {
            t = (t + x[p[turn % 7]]).min(turn as u32 * 9 + 7);
        }
        Some(t)
    });
    let jobs: Vec<_> = (0..8).map(|job| (job != 2).then(|| (x[job] / 3, x[job] % 3))).collect();
    least!("a `?` behind a running value", scores!(eight), each_order(eight), |p| {
        let (mut t, mut paid) = (0, 0);
        for &j in p {
            if t < 9 {
                let (time, fee) = jobs[j]?;
                t += time;
                paid += fee;
            }
        }
        Some(paid)
    });
    least!("a helper that never ends on item 0", scores!(eight), each_order(eight), |p| {
        let mut t = 0;
        for &j in p {
            if t < 9 {
                if j == 0 {
                    continue;
                }
                t += halvings(j);
            }
        }
        Some(t)
    });
    report(
        "a visit of every order of 10",
        || {
            let mut sum = 0;
            scores!(ten, |p| x[p[0]] + x[p[9]] * x[p[4]])
                .for_each_at_least(0, |score, row| sum += u64::from(score) + row[8] as u64);
            sum
        },
        || {
            let mut sum = 0;
            each_order(ten, |p| sum += u64::from(x[p[0]] + x[p[9]] * x[p[4]]) + p[8] as u64);
            sum
        },
    );
    least!("a light closure on 1,024 rows", scores!(tuples(2, ten)), each_subset(ten), |t| Some(
        (0..ten).map(|i| t[i] as u32 * x[i]).sum::<u32>().abs_diff(40)
    ));
    least!("a light closure on 5,040 rows", scores!(seven), each_order(seven), |p| Some(
        x[p[0]] + x[p[3]] * x[p[6]]
    ));
}
