//! An exact two-sided test of Spearman's rank correlation, with ties.
//!
//! `cargo run --release --example spearman`

mod common;

use perm_runtime::prelude::*;

fn main() {
    clap::Command::new("spearman")
        .about("Tests the rank correlation of 12 made-up pairs exactly.")
        .get_matches();
    let hours_of_practice = [2.0, 9.5, 4.0, 7.0, 1.0, 12.0, 4.0, 6.5, 3.0, 10.0, 8.0, 5.0];
    let scores = [51.0, 80.0, 66.0, 61.0, 58.0, 77.0, 49.0, 72.0, 66.0, 90.0, 57.0, 70.0];
    let (x, y) = (centred_ranks(&hours_of_practice), centred_ranks(&scores));
    let rho = f64::from(dot(&x, &y)) / (f64::from(dot(&x, &x)) * f64::from(dot(&y, &y))).sqrt();
    let (extreme, all) = as_extreme(x, y);
    common::say!("rho = {rho:.4}, p = {extreme} / {all} = {:.6}", extreme as f64 / all as f64);
}

/// Twice each value's mid-rank, less the mean: whole numbers, so that no comparison is rounded.
fn centred_ranks<const N: usize>(values: &[f64; N]) -> [i32; N] {
    values.map(|value| values.iter().map(|other| value.total_cmp(other) as i32).sum())
}

#[inline(always)]
fn dot<const N: usize>(x: &[i32; N], y: &[i32; N]) -> i32 {
    (0..N).map(|i| x[i] * y[i]).sum()
}

/// How many pairings correlate at least as strongly as the observed one, and how many there are.
fn as_extreme<const N: usize>(x: [i32; N], y: [i32; N]) -> (u64, u128) {
    let (observed, mut extreme) = (dot(&x, &y).abs(), 0);
    perms!(N, items = y, |shuffled| extreme += u64::from(dot(&x, shuffled).abs() >= observed));
    (extreme, perms!(N).count().expect("N! fits in u128"))
}

/// The null distribution, built up over subsets of the `y` values without listing any permutation.
#[test]
fn agrees_with_dynamic_programming() {
    let x = centred_ranks(&[1.0, 2.0, 2.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]);
    let y = centred_ranks(&[3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0, 5.0]);
    assert_eq!(x[..4], [-8, -5, -5, -2]);
    let mut ways = vec![std::collections::BTreeMap::<i32, u64>::new(); 1 << 9];
    ways[0].insert(0, 1);
    for used in 0..511usize {
        for (sum, count) in ways[used].clone() {
            for next in (0..9).filter(|next| used >> next & 1 == 0) {
                *ways[used | 1 << next]
                    .entry(sum + x[used.count_ones() as usize] * y[next])
                    .or_default() += count;
            }
        }
    }
    let extreme = ways[511].iter().filter(|(sum, _)| sum.abs() >= dot(&x, &y).abs());
    assert_eq!(as_extreme(x, y), (extreme.map(|(_, count)| count).sum(), 362_880));
}
