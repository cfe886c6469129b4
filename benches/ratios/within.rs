//! The best row in a time limit, against simulated annealing by hand that gets twice the time.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use perm_runtime::__private::KEEPS_TO_LANES;
use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::harness::{numbers, table};

const TIME: Duration = Duration::from_millis(500);
const RUNS: u64 = 5;

/// The least cost that annealing meets. It cools by time, from a third of the mean rise of a move at its
/// start to a thousandth of that.
fn anneal(
    n: usize,
    time: Duration,
    seed: u64,
    cost: &dyn Fn(&[usize]) -> Option<u32>,
) -> Option<u32> {
    let (mut rng, start) = (Xoshiro256PlusPlus::seed_from_u64(seed), Instant::now());
    let value = |row: &[usize]| cost(row).map_or(f64::INFINITY, f64::from);
    let mut row: Vec<usize> = (0..n).collect();
    let (mut trial, mut now) = (row.clone(), value(&row));
    let (mut best, mut rises, mut total_rise) = (now, 0.0, 0.0);
    while start.elapsed() < time {
        let temperature = total_rise / f64::max(rises, 1.0) / 3.0
            * 0.001f64.powf(start.elapsed().div_duration_f64(time));
        for _ in 0..100 {
            let [a, b] = [(); 2].map(|()| rng.random_range(0..n));
            let span = a.min(b)..a.max(b) + 1;
            match rng.random_range(0..4) {
                0 => trial.swap(a, b),
                1 => trial[span.clone()].reverse(),
                2 => trial[span.clone()].rotate_left(1),
                _ => trial[span.clone()].rotate_right(1),
            }
            let new = value(&trial);
            if rises < 200.0 && (new - now).is_normal() && new > now {
                (rises, total_rise) = (rises + 1.0, total_rise + new - now);
            }
            if new <= now || new - now < -temperature * rng.random::<f64>().ln() {
                (now, best) = (new, best.min(new));
                row[span.clone()].copy_from_slice(&trial[span]);
            } else {
                trial[span.clone()].copy_from_slice(&row[span]);
            }
        }
    }
    best.is_finite().then_some(best as u32)
}

/// No row counts as the worst.
fn median(run: impl FnMut(u64) -> Option<u32>) -> String {
    let mut costs: Vec<u32> = (0..RUNS).map(run).map(|cost| cost.unwrap_or(u32::MAX)).collect();
    costs.sort_unstable();
    Some(costs[costs.len() / 2])
        .filter(|&cost| cost < u32::MAX)
        .map_or("no row".into(), |cost| cost.to_string())
}

macro_rules! report {
    ($name:expr, $n:expr, |$p:ident| $body:expr) => {{
        let scores = scores!($n, |$p| $body);
        let ours = median(|_| scores.min_within(TIME).best.map(|(cost, _)| cost));
        let by_hand = median(|seed| anneal($n, 2 * TIME, seed, &|$p: &[usize]| $body));
        println!("| {} | {ours} | {by_hand} |", $name);
    }};
}

fn distances(n: usize, side: u32) -> Vec<Vec<u32>> {
    let [x, y] = [1, 2].map(|seed| numbers(n, side, seed));
    let between = |a: usize, b: usize| {
        f64::from(x[a].abs_diff(x[b])).hypot(y[a].abs_diff(y[b]).into()) as u32
    };
    (0..n).map(|a| (0..n).map(|b| between(a, b)).collect()).collect()
}

/// It is not marked, so the tracer cannot follow it.
fn length(km: &[Vec<u32>], route: &[usize]) -> u32 {
    route.windows(2).map(|w| km[w[0]][w[1]]).sum()
}

pub fn within() {
    let before = KEEPS_TO_LANES.swap(false, Ordering::Relaxed);
    table(
        "The least cost in half a second, by the median of five runs",
        "Problem | `min_within` | annealing by hand, in twice the time",
    );
    let km = &distances(300, 1000);
    report!("a path through 300 towns", 300, |p| Some(
        p.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>()
    ));
    report!("the same, by a helper that is not marked", 300, |p| Some(length(km, p)));

    let flow: &Vec<Vec<u32>> = &(0..50).map(|seed| numbers(50, 10, seed)).collect();
    report!("a quadratic assignment of 50", 50, |p| {
        Some((0..50).map(|i| (0..i).map(|j| flow[i][j] * km[p[i]][p[j]]).sum::<u32>()).sum::<u32>())
    });

    let [time, due, weight] =
        &[(100, 1), (3000, 2), (10, 3)].map(|(end, seed)| numbers(100, end, seed));
    report!("weighted tardiness of 100 jobs", 100, |p| {
        let (mut clock, mut late) = (0u32, 0);
        for &j in p {
            clock += time[j];
            late += (weight[j] + 1) * clock.saturating_sub(due[j]);
        }
        Some(late)
    });

    let time: &Vec<Vec<u32>> = &(0..50).map(|seed| numbers(10, 100, seed)).collect();
    report!("a flow shop of 50 jobs on 10 machines", 50, |p| {
        let mut free = [0u32; 10];
        for &job in p {
            let mut ready = 0;
            for machine in 0..10 {
                ready = ready.max(free[machine]) + time[job][machine];
                free[machine] = ready;
            }
        }
        Some(free[9])
    });

    // The windows lie round the arrivals of one hidden route, so that there is a row.
    let (mut clock, mut at, mut arrival) = (0, 0, [0; 60]);
    for town in (0..60).map(|step| step * 37 % 60) {
        (clock, at) = (clock + km[at][town], town);
        arrival[town] = clock;
    }
    report!("a route through 60 time windows", 60, |p| {
        let (mut at, mut now, mut cost) = (0, 0, 0);
        for &town in p {
            cost += km[at][town];
            now = (now + km[at][town]).max(arrival[town].saturating_sub(1500));
            if now > arrival[town] + 1500 {
                return None;
            }
            at = town;
        }
        Some(cost)
    });
    KEEPS_TO_LANES.store(before, Ordering::Relaxed);
}
