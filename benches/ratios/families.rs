//! The families with run-time sizes.

use std::hint::black_box;

use itertools::Itertools;
use perm_runtime::prelude::*;
use permutohedron::LexicalPermutation;

use crate::harness::{figure, on_tuned_backends, race, ratio, table};

/// Races `peer` against `for_each` on `usize` and on byte rows, and against blocks of bytes.
fn report(name: &str, wide: &impl Sequence, bytes: &impl Sequence, peer: &mut dyn FnMut()) {
    let [peer, wide_rows, byte_rows, blocks] = race([
        peer,
        &mut || black_box(wide).for_each(|row| _ = black_box(row)),
        &mut || black_box(bytes).for_each(|row| _ = black_box(row)),
        &mut || black_box(bytes).for_each_block(|block| _ = black_box(block)),
    ]);
    println!(
        "| {name} | {} | {} | {} | {} |",
        figure(peer / wide.count().unwrap() as f64),
        ratio(byte_rows, peer),
        ratio(wide_rows, peer),
        ratio(blocks, peer),
    );
}

macro_rules! report {
    ($name:literal, $family:expr, $peer:expr) => {{
        let family = $family.unwrap();
        report($name, &family, &family.clone().with_index::<u8>().unwrap(), &mut || $peer);
    }};
}

const COLUMNS: &str =
    "Family | peer, ns a row | `for_each`, `u8` | `for_each`, `usize` | blocks, `u8`";

fn pool(n: u8) -> std::ops::Range<u8> {
    0..black_box(n)
}

fn consume<T>(rows: impl Iterator<Item = T>) {
    rows.for_each(|row| _ = black_box(&row));
}

pub fn against_itertools() {
    on_tuned_backends(|backend| {
        table(&format!("Families against itertools, {backend}"), COLUMNS);
        report!(
            "combinations, 8 of 30",
            Combinations::new(30, 8),
            consume(pool(30).combinations(8))
        );
        report!(
            "the same, `array_combinations`",
            Combinations::new(30, 8),
            consume(pool(30).array_combinations::<8>())
        );
        report!(
            "multicombinations, 10 of 16",
            Multicombinations::new(16, 10),
            consume(pool(16).combinations_with_replacement(10))
        );
        report!(
            "tuples, 6^9",
            Tuples::new(&[6; 9]),
            consume((0..9).map(|_| pool(6)).multi_cartesian_product())
        );
        report!(
            "permutations, 6 of 16",
            Permutations::partial(16, 6),
            consume(pool(16).permutations(6))
        );
    });
}

pub fn own_items() {
    table("`for_each` over 8 of 30", "Rows of | ns a row | time over `usize` rows");
    let names: Vec<String> = (0..30).map(|name| name.to_string()).collect();
    let (indices, teams) = (Combinations::new(30, 8).unwrap(), names.iter().pool().combinations(8));
    let over = indices.clone().over(&names).unwrap();
    let times = race([
        &mut || black_box(&indices).for_each(|row| _ = black_box(row)),
        &mut || black_box(&over).for_each(|row| _ = black_box(row)),
        &mut || black_box(&teams).sequence().for_each(|row| _ = black_box(row)),
        &mut || black_box(&teams).clone().for_each(|row| _ = black_box(&row)),
    ]);
    for (name, time) in [
        "`usize`",
        "references, by `over`",
        "references, by a pool's `sequence`",
        "a pool's own, each owned",
    ]
    .iter()
    .zip(times)
    {
        println!(
            "| {name} | {} | {} |",
            figure(time / indices.count().unwrap() as f64),
            figure(time / times[0])
        );
    }
}

pub fn against_successors() {
    on_tuned_backends(|backend| {
        table(&format!("Families against a plain successor loop on bytes, {backend}"), COLUMNS);
        report!(
            "multiset, 4 4 3 3",
            Multiset::new(&[4, 4, 3, 3]),
            multiset_by_successor(&[4, 4, 3, 3])
        );
        report!("derangements of 11", Derangements::new(11), derangements_by_successor(11));
        report!("Gray, 6^9", Gray::new(&[6; 9]), gray_by_successor(black_box(&[6; 9])));
    });
}

fn multiset_by_successor(counts: &[usize]) {
    let mut row: Vec<u8> =
        (0..).zip(black_box(counts)).flat_map(|(item, &count)| vec![item; count]).collect();
    loop {
        black_box(&row[..]);
        if !row.next_permutation() {
            return;
        }
    }
}

/// Skips every permutation under a prefix that has a fixed point.
fn derangements_by_successor(n: u8) {
    let mut row: Vec<u8> = pool(n).collect();
    loop {
        match row.iter().enumerate().position(|(at, &item)| usize::from(item) == at) {
            Some(fixed) => row[fixed + 1..].reverse(),
            None => _ = black_box(&row[..]),
        }
        if !row.next_permutation() {
            return;
        }
    }
}

