//! `scores!` on items, pools and masks, against the program as it was: itertools, or a mask loop.

use std::{fmt::Debug, hint::black_box};

use itertools::Itertools;
use perm_runtime::prelude::*;
use permutohedron::heap_recursive;

use crate::harness::{figure, numbers, on_tuned_backends, race, ratio, table};

#[derive(Clone, Debug, PartialEq)]
struct Town {
    name: String,
    x: f64,
    y: f64,
}

#[derive(Clone, Debug, PartialEq)]
struct Crate {
    weight: u32,
    worth: u32,
}

fn report<A: Debug + PartialEq>(name: &str, ours: impl Fn() -> A, before: impl Fn() -> A) {
    let expected = before();
    let [ours, before] =
        race([&mut || assert_eq!(ours(), expected), &mut || assert_eq!(before(), expected)]);
    println!("| {name} | {} | {} |", figure(before / 1e6), ratio(ours, before));
}

/// Races for the greatest score of a closure that gives an `Option`.
macro_rules! greatest {
    ($name:literal, $ours:expr, $before:expr, |$row:ident| $body:expr) => {
        report(
            $name,
            || scores!($ours, |$row| $body).max().map(|best| best.0),
            || $before.filter_map(|$row| $body).max(),
        )
    };
}

pub fn questions() {
    on_tuned_backends(|backend| {
        table(&format!("`scores!` on items and masks, {backend}"), "Program | before, ms | gain");
        of_items();
        of_pools();
        of_masks();
        of_other_questions();
    });
}

fn crates(len: usize) -> Vec<Crate> {
    let worths = numbers(len, 100, 2);
    numbers(len, 100, 1)
        .into_iter()
        .zip(worths)
        .map(|(weight, worth)| Crate { weight, worth })
        .collect()
}

fn of_items() {
    let places = numbers(20, 1000, 3);
    let town = |at: &[u32]| Town { name: format!("{at:?}"), x: at[0].into(), y: at[1].into() };
    let towns: &Vec<Town> = &black_box(places.chunks(2).map(town).collect());
    macro_rules! length {
        ($route:ident) => {
            $route.windows(2).map(|w| (w[0].x - w[1].x).hypot(w[0].y - w[1].y)).sum::<f64>()
        };
    }
    report(
        "a route over a slice of 10 structs",
        || {
            let lengths = scores!(towns, |route| route
                .windows(2)
                .map(|w| (w[0].x - w[1].x).hypot(w[0].y - w[1].y))
                .sum::<f64>());
            lengths.min().map(|best| best.0)
        },
        || towns.iter().permutations(towns.len()).map(|route| length!(route)).reduce(f64::min),
    );
    let n: i32 = black_box(10);
    greatest!(
        "the range `1..=10`, by `tuple_windows`",
        1..=n,
        (1..=n).permutations(n as usize),
        |p| { Some(p.iter().tuple_windows().map(|(a, b)| (a - b).abs()).sum::<i32>()) }
    );
}

fn of_pools() {
    macro_rules! loads {
        ($all:ident; $($name:literal: $items:literal, $method:ident($($k:expr)?), $before:expr;)*) => {$({
            let $all = &black_box(crates($items));
            greatest!($name, $all.iter().pool().$method($(black_box($k))?), $before, |load| {
                let weight: u32 = load.iter().map(|it| it.weight).sum();
                (weight <= 300).then(|| load.iter().map(|it| it.worth).sum::<u32>())
            });
        })*};
    }
    loads! {
        all;
        "`permutations(6)` of 15": 15, permutations(6), all.iter().permutations(black_box(6));
        "`combinations(8)` of 28": 28, combinations(8), all.iter().combinations(black_box(8));
        "`combinations_with_replacement(9)` of 18": 18, combinations_with_replacement(9),
            all.iter().combinations_with_replacement(black_box(9));
        "`powerset` of 22": 22, powerset(), all.iter().powerset();
        "`cartesian_power(7)` of 9": 9, cartesian_power(7),
            std::iter::repeat_n(all.iter(), black_box(7)).multi_cartesian_product();
    }
    let lists: &Vec<Vec<Crate>> = &black_box([7, 12, 5, 9, 4, 11, 3, 8].map(crates).into());
    greatest!(
        "`multi_cartesian_product` of 8 lists",
        lists.iter().pool().multi_cartesian_product(),
        lists.iter().multi_cartesian_product(),
        |load| {
            let weight: u32 = load.iter().map(|it| it.weight).sum();
            (weight <= 300).then(|| load.iter().map(|it| it.worth).sum::<u32>())
        }
    );
}

