//! Computing on each row: the fused loop against peers that run the same closure text.

use std::hint::black_box;

use itertools::Itertools;
use perm_runtime::prelude::*;
use permutohedron::{LexicalPermutation, heap_recursive};
use rayon::{ThreadPoolBuilder, prelude::*};

use crate::harness::{factorial, figure, race, ratio, table};

/// A function that runs `$loop` and returns what that leaves in `$result`.
macro_rules! contender {
    ($input:ident: $type:ty, $result:ident = $start:expr, $loop:block) => {{
        #[inline(never)]
        #[allow(clippy::ptr_arg, reason = "the type of the input is what is measured")]
        fn run($input: &$type) -> f64 {
            let mut $result = $start;
            $loop
            $result as f64
        }
        run
    }};
}

/// Times one loop body under the fused loop, `heap_recursive`, `next_permutation` and itertools, in
/// ns a row. Each runs in a function of its own, sees the row as an array, and must get the same `$result`.
macro_rules! contest {
    ($k:literal, $input:ident: $type:ty, $result:ident = $start:expr, |$p:ident| $body:block) => {{
        let contenders: [fn(&$type) -> f64; 4] = [
            contender!($input: $type, $result = $start, { perms!($k, |$p| $body) }),
            contender!($input: $type, $result = $start, {
                let mut row = Perm::<$k>::IDENTITY.to_array();
                heap_recursive(&mut row, #[inline(always)] |row| {
                    let $p: &[u8; $k] = row.first_chunk().unwrap();
                    $body
                });
            }),
            contender!($input: $type, $result = $start, {
                let mut row = Perm::<$k>::IDENTITY.to_array();
                loop {
                    let $p = &row;
                    $body
                    if !row.next_permutation() {
                        break;
                    }
                }
            }),
            contender!($input: $type, $result = $start, {
                (0..$k).permutations($k).for_each(|row| {
                    let $p: &[u8; $k] = row.first_chunk().unwrap();
                    $body
                });
            }),
        ];
        let expected = contenders[0](&$input);
        let mut runs = contenders.map(|run| {
            let input = &$input;
            move || assert_eq!(run(black_box(input)), expected)
        });
        race(runs.each_mut().map(|run| run as _)).map(|time| time / factorial($k) as f64)
    }};
}

macro_rules! tour {
    ($distance:ident: $type:ty, $longest:expr) => {
        contest!(11, $distance: $type, best = $longest, |p| {
            let mut length = $distance[11][p[0] as usize];
            for i in 0..10 {
                length += $distance[p[i] as usize][p[i + 1] as usize];
            }
            length += $distance[p[10] as usize][11];
            if length < best {
                best = length;
            }
        })
    };
}

/// Irregular numbers from 1 to 997.
pub fn matrix<const N: usize>(salt: usize) -> [[u32; N]; N] {
    let entry = |from: usize, to: usize| ((from * 31 + to * 17 + salt).pow(3) % 997 + 1) as u32;
    std::array::from_fn(|from| std::array::from_fn(|to| entry(from, to)))
}

pub fn nested(matrix: [[u32; 12]; 12]) -> Vec<Vec<u32>> {
    matrix.map(Vec::from).into()
}

pub fn tours() {
    table(
        "Shortest of the 11! tours of 12 cities, fused loop",
        "Distances | ns a row | `next_permutation` | `heap_recursive` | itertools",
    );
    let (integers, fixed) = (nested(matrix(5)), matrix::<16>(5));
    let floats: Vec<Vec<f64>> =
        integers.iter().map(|row| row.iter().map(|&d| d.into()).collect()).collect();
    for (name, [ours, heap, lexical, itertools]) in [
        ("Vec<Vec<u32>>", tour!(integers: Vec<Vec<u32>>, u32::MAX)),
        ("Vec<Vec<f64>>", tour!(floats: Vec<Vec<f64>>, f64::MAX)),
        ("[[u32; 16]; 16]", tour!(fixed: [[u32; 16]; 16], u32::MAX)),
    ] {
        println!(
            "| `{name}` | {} | {} | {} | {} |",
            figure(ours),
            ratio(ours, lexical),
            ratio(ours, heap),
            ratio(ours, itertools),
        );
    }
}

