//! A pool's iterators and their rows.

mod iterators;
mod rows;
