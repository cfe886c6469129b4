//! An exact travelling-salesman solver: a pruned search on every core, with a progress bar.
//!
//! `cargo run --release --example tsp -- [CITIES | FILE] [I/N]`
//!
//! A file holds a square matrix of distances, one row a line. `I/N` searches only that shard.

mod matrix;
mod solver;

use std::{env, process::ExitCode};

use indicatif::ParallelProgressIterator;
use perm_runtime::prelude::*;
use rayon::prelude::*;

use solver::{Solver, Tour};

fn main() -> ExitCode {
    match run() {
        Ok(Some(tour)) => println!("{tour}"),
        Ok(None) => println!("this shard is empty"),
        Err(cause) => {
            eprintln!("tsp: {cause}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn run() -> Result<Option<Tour>, String> {
    let distance = matrix::from_argument(env::args().nth(1))?;
    let shard = env::args().nth(2).unwrap_or("0/1".into());
    let numbers = shard.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    let (index, parts) = numbers.ok_or(format!("{shard:?} is not a shard like 0/4"))?;
    let solver = Solver::new(&distance);
    let orders = solver.orders().try_shard(index, parts).map_err(|error| error.to_string())?;
    Ok(shortest(&solver, &orders))
}

fn shortest(solver: &Solver, orders: &Permutations) -> Option<Tour> {
    orders.par_parts().progress().filter_map(|part| solver.solve(&part)).reduce_with(Tour::better)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Dynamic programming over subsets of cities, by Bellman, Held and Karp.
    fn held_karp(distance: &[Vec<f64>]) -> f64 {
        let cities = distance.len();
        let mut cost = vec![vec![f64::INFINITY; cities]; 1 << cities];
        cost[1][0] = 0.0;
        for visited in 1..1 << cities {
            for (from, roads) in distance.iter().enumerate() {
                for to in (0..cities).filter(|to| visited >> to & 1 == 0) {
                    cost[visited | 1 << to][to] =
                        cost[visited | 1 << to][to].min(cost[visited][from] + roads[to]);
                }
            }
        }
        (0..cities)
            .map(|last| cost[(1 << cities) - 1][last] + distance[last][0])
            .fold(f64::MAX, f64::min)
    }

    #[test]
    fn agrees_with_held_karp() {
        for cities in 1..=12 {
            let mut distance = matrix::random(cities);
            // Uphill roads make it asymmetric.
            (1..cities).step_by(2).for_each(|from| distance[from][from / 2] += 150.0);
            let solver = Solver::new(&distance);
            let tour = shortest(&solver, &solver.orders()).unwrap();
            assert_eq!(tour.length, held_karp(&distance));
            assert!(
                (0..cities).all(|city| tour.route.contains(&city))
                    && tour.route.len() == cities + 1
            );
        }
    }

    #[test]
    fn reads_matrices_as_people_write_them() {
        for text in [
            "0 1.5\n2 0",
            "# km\r\n0, 1.5\r\n\r\n2, 0,\r\n",
            "\"0\";\"1.5\"\r2;0\r;;",
            "0\t1.5\n2\t0\n",
        ] {
            assert_eq!(matrix::parse(text), Ok(vec![vec![0.0, 1.5], vec![2.0, 0.0]]));
        }
        for (text, cause) in [
            ("0;1,5\n2;0", "line 1: \"1,5\""),
            ("0 1\n2", "line 2 has 1"),
            ("0 1", "square"),
            ("#N/A,1\n1,0", "#N/A"),
            ("0 -1\n1 0", "\"-1\""),
        ] {
            assert!(matrix::parse(text).unwrap_err().contains(cause));
        }
    }
}
