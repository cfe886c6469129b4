//! The expansions must survive all of this: a renamed dependency, no `std`, no prelude, shadowed
//! names, no `unsafe`, and pedantic lints.
#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic, clippy::nursery)]

use ::shuffles::{Perms, Sequence, combinations, multicombinations, perms, scores, search, tuples};

#[allow(dead_code, non_camel_case_types)]
mod shadows {
    pub mod core {}
    pub mod std {}
    pub mod perm_runtime {}
    pub struct u8;
    pub struct u64;
}
#[allow(unused_imports, clippy::wildcard_imports)]
use shadows::*;

pub const SWAP: ::shuffles::Perm<4> = ::shuffles::perm!(4; (0 1));
pub const NOTHING: Perms<0> = perms!(0);
pub static SIX: Perms<6> = perms!(6);
pub const TWENTY: Perms<20> = perms!(20);

#[must_use]
pub fn rows_in_blocks() -> usize {
    let mut rows = 0;
    SIX.for_each_block(|block| rows += block.len());
    rows
}

#[must_use]
pub fn rows_in_loops() -> usize {
    let mut rows = 0;
    perms!(3, |_| rows += 1);
    perms!(2, items = ['a', 'b'], |_| rows += 1);
    let size = 2;
    perms!(size, |p| {
        for item in p {
            for _ in 0..2 {
                rows += *item;
            }
        }
    });
    search!(3, (), |(), _, _| ::core::option::Option::Some(()), |(), _| rows += 1);
    combinations!(2, 3, |_| rows += 1);
    multicombinations!(2, 3, |_| rows += 1);
    tuples!(2, 3, |_| rows += 1);
    rows
}

#[must_use]
pub fn rows_scored(weights: &[f32]) -> u128 {
    scores!(6, |p| weights[p[0]] - weights[p[5]]).count_at_least(0.0)
}

#[must_use]
pub fn listed(weights: &[u32]) -> u128 {
    scores!(6, tables = [weights[item]], |p| weights[p[0]].lt(2).select(1, 0)).count_at_least(1)
}

#[must_use]
pub fn subsets(weights: &[u32]) -> u128 {
    let loads = scores!(combinations(12, 6), |chosen| {
        let mut load = 0;
        for &item in chosen {
            if load < 9 {
                load += weights[item];
            }
        }
        load
    });
    loads.count_at_least(6)
}

#[test]
fn the_expansions_run() {
    ::core::assert_eq!(rows_in_blocks(), 720);
    ::core::assert_eq!(rows_scored(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), 360);
    ::core::assert_eq!((listed(&[1, 2, 3, 4, 5, 6]), subsets(&[1; 12])), (120, 924));
    ::core::assert_eq!(rows_in_loops(), 6 + 2 + 4 + 6 + 3 + 6 + 9);
}
