//! Set partitions and integer partitions, against plain successor loops that give the same rows.

use std::hint::black_box;

use perm_runtime::{Rows, family::Family, prelude::*};

use crate::harness::{figure, on_tuned_backends, race, ratio, table};

pub fn against_successors() {
    on_tuned_backends(|backend| {
        table(
            &format!("Splits against a plain successor loop, {backend}"),
            "Family | peer, ns a row | `for_each`, `u8` | `for_each`, `usize`",
        );
        report("set partitions of 12", &SetPartitions::new(12).unwrap(), || {
            set_partitions(black_box(12))
        });
        report("partitions of 70", &Partitions::all(70).unwrap(), || partitions(black_box(70)));
    });
}

fn report<F: Family>(name: &str, wide: &Rows<F>, peer: impl Fn() -> u128) {
    let (bytes, count) = (wide.clone().with_index::<u8>().unwrap(), wide.count().unwrap());
    let [peer, byte_rows, wide_rows] = race([
        &mut || assert_eq!(peer(), count),
        &mut || black_box(&bytes).for_each(|row| _ = black_box(row)),
        &mut || black_box(wide).for_each(|row| _ = black_box(row)),
    ]);
    println!(
        "| {name} | {} | {} | {} |",
        figure(peer / count as f64),
        ratio(byte_rows, peer),
        ratio(wide_rows, peer)
    );
}

/// `blocks[i]` is the number of blocks before item `i`.
fn set_partitions(n: usize) -> u128 {
    let (mut row, mut blocks, mut count) = (vec![0; n], vec![1; n], 0u64);
    loop {
        black_box(&row[..]);
        count += 1;
        let Some(at) = (1..n).rfind(|&at| row[at] < blocks[at]) else { return count.into() };
        row[at] += 1;
        let so_far = blocks[at].max(row[at] + 1);
        for later in at + 1..n {
            (row[later], blocks[later]) = (0, so_far);
        }
    }
}

/// For each length: raise the last part that can rise, and even out the rest.
fn partitions(sum: usize) -> u128 {
    let mut count = 0u64;
    for k in 1..=sum {
        let (mut row, mut from, mut left) = (vec![0; k], 0, sum);
        'rows: loop {
            let (each, larger) = (left / (k - from).max(1), left % (k - from).max(1));
            row[from..]
                .iter_mut()
                .enumerate()
                .for_each(|(at, part)| *part = each + usize::from(at < larger));
            black_box(&row[..]);
            count += 1;
            left = 0;
            for at in (0..k - 1).rev() {
                left += row[at + 1];
                if left > k - 1 - at && (at == 0 || row[at] < row[at - 1]) {
                    (row[at], from, left) = (row[at] + 1, at + 1, left - 1);
                    continue 'rows;
                }
            }
            break;
        }
    }
    count.into()
}
