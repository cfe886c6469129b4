//! What can be asked of the scores, and how the answers of several parts become one.

mod sources;
mod threads;

mod inquiry;

mod walk;

mod first;
mod joining;

mod scores;

mod subsets;

mod ask;
mod hooks;
mod progress;
mod tuples;

#[cfg(feature = "std")]
mod timed;

pub use hooks::{listing, with_overrides};
pub use scores::{Scores, formula};
pub use sources::{
    Enumeration, FirstArgument, OtherArgument, combinations_of, masks_of, tuples_of,
};
#[cfg(feature = "rayon")]
pub(crate) use threads::Schedule;
pub use threads::{OneThread, Threads};
#[cfg(feature = "std")]
pub use timed::Found;
