//! The library as a user sees it. It is built without optimisation, as a user's tests are.

#[path = "../common/mod.rs"]
mod common;

mod families;
mod fused;
mod perm;
mod pool;
mod project;
mod scores;
mod sequence;
