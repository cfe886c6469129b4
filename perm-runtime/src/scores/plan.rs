//! How a formula runs, and why.

use alloc::string::String;
use core::fmt;

/// How [`Scores`](super::Scores) will be worked out. Print it to see.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let plan = scores!(9, |p| p[p[0]]).plan();
/// assert_eq!(plan.to_string(), "one row at a time: `p[p[0]]` is indexed by an item");
/// ```
#[derive(Clone, Debug)]
pub struct Plan(pub(super) Result<String, Refusal>);

impl Plan {
    /// Whether many rows are scored at once.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert!(scores!(9, |p| p[0] * p[8] + p[4]).plan().is_in_lanes());
    /// ```
    #[must_use]
    pub fn is_in_lanes(&self) -> bool {
        self.0.is_ok()
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Ok(lanes) => f.write_str(lanes),
            Err(Refusal { code: "", cause }) => write!(f, "one row at a time: {cause}"),
            Err(Refusal { code, cause }) => write!(f, "one row at a time: `{code}` {cause}"),
        }
    }
}

/// Why a formula does not run in lanes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refusal {
    code: &'static str,
    cause: &'static str,
}

impl Refusal {
    pub(super) const MANY_ITEMS: &'static str = "needs more than two items, or a running value";
    pub(super) const NO_NUMBER: &'static str =
        "is no primitive number, and no function of one or two items";

    pub(super) fn of(code: &'static str, cause: &'static str) -> Self {
        Self { code, cause }
    }

    pub(super) fn general(cause: &'static str) -> Self {
        Self { code: "", cause }
    }
}
