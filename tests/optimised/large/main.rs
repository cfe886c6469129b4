//! Sequences that are too long to list.

#[path = "../../common/mod.rs"]
mod common;
mod huge;
mod sampling;
