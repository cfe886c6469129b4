//! Runs the everyday programs on their inputs.

mod programs;

use std::{fmt::Debug, hint::black_box};

use itertools::Itertools;

use crate::harness::{figure, numbers, race, ratio, table};
pub use programs::*;

/// A debug build gets smaller inputs.
const SMALL: bool = cfg!(debug_assertions);

pub fn times<I: ?Sized, R: PartialEq + Debug, const N: usize>(
    input: &I,
    programs: [fn(&I) -> R; N],
) -> [f64; N] {
    assert!(programs.iter().all(|run| run(input) == programs[0](input)));
    let mut runs = programs.map(|run| move || drop(black_box(black_box(run)(black_box(input)))));
    race(runs.each_mut().map(|run| run as _))
}

pub fn one_word() {
    let build = if SMALL { ", debug build" } else { "" };
    table(
        &format!("One word added to an itertools program{build}"),
        "Program | ms | against itertools | against nested loops",
    );
    let mut gains = Vec::new();
    let mut report = |name: &str, times: &[f64]| {
        let loops = times.get(2).map_or(String::new(), |&loops| ratio(times[1], loops));
        println!(
            "| {name} | {} | {} | {loops} |",
            figure(times[1] / 1e6),
            ratio(times[1], times[0])
        );
        gains.push(times[0] / times[1]);
    };
    let size = |small: usize, large: usize| black_box(if SMALL { small } else { large });

    let distance: Vec<_> = (0..size(8, 11)).map(|city| numbers(size(8, 11), 1000, city)).collect();
    report("route: `permutations`, `map`, `min`", &times(&distance[..], route()));
    report("route in a `for` loop", &times(&distance[..], route_loop()));
    let puzzles = [
        vec![1000, 91, -90, 1, -9000, -900, 10, -1],
        vec![9900, 900, -10, 1009, -100, 1, -10_000],
        vec![100_002, 9000, 1000, 200, 20, 100_000, 9900, -99_010, -1000, -1],
    ];
    report(
        "alphametic: `permutations`, `find`",
        &times(&puzzles[size(1, 0)..size(2, 3)], alphametic()),
    );
    report(
        "subset sum: `powerset`, `filter`, `count`",
        &times(&numbers(size(14, 21), 50, 1)[..], subset_sum()),
    );
    let rising = |seed| {
        numbers(5 + numbers(1, 4, seed)[0] as usize, 5, seed + 1).into_iter().scan(
            0,
            |level, step| {
                *level += step;
                Some(*level)
            },
        )
    };
    let reports: Vec<Vec<u32>> =
        (0..size(2000, 100_000)).map(|seed| rising(seed).collect()).collect();
    report("drop one: tiny `combinations`, `any`", &times(&reports[..], drop_one()));
    let deals: Vec<Vec<u32>> = (0..size(500, 30_000))
        .map(|seed| numbers(30, 52, seed).into_iter().unique().take(7).collect())
        .collect();
    let ([rows, ours], [arrays, our_arrays]) = (poker(), poker_arrays());
    report("poker: 5 of 7, `map`, `max`", &times(&deals[..], [rows, ours, poker_loops]));
    report("poker on `array_combinations`", &times(&deals[..], [arrays, our_arrays, poker_loops]));
    let corners: Vec<(i64, i64)> =
        numbers(size(400, 6000), 99_999, 2).into_iter().map(i64::from).tuples().collect();
    let [theirs, ours] = pairs();
    report(
        "pairs: `array_combinations`, `map`, `max`",
        &times(&corners[..], [theirs, ours, pairs_loops]),
    );
    report("pairs in a `for` loop", &times(&corners[..], pairs_loop()));
    report(
        "triples: `combinations` in a `for` loop",
        &times(&numbers(size(40, 200), 2000, 3)[..], triples()),
    );
    report("operators: `multi_cartesian_product`, `any`", &times(&equations()[..], operators()));
    report("codes: `filter`, `collect` as `Vec`s", &times(&size(4, 7), codes()));
    report("pairs: `collect` as rows", &times(&numbers(size(100, 1000), 9, 4)[..], kept_pairs()));
    report("triples: `collect` as rows", &times(&size(30, 140), kept_triples()));
    report("orders of 9: `collect` as rows", &times(&size(7, 9), kept_orders()));
    report(
        "subsets: a `for` loop over `flat_map`",
        &times(&numbers(size(12, 19), 50, 1)[..], subsets_loop()),
    );
    report("anagrams: `collect` as `String`s", &times(&"abracada"[size(2, 0)..], anagrams()));
    let guests = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"];
    let seats = guests[size(2, 0)..].iter().copied();
    let likes = seats.clone().cartesian_product(seats).zip(numbers(64, 99, 5)).collect();
    report("seating: a `HashMap` in the body", &times(&likes, seating()));
    let names = numbers(size(30, 90), 9999, 6).iter().map(u32::to_string).collect_vec();
    report("teams of owned `String`s", &times(&names[..], owned_names()));
    report("amplifiers: a heavy body", &times(&numbers(20, 99, 7)[..], amplifiers()));

    let mean = (gains.iter().map(|gain| gain.ln()).sum::<f64>() / gains.len() as f64).exp();
    println!("| geometric mean | | {} | |", ratio(1.0, mean));
}
