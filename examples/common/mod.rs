//! What the examples share: their command line, and one reader for their files.
#![allow(dead_code, reason = "each example uses some of it")]

pub mod cells;
mod heading;
pub mod jobs;
mod numbers;
pub mod samples;
pub mod sheet;
pub mod style;
pub mod table;
mod totals;

use std::io::{self, Write};
use std::{fmt, fs, process, process::ExitCode};

use style::Style;

/// `println!`, but a closed pipe ends the run quietly, and any other failure with its cause.
macro_rules! say {
    ($($text:tt)*) => { $crate::common::write_line(format_args!($($text)*)) };
}

/// `eprintln!`, but it does not panic if that is gone.
macro_rules! warn_user {
    ($($text:tt)*) => { _ = std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("{}\n", format_args!($($text)*))) };
}
#[allow(unused_imports, reason = "each example uses some of it")]
pub(crate) use {say, warn_user};

pub fn write_line(text: fmt::Arguments) {
    match writeln!(io::stdout(), "{text}") {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => {
            warn_user!("cannot write to standard output: {error}");
            process::exit(1);
        }
    }
}

pub struct Usage {
    pub name: &'static str,
    pub help: &'static str,
    pub most_arguments: usize,
    pub reads_sheets: bool,
}

impl Usage {
    /// Runs `work` on the command line. The exit status is 0, 1 for a failure, or 2 for bad usage.
    pub fn run(&self, work: impl FnOnce(&[String], &Style) -> Result<(), String>) -> ExitCode {
        let words: Vec<String> =
            std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
        if words.iter().any(|word| word == "--help" || word == "-h") {
            say!("{}{}", self.help, if self.reads_sheets { style::OPTIONS } else { "" });
            return ExitCode::SUCCESS;
        }
        let (status, cause) =
            match self.parse(words).map(|(arguments, style)| work(&arguments, &style)) {
                Ok(Ok(())) => return ExitCode::SUCCESS,
                Ok(Err(cause)) => (1, cause),
                Err(cause) => (2, format!("{cause}: see --help")),
            };
        warn_user!("{}: {cause}", self.name);
        ExitCode::from(status)
    }

    fn parse(&self, words: Vec<String>) -> Result<(Vec<String>, Style), String> {
        let (mut words, mut arguments, mut style) =
            (words.into_iter(), Vec::new(), Style::default());
        while let Some(word) = words.next() {
            if self.reads_sheets && style.take(&word, &mut words)? {
                continue;
            }
            if word.starts_with('-') || arguments.len() == self.most_arguments {
                return Err(format!("unknown argument {word:?}"));
            }
            arguments.push(word);
        }
        Ok((arguments, style))
    }
}

/// Reads a text file, and gives it to `parse` with plain line ends and spaces. An error names the file.
pub fn read<T>(path: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, String> {
    let text = fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| decode(&bytes));
    text.and_then(|text| parse(&text)).map_err(|cause| format!("{path}: {cause}"))
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let (text, _, damaged) = encoding_rs::UTF_8.decode(bytes);
    if damaged || text.contains('\0') {
        return Err("save the file as UTF-8, or as UTF-16 with a byte-order mark".into());
    }
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.replace(['\u{a0}', '\u{202f}'], " ").replace('\u{2212}', "-").replace('\u{feff}', ""))
}

/// The words of some lines, each with the number of its line.
pub fn words<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> impl Iterator<Item = (usize, &'a str)> {
    lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)))
}

/// A number in a format that allows only the plain spelling.
pub fn plain<T: std::str::FromStr>((line, word): (usize, &str), wanted: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("line {line}: {word:?} is not {wanted}"))
}
