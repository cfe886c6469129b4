//! Wherever a search is stopped, its incumbent is a row and its dual bound is true.

use core::cell::Cell;

use rand::RngExt;

use super::cases::Case;
use crate::problem::{Key, Monitor};
use crate::{Search, Tally};

#[test]
fn each_beam_leaves_a_true_row_and_a_true_bound() {
    let (mut open, mut raised) = (0, 0);
    for seed in 0..600 {
        let mut case = Case::new(seed);
        let (solver, best) = (case.solver(Tally::Rows(1)), case.best(1).pop());
        let mut search = Search::new(&solver, case.problem.ends.clone(), Key::MAX);
        let first_bound = search.dual_bound();
        while !search.is_complete() {
            let mut monitor = Monitor::new(1 << 20);
            monitor.most_work =
                [f64::INFINITY, case.rng.random_range(0.0..1e4)][case.rng.random_range(0..2)];
            _ = match case.rng.random_range(0..8) {
                0 => search.finish(&mut monitor).err(),
                1 | 2 => search.tune(1e7, &mut monitor).err(),
                _ => search.widen(&mut monitor).err(),
            };
            assert!(
                search.incumbent().is_none_or(|found| case.rows.contains(found)),
                "seed {seed}"
            );
            assert!(
                best.as_ref().is_none_or(|best| search.dual_bound() <= best.key),
                "seed {seed}"
            );
            open += usize::from(!search.is_complete());
            raised += usize::from(!search.is_complete() && search.dual_bound() > first_bound);
        }
        assert_eq!(search.incumbent().map(|it| it.key), best.map(|it| it.key), "seed {seed}");
    }
    assert!(open > 500 && raised > 100, "{open} and {raised}");
}

#[test]
fn progress_rises() {
    let mut reports = 0;
    for seed in 0..200 {
        let mut case = Case::new(seed);
        let (solver, shares) = (case.solver(Tally::Histogram), Cell::new((0, 0.0)));
        let listener = |share: f64| {
            let (count, last) = shares.get();
            assert!((last..=1.0).contains(&share), "seed {seed}: {share} after {last}");
            shares.set((count + 1, share));
        };
        let mut monitor = Monitor::new(0);
        monitor.listener = Some(&listener);
        Search::new(&solver, None, Key::MAX).run(&mut monitor);
        reports += shares.get().0;
    }
    assert!(reports > 500, "{reports}");
}
