//! The rows that can be asked about, and the answers.

mod sources;
mod spaces;
