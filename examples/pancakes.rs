//! The most flips in the game of fannkuch: reverse as many pancakes as the top one says, until the
//! smallest is on top.
//!
//! `cargo run --release --example pancakes`

mod common;

use perm_runtime::prelude::*;
use rayon::prelude::*;

fn main() {
    clap::Command::new("pancakes")
        .about("Prints the most flips for 7, 10 and 12 pancakes.")
        .get_matches();
    common::say!("7 pancakes: {} flips", most_flips::<7>());
    common::say!("10 pancakes: {} flips", most_flips::<10>());
    common::say!("12 pancakes: {} flips", most_flips::<12>());
}

fn most_flips<const N: usize>() -> u32 {
    const { assert!(N <= 16, "the stack must fit in a u128") };
    let most_of_parts = perms!(N).par_parts().map(|part| {
        let mut most = 0;
        perms!(N, part, |p| {
            // A byte a pancake, the top one lowest, so that a flip is a byte swap and a shift.
            let mut stack =
                p.iter().rfold(0u128, |stack, &pancake| stack << 8 | u128::from(pancake));
            let mut flips = 0;
            while stack as u8 != 0 {
                let unflipped_bits = 120 - 8 * u32::from(stack as u8);
                stack =
                    stack & !(u128::MAX >> unflipped_bits) | stack.swap_bytes() >> unflipped_bits;
                flips += 1;
            }
            most = most.max(flips);
        });
        most
    });
    most_of_parts.max().unwrap_or(0)
}

#[test]
fn finds_the_published_maxima() {
    assert_eq!([most_flips::<7>(), most_flips::<10>()], [16, 38]);
}

#[test]
#[ignore = "slow; CI runs it"]
fn finds_the_published_maximum_for_twelve() {
    assert_eq!(most_flips::<12>(), 65);
}
