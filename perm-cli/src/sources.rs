//! The options that give items.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

pub enum Source {
    List(String),
    File(PathBuf),
    Chars(String),
}

/// The options that give items, in the order given, which a derived parser would lose.
pub struct Sources(pub Vec<Source>);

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
