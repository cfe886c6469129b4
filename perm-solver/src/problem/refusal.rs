//! Why a closure runs one row at a time.

use core::fmt;

/// A stage's reason for giving up on a closure as a whole. The answer is then found by calling the closure on each row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Refusal(&'static str);

impl Refusal {
    pub const fn new(reason: &'static str) -> Self {
        Self(reason)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}
