//! `scores!` on closures as they are written for a plain loop. tests/differential has many more.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use std::collections::{BTreeMap, HashMap};
use std::convert::identity;

use perm_runtime::prelude::*;

use crate::common::{on_each_backend, scores::numbers};
use crate::plainly;

struct Parcel {
    weight: usize,
    label: String,
}

fn parcels(n: usize) -> Vec<Parcel> {
    numbers(n, 40, 1)
        .into_iter()
        .map(|weight| Parcel { weight, label: format!("{weight:b}") })
        .collect()
}

fn overlap(a: &str, b: &str) -> usize {
    (0..a.len().min(b.len())).rev().find(|&len| a.ends_with(&b[..len])).unwrap_or(0)
}

#[test]
fn fields_helpers_and_maps_run_in_lanes() {
    let (n, limit, parcels) = (6, 50, parcels(6));
    let roads: HashMap<_, _> = (0..n * n)
        .filter(|at| at / n != at % n)
        .map(|at| ((at / n, at % n), (at as u64 % 7) << 40))
        .collect();
    let (flow, dist) = (numbers(n * n, 90, 2), numbers(n * n, 90, 3));
    on_each_backend(|| {
        plainly!(n, "lanes of i16", Some, |p| {
            let (mut load, mut trips) = (0, 1);
            for &i in p {
                if load + parcels[i].weight > limit {
                    trips += 1;
                    load = 0;
                }
                load += parcels[i].weight;
            }
            trips
        });
        plainly!(n, "lanes of i16", Some, |p| {
            p.windows(2)
                .map(|w| {
                    parcels[w[1]].label.len() - overlap(&parcels[w[0]].label, &parcels[w[1]].label)
                })
                .sum::<usize>()
        });
        plainly!(n, "lanes", Some, |p| p
            .iter()
            .zip(&p[1..])
            .map(|(&a, &b)| roads[&(a, b)])
            .sum::<u64>());
        plainly!(n, "lanes", Some, |p| {
            let mut cost = 0i64;
            for i in 0..n {
                for j in 0..n {
                    cost += flow[i * n + j] as i64 * dist[p[i] * n + p[j]] as i64;
                }
            }
            cost
        });
    });
}

#[test]
fn none_drops_a_row() {
    let (n, burn) = (6, numbers(36, 9, 4));
    on_each_backend(|| {
        plainly!(n, "lanes", identity, |p| {
            let (mut fuel, mut time) = (6, 0.0f64);
            for w in p.windows(2) {
                fuel += w[0] as i32 - burn[w[0] * n + w[1]] as i32;
                if fuel < 0 {
                    return None;
                }
                time += (burn[w[1] * n + w[0]] as f64).sqrt();
            }
            Some(time)
        });
        plainly!(n, "lanes", identity, |p| (p[0] > 9).then_some(p[1]));
    });
}

#[test]
fn lanes_are_the_narrowest_that_hold_every_value() {
    let x = numbers(6, 100, 5);
    on_each_backend(|| {
        plainly!(6, "lanes of i16", Some, |p| (x[p[0]] + x[p[1]] + x[p[5]]).max(x[p[4]] * 3)
            as u128
            + (1 << 50));
        plainly!(6, "lanes of i32", Some, |p| x[p[0]] * x[p[1]] * x[p[5]]);
        plainly!(6, "lanes of i64", Some, |p| -((x[p[0]] * x[p[1]] * x[p[5]]) as i64).pow(2));
        plainly!(6, "lanes of f32", Some, |p| x[p[0]] as f32 / (x[p[1]] + x[p[5]]) as f32);
        plainly!(6, "lanes of i16", Some, |p| if p[0] + p[1] > p[2] + p[3] {
            u64::MAX
        } else {
            (p[3] + p[4] * p[5]) as u64
        });
    });
}

#[test]
fn a_sieve_finds_the_same_rows() {
    let d: Vec<f64> = numbers(49, 1009, 6).into_iter().map(|km| 1e6 + (km as f64).sqrt()).collect();
    on_each_backend(|| {
        plainly!(7, "sieve", Some, |p| p.windows(2).map(|w| d[w[0] * 7 + w[1]]).sum::<f64>());
        plainly!(7, "sieve", Some, |p| (0..7).map(|i| (d[i * 7 + p[i]] * 1e6) as i64).sum::<i64>()
            - d[p[0]] as i64);
    });
}

#[test]
fn histograms_are_the_known_ones() {
    let inversions = |n| {
        scores!(n, move |p| (0..n).map(|i| (0..i).filter(|&j| p[j] > p[i]).count()).sum::<usize>())
    };
    assert!(
        inversions(5).histogram().into_iter().eq((0..).zip([1, 4, 9, 15, 20, 22, 20, 15, 9, 4, 1]))
    );
    let sums = scores!(combinations(6, 3), |c| c.iter().map(|&i| i + 1).sum::<usize>());
    assert!(sums.histogram().into_iter().eq((6..).zip([1, 1, 2, 3, 3, 3, 3, 2, 1, 1])));
    on_each_backend(|| {
        let descents = scores!(8, |p| p.windows(2).filter(|w| w[0] > w[1]).count());
        let eulerian: BTreeMap<_, _> =
            (0..).zip([1, 247, 4293, 15619, 15619, 4293, 247, 1]).collect();
        assert_eq!(
            [descents.histogram(), descents.parallel().histogram()],
            [eulerian.clone(), eulerian]
        );
        // Too far apart for a table of counts.
        let spread = scores!(7, |p| (p[0] + p[1] < 12)
            .then_some((p[0] * p[3] * p[6]).min(1) as i64 * -(1 << 40)));
        assert_eq!(spread.histogram(), [(-(1 << 40), 2880), (0, 2160)].into());
    });
}
