//! Compares `scores!` with a plain loop on random formulas. A formula is data, so none needs a build.

mod formula;
mod generate;
mod masks;
mod numbers;
mod oracle;
mod questions;
mod rows;
mod saturated;
mod spellings;
mod sums;

use std::collections::BTreeMap;
use std::process::ExitCode;

use clap::Parser;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use formula::Formula;
use numbers::Number;
use oracle::Verdict;
use rows::Rows;

#[derive(Parser)]
#[command(about)]
struct Options {
    /// How many formulas
    #[arg(long, default_value_t = 1000)]
    count: u64,
    /// That of the first formula; each has the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Print each formula that fails, without the instructions that it fails without
    #[arg(long)]
    show: bool,
}

/// Draws and judges one formula.
type Case = fn(&mut StdRng, &Options) -> Verdict;

/// The default types come twice.
const CASES: &[Case] = &[
    case::<u8>,
    case::<u32>,
    case::<u128>,
    case::<usize>,
    case::<i32>,
    case::<i32>,
    case::<i64>,
    case::<f64>,
    case::<f64>,
    masks::case,
    saturated::case,
    spellings::case,
    #[cfg(feature = "every-type")]
    case::<u16>,
    #[cfg(feature = "every-type")]
    case::<u64>,
    #[cfg(feature = "every-type")]
    case::<i8>,
    #[cfg(feature = "every-type")]
    case::<i16>,
    #[cfg(feature = "every-type")]
    case::<i128>,
    #[cfg(feature = "every-type")]
    case::<isize>,
    #[cfg(feature = "every-type")]
    case::<f32>,
];

fn case<T: Number>(rng: &mut StdRng, options: &Options) -> Verdict {
    let rows = Rows::random(rng);
    let list = rows.list();
    let mut formula = generate::formula::<T>(rng, &rows);
    // A formula that panics on most rows never reaches the lanes, so it is drawn again.
    for _ in 0..4 {
        if !oracle::is_tame(&formula, &list) {
            formula = generate::formula(rng, &rows);
        }
    }
    if rng.random_ratio(1, 4) {
        generate::keep_few_rows(&mut formula, rng, &list);
    }
    let seed_of_questions = rng.random();
    let judge = |formula: &Formula<T>| {
        oracle::judge(formula, &rows, &mut StdRng::seed_from_u64(seed_of_questions))
    };
    judge(&formula).map_err(|fault| {
        let number = std::any::type_name::<T>();
        if !options.show {
            return format!("{number}: {fault}");
        }
        let least = shrunk(formula, &judge);
        format!("{number}, {rows:?}: {:?}\n{least}", judge(&least))
    })
}

/// Drops instructions, one at a time, for as long as the formula still fails.
fn shrunk<T: Number>(formula: Formula<T>, judge: &dyn Fn(&Formula<T>) -> Verdict) -> Formula<T> {
    let without = |at: usize| {
        let mut shorter = formula.clone();
        shorter.code.remove(at);
        shorter
    };
    match (0..formula.code.len()).rev().map(without).find(|shorter| judge(shorter).is_err()) {
        Some(shorter) => shrunk(shorter, judge),
        None => formula,
    }
}

fn main() -> ExitCode {
    let options = Options::parse();
    // Many formulas panic, in the plain loop too.
    std::panic::set_hook(Box::new(|_| ()));
    let mut tally = BTreeMap::new();
    let mut failures = 0;
    for seed in options.seed..options.seed + options.count {
        let rng = &mut StdRng::seed_from_u64(seed);
        match CASES[rng.random_range(0..CASES.len())](rng, &options) {
            Ok(how) => *tally.entry(how).or_insert(0) += 1,
            Err(fault) => {
                failures += 1;
                println!("--seed {seed} --count 1 --show: {fault}");
            }
        }
    }
    for (how, formulas) in tally {
        println!("{formulas:7} {how}");
    }
    println!("{} passed, {failures} failed", options.count - failures);
    ExitCode::from(u8::from(failures > 0))
}
