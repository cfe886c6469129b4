//! Ways into the compiler for this project's tests and benchmarks. They are no public API.

use alloc::string::String;
use core::fmt::Write;

use super::scores::Scores;
use super::threads::Threads;
use crate::scores::choice::{Method, Overrides};
use crate::scores::graph::Unit;
use crate::scores::problem::labels::Row;
use crate::scores::trace::Formula;

/// The same scores, with some of the choice of a method made by hand.
pub fn with_overrides<F, X, R: ?Sized>(
    scores: Scores<F, X, R>,
    overrides: Overrides,
) -> Scores<F, X, R> {
    Scores { overrides, ..scores }
}

/// What each stage of the compiler makes of the closure, for `min`.
pub fn listing<F: Formula<R>, X: Threads<F>, R: Row + ?Sized>(scores: &Scores<F, X, R>) -> String {
    let mut listing = String::new();
    // Writing to a `String` cannot fail.
    let observer = &mut |stage: &str, Unit { graph, outputs }: &Unit| {
        _ = writeln!(listing, "after {stage}:");
        _ = graph.print(*outputs, &mut listing);
        if let Err(violation) = graph.verify(*outputs) {
            _ = writeln!(listing, "{violation:?}");
        }
    };
    match scores.choose_for_plan(observer).map(|(choice, _)| choice.method) {
        Some(Method::Lanes(lanes, _)) => {
            listing.push_str("the lane program:\n");
            _ = lanes.print(&mut listing);
        }
        Some(Method::States(states) | Method::Trial { states, .. }) => {
            listing.push_str("the model:\n");
            _ = states.print(&mut listing);
        }
        Some(Method::OneByOne(_) | Method::PrunedLanes(_)) | None => {}
    }
    listing
}
