//! Seeded tests of the parts of `scores!` that random arithmetic seldom reaches.
#![allow(clippy::all, reason = "the text is a user's")]

use std::collections::HashSet;

use itertools::Itertools;
use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::common::scores::{check, in_lanes};

/// One change to a list or a set, made where a condition on the row holds.
#[derive(Clone, Copy, Debug)]
struct Step {
    change: u8,
    condition: u8,
    position: usize,
    index: usize,
}

/// Runs a list of steps, and folds all that they leave into one number.
#[traced]
fn play(p: &[usize], steps: &[Step], x: &[i64]) -> i64 {
    let mut list: Vec<i64> = Vec::new();
    let mut set = HashSet::new();
    let mut sum = 0i64;
    for step in steps {
        let value = x[p[step.position]];
        let index = if step.index < 3 { step.index } else { p[step.index] % 3 };
        let holds = match step.condition {
            0 => p[step.position] % 2 == 0,
            1 => list.len() % 2 == 0,
            2 => set.contains(&value),
            3 => list.contains(&x[0]),
            _ => true,
        };
        if !holds {
            continue;
        }
        let found = match step.change {
            0..4 => {
                list.push(value);
                None
            }
            4 => list.pop(),
            5 => list.get(index).copied(),
            6 => list.iter().rev().skip(index).next().copied(),
            7 => list.iter().copied().filter(|&it| it != value).take(index).last(),
            8 => list.windows(2).map(|w| w[0].min(w[1])).max(),
            9 => {
                list.truncate(index + 1);
                list.reverse();
                list.first().copied()
            }
            10 => {
                list.extend(p[index..4].iter().map(|&i| x[i]));
                list.insert(0, 1);
                list.iter().position(|&it| it == value).map(|at| at as i64)
            }
            11 => (index <= list.len()).then(|| list[index..].len() as i64),
            12 => Some(i64::from(set.remove(&value))),
            _ => Some(i64::from(set.insert(value))),
        };
        sum = sum.wrapping_mul(3).wrapping_add(found.unwrap_or(-1));
    }
    let weighted = list.iter().enumerate().map(|(at, it)| it.wrapping_mul(at as i64 + 1));
    weighted.fold(sum.wrapping_add(set.len() as i64), |sum, it| sum.wrapping_add(it))
}

#[test]
fn lists_and_sets_under_conditions() {
    const EDGES: [i64; 8] = [0, -1, 14, 15, 31, 63, i64::MIN, i64::MAX];
    let mut were_in_lanes = 0;
    for seed in 0..60 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let end = *[3, 15, 60].choose(rng).unwrap();
        let mut x: Vec<i64> = (0..6).map(|_| rng.random_range(0..end)).collect();
        if seed % 3 == 0 {
            x[rng.random_range(0..6)] = *EDGES.choose(rng).unwrap();
        }
        let step = |_| Step {
            change: rng.random_range(0..17),
            condition: rng.random_range(0..7),
            position: rng.random_range(0..6),
            index: rng.random_range(0..6),
        };
        let steps: Vec<Step> = (0..10).map(step).collect();
        let scores = scores!(6, |p| play(p, &steps, &x));
        let plan = scores.plan();
        assert!(!plan.to_string().contains("disagrees"), "seed {seed}");
        were_in_lanes += usize::from(plan.is_in_lanes());
        check(&scores, (0..6).permutations(6).collect(), &|p| Some(play(p, &steps, &x)));
    }
    assert!(were_in_lanes > 40, "{were_in_lanes}");
}

#[traced]
fn lateness(p: &[usize], time: &[Option<i64>], start: i64, skipped: usize) -> Option<i64> {
    let (mut clock, mut late) = (start, 0i64);
    for (at, &job) in p.iter().enumerate() {
        if at != skipped {
            clock = clock + time[job]?;
        }
        late ^= clock >> (job % 3);
    }
    Some(late)
}

#[test]
fn a_running_sum_of_all_items_in_any_part() {
    let rows = (0..7).permutations(7).collect_vec();
    for seed in 0..30 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut time: Vec<Option<i64>> = (0..7).map(|_| Some(rng.random_range(-1..9))).collect();
        time[3] = *[Some(0), Some(5), Some(i32::MAX.into()), Some(i32::MIN.into()), None]
            .choose(rng)
            .unwrap();
        let (start, skipped) = (rng.random_range(-1..2), rng.random_range(0..14));
        let first = rng.random_range(0..7) * 720 + rng.random_range(0..2) * 17;
        let part = first..rows.len().min(first + *[703, 720, 1500].choose(rng).unwrap());
        let scores = scores!(7, |p| lateness(p, &time, start, skipped));
        let scores = scores.range(part.start as u128..part.end as u128);
        assert!(scores.plan().is_in_lanes(), "seed {seed}: {}", scores.plan());
        check(&scores, rows[part].to_vec(), &|p| lateness(p, &time, start, skipped));
    }
}

#[test]
fn the_sieve_takes_factors_and_an_absolute_value() {
    let rows = (0..13).combinations(6).collect_vec();
    let mut sieves = 0;
    for seed in 0..40 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let unit = *[1.0, -1.0, 1e-9, 1e12, 1e30].choose(rng).unwrap();
        let x: Vec<f64> = (0..13).map(|_| unit * rng.random_range(-1.0..9.0)).collect();
        let total: f64 = x.iter().sum();
        let (factor, is_absolute) = (*[1.0, -3.0, 0.0].choose(rng).unwrap(), seed % 4 != 0);
        macro_rules! both {
            (|$c:ident| $body:expr) => {{
                let scores = scores!(combinations(13, 6), |$c| $body);
                sieves += usize::from(scores.plan().to_string().contains("sieve"));
                check(&scores, rows.clone(), &|$c| Some($body));
                let best = rows.iter().map(|$c| $body).sorted_by(|a, b| a.partial_cmp(b).unwrap());
                let found = in_lanes(&scores).lowest(30).into_iter().map(|it| it.0);
                assert_eq!(found.collect_vec(), best.take(30).collect_vec());
            }};
        }
        both!(|c| {
            let sum: f64 = c.iter().map(|&i| x[i]).sum();
            let gap = (sum / 6.0 - (total - sum) / 7.0) * factor;
            if is_absolute { gap.abs() } else { gap }
        });
        let whole: Vec<i64> = (0..13).map(|_| rng.random_range(-99_999..999_999)).collect();
        let half = whole.iter().sum::<i64>() / 2;
        both!(|c| (c.iter().map(|&i| whole[i]).sum::<i64>() * 3 - 3 * half).abs());
        both!(|c| (c.iter().map(|&i| whole[i]).sum::<i64>() as f32 / 7.0 - half as f32 / 7.0).abs());
    }
    assert!(sieves > 60, "{sieves}");
}
