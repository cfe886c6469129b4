//! Decisions as plain data, to be tested before anything is printed.

mod kernel;
mod unroll;

pub use kernel::{Kernel, MAX_KERNEL_K};
pub use unroll::{LONGEST_UNROLLED, MAX_UNROLL, Work, depth_at_run_time, unroll_depth, weight};
