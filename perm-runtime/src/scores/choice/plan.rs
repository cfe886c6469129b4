//! A choice, as the user sees it.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use super::method::Method;
use crate::scores::backends::pruned::PrunedLanes;
use crate::scores::problem::Refusal;

/// How [`Scores`](crate::scores::Scores) can be worked out. Print it to see.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let plan = scores!(9, |p| p[p[0]]).plan();
/// assert_eq!(plan.to_string(), "one row at a time: `p[p[0]]` is indexed by an item");
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    text: String,
    is_in_lanes: bool,
}

impl Plan {
    /// There is no method if there are no rows.
    pub(crate) fn of(method: Option<Method>) -> Self {
        let mut method = method.unwrap_or(Method::OneByOne(Refusal::general("there are no rows")));
        let (text, is_in_lanes) = match &method {
            Method::OneByOne(refusal) => (format!("one row at a time: {refusal}"), false),
            Method::Lanes(lanes, None) => (lanes.to_string(), true),
            Method::Lanes(lanes, Some(cause)) => {
                (format!("{lanes}; no dynamic program, since {cause}"), true)
            }
            Method::PrunedLanes(PrunedLanes { lanes, len, .. }) => {
                (format!("{lanes}, skipping the prefixes of {len} that are ruled out"), true)
            }
            Method::States(states) => {
                (format!("{}, which is quicker than scoring every row", states.solver), true)
            }
            Method::Trial { states, nanoseconds, .. } => {
                let (trial, is_expected) =
                    (states.solver.to_string(), states.solver.nanoseconds() <= *nanoseconds);
                method.end_trial();
                let Self { text, is_in_lanes } = Self::of(Some(method));
                match is_expected {
                    true => (format!("{trial}; if that takes too long, {text}"), true),
                    false => (
                        format!(
                            "{text}; before that, a short try of {trial}, which a bound may cut down"
                        ),
                        is_in_lanes,
                    ),
                }
            }
        };
        Self { text, is_in_lanes }
    }

    /// Whether many rows can be scored at once: in SIMD lanes, or by a dynamic program.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(scores!(9, |p| p[0] * p[8] + p[4]).plan().is_in_lanes());
    /// ```
    #[must_use]
    pub fn is_in_lanes(&self) -> bool {
        self.is_in_lanes
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
