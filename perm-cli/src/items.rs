//! What the indices in a row stand for.

use std::io::{self, Read};
use std::{fs, path::Path};

use crate::args::FamilyArgs;
use crate::failure::{Failure, Outcome};

pub enum Labels {
    /// Each index itself, plus this.
    Numbers(usize),
    Items(Vec<String>),
}

/// The user's own items, if there are any.
pub fn read(family: &FamilyArgs) -> Outcome<Option<Vec<String>>> {
    if let Some(path) = &family.items_file {
        let items =
            read_bytes(path).map_err(|error| error.to_string()).and_then(|bytes| lines(&bytes));
        return items
            .map(Some)
            .map_err(|cause| Failure::Failed(format!("{}: {cause}", path.display())));
    }
    family.items.as_deref().map(list).transpose()
}

/// Space around an item is dropped, unless it is all there is.
fn list(text: &str) -> Outcome<Vec<String>> {
    let item = |item: &str| match (item, item.trim()) {
        ("", _) => Err(Failure::usage("--items has an empty item: remove the extra comma")),
        (item, "") | (_, item) => Ok(item.to_owned()),
    };
    if text.is_empty() { Ok(Vec::new()) } else { text.split(',').map(item).collect() }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

/// One item a line, trimmed, without the blank ones. A byte-order mark selects UTF-16.
fn lines(bytes: &[u8]) -> Result<Vec<String>, String> {
    let (text, encoding, damaged) = encoding_rs::UTF_8.decode(bytes);
    if text.contains('\0') {
        return Err("it has zero bytes, like UTF-32 or unmarked UTF-16: save it as UTF-8".into());
    }
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']);
    if damaged {
        let line = 1 + lines.take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count();
        return Err(format!(
            "line {line} is not valid {}: save the file as UTF-8",
            encoding.name()
        ));
    }
    // Joined files have byte-order marks in the middle.
    let trimmed =
        lines.map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'));
    let items: Vec<String> = trimmed.filter(|item| !item.is_empty()).map(String::from).collect();
    if items.is_empty() { Err("there are no items in it".into()) } else { Ok(items) }
}
