//! How a run can end badly: one line on standard error, and an exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::ValueEnum;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::args::Kind;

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

    /// Help and the version are printed, and end the process. A mistake is cut to its first paragraph.
    pub fn from_clap(error: clap::Error) -> Self {
        if !error.use_stderr()
            || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
        {
            error.exit();
        }
        if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
            && Kind::from_str(word, true).is_ok()
        {
            let rest: Vec<_> = std::env::args_os()
                .skip(1)
                .map(|word| word.to_string_lossy().into_owned())
                .collect();
            return Self::Usage(format!(
                "{word} is a family: say what to do with it, as in `perms list {}` (or count, get, rank, sample)",
                rest.join(" ")
            ));
        }
        let text = error.to_string();
        let paragraphs = text.trim_start_matches("error: ").split("\n\n").enumerate();
        let useful =
            paragraphs.filter(|(index, text)| *index == 0 || text.contains("tip: a similar"));
        Self::Usage(
            useful.flat_map(|(_, text)| text.split_whitespace()).collect::<Vec<_>>().join(" "),
        )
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
