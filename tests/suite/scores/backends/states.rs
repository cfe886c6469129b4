//! The dynamic programs that `scores!` derives: on small spaces against a plain loop, and on spaces
//! that no loop could go through against known values.
#![allow(clippy::all, reason = "the text is a user's")]

use std::panic::catch_unwind;

use itertools::Itertools;
use perm_runtime::__private::{Overrides, Preference, with_overrides};
use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::common::scores::numbers;

/// Each use of the states, with much memory and with none.
const METHODS: [(Preference, Option<usize>); 5] = [
    (Preference::States, None),
    (Preference::States, Some(0)),
    (Preference::EagerStates, None),
    (Preference::EagerStates, Some(100_000)),
    (Preference::PrunedLanes, None),
];

/// Asks each method every question on some rows.
macro_rules! agree {
    ($scores:expr, $rows:expr, $part:expr, |$p:ident| $body:expr) => {{
        let all = ($scores)(scores!(7, |$p| $body));
        let scored = $rows[$part.clone()].iter().filter_map(|row| {
            let $p = &row[..];
            Some(((|| $body)()?, row.clone()))
        });
        let scored = scored.collect_vec();
        let rising =
            scored.iter().cloned().sorted_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).collect_vec();
        let falling =
            scored.iter().cloned().sorted_by(|a, b| b.0.partial_cmp(&a.0).unwrap()).collect_vec();
        for (preference, memory) in METHODS {
            let ours = with_overrides(
                all.clone(),
                Overrides { preference, memory, ..Overrides::IN_STATES },
            );
            let words =
                if preference == Preference::PrunedLanes { "skipping" } else { "quicker than" };
            assert!(ours.plan().to_string().contains(words), "{}", ours.plan());
            assert_eq!(ours.min().as_ref(), rising.first());
            assert_eq!(ours.max().as_ref(), falling.first());
            assert_eq!(ours.parallel().lowest(9), rising[..rising.len().min(9)]);
            assert_eq!(ours.highest(3), falling[..falling.len().min(3)]);
            assert_eq!(ours.first().as_ref(), scored.first());
            assert_eq!(ours.parallel().count(), scored.len() as u128);
            if let Some(&(bound, _)) = rising.get(rising.len() / 3) {
                assert_eq!(
                    ours.count_at_least(bound),
                    scored.iter().filter(|it| it.0 >= bound).count() as u128
                );
            }
        }
    }};
}

/// The same for several closures, on a range of the ranks.
macro_rules! agree_on {
    ($rows:ident, $part:ident; $(|$p:ident| $body:expr;)*) => {$(
        agree!(|all: perm_runtime::scores::Scores<_>| all.range($part.start as u128..$part.end as u128), $rows, $part, |$p| $body);
    )*};
}

#[test]
fn ties_go_to_the_first_row_and_floats_keep_their_bits() {
    let rows = (0..7).permutations(7).collect_vec();
    for seed in 0..8 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let end = [2, 5, 40][seed as usize % 3];
        let mut list = || (0..7).map(|_| rng.random_range(-1..end)).collect::<Vec<i32>>();
        let km: Vec<Vec<i32>> = (0..7).map(|_| list()).collect();
        let (time, due) = (list(), list());
        // Large cells swallow small ones, so different prefixes end in equal sums.
        let cells = [0.0, -0.0, 0.1, 0.2, 0.3, -1.0, 1e-17, 1e12];
        let mut floats = || (0..7).map(|_| *cells.choose(rng).unwrap()).collect::<Vec<f64>>();
        let x: Vec<Vec<f64>> = (0..7).map(|_| floats()).collect();
        let part = if seed % 2 == 0 { 0..5040 } else { 700 + seed as usize..4321 };
        agree_on! {
            rows, part;
            |p| Some(p.windows(2).map(|w| km[w[0]][w[1]]).sum::<i32>() + km[p[6]][p[0]]);
            |p| Some(p.windows(2).map(|w| x[w[0]][w[1]]).sum::<f64>());
            |p| Some((0..7).map(|i| x[i][p[i]] as f32).fold(0.5, |sum, it| sum - it));
            |p| (0..7).map(|i| km[i][p[i]]).max();
            |p| Some((0..7).map(|i| km[i][p[i]]).sum::<i32>());
            |p| {
                let (mut now, mut cost) = (0, 0);
                for w in p.windows(2) {
                    now = (now + km[w[0]][w[1]]).max(time[w[1]]);
                    if now > 2 * end + due[w[1]] {
                        return None;
                    }
                    cost = if now > due[w[1]] { cost + time[w[0]] } else { cost };
                }
                Some(cost)
            };
        }
    }
}

