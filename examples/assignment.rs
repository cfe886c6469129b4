//! Quadratic assignment: put each facility on a site so that heavy flows travel short distances.
//!
//! `cargo run --release --example assignment`

use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use rayon::prelude::*;

/// Symmetric, so only the entries below the diagonal are read.
type Matrix<const N: usize> = [[u32; N]; N];

fn main() {
    let (cost, sites) = cheapest(&random_flows::<12>(), &grid_distances());
    println!("cost {cost} with the facilities on sites {:?}", sites.to_array());
}

fn cheapest<const N: usize>(flow: &Matrix<N>, distance: &Matrix<N>) -> (u32, Perm<N>) {
    let best_of_parts = perms!(N).par_parts().map(|part| {
        let mut best = (u32::MAX, Perm::IDENTITY);
        perms!(N, part, |site| {
            // Summed facility by facility, so that rows with a common prefix share a partial sum.
            let mut cost = 0;
            for i in 1..N {
                for j in 0..i {
                    cost += flow[i][j] * distance[usize::from(site[i])][usize::from(site[j])];
                }
            }
            if cost < best.0 {
                best = (cost, site);
            }
        });
        best
    });
    best_of_parts.min().expect("there is at least one permutation")
}

fn random_flows<const N: usize>() -> Matrix<N> {
    let mut rng = StdRng::seed_from_u64(1);
    [[(); N]; N].map(|row| row.map(|()| rng.random_range(0..10)))
}

/// Street distances between sites laid out four to a row.
fn grid_distances<const N: usize>() -> Matrix<N> {
    let between = |a: usize, b: usize| ((a / 4).abs_diff(b / 4) + (a % 4).abs_diff(b % 4)) as u32;
    std::array::from_fn(|a| std::array::from_fn(|b| between(a, b)))
}

#[test]
fn agrees_with_itertools() {
    use itertools::Itertools;
    let (flow, distance) = (random_flows::<8>(), grid_distances::<8>());
    let cost = |site: &[usize]| {
        (0..8).array_combinations().map(|[j, i]| flow[i][j] * distance[site[i]][site[j]]).sum()
    };
    let expected: (u32, _) = (0..8).permutations(8).map(|site| (cost(&site), site)).min().unwrap();
    let (cost, sites) = cheapest(&flow, &distance);
    assert_eq!((cost, sites.map(usize::from).to_vec()), expected);
}
