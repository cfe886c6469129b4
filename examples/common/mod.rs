//! What the examples share: their output, and one reader for their files.
#![allow(dead_code, reason = "each example uses some of it")]

pub mod cells;
pub mod numbers;
pub mod options;
pub mod square;
pub mod table;

use std::io::{self, Read, Write};
use std::{fs::File, process, process::ExitCode};

use encoding_rs::{Encoding, UTF_8};

const MOST_MEGABYTES: u64 = 16;

/// `println!`, but a closed pipe ends the run quietly, and a terminal obeys nothing in the text.
macro_rules! say {
    ($($text:tt)*) => { $crate::common::write_line(&format!($($text)*)) };
}
pub(crate) use say;

pub fn write_line(text: &str) {
    if let Err(error) = writeln!(io::stdout(), "{}", harmless(text)) {
        if error.kind() == io::ErrorKind::BrokenPipe {
            process::exit(0);
        }
        finish(Err(format!("cannot write to standard output: {error}")));
        process::exit(1);
    }
}

/// Prints the cause of a failure, and gives the exit status.
pub fn finish(outcome: Result<(), String>) -> ExitCode {
    let Err(cause) = outcome else { return ExitCode::SUCCESS };
    _ = writeln!(io::stderr(), "{}: {:.1000}", env!("CARGO_BIN_NAME"), harmless(&cause));
    ExitCode::FAILURE
}

fn harmless(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

/// Reads a text file, and gives it to `parse` with plain line ends and spaces. An error names the file.
pub fn read<T>(
    path: &str,
    encoding: Option<&'static Encoding>,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<T, String> {
    let text = text_of(path, encoding.unwrap_or(UTF_8));
    text.and_then(|text| parse(&text)).map_err(|cause| format!("{path}: {cause}"))
}

fn text_of(path: &str, encoding: &'static Encoding) -> Result<String, String> {
    let (mut bytes, most) = (Vec::new(), MOST_MEGABYTES << 20);
    let len = File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes));
    if len.map_err(|error| error.to_string())? as u64 > most {
        return Err(format!("it is past the limit of {MOST_MEGABYTES} MB"));
    }
    let (text, encoding, damaged) = encoding.decode(&bytes);
    if damaged || text.contains('\0') {
        let remedy =
            "save it as UTF-8, or add --encoding with a name like windows-1252 or utf-16le";
        return Err(format!("it is not text in {}: {remedy}", encoding.name()));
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
    word.parse().map_err(|_| format!("line {line}: \"{word:.40}\" is not {wanted}"))
}