#[test]
fn no_bound_on_a_sum_rules_out_a_wanted_row() {
    let rows = (0..7).permutations(7).collect_vec();
    let wide = 1 << 60;
    let palettes: [&[i64]; 4] = [
        &[0, 1],
        &[-1, 0, 3, 7, 20, 21],
        &[0, 5, 9, 1 << 36, -(1 << 36)],
        &[i32::MIN as i64, -1, 1],
    ];
    for seed in 0..8 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let palette = palettes[seed as usize / 2];
        let mut list = || (0..7).map(|_| *palette.choose(rng).unwrap()).collect::<Vec<i64>>();
        let km: Vec<Vec<i64>> = (0..7).map(|_| list()).collect();
        let x: Vec<Vec<f64>> =
            km.iter().map(|row| row.iter().map(|&it| it as f64 / 7.0).collect()).collect();
        let road = |a: usize, b: usize| ((a + 2 * b) % 5 != 0).then_some(km[a][b]);
        let part = if seed % 2 == 0 { 0..5040 } else { 1440 + seed as usize..2150 };
        agree_on! {
            rows, part;
            |p| Some((0..7).map(|i| x[p[i]][p[(i + 1) % 7]]).sum::<f64>());
            |p| Some(x[0][p[0]] + p.windows(2).map(|w| x[w[0]][w[1]]).sum::<f64>() + x[p[6]][0]);
            |p| Some((2..7).map(|i| km[p[i - 2]][p[i]] - km[p[i - 1]][p[i]] * (i as i64)).sum::<i64>());
            |p| Some(p.windows(3).map(|w| km[(w[0] + w[1]) % 7][w[2]]).sum::<i64>());
            |p| {
                let mut length = 0;
                for i in 0..7 {
                    length += road(p[i], p[(i + 1) % 7])?;
                }
                Some(length)
            };
            // No float holds the sum so far, though the score is small.
            |p| Some((0..6).map(|i| km[i][p[i]]).fold(wide, |sum, it| sum + it) + (km[6][p[6]] - wide));
        }
    }
}

#[test]
fn no_look_ahead_rules_out_a_row_that_just_meets_its_deadlines() {
    let rows = (0..7).permutations(7).collect_vec();
    for seed in 0..8 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let least = [1, -1][seed as usize / 4];
        let time: Vec<i64> = (0..7).map(|_| rng.random_range(least..5)).collect();
        // One order meets every deadline, many of them with no time to spare.
        let mut due = vec![0; 7];
        let mut now = 0;
        for &j in &rows[rng.random_range(700..4321)] {
            now += time[j];
            due[j] = now + [0, 0, 0, 1, 6, i64::from(i32::MAX)].choose(rng).unwrap();
        }
        let part = if seed % 2 == 0 { 0..5040 } else { 700..4321 };
        agree_on! {
            rows, part;
            |p| {
                let (mut now, mut total) = (0, 0);
                for &j in p {
                    now += time[j];
                    if now > due[j] {
                        return None;
                    }
                    total += now;
                }
                Some(total)
            };
            // The same, counted down, limits the running value from below.
            |p| {
                let mut left = 50;
                for &j in p {
                    left -= time[j];
                    if left < 50 - due[j] {
                        return None;
                    }
                }
                Some(time[p[3]] - time[p[4]])
            };
        }
    }
}

#[test]
fn forty_jobs_with_tight_deadlines() {
    // Each job may end one place late, and job 0 may come last. Without a look-ahead, every set of
    // jobs that are on time so far would be a state.
    let n = 40;
    let orders = scores!(n, |p| {
        let mut now = 0;
        p.iter().all(|&j| {
            now += if j == 0 { 0 } else { 1 };
            j == 0 || now <= j + 1
        })
    });
    // The other jobs have two choices at each place but the last, and job 0 goes anywhere.
    assert_eq!(orders.count(), 40 << 38);
}

