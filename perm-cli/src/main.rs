//! `perms`: lists, counts, indexes and samples permutations and their relatives.

// In layers: each module uses only those before it. First the leaves,
mod csv;
mod failure;
mod texts;
mod values;

// then the flags,
mod sources;

mod args;

mod hints;

// a checked request and its rows,
mod files;
mod form;
mod listing;

mod input;
mod items;

mod family;

// rendering and output,
mod output;
mod progress;

mod format;

mod render;
mod row;

mod emit;

// and the commands.
mod lookup;

mod commands;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Parser, ValueEnum};

use {args::Kind, failure::Failure};

fn main() -> ExitCode {
    let outcome = args::Command::try_parse().map_err(usage_failure).and_then(commands::run);
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

/// Help and the version are printed, and end the process. A mistake is cut to its first paragraph.
fn usage_failure(error: clap::Error) -> Failure {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && Kind::from_str(word, true).is_ok()
    {
        let rest: Vec<_> =
            std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
        return Failure::Usage(format!(
            "{word} is a family: say what to do with it, as in `perms list {}` (or count, get, rank, sample)",
            rest.join(" ")
        ));
    }
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n").enumerate();
    let useful = paragraphs.filter(|(index, text)| *index == 0 || text.contains("tip: a similar"));
    Failure::Usage(
        useful.flat_map(|(_, text)| text.split_whitespace()).collect::<Vec<_>>().join(" "),
    )
}
