//! Writes random closures, compiles them, and compares each macro with a plain loop over the same text.

mod choice;
mod loops;
mod project;
mod scores;

use std::collections::BTreeMap;
use std::{path::PathBuf, process::ExitCode};

use clap::{Parser, ValueEnum};

use {choice::Choice, project::Verdict};

#[derive(Clone, Copy, ValueEnum)]
enum Macros {
    /// `perms!`, `search!`, `combinations!`, `multicombinations!` and `tuples!`
    Loops,
    /// `scores!`
    Scores,
}

#[derive(Parser)]
#[command(about)]
struct Options {
    macros: Macros,
    /// How many closures
    #[arg(long, default_value_t = 100)]
    count: u64,
    /// That of the first closure; each has the next
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Build them optimised, and with no overflow checks
    #[arg(long)]
    release: bool,
    /// Count the closures that stay out of lanes by their causes
    #[arg(long)]
    causes: bool,
    /// The checkout whose library is tested
    #[arg(long, default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))]
    checkout: PathBuf,
}

/// A function body on one line. It panics where two answers differ, and returns a word on how it ran.
struct Case {
    seed: u64,
    kind: &'static str,
    code: String,
}

fn main() -> std::io::Result<ExitCode> {
    let options = Options::parse();
    let (name, support, write): (_, _, fn(Choice) -> Case) = match options.macros {
        Macros::Loops => ("loops", include_str!("../support/loops.rs"), loops::case),
        Macros::Scores => ("scores", include_str!("../support/scores.rs"), scores::case),
    };
    let seeds = options.seed..options.seed + options.count;
    let cases: Vec<Case> = seeds.map(|seed| write(Choice::new(seed))).collect();
    let verdicts = project::judge(name, support, &cases, &options)?;

    let (mut tally, mut failed) = (BTreeMap::new(), 0);
    for (case, verdict) in cases.iter().zip(&verdicts) {
        let (word, cause) = match verdict {
            Verdict::Agrees(how) if options.causes => (how.as_str(), None),
            Verdict::Agrees(how) => (how.split(':').next().unwrap_or_default(), None),
            Verdict::Differs(cause) => ("DIFFERS", Some(cause)),
            Verdict::Refused(cause) => ("DOES NOT COMPILE", Some(cause)),
        };
        *tally.entry((case.kind, word)).or_insert(0) += 1;
        if let Some(cause) = cause {
            failed += 1;
            println!("--seed {} --count 1 ({}): {word}: {cause:.400}", case.seed, case.kind);
        }
    }
    tally.iter().for_each(|((kind, word), cases)| println!("{cases:6} {kind}: {word}"));
    println!("{} passed, {failed} failed", cases.len() - failed);
    Ok(ExitCode::from(u8::from(failed > 0)))
}
