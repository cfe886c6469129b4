//! What the tracer follows, and what it refuses.

mod assignments;
mod collections;
mod edges;
mod helpers;
mod hidden_state;
mod iterators;
mod limits;
mod meaning;
mod shadowing;
mod syntax;
