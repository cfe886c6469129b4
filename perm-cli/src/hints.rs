//! What is legal but probably not meant. A hint goes to standard error and changes no result.

use std::ffi::OsStr;

use crate::args::{FamilyArgs, Format, Kind, OutputArgs};
use crate::{failure::tell, family::Family, items::Labels, texts::Texts};

fn hint(message: &str) {
    tell(&format!("hint: {message}"));
}

/// An item as a message shows it.
pub fn shown(item: &str) -> String {
    format!(
        "{:?}",
        item.char_indices().nth(60).map_or(item.into(), |(at, _)| format!("{}...", &item[..at]))
    )
}

pub fn about_dropped_line(line: usize) {
    hint(&format!(
        "line {line} holds only space and is dropped; to keep spaces and empty items, add --verbatim"
    ));
}

pub fn about_items(items: &Texts, from_file: bool) {
    if items.len() == 1 && items.get(0).trim().contains([',', ';', '\t', ' ']) {
        let item = shown(items.get(0));
        let remedy = if from_file {
            "put each item on a line of its own, or use --items a,b,c"
        } else {
            "put commas between items, as in --items a,b,c"
        };
        hint(&format!("{item} is read as one item; {remedy} (if it is one, add --verbatim)"));
    }
    if let Some(quoted) = items
        .iter()
        .find(|item| item.len() > 1 && item.starts_with('"') && (!from_file || item.ends_with('"')))
    {
        hint(&format!(
            "the quotes of {} are kept as part of the item, though a spreadsheet may have added them; \
             remove them and give one item a line with --items-file (if they belong, add --verbatim)",
            shown(quoted)
        ));
    }
}

pub fn about_repeats(items: &Texts) {
    if let Some(repeated) = items.first_repeat() {
        hint(&format!(
            "{} is given more than once, and items count by position, so rows may look alike; \
             `multiset --items` lists each distinct order once",
            shown(repeated)
        ));
    }
}

pub fn about_arguments(args: &FamilyArgs, has_items: bool) {
    match args.kind {
        Kind::Tuples | Kind::Gray if args.arguments.is_empty() && !has_items => {
            hint(
                "with no radices there is one empty row; give them as in `tuples 2 3`, or `tuples --items a,b -k 3`",
            );
        }
        Kind::Multiset if args.arguments.is_empty() && !has_items => {
            hint(
                "with no counts the multiset is empty; give them as in `multiset 2 1`, or `multiset --items a,a,b`",
            );
        }
        Kind::Group if args.arguments.is_empty() => {
            hint(
                "with no generators the group holds only the identity; give them as in `group '(0 1 2)' '(0 1)'`",
            );
        }
        Kind::Group => args
            .arguments
            .iter()
            .find_map(|text| run_together(text))
            .iter()
            .for_each(|advice| hint(advice)),
        _ => {}
    }
}

/// Advice for a cycle such as `(123)`. sympy starts a permutation with such a cycle to show its degree.
pub fn run_together(generator: &str) -> Option<String> {
    let cycles: Vec<&str> = generator
        .split('(')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(')')?.0.trim()))
        .collect();
    let is_one_point = |cycle: &str| cycle.bytes().all(|byte| byte.is_ascii_digit());
    let shows_degree =
        generator.contains("Permutation") || !cycles.iter().all(|cycle| is_one_point(cycle));
    let digits = cycles
        .iter()
        .skip(shows_degree.into())
        .find(|cycle| cycle.len() > 1 && is_one_point(cycle))?;
    let spaced = digits.chars().map(String::from).collect::<Vec<_>>().join(" ");
    Some(format!(
        "({digits}) is the single point {digits}, which moves nothing; for a cycle write ({spaced})"
    ))
}

pub fn about_separator(separator: &str) {
    if ["\\t", "\\n", "\\r", "\\0", "\\x"].iter().any(|escape| separator.contains(escape)) {
        hint(&format!(
            "--sep takes the backslash in '{separator}' as it is; for a tab or another control character write --sep $'{separator}'"
        ));
    }
}

pub fn about_output(output: &OutputArgs, family: &Family) {
    let separator = output.sep.as_deref().unwrap_or(" ");
    about_separator(separator);
    if let (Format::Text, Labels::Items(items)) = (output.format, &family.labels) {
        let separates = !separator.is_empty() && family.rows.row_len() > 1;
        if let Some(item) = items.iter().find(|item| item.contains('\n')) {
            hint(&format!(
                "{} holds a line break, so rows cannot be told apart; use --format jsonl",
                shown(item)
            ));
        } else if let Some(item) = items.iter().find(|item| separates && item.contains(separator)) {
            hint(&format!(
                "{} holds the separator {separator:?}, so items cannot be told apart; choose another with --sep, or use --format jsonl",
                shown(item)
            ));
        }
    }
    let Some(path) = &output.output else { return };
    let extension = path.extension().and_then(OsStr::to_str).map(str::to_lowercase);
    let is_text = output.format == Format::Text;
    let options = match extension.as_deref() {
        Some("npy") if output.format != Format::Npy => "--format npy",
        Some("jsonl" | "ndjson" | "json") if output.format != Format::Jsonl => "--format jsonl",
        Some("bin") if is_text => "--format bytes",
        Some("txt") if matches!(output.format, Format::Npy) => "--format text",
        Some("csv") if !is_text || output.sep.is_none() => "--sep ,",
        Some("tsv") if !is_text || output.sep.is_none() => "--sep $'\\t'",
        _ => return,
    };
    hint(&format!(
        "the name {} does not choose the format; for what it suggests, write {options}",
        path.display()
    ));
}
