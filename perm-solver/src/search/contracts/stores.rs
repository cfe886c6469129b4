//! Every store gives the answers of brute force, with much memory and with none.

use alloc::collections::BTreeMap;

use rand::RngExt;

use super::cases::Case;
use crate::problem::{Crew, Key, Monitor};
use crate::{Findings, Search, Solver, Tally};

/// Asks all questions of the solvers that `prepare` accepts, and gives their number.
fn check(cases: u64, prepare: &dyn Fn(&mut Solver) -> bool) -> usize {
    let mut asked = 0;
    for seed in 0..cases {
        let mut case = Case::new(seed);
        for tally in [
            Tally::Rows(1),
            Tally::Rows(3),
            Tally::Rows(40),
            Tally::Count,
            Tally::Histogram,
            Tally::Sum,
        ] {
            let mut solver = case.solver(tally);
            if tally == Tally::Sum && case.is_float() || !prepare(&mut solver) {
                continue;
            }
            asked += 1;
            let limit = if tally.has_limit() { case.some_limit() } else { Key::MAX };
            let mut monitor = Monitor::new([0, 20_000, 1 << 30][case.rng.random_range(0..3)]);
            monitor.crew = Crew { size: case.rng.random_range(1..4), ..Crew::ALONE };
            let outcome = Search::new(&solver, case.problem.ends.clone(), limit).run(&mut monitor);
            assert!(
                outcome.is_complete && agrees(&case, tally, limit, outcome.findings),
                "seed {seed}, {tally:?}"
            );
        }
    }
    asked
}

fn agrees(case: &Case, tally: Tally, limit: Key, mut findings: Findings) -> bool {
    let mut expected = BTreeMap::new();
    for found in case.rows.iter().filter(|it| it.key <= limit) {
        *expected.entry(if tally == Tally::Count { 0 } else { found.key }).or_insert(0) += 1;
    }
    let counts: BTreeMap<Key, u128> =
        findings.counts.iter().map(|(key, count)| (*key, count.get().unwrap())).collect();
    let sum = |counts: &BTreeMap<Key, u128>| {
        counts.iter().map(|(key, &count)| key * count as Key).sum::<Key>()
    };
    match tally {
        Tally::Rows(wanted) => {
            findings.take_rows().iter().eq(case.best(wanted).iter().filter(|it| it.key <= limit))
        }
        Tally::Count | Tally::Histogram => counts == expected,
        // The excess is one of scores, and a key for the highest is its score's complement.
        Tally::Sum if !case.problem.direction.orient(0) == 0 => {
            sum(&counts) - findings.excess == sum(&expected)
        }
        Tally::Sum => sum(&counts) + findings.excess == sum(&expected),
        Tally::Prefixes(_) => unreachable!("no question asks for those"),
    }
}

#[test]
fn the_hash_table() {
    let asked = check(400, &|solver| {
        let plan = &mut solver.variants[0].plan;
        (plan.dense, plan.backtracking) = (None, None);
        true
    });
    assert!(asked > 2000, "{asked}");
}

/// This also seals the trail, and splits by precedences.
#[test]
fn blocks() {
    let asked = check(400, &|solver| {
        let plan = &mut solver.variants[0].plan;
        (plan.dense, plan.backtracking) = (None, None);
        solver.make_eager();
        true
    });
    assert!(asked > 2000, "{asked}");
}

#[test]
fn dense_cells() {
    for name in ["a cell for each set", "a cell for each value"] {
        let asked = check(3000, &|solver| {
            solver.make_eager();
            // A bound would leave the cells little to do.
            solver.variants[0].plan.basic_bound = None;
            solver.plan().dense.as_ref().is_some_and(|dense| dense.name() == name)
        });
        assert!(asked > 25, "{name}: {asked}");
    }
}

#[test]
fn the_stack() {
    let asked = check(400, &|solver| {
        solver.make_eager();
        solver.plan().backtracking.is_some()
    });
    assert!(asked > 40, "{asked}");
}
