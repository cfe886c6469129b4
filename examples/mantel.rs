//! An exact Mantel test: are two matrices of distances between the same objects correlated?
//!
//! `cargo run --release --example mantel -- --help`

mod common;

use std::process::ExitCode;

use clap::Parser;
use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use common::square::{self, places};
use common::{numbers::is_number, options::Options};

/// Correlates two symmetric matrices over their pairs of objects.
///
/// Where both have names, and not just one has numbers for them, objects are matched by those, and
/// otherwise by position. p is the share of all relabellings of the second whose Pearson r is at least
/// the observed one, and the two-sided p that of those whose r is at least as far from 0. An r within
/// 1e-10 of that counts as a tie, so that rounding cannot split equal sums.
#[derive(Parser)]
struct Arguments {
    /// A sheet for each matrix. Without them, 11 objects are made up.
    #[arg(value_name = "FILE")]
    files: Vec<String>,
    #[command(flatten)]
    options: Options,
}

/// Far above the rounding of a sum whose terms' sizes add up to at most 1, and far below any
/// difference that measured data can show.
const TIE: f64 = 1e-10;
/// Two cells that face each other may differ by this share, as a program may round them differently.
const ROUNDING: f64 = 1e-9;
/// 16! rows would take days.
const LARGEST: usize = 15;

type Matrix = Vec<Vec<f64>>;

fn main() -> ExitCode {
    common::finish(run(Arguments::parse()))
}

fn run(Arguments { files, options }: Arguments) -> Result<(), String> {
    let read = |file: &str| {
        common::read(file, options.encoding, |text| {
            let sheet = square::parse(text, &options)?;
            common::say!("{file}: {}", sheet.reading);
            Ok((standardised(&sheet.rows)?, sheet.names))
        })
    };
    let ((x, x_names), (y, y_names)) = match &files[..] {
        [] => ((standardised(&made_up(11, 0.0))?, None), (standardised(&made_up(11, 9.0))?, None)),
        [first, second] => (read(first)?, read(second)?),
        _ => return Err("give two files, or none".into()),
    };
    if x.len() != y.len() {
        return Err(format!("one matrix has {} objects, and the other {}", x.len(), y.len()));
    }
    // Numbers only count the rows, and say nothing of names that are words.
    let are_numbers = |names: &[String]| names.iter().all(|name| is_number(name));
    let names = x_names.zip(y_names).filter(|(first, own)| are_numbers(first) == are_numbers(own));
    common::say!("objects are matched by {}", if names.is_some() { "name" } else { "position" });
    let y = names.map_or(Ok(y.clone()), |(first, own)| matched(&y, &own, &first))?;
    let (r, [greater, either]) = test(&x, &y);
    let all: u128 = (1..=x.len() as u128).product();
    let share = |count: u128| format!("{count} / {all} = {:.3e}", count as f64 / all as f64);
    common::say!("r = {r:.4}, p = {}", share(greater));
    common::say!("p (two-sided) = {}", share(either));
    Ok(())
}

/// The matrix with its objects in the order of `names`.
fn matched(matrix: &Matrix, own: &[String], names: &[String]) -> Result<Matrix, String> {
    let order = places(names, own)
        .map_err(|cause| format!("the two matrices must name the same objects: {cause}"))?;
    Ok(order.iter().map(|&row| order.iter().map(|&column| matrix[row][column]).collect()).collect())
}

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (1..n).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// Shifted and scaled so that over the pairs the sum is 0, and that of the squares 1.
fn standardised(matrix: &Matrix) -> Result<Matrix, String> {
    let n = matrix.len();
    if !(3..=LARGEST).contains(&n) {
        return Err(format!("there are {n} objects, and an exact test takes 3 to {LARGEST}"));
    }
    let differ = |a: f64, b: f64| (a - b).abs() > ROUNDING * a.abs().max(b.abs());
    if let Some((i, j)) = pairs(n).find(|&(i, j)| differ(matrix[i][j], matrix[j][i])) {
        return Err(format!(
            "the matrix is not symmetric: row {} has {}, but row {} has {}: mend it, or leave one triangle empty",
            i + 1,
            matrix[i][j],
            j + 1,
            matrix[j][i]
        ));
    }
    let values = pairs(n).map(|(i, j)| matrix[i][j]);
    if values.clone().all(|value| value == matrix[1][0]) {
        return Err("all its distances are equal, so there is no correlation".into());
    }
    let mean = values.clone().sum::<f64>() / values.clone().count() as f64;
    let spread = values.map(|value| (value - mean).powi(2)).sum::<f64>().sqrt();
    let cell = |i: usize, j: usize| (matrix[i.max(j)][i.min(j)] - mean) / spread;
    Ok((0..n).map(|i| (0..n).map(|j| cell(i, j)).collect()).collect())
}

