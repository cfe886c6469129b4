//! Spellings whose prefixes merge only after a rewrite. Each has too many rows to score them all.
#![allow(clippy::all, reason = "the text is a user's")]

use itertools::Itertools;
use perm_runtime::prelude::*;

use crate::common::scores::numbers;

const N: usize = 14;

/// Asks a question of a closure that must have a dynamic program.
macro_rules! merged {
    ($($arguments:tt)*) => {{
        let scores = scores!($($arguments)*);
        assert!(scores.plan().to_string().starts_with("a dynamic program"), "{}", scores.plan());
        scores
    }};
}

fn factorial(n: usize) -> u128 {
    (1..=n as u128).product()
}

#[test]
fn precedences() {
    // Each of these pairs halves the rows.
    let arcs = [(0, 1), (5, 2), (9, 13)];
    let expected = factorial(N) / 8;
    let by_position = merged!(N, |p| {
        arcs.iter()
            .all(|&(a, b)| p.iter().position(|&it| it == a) < p.iter().position(|&it| it == b))
    });
    assert_eq!(by_position.count(), expected);
    let by_slice =
        merged!(N, |p| (0..N).all(|i| arcs.iter().all(|&(a, b)| b != p[i] || p[..i].contains(&a))));
    assert_eq!(by_slice.count(), expected);
    let mut needs = [0u128; N];
    arcs.iter().for_each(|&(a, b)| needs[b] |= 1 << a);
    let by_mask = merged!(N, |p| {
        let mut done = 0u128;
        for &j in p {
            if needs[j] & !done != 0 {
                return false;
            }
            done |= 1 << j;
        }
        true
    });
    assert_eq!(by_mask.count(), expected);
}

#[test]
fn weighted_ends() {
    let [time, weight] = &[(50, 1), (9, 2)].map(|(end, seed)| numbers(N, end, seed));
    let (time, weight) = (&time.iter().map(|it| it + 1).collect_vec(), weight);
    // Smith's rule gives the best order.
    let best = (0..N).sorted_by(|&a, &b| (time[a] * weight[b]).cmp(&(time[b] * weight[a])));
    let ends = best.scan(0, |now, j| {
        *now += time[j];
        Some(*now * weight[j])
    });
    let expected = Some(ends.sum::<usize>());
    let by_array = merged!(N, |p| {
        let (mut now, mut end) = (0, vec![0; N]);
        for &j in p {
            now += time[j];
            end[j] = now;
        }
        (0..N).map(|j| weight[j] * end[j]).sum::<usize>()
    });
    assert_eq!(by_array.min().map(|it| it.0), expected);
    let total: usize = weight.iter().sum();
    let by_what_is_left = merged!(N, |p| {
        let (mut left, mut cost) = (total, 0);
        for &j in p {
            cost += time[j] * left;
            left -= weight[j];
        }
        cost
    });
    assert_eq!(by_what_is_left.min().map(|it| it.0), expected);
}

#[test]
fn infinite_cells_and_sentinels() {
    // Only the legs between neighbours on a line are open, so two rows have a length.
    let leg = |a: usize, b: usize| (a.abs_diff(b) == 1).then_some(a + b);
    let square = |far| (0..N).map(move |a| (0..N).map(|b| leg(a, b).unwrap_or(far)).collect_vec());
    let km = square(usize::MAX).collect_vec();
    let far = |it: usize| if it == 0 { f64::INFINITY } else { it as f64 };
    let exact = square(0).map(|row| row.into_iter().map(far).collect_vec()).collect_vec();
    let (row, length) = ((0..N).collect_vec(), (N - 1) * (N - 1));
    let halves = scores!(N, |p| p.windows(2).map(|w| exact[w[0]][w[1]]).sum::<f64>() / 2.0);
    assert_eq!(halves.min(), Some((length as f64 / 2.0, row.clone())));
    assert_eq!(halves.count(), factorial(N));
    let sums = scores!(N, |p| p.windows(2).fold(0usize, |s, w| s.saturating_add(km[w[0]][w[1]])));
    assert_eq!(sums.min(), Some((length, row)));
    assert_eq!(sums.count_at_most(usize::MAX - 1), 2);
}

#[test]
fn a_combination_ascends() {
    let spaced = merged!(combinations(64, 12), |c| c.windows(2).all(|w| w[1] - w[0] >= 2));
    // That is 53 choose 12.
    assert_eq!(spaced.count(), 266_783_135_710);
}

#[test]
fn rows_that_overflow_in_a_corner_go_to_the_closure() {
    let x = [100u8, 90, 70, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13];
    let sums = scores!(13, |p| {
        let first = if (3..13).all(|i| p[i] == i) { x[p[0]] + x[p[1]] + x[p[2]] } else { 0 };
        p[..7].iter().map(|&i| usize::from(x[i])).sum::<usize>() + usize::from(first)
    });
    let least = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| sums.min().unwrap().0));
    assert_eq!(least.ok(), (!cfg!(debug_assertions)).then_some(49));
}

#[test]
fn interchangeable_colours_still_give_the_first_row() {
    // A wheel with an odd rim needs four colours.
    let n = 22;
    let edges = (1..n).flat_map(|a| [(0, a), (a, a % (n - 1) + 1)]).collect_vec();
    let colours = scores!(tuples(8, n), |colour| {
        edges.iter().all(|&(a, b)| colour[a] != colour[b]).then(|| *colour.iter().max().unwrap())
    });
    let rim = (0..n - 2).map(|at| 1 + at % 2);
    assert_eq!(colours.min(), Some((3, [0].into_iter().chain(rim).chain([3]).collect())));
}
