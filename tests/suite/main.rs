//! The library as a user sees it. One binary, because each would build its own kernels.

mod common;
mod contract;
mod kernels;
mod macros;
mod perm;
mod perms;
