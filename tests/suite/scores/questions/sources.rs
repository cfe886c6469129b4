//! `scores!` on the user's own items, on pools and on masks, against itertools and mask loops.
#![allow(clippy::all, reason = "the text is a user's")]

use std::fmt::Debug;
use std::iter::repeat_n;
use std::panic::catch_unwind;

use itertools::Itertools;
use perm_runtime::__private::{Overrides, with_overrides};
use perm_runtime::prelude::*;
use perm_runtime::scores::{Formula, OneThread, Row, Scores};

use crate::common::scores::check_plan;

#[derive(Clone, Debug, PartialEq)]
struct Town {
    name: String,
    x: i64,
    y: i64,
}

fn towns(n: usize) -> Vec<Town> {
    let town =
        |at: i64| Town { name: "ab".repeat(at as usize % 4), x: at * 37 % 23, y: at * at % 17 };
    (0..n as i64).map(town).collect()
}

/// Every question, against the scored rows of a plain loop.
fn check<R, F>(scores: Scores<F, OneThread, R>, how: &str, all: Vec<(i64, R::Owned)>)
where
    R: Row<Owned: Clone + Debug + PartialEq> + ?Sized,
    F: Formula<R, Score = i64> + Sync,
{
    check_plan(&scores.plan(), how);
    let scores = with_overrides(scores, Overrides::IN_LANES);
    let rising = all.iter().cloned().sorted_by_key(|row| row.0).collect_vec();
    let greatest = all.iter().cloned().min_by_key(|row| -row.0);
    assert_eq!(scores.lowest(usize::MAX), rising);
    assert_eq!(scores.parallel().lowest(5), rising[..all.len().min(5)]);
    assert_eq!(scores.minmax(), rising.first().cloned().zip(greatest));
    assert_eq!(scores.first(), all.first().cloned());
    assert_eq!(scores.parallel().first(), all.first().cloned());
    assert_eq!(scores.count(), all.len() as u128);
    let shards = (0..3).map(|shard| scores.shard(shard, 3)).collect_vec();
    assert_eq!(shards.iter().map(|shard| shard.count()).sum::<u128>(), all.len() as u128);
    let sum: i128 = all.iter().map(|row| i128::from(row.0)).sum();
    assert_eq!(shards.iter().map(|shard| shard.parallel().sum()).sum::<i128>(), sum);
}

/// `$theirs` gives the same rows as `$ours`, each as a `Vec`.
macro_rules! agree {
    ($ours:expr, $theirs:expr, $how:literal, |$p:ident| $body:expr) => {{
        let scored = $theirs.filter_map(|row| {
            let $p = &row[..];
            Some(((|| $body)()?, row.clone()))
        });
        check(scores!($ours, |$p| $body), $how, scored.collect());
    }};
}

#[test]
fn slices_and_ranges() {
    let all = towns(7);
    agree!(&all, all.iter().cloned().permutations(7), "lanes", |route| Some(
        route.windows(2).map(|w| (w[0].x - w[1].x).abs() + (w[0].y - w[1].y).abs()).sum::<i64>()
    ));
    agree!(&all[1..], all[1..].iter().cloned().permutations(6), "lanes", |route| {
        let mut load = 0;
        for (at, town) in route.iter().enumerate() {
            load += town.x * at as i64 + town.name.len() as i64;
        }
        (route[0].name < route.last()?.name).then_some(load)
    });
    agree!(-3..=3, (-3..=3).permutations(7), "lanes", |p| Some(p[0] * p[1] - p[2] * p[6] + p[4]));
    let words = ["ant", "tea", "axe", "eel", "log", "gnu"];
    agree!(words, words.into_iter().permutations(6), "lanes", |p| Some(
        p.windows(2).filter(|w| w[0].ends_with(&w[1][..1])).count() as i64
    ));
    let jobs = vec![(3i64, 9i64), (1, 2), (4, 7), (1, 20), (5, 9), (9, 11)];
    agree!(jobs.clone(), jobs.iter().copied().permutations(6), "lanes", |p| {
        let (mut now, mut late) = (0, 0);
        for &(time, due) in p {
            now += time;
            late += (now - due).max(0);
        }
        Some(late)
    });
}

