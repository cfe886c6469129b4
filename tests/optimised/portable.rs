//! Those of the suite's tests that run on SIMD or `unsafe` code.

#[path = "../common/mod.rs"]
mod common;
#[path = "../suite/pool/rows.rs"]
mod pool_rows;
#[path = "../suite/scores/everyday.rs"]
mod scores;
#[path = "../suite/scores/questions/spaces.rs"]
mod scores_spaces;
