//! A choice, as the user sees it.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use super::{Enumerator, Method};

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
        let Some(method) = method else {
            return Self {
                text: "one row at a time: there are no rows".into(),
                is_in_lanes: false,
            };
        };
        let is_in_lanes = matches!(method.enumeration, Enumerator::Lanes(_));
        let enumeration = match &method.enumeration {
            Enumerator::OneByOne(refusal) => format!("one row at a time: {refusal}"),
            Enumerator::Lanes(lanes) => match method.pruned_len {
                Some(len) => format!("{lanes}, skipping the prefixes of {len} that are ruled out"),
                None => lanes.to_string(),
            },
        };
        let (text, is_in_lanes) = match (method.leading_states(), &method.no_states) {
            (Some(states), _) if method.patience.is_infinite() => {
                (format!("{states}, which is quicker than scoring every row"), true)
            }
            (Some(states), _) if method.expects_states() => {
                (format!("{states}; if that takes too long, {enumeration}"), true)
            }
            (Some(states), _) => (
                format!(
                    "{enumeration}; before that, a short try of {states}, which a bound may cut down"
                ),
                is_in_lanes,
            ),
            (None, Some(cause)) if is_in_lanes => {
                (format!("{enumeration}; no dynamic program, since {cause}"), true)
            }
            (None, _) => (enumeration, is_in_lanes),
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
