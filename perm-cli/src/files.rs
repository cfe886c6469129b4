//! The text of a file.

use std::io::{self, Read};
use std::{borrow::Cow, fs::File, path::Path};

use encoding_rs::{Encoding, UTF_8};

use crate::failure::{Failure, Outcome};

/// What to do about a NUL that no option has explained.
pub const ABOUT_NUL: &str = "has a NUL: add --null if a NUL ends each item, or --encoding utf-16le \
    if the file is UTF-16 without a byte-order mark";

/// `-` is standard input. A byte-order mark outranks `encoding`. A file of more than `megabytes` is refused.
pub fn read_text(
    path: &Path,
    encoding: Option<&'static Encoding>,
    megabytes: u64,
) -> Outcome<String> {
    let bytes = read_bytes(path, megabytes << 20).map_err(|error| failure(path, error))?;
    let bytes =
        bytes.ok_or_else(|| failure(path, format!("it is past the limit of {megabytes} MB")))?;
    decode(bytes, encoding.unwrap_or(UTF_8)).map_err(|cause| failure(path, cause))
}

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Failed(format!("{}: {cause}", path.display()))
}

/// The lines of a text with any line ending. The last needs none.
pub fn split_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split_terminator('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

/// Gives `None` if there are more than `most`.
fn read_bytes(path: &Path, most: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::stdin().take(most + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let len = file.metadata()?.len();
        if len > most {
            return Ok(None);
        }
        bytes.try_reserve_exact(len as usize)?;
        file.take(most + 1).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= most).then_some(bytes))
}

/// The rest of a sentence about some text.
pub fn invalid(encoding: &'static Encoding) -> String {
    format!(
        "is not valid {}: save the file as UTF-8, or name its encoding, as in --encoding windows-1252",
        encoding.name()
    )
}

fn decode(bytes: Vec<u8>, encoding: &'static Encoding) -> Result<String, String> {
    let (text, encoding, damaged) = encoding.decode(&bytes);
    if damaged {
        let is_whole = |line: &&str| !line.contains(char::REPLACEMENT_CHARACTER);
        let line = 1 + split_lines(&text).take_while(is_whole).count();
        return Err(format!("line {line} {}", invalid(encoding)));
    }
    // DOS ends a file with Ctrl-Z.
    let len = text.trim_end_matches('\x1a').len();
    // A large file that is UTF-8 already is not copied.
    let is_unchanged = matches!(text, Cow::Borrowed(same) if same.len() == bytes.len());
    let mut text = if is_unchanged {
        String::from_utf8(bytes).map_err(|error| error.to_string())?
    } else {
        text.into_owned()
    };
    text.truncate(len);
    Ok(text)
}
