//! `perms!` rewrites its closure for speed. That must never change what the closure does.
#![allow(clippy::needless_range_loop, reason = "index loops are what gets rewritten")]

use perm_runtime::prelude::*;

/// The closure's text in both fused loops and in a plain one, on 300 rows of 8.
macro_rules! same {
    (|$p:ident| $($body:tt)*) => {{
        let (size, mut results) = (8, [vec![], vec![], vec![]]);
        let part = Permutations::new(size).unwrap().range(1000..1300);
        part.for_each(|$p| results[0].push({ $($body)* }));
        perms!(size, &part, |$p| results[1].push({ $($body)* }));
        perms!(8, Perms::new().range(1000..1300), items = [0usize, 1, 2, 3, 4, 5, 6, 7], unroll = 2, |$p| results[2].push({ $($body)* }));
        assert!(results[0].len() == 300 && results[0] == results[1] && results[0] == results[2]);
    }};
}

#[test]
fn a_captured_bound_is_right_whether_or_not_the_guess_is() {
    struct Problem {
        n: usize,
        weights: Vec<usize>,
    }
    for n in [8, 5] {
        let problem = Problem { n, weights: (1..=n).collect() };
        same!(|p| (0..n).map(|i| p[i] * p[(i + 1) % n]).sum::<usize>() + n);
        same!(|p| let mut sum = Problem { n, weights: vec![] }.n; for i in 1..problem.n { sum += p[i - 1] * problem.weights[i] + p[i] } sum);
        same!(|p| (0..problem.weights.len() - 1)
            .fold(format!("{n}"), |text, i| text + &p[i + 1].to_string()));
    }
}

#[test]
fn a_bound_that_the_closure_changes_is_left_alone() {
    let (size, mut n, mut sums) = (8, 8, Vec::new());
    perms!(size, Permutations::new(8).unwrap().range(..240), |p| {
        sums.push((0..n).map(|i| p[i]).sum::<usize>());
        n = 2;
    });
    assert_eq!(sums[..3], [28, 1, 1]);
}

#[test]
fn written_out_loops_keep_their_control_flow() {
    same!(|p| {
        let mut trace = String::new();
        'positions: for (at, &item) in p.iter().chain(p).chain(p).enumerate() {
            if item == 1 {
                continue;
            }
            for turn in 0..4 {
                match (item + turn + at) % 9 {
                    0 => continue 'positions,
                    1 => break,
                    2 if at > 19 => break 'positions,
                    3 => continue,
                    _ => trace = trace + &turn.to_string(),
                }
            }
        }
        trace
    });
}

#[test]
fn inlined_chains_keep_their_meaning() {
    same!(|p| p.windows(2).map(|w| 0.1 * w[0] as f64 - w[1] as f64).sum::<f64>().to_bits());
    same!(|p| p.iter().zip(p.iter().cycle().skip(3)).map(|(a, b)| a + b).product::<usize>());
    same!(|p| p.iter().map(|&item| item as u8).sum::<num_bigint::BigUint>());
    same!(|p| (
        p[2..].iter().map(|item| (item / 4, std::cmp::Reverse(*item))).min(),
        p.iter().skip(9).map(|item| item + 1).max()
    ));
    same!(|p| let mut calls = 0; (p.iter().map(|item| { calls += 1; item.checked_sub(1) }).sum::<Option<usize>>(), calls));
    same!(|p| let mut seen = vec![]; p.iter().zip(&p[1..]).rev().for_each(|(a, b)| seen.push(a + 9 * b)); seen);
}
