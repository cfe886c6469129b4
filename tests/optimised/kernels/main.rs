//! All that runs on SIMD or `unsafe` code, on every backend. It is a binary of its own so that CI
//! can rebuild it quickly for the sanitizer.

mod blocks;
#[path = "../../common/mod.rs"]
mod common;
mod perm;
