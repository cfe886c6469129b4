//! How a run can end badly: one line on standard error, and an exit status.

use std::io::{self, Write};
use std::process::ExitCode;

#[derive(Debug)]
pub enum Failure {
    /// The command line is wrong.
    Usage(String),
    /// The command was understood, but could not be carried out.
    Failed(String),
    /// The reader has all that it wants.
    ClosedPipe,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn usage(cause: impl ToString) -> Self {
        Self::Usage(cause.to_string())
    }

    pub fn failed(cause: impl ToString) -> Self {
        Self::Failed(cause.to_string())
    }

    pub fn of_writing(name: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Failed(format!("cannot write to {name}: {error}")),
        }
    }

    /// The same failure, of one line of standard input.
    pub fn on_line(self, number: usize) -> Self {
        match self {
            Self::Usage(cause) | Self::Failed(cause) => {
                Self::Failed(format!("standard input, line {number}: {cause}"))
            }
            Self::ClosedPipe => self,
        }
    }

    pub fn report(self) -> ExitCode {
        let (status, cause) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Failed(cause) => (1, cause),
            Self::Usage(cause) => (2, cause),
        };
        tell(&cause);
        ExitCode::from(status)
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is gone too.
pub fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "perms: {message}");
}

/// A number with its noun.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