fn of_masks() {
    let all = &black_box(crates(22));
    let n = all.len();
    greatest!("a knapsack on `masks(22)`", masks(n), (0..1u32 << n), |set| {
        let (mut weight, mut worth) = (0, 0);
        for (i, it) in all.iter().enumerate() {
            if set >> i & 1u32 == 1u32 {
                weight += it.weight;
                worth += it.worth;
            }
        }
        (weight <= 500).then_some(worth)
    });
    report(
        "the same, against `scores!` on digits",
        || {
            let loads = scores!(masks(n), |set: u32| {
                let weight: u32 = (0..n).map(|i| (set >> i & 1) * all[i].weight).sum();
                (weight <= 500).then(|| (0..n).map(|i| (set >> i & 1) * all[i].worth).sum::<u32>())
            });
            loads.max().map(|best| best.0)
        },
        || {
            let loads = scores!(tuples(2, n), |t| {
                let weight: u32 = (0..n).map(|i| t[i] as u32 * all[i].weight).sum();
                (weight <= 500).then(|| (0..n).map(|i| t[i] as u32 * all[i].worth).sum::<u32>())
            });
            loads.max().map(|best| best.0)
        },
    );
}

fn of_other_questions() {
    let n: usize = black_box(10);
    let orders = || (0..n).permutations(n);
    let x = &numbers(n, 100, 4);
    macro_rules! both {
        ($name:literal, |$p:ident| $body:expr, |$scores:ident| $ours:expr, |$plain:ident| $before:expr) => {{
            let $scores = scores!(n, |$p| $body);
            let $plain = |$p: &[usize]| $body;
            report($name, || $ours, || $before);
        }};
    }
    both!(
        "a `bool`, with `count`",
        |p| p.windows(2).all(|w| w[0].abs_diff(w[1]) > 1),
        |scores| scores.count(),
        |plain| orders().filter(|p| plain(p)).count() as u128
    );
    both!(
        "`first`, four fifths of the way",
        |p| p[0] * p[1] + p[2] * p[3] + p[4] * p[5] + p[6] * p[7] + p[8] * p[9] == 140 && p[0] > 7,
        |scores| scores.first().map(|first| first.1),
        |plain| orders().find(|p| plain(p))
    );
    both!(
        "`minmax`",
        |p| p.windows(2).map(|w| x[w[0]].abs_diff(x[w[1]])).sum::<u32>(),
        |scores| scores.minmax().map(|(least, most)| (least.0, most.0)),
        |plain| orders().map(|p| plain(&p)).minmax().into_option()
    );
    both!(
        "`sum`, against Heap's algorithm",
        |p| p.windows(2).map(|w| x[w[0]].abs_diff(x[w[1]])).sum::<u32>().max(300),
        |scores| scores.sum(),
        |plain| heap_sum(n, 0u64, |p| plain(p).into()).into()
    );
    // These sums are exact in any order.
    let y: &Vec<f64> = &x.iter().map(|&it| f64::from(it) / 8.0).collect();
    both!(
        "`sum` of `f64`, against Heap's algorithm",
        |p| p.windows(2).map(|w| (y[w[0]] - y[w[1]]).abs()).sum::<f64>(),
        |scores| scores.sum(),
        |plain| heap_sum(n, 0.0, plain)
    );
}

#[inline(never)]
fn heap_sum<T: std::ops::AddAssign>(n: usize, mut sum: T, score: impl Fn(&[usize]) -> T) -> T {
    heap_recursive(
        &mut (0..n).collect::<Vec<_>>(),
        #[inline(always)]
        |row| sum += score(row),
    );
    sum
}
