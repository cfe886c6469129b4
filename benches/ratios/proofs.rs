//! The search of `scores!` on generated problems: one problem in several spellings, and problems that need a bound.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::{fmt::Debug, hint::black_box, sync::atomic::Ordering};

use perm_runtime::__private::KEEPS_TO_LANES;
use perm_runtime::prelude::*;

use crate::harness::{figure, numbers, race, ratio, table};

pub fn proofs() {
    let before = KEEPS_TO_LANES.swap(false, Ordering::Relaxed);
    table("Other spellings of one problem, 18 items", "Closure | ms | against its twin");
    precedences();
    tardiness();
    blocked_legs();
    table("Proofs that need a bound", "Problem | ms");
    tour();
    long_schedule();
    layout();
    knapsacks();
    colouring();
    KEEPS_TO_LANES.store(before, Ordering::Relaxed);
}

fn against_twin<A: Debug + PartialEq>(name: &str, ours: &dyn Fn() -> A, twin: &dyn Fn() -> A) {
    let expected = twin();
    let [ours, twin] =
        race([&mut || assert_eq!(ours(), expected), &mut || assert_eq!(twin(), expected)]);
    println!("| {name} | {} | {} |", figure(ours / 1e6), ratio(ours, twin));
}

fn prove<A>(name: &str, best: impl Fn() -> Option<A>) {
    let [time] = race([&mut || assert!(black_box(best()).is_some())]);
    println!("| {name} | {} |", figure(time / 1e6));
}

fn square(n: usize, end: u32, seed: usize) -> Vec<Vec<u32>> {
    (0..n).map(|row| numbers(n, end, seed + row)).collect()
}

fn precedences() {
    let n: usize = black_box(18);
    let (odds, km) = (square(n, 12, 0), &square(n, 1000, 100));
    let needs: &Vec<Vec<bool>> =
        &(0..n).map(|b| (0..n).map(|a| a < b && odds[a][b] == 0).collect()).collect();
    let masks: &Vec<u64> =
        &needs.iter().map(|own| (0..n).map(|a| u64::from(own[a]) << a).sum()).collect();
    let by_mask = scores!(n, |p| {
        let mut done = 0;
        for &j in p {
            if masks[j] & !done != 0 {
                return None;
            }
            done |= 1 << j;
        }
        Some(p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>())
    });
    let by_pairs = scores!(n, |p| {
        let is_kept = (0..n).all(|i| !p[i + 1..].iter().any(|&later| needs[p[i]][later]));
        is_kept.then(|| p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>())
    });
    let twin = &|| by_mask.min();
    against_twin("precedences by `any` on a slice, against a bit mask", &|| by_pairs.min(), twin);
}

fn tardiness() {
    let n: usize = black_box(18);
    let [time, due] = &[(100, 1), (600, 2)].map(|(end, seed)| numbers(n, end, seed));
    let at_once = scores!(n, |p| {
        let (mut clock, mut late) = (0u32, 0);
        for &j in p {
            clock += time[j];
            late += clock.saturating_sub(due[j]);
        }
        late
    });
    let afterwards = scores!(n, |p| {
        let (mut clock, mut end) = (0u32, vec![0; n]);
        for &j in p {
            clock += time[j];
            end[j] = clock;
        }
        (0..n).map(|j| end[j].saturating_sub(due[j])).sum::<u32>()
    });
    let name = "tardiness from an array of ends, against a running sum";
    against_twin(name, &|| afterwards.min(), &|| at_once.min());
}

fn blocked_legs() {
    let n: usize = black_box(18);
    let km = &square(n, 1000, 200);
    let far = |km: &u32| if km.is_multiple_of(5) { f64::INFINITY } else { f64::from(*km) };
    let legs: &Vec<Vec<f64>> = &km.iter().map(|row| row.iter().map(far).collect()).collect();
    let infinite = scores!(n, |p| p.windows(2).map(|w| legs[w[0]][w[1]]).sum::<f64>() / 2.0);
    let dropped = scores!(n, |p| {
        let is_open = p.windows(2).all(|w| !km[w[0]][w[1]].is_multiple_of(5));
        is_open.then(|| p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>())
    });
    against_twin(
        "half a sum with infinite legs, against `None` and integers",
        &|| infinite.min().map(|it| it.1),
        &|| dropped.min().map(|it| it.1),
    );
}

fn tour() {
    let n: usize = black_box(40);
    let places = numbers(2 * n, 1000, 1);
    let gap = |a: usize, b: usize| f64::from(places[a].abs_diff(places[b]));
    let from = |a: usize| (0..n).map(|b| gap(a, b).hypot(gap(n + a, n + b)) as u32).collect();
    let km: &Vec<Vec<u32>> = &(0..n).map(from).collect();
    let lengths = scores!(1..n, |p| {
        km[0][p[0]] + p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>() + km[p[n - 2]][0]
    });
    prove("a round trip through 40 towns", || lengths.min());
}

fn long_schedule() {
    let n: usize = black_box(32);
    let [time, due, weight] =
        &[(100, 1), (800, 2), (10, 3)].map(|(end, seed)| numbers(n, end, seed));
    let fines = scores!(n, |p| {
        let (mut clock, mut late) = (0u32, 0);
        for &j in p {
            clock += time[j] + 1;
            late += (weight[j] + 1) * clock.saturating_sub(due[j]);
        }
        late
    });
    prove("weighted tardiness of 32 jobs", || fines.min());
}

fn layout() {
    let n: usize = black_box(14);
    let halves = square(n, 5, 300);
    let flow: &Vec<Vec<u32>> =
        &(0..n).map(|a| (0..n).map(|b| halves[a][b] * halves[b][a]).collect()).collect();
    let costs = scores!(n, |p| {
        let mut cost = 0;
        for a in 0..n {
            for b in 0..a {
                cost +=
                    ((a / 4).abs_diff(b / 4) + (a % 4).abs_diff(b % 4)) as u32 * flow[p[a]][p[b]];
            }
        }
        cost
    });
    prove("a quadratic assignment of 14 on a grid", || costs.min());
}

fn knapsacks() {
    let n: usize = black_box(40);
    let (weight, worth) = (&square(n, 100, 400), &numbers(n, 100, 1));
    let packs = scores!(tuples(2, n), |take| {
        let fits =
            (0..4).all(|k| (0..n).map(|i| take[i] as u32 * weight[k][i]).sum::<u32>() <= 900);
        fits.then(|| (0..n).map(|i| take[i] as u32 * worth[i]).sum::<u32>())
    });
    prove("a knapsack of 40 with four capacities", || packs.max());
}

fn colouring() {
    let n: usize = black_box(36);
    let odds = square(n, 10, 500);
    let edges: &Vec<(usize, usize)> = &(0..n)
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .filter(|&(a, b)| odds[a][b] < 3)
        .collect();
    let colours = scores!(tuples(8, n), |colour| {
        edges.iter().all(|&(a, b)| colour[a] != colour[b]).then(|| *colour.iter().max().unwrap())
    });
    prove("the fewest colours for a graph of 36", || colours.min());
}
