//! No propagator and no bound drops the prefix of a row that is kept and within the limit, and each
//! drops something. A new one is tested by its line in the list of all.

use alloc::{collections::BTreeSet, vec::Vec};

use super::cases::Case;
use crate::bound::{self, Sum};
use crate::transitions::Rules;
use crate::{Tally, propagate};

/// `install` gives the rules one part, if that suits their model.
fn check(install: &dyn Fn(&mut Rules)) {
    let mut dropped = 0;
    for seed in 0..250 {
        let mut case = Case::new(seed);
        let (mut solver, limit) = (case.solver(Tally::Rows(1)), case.some_limit());
        let rules = &mut solver.plan.rules;
        (rules.propagators, rules.bounds) = Default::default();
        let (ends, width) = (&case.problem.ends, case.problem.space.width);
        let all: Vec<usize> = (1..=width)
            .map(|len| solver.surviving_prefixes(ends.clone(), limit, len).len())
            .collect();
        install(&mut solver.plan.rules);
        for (len, all) in (1..=width).zip(all) {
            let survivors =
                BTreeSet::from_iter(solver.surviving_prefixes(ends.clone(), limit, len));
            let lost =
                case.rows.iter().find(|it| it.key <= limit && !survivors.contains(&it.row[..len]));
            assert_eq!(lost, None, "seed {seed}, after {len} items");
            dropped += all - survivors.len();
        }
    }
    assert!(dropped > 1000, "only {dropped} prefixes were dropped");
}

#[test]
fn each_propagator_keeps_every_row_of_interest() {
    for new in propagate::ALL {
        check(&|rules| rules.propagators.extend(new(&rules.model)));
    }
}

#[test]
fn each_bound_keeps_every_row_of_interest() {
    for new in bound::ALL {
        check(&|Rules { model, bounds, .. }| {
            let sum = &Sum::new(model);
            bounds.extend(new(&bound::Context { model, sum, nanoseconds: 1e8, bytes: usize::MAX }));
        });
    }
}
