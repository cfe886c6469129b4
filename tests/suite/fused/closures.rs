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

/// What a user's own macro passes in keeps its grouping.
#[test]
fn fragments_keep_their_grouping() {
    macro_rules! totals {
        ($w:expr, $n:expr, $small:pat) => {{
            let mut s = [0; 9];
            perms!(4, |p| s[0] += $w * p[0] as u32);
            search!(4, (), |(), _, _| Some(()), |(), p| s[1] += $w * p[0] as u32);
            combinations!(2, 4, |[a, _]| s[2] += $w * a as u32);
            multicombinations!(2, ($w * 2) as usize, |_| s[3] += 1);
            tuples!(($w * 2) as usize - 3, 2, |_| s[4] += 1);
            perms!($n * 2, |_| s[5] += 1);
            perms!(4, |p| s[6] += vec![$w * p[0] as u32][0]);
            perms!(4, |p| s[7] += if let &$small = &p[0] { $w.pow(2) } else { 0 });
            let x = [1u32, 2];
            s[8] = scores!(2, |p| $w * x[p[0]]).max().unwrap().0;
            s
        }};
    }
    macro_rules! forwarded {
        ($n:expr) => {
            totals!(1 + 2u32, $n, 0 | 1)
        };
    }
    let one = 1;
    assert_eq!(forwarded!(one + 1), [108, 108, 12, 21, 8, 24, 108, 108, 6]);
}

#[test]
fn any_write_to_a_bound_is_seen() {
    struct Pair {
        n: usize,
    }
    macro_rules! raise {
        ($a:expr, $b:expr) => {
            if $b > $a {
                $a = $b
            }
        };
    }
    macro_rules! sum {
        ($n:ident, $p:ident, $($write:tt)*) => {{
            let (mut $n, mut s) = (4, 0);
            #[allow(unused_macros, reason = "one case calls it")]
            macro_rules! shrink { () => { $n = 1 } }
            perms!(4, |$p| { for i in 0..$n { s += $p[i] as usize } $($write)*; });
            s
        }};
    }
    let first_row_then_first_items = 6 + 36;
    assert_eq!(sum!(n, p, [n, _] = [1, 2]), first_row_then_first_items);
    assert_eq!(sum!(n, p, Pair { n } = Pair { n: 1 }), first_row_then_first_items);
    assert_eq!(sum!(n, p, n.clone_from(&1)), first_row_then_first_items);
    assert_eq!(sum!(n, p, shrink!()), first_row_then_first_items);
    let (mut n, mut s) = (0, 0);
    perms!(4, |p| {
        raise!(n, 1 + p[0] as usize);
        for i in 0..n {
            s += p[i] as usize
        }
    });
    assert_eq!(s, 80);
}

#[test]
fn names_that_are_spelled_alike_stay_apart() {
    macro_rules! sum {
        ($extra:expr) => {{
            let (n, mut s) = (4, 0);
            perms!(4, |p| for i in 0..n {
                s += p[i] as usize + $extra
            });
            s
        }};
    }
    let n = 100;
    assert_eq!(sum!(n - 1), 9648);
    let (n, mut s) = (4, 0);
    perms!(4, |p| for i in 0..n {
        s += Some(p[i] as usize)
            .map(
                #[inline(always)]
                |n| n + 1,
            )
            .unwrap()
    });
    assert_eq!(s, 240);
}

#[test]
fn chains_take_and_compare_as_the_standard_ones_do() {
    /// Its operators and its `cmp` disagree about zeros and NaNs.
    #[derive(Debug, PartialEq, PartialOrd)]
    struct Total(f64);
    impl Eq for Total {}
    #[allow(clippy::derive_ord_xor_partial_ord, reason = "that is the case")]
    impl Ord for Total {
        fn cmp(&self, other: &Self) -> std::cmp::Ordering {
            self.0.total_cmp(&other.0)
        }
    }
    let (w, x) = ([1; 7], [0.0, -0.0, f64::NAN, 0.0, -0.0, 0.0, -f64::NAN, 0.0]);
    same!(|p| (0..8).map(|i| p[i].abs_diff(p[i + 1])).zip(&w).map(|(a, b)| a * b).sum::<usize>());
    same!(|p| p[5..].iter().map(|&item| Total(x[item])).min().unwrap().0.to_bits());
    same!(|p| p[5..].iter().map(|&item| Total(x[item])).max().unwrap().0.to_bits());
    same!(|p| let mut calls = 0; p.iter().map(|_| calls += 1).skip(2).take(0).for_each(|()| ()); calls);
}

#[test]
fn a_static_in_a_macro_is_one_static() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    macro_rules! ticket {
        () => {{
            static NEXT: AtomicUsize = AtomicUsize::new(0);
            NEXT.fetch_add(1, Relaxed)
        }};
    }
    let mut last = 0;
    perms!(4, |p| for _ in p.iter() {
        for _ in 0..2 {
            last = ticket!();
        }
    });
    assert_eq!(last, 24 * 4 * 2 - 1);
}

#[test]
#[allow(non_upper_case_globals, reason = "that is a case")]
fn valid_closures_compile() {
    fn read_n() -> usize {
        4
    }
    const fn four() -> usize {
        4
    }
    let (mut sums, mut lazy) = ([0; 4], Vec::new());
    let narrow: u32 = 4;
    perms!(4, |p| for i in 0..narrow {
        sums[0] += p[i as usize] as usize
    });
    const n: usize = 4;
    perms!(4, |p| for i in 0..n {
        sums[1] += [0; n + 1][i] + p[i] as usize
    });
    perms!(read_n(), |p| sums[2] += p.iter().sum::<usize>());
    perms!(four(), |p| sums[3] += p.inverse().iter().map(|&item| item as usize).sum::<usize>());
    perms!(4, |p| for i in 0..p.len() {
        for _ in 0..p[i] {
            lazy.push((0..i).map(|x| x + 1));
        }
    });
    assert_eq!((sums, lazy.len()), ([144; 4], 144));
}
