//! `scores!` against Heap's algorithm on the same closure, with the size read at run time.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::collections::{BTreeMap, HashMap};
use std::{fmt::Debug, hint::black_box};

use perm_runtime::prelude::*;
use permutohedron::heap_recursive;

use crate::harness::{factorial, figure, numbers, on_tuned_backends, race, ratio, table};

/// Prints one row. Both sides must give the same answer.
fn report<A: Debug + PartialEq>(
    name: &str,
    n: usize,
    is_in_lanes: bool,
    ours: impl Fn() -> A,
    peer: impl Fn() -> A,
) {
    let expected = peer();
    let times = race([&mut || assert_eq!(ours(), expected), &mut || assert_eq!(peer(), expected)]);
    let [ours, peer] = times.map(|time| time / factorial(n) as f64);
    let how = if is_in_lanes { "yes" } else { "no" };
    println!(
        "| {name} | {n} | {how} | {} | {} | {} |",
        figure(peer),
        figure(ours),
        ratio(ours, peer)
    );
}

/// Folds the scores of all orders of `items`, which the compiler sees the length of if they are an array.
#[inline(never)]
pub fn heap<A, T>(
    mut items: impl AsMut<[usize]>,
    mut answer: A,
    score: impl Fn(&[usize]) -> T,
    add: impl Fn(&mut A, T),
) -> A {
    heap_recursive(
        items.as_mut(),
        #[inline(always)]
        |row| add(&mut answer, score(row)),
    );
    answer
}

fn least<T: PartialOrd>(best: &mut T, score: T) {
    if score < *best {
        *best = score;
    }
}

/// `$ask` is the question, and `$add` how the peer answers it for one more score. With `known`, the peer
/// gets a constant size.
macro_rules! contest {
    ($name:literal, $n:ident = $size:literal $($known:ident)?, |$p:ident| $formula:expr) => {
        contest!($name, $n = $size $($known)?, |$p| $formula, |all| all.min().unwrap().0, Top::TOP, least, |best| best)
    };
    ($name:literal, $n:ident = $size:literal $($known:ident)?, |$p:ident| $formula:expr, |$all:ident| $ask:expr, $start:expr, $add:expr, $end:expr) => {{
        let $n: usize = black_box($size);
        let $all = scores!($n, |$p| $formula);
        let peer = || $end(heap((0..$n).collect::<Vec<_>>(), $start, #[inline(always)] |$p: &[usize]| {
            $(let $known: &[usize; $size] = $p.first_chunk().unwrap();
            #[allow(unused_variables, reason = "not every formula needs it")]
            let ($p, $n) = ($known, $size);)?
            $formula
        }, $add));
        report($name, $n, $all.plan().is_in_lanes(), || $ask, peer);
    }};
}

trait Top {
    const TOP: Self;
}

macro_rules! tops {
    ($($number:ty)*) => { $(impl Top for $number { const TOP: Self = Self::MAX; })* };
}
tops!(i32 u32 i64 u64 usize f64);

pub fn integers(rows: usize, columns: usize, end: u32, seed: usize) -> Vec<Vec<u32>> {
    (0..rows).map(|row| numbers(columns, end, 100 * seed + row)).collect()
}

fn reals(seed: usize) -> Vec<Vec<f64>> {
    integers(12, 12, 99, seed)
        .iter()
        .map(|row| row.iter().map(|&entry| f64::from(entry).sqrt()).collect())
        .collect()
}

macro_rules! tour {
    ($name:literal, $size:tt, $d:ident) => {
        contest!($name, n = $size known, |p| {
            let mut length = $d[n][p[0]];
            for i in 1..n {
                length += $d[p[i - 1]][p[i]];
            }
            length + $d[p[n - 1]][n]
        })
    };
}

/// Arithmetic on matrices. The peer is compiled for the size.
fn on_tables() {
    let (d, far, real) = (integers(12, 12, 99, 1), integers(12, 12, 1_000_000, 1), reals(2));
    tour!("tour, `u32` below 100", 11, d);
    tour!("tour, `u32` below 100", 10, d);
    tour!("tour, `u32` below a million", 11, far);
    tour!("tour, `f64`", 11, real);
    let time = integers(11, 5, 99, 3);
    contest!("flow shop, 5 machines", n = 11 known, |p| {
        let mut done = [0u32; 5];
        for &job in p {
            let mut ready = 0;
            for machine in 0..5 {
                ready = done[machine].max(ready) + time[job][machine];
                done[machine] = ready;
            }
        }
        done[4]
    });
    let flow = integers(11, 11, 99, 4);
    contest!("quadratic assignment, by pairs", n = 11 known, |p| {
        let mut cost = 0;
        for i in 1..n {
            for j in 0..i {
                cost += flow[i][j] * d[p[i]][p[j]];
            }
        }
        cost
    });
    contest!("tour, `u32` below a million, counted", n = 11 known, |p| {
        p.windows(2).map(|w| far[w[0]][w[1]]).sum::<u32>()
    }, |all| all.count_at_most(4_000_000), 0u64, |count, length| *count += u64::from(length <= 4_000_000), u128::from);
    let other = reals(5);
    contest!("Mantel statistic, `f64`, counted", n = 11 known, |p| {
        let mut sum = 0.0;
        for i in 1..n {
            for j in 0..i {
                sum += other[i][j] * real[p[i]][p[j]];
            }
        }
        sum
    }, |all| all.count_at_least(2500.0), 0u64, |count, sum| *count += u64::from(sum >= 2500.0), u128::from);
}