fn gray_by_successor(radices: &[u8]) {
    let (mut row, mut steps) = (vec![0u8; radices.len()], vec![1i8; radices.len()]);
    'rows: loop {
        black_box(&row[..]);
        for ((digit, step), &radix) in row.iter_mut().zip(&mut steps).zip(radices).rev() {
            if digit.wrapping_add_signed(*step) < radix {
                *digit = digit.wrapping_add_signed(*step);
                continue 'rows;
            }
            *step = -*step;
        }
        return;
    }
}

/// Races a fused loop, whole and as one part, against the `for` loops that follow the body.
macro_rules! nested {
    ($name:literal, $fused:ident, $family:expr, $size:literal, $n:ident, $($item:ident in $range:expr),*) => {{
        fn hit(weights: &[u32], [a, b, c, d]: [usize; 4]) -> u64 {
            u64::from(weights[a] + weights[b] + weights[c] + weights[d] == 1000)
        }
        let by_hand = |weights: &[u32]| {
            let ($n, mut hits) = (weights.len(), 0);
            nested!(@loops { hits += hit(weights, [$($item),*]) } $($item in $range,)*);
            hits
        };
        let whole = |weights: &[u32]| {
            let mut hits = 0;
            $fused!(4, weights.len(), |row| hits += hit(weights, row));
            hits
        };
        let part = |weights: &[u32]| {
            let ($n, mut hits) = (weights.len(), 0);
            $fused!(4, &$family.unwrap(), |row| hits += hit(weights, row));
            hits
        };
        let weights: Vec<u32> = (0..$size).map(|i| i * i * 7 % 503).collect();
        let (weights, expected) = (&weights, by_hand(&weights));
        let mut runs = [&by_hand as &dyn Fn(&[u32]) -> u64, &whole, &part]
            .map(|run| move || assert_eq!(black_box(run)(black_box(weights)), expected));
        let [by_hand, whole, part] = race(runs.each_mut().map(|run| run as _));
        println!("| {} | {} | {} |", $name, ratio(whole, by_hand), ratio(part, by_hand));
    }};
    (@loops $body:block) => { $body };
    (@loops $body:block $item:ident in $range:expr, $($rest:tt)*) => {
        for $item in $range {
            nested!(@loops $body $($rest)*)
        }
    };
}

pub fn against_nested_loops() {
    table(
        "Fused loops against hand-written nested loops, four-sum",
        "Loop | over a pool | over a sequence or a part of it",
    );
    nested!("`combinations!`, 4 of 100", combinations, Combinations::new(n, 4), 100, n, a in 0..n, b in a + 1..n, c in b + 1..n, d in c + 1..n);
    nested!("`multicombinations!`, 4 of 100", multicombinations, Multicombinations::new(n, 4), 100, n, a in 0..n, b in a..n, c in b..n, d in c..n);
    nested!("`tuples!`, 50^4", tuples, Tuples::new(&[n; 4]), 50, n, a in 0..n, b in 0..n, c in 0..n, d in 0..n);
}

pub fn ranks() {
    table(
        "`get` and `rank` in microseconds, with n and k ten times as large",
        "Family | `get` | ten times | `rank` | ten times",
    );
    scaling("permutations of 30", |x| Permutations::new(30 * x));
    scaling("permutations, 6 of 16", |x| Permutations::partial(16 * x, 6 * x));
    scaling("combinations, 8 of 30", |x| Combinations::new(30 * x, 8 * x));
    scaling("multicombinations, 10 of 16", |x| Multicombinations::new(16 * x, 10 * x));
    scaling("tuples, 6^9", |x| Tuples::new(&vec![6 * x; 9 * x]));
    scaling("Gray, 6^9", |x| Gray::new(&vec![6 * x; 9 * x]));
    scaling("multiset, 4 items 4 times", |x| Multiset::new(&vec![4; 4 * x]));
    scaling("the same, length 8", |x| Multiset::partial(&vec![4; 4 * x], 8 * x));
    scaling("derangements of 20", |x| Derangements::new(20 * x));
    scaling("first-fastest of 20", |x| FirstFastest::new(20 * x));
}

fn scaling<S: Sequence<Item = Vec<usize>, Row = [usize]>>(
    name: &str,
    family: impl Fn(usize) -> Result<S, perm_runtime::Error>,
) {
    let [small, large] = [1, 10].map(|times| {
        let family = family(times).unwrap();
        let rank = family.count().unwrap_or(u128::MAX) / 7 * 5;
        let row = family.get(rank).unwrap();
        race([&mut || _ = black_box(family.get(black_box(rank))), &mut || {
            assert_eq!(family.rank(black_box(&row)), Ok(rank))
        }])
    });
    let [get, rank] = [0, 1]
        .map(|op| format!("{} | {}x", figure(small[op] / 1e3), figure(large[op] / small[op])));
    println!("| {name} | {get} | {rank} |");
}
