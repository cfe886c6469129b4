//! Sequences that are long enough for their split fold, or too long to list.

#[path = "../../common/mod.rs"]
mod common;
mod folds;
mod huge;
mod sampling;
