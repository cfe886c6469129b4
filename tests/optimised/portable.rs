//! Those of the suite's tests that run on SIMD or `unsafe` code.

#[path = "../common/mod.rs"]
mod common;
#[path = "../suite/pool_rows.rs"]
mod pool_rows;
#[path = "../suite/scores.rs"]
mod scores;
#[path = "../suite/scores_spaces.rs"]
mod scores_spaces;
