//! Why a closure runs one row at a time.

use core::fmt;

/// A stage's reason for giving up. The answer is then found by calling the closure on each row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Refusal {
    /// The user's code that is in the way, or nothing if the cause is the closure as a whole.
    code: &'static str,
    cause: &'static str,
    /// What the user can do about it, if that is known.
    cure: &'static str,
}

impl Refusal {
    /// `cause` continues a sentence whose subject is `code`.
    pub(crate) const fn of(code: &'static str, cause: &'static str) -> Self {
        Self { code, cause, cure: "" }
    }

    pub(crate) const fn general(cause: &'static str) -> Self {
        Self::of("", cause)
    }

    pub(crate) const fn with_cure(self, cure: &'static str) -> Self {
        Self { cure, ..self }
    }

    /// Whether it is about one piece of the closure, and so only about the rows that come there.
    pub(crate) fn is_about_code(self) -> bool {
        !self.code.is_empty()
    }

    pub(crate) fn has_cause(self, cause: &str) -> bool {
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

/// A panic that was caught. Without `std` there is none.
pub(crate) struct Panic {
    #[cfg(feature = "std")]
    payload: alloc::boxed::Box<dyn core::any::Any + Send>,
}

impl Panic {
    pub(crate) fn resume(self) -> ! {
        #[cfg(feature = "std")]
        std::panic::resume_unwind(self.payload);
        #[cfg(not(feature = "std"))]
        unreachable!("no panic is caught without `std`")
    }
}

pub(crate) fn caught<T>(code: &mut dyn FnMut() -> T) -> Result<T, Panic> {
    #[cfg(feature = "std")]
    return std::panic::catch_unwind(core::panic::AssertUnwindSafe(code))
        .map_err(|payload| Panic { payload });
    #[cfg(not(feature = "std"))]
    Ok(code())
}
