//! What the indices in a row stand for.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use unicode_segmentation::UnicodeSegmentation;

use crate::failure::{Failure, Outcome};
use crate::{args::FamilyArgs, files, hints, texts::Texts};

pub enum Labels {
    /// Each index itself, plus this.
    Numbers(usize),
    Items(Texts),
}

enum Source {
    List(String),
    File(PathBuf),
    Chars(String),
}

/// The options that give items, in the order given, which a derived parser would lose.
pub struct Sources(Vec<Source>);

impl Sources {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.0
            .iter()
            .filter_map(|source| if let Source::File(path) = source { Some(path) } else { None })
    }
}

impl clap::Args for Sources {
    fn augment_args(command: Command) -> Command {
        let option = |name, value, help| {
            Arg::new(name).long(name).value_name(value).help(help).action(ArgAction::Append)
        };
        command.args([
            option("items", "A,B,C", "Your own items in place of numbers; they replace N")
                .allow_hyphen_values(true),
            option("items-file", "FILE", "The same from a file, one a line; - is standard input")
                .value_parser(value_parser!(PathBuf)),
            option("chars", "WORD", "The same from the characters of a word")
                .allow_hyphen_values(true),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let texts = |name| matches.get_many::<String>(name).into_iter().flatten().cloned();
        let paths = matches.get_many::<PathBuf>("items-file").into_iter().flatten().cloned();
        let mut placed: Vec<_> = places("items")
            .zip(texts("items").map(Source::List))
            .chain(places("items-file").zip(paths.map(Source::File)))
            .chain(places("chars").zip(texts("chars").map(Source::Chars)))
            .collect();
        placed.sort_by_key(|&(place, _)| place);
        Ok(Self(placed.into_iter().map(|(_, source)| source).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|sources| *self = sources)
    }
}

/// Each list of the user's own items.
pub fn read(family: &FamilyArgs) -> Outcome<Vec<Texts>> {
    let read_one = |source: &Source| {
        let items = match source {
            Source::Chars(word) => return Ok(word.graphemes(true).collect()),
            Source::List(text) => list(text, family.verbatim)?,
            Source::File(path) => lines(&files::read_text(path, family.encoding)?, family.verbatim)
                .map_err(|cause| files::failure(path, cause))?,
        };
        if !family.verbatim {
            hints::about_items(&items, matches!(source, Source::File(_)));
        }
        Ok(items)
    };
    family.sources.0.iter().map(read_one).collect()
}

/// Space around an item is dropped, unless it is all there is.
fn list(text: &str, verbatim: bool) -> Outcome<Texts> {
    let items = text.split(',').filter(|_| !text.is_empty());
    let tidy = items.map(|item| match (item, item.trim()) {
        _ if verbatim => Ok(item),
        ("", _) => Err(Failure::usage(
            "--items has an empty item: remove the extra comma, or keep the item with --verbatim",
        )),
        (item, "") | (_, item) => Ok(item),
    });
    tidy.collect()
}

/// One item a line: as it is, or trimmed and not blank.
fn lines(text: &str, verbatim: bool) -> Result<Texts, String> {
    // Joined files have byte-order marks in the middle.
    let lines = files::split_lines(text).map(|line| line.trim_matches('\u{feff}'));
    let trimmed =
        lines.clone().map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'));
    let items: Texts = if verbatim {
        lines.clone().collect()
    } else {
        trimmed.filter(|item| !item.is_empty()).collect()
    };
    let only_space =
        lines.clone().position(|line| !verbatim && !line.is_empty() && line.trim().is_empty());
    match (items.len(), only_space) {
        (0, None) => return Err("there are no items in it".into()),
        (0, Some(_)) => {
            return Err("there are no items in it, only space: --verbatim keeps that".into());
        }
        (_, Some(line)) => hints::about_dropped_line(line + 1),
        (_, None) => {}
    }
    Ok(items)
}
