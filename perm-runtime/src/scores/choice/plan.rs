//! A choice, as the user sees it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::{Choice, method::Method};
use crate::scores::backends::pruned::PrunedLanes;
use crate::scores::problem::Refusal;

/// How [`Scores`](crate::scores::Scores) can be worked out. Print it to see.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let plan = scores!(9, |p| p[p[0]]).plan();
/// assert!(plan.to_string().starts_with("one row at a time: `p[p[0]]` is indexed by an item"));
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    text: String,
    is_in_lanes: bool,
}

impl Plan {
    /// That of a choice with its estimated nanoseconds. There is none if there are no rows.
    pub(crate) fn of(choice: Option<(Choice, f64)>) -> Self {
        let Some((choice, nanoseconds)) = choice else {
            return Self::of_method(Method::OneByOne(Refusal::new("there are no rows")));
        };
        let is_closure = matches!(choice.method, Method::OneByOne(_));
        let may_be_quicker =
            choice.method.states().is_some_and(|states| states.solver().may_prune());
        let mut plan = Self::of_method(choice.method);
        if !choice.obstacles.is_empty() {
            let lines: Vec<String> = choice.obstacles.iter().map(ToString::to_string).collect();
            plan.text = format!("{ONE_BY_ONE}: {}", lines.join("\n"));
        }
        let (time, seconds) = (in_words(nanoseconds / 1e9), nanoseconds / 1e9);
        let unless = if may_be_quicker { ", unless bounds rule most prefixes out" } else { "" };
        plan.text += &match seconds {
            // Nothing is known of a closure's own time, so only a long one is worth a guess.
            ..1.0 if is_closure => String::new(),
            ..1.0 => format!("; that takes {time}"),
            ..HOPELESS => format!("; that takes {time}{unless}"),
            _ => format!(
                "; that is hopeless, and takes {time}{unless}: `min_within` gives the best row in the time that you have"
            ),
        };
        plan
    }

    fn of_method(mut method: Method) -> Self {
        let (text, is_in_lanes) = match &method {
            Method::OneByOne(refusal) => (format!("{ONE_BY_ONE}: {refusal}"), false),
            Method::Lanes(lanes, None) => (lanes.to_string(), true),
            Method::Lanes(lanes, Some(cause)) => {
                (format!("{lanes}; no dynamic program, since {cause}"), true)
            }
            Method::PrunedLanes(PrunedLanes { lanes, len, .. }) => {
                (format!("{lanes}, skipping the prefixes of {len} that are ruled out"), true)
            }
            Method::States(states) => {
                (format!("{}, which is quicker than scoring every row", states.solver()), true)
            }
            Method::Trial { states, nanoseconds, .. } => {
                let (trial, is_expected) =
                    (states.solver().to_string(), states.nanoseconds() <= *nanoseconds);
                method.end_trial();
                let Self { text, is_in_lanes } = Self::of_method(method);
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

const ONE_BY_ONE: &str = "one row at a time";

/// So many seconds are a day.
const HOPELESS: f64 = 86_400.0;

/// The estimates may be wrong by a factor of ten, so this names only a unit.
fn in_words(seconds: f64) -> &'static str {
    match seconds {
        ..0.1 => "milliseconds at most",
        ..2.0 => "about a second",
        ..90.0 => "seconds",
        ..5400.0 => "minutes",
        ..HOPELESS => "hours",
        ..3e7 => "days or months",
        ..3e10 => "years",
        _ => "thousands of years or more",
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
