//! `perms`: lists, counts, indexes and samples permutations and their relatives.

mod args;
mod commands;
mod csv;
mod failure;
mod family;
mod files;
mod format;
mod hints;
mod input;
mod items;
mod listing;
mod output;
mod progress;
mod render;
mod row;
mod texts;
mod values;

use std::process::ExitCode;

use clap::Parser;

use failure::Failure;

fn main() -> ExitCode {
    let outcome = match args::Command::try_parse() {
        Ok(command) => commands::run(command),
        Err(error) => Err(Failure::from_clap(error)),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
