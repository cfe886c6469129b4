//! The travelling-salesman example on a cluster: shards across ranks, rayon within one, and a
//! reduction at the end.
//!
//! `mpiexec -n 4 tsp-mpi [CITIES | FILE]`

#[path = "../../common/mod.rs"]
mod common;
#[path = "../../tsp/matrix.rs"]
mod matrix;
#[path = "../../tsp/solver.rs"]
mod solver;
#[path = "../../tsp/tsplib.rs"]
mod tsplib;

use clap::Parser;
use mpi::{Threading, collective::SystemOperation, traits::*};
use perm_runtime::prelude::*;
use rayon::prelude::*;

use solver::{Solver, Tour};

/// As the example tsp, with a shard for each rank of mpiexec.
#[derive(Parser)]
struct Arguments {
    /// A number of made-up cities, or a file
    #[arg(default_value = "16")]
    cities: String,
    #[command(flatten)]
    options: common::options::Options,
}

fn main() -> std::process::ExitCode {
    let Arguments { cities, options } = Arguments::parse();
    common::finish(matrix::from_argument(&cities, &options).map(|sheet| solve(&sheet.rows)))
}

fn solve(distance: &[Vec<f64>]) {
    // Only this thread talks to MPI.
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).expect("MPI starts once");
    let (world, solver) = (universe.world(), Solver::new(distance));
    let share = solver.orders().shard(world.rank() as usize, world.size() as usize);
    let best = share.par_parts().filter_map(|part| solver.solve(&part)).reduce_with(Tour::better);

    // Of the ranks with the least length, the lowest holds the first such route.
    let (own_length, mut least) = (best.as_ref().map_or(f64::INFINITY, |tour| tour.length), 0.0);
    world.all_reduce_into(&own_length, &mut least, SystemOperation::min());
    let (claim, mut winner) = (if own_length == least { world.rank() } else { world.size() }, 0);
    world.all_reduce_into(&claim, &mut winner, SystemOperation::min());
    if let Some(tour) = best.filter(|_| winner == world.rank()) {
        common::say!("{tour}");
    }
}