#[test]
fn a_round_trip_through_twenty_four_towns() {
    // The towns lie on a circle, so the shortest trip goes round it.
    let n: usize = 24;
    let angle = |town: usize| (town * 7 % n) as f64 * std::f64::consts::TAU / n as f64;
    let chord = |a: usize, b: usize| 2.0 * ((angle(a) - angle(b)) / 2.0).sin().abs();
    let trips = scores!(1..n, |p| {
        chord(0, p[0]) + p.windows(2).map(|w| chord(w[0], w[1])).sum::<f64>() + chord(p[n - 2], 0)
    });
    let (length, towns) = trips.min().unwrap();
    assert!((length - n as f64 * chord(0, 7)).abs() < 1e-9, "{length}");
    assert!([7, 17].contains(&towns[0]), "{towns:?}");
}

#[test]
fn sixteen_jobs() {
    let (time, weight) = (numbers(16, 50, 1), numbers(16, 9, 2));
    // Smith's rule gives the best order: by time over weight.
    let cost = |order: &[usize]| {
        let ends = order.iter().scan(0, |now, &j| {
            *now += time[j] + 1;
            Some(*now * (weight[j] + 1))
        });
        ends.sum::<usize>()
    };
    let ratio = |a: &usize, b: &usize| {
        ((time[*a] + 1) * (weight[*b] + 1)).cmp(&((time[*b] + 1) * (weight[*a] + 1)))
    };
    let best = (0..16).sorted_by(ratio).collect_vec();
    let costs = scores!(16, |p| {
        let (mut now, mut total) = (0, 0);
        for &j in p {
            now += time[j] + 1;
            total += now * (weight[j] + 1);
        }
        total
    });
    assert!(costs.plan().to_string().starts_with("a dynamic program"), "{}", costs.plan());
    assert_eq!(costs.min(), Some((cost(&best), best.clone())));
    let of_shards = (0..3).map(|index| costs.shard(index, 3).min().unwrap());
    assert_eq!(of_shards.min(), costs.min());
    assert_eq!(costs.memory(1 << 21).min(), Some((cost(&best), best)));
}

#[test]
fn states_that_dominate_none_give_way_to_the_lanes() {
    // What a leg saves in time it costs in money, so nearly every prefix is on the Pareto front.
    let hours: Vec<Vec<usize>> = (0..11).map(|town| numbers(11, 1000, town)).collect();
    let fares = scores!(11, |p| {
        let time: usize = p.windows(2).map(|w| hours[w[0]][w[1]]).sum();
        let fare: usize = p.windows(2).map(|w| 1000 - hours[w[0]][w[1]] + w[0] % 3).sum();
        (time < 5000).then_some(fare)
    });
    assert!(fares.plan().to_string().contains("lanes of"), "{}", fares.plan());
    assert_eq!(fares.min(), with_overrides(fares.clone(), Overrides::IN_LANES).min());
}

#[test]
fn known_counts() {
    let queens = |n: usize| {
        scores!(n, move |p| (0..n).all(|i| (0..i).all(|j| p[i].abs_diff(p[j]) != i - j)))
    };
    assert_eq!(queens(12).parallel().count(), 14_200);
    assert_eq!(queens(20).first().unwrap().1[..8], [0, 2, 4, 1, 3, 12, 14, 11]);
    assert_eq!(scores!(16, |p| (0..16).all(|i| p[i] != i)).count(), 7_697_064_251_745);
    assert_eq!(
        scores!(masks(90), |set: u128| (1..90).all(|i| set >> i & set >> (i - 1) & 1 == 0)).count(),
        7_540_113_804_746_346_429
    );
    let ranks = scores!(combinations(40, 20), |c| c.iter().sum::<usize>());
    assert_eq!(ranks.sum(), 137_846_528_820 * 390);
    assert_eq!(ranks.histogram()[&195], 7);
    assert_eq!(
        ranks.shard(0, 3).sum() + ranks.shard(1, 3).sum() + ranks.shard(2, 3).sum(),
        ranks.sum()
    );
}

