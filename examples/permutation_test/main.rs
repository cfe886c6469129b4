//! Exact permutation tests of a difference in means, for two samples or for pairs.
//!
//! `cargo run --release --example permutation_test -- --help`

#[path = "../common/mod.rs"]
mod common;
mod samples;

use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use indicatif::ProgressBar;
use perm_runtime::scores::{Formula, Score, Scores};
use perm_runtime::{BigUint, prelude::*};

use samples::{Layout, Sample};

/// Tests the mean of the first sample less that of the second.
///
/// A one-sided p is the share of all ways whose difference is at most, or at least, the observed one.
/// Ties count on both sides, and so does the observed way. Sums that differ by less than 1e-14 of the sum
/// of all values' sizes are ties, so that rounding cannot split them. The two-sided p is twice the
/// smaller one-sided p, and at most 1.
///
/// Values with few digits need no list of the ways, so samples of 50 and 50 of them are quick.
#[derive(Parser)]
struct Arguments {
    test: Test,
    /// A sheet with a column for each sample. For two-sample the columns may differ in length, or there
    /// may be one column of values beside one that names their groups.
    file: String,
    #[command(flatten)]
    layout: Layout,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Test {
    /// Every way to deal the values to two groups of the same sizes
    TwoSample,
    /// Every choice of signs for the differences
    Paired,
}

/// More would take over ten minutes on a few cores.
const MOST_ROWS: u64 = 1_000_000_000_000;

/// The same for the states of a dynamic program: one for each value, size of group and partial sum.
const MOST_STATES: f64 = 1e10;

const STEPS_OF_BAR: f64 = 1000.0;

const TIE: f64 = 1e-14;

/// How many ways give at most the observed difference, at least that, and any.
#[derive(Debug, PartialEq)]
struct Counts {
    at_most: u128,
    at_least: u128,
    all: u128,
}

fn main() -> ExitCode {
    common::finish(run(Arguments::parse()))
}

fn run(Arguments { test, file, layout }: Arguments) -> Result<(), String> {
    let are_paired = test == Test::Paired;
    let parse = |text: &str| samples::parse(text, &layout, are_paired);
    let ([a, b], reading) = common::read(&file, layout.options.encoding, parse)?;
    common::say!("{file}: read {reading}");
    let test = if are_paired { paired } else { two_sample };
    let Counts { at_most, at_least, all } = test(&a.values, &b.values)?;
    let mean = |sample: &Sample| sample.values.iter().sum::<f64>() / sample.values.len() as f64;
    for sample in [&a, &b] {
        common::say!(
            "{}: {} values, mean {}",
            sample.name,
            sample.values.len(),
            shown(mean(sample))
        );
    }
    common::say!("difference {}", shown(mean(&a) - mean(&b)));
    let both = all.min(2 * at_most.min(at_least));
    for (side, count) in [("less", at_most), ("greater", at_least), ("two-sided", both)] {
        common::say!("p ({side}) = {count} / {all} = {:.6e}", count as f64 / all as f64);
    }
    Ok(())
}

/// The values in the largest decimal unit that makes them all whole, or else as they are.
fn in_whole_units(values: Vec<f64>) -> Vec<f64> {
    let scaled = |value: f64, scale: f64| (value * scale).round();
    let fits = |&scale: &f64| values.iter().all(|&value| scaled(value, scale) / scale == value);
    match (0..=9).map(|digits| 10f64.powi(digits)).find(fits) {
        Some(scale) => values.iter().map(|&value| scaled(value, scale)).collect(),
        None => values,
    }
}

/// With at least four digits that matter.
fn shown(value: f64) -> String {
    if value == 0.0 || value.abs() >= 1e-3 { format!("{value:.6}") } else { format!("{value:.6e}") }
}

/// The difference in means rises with the sum of the first group.
fn two_sample(a: &[f64], b: &[f64]) -> Result<Counts, String> {
    if a.is_empty() || b.is_empty() {
        return Err("a sample has no values".into());
    }
    if a.len() > b.len() {
        return two_sample(b, a).map(|other| Counts {
            at_most: other.at_least,
            at_least: other.at_most,
            ..other
        });
    }
    let (x, k) = (in_whole_units([a, b].concat()), a.len());
    let ways = Combinations::new(x.len(), k).map_err(|error| error.to_string())?.exact_count();
    if let Some((all, x)) = whole_numbers(&ways, &x, k) {
        let sums =
            scores!(combinations(x.len(), k), |group| group.iter().map(|&i| x[i]).sum::<i64>());
        return Ok(count(&sums, all, [x[..k].iter().sum(); 2]));
    }
    let sums = scores!(combinations(x.len(), k), |group| group.iter().map(|&i| x[i]).sum::<f64>());
    Ok(count(&sums, feasible(ways)?, with_ties(x[..k].iter().sum(), &x)))
}

/// The mean difference rises with the sum of those that keep their sign.
fn paired(a: &[f64], b: &[f64]) -> Result<Counts, String> {
    let both = in_whole_units([a, b].concat());
    let (a, b) = both.split_at(a.len());
    let gaps: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    let n = gaps.len();
    let ways = BigUint::from(1u8) << n;
    if let Some((all, gaps)) = whole_numbers(&ways, &gaps, 1) {
        let sums =
            scores!(tuples(2, n), |keeps| (0..n).map(|i| keeps[i] as i64 * gaps[i]).sum::<i64>());
        return Ok(count(&sums, all, [gaps.iter().sum(); 2]));
    }
    let sums =
        scores!(tuples(2, n), |keeps| (0..n).map(|i| keeps[i] as f64 * gaps[i]).sum::<f64>());
    Ok(count(&sums, feasible(ways)?, with_ties(gaps.iter().sum(), &both)))
}

/// The number of ways and the values as integers, if their partial sums are few enough to count by.
fn whole_numbers(ways: &BigUint, values: &[f64], sizes: usize) -> Option<(u128, Vec<i64>)> {
    let sums: f64 = values.iter().map(|value| value.abs()).sum();
    let are_few = sums * (values.len() * sizes) as f64 <= MOST_STATES;
    let are_whole = values.iter().all(|value| value.fract() == 0.0);
    let all =
        u128::try_from(ways).ok().filter(|&all| are_few && are_whole && all <= u128::MAX / 2)?;
    Some((all, values.iter().map(|&value| value as i64).collect()))
}

fn feasible(rows: BigUint) -> Result<u128, String> {
    let digits = rows.to_string();
    let shown = match digits.len() {
        ..=30 => digits,
        len => format!("about {}.{}e{}", &digits[..1], &digits[1..3], len - 1),
    };
    let few = u64::try_from(rows).ok().filter(|&rows| rows <= MOST_ROWS).map(u128::from);
    few.ok_or(format!("there are {shown} ways, and an exact test takes at most {MOST_ROWS}: estimate p from a random sample of them"))
}

/// The least and the greatest sum that tie with the observed one.
fn with_ties(observed: f64, values: &[f64]) -> [f64; 2] {
    let tie = TIE * values.iter().map(|value| value.abs()).sum::<f64>();
    [observed - tie, observed + tie]
}

fn count<T: Score>(
    sums: &Scores<impl Formula<Score = T> + Sync>,
    all: u128,
    [low, high]: [T; 2],
) -> Counts {
    let bar = ProgressBar::new(STEPS_OF_BAR as u64);
    let sums = sums.progress(|done| bar.set_position((done * STEPS_OF_BAR) as u64)).parallel();
    let counts =
        Counts { at_most: sums.count_at_most(high), at_least: sums.count_at_least(low), all };
    bar.finish_and_clear();
    counts
}

/// Tenths are counted as whole numbers. Sevenths are not, and rounding must not split their many ties.
#[test]
fn agrees_with_whole_numbers() {
    use itertools::Itertools;
    let steps: Vec<i32> = (0..22).map(|at| (at * at * 7 + at) % 13 - 3).collect();
    let tally = |sums: Vec<i32>, observed: i32| {
        let count = |test: fn(&i32, &i32) -> bool| {
            sums.iter().filter(|sum| test(sum, &observed)).count() as u128
        };
        Ok(Counts { at_most: count(i32::le), at_least: count(i32::ge), all: sums.len() as u128 })
    };
    for unit in [10.0, 7.0] {
        let x: Vec<f64> = steps.iter().map(|&value| f64::from(value) / unit).collect();
        for k in [5, 9] {
            let sums =
                steps[..14].iter().combinations(k).map(|group| group.into_iter().sum()).collect();
            assert_eq!(two_sample(&x[..k], &x[k..14]), tally(sums, steps[..k].iter().sum()));
        }
        let gaps: Vec<i32> = (0..11).map(|at| steps[at] - steps[at + 11]).collect();
        let signed = gaps.iter().map(|&gap| [gap, -gap]).multi_cartesian_product();
        let sums = signed.map(|signed| signed.iter().sum());
        assert_eq!(paired(&x[..11], &x[11..]), tally(sums.collect(), gaps.iter().sum()));
    }
}

/// With only zeros and ones, the test is Fisher's exact one.
#[test]
fn takes_fifty_and_fifty_whole_numbers() {
    let ones = |count: usize| (0..50).map(|at| f64::from(at < count)).collect::<Vec<_>>();
    let choose = |n, k| Combinations::new(n, k).unwrap().count().unwrap();
    let ways = |ones: usize| choose(50, ones) * choose(50, 50 - ones);
    let expected = Counts {
        at_most: (0..=20).map(ways).sum(),
        at_least: (20..=50).map(ways).sum(),
        all: choose(100, 50),
    };
    assert_eq!(two_sample(&ones(20), &ones(30)), Ok(expected));
}

#[test]
fn too_many_ways_are_refused_with_their_number() {
    assert!(
        two_sample(&[1.0 / 3.0; 30], &[0.5; 30]).unwrap_err().contains("118264581564861424 ways")
    );
    assert!(paired(&[0.0; 200], &[0.0; 200]).unwrap_err().contains("about 1.60e60 ways"));
}

#[test]
fn one_decimal_is_as_exact_as_none() {
    let whole: Vec<f64> = (0..60).map(|at| f64::from(at * at % 47)).collect();
    let tenths: Vec<f64> = whole.iter().map(|value| value / 10.0).collect();
    assert_eq!(
        two_sample(&tenths[..30], &tenths[30..]),
        Ok(two_sample(&whole[..30], &whole[30..]).unwrap())
    );
    assert_eq!(shown(1.25e-9), "1.250000e-9");
}
