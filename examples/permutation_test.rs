//! Exact permutation tests of a difference in means, for two samples or for pairs.
//!
//! `cargo run --release --example permutation_test -- --help`

mod common;

use std::process::ExitCode;

use indicatif::ProgressIterator;
use perm_runtime::scores::{Formula, Scores};
use perm_runtime::{BigUint, prelude::*};

use common::samples::{self, Sample};

const HELP: &str = "\
Usage: permutation_test two-sample FILE
       permutation_test paired FILE

Tests the mean of the first sample less that of the second. two-sample goes through every way to deal
the values to two groups of the same sizes, and paired through every choice of signs for the
differences. FILE is a sheet with a column for each sample; for two-sample the columns may differ in
length, or there may be one column of values beside one that names their groups.

A one-sided p is the share of those ways whose difference is at most, or at least, the observed one.
Ties count on both sides, and so does the observed way. Sums that differ by less than 1e-14 of the sum
of all values' sizes are ties, so that rounding cannot split them. The two-sided p is twice the
smaller one-sided p, and at most 1.
";

/// More would take over ten minutes on a few cores.
const MOST_ROWS: u64 = 1_000_000_000_000;

/// A step of the progress bar.
const ROWS_A_STEP: u128 = 1 << 30;

const TIE: f64 = 1e-14;

/// How many ways give at most the observed difference, at least that, and any.
#[derive(Debug, PartialEq)]
struct Counts {
    at_most: u128,
    at_least: u128,
    all: u128,
}

fn main() -> ExitCode {
    let usage = common::Usage {
        name: "permutation_test",
        help: HELP,
        most_arguments: 2,
        reads_sheets: true,
    };
    usage.run(|arguments, style| {
        let (are_paired, file) = match arguments {
            [test, file] if test == "two-sample" || test == "paired" => (test == "paired", file),
            _ => return Err("give two-sample or paired, and then a file: see --help".into()),
        };
        let [a, b] = common::read(file, |text| samples::parse(text, style, are_paired))?;
        let test = if are_paired { paired } else { two_sample };
        let Counts { at_most, at_least, all } = test(&a.values, &b.values)?;
        let mean = |sample: &Sample| sample.values.iter().sum::<f64>() / sample.values.len() as f64;
        for sample in [&a, &b] {
            common::say!(
                "{}: {} values, mean {:.6}",
                sample.name,
                sample.values.len(),
                mean(sample)
            );
        }
        common::say!("difference {:.6}", mean(&a) - mean(&b));
        let both = all.min(2 * at_most.min(at_least));
        for (side, count) in [("less", at_most), ("greater", at_least), ("two-sided", both)] {
            common::say!("p ({side}) = {count} / {all} = {:.6e}", count as f64 / all as f64);
        }
        Ok(())
    })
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
    let (x, k) = ([a, b].concat(), a.len());
    let all =
        feasible(Combinations::new(x.len(), k).map_err(|error| error.to_string())?.exact_count())?;
    let sums = scores!(combinations(x.len(), k), |group| group.iter().map(|&i| x[i]).sum::<f64>());
    Ok(count(&sums, all, a.iter().sum(), &x))
}

/// The mean difference rises with the sum of those that keep their sign.
fn paired(a: &[f64], b: &[f64]) -> Result<Counts, String> {
    let (gaps, n): (Vec<f64>, _) = (a.iter().zip(b).map(|(a, b)| a - b).collect(), a.len());
    let all = feasible(BigUint::from(1u8) << n)?;
    let sums =
        scores!(tuples(2, n), |keeps| (0..n).map(|i| keeps[i] as f64 * gaps[i]).sum::<f64>());
    Ok(count(&sums, all, gaps.iter().sum(), &[a, b].concat()))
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

fn count(
    sums: &Scores<impl Formula<Score = f64> + Sync>,
    all: u128,
    observed: f64,
    values: &[f64],
) -> Counts {
    let (tie, steps) = (
        TIE * values.iter().map(|value| value.abs()).sum::<f64>(),
        all.div_ceil(ROWS_A_STEP) as usize,
    );
    let mut counts = Counts { at_most: 0, at_least: 0, all };
    for step in (0..steps).progress() {
        let part = sums.shard(step, steps).parallel();
        counts.at_most += part.count_at_most(observed + tie);
        counts.at_least += part.count_at_least(observed - tie);
    }
    counts
}

/// In tenths the sums are whole numbers, so their many ties are exact.
#[test]
fn agrees_with_whole_numbers() {
    use itertools::Itertools;
    let tenths: Vec<i32> = (0..22).map(|at| (at * at * 7 + at) % 13 - 3).collect();
    let x: Vec<f64> = tenths.iter().map(|&value| f64::from(value) / 10.0).collect();
    let tally = |sums: Vec<i32>, observed: i32| {
        let count = |test: fn(&i32, &i32) -> bool| {
            sums.iter().filter(|sum| test(sum, &observed)).count() as u128
        };
        Ok(Counts { at_most: count(i32::le), at_least: count(i32::ge), all: sums.len() as u128 })
    };
    for k in [5, 9] {
        let sums =
            tenths[..14].iter().combinations(k).map(|group| group.into_iter().sum()).collect();
        assert_eq!(two_sample(&x[..k], &x[k..14]), tally(sums, tenths[..k].iter().sum()));
    }
    let gaps: Vec<i32> = (0..11).map(|at| tenths[at] - tenths[at + 11]).collect();
    let sums = gaps
        .iter()
        .map(|&gap| [gap, -gap])
        .multi_cartesian_product()
        .map(|signed| signed.iter().sum());
    assert_eq!(paired(&x[..11], &x[11..]), tally(sums.collect(), gaps.iter().sum()));
}

#[test]
fn too_many_ways_are_refused_with_their_number() {
    assert!(two_sample(&[0.0; 30], &[0.0; 30]).unwrap_err().contains("118264581564861424 ways"));
    assert!(paired(&[0.0; 200], &[0.0; 200]).unwrap_err().contains("about 1.60e60 ways"));
}

#[test]
fn reads_each_layout() {
    let read = |text, are_paired| {
        samples::parse(text, Default::default(), are_paired)
            .map(|both| both.map(|sample| sample.values))
    };
    for text in [
        "a,b\n1.5,3\n4,5\n,6",
        "a;b\n1,5;3\n4;5\n;6",
        "a\tb\n1,5\t3\n4\t5\n\t6,0",
        "group,x\nu,1.5\nv,3\nv,5\nu,4\nv,6",
        "x\tgroup\n1.5\tu\n4\tu\n3\tv\n5\tv\n6\tv",
    ] {
        assert_eq!(read(text, false), Ok([vec![1.5, 4.0], vec![3.0, 5.0, 6.0]]), "{text}");
    }
    assert_eq!(read("who,before,after\nx,1,3\ny,4,5", true), Ok([vec![1.0, 4.0], vec![3.0, 5.0]]));
    for (text, are_paired, cause) in [
        ("a,b\n1,3\n4,", true, "line 3 has no value number 2"),
        ("group,x\n1,7\n2,8\n1,9", false, "group could be a sample"),
        ("u,1\nv,2\nw,3", false, "it has 3"),
        ("1,2,3\n4,5,6", false, "3 columns"),
    ] {
        assert!(read(text, are_paired).unwrap_err().contains(cause), "{text}");
    }
}
