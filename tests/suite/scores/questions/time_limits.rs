//! The questions with a time limit. None of these tests depends on how much gets done in the time.
#![allow(clippy::all, reason = "the text is a user's")]

use std::ops::ControlFlow;
use std::panic::catch_unwind;
use std::time::Duration;

use itertools::Itertools;
use perm_runtime::prelude::*;
use perm_runtime::scores::Found;

use crate::common::scores::numbers;

/// A test that gets this ends by a proof or by its listener.
const AGES: Duration = Duration::from_secs(100);
const BRIEF: Duration = Duration::from_millis(20);

/// The tracer cannot follow this.
fn zigzag(row: &[usize]) -> usize {
    row.iter().enumerate().map(|(at, item)| (at * 7 + 3 * item + item * item) % 11).sum()
}

fn proven<S: Copy, R>(best: Option<(S, R)>) -> Found<S, R> {
    Found { bound: best.as_ref().map(|best| best.0), best, is_proven: true }
}

#[test]
fn a_proof_ends_the_search_on_every_kind_of_pool() {
    macro_rules! check {
        ($($rows:expr),*) => {$(
            let all = scores!($rows, |row| zigzag(row));
            for part in [all.clone(), all.shard(1, 3), all.range(5..6), all.range(5..5)] {
                for (found, best) in [(part.min_within(AGES), part.min()), (part.parallel().max_within(AGES), part.max())] {
                    assert!(found.is_proven && found.bound == best.as_ref().map(|it| it.0), "{found:?} for {best:?}");
                    assert_eq!(found.best.map(|(score, row)| (score, zigzag(&row))), best.map(|it| (it.0, it.0)));
                }
            }
        )*};
    }
    let pool = || (0..7).pool();
    check!(
        7,
        combinations(16, 5),
        tuples(3, 8),
        (0..12).pool().permutations(4),
        (0..12).pool().powerset()
    );
    check!(
        pool().combinations_with_replacement(6),
        pool().derangements(),
        pool().circular_permutations()
    );
}

#[test]
fn no_row_is_proved_too() {
    let none = scores!(40, |p| p.windows(2).all(|w| w[0] + 2 == w[1]));
    assert_eq!(none.min_within(AGES), proven(None));
}

#[test]
fn the_search_proves_what_no_enumeration_could() {
    let km = &(0..22).map(|town| numbers(22, 900, town)).collect_vec();
    let tours = scores!(1..22, |p| km[0][p[0]]
        + p.windows(2).map(|w| km[w[0]][w[1]]).sum::<usize>()
        + km[p[20]][0]);
    let found = tours.min_within(AGES);
    assert!(found.is_proven && found.bound == tours.min().map(|best| best.0));
}

/// Each listener stops at a known optimum, which only local search can reach.
#[test]
fn local_search_serves_every_space() {
    fn distance(row: &[usize], goal: impl Fn(usize) -> usize) -> usize {
        row.iter().enumerate().map(|(at, &item)| item.abs_diff(goal(at))).sum::<usize>() + 1
    }
    macro_rules! check {
        ($rows:expr, $goal:expr) => {{
            let (goal, mut scores) = ($goal, Vec::new());
            let distances = scores!($rows, |row| distance(row, goal));
            let listener = |score: usize, row: &[usize]| {
                assert_eq!(score, distance(row, goal));
                scores.push(score);
                (score > 1).then_some(())
            };
            let found = distances.on_better(listener).parallel().min_within(AGES);
            assert!(found.best.unwrap().0 == 1 && !found.is_proven && found.bound.is_none());
            assert!(scores.is_sorted_by(|a, b| a > b));
        }};
    }
    check!(30, |at: usize| 29 - at);
    check!((0..60).pool().permutations(12), |at: usize| 59 - 2 * at);
    check!(combinations(90, 14), |at: usize| 5 * at + 7);
    check!(tuples(9, 30), |at: usize| at % 9);
    check!((0..40).pool().combinations_with_replacement(20), |at: usize| 9 + at / 2);

    let sets = scores!(masks(100), |set: u128| (set ^ (u128::MAX / 3) >> 28).to_string().len());
    assert_eq!(
        sets.on_better(|len, _| (len > 20).then_some(()))
            .min_within(AGES)
            .best
            .map(|it| it.0 <= 20),
        Some(true)
    );
    let words: Vec<String> = (0..70).map(|at| at.to_string()).collect();
    let lengths =
        scores!(words.iter().cloned().pool().powerset(), |set| set.concat().len().abs_diff(9)
            + set.len());
    assert_eq!(
        lengths.on_better(|score, _| (score > 5).then_some(())).min_within(AGES).best.unwrap().0,
        5
    );
}

