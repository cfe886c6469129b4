//! The expansions must survive all of this: a renamed dependency, no `std`, no prelude, shadowed
//! names, forbidden lints, and pedantic ones.
#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code, unreachable_code, unused_variables, unused_mut)]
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

#[::shuffles::traced(crate = ::shuffles)]
#[must_use]
pub const fn ends(row: &[usize], weights: &[f32]) -> f32 {
    weights[row[0]] - weights[row[row.len() - 1]]
}

pub struct Scale(pub f32);

#[::shuffles::traced(crate = ::shuffles)]
impl Scale {
    #[must_use]
    pub fn of(&self, row: &[usize], weights: &[f32]) -> f32 {
        self.0 * self::ends(row, weights)
    }
}

#[must_use]
pub fn rows_scored_by_helpers(scale: &Scale, weights: &[f32]) -> u128 {
    scores!(6, |p| scale.of(p, weights) + ends(&p[1..], weights)).count_at_least(0.0)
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

/// Each of these makes a macro import a trait, copy the row, or write code that may never run.
#[forbid(unused, deprecated)]
#[must_use]
pub fn with_imports(weights: &[usize], counts: &mut [usize]) -> usize {
    use ::core::iter::Iterator;
    let mut kept = [0; 3];
    perms!(weights.len(), |p| {
        counts[p[0]] += (0..weights.len()).map(|i| weights[p[i]]).sum::<usize>();
        for item in p {
            for _ in 0..2 {
                counts[p[0]] += *item;
            }
        }
        if p[0] == 2 {
            kept.copy_from_slice(&[2, 2, 2]);
        }
    });
    let early = scores!(7, |p| {
        if p[0] > 0 {
            return weights[p[0] % 3];
        }
        p.iter().map(|&item| weights[item % 3]).sum()
    });
    kept[0] + early.max().map_or(0, |best| best.0)
}

#[test]
fn the_expansions_run() {
    ::core::assert_eq!(rows_in_blocks(), 720);
    ::core::assert_eq!(rows_scored(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), 360);
    ::core::assert_eq!(subsets(&[1; 12]), 924);
    ::core::assert_eq!(with_imports(&[1, 2, 3], &mut [0; 3]), 2 + 13);
    ::core::assert_eq!(rows_in_loops(), 6 + 2 + 4 + 6 + 3 + 6 + 9);
}
