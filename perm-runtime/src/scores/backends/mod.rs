//! The back ends: the ways to answer a question about some rows.
//!
//! Each adds rows to an [`Answer`]. [`one_by_one`] calls the closure itself, and so serves any
//! closure. [`lanes`] runs a graph on many rows at once.

mod answer;
mod scorer;

pub(crate) mod one_by_one;
pub(crate) mod states;

pub(crate) mod lanes;

pub(crate) use answer::{Answer, Best, Findings, Found, Histogram, Hits, Sum};
pub(crate) use scorer::{Hit, Oriented, Scorer};