#[test]
fn it_finds_its_way_into_tight_conditions() {
    // One order in 2^24 has each item before its partner.
    let orders = scores!(48, |p| (0..48).all(|j| (0..j).all(|i| p[i] != p[j] + 24)));
    let (_, order) = orders.min_within(AGES).best.unwrap();
    assert!((0..24).all(|item| order.iter().position(|&it| it == item)
        < order.iter().position(|&it| it == item + 24)));
}

#[test]
fn a_shard_keeps_to_its_rows() {
    let all = scores!(25, |p| zigzag(p));
    let (orders, mut rows) = (Permutations::new(25).unwrap(), Vec::new());
    _ = all.shard(5, 7).on_better(|_, row| rows.push(row.to_vec())).min_within(BRIEF);
    let seventh = orders.count().unwrap() / 7;
    assert!(!rows.is_empty() && rows.iter().all(|row| orders.rank(row).unwrap() / seventh == 5));
}

#[test]
fn a_start_counts_even_without_time() {
    let needle = (0..40).map(|at| at * 7 % 40).collect_vec();
    let haystack = scores!(40, |p| p.to_vec().eq(&needle));
    assert_eq!(
        haystack.start_from(&needle).min_within(Duration::ZERO).best,
        Some((1, needle.clone()))
    );
    assert_eq!(haystack.shard(1, 2).start_from(&needle).min_within(Duration::ZERO).best, None);

    let towns = ["ulm", "rom", "ulm", "wien", "bern"];
    let sets = scores!(towns.iter().copied().pool().powerset(), |set| set.concat() == "ulmulmbern");
    assert_eq!(
        sets.start_from(&["bern", "ulm", "ulm"]).max_within(Duration::ZERO).best.unwrap().1,
        ["ulm", "ulm", "bern"]
    );
    for wrong in [&["ulm", "ulm", "ulm"][..], &["oslo"]] {
        assert!(catch_unwind(|| _ = sets.start_from(wrong)).is_err());
    }
}

#[test]
fn a_listener_that_stops_hears_no_more() {
    let mut calls = 0;
    let listener = |_, _: &[usize]| {
        calls += 1;
        ControlFlow::Break(())
    };
    let found = scores!(9, |p| p[8]).on_better(listener).parallel().min_within(AGES);
    assert!(calls == 1 && !found.is_proven && found.best.unwrap().0 == 8);
}

#[test]
fn a_panic_ends_every_thread() {
    let brittle = scores!(30, |p| 100 / (zigzag(p) / 11).abs_diff(7));
    assert!(catch_unwind(|| brittle.parallel().max_within(AGES)).is_err());
}

#[test]
fn a_hundred_thousand_items() {
    let n = 100_000;
    let (score, row) = scores!(n, |p| zigzag(p)).min_within(BRIEF).best.unwrap();
    assert!(score == zigzag(&row) && row.into_iter().sorted().eq(0..n));
}

#[test]
fn a_plan_says_how_long() {
    let sums = |n: usize| {
        scores!(n, |p| (0..n)
            .map(|i| (0..i).map(|j| p[i] * p[j] % (i + j + 2)).sum::<usize>())
            .sum::<usize>())
        .plan()
        .to_string()
    };
    assert!(sums(8).ends_with("milliseconds at most"), "{}", sums(8));
    for hopeless in [sums(25), scores!(25, |p| zigzag(p)).plan().to_string()] {
        assert!(hopeless.contains("hopeless") && hopeless.contains("`min_within`"), "{hopeless}");
    }
}
