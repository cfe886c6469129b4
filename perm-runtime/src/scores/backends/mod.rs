//! The back ends: the ways to answer a question about some rows.
//!
//! [`one_by_one`] calls the closure itself, and so serves any closure. [`lanes`] runs a graph on many
//! rows at once. [`states`] searches prefixes in place of rows, and [`pruned`] joins those two.

mod scorer;
mod task;

mod answer;

pub(crate) mod one_by_one;

pub(crate) mod lanes;

pub(crate) mod states;

pub(crate) mod pruned;

use crate::sequence::Window;
pub(crate) use answer::{Answer, Best, Hits};
pub(crate) use scorer::{Hit, Oriented, Scorer};
pub(crate) use task::{Grain, Task};

/// Threads share one back end, and each brings its own scorer.
pub(crate) trait Backend: Sync {
    fn answer(&self, scorer: &dyn Scorer, part: Window, task: &Task) -> Answer;

    fn grain(&self) -> Grain {
        Grain { batch: 1024, alignment: 1 }
    }
}
