//! The travelling-salesman example on a cluster: shards across ranks, rayon within one, and a
//! reduction at the end.
//!
//! `mpiexec -n 4 tsp-mpi [CITIES | FILE]`

#[path = "../../common/mod.rs"]
mod common;
#[path = "../../tsp/matrix.rs"]
mod matrix;
#[path = "../../time_limit/mod.rs"]
mod time_limit;
#[path = "../../tsp/tours.rs"]
mod tours;
#[path = "../../tsp/tsplib.rs"]
mod tsplib;

use clap::Parser;
use mpi::{Threading, collective::SystemOperation, traits::*};

use time_limit::TimeLimit;
use tours::Tour;

/// As the example tsp, with a shard for each rank of mpiexec.
#[derive(Parser)]
struct Arguments {
    /// A number of made-up cities, or a file
    #[arg(default_value = "16")]
    cities: String,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    options: common::options::Options,
}

fn main() -> std::process::ExitCode {
    let Arguments { cities, limit, options } = Arguments::parse();
    common::finish(
        matrix::from_argument(&cities, &options).and_then(|sheet| solve(&sheet.rows, &limit)),
    )
}

fn solve(distance: &[Vec<f64>], limit: &TimeLimit) -> Result<(), String> {
    // Only this thread talks to MPI.
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).expect("MPI starts once");
    let world = universe.world();
    let share = tours::lengths(distance, world.rank() as usize, world.size() as usize)?;
    let found = limit.least(&share, distance.len() <= tours::FEW_CITIES);
    // A shard with no rows bounds nothing, and no length is below 0.
    let (own_bound, mut bound) =
        (found.bound.unwrap_or(if found.is_proven { f64::INFINITY } else { 0.0 }), 0.0);
    world.all_reduce_into(&own_bound, &mut bound, SystemOperation::min());
    let best = Tour::of(found, distance.len());

    // Of the ranks with the least length, the lowest holds the first such route.
    let (own_length, mut least) = (best.as_ref().map_or(f64::INFINITY, |tour| tour.length), 0.0);
    world.all_reduce_into(&own_length, &mut least, SystemOperation::min());
    let (claim, mut winner) = (if own_length == least { world.rank() } else { world.size() }, 0);
    world.all_reduce_into(&claim, &mut winner, SystemOperation::min());
    if let Some(tour) = best.filter(|_| winner == world.rank()) {
        common::say!("{}", time_limit::gap(tour.length, Some(bound)));
        common::say!("{tour}");
    }
    Ok(())
}
