//! No propagator and no bound drops the prefix of a row that is kept and within the limit, and each
//! drops something. A new one is tested by its line in the list of all.

use alloc::{collections::BTreeSet, vec::Vec};

use super::cases::Case;
use crate::bound::{self, Context, Effort};
use crate::problem::{Key, Monitor};
use crate::search::plan::Plan;
use crate::{Tally, propagate};

/// `install` gives a plan one part, if that suits its model. It gets the limit, and whether only the first of the
/// best rows must survive.
fn check(install: &dyn Fn(&mut Plan, Key, bool)) {
    let mut dropped = 0;
    for seed in 0..400 {
        let mut case = Case::new(seed);
        let (mut solver, limit) = (case.solver(Tally::Rows(1)), case.some_limit());
        let plan = &mut solver.variants[0].plan;
        (plan.propagators, plan.basic_bound) = Default::default();
        let (ends, width) = (&case.problem.ends, case.problem.space.width);
        let all: Vec<usize> = (1..=width)
            .map(|len| solver.surviving_prefixes(ends.clone(), limit, len).len())
            .collect();
        let wants_first_best = ends.is_none() && seed % 2 == 0;
        install(&mut solver.variants[0].plan, limit, wants_first_best);
        let rows = if wants_first_best { case.best(1) } else { case.rows.clone() };
        for (len, all) in (1..=width).zip(all) {
            let survivors =
                BTreeSet::from_iter(solver.surviving_prefixes(ends.clone(), limit, len));
            let lost =
                rows.iter().find(|it| it.key <= limit && !survivors.contains(&it.row[..len]));
            assert_eq!(lost, None, "seed {seed}, after {len} items");
            dropped += all - survivors.len();
        }
    }
    assert!(dropped > 1000, "only {dropped} prefixes were dropped");
}

#[test]
fn each_propagator_keeps_every_row_of_interest() {
    for new in propagate::ALL {
        check(&|plan, _, _| plan.propagators.extend(new(&plan.model)));
    }
}

#[test]
fn each_bound_keeps_every_row_of_interest() {
    for new in bound::OPTIONAL.iter().chain([&bound::BASIC]) {
        check(&|Plan { model, basic_bound, .. }, limit, wants_first_best| {
            let context = &Context::new(model);
            *basic_bound = new(context);
            // The first effort is too small for some states, which the second then lists.
            for nanoseconds in [3e4, 3e6].into_iter().filter(|_| limit < Key::MAX) {
                let effort = &Effort { nanoseconds, bytes: usize::MAX, limit, wants_first_best };
                basic_bound
                    .iter_mut()
                    .for_each(|it| it.tighten(context, effort, &mut Monitor::new(0)).unwrap());
            }
        });
    }
}
