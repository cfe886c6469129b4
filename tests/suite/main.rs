//! The library as a user sees it. One binary, because each would build its own kernels.

mod common;
mod contract;
mod families;
mod family_cases;
mod fused;
mod huge;
mod kernels;
mod macros;
mod nested;
mod perm;
mod perms;
mod search;
mod slices;
