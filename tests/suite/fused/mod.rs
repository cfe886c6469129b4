//! The loops that compile a closure into themselves.

mod aliasing;
mod any_size;
mod closures;
mod macro_positions;
mod nests;
mod permutations;
mod promotion;
mod search;
