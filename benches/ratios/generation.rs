//! Generating rows: `fill`, blocks and the iterator.

use std::hint::black_box;

use itertools::Itertools;
use perm_runtime::prelude::*;
use permutohedron::{LexicalPermutation, heap_recursive};

use crate::harness::{factorial, figure, on_tuned_backends, race, race_on, ratio, table};
use crate::reference::{SLACK, baseline, hand_written, plain_stores, streaming_stores};

pub fn fill() {
    // One allocation, as a user's `vec!` would be aligned, and touched so that it is warm.
    let mut buffer = vec![1; factorial(12) * 12 + SLACK + 64];
    on_tuned_backends(|backend| {
        table(
            &format!("`fill` of a warm buffer, {backend}"),
            "k | ps a byte | time over the store limit | against the baseline | against a hand-written fold | against the generic driver",
        );
        fill_row(perms!(5), &mut buffer);
        fill_row(perms!(6), &mut buffer);
        fill_row(perms!(7), &mut buffer);
        fill_row(perms!(8), &mut buffer);
        fill_row(perms!(9), &mut buffer);
        fill_row(perms!(10), &mut buffer);
        fill_row(perms!(11), &mut buffer);
        fill_row(perms!(12), &mut buffer);
    });
}

fn fill_row<const K: usize>(emitted: Perms<K>, buffer: &mut [u8]) {
    let (len, generic) = (factorial(K) * K, Perms::<K>::new());
    let has_baseline = baseline(K, buffer);
    let folds: [fn(&mut [u8]) -> bool; 2] =
        [hand_written::<K, 4>, if K > 5 { hand_written::<K, 5> } else { hand_written::<K, 4> }];
    // The hand-written fold gets the aligned start that it is made for.
    let lead = buffer.as_ptr().align_offset(64);
    let check = |table: &[u8]| {
        let mut written = table[..len].chunks(K);
        emitted.for_each(|row| assert_eq!(Some(&row[..]), written.next()));
    };
    if has_baseline {
        check(buffer);
        for fold in folds {
            fold(&mut buffer[lead..]);
            check(&buffer[lead..]);
        }
    }
    let [ours, generic, reference, shallow, deep, limits @ ..] = race_on(
        buffer,
        [
            &mut |out| black_box(&emitted).fill(black_box(&mut out[..len])).unwrap(),
            &mut |out| black_box(&generic).fill(black_box(&mut out[..len])).unwrap(),
            &mut |out| _ = baseline(black_box(K), black_box(out)),
            &mut |out| _ = folds[0](black_box(&mut out[lead..])),
            &mut |out| _ = folds[1](black_box(&mut out[lead..])),
            &mut |out| black_box(&mut out[..len]).fill(1),
            &mut |out| plain_stores(black_box(&mut out[..len])),
            &mut |out| streaming_stores(black_box(&mut out[..len])),
        ],
    );
    let over_limit = ours / limits.into_iter().fold(f64::INFINITY, f64::min);
    println!(
        "| {K} | {} | {} | {} | {} | {} |",
        figure(ours * 1e3 / len as f64),
        figure(over_limit),
        if has_baseline { ratio(ours, reference) } else { "needs AVX2".into() },
        if has_baseline { ratio(ours, shallow.min(deep)) } else { "needs AVX2".into() },
        ratio(ours, generic),
    );
}

pub fn blocks() {
    on_tuned_backends(|backend| {
        table(
            &format!("`for_each_block`, up to 10! rows, {backend}"),
            "k | ps a byte | against the generic driver",
        );
        macro_rules! rows {
            ($($k:literal)*) => { $(block_row(perms!($k));)* };
        }
        rows!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    });
}

fn block_row<const K: usize>(emitted: Perms<K>) {
    let rows = factorial(K.min(10));
    let [emitted, generic] = [emitted, Perms::new()].map(|all| all.range(..rows as u128));
    let stream = |all: &Perms<K>| black_box(all).for_each_block(|block| _ = black_box(block));
    let [ours, generic] = race([&mut || stream(&emitted), &mut || stream(&generic)]);
    println!("| {K} | {} | {} |", figure(ours * 1e3 / (rows * K) as f64), ratio(ours, generic));
}

pub fn peers() {
    const ALL: Perms<10> = perms!(10);
    on_tuned_backends(|backend| {
        table(
            &format!("All permutations of 10, {backend}"),
            "Form | ns a row | `next_permutation` | `heap_recursive` | itertools",
        );
        let mut block = [0u8; 14_400];
        let [blocks, iterator, fold, stores, lexical, heap, itertools] = race([
            &mut || ALL.for_each_block(|block| _ = black_box(block)),
            &mut || {
                for p in ALL {
                    black_box(&p);
                }
            },
            &mut || ALL.iter().for_each(|p| _ = black_box(&p)),
            &mut || (0..2520).for_each(|_| plain_stores(black_box(&mut block))),
            &mut || {
                let mut p = Perm::<10>::IDENTITY.to_array();
                loop {
                    black_box(&p);
                    if !p.next_permutation() {
                        break;
                    }
                }
            },
            &mut || heap_recursive(&mut Perm::<10>::IDENTITY.to_array(), |p| _ = black_box(p)),
            &mut || (0..10u8).permutations(10).for_each(|p| _ = black_box(&p)),
        ]);
        for (form, ours) in [
            ("`for_each_block`", blocks),
            ("`for` loop", iterator),
            ("`Iterator::for_each`", fold),
            ("storing as many constant bytes", stores),
        ] {
            println!(
                "| {form} | {} | {} | {} | {} |",
                figure(ours / factorial(10) as f64),
                ratio(ours, lexical),
                ratio(ours, heap),
                ratio(ours, itertools),
            );
        }
    });
}
