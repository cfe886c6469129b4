//! Every move stays among the rows, and the network follows it as brute force would.

use alloc::{collections::BTreeMap, vec::Vec};

use rand::RngExt;

use super::cases::Case;
use crate::Tally;
use crate::local::{Evaluator, Neighbourhood, Objective};
use crate::problem::{Direction, Random, SpaceKind, float_of_key};

#[test]
fn the_network_follows_every_move() {
    let (mut kept, mut dropped, mut with_legs) = (0, 0, 0);
    for seed in 0..600 {
        let mut case = Case::new(seed);
        let (solver, space, is_float) =
            (case.solver(Tally::Rows(1)), case.problem.space, case.is_float());
        let keys: BTreeMap<&[usize], _> =
            case.rows.iter().map(|found| (&found.row[..], found.key)).collect();
        let (Some(neighbourhood), Some(start)) =
            (Neighbourhood::new(&case.problem), case.rows.first())
        else {
            continue;
        };
        let unused = (0..space.items)
            .filter(|item| space.kind == SpaceKind::Permutations && !start.row.contains(item));
        let mut row: Vec<usize> = start.row.iter().copied().chain(unused).collect();
        let (network, mut trial, random) = (solver.network(), row.clone(), &mut Random::new(seed));
        with_legs += usize::from(network.legs.is_some());
        let mut evaluator = Evaluator::new(&network);
        assert_eq!(evaluator.reset(&row).violation, 0.0, "seed {seed}");
        for _ in 0..300 {
            let (_, Some(change)) = neighbourhood.draw(&row, &mut trial, random) else { continue };
            let cost = evaluator.propose(&row, &trial, &change, f64::INFINITY);
            let key = keys.get(&trial[..space.width]);
            assert_eq!(
                key.is_some(),
                cost.violation == 0.0,
                "seed {seed}: {trial:?} by {change:?}"
            );
            if let Some(&key) = key {
                let key = key + i128::from(case.problem.direction == Direction::Highest);
                let value = if is_float { float_of_key(key) } else { key as f64 };
                assert!((cost.value - value).abs() < 1e-3, "seed {seed}: {trial:?} by {change:?}");
            }
            *(if key.is_some() { &mut kept } else { &mut dropped }) += 1;
            let is_accepted = case.rng.random_ratio(if key.is_some() { 3 } else { 1 }, 4);
            evaluator.settle(is_accepted);
            if is_accepted {
                change.copy(&trial, &mut row)
            } else {
                change.copy(&row, &mut trial)
            }
            assert_eq!(row, trial, "seed {seed}: {change:?} hides a change");
        }
    }
    assert!(kept > 30_000 && dropped > 10_000 && with_legs > 10, "{kept}, {dropped}, {with_legs}");
}
