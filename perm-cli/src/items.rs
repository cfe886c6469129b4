//! What the indices in a row stand for.

use unicode_segmentation::UnicodeSegmentation;

use crate::failure::{Failure, Outcome};
use crate::{args::FamilyArgs, files, hints, sources::Source, texts::Texts};

/// Far more than the most items that a family takes would need. An endless input is refused here.
const MOST_MEGABYTES: u64 = 2048;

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
                let text = files::read_text(path, family.encoding, MOST_MEGABYTES)?;
                let split = if family.null { nul_ended } else { lines };
                split(&text, family.verbatim).map_err(|cause| files::failure(path, cause))?
            }
        };
        let is_file = matches!(source, Source::File(_));
        if !(family.verbatim || is_file && family.null) {
            hints::about_items(&items, is_file);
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

/// Items as `find -print0` lists them. The last needs no NUL.
fn nul_ended(text: &str, verbatim: bool) -> Result<Texts, String> {
    if !text.contains('\0') {
        return Err(
            "it has no NUL: leave --null out, and write -z if rows are to end in NUL".into()
        );
    }
    let all = text.split_terminator('\0');
    let items: Texts = all.clone().filter(|item| verbatim || !item.is_empty()).collect();
    if items.len() < all.count() {
        hints::about_empty_items();
    }
    Ok(items)
}

/// One item a line: as it is, or trimmed and not blank.
fn lines(text: &str, verbatim: bool) -> Result<Texts, String> {
    if let Some(line) = files::split_lines(text).position(|line| line.contains('\0')) {
        return Err(format!("line {} {}", line + 1, files::ABOUT_NUL));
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
