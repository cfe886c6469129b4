//! Decisions as plain data, to be tested before anything is printed.

mod kernel;
mod unroll;

pub use kernel::{Kernel, MAX_KERNEL_K};
pub use unroll::{
    LONGEST_UNROLLED, MAX_UNROLL, Work, depth_at_run_time, depth_of_scores, unroll_depth, weight,
};
