//! The dynamic programs that `scores!` derives, against plain dense ones written for each problem.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::{fmt::Debug, hint::black_box, ops::Add, sync::atomic::Ordering};

use perm_runtime::__private::{KEEPS_TO_LANES, Overrides, with_overrides};
use perm_runtime::prelude::*;

use crate::harness::{figure, numbers, race, ratio, table};

fn report<A: Debug + PartialEq>(name: &str, ours: impl Fn() -> A, by_hand: impl Fn() -> A) {
    let expected = by_hand();
    let [ours, by_hand] =
        race([&mut || assert_eq!(ours(), expected), &mut || assert_eq!(by_hand(), expected)]);
    println!("| {name} | {} | {} |", figure(ours / 1e6), ratio(ours, by_hand));
}

pub fn dynamic() {
    let before = KEEPS_TO_LANES.swap(false, Ordering::Relaxed);
    table("Derived dynamic programs", "Closure | ms | against a program by hand");
    paths();
    schedule();
    bottleneck();
    rank_sums();
    knapsack();
    queens();
    table("Where a dynamic program does not pay", "Closure | ms | against lanes alone");
    fronts();
    KEEPS_TO_LANES.store(before, Ordering::Relaxed);
}

/// The items of a set.
fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let item = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        item
    })
}

fn held_karp<T: Copy + PartialOrd + Add<Output = T> + Default>(km: &[Vec<T>], far: T) -> T {
    let n = km.len();
    let least = |a: T, b: T| if b < a { b } else { a };
    let mut best = vec![T::default(); n << n];
    for set in (1usize..1 << n).filter(|set| set.count_ones() > 1) {
        for last in members(set) {
            let before = set ^ 1 << last;
            let ways = members(before).map(|from| best[before * n + from] + km[from][last]);
            best[set * n + last] = ways.fold(far, least);
        }
    }
    best[best.len() - n..].iter().copied().fold(far, least)
}

fn paths() {
    let n: usize = black_box(20);
    let places = numbers(2 * n, 1000, 1);
    let gap = |a: usize, b: usize| f64::from(places[a]) - f64::from(places[b]);
    let from = |a: usize| (0..n).map(|b| gap(a, b).hypot(gap(n + a, n + b))).collect();
    let exact: &Vec<Vec<f64>> = &(0..n).map(from).collect();
    let km: &Vec<Vec<u32>> =
        &exact.iter().map(|row| row.iter().map(|&it| it as u32).collect()).collect();
    let lengths = scores!(n, |p| p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>());
    report(
        "a path through 20 towns",
        || lengths.min().map(|it| it.0),
        || Some(held_karp(km, u32::MAX)),
    );
    let lengths = scores!(n, |p| p.windows(2).map(|w| exact[w[0]][w[1]]).sum::<f64>());
    report(
        "the same in `f64`",
        || lengths.min().map(|it| it.0),
        || Some(held_karp(exact, f64::MAX)),
    );
}

fn schedule() {
    let n: usize = black_box(22);
    let [time, due, weight] =
        &[(100, 1), (700, 2), (10, 3)].map(|(end, seed)| numbers(n, end, seed));
    let fines = scores!(n, |p| {
        let (mut clock, mut late) = (0u32, 0);
        for &j in p {
            clock += time[j];
            late += (weight[j] + 1) * clock.saturating_sub(due[j]);
        }
        late
    });
    let by_hand = || {
        let mut best = vec![0; 1 << n];
        for set in 1..best.len() {
            let clock: u32 = members(set).map(|j| time[j]).sum();
            let ending_in =
                |j: usize| best[set ^ 1 << j] + (weight[j] + 1) * clock.saturating_sub(due[j]);
            best[set] = members(set).map(ending_in).fold(u32::MAX, u32::min);
        }
        best.last().copied()
    };
    report("weighted tardiness of 22 jobs", || fines.min().map(|it| it.0), by_hand);
}

