//! `scores!` over combinations and tuples, against a successor loop with the same closure, and against what
//! an expert would write for that one problem.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::{fmt::Debug, hint::black_box};

use perm_runtime::prelude::*;

use crate::harness::{figure, numbers, on_tuned_backends, race, ratio, table};
use crate::scores::{histogram, integers};

#[inline(never)]
pub fn combinations<A, T>(
    n: usize,
    k: usize,
    mut answer: A,
    score: impl Fn(&[usize]) -> T,
    add: impl Fn(&mut A, T),
) -> A {
    let mut row: Vec<usize> = (0..k).collect();
    loop {
        add(&mut answer, score(&row));
        let Some(at) = (0..k).rfind(|&at| row[at] < n - k + at) else { return answer };
        row[at] += 1;
        (at + 1..k).for_each(|later| row[later] = row[later - 1] + 1);
    }
}

#[inline(never)]
fn tuples<A, T>(
    radix: usize,
    length: usize,
    mut answer: A,
    score: impl Fn(&[usize]) -> T,
    add: impl Fn(&mut A, T),
) -> A {
    let mut row = vec![0; length];
    loop {
        add(&mut answer, score(&row));
        let Some(at) = row.iter().rposition(|&digit| digit + 1 < radix) else { return answer };
        row[at] += 1;
        (at + 1..length).for_each(|later| row[later] = 0);
    }
}

fn report<A: Debug + PartialEq>(name: &str, rows: u128, contenders: [&dyn Fn() -> A; 3]) {
    let expected = &contenders[1]();
    let mut runs = contenders.map(|run| move || assert_eq!(run(), *expected));
    let [ours, plain, expert] =
        race(runs.each_mut().map(|run| run as _)).map(|time| time / rows as f64);
    println!("| {name} | {} | {} | {} |", figure(ours), ratio(ours, plain), ratio(ours, expert));
}

/// `$ask` is the question, and `$add` how the successor loop answers it for one more score.
macro_rules! contest {
    ($name:literal, $space:ident($a:expr, $b:expr), |$row:ident| $formula:expr, |$all:ident| $ask:expr, $start:expr, $add:expr, $end:expr, $expert:expr) => {{
        let (a, b) = black_box(($a, $b));
        let $all = scores!($space(a, b), |$row| $formula);
        let plain = || {
            $end($space(
                a,
                b,
                $start,
                #[inline(always)]
                |$row: &[usize]| $formula,
                $add,
            ))
        };
        report(
            $name,
            scores!($space(a, b), |_| 0).count_at_most(0),
            [&|| $ask, &plain, &|| $end($expert)],
        );
    }};
}

/// Visits the sum of each way to add `left` more of `values`.
#[inline]
fn sums<T: Copy + std::ops::Add<Output = T>>(
    values: &[T],
    left: usize,
    sum: T,
    visit: &mut impl FnMut(T),
) {
    if left == 1 {
        return values.iter().for_each(|&value| visit(sum + value));
    }
    (0..=values.len() - left)
        .for_each(|at| sums(&values[at + 1..], left - 1, sum + values[at], visit));
}

/// `nearest` has a row for each level, with each client's distance so far.
fn median(sites: &[Vec<u32>], nearest: &mut [Vec<u32>]) -> u32 {
    let (so_far, deeper) = nearest.split_first_mut().unwrap();
    let mut best = u32::MAX;
    for at in 0..sites.len() - deeper.len() {
        let closer = so_far.iter().zip(&sites[at]).map(|(a, b)| *a.min(b));
        best = best.min(if deeper.is_empty() {
            closer.sum()
        } else {
            deeper[0].iter_mut().zip(closer).for_each(|(slot, distance)| *slot = distance);
            median(&sites[at + 1..], deeper)
        });
    }
    best
}

/// Calls `flip` with each bit that a Gray walk changes, and the mask after that.
#[inline(always)]
fn gray(bits: usize, mut flip: impl FnMut(usize, u32)) {
    (1..1u32 << bits).for_each(|step| flip(step.trailing_zeros() as usize, step ^ step >> 1));
}

struct Edge {
    from: usize,
    to: usize,
    weight: u32,
}