#[test]
fn every_kind_of_pool() {
    let all = towns(11);
    macro_rules! each {
        ($($how:literal: $ours:expr, $theirs:expr;)*) => {$(
            agree!($ours, $theirs, $how, |row| {
                let load: i64 = row.iter().map(|town| town.x).sum();
                (load % 5 != 1).then(|| row.iter().zip(1..).map(|(town, at)| town.y * at).sum::<i64>())
            });
        )*};
    }
    let lists = || [&all[..3], &all[3..9], &all[9..10], &all[2..7], &all[1..10]].into_iter();
    each! {
        "lanes": all.iter().pool().permutations(3), all.iter().permutations(3);
        "lanes": all.iter().cloned().pool().permutations(3), all.iter().cloned().permutations(3);
        "lanes": all[..7].iter().pool().circular_permutations(), all[..7].iter().permutations(7).take(720);
        "lanes": all.iter().chain(&all[..3]).pool().combinations(5), all.iter().chain(&all[..3]).combinations(5);
        "lanes": all.iter().pool().combinations_with_replacement(4), all.iter().combinations_with_replacement(4);
        "lanes": all.iter().chain(&all[..1]).pool().powerset(), all.iter().chain(&all[..1]).powerset();
        "lanes": all.iter().pool().cartesian_power(3), repeat_n(&all, 3).multi_cartesian_product();
        "lanes": lists().pool().multi_cartesian_product(), lists().multi_cartesian_product();
        "lanes": all.iter().pool().permutations(4).range(100..3000), all.iter().permutations(4).take(3000).skip(100);
        "has no lanes": all[..7].iter().pool().derangements(), all[..7].iter().pool().derangements().map(|row| row.to_vec());
    }
}

#[test]
fn many_items_in_short_rows() {
    agree!((0..70i64).pool().permutations(2), (0..70i64).permutations(2), "lanes", |p| Some(
        p[0] % 9 * 3 + p[1] % 7
    ));
}

#[test]
fn pools_with_few_rows_or_none() {
    let sum = |row: &[i64]| row.iter().sum::<i64>();
    for (n, k) in (0..3).cartesian_product(0..4) {
        let items = || 1..=n as i64;
        agree!(items().pool().permutations(k), items().permutations(k), "", |p| Some(sum(p)));
        agree!(items().pool().combinations(k), items().combinations(k), "", |p| Some(sum(p)));
        agree!(items().pool().powerset(), items().powerset(), "", |p| Some(sum(p)));
        let repeats = items().combinations_with_replacement(k);
        agree!(items().pool().combinations_with_replacement(k), repeats, "", |p| Some(sum(p)));
        let lists = || (0..k).map(|at| at as i64..n as i64);
        let product = lists().multi_cartesian_product();
        agree!(lists().pool().multi_cartesian_product(), product, "", |p| Some(sum(p)));
    }
}

#[test]
#[allow(deprecated, reason = "users may write it")]
fn the_adaptors_of_itertools() {
    let all = towns(7);
    macro_rules! routes {
        ($(|$p:ident| $body:expr;)*) => {$(
            agree!(all.iter().pool().permutations(7), all.iter().permutations(7), "lanes", |$p| Some($body));
        )*};
    }
    routes! {
        |p| p.iter().tuple_windows().map(|(a, b)| (a.x - b.y).abs()).sum::<i64>();
        |p| p.iter().circular_tuple_windows().map(|(a, b)| (a.x - b.y).abs()).sum::<i64>();
        |p| p.iter().tuple_combinations().filter(|(a, b)| a.x > b.x).count() as i64;
        |p| p.iter().map(|it| it.x).tuple_windows().map(|(a, b, c)| a * b - c).max()?;
        |p| p.iter().map(|it| it.y).tuples::<(_, _)>().map(|pair| pair.0 * pair.1).sum::<i64>();
        |p| p.iter().array_combinations().map(|[a, b]| a.x * b.y % 7).sum::<i64>();
        |p| p.iter().map(|it| it.x).collect_vec()[3];
    }
}