pub fn examples() {
    table(
        "Inner loops of the examples, 10! rows",
        "Example | ns a row | against the best peer | which is",
    );
    let report = |name: &str, [ours, peers @ ..]: [f64; 4]| {
        let named = peers.into_iter().zip(["`heap_recursive`", "`next_permutation`", "itertools"]);
        let (best, peer) = named.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("| {name} | {} | {} | {peer} |", figure(ours), ratio(ours, best));
    };

    let plant = [matrix::<10>(1), matrix(2)];
    report(
        "quadratic assignment",
        contest!(10, plant: [[[u32; 10]; 10]; 2], best = u32::MAX, |p| {
            let [flow, distance] = plant;
            let mut cost = 0;
            for i in 1..10 {
                for j in 0..i {
                    cost += flow[i][j] * distance[p[i] as usize][p[j] as usize];
                }
            }
            best = best.min(cost);
        }),
    );

    let ranks = [[-9, -7, -5, -3, -1, 1, 3, 5, 7, 9], [-7, -9, 1, -3, -5, 7, -1, 9, 3, 5]];
    report(
        "Spearman test",
        contest!(10, ranks: [[i32; 10]; 2], extreme = 0u64, |p| {
            let [x, y] = ranks;
            let covariance: i32 = (0..10).map(|i| x[i] * y[p[i] as usize]).sum();
            extreme += u64::from(covariance.abs() >= 234);
        }),
    );

    let weights = [1000, 91, -90, 1, -9000, -900, 10, -1, 0, 0];
    report(
        "alphametic",
        contest!(10, weights: [i64; 10], solutions = 0u64, |p| {
            let balance: i64 = (0..10).map(|letter| weights[letter] * i64::from(p[letter])).sum();
            if balance == 0 {
                solutions += 1;
            }
        }),
    );

    let _unused = ();
    report(
        "pancake flips",
        contest!(10, _unused: (), most = 0u32, |p| {
            let mut stack = p.iter().rfold(0u128, |stack, &pancake| stack << 8 | u128::from(pancake));
            let mut flips = 0;
            while stack as u8 != 0 {
                let below = 120 - 8 * u32::from(stack as u8);
                stack = stack & !(u128::MAX >> below) | stack.swap_bytes() >> below;
                flips += 1;
            }
            most = most.max(flips);
        }),
    );
}

#[inline(never)]
fn shortest_path(distance: &[Vec<u32>], part: Perms<11>) -> u32 {
    let mut best = u32::MAX;
    perms!(11, part, |p| {
        let legs = (0..10).map(|i| distance[p[i] as usize][p[i + 1] as usize]);
        best = best.min(legs.sum());
    });
    best
}

pub fn threads() {
    table("Two threads against one", "Work | speed-up");
    let distance = nested(matrix(5));
    let shortest = |part| shortest_path(&distance, part);
    let pools =
        [1, 2].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let [serial, parallel] =
        race([&mut || _ = black_box(shortest(black_box(Perms::new()))), &mut || {
            _ = black_box(pools[1].install(|| Perms::<11>::new().par_parts().map(shortest).min()))
        }]);
    println!("| fused loop on `par_parts` | {} |", ratio(parallel, serial));

    let sum = || Perms::<11>::new().par_iter().map(|p| u64::from(p[9] ^ p[10])).sum::<u64>();
    let [one, two] = race([&mut || _ = black_box(pools[0].install(sum)), &mut || {
        _ = black_box(pools[1].install(sum))
    }]);
    println!("| `par_iter` | {} |", ratio(two, one));
}