#[test]
fn more_rows_than_have_ranks() {
    let x = numbers(300, 9, 3);
    let sums = scores!(tuples(2, 300), |t| (0..300).map(|i| t[i] * x[i]).sum::<usize>());
    let row = x.iter().map(|&it| usize::from(it > 0)).collect_vec();
    assert_eq!(sums.max(), Some((x.iter().sum(), row)));
    assert_eq!(sums.range(1..).min().unwrap().0, 0);
    let panic = catch_unwind(std::panic::AssertUnwindSafe(|| sums.count())).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("does not fit"));
}

#[test]
fn progress_rises_to_one() {
    for n in [10, 15] {
        let mut shares = Vec::new();
        let total = scores!(n, |p| (0..n).map(|i| p[i].abs_diff(i)).sum::<usize>())
            .progress(|it| shares.push(it))
            .sum();
        assert_eq!(total * 3, (1..=n as i128).product::<i128>() * (n * n - 1) as i128);
        assert!(
            shares.len() > 2 && shares.is_sorted() && shares.last() == Some(&1.0),
            "{shares:?}"
        );
    }
}

#[test]
fn a_depth_first_search_reports_on_its_way() {
    let mut shares = Vec::new();
    let boards = scores!(12, |p| (0..12).all(|i| (0..i).all(|j| p[i].abs_diff(p[j]) != i - j)));
    let boards = with_overrides(boards, Overrides { memory: Some(0), ..Overrides::IN_STATES });
    assert_eq!(boards.progress(|it| shares.push(it)).count(), 14_200);
    let late = shares.iter().filter(|&&share| 0.4 < share && share < 0.9).count();
    assert!(late >= 3 && shares.is_sorted() && shares.len() < 300, "{shares:?}");
}

#[test]
fn a_sum_merges_prefixes_of_different_costs() {
    let n = 14;
    let km: Vec<Vec<usize>> = (0..n).map(|seed| numbers(n, 1_000_000, seed)).collect();
    let lengths = scores!(n, |p| p.windows(2).map(|w| km[w[0]][w[1]]).sum::<usize>());
    // Each ordered pair of towns is adjacent in (n - 1)! paths.
    let legs: usize = (0..n).permutations(2).map(|w| km[w[0]][w[1]]).sum();
    assert_eq!(lengths.sum(), legs as i128 * (1..n as i128).product::<i128>());
    assert_eq!(lengths.parallel().sum(), lengths.shard(0, 2).sum() + lengths.shard(1, 2).sum());
}

/// The set of jobs decides the clock in the first two closures, and not in the third.
#[test]
fn dense_tables_give_the_first_best_row() {
    let rows = (0..8).permutations(8).collect_vec();
    for seed in 0..12 {
        let [time, due, weight] =
            &[1, 2, 3].map(|at| numbers(8, [2, 4, 30][seed % 3] * at, 3 * seed + at));
        macro_rules! each {
            ($(|$now:ident, $j:ident| $next:expr, $fine:expr;)*) => {$(
                let plain = |p: &&Vec<usize>| {
                    let (mut $now, mut paid) = (0usize, 0);
                    for &$j in *p {
                        $now = $next;
                        paid += $fine;
                    }
                    paid
                };
                let fines = scores!(8, |p| {
                    let (mut $now, mut paid) = (0usize, 0);
                    for &$j in p {
                        $now = $next;
                        paid += $fine;
                    }
                    paid
                });
                let fines = with_overrides(fines, Overrides { preference: Preference::EagerStates, ..Overrides::IN_STATES });
                let scored = |row: &Vec<usize>| (plain(&row), row.clone());
                assert_eq!(fines.min(), rows.iter().min_by_key(plain).map(scored));
                assert_eq!(fines.parallel().max(), rows.iter().rev().max_by_key(plain).map(scored));
            )*};
        }
        each! {
            |now, j| now + time[j], weight[j] * now.saturating_sub(due[j]);
            |now, j| now + time[j], if now > due[j] { weight[j] } else { 0 };
            |now, j| now.max(due[j]) + time[j], weight[j] * now;
        }
    }
}

