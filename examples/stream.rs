//! Streams all 12! permutations through the SIMD kernel, checks them, and prints the rate.
//!
//! `cargo run --release -p perm-stream`

use std::io::{self, ErrorKind, Write};
use std::{hint::black_box, process::ExitCode, time::Instant};

use perm_runtime::{Backend, prelude::*};

const ALL: Perms<12> = perms!(12);

fn main() -> ExitCode {
    // It has no dependency but the library, so that it is quick to build.
    if let Some(argument) = std::env::args().nth(1) {
        _ = writeln!(
            io::stderr(),
            "Usage: stream\n\nStreams and checks all 12! rows. It takes no arguments."
        );
        return ExitCode::from(if argument == "--help" { 0 } else { 2 });
    }
    let started = Instant::now();
    ALL.for_each_block(|block| _ = black_box(block));
    let seconds = started.elapsed().as_secs_f64();

    let rows = check(ALL).expect("the rows are distinct permutations, in order");
    assert_eq!(rows, (1..=12).product());
    let rate = rows as f64 / seconds / 1e9;
    let written = writeln!(
        io::stdout(),
        "backend: {}\nchecked: {rows} rows, each a permutation and each greater than the last\n\
         streamed in {seconds:.3} s: {rate:.1} billion rows a second, {:.0} GB/s",
        Backend::current(),
        rate * 12.0
    );
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "cannot write to standard output: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Counts the rows if they are all permutations and strictly increase. 12! such rows are all of them.
fn check(all: Perms<12>) -> Option<u64> {
    let (mut rows, mut previous, mut sound) = (0, 0, true);
    all.for_each(|p| {
        let mut padded = [0; 16];
        padded[..12].copy_from_slice(&**p);
        let key = u128::from_be_bytes(padded);
        let seen = p.iter().fold(0u32, |seen, &item| seen | 1 << item.min(31));
        sound &= seen == 0xfff && key > previous;
        (rows, previous) = (rows + 1, key);
    });
    sound.then_some(rows)
}

#[test]
fn the_check_counts_sound_rows() {
    assert_eq!(check(ALL.range(1000..101_000)), Some(100_000));
}