fn over_combinations() {
    let x: Vec<f64> =
        numbers(26, 1000, 1).into_iter().map(|value| f64::from(value).sqrt()).collect();
    let observed: f64 = x[..13].iter().sum();
    contest!(
        "two-sample test, 13 of 26, `f64`",
        combinations(26, 13),
        |c| c.iter().map(|&i| x[i]).sum::<f64>(),
        |all| all.count_at_least(observed),
        0u64,
        |count, sum| *count += u64::from(sum >= observed),
        u128::from,
        {
            let mut count = 0u64;
            sums(&x, black_box(13), 0.0, &mut |sum| count += u64::from(sum >= observed));
            count
        }
    );
    let ranks: Vec<usize> = (1..=26).collect();
    contest!(
        "rank sums, 13 of 26, `histogram`",
        combinations(26, 13),
        |c| c.iter().map(|&i| ranks[i]).sum::<usize>(),
        |all| all.histogram(),
        vec![0u64; 400],
        |counts, sum| counts[sum] += 1,
        histogram,
        {
            let mut counts = vec![0u64; 400];
            sums(&ranks, black_box(13), 0, &mut |sum| counts[sum] += 1);
            counts
        }
    );
    let clients = integers(40, 30, 1000, 2);
    let sites: Vec<Vec<u32>> =
        (0..30).map(|site| clients.iter().map(|to| to[site]).collect()).collect();
    contest!(
        "p-median, 7 of 30, 40 clients",
        combinations(30, 7),
        |c| clients.iter().map(|to| c.iter().map(|&s| to[s]).min().unwrap()).sum::<u32>(),
        |all| all.min().unwrap().0,
        u32::MAX,
        |best, cost| *best = cost.min(*best),
        |best| best,
        median(&sites, &mut vec![vec![u32::MAX; 40]; 7])
    );
}

fn over_tuples() {
    let (weight, value, room, n) =
        (numbers(24, 1000, 3), numbers(24, 1000, 4), black_box(5000), black_box(24));
    contest!(
        "knapsack, 2^24",
        tuples(2, n),
        |take| {
            let (mut load, mut worth) = (0, 0);
            for i in 0..n {
                load += take[i] as u32 * weight[i];
                worth += take[i] as u32 * value[i];
            }
            (load <= room).then_some(worth)
        },
        |all| all.max().unwrap().0,
        0,
        |best, worth: Option<u32>| *best = worth.unwrap_or(0).max(*best),
        |best| best,
        {
            let (mut load, mut worth, mut best) = (0u32, 0u32, 0);
            gray(n, |bit, mask| {
                let sign = (mask >> bit & 1).wrapping_mul(2).wrapping_sub(1);
                (load, worth) = (
                    load.wrapping_add(sign.wrapping_mul(weight[bit])),
                    worth.wrapping_add(sign.wrapping_mul(value[bit])),
                );
                best = best.max(if load <= room { worth } else { 0 });
            });
            best
        }
    );
    let size: Vec<i64> = numbers(24, 1_000_000, 5).into_iter().map(i64::from).collect();
    contest!(
        "number partition, 2^24, `i64`",
        tuples(2, n),
        |side| (0..n).map(|i| if side[i] == 1 { size[i] } else { -size[i] }).sum::<i64>().abs(),
        |all| all.min().unwrap().0,
        i64::MAX,
        |best, gap: i64| *best = gap.min(*best),
        |best| best,
        {
            let mut sum = -size.iter().sum::<i64>();
            let mut best = sum.abs();
            gray(n, |bit, mask| {
                sum += (i64::from(mask >> bit & 1) * 4 - 2) * size[bit];
                best = best.min(sum.abs());
            });
            best
        }
    );
    let edge = |at: usize| {
        let [from, past, weight] = numbers(3, 21, 100 + at)[..] else {
            unreachable!("there are three")
        };
        Edge { from: from as usize, to: (from + 1 + past) as usize % 22, weight: weight + 1 }
    };
    let edges: Vec<Edge> = (0..60).map(edge).collect();
    let mut around = vec![vec![]; 22];
    for e in &edges {
        around[e.from].push((e.to, e.weight as i32));
        around[e.to].push((e.from, e.weight as i32));
    }
    contest!(
        "maximum cut, 2^22, 60 edges",
        tuples(2, 22),
        |side| edges
            .iter()
            .map(|e| if side[e.from] != side[e.to] { e.weight } else { 0 })
            .sum::<u32>(),
        |all| all.max().unwrap().0,
        0,
        |best, cut: u32| *best = cut.max(*best),
        |best| best,
        {
            let (mut cut, mut best) = (0, 0);
            gray(black_box(22), |bit, mask| {
                cut += around[bit]
                    .iter()
                    .map(|&(other, weight)| {
                        (((mask >> bit ^ mask >> other) & 1) as i32 * 2 - 1) * weight
                    })
                    .sum::<i32>();
                best = best.max(cut);
            });
            best as u32
        }
    );
}

pub fn choices() {
    on_tuned_backends(|backend| {
        table(
            &format!("`scores!` over combinations and tuples, {backend}"),
            "Formula | ns a row | against a successor loop | against a recursion with running values, or a Gray walk",
        );
        over_combinations();
        over_tuples();
    });
}
