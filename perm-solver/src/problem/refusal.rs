//! Why a closure runs one row at a time.

use core::fmt;

/// A stage's reason for giving up. The answer is then found by calling the closure on each row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Refusal {
    /// The user's code that is in the way, or nothing if the cause is the closure as a whole.
    code: &'static str,
    cause: &'static str,
    /// What the user can do about it, if that is known.
    cure: &'static str,
}

impl Refusal {
    /// `cause` continues a sentence whose subject is `code`.
    pub const fn of(code: &'static str, cause: &'static str) -> Self {
        Self { code, cause, cure: "" }
    }

    pub const fn general(cause: &'static str) -> Self {
        Self::of("", cause)
    }

    pub const fn with_cure(self, cure: &'static str) -> Self {
        Self { cure, ..self }
    }

    /// Whether it is about one piece of the closure, and so only about the rows that come there.
    pub fn is_about_code(self) -> bool {
        !self.code.is_empty()
    }

    pub fn has_cause(self, cause: &str) -> bool {
        self.cause == cause
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self { code: "", cause, .. } => f.write_str(cause),
            Self { code, cause, cure: "" } => write!(f, "`{code}` {cause}"),
            Self { code, cause, cure } => write!(f, "`{code}` {cause}: {cure}"),
        }
    }
}
