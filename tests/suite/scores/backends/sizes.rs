//! The search at sizes where a fixed width of set, a recursion or a list kept in order would fail.
#![allow(clippy::needless_range_loop, reason = "the text is a user's")]

use itertools::Itertools;
use perm_runtime::prelude::*;

fn number(at: usize, end: usize) -> usize {
    (at + 1).wrapping_mul(2_654_435_761) / 64 % end
}

#[test]
fn a_set_has_as_many_words_as_it_needs() {
    // Only the two rotations place every item one or two positions early.
    for n in [63, 125, 1001] {
        let rotations = scores!(n, |p| (0..n).all(|i| p[i] == (i + 1) % n || p[i] == (i + 2) % n));
        assert_eq!(rotations.count(), 2);
    }
    // The orders in which no item moves by more than one place are counted by Fibonacci's numbers.
    let near = scores!(90, |p| (0..90).all(|i| p[i].abs_diff(i) <= 1));
    assert_eq!(near.count(), (0..90).fold((1, 1), |(a, b): (u128, u128), _| (b, a + b)).0);
}

#[test]
fn depth_costs_no_stack() {
    let work = || {
        let (n, capacity) = (10_001, 300);
        let [weight, worth] =
            &[0, n].map(|start| (start..start + n).map(|at| 1 + number(at, 50)).collect_vec());
        let mut best = vec![0; capacity + 1];
        for i in 0..n {
            for load in (weight[i]..=capacity).rev() {
                best[load] = best[load].max(best[load - weight[i]] + worth[i]);
            }
        }
        let packs = scores!(tuples(2, n), |take| {
            let load: usize = (0..n).map(|i| take[i] * weight[i]).sum();
            (load <= capacity).then(|| (0..n).map(|i| take[i] * worth[i]).sum::<usize>())
        });
        assert_eq!(packs.max().unwrap().0, best[capacity]);

        // This goes depth first, with a frame for each position.
        let alternating =
            scores!(tuples(3, 3000), |t| t[0] == 2 && t.windows(2).all(|w| w[0] != w[1]));
        let first = alternating.first().unwrap().1;
        assert!(first[0] == 2 && first[1..].iter().zip([0, 1].iter().cycle()).all(|(a, b)| a == b));
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn any_number_of_best_rows() {
    let sums = scores!(combinations(40, 8), |c| c.iter().sum::<usize>());
    let best = sums.lowest(100_001);
    let (last_sum, _) = best[best.len() - 1];
    assert!(best.len() == 100_001 && best.is_sorted() && best.iter().all_unique());
    let before_last = best.iter().filter(|(sum, _)| *sum < last_sum).count();
    assert_eq!(before_last as u128, sums.count_at_most(last_sum - 1));
}

#[test]
fn little_memory_gives_the_same_answers() {
    let time: &Vec<usize> = &(0..17).map(|at| 1 + number(at, 30)).collect();
    let fines = scores!(17, |p| {
        let (mut clock, mut fine) = (0, 0);
        for &j in p {
            clock += time[j];
            fine += (1 + j % 3) * clock.saturating_sub(9 * j);
        }
        fine
    });
    assert_eq!(fines.memory(100_000).min(), fines.min());
}

#[test]
fn minmax_reports_one_rise() {
    let mut shares = Vec::new();
    let shifts = scores!(12, |p| (0..12).map(|i| p[i].abs_diff(i)).sum::<usize>());
    assert_eq!(shifts.progress(|it| shares.push(it)).minmax().unwrap().1.0, 72);
    assert!(
        shares.is_sorted() && shares.contains(&0.5) && shares.last() == Some(&1.0),
        "{shares:?}"
    );
}
