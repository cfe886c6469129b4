//! Quadratic assignment: put each facility on a site so that heavy flows travel short distances.
//!
//! `cargo run --release --example assignment -- --help`

mod common;
mod time_limit;

use std::{num::NonZeroU16, process::ExitCode};

use clap::Parser;
use perm_runtime::{prelude::*, scores::Found};
use rand::{RngExt, SeedableRng, rngs::StdRng};

use time_limit::TimeLimit;

/// Finds the permutation p with the least sum of `flow[i][j] * distance[p[i]][p[j]]` over all i and j.
#[derive(Parser)]
struct Arguments {
    /// As in QAPLIB: the size, then the two matrices, which need not be symmetric. Without it the
    /// problem is a made-up one of size 12. Sites count from 0.
    file: Option<String>,
    /// Such as utf-16le [default: UTF-8, or what a byte-order mark says]
    #[arg(long, value_name = "NAME", value_parser = common::options::encoding)]
    encoding: Option<&'static encoding_rs::Encoding>,
    #[command(flatten)]
    limit: TimeLimit,
}

/// Up to so many facilities are searched to the end, unless the user sets a time. 17! rows would take days.
const FEW: usize = 16;

type Matrix = Vec<Vec<u32>>;

fn main() -> ExitCode {
    common::finish(run(Arguments::parse()))
}

fn run(Arguments { file, encoding, limit }: Arguments) -> Result<(), String> {
    let [flow, distance] =
        file.map_or(Ok(made_up(12)), |file| common::read(&file, encoding, parse))?;
    common::say!("{} facilities and as many sites", flow.len());
    let Found { best, bound, .. } = cheapest(&flow, &distance, &limit)?;
    let (cost, sites) = best.expect("the first permutation is always scored");
    common::say!("{}", time_limit::gap(cost as f64, bound.map(|bound| bound as f64)));
    common::say!("cost {cost} with the facilities on sites {sites:?}");
    Ok(())
}

/// The format of Burkard, Karisch and Rendl's library. Some copies put the optimum after the size.
fn parse(text: &str) -> Result<[Matrix; 2], String> {
    let words: Vec<_> = common::words((1..).zip(text.lines())).collect();
    let (&first, rest) = words.split_first().ok_or("there are no numbers in it")?;
    let size: usize = common::plain::<NonZeroU16>(first, "a size from 1 to 65535")?.get().into();
    let (needed, on_first_line) =
        (2 * size * size, rest.iter().take_while(|word| word.0 == first.0).count());
    let entries = if on_first_line == 1 { &rest[1..] } else { rest };
    if entries.len() != needed {
        return Err(format!(
            "two matrices of size {size} have {needed} entries, but there are {}",
            entries.len()
        ));
    }
    let entries =
        entries.iter().map(|&word| common::plain(word, "a whole number from 0 to 4294967295"));
    let entries = entries.collect::<Result<Vec<u32>, _>>()?;
    Ok([0, needed / 2]
        .map(|start| entries[start..].chunks(size).take(size).map(Vec::from).collect()))
}

fn cheapest(
    flow: &Matrix,
    distance: &Matrix,
    limit: &TimeLimit,
) -> Result<Found<u64, Vec<usize>>, String> {
    let sum =
        |matrix: &Matrix| matrix.iter().flatten().map(|&entry| u128::from(entry)).sum::<u128>();
    let largest = |matrix: &Matrix| u128::from(*matrix.iter().flatten().max().unwrap_or(&0)).max(1);
    let (n, dearest) = (flow.len(), sum(flow).max(1) * largest(distance));
    if dearest > u64::MAX.into() {
        return Err(format!("a cost could reach {dearest}, which is past 2^64"));
    }
    let costs = scores!(n, |site| {
        let mut cost = 0;
        for i in 0..n {
            for j in 0..n {
                cost += u64::from(flow[i][j]) * u64::from(distance[site[i]][site[j]]);
            }
        }
        cost
    });
    Ok(limit.least(&costs, n <= FEW))
}

/// Random flows, and street distances between sites laid out four to a row.
fn made_up(n: usize) -> [Matrix; 2] {
    let mut rng = StdRng::seed_from_u64(1);
    let between = |a: usize, b: usize| ((a / 4).abs_diff(b / 4) + (a % 4).abs_diff(b % 4)) as u32;
    let flow = (0..n).map(|_| (0..n).map(|_| rng.random_range(0..10)).collect()).collect();
    [flow, (0..n).map(|a| (0..n).map(|b| between(a, b)).collect()).collect()]
}

#[test]
fn agrees_with_itertools() {
    use itertools::Itertools;
    let [flow, streets] = made_up(6);
    let one_way: Matrix = flow.iter().rev().cloned().collect();
    let far: Matrix =
        one_way.iter().map(|row| row.iter().map(|entry| entry << 28).collect()).collect();
    for distance in [streets, one_way, far] {
        let term = |site: &[usize], i: usize, j: usize| {
            u64::from(flow[i][j]) * u64::from(distance[site[i]][site[j]])
        };
        let cost =
            |site: &[usize]| (0..6).cartesian_product(0..6).map(|(i, j)| term(site, i, j)).sum();
        assert_eq!(
            cheapest(&flow, &distance, &TimeLimit::default()).unwrap().best,
            (0..6).permutations(6).map(|site| (cost(&site), site)).min()
        );
    }
}

#[test]
fn reads_qaplib() {
    let expected = Ok([vec![vec![0, 1], vec![2, 0]], vec![vec![0, 3], vec![4, 0]]]);
    assert!(
        ["2\n\n0 1\n2 0\n\n0 3 4\n0", " 2 10\n0 1 2 0 0 3 4 0"]
            .iter()
            .all(|text| parse(text) == expected)
    );
    for (text, cause) in
        [("2\n0 1 2 0", "have 8 entries"), ("1\n0\n1.5", "line 3: \"1.5\""), ("0", "1 to 65535")]
    {
        assert!(parse(text).unwrap_err().contains(cause));
    }
}
