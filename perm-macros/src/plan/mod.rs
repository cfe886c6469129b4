//! Decisions as plain data, to be tested before anything is printed.

mod kernel;
mod unroll;

pub use kernel::{Kernel, MAX_KERNEL_K};
pub use unroll::{MAX_UNROLL, unroll_depth, weight};
