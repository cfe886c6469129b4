//! The fused loop at a size read from input, against Heap's algorithm on the same closure text.

use std::hint::black_box;

use perm_runtime::prelude::*;
use permutohedron::heap_recursive;

use crate::harness::{factorial, figure, numbers, race, ratio, table};

/// Prints one row. `$cost` sees `$table`, its length `$n`, and the row `$p` of indices.
macro_rules! contest {
    ($name:literal, $table:ident: $type:ty, $n:ident, $items:ident => [$($rows:tt)*], |$p:ident| { $($cost:tt)* }) => {{
        #[inline(never)]
        #[allow(unused_variables, reason = "not every spelling needs both")]
        fn fused($table: &[$type]) -> u32 {
            let ($n, mut best) = ($table.len(), u32::MAX);
            let $items: Vec<usize> = (0..$n).collect();
            perms!($($rows)*, |$p| best = best.min({ $($cost)* }));
            best
        }
        #[inline(never)]
        fn heap($table: &[$type]) -> u32 {
            let ($n, mut best) = ($table.len(), u32::MAX);
            heap_recursive(&mut (0..$n).collect::<Vec<_>>(), #[inline(always)] |$p: &mut [usize]| {
                let $p = &*$p;
                best = best.min({ $($cost)* });
            });
            best
        }
        let (input, expected) = (&$table[..], heap(&$table));
        let [ours, peer] = race([
            &mut || assert_eq!(fused(black_box(input)), expected),
            &mut || assert_eq!(heap(black_box(input)), expected),
        ]);
        println!("| {} | {} | {} |", $name, figure(ours / factorial(input.len()) as f64), ratio(ours, peer));
    }};
}

pub fn spellings() {
    table("`perms!` at a run-time size, 10 items", "Closure | ns a row | against `heap_recursive`");
    let d: Vec<Vec<u32>> = (0..10).map(|city| numbers(10, 1000, city)).collect();
    contest!("tour by `windows`", d: Vec<u32>, n, xs => [n], |p| {
        p.windows(2).map(|leg| d[leg[0]][leg[1]]).sum::<u32>() + d[p[p.len() - 1]][p[0]]
    });
    contest!("tour by an index loop to `n`", d: Vec<u32>, n, xs => [n], |p| {
        let mut length = 0;
        for i in 0..n - 1 {
            length += d[p[i]][p[i + 1]];
        }
        length + d[p[n - 1]][p[0]]
    });
    contest!("tour by an index loop to `p.len()`", d: Vec<u32>, n, xs => [n], |p| {
        let mut length = 0;
        for i in 1..p.len() {
            length += d[p[i - 1]][p[i]];
        }
        length + d[p[p.len() - 1]][p[0]]
    });
    contest!("tour by `%`", d: Vec<u32>, n, xs => [n], |p| {
        (0..n).map(|i| d[p[i]][p[(i + 1) % n]]).sum::<u32>()
    });
    contest!("tour by `zip`", d: Vec<u32>, n, xs => [n], |p| {
        p.iter().zip(&p[1..]).map(|(&from, &to)| d[from][to]).sum::<u32>() + d[p[p.len() - 1]][p[0]]
    });
    contest!("tour over a slice, by an index loop to `n`", d: Vec<u32>, n, xs => [&xs], |p| {
        let mut length = 0;
        for i in 0..n {
            length += d[p[i]][p[(i + 1) % n]];
        }
        length
    });
    let time: Vec<Vec<u32>> = (0..10).map(|job| numbers(5, 99, job)).collect();
    contest!("flow shop, 5 machines", time: Vec<u32>, n, xs => [n], |p| {
        let mut done = [0; 5];
        for &job in p {
            let mut ready = 0;
            for machine in 0..5 {
                ready = done[machine].max(ready) + time[job][machine];
                done[machine] = ready;
            }
        }
        done[4]
    });
}