fn bottleneck() {
    let n: usize = black_box(20);
    let cost: &Vec<Vec<u32>> = &(0..n).map(|seed| numbers(n, 1000, seed)).collect();
    let worst = scores!(n, |p| (0..n).map(|i| cost[i][p[i]]).max());
    let by_hand = || {
        let mut best = vec![0; 1 << n];
        for set in 1..best.len() {
            let row = &cost[set.count_ones() as usize - 1];
            best[set] =
                members(set).map(|j| row[j].max(best[set ^ 1 << j])).fold(u32::MAX, u32::min);
        }
        best.last().copied()
    };
    report("a bottleneck assignment of 20", || worst.min().map(|it| it.0), by_hand);
}

fn rank_sums() {
    let (n, k): (usize, usize) = black_box((60, 30));
    let sums = scores!(combinations(n, k), |c| c.iter().map(|&i| i + 1).sum::<usize>());
    let by_hand = || {
        let len = n * k + 1;
        let mut ways = vec![vec![0u64; len]; k + 1];
        ways[0][0] = 1;
        for rank in 1..=n {
            for taken in (0..k.min(rank)).rev() {
                let (fewer, more) = ways.split_at_mut(taken + 1);
                more[0][rank..].iter_mut().zip(&fewer[taken]).for_each(|(to, from)| *to += from);
            }
        }
        let counts = ways[k].iter().map(|&count| u128::from(count)).enumerate();
        counts.filter(|&(_, count)| count > 0).collect()
    };
    report("the histogram of rank sums, 30 of 60", || sums.histogram(), by_hand);
}

fn knapsack() {
    let n: usize = black_box(100);
    let [weight, worth] = &[1, 2].map(|seed| numbers(n, 100, seed));
    let capacity: u32 = black_box(2500);
    let packs = scores!(tuples(2, n), |take| {
        let load: u32 = (0..n).map(|i| take[i] as u32 * weight[i]).sum();
        (load <= capacity).then(|| (0..n).map(|i| take[i] as u32 * worth[i]).sum::<u32>())
    });
    let by_hand = || {
        let mut best = vec![0; capacity as usize + 1];
        for (&weight, &worth) in weight.iter().zip(worth) {
            for load in (weight as usize..best.len()).rev() {
                best[load] = best[load].max(best[load - weight as usize] + worth);
            }
        }
        best.last().copied()
    };
    report("a knapsack of 100", || packs.max().map(|it| it.0), by_hand);
}

fn placements(all: u32, columns: u32, left: u32, right: u32) -> u128 {
    if columns == all {
        return 1;
    }
    let mut free = all & !(columns | left | right);
    let mut count = 0;
    while free != 0 {
        let bit = free & free.wrapping_neg();
        free ^= bit;
        count += placements(all, columns | bit, (left | bit) << 1, (right | bit) >> 1);
    }
    count
}

fn queens() {
    let n: usize = black_box(14);
    let boards = scores!(n, |p| (0..n).all(|i| (0..i).all(|j| p[i].abs_diff(p[j]) != i - j)));
    report(
        "counting 14 queens, against a bitmask recursion",
        || boards.count(),
        || placements((1 << n) - 1, 0, 0, 0),
    );
}

/// These states have several costs, and few of them dominate another.
fn fronts() {
    let (n, machines): (usize, usize) = black_box((12, 5));
    let time: &Vec<Vec<u32>> = &(0..n).map(|seed| numbers(n, 100, seed)).collect();
    let makespans = scores!(n, |p| {
        let mut free = vec![0; machines];
        for &job in p {
            let mut ready = 0;
            for machine in 0..machines {
                ready = ready.max(free[machine]) + time[job][machine];
                free[machine] = ready;
            }
        }
        free[machines - 1]
    });
    let in_lanes = with_overrides(makespans.clone(), Overrides::IN_LANES);
    report("a flow shop of 12 jobs on 5 machines", || makespans.min(), || in_lanes.min());
    let fares = scores!(n, |p| {
        let hours: u32 = p.windows(2).map(|w| time[w[0]][w[1]]).sum();
        let fare: u32 = p.windows(2).map(|w| 100 - time[w[0]][w[1]] + time[w[1]][w[0]] % 3).sum();
        (hours < 500).then_some(fare)
    });
    let in_lanes = with_overrides(fares.clone(), Overrides::IN_LANES);
    report("the cheapest path of 12 within a time limit", || fares.min(), || in_lanes.min());
}
