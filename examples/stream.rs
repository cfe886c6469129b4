//! Streams all 12! permutations through the SIMD kernel, checks them, and prints the rate.
//!
//! `cargo run --release -p perm-stream`

use std::{hint::black_box, time::Instant};

use perm_runtime::{Backend, prelude::*};

const ALL: Perms<12> = perms!(12);

fn main() {
    // It has no dependency but the library, so that it is quick to build.
    if let Some(argument) = std::env::args().nth(1) {
        eprintln!("Usage: stream\n\nStreams and checks all 12! rows. It takes no arguments.");
        std::process::exit(if argument == "--help" { 0 } else { 2 });
    }
    let started = Instant::now();
    ALL.for_each_block(|block| _ = black_box(block));
    let seconds = started.elapsed().as_secs_f64();

    let rows = check(ALL).expect("the rows are distinct permutations, in order");
    assert_eq!(rows, (1..=12).product());
    println!("backend: {}", Backend::current());
    println!("checked: {rows} rows, each a permutation and each greater than the last");
    let rate = rows as f64 / seconds / 1e9;
    println!(
        "streamed in {seconds:.3} s: {rate:.1} billion rows a second, {:.0} GB/s",
        rate * 12.0
    );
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
