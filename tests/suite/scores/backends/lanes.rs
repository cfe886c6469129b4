//! `scores!` on every size and type of number, against a scalar loop over the same text.
#![allow(
    clippy::needless_range_loop,
    clippy::unnecessary_cast,
    clippy::unnecessary_min_or_max,
    reason = "the text is a user's"
)]

use std::ops::ControlFlow::{Break, Continue};
use std::panic::catch_unwind;

use itertools::Itertools;
use perm_runtime::prelude::*;
use perm_runtime::scores::{Formula, Score, Scores};

use crate::common::{contract::POOLS, factorial, on_each_backend, oracle, scores};

fn check<T: Score>(
    all: &Scores<impl Formula<Score = T>>,
    n: usize,
    start: u128,
    len: usize,
    scalar: &dyn Fn(&[usize]) -> T,
) {
    let bytes = oracle(n, start, len);
    let rows =
        (0..len).map(|row| bytes[row * n..][..n].iter().map(|&item| usize::from(item)).collect());
    scores::check(&all.range(start..start + len as u128), rows.collect(), &|row| Some(scalar(row)));
}

/// The text as `scores!` and as a scalar closure, on some rows of `$n` items.
macro_rules! agrees {
    ($n:expr, $len:expr, |$p:ident| $($body:tt)*) => {{
        let (all, len) = (scores!($n, |$p| $($body)*), factorial($n).min($len));
        check(&all, $n, (factorial($n) - len) / 7, len as usize, &|$p| $($body)*);
    }};
}

fn matrix<T: From<u8>>(size: usize) -> Vec<Vec<T>> {
    (0..size)
        .map(|a| (0..size).map(|b| T::from(((a * 31 + b * 17 + 5).pow(3) % 23) as u8)).collect())
        .collect()
}

#[test]
fn a_tour_at_every_size_on_each_backend() {
    let (small, large) = (matrix::<u32>(19), matrix::<u32>(40));
    on_each_backend(|| {
        for (n, d) in (0..=17).map(|n| (n, &small)).chain([(10, &large), (30, &large)]) {
            agrees!(n, 1300, |p| {
                let mut length = d[18][3];
                for i in 1..n {
                    length += d[p[i - 1]][p[i]] + d[18][p[i]] * d[p[i]][0];
                }
                length
            });
        }
    });
}

#[test]
fn every_type_and_operation() {
    macro_rules! integers {
        ($($type:ty)*) => {$(
            let (d, x) = (matrix::<$type>(9), matrix::<$type>(9)[2].clone());
            agrees!(9, 1200, |p| {
                let (a, b) = (d[p[7]][p[8]], x[p[6]]);
                let edge = a.saturating_add(<$type>::MAX - 9).saturating_sub(b).wrapping_add(a).wrapping_mul(3).wrapping_sub(7) % 11;
                (50 + a * b - a.min(b) + 99 / (b + 1) + a.pow(2) + edge + a.saturating_mul(9000) / 999).max(70).abs_diff(300)
            });
        )*};
    }
    macro_rules! floats {
        ($($type:ty)*) => {$(
            let d = matrix::<$type>(9);
            agrees!(9, 1200, |p| {
                let total: $type = p.windows(2).map(|leg| (0.1 * d[leg[0]][leg[1]]).sqrt() / 0.7).sum();
                (-total).powi(2) + (1.5 - d[p[8]][p[5]]).abs().min(3.3) * (0..3).map(|i| 0.3 + d[p[i + 6]][i]).product::<$type>() % 2.5
            });
        )*};
    }
    on_each_backend(|| {
        integers!(u16 i16 u32 i32);
        floats!(f32 f64);
    });
}

#[test]
fn scalar_texts_need_no_change() {
    const N: usize = 7;
    let (time, due, weight) =
        (matrix::<i32>(7), [9, 30, 41, 8, 77, 52, 60], vec![1, 2, 3, 4, 3, 2, 1]);
    agrees!(N, 1500, |p| {
        let (mut clock, mut late, mut turns) = (0, 0, 0);
        let mut done: [i32; 3] = [0; 3];
        for (at, &job) in p.iter().enumerate() {
            for (machine, end) in done.iter_mut().enumerate() {
                *end += time[machine][job];
            }
            clock += time[0][job];
            turns += time[0].len();
            if at > 0 {
                late += weight[at] * (clock - due[job]).max(0);
            }
        }
        late + done[2] + turns as i32
    });
    agrees!(7, 1500, |p| (1..7).fold(0, |sum, i| sum + time[p[i]][p[i - 1]])
        + p.iter().map(|&job| time[job][2]).max().unwrap());
}