#[test]
fn lanes_finish_the_prefixes_that_a_condition_leaves() {
    let n = 11;
    let flow: Vec<Vec<usize>> = (0..n).map(|seed| numbers(n, 9, seed)).collect();
    let costs = scores!(n, |p| {
        let cost = (0..n)
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .map(|(i, j)| (i - j) * flow[p[i]][p[j]]);
        (p[0] == 3 && p[1] % 2 == 0).then(|| cost.sum::<usize>())
    });
    assert!(costs.plan().to_string().contains("skipping"), "{}", costs.plan());
    let in_lanes = with_overrides(costs.clone(), Overrides::IN_LANES);
    let in_lanes = in_lanes.range(3 * 3_628_800..4 * 3_628_800);
    assert_eq!(costs.min(), in_lanes.min());
    assert_eq!(costs.parallel().count(), 6 * 362_880);
}

/// Checks the counts of a condition on every item and every pair of items, on all rows and on a range.
macro_rules! pairs_agree {
    ($rows:expr, $rng:expr, $items:expr, $($space:tt)+) => {{
        let rows: Vec<Vec<usize>> = $rows.collect();
        let width = rows[0].len();
        // From no pair that fails to many, and so from all rows to none.
        for odds in [0.0, 0.02, 0.1, 0.3, 0.9] {
            let mut flags = || (0..$items).map(|_| !$rng.random_bool(odds)).collect_vec();
            let fits: &Vec<Vec<bool>> = &(0..$items + width).map(|_| flags()).collect();
            let holds = |p: &[usize]| {
                (0..width).all(|i| fits[i][p[i]] && (0..i).all(|j| fits[p[j] + i - j][p[i]]))
            };
            let flags = scores!($($space)+, |p| {
                (0..width).all(|i| fits[i][p[i]] && (0..i).all(|j| fits[p[j] + i - j][p[i]]))
            });
            let fees = scores!($($space)+, |p| {
                (0..width).all(|i| fits[i][p[i]] && (0..i).all(|j| fits[p[j] + i - j][p[i]])).then_some(-3)
            });
            let start = $rng.random_range(0..rows.len() / 2);
            for part in [0..rows.len(), start..start + rows.len() / 2] {
                let expected = rows[part.clone()].iter().filter(|row| holds(row)).count() as u128;
                let ranks = part.start as u128..part.end as u128;
                for (preference, memory) in METHODS {
                    let overrides = Overrides { preference, memory, ..Overrides::IN_STATES };
                    let flags = with_overrides(flags.range(ranks.clone()), overrides);
                    let fees = with_overrides(fees.range(ranks.clone()), overrides);
                    assert_eq!([flags.count(), flags.parallel().count()], [expected; 2]);
                    assert_eq!([fees.count_at_most(-3), fees.count_at_most(-4)], [expected, 0]);
                    assert_eq!(fees.sum(), -3 * expected as i128);
                    let counts = fees.histogram().into_iter().collect_vec();
                    assert_eq!(counts, [(-3, expected)][..usize::from(expected > 0)]);
                }
            }
        }
    }};
}

#[test]
fn backtracking_counts_what_a_plain_loop_does() {
    let rng = &mut StdRng::seed_from_u64(0);
    let tuples_of = |items: usize, len| (0..len).map(|_| 0..items).multi_cartesian_product();
    pairs_agree!((0..7).permutations(7), rng, 7, 7);
    pairs_agree!((0..11).permutations(4), rng, 11, (0..11).pool().permutations(4));
    // The domains of four positions with 31 items fill all 128 bits.
    let lists = [0..3, 0..31, 0..2, 0..2, 0..31];
    let lists_as_pools = lists.iter().cloned().pool().multi_cartesian_product();
    pairs_agree!(lists.iter().cloned().multi_cartesian_product(), rng, 31, lists_as_pools.clone());
    pairs_agree!(tuples_of(3, 8), rng, 3, tuples(3, 8));
    pairs_agree!((0..15).combinations(9), rng, 15, combinations(15, 9));
    pairs_agree!((0..62).combinations(3), rng, 62, combinations(62, 3));
}
