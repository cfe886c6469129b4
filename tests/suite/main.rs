//! The library as a user sees it. One binary, because each would build the shared contract again.

#[path = "../common/mod.rs"]
mod common;
mod contract;
mod families;
mod family_cases;
mod fused;
mod groups;
mod huge;
mod known_groups;
mod macros;
mod nested;
mod notation;
mod perms;
mod search;
mod slices;
