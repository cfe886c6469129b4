//! Exact permutation tests of a difference in means, for two samples or for pairs.
//!
//! `cargo run --release --example permutation_test -- --help`

mod common;

use std::process::ExitCode;

use indicatif::ProgressBar;
use perm_runtime::scores::{Formula, Score, Scores};
use perm_runtime::{BigUint, prelude::*};

use common::samples::{self, Sample};

const HELP: &str = "\
Usage: permutation_test two-sample FILE
       permutation_test paired FILE

Tests the mean of the first sample less that of the second. two-sample goes through every way to deal
the values to two groups of the same sizes, and paired through every choice of signs for the
differences. FILE is a sheet with a column for each sample; for two-sample the columns may differ in
length, or there may be one column of values beside one that names their groups:
  --values COLUMN        the column of the values, by name or by number
  --groups COLUMN[=A,B]  the column of their groups, and the two to test if there are more

A one-sided p is the share of those ways whose difference is at most, or at least, the observed one.
Ties count on both sides, and so does the observed way. Sums that differ by less than 1e-14 of the sum
of all values' sizes are ties, so that rounding cannot split them. The two-sided p is twice the
smaller one-sided p, and at most 1.

Whole numbers need no list of the ways, so samples of 50 and 50 of them take under a second.
";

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
        let ([a, b], reading) = common::read(file, |text| samples::parse(text, style, are_paired))?;
        common::say!("{file}: {reading}");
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
    })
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
    let (x, k) = ([a, b].concat(), a.len());
    let ways = Combinations::new(x.len(), k).map_err(|error| error.to_string())?.exact_count();
    if let Some((all, x)) = whole_numbers(&ways, &x, k) {
        let sums =
            scores!(combinations(x.len(), k), |group| group.iter().map(|&i| x[i]).sum::<i64>());
        return Ok(count(&sums, all, [x[..k].iter().sum(); 2]));
    }
    let sums = scores!(combinations(x.len(), k), |group| group.iter().map(|&i| x[i]).sum::<f64>());
    Ok(count(&sums, feasible(ways)?, with_ties(a.iter().sum(), &x)))
}

/// The mean difference rises with the sum of those that keep their sign.
fn paired(a: &[f64], b: &[f64]) -> Result<Counts, String> {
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
    Ok(count(&sums, feasible(ways)?, with_ties(gaps.iter().sum(), &[a, b].concat())))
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
    assert!(two_sample(&[0.5; 30], &[0.5; 30]).unwrap_err().contains("118264581564861424 ways"));
    assert!(paired(&[0.0; 200], &[0.0; 200]).unwrap_err().contains("about 1.60e60 ways"));
}

#[test]
fn reads_each_layout() {
    let read = |text, are_paired| {
        samples::parse(text, &Default::default(), are_paired)
            .map(|(both, _)| both.map(|sample| sample.values))
    };
    for text in [
        "a,b\n1.5,3\n4,5\n,6",
        "1.5 3\n4   5\n    6",
        "a,b\n1.5,3\n4,5\nNA,6",
        "id,g,x,note\n7,u,1.5\n8,u,4,late\n9,v,3\n3,v,5\n4,v,6,wet",
        "id,g,x\n,,-\n1.0,u,1.5\n2.0,u,4\n3.0,v,3\n4.0,v,5\n5.0,v,6",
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
        ("group,x\n1,7\n2,8\n1,9", false, "group could name groups"),
        ("u,1\nv,2\nw,3", false, "it has 3"),
        ("1,7,3\n4,5,6", false, "and has 3"),
    ] {
        assert!(read(text, are_paired).unwrap_err().contains(cause), "{text}");
    }
}

/// Each sheet comes with an option that its refusal must name, and the options that then read it.
#[test]
fn a_sheet_with_two_readings_is_refused_with_a_way_on() {
    for (text, named, options, expected) in [
        (
            "dose,len/0.5,4.2/0.5,11.5/0.5,7.3/2,23.6/2,18.5/2,33.9",
            "--groups dose",
            "--groups dose",
            (2, 20),
        ),
        ("dose,len/1,4/1,5/2,6/2,7/3,8/3,9", "--groups dose", "--groups dose=1,3", (2, 6)),
        ("2023,2024/4.2,6.6/5.5,5.6/4.3,6.9", "--header", "--header", (2, 20)),
        ("group,weight,sex/u,1,f/u,2,m/v,5,f/v,6,m", "--groups", "--groups group", (2, 6)),
        ("a,b/1,3/2,4/2,2/1,5", "--columns 1..2", "--columns a,b", (6, 70)),
        ("g,age,x/u,30,1/u,41,2/v,25,5/v,33,6", "--values", "--values x", (2, 6)),
        ("a,1,2,4/b,7,8,9", "--transpose", "--transpose", (2, 20)),
        ("who,a,b/x,1,5/y,2,7/z,4,9/Median,2,7", "--rows 1..3", "--rows 1..3", (2, 20)),
    ] {
        let read = |options| {
            samples::parse(&text.replace('/', "\n"), &common::style::Style::of(options), false)
        };
        assert!(read("").unwrap_err().contains(named), "{text}: {:?}", read(""));
        let ([a, b], _) = read(options).unwrap();
        let counts = two_sample(&a.values, &b.values).unwrap();
        assert_eq!((2 * counts.at_most, counts.all), expected, "{text}");
    }
    let ([a, b], reading) =
        samples::parse("who,a,b\nx,1,5\ny,2,7\nz,6,9\nTotal,9,21", &Default::default(), true)
            .unwrap();
    assert_eq!(paired(&a.values, &b.values), Ok(Counts { at_most: 1, at_least: 8, all: 8 }));
    assert_eq!(reading, "read 3 rows (x to z) of a, b, and left out Total");
    assert_eq!(shown(1.25e-9), "1.250000e-9");
}
