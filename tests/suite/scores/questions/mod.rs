//! The rows that can be asked about, and the answers.

mod last_check;
mod panics;
mod saturated;
mod sources;
mod spaces;
mod time_limits;
mod tuples;
