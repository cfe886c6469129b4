//! What the tracer follows, and what it refuses.

mod assignments;
mod collections;
mod edges;
mod functions;
mod helpers;
mod hidden_state;
mod iterators;
mod limits;
mod maps;
mod meaning;
mod shadowing;
mod structs;
mod syntax;
