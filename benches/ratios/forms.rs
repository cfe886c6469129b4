//! One tour in each form of the library, against itertools and the best other peer.

use std::hint::black_box;

use itertools::Itertools;
use perm_runtime::prelude::*;
use permutohedron::{LexicalPermutation, heap_recursive};

use crate::everyday::times;
use crate::harness::{factorial, figure, numbers, ratio, table};

type Distances = [Vec<u32>];

const STOPS: usize = 10;

/// A function of the distances, whose loop goes over the orders of all cities but the last.
macro_rules! shortest {
    (|$d:ident, $n:ident, $best:ident| $($loop:tt)*) => {
        |$d: &Distances| {
            let ($n, mut $best) = ($d.len() - 1, u32::MAX);
            $($loop)*;
            $best
        }
    };
}

macro_rules! length {
    ($d:ident, $n:ident, $p:ident) => {{
        let mut length = $d[$n][$p[0]];
        for i in 1..$p.len() {
            length += $d[$p[i - 1]][$p[i]];
        }
        length + $d[$p[$p.len() - 1]][$n]
    }};
}

pub fn one_tour() {
    table(
        "One tour of 11 cities, the size read at run time",
        "Form | ns a row | itertools | the better of Heap's algorithm and `next_permutation`",
    );
    let distance: Vec<_> =
        (0..=black_box(STOPS)).map(|city| numbers(STOPS + 1, 1000, city)).collect();
    let [itertools, lexical, heap, forms @ ..] = times(
        &distance[..],
        [
            shortest!(|d, n, best| (0..n)
                .permutations(n)
                .for_each(|p| best = best.min(length!(d, n, p)))),
            shortest!(|d, n, best| {
                let mut p = (0..n).collect_vec();
                loop {
                    best = best.min(length!(d, n, p));
                    if !p.next_permutation() {
                        break;
                    }
                }
            }),
            shortest!(|d, n, best| heap_recursive(
                &mut (0..n).collect_vec(),
                #[inline(always)]
                |p: &mut [usize]| best = best.min(length!(d, n, p))
            )),
            shortest!(|d, n, best| for p in (0..n).pool().permutations(n) {
                best = best.min(length!(d, n, p))
            }),
            shortest!(|d, n, best| (0..n)
                .pool()
                .permutations(n)
                .for_each(|p| best = best.min(length!(d, n, p)))),
            shortest!(|d, n, best| perms!(n, |p| best = best.min(length!(d, n, p)))),
            |d| {
                let n = d.len() - 1;
                let lengths = scores!(n, |p| {
                    let mut length = d[n][p[0]];
                    for i in 1..p.len() {
                        length += d[p[i - 1]][p[i]];
                    }
                    length + d[p[p.len() - 1]][n]
                });
                lengths.min().unwrap().0
            },
        ],
    );
    for (name, ours) in
        ["`pool()` in a `for` loop", "`pool()` with `for_each`", "`perms!`", "`scores!`"]
            .iter()
            .zip(forms)
    {
        println!(
            "| {name} | {} | {} | {} |",
            figure(ours / factorial(STOPS) as f64),
            ratio(ours, itertools),
            ratio(ours, heap.min(lexical))
        );
    }
}
