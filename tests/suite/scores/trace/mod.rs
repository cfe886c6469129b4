//! What the tracer follows, and what it refuses.

mod collections;
mod edges;
mod helpers;
mod iterators;
mod limits;
mod meaning;
mod syntax;