/// The observed r, how many relabellings reach it, and how many reach its size on either side.
fn test(x: &Matrix, y: &Matrix) -> (f64, [u128; 2]) {
    let n = x.len();
    let observed: f64 = pairs(n).map(|(i, j)| x[i][j] * y[i][j]).sum();
    let correlations = scores!(n, |p| {
        let mut r = 0.0;
        for i in 1..n {
            for j in 0..i {
                r += x[i][j] * y[p[i]][p[j]];
            }
        }
        r
    });
    let correlations = correlations.parallel();
    let greater = correlations.count_at_least(observed - TIE);
    let size = observed.abs() - TIE;
    let either = match observed > 0.0 {
        _ if size <= 0.0 => (1..=n as u128).product(),
        true => greater + correlations.count_at_most(-size),
        false => correlations.count_at_least(size) + correlations.count_at_most(-size),
    };
    (observed, [greater, either])
}

/// Distances between points on a line, each moved by up to `noise`.
fn made_up(n: usize, noise: f64) -> Matrix {
    let mut rng = StdRng::seed_from_u64(1);
    let points: Vec<f64> = (0..n).map(|point| point as f64 + noise * rng.random::<f64>()).collect();
    points.iter().map(|a| points.iter().map(|b| (a - b).abs()).collect()).collect()
}

/// In tenths the sums are whole numbers, so their many ties are exact.
#[test]
fn agrees_with_whole_numbers() {
    use itertools::Itertools;
    let tenths = [|i: usize, j: usize| i.abs_diff(j), |i, j| (i * j + i + j) % 4 + 1];
    let [x, y] = tenths.map(|entry| {
        standardised(&(0..7).map(|i| (0..7).map(|j| entry(i, j) as f64 / 10.0).collect()).collect())
            .unwrap()
    });
    let sums = (0..7)
        .permutations(7)
        .map(|p| pairs(7).map(|(i, j)| tenths[0](i, j) * tenths[1](p[i], p[j])).sum::<usize>())
        .collect_vec();
    assert!(sums.iter().filter(|&&sum| sum == sums[0]).count() > 50);
    let total: usize = sums.iter().sum();
    let size = |sum: usize| (sum * sums.len()).abs_diff(total);
    let greater = sums.iter().filter(|&&sum| sum >= sums[0]).count();
    let either = sums.iter().filter(|&&sum| size(sum) >= size(sums[0])).count();
    assert_eq!(test(&x, &y).1, [greater as u128, either as u128]);
    assert!(
        standardised(&vec![vec![0.0, 0.3, 1.0], vec![0.1 + 0.2, 0.0, 2.0], vec![1.0, 2.0, 0.0]])
            .is_ok()
    );
    assert!((test(&x, &x).0 - 1.0).abs() < TIE);
}

#[test]
fn objects_are_matched_by_name() {
    let read = |text| square::parse(text, &Default::default()).unwrap();
    let first = read(",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0");
    let (second, names) = (read(",b,C,a\nC,3,0,2\na,1,2,0\nb,0,3,1"), first.names.unwrap());
    assert_eq!(matched(&second.rows, &second.names.unwrap(), &names), Ok(first.rows));
    let others = ["a", "b", "d"].map(String::from);
    assert!(
        matched(&second.rows, &others, &names).unwrap_err().contains("\"c\" is on only one side")
    );
}
