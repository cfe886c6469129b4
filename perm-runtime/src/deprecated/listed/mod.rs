//! What a call with `tables = [...]` can use beyond plain Rust. Its values are plain numbers, and
//! become [`Lanes`] only for the length of a call of one of those methods, or of a function.

mod lanes;

mod methods;

mod convert;
mod options;
mod tables;

pub use convert::{Convert, Reductions, Unconverted};
pub use lanes::{Item, Lanes, Mask};
pub use options::{TABLES, UNROLL};
pub use tables::{list, matrix};