#[test]
fn ties_go_to_the_first_row_and_nan_never_counts() {
    let (same, odd) =
        ([5u32; 9], [f64::NAN, 0.0, -0.0, f64::INFINITY, 1.0, f64::NEG_INFINITY, 2.0, 3.0, 0.0]);
    on_each_backend(|| {
        agrees!(9, 2000, |p| same[p[8]]);
        agrees!(9, 2000, |p| odd[p[8]] * odd[p[7]]);
        agrees!(9, 1000, |p| odd[p[8]] * f64::NAN);
    });
    // With several groups to a lane: ties among them, and groups of NaNs before the worst score.
    let (few, mut ends) = ([2u32, 1, 2, 0, 1, 2, 1, 0, 2], [f64::NAN; 9]);
    ends[8] = f64::INFINITY;
    agrees!(9, 7000, |p| few[p[3]] + few[p[8]]);
    agrees!(9, 7000, |p| ends[p[3]]);
}

#[test]
fn any_number_of_threads_and_any_shard_give_the_same() {
    let d = matrix::<u32>(9);
    let all = scores!(9, |p| d[p[0]][p[8]] + d[p[4]][p[7]]);
    let part = all.shard(1, 4);
    let (best, low) = (part.lowest(40), part.count_at_most(9));
    let scalar = (0..9)
        .permutations(9)
        .skip(90_720)
        .take(90_720)
        .map(|p| (d[p[0]][p[8]] + d[p[4]][p[7]], p))
        .k_smallest(40);
    assert_eq!(best, scalar.collect_vec());
    for threads in POOLS.iter() {
        assert_eq!(
            threads.install(|| (part.parallel().lowest(40), part.parallel().count_at_most(9))),
            (best.clone(), low)
        );
    }
    let first = part.parallel().for_each_at_least(0, |_, row| {
        if row[8] == 0 { Break(row.to_vec()) } else { Continue(()) }
    });
    assert_eq!(first.break_value(), (0..9).permutations(9).skip(90_720).find(|row| row[8] == 0));
    assert!(part.lowest(0).is_empty() && part.range(..0).max().is_none());
}

#[test]
fn overflow_panics_as_in_scalar_code_and_only_in_the_range() {
    let x = [1u16, 2, 3, 4, 5, 60_000];
    let all = scores!(6, |p| x[p[4]] * 2);
    assert_eq!(all.range(..1).max(), Some((10, vec![0, 1, 2, 3, 4, 5])));
    assert_eq!(catch_unwind(|| all.max()).is_err(), cfg!(debug_assertions));
}

#[test]
fn fields_and_captured_strings_compile() {
    struct Limits {
        max: u32,
    }
    let (limits, time, x, name) =
        (Limits { max: 30 }, matrix::<u32>(7), matrix::<u32>(7)[3].clone(), String::from("ab"));
    agrees!(7, 800, |p| limits.max - x[p[0]] + 0.max(x[p[6]]));
    agrees!(7, 800, |p| time.iter().map(|row| row[p[5]]).sum::<u32>());
    agrees!(7, 800, |p| p.iter().fold((0, 0), |(a, b), &j| (a + x[j], b + a)).1 + x[0]);
    agrees!(7, 800, |p| {
        let mut s = u32::from(name.len() as u8);
        s += x[p[6]];
        if s > 9 { s } else { 0 }
    });
    assert_eq!(scores!(7, move |p| x[p[0]].min(0) + name.len() as u32).max().unwrap().0, 2);
}

#[test]
fn generic_code_keeps_its_lanes() {
    fn path<T: Score + Default>(d: &[Vec<T>]) -> Scores<impl Formula<Score = T>> {
        let zero = T::default();
        scores!(d.len(), move |p| {
            let mut length = zero;
            for w in p.windows(2) {
                length += d[w[0]][w[1]];
            }
            if length < d[0][1] { zero } else { length }
        })
    }
    let d = matrix::<f32>(7);
    let all = path(&d);
    assert!(all.plan().is_in_lanes(), "{}", all.plan());
    let length = |p: &[usize]| p.windows(2).map(|w| d[w[0]][w[1]]).sum::<f32>();
    check(&all, 7, 0, 5040, &|p| if length(p) < d[0][1] { 0.0 } else { length(p) });
}
