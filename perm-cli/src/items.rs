//! What the indices in a row stand for.

use unicode_segmentation::UnicodeSegmentation;

use crate::failure::{Failure, Outcome};
use crate::{args::FamilyArgs, files, hints, sources::Source, texts::Texts};

pub enum Labels {
    /// Each index itself, plus this.
    Numbers(usize),
    Items(Texts),
}

/// Each list of the user's own items.
pub fn read(family: &FamilyArgs) -> Outcome<Vec<Texts>> {
    let read_one = |source: &Source| {
        let items = match source {
            Source::Chars(word) => return Ok(word.graphemes(true).collect()),
            Source::List(text) => list(text, family.verbatim)?,
            Source::File(path) => {
                let bytes = files::read_bytes(path)?;
                if let Some(text) = files::nul_separated(&bytes, family.encoding) {
                    let all = text.split('\0');
                    let items: Texts =
                        all.clone().filter(|item| family.verbatim || !item.is_empty()).collect();
                    if items.len() < all.count() {
                        hints::about_empty_items();
                    }
                    if !family.verbatim && family.encoding.is_none() {
                        hints::about_nul_items(&items);
                    }
                    return Ok(items);
                }
                let items = files::decode(bytes, family.encoding)
                    .and_then(|text| lines(&text, family.verbatim));
                items.map_err(|cause| files::failure(path, cause))?
            }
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
    let stray = files::split_lines(text).position(|line| !verbatim && line.contains('\0'));
    if let Some(line) = stray {
        hints::about_stray_nul(line + 1);
        return lines(&text.replace('\0', ""), verbatim);
    }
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