struct Parcel {
    weight: u32,
}

struct Stop {
    refill: i32,
}

struct Leg {
    burn: i32,
    hours: f64,
}

fn overlap(a: &str, b: &str) -> usize {
    (0..a.len().min(b.len())).rev().find(|&len| a.ends_with(&b[..len])).unwrap_or(0)
}

/// The scores that are not 0 in a table of counts.
pub fn histogram<T: Ord + TryFrom<usize, Error: Debug>>(counts: Vec<u64>) -> BTreeMap<T, u128> {
    let scores = counts.into_iter().enumerate().filter(|&(_, count)| count > 0);
    scores.map(|(score, count)| (score.try_into().unwrap(), count.into())).collect()
}

/// Closures as they are written for a plain loop.
fn plain() {
    let parcels: Vec<_> =
        numbers(10, 60, 1).into_iter().map(|weight| Parcel { weight: weight + 5 }).collect();
    let limit = black_box(100);
    contest!("trips: fields, and `if` on a running value", n = 10, |p| {
        let (mut load, mut trips) = (0, 1);
        for &i in p {
            if load + parcels[i].weight > limit {
                trips += 1;
                load = 0;
            }
            load += parcels[i].weight;
        }
        trips
    });
    let word = |seed| {
        numbers(4, 3, seed).into_iter().map(|letter| char::from(b'a' + letter as u8)).collect()
    };
    let reads: Vec<String> = (0..10).map(word).collect();
    contest!("superstring: a helper on strings", n = 10, |p| {
        reads[p[0]].len()
            + p.windows(2)
                .map(|w| reads[w[1]].len() - overlap(&reads[w[0]], &reads[w[1]]))
                .sum::<usize>()
    });
    let (towns, km): (Vec<u32>, _) = ((100..110).collect(), integers(10, 10, 5000, 6));
    let pairs = (0..10).flat_map(|a| (0..10).map(move |b| (a, b))).filter(|(a, b)| a != b);
    let roads: HashMap<_, _> =
        pairs.map(|(a, b)| ((towns[a], towns[b]), u64::from(km[a][b]))).collect();
    contest!("roads: a `HashMap`, `u64`", n = 10, |p| {
        p.iter().zip(&p[1..]).map(|(&a, &b)| roads[&(towns[a], towns[b])]).sum::<u64>()
    });
    let [flow, dist] =
        [7, 8].map(|seed| numbers(100, 99, seed).into_iter().map(i64::from).collect::<Vec<_>>());
    contest!("quadratic assignment: flat, `i64`", n = 10, |p| {
        let mut cost = 0i64;
        for i in 0..n {
            for j in 0..n {
                cost += flow[i * n + j] * dist[p[i] * n + p[j]];
            }
        }
        cost
    });
    contest!(
        "Spearman's statistic, `histogram`",
        n = 10,
        |p| (0..n).map(|i| (p[i] as i64 - i as i64).pow(2)).sum::<i64>(),
        |all| all.histogram(),
        vec![0u64; 400],
        |counts, score| counts[score as usize] += 1,
        histogram
    );
    contest!("descents: `filter`, `count`", n = 10, |p| p
        .windows(2)
        .filter(|w| w[0] > w[1])
        .count());

    let stops: Vec<_> =
        numbers(10, 20, 9).into_iter().map(|refill| Stop { refill: refill as i32 }).collect();
    let leg = |&km: &u32| Leg { burn: km as i32 / 250, hours: f64::from(km) / 70.0 };
    let (legs, tank): (Vec<Vec<_>>, _) =
        (km.iter().map(|from| from.iter().map(leg).collect()).collect(), black_box(20));
    contest!(
        "fuel: `return None`, `f64`",
        n = 10,
        |p| {
            let (mut fuel, mut time) = (tank, 0.0f64);
            for w in p.windows(2) {
                fuel += stops[w[0]].refill - legs[w[0]][w[1]].burn;
                if fuel < 0 {
                    return None;
                }
                time += legs[w[0]][w[1]].hours;
            }
            Some(time)
        },
        |all| all.min().unwrap().0,
        f64::MAX,
        |best, time: Option<f64>| least(best, time.unwrap_or(f64::MAX)),
        |best| best
    );

    let program = numbers(8, 10, 10);
    contest!("a simulation of the whole row", n = 10, |p| simulate(&program, p));
    contest!("`p[p[i]]`", n = 10, |p| (0..n).filter(|&i| p[p[i]] == i).count());
}

fn simulate(program: &[u32], wiring: &[usize]) -> usize {
    program.iter().fold(0, |state, &step| (state * 3 + wiring[step as usize]) % 1021)
}

pub fn scores() {
    on_tuned_backends(|backend| {
        table(
            &format!("`scores!` over permutations, {backend}"),
            "Formula | items | in lanes | `heap_recursive`, ns a row | `scores!`, ns a row | gain",
        );
        on_tables();
        plain();
    });
}
