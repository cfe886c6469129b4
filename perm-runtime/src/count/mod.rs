//! Counting that never wraps.

mod wide;

pub use wide::Wide;
