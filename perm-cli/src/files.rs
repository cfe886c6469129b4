//! The text of a file, as people save it.

use std::io::{self, Read};
use std::{borrow::Cow, fs, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::failure::{Failure, Outcome};

/// `-` is standard input. A byte-order mark outranks `encoding`.
pub fn read_text(path: &Path, encoding: Option<&'static Encoding>) -> Outcome<String> {
    let bytes = read_bytes(path).map_err(|error| failure(path, error))?;
    decode(bytes, encoding).map_err(|cause| failure(path, cause))
}

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Failed(format!("{}: {cause}", path.display()))
}

/// The lines of a text with any line ending. The last needs none.
pub fn split_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split_terminator('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

fn decode(bytes: Vec<u8>, named: Option<&'static Encoding>) -> Result<String, String> {
    let (text, encoding, damaged) =
        named.or_else(|| unmarked_utf16(&bytes)).unwrap_or(UTF_8).decode(&bytes);
    if text.contains('\0') {
        return Err("it has zero bytes, like UTF-32 or a file that is not text: save it as UTF-8, one item a line".into());
    }
    if damaged {
        let line = 1 + split_lines(&text)
            .take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER))
            .count();
        return Err(format!(
            "line {line} is not valid {}: save the file as UTF-8, or name its code page, as in --encoding windows-1252",
            encoding.name()
        ));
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

/// Without a mark, UTF-16 shows in its line breaks, or on one line in a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units @ [_, ..], []) = bytes.as_chunks::<2>() else { return None };
    let evidence = |low: usize| {
        let breaks =
            units.iter().filter(|unit| matches!((unit[low], unit[1 - low]), (b'\n' | b'\r', 0)));
        (breaks.count(), units.iter().all(|unit| unit[1 - low] == 0))
    };
    match evidence(0).cmp(&evidence(1)) {
        std::cmp::Ordering::Greater => Some(UTF_16LE),
        std::cmp::Ordering::Less => Some(UTF_16BE),
        std::cmp::Ordering::Equal => None,
    }
}
