//! `scores!`, stage by stage.

mod backends;
mod everyday;
mod questions;
mod trace;
