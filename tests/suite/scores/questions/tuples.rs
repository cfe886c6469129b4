//! Scores that are tuples, against a plain loop.

use std::time::Duration;

use itertools::Itertools;
use perm_runtime::__private::{Overrides, Preference, with_overrides};
use perm_runtime::prelude::*;

use crate::common::scores::numbers;

/// Asks each method every question on the permutations of 7.
macro_rules! agree {
    (|$p:ident| $body:expr) => {{
        let all = scores!(7, |$p| $body);
        assert!(all.plan().is_in_lanes(), "{}", all.plan());
        let plain = |$p: &[usize]| $body;
        let scored = (0..7).permutations(7).filter_map(|row| Some((plain(&row)?, row)));
        let scored = scored.filter(|(score, _)| score == score).collect_vec();
        let rising =
            scored.iter().cloned().sorted_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).collect_vec();
        let falling =
            scored.iter().cloned().sorted_by(|a, b| b.0.partial_cmp(&a.0).unwrap()).collect_vec();
        let closure = Overrides { preference: Preference::Closure, ..Overrides::IN_LANES };
        for overrides in [closure, Overrides::IN_LANES, Overrides::IN_STATES] {
            let ours = with_overrides(all.clone(), overrides);
            assert_eq!(ours.minmax(), Some((rising[0].clone(), falling[0].clone())));
            assert_eq!(ours.lowest(400), rising[..400]);
            assert_eq!(ours.highest(3), falling[..3]);
            assert_eq!(
                (ours.first().as_ref(), ours.count()),
                (scored.first(), scored.len() as u128)
            );
            let bound = rising[rising.len() / 3].0;
            let high = scored.iter().filter(|it| it.0 >= bound).cloned().collect_vec();
            assert_eq!(ours.count_at_least(bound), high.len() as u128);
            let mut visited = Vec::new();
            ours.for_each_at_least(bound, |score, row| visited.push((score, row.to_vec())));
            assert_eq!(visited, high);
        }
        let found = all.max_within(Duration::from_secs(60));
        assert_eq!(
            (found.best.map(|it| it.0), found.bound, found.is_proven),
            (Some(falling[0].0), Some(falling[0].0), true)
        );
    }};
}

#[test]
#[allow(clippy::eq_op, reason = "NaN differs from itself")]
fn every_question_compares_the_parts_in_order() {
    let (x, y) = (
        [-1i64, 0, i64::MIN, i64::MAX, 0, 5, -1],
        [0.5, -0.0, 0.0, f64::NAN, 2.0, f64::INFINITY, 0.5],
    );
    agree!(|p| Some((p[0] % 2, x[p[1]], p[2] * p[5])));
    agree!(|p| (p[6] != 2).then(|| (y[p[0]], p[1] as u128 % 3, y[p[4]] as f32, p[3] as u8)));
}

#[test]
fn a_dynamic_program_takes_one_part_at_a_time() {
    let n = 13;
    let km: Vec<Vec<usize>> = (0..n).map(|seed| numbers(n, 40, seed)).collect();
    let pairs = scores!(n, |p| {
        let long = p.windows(2).filter(|w| km[w[0]][w[1]] > 25).count();
        (long, p.windows(2).map(|w| km[w[0]][w[1]]).sum::<usize>())
    });
    let packed = scores!(n, |p| {
        p.windows(2)
            .map(|w| km[w[0]][w[1]] + 1000 * usize::from(km[w[0]][w[1]] > 25))
            .sum::<usize>()
    });
    assert_eq!(pairs.min().map(|((long, sum), row)| (1000 * long + sum, row)), packed.min());
}

#[test]
fn a_listener_hears_only_better_tuples() {
    let (n, mut heard) = (40, Vec::new());
    let km: Vec<Vec<usize>> = (0..n).map(|seed| numbers(n, 40, seed)).collect();
    let pairs = scores!(n, |p| (
        p[..5].iter().sum::<usize>(),
        p.windows(2).map(|w| km[w[0]][w[1]]).sum::<usize>()
    ));
    let found =
        pairs.on_better(|score, _| heard.push(score)).min_within(Duration::from_millis(200));
    assert!(heard.is_sorted_by(|a, b| a > b), "{heard:?}");
    assert_eq!(found.best.map(|it| it.0), heard.last().copied());
}
