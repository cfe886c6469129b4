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

/// Unlike `eprintln!`, this does not panic if standard error is gone too. A message may quote the
/// input, so the middle of a long one is left out.
pub fn tell(message: &str) {
    const KEPT_AT_EACH_END: usize = 250;
    let starts = || message.char_indices().map(|(at, _)| at);
    let message = match (starts().nth(KEPT_AT_EACH_END), starts().nth_back(KEPT_AT_EACH_END)) {
        (Some(end), Some(start)) if end < start => {
            &format!("{} ... {}", &message[..end], &message[start..])
        }
        _ => message,
    };
    let _ = writeln!(io::stderr(), "perms: {}", harmless(message));
}

/// A text whose control characters a terminal shows, and does not obey.
pub fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default())
        } else {
            shown.push(character)
        }
    }
    shown
}

/// A number with its noun.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
