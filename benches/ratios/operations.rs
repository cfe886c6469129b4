//! Operations on one `Perm`, against their naive twins.

use std::hint::black_box;

use perm_runtime::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::harness::{figure, on_tuned_backends, race, ratio, table};

/// Too many for a branch predictor to learn.
const INPUTS: usize = 4096;

fn random<const K: usize>() -> Vec<Perm<K>> {
    let mut rng = StdRng::seed_from_u64(1);
    (0..INPUTS).map(|_| rng.random()).collect()
}

pub fn select() {
    macro_rules! sizes {
        ($backend:expr; $($k:literal)*) => { $(select_row::<$k>($backend);)* };
    }
    table("Chained `select`", "K | ns | against a scalar loop");
    sizes!(""; 2 3 4 5 7 8 9 11 12 13 15 16 17 24 32 33 64 65 96);
    // Only larger sizes use the backend's own vectors.
    on_tuned_backends(|backend| {
        sizes!(&format!(", {backend}"); 97 256);
    });
}

fn select_row<const K: usize>(backend: &str) {
    let factors = random::<K>();
    let fast =
        || black_box(&factors).iter().fold(Perm::IDENTITY, |product, &factor| product * factor);
    let scalar = || {
        black_box(&factors).iter().fold(Perm::<K>::IDENTITY.to_array(), |product, factor| {
            std::array::from_fn(|point| product[usize::from(factor[point])])
        })
    };
    assert_eq!(fast(), scalar());
    let [ours, scalar] = race([&mut || _ = black_box(fast()), &mut || _ = black_box(scalar())]);
    println!("| {K}{backend} | {} | {} |", figure(ours / INPUTS as f64), ratio(ours, scalar));
}

fn smaller_later(p: &Perm<16>, at: usize) -> usize {
    p[at + 1..].iter().filter(|&&later| later < p[at]).count()
}

fn inversions(p: Perm<16>) -> usize {
    (0..16).map(|at| smaller_later(&p, at)).sum()
}

fn cycle_count(p: Perm<16>) -> usize {
    let (mut seen, mut cycles) = ([false; 16], 0);
    for mut point in 0..16 {
        cycles += usize::from(!seen[point]);
        while !seen[point] {
            seen[point] = true;
            point = p[point].into();
        }
    }
    cycles
}

pub fn statistics() {
    table("Statistics of a `Perm<16>`", "Operation | ns | against its naive twin");
    statistic("inversions", Perm::inversions, inversions);
    statistic("parity", Perm::is_even, |p| inversions(p).is_multiple_of(2));
    statistic(
        "rank",
        |p| p.rank() as usize,
        |p| (0..16).fold(0, |rank, at| rank * (16 - at) + smaller_later(&p, at)),
    );
    statistic("cycle count", Perm::cycle_count, cycle_count);
    statistic("inverse", |p| p.inverse().to_array(), inverse);
}

fn inverse(p: Perm<16>) -> [u8; 16] {
    let mut images = [0; 16];
    (0..16).for_each(|point| images[usize::from(p[usize::from(point)])] = point);
    images
}

fn statistic<T: PartialEq>(
    name: &str,
    ours: impl Fn(Perm<16>) -> T,
    naive: impl Fn(Perm<16>) -> T,
) {
    let inputs = random::<16>();
    assert!(inputs.iter().all(|&p| ours(p) == naive(p)));
    let [ours, naive] =
        race([&mut || inputs.iter().for_each(|&p| _ = black_box(ours(p))), &mut || {
            inputs.iter().for_each(|&p| _ = black_box(naive(p)))
        }]);
    println!("| {name} | {} | {} |", figure(ours / INPUTS as f64), ratio(ours, naive));
}
