//! Improves the incumbent by local search. A beam with a weak bound finds poor rows, and a poor limit prunes little.

use alloc::vec::Vec;

use super::Solver;
use crate::local::{Annealer, Evaluator, Heat, Host};
use crate::model::{Model, Problem};
use crate::problem::{Monitor, Stopped};
use crate::tally::Found;

/// Keeps the last row that it is offered.
struct Latest<'a, 'm> {
    row: Vec<usize>,
    monitor: &'a mut Monitor<'m>,
}

impl Host for Latest<'_, '_> {
    fn offer(&mut self, row: &[usize]) -> f64 {
        self.row.copy_from_slice(row);
        f64::INFINITY
    }

    fn goes_on(&mut self) -> bool {
        self.monitor.spend(0.0).is_ok()
    }
}

/// A better row between some ends than one, if a cycle of annealing finds any in so many nanoseconds.
pub(super) fn polished(
    solver: &Solver,
    ends: Option<[Vec<usize>; 2]>,
    best: &Found,
    nanoseconds: f64,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Found>, Stopped> {
    let Model { space, formula, .. } = solver.model();
    let unused = (0..space.items).filter(|item| !best.row.contains(item));
    let row: Vec<usize> = best.row.iter().copied().chain(unused).take(space.state_len()).collect();
    let problem = Problem { ends, ..solver.problem.clone() };
    let Some(mut annealer) = Annealer::new(&problem, row.clone(), monitor.work as u64) else {
        return Ok(None);
    };
    let mut host = Latest { row, monitor };
    annealer.cycle(
        &mut Evaluator::new(&solver.network()),
        nanoseconds,
        Heat::Full,
        formula.greatest_bound(best.key),
        &mut host,
    );
    let row = host.row[..space.width].to_vec();
    monitor.spend(nanoseconds)?;
    // The network's sums of floats drift, so the stages have the last word.
    Ok(solver.keys_of(core::slice::from_ref(&row))[0]
        .filter(|&key| key < best.key)
        .map(|key| Found { key, row }))
}
