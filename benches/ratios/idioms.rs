//! Helpers and everyday idioms in `scores!`, against Heap's algorithm or a successor loop with the
//! same closure.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::{collections::HashSet, fmt::Debug, hint::black_box};

use perm_runtime::prelude::*;

use crate::choices::combinations;
use crate::harness::{figure, numbers, on_tuned_backends, race, ratio, table};
use crate::scores::heap;

pub fn report<A: Debug + PartialEq>(name: &str, ours: impl Fn() -> A, peer: impl Fn() -> A) {
    let expected = peer();
    let [ours, peer] =
        race([&mut || assert_eq!(ours(), expected), &mut || assert_eq!(peer(), expected)]);
    println!("| {name} | {} | {} |", figure(peer / 1e6), ratio(ours, peer));
}

pub fn keep_least<T: PartialOrd>(best: &mut T, score: T) {
    if score < *best {
        *best = score;
    }
}

/// Races for the least score of all orders, or of all combinations.
macro_rules! least {
    ($name:literal, $n:literal $(choose $k:literal)?, $score:ty, |$row:ident| $body:expr) => {{
        let n: usize = black_box($n);
        let plain = identity(#[inline(always)] |$row| $body);
        least!(@race $name, n $(, black_box($k))?; $score, plain, |$row| $body)
    }};
    (@race $name:literal, $n:ident; $score:ty, $plain:ident, |$row:ident| $body:expr) => {
        report(
            $name,
            || scores!($n, |$row| $body).min().expect("there are rows").0,
            || heap((0..$n).collect::<Vec<_>>(), <$score>::MAX, $plain, keep_least),
        )
    };
    (@race $name:literal, $n:ident, $k:expr; $score:ty, $plain:ident, |$row:ident| $body:expr) => {
        report(
            $name,
            || scores!(combinations($n, $k), |$row| $body).min().expect("there are rows").0,
            || combinations($n, $k, <$score>::MAX, $plain, keep_least),
        )
    };
}

/// Gives a closure its signature.
pub fn identity<T, F: Fn(&[usize]) -> T + Copy>(closure: F) -> F {
    closure
}

pub fn idioms() {
    on_tuned_backends(|backend| {
        table(
            &format!("`scores!` with helpers and idioms, {backend}"),
            "Closure | plain loop, ms | gain",
        );
        of_helpers();
        of_collections();
        of_running_values();
        of_combinations();
    });
}

struct Map {
    km: Vec<Vec<u32>>,
}

impl Map {
    fn new(towns: usize) -> Self {
        Self { km: (0..towns).map(|town| numbers(towns, 1000, town)).collect() }
    }

    #[traced]
    #[inline]
    fn length(&self, route: &[usize]) -> u32 {
        route.windows(2).map(|w| self.km[w[0]][w[1]]).sum()
    }
}

#[traced]
#[inline]
fn wait(queue: &[usize], serve: &[u32]) -> u32 {
    let (mut now, mut total) = (0, 0);
    for &customer in queue {
        total += now;
        now += serve[customer];
    }
    total
}

/// The angle by which a route turns at `b`.
fn turn(a: (f64, f64), b: (f64, f64), c: (f64, f64)) -> f64 {
    let (u, v) = ((b.0 - a.0, b.1 - a.1), (c.0 - b.0, c.1 - b.1));
    1.0 - (u.0 * v.0 + u.1 * v.1) / ((u.0 * u.0 + u.1 * u.1) * (v.0 * v.0 + v.1 * v.1)).sqrt()
}

fn of_helpers() {
    let map = &black_box(Map::new(10));
    let serve = &numbers(10, 100, 1);
    let n: usize = black_box(10);
    least!("a route, in a marked method", 10, u32, |p| map.length(p));
    report(
        "the same, against `scores!` with the body in place",
        || scores!(n, |p| map.length(p)).min(),
        || scores!(n, |p| p.windows(2).map(|w| map.km[w[0]][w[1]]).sum::<u32>()).min(),
    );
    least!("a schedule, in a marked function", 10, u32, |p| wait(p, serve));
    let in_place = scores!(n, |p| {
        let (mut now, mut total) = (0, 0);
        for &customer in p {
            total += now;
            now += serve[customer];
        }
        total
    });
    report(
        "the same, against `scores!` with the body in place",
        || scores!(n, |p| wait(p, serve)).min(),
        || in_place.min(),
    );
    let places = numbers(20, 1000, 3);
    let at: &Vec<(f64, f64)> = &places.chunks(2).map(|xy| (xy[0].into(), xy[1].into())).collect();
    least!("an unmarked helper of three items", 10, f64, |p| {
        p.windows(3).map(|w| turn(at[w[0]], at[w[1]], at[w[2]])).sum::<f64>()
    });
    let cube: &Vec<Map> = &(0..10).map(|seed| Map::new(10 + seed)).collect();
    least!("a table of three items", 10, u32, |p| {
        p.windows(3).map(|w| cube[w[0]].km[w[1]][w[2]]).sum::<u32>()
    });
}

struct Crate {
    weight: u32,
    strength: u32,
}

fn of_collections() {
    let weights = numbers(10, 100, 1).into_iter().zip(numbers(10, 500, 2));
    let crates: &Vec<Crate> =
        &weights.map(|(weight, strength)| Crate { weight, strength }).collect();
    least!("collected items", 10, u32, |p| {
        let stack: Vec<&Crate> = p.iter().map(|&i| &crates[i]).collect();
        let (mut load, mut worst) = (0u32, 0);
        for it in &stack {
            worst = worst.max(load.saturating_sub(it.strength));
            load += it.weight;
        }
        worst
    });
    let km = &Map::new(11).km;
    least!("`push`", 10, u32, |p| {
        let mut tour = Vec::with_capacity(12);
        tour.push(10);
        for &town in p {
            tour.push(town);
        }
        tour.push(10);
        tour.windows(2).map(|w| km[w[0]][w[1]]).sum::<u32>()
    });
    least!("`push` under a condition", 10, u32, |p| {
        let (mut late, mut load) = (Vec::with_capacity(10), 0);
        for &i in p {
            load += crates[i].weight;
            if load > crates[i].strength {
                late.push(crates[i].weight);
            }
        }
        late.iter().sum::<u32>() + late.len() as u32
    });
    let notes = &numbers(10, 24, 5);
    least!("a set of small keys", 10, usize, |p| {
        let mut seen = HashSet::new();
        for w in p.windows(2) {
            seen.insert(notes[w[0]].abs_diff(notes[w[1]]));
        }
        seen.len()
    });
}

fn postage(grams: u32) -> u32 {
    [(100, 85), (250, 160), (400, 275)]
        .iter()
        .find(|step| grams <= step.0)
        .map_or(480, |step| step.1)
}

fn of_running_values() {
    let [time, due, weight] =
        &[(90, 1), (500, 2), (10, 3)].map(|(end, seed)| numbers(11, end, seed));
    least!("weighted tardiness, 11 jobs", 11, u32, |p| {
        let (mut clock, mut late) = (0u32, 0);
        for &j in p {
            clock += time[j];
            late += weight[j] * clock.saturating_sub(due[j]);
        }
        late
    });
    let [time, due, weight] = &[1, 2, 3].map(|seed| numbers(11, 1024, seed));
    least!("the same, with all cells below 1,024", 11, u32, |p| {
        let (mut clock, mut late) = (0u32, 0);
        for &j in p {
            clock += time[j];
            late += weight[j] * clock.saturating_sub(due[j]);
        }
        late
    });
    let grams = &numbers(10, 120, 4);
    least!("an unmarked helper of a running sum", 10, u32, |p| {
        p.chunks(5).map(|parcel| postage(parcel.iter().map(|&i| grams[i]).sum())).sum::<u32>()
    });
    let price = &numbers(1200, 1000, 6);
    least!("a list indexed by a running sum", 10, u32, |p| {
        let (mut clock, mut paid) = (0, 0);
        for &j in p {
            clock += grams[j] as usize;
            paid += price[clock];
        }
        paid
    });
    least!("`powf` of a running sum", 10, f64, |p| {
        let (mut clock, mut paid) = (0.0, 0.0);
        for &j in p {
            clock += f64::from(grams[j]);
            paid += clock.powf(1.5) * f64::from(weight[j]);
        }
        paid
    });
}

fn of_combinations() {
    let x: &Vec<f64> = &numbers(25, 1000, 1).into_iter().map(|it| f64::from(it).sqrt()).collect();
    let total: f64 = x.iter().sum();
    least!("the gap between two `f64` means, 12 of 25", 25 choose 12, f64, |c| {
        let sum: f64 = c.iter().map(|&i| x[i]).sum();
        (sum / 12.0 - (total - sum) / 13.0).abs()
    });
    let [low, high] = [7, 8].map(|seed| numbers(40, u32::MAX, seed));
    let sets: &Vec<u32> = &low.iter().zip(&high).map(|(a, b)| a & b).collect();
    least!("`count_zeros` of a union, 6 of 40", 40 choose 6, u32, |c| {
        c.iter().fold(0, |union, &i| union | sets[i]).count_zeros()
    });
    let w = &numbers(24, 1000, 9);
    least!("what a combination leaves out, 12 of 24", 24 choose 12, u32, |c| {
        let rest: Vec<usize> = (0..24).filter(|i| !c.contains(i)).collect();
        rest.iter().map(|&i| w[i]).sum::<u32>().abs_diff(c.iter().map(|&i| w[i]).sum())
    });
}
