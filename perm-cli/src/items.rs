//! What the indices in a row stand for.

use std::io::{self, Read};
use std::{fs, path::Path};

use crate::failure::{Failure, Outcome};
use crate::{args::FamilyArgs, hints, texts::Texts};

pub enum Labels {
    /// Each index itself, plus this.
    Numbers(usize),
    Items(Texts),
}

/// The user's own items, if there are any.
pub fn read(family: &FamilyArgs) -> Outcome<Option<Texts>> {
    let items = match (&family.items_file, &family.items) {
        (Some(path), _) => read_bytes(path)
            .map_err(|error| error.to_string())
            .and_then(|bytes| lines(&bytes, family.verbatim))
            .map_err(|cause| Failure::Failed(format!("{}: {cause}", path.display())))?,
        (None, Some(text)) => list(text, family.verbatim)?,
        (None, None) if family.verbatim => {
            return Err(Failure::usage("--verbatim is for --items or --items-file"));
        }
        (None, None) => return Ok(None),
    };
    if !family.verbatim {
        hints::about_items(&items, family.items_file.is_some());
    }
    Ok(Some(items))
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

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

/// The lines of a text with any line ending. The last needs none.
fn split_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split_terminator('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

/// One item a line: as it is, or trimmed and not blank. A byte-order mark selects UTF-16.
fn lines(bytes: &[u8], verbatim: bool) -> Result<Texts, String> {
    let (text, encoding, damaged) = encoding_rs::UTF_8.decode(bytes);
    if text.contains('\0') {
        return Err("it has zero bytes, like UTF-32 or unmarked UTF-16: save it as UTF-8".into());
    }
    // DOS ends a file with Ctrl-Z, and joined files have byte-order marks in the middle.
    let lines =
        split_lines(text.trim_end_matches('\x1a')).map(|line| line.trim_matches('\u{feff}'));
    if damaged {
        let line = 1 + lines.take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count();
        return Err(format!(
            "line {line} is not valid {}: save the file as UTF-8",
            encoding.name()
        ));
    }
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
