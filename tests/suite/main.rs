//! The library as a user sees it. One binary, because each would build its own kernels.

mod common;
mod contract;
mod families;
mod family_cases;
mod fused;
mod groups;
mod huge;
mod kernels;
mod known_groups;
mod macros;
mod nested;
mod notation;
mod perm;
mod perms;
mod search;
mod slices;