#[test]
fn masks_as_a_loop_has_them() {
    let weight = [3i64, 9, 4, 1, 7, 12, 5, 20, 2, 6, 8];
    let n = weight.len();
    macro_rules! masks {
        ($(|$set:ident: $mask:ty| $body:expr;)*) => {$(
            let scored = (0..1 << n).filter_map(|$set: $mask| Some(((|| $body)()?, $set)));
            check(scores!(masks(n), |$set: $mask| $body), "lanes", scored.collect());
        )*};
    }
    masks! {
        |set: u32| Some((0..n).filter(|i| set >> i & 1 == 1).map(|i| weight[i]).sum::<i64>());
        |set: i16| (set & set >> 1 == 0).then(|| i64::from(set.count_ones()));
        |set: u128| Some((0..n).map(|i| if set & (1 << i) != 0 { weight[i] } else { -1 }).sum::<i64>());
        |set: usize| Some((set as i64 * 7) % 31);
    }
    assert_eq!(scores!(masks(0), |set: u8| set).minmax(), Some(((0, 0), (0, 0))));
    assert_eq!(scores!(masks(8), |set: u8| set).max(), Some((255, 255)));
    assert_eq!(scores!(masks(3), |set| set & 1 == 1).first(), Some((1, 1)));
}

#[test]
fn a_mask_type_that_is_too_narrow_is_named() {
    let panic = catch_unwind(|| scores!(masks(32), |set: i32| set).count()).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    assert!(message.starts_with("`masks(32)` does not fit in `i32`"), "{message}");
}

#[test]
fn a_size_whose_type_is_open_is_a_usize() {
    let n = "4".parse().unwrap();
    assert_eq!(scores!(n, |p| p[0] < p[1]).count(), 12);
}

#[test]
fn the_first_row_is_found_without_the_rest() {
    let late = scores!(30, |p| p[21] == 22 && p[29] == 21);
    let expected = (0..21).chain(22..30).chain([21]).collect_vec();
    assert_eq!(late.first(), Some((1, expected.clone())));
    assert_eq!(late.parallel().first(), Some((1, expected)));
    // A plain loop stops before the rows that divide by zero.
    let guarded = scores!(9, |p| p[0] == 1 && p[8] / (2 - p[0]) == 8 || 9 / (2 - p[0]) == 99);
    assert_eq!(guarded.parallel().first().unwrap().1[..2], [1, 0]);
}

#[test]
fn sums_are_exact() {
    assert_eq!(scores!(7, |p| u64::MAX - p[0] as u64).sum(), (i128::from(u64::MAX) - 3) * 5040);
    assert_eq!(scores!(&[i128::MAX, i128::MIN + 1, 5], |p| p[0]).sum(), 10);
    assert!(catch_unwind(|| scores!(&[i128::MAX, 1], |p| p[0]).sum()).is_err());
    let floats = [1e100, 0.25, -1e100, f64::NAN, 3e-320, -3e-320, 0.5];
    let sums = with_overrides(scores!(&floats, |p| p[6]), Overrides::IN_LANES);
    assert_eq!([sums.sum(), sums.parallel().sum()], [540.0; 2]);
    assert_eq!(scores!(&[f32::INFINITY, 1.0], |p| p[0]).sum(), f64::INFINITY);
}

#[test]
fn a_powerset_keeps_its_order_among_ties() {
    use rand::{RngExt, SeedableRng, rngs::StdRng};
    for seed in 0..12 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let end = [2, 6, 40, 1 << 40][seed as usize % 4];
        let x: Vec<i64> = (0..11).map(|_| rng.random_range(-1..end)).collect();
        let ours = || x.iter().copied().pool().powerset();
        let theirs = || x.iter().copied().powerset();
        agree!(ours(), theirs(), "lanes", |s| Some((s.iter().sum::<i64>() - 2 * end).abs()));
        agree!(ours(), theirs(), "lanes", |s| s.windows(2).map(|w| w[1] - w[0]).min());
        agree!(ours(), theirs(), "lanes", |s| (s.len() > 3).then(|| s[1] - s[s.len() - 1]));
    }
}
