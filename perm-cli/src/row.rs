//! Reads the row that `rank` is asked about.

use perm_runtime::Error;
use serde_json::Value;

use crate::args::number;
use crate::failure::{Failure, Outcome, counted, tell};
use crate::{family::Family, hints, items::Labels};

/// A row of the user's own items can be text and JSON at once, so both readings are tried.
pub fn rank(family: &Family, text: &str, separator: Option<&str>) -> Outcome<u128> {
    hints::about_separator(separator.unwrap_or_default());
    let as_text = rank_of(family, &split(text, separator, family));
    let Ok(Value::Array(values)) = serde_json::from_str(text) else { return as_text };
    let words: Vec<String> =
        values.iter().map(|value| value.as_str().map_or(value.to_string(), String::from)).collect();
    // `jsonl` prints items as strings, and takes no --sep.
    let could_be_jsonl = separator.is_none() && values.iter().all(Value::is_string);
    match (as_text, rank_of(family, &words)) {
        (Ok(text), Ok(json)) if could_be_jsonl && text != json => {
            tell(&format!(
                "hint: the row is read as JSON; as text, which --sep ' ' asks for, its rank is {text}"
            ));
            Ok(json)
        }
        (Ok(rank), _) => Ok(rank),
        (Err(_), as_json) => as_json,
    }
}

fn rank_of(family: &Family, words: &[String]) -> Outcome<u128> {
    let row = words.iter().map(|word| index(family, word)).collect::<Outcome<Vec<_>>>()?;
    // The library speaks of indices; the user wrote labels.
    family.rows.rank_of(&row).map_err(|error| match error {
        Error::Repeated { position, .. } => {
            Failure::Failed(format!("{:?} occurs too often in the row", words[position]))
        }
        Error::OutOfRange { position, .. } if family.is_group => Failure::Failed(format!(
            "{:?} is out of range for a row of {}",
            words[position],
            counted(words.len(), "point")
        )),
        Error::OutOfRange { position, bound, .. } => Failure::Failed(format!(
            "{:?} is out of range at position {position}, whose radix is {bound}",
            words[position]
        )),
        other => Failure::failed(other),
    })
}

fn split(text: &str, separator: Option<&str>, family: &Family) -> Vec<String> {
    let (width, owned) = (family.rows.row_len(), String::from);
    let is_item = |word: &str| matches!(&family.labels, Labels::Items(items) if items.iter().any(|item| item == word));
    // Items may hold spaces or be empty, so what `text` prints comes before a looser reading.
    let printed = || text.splitn(width, separator.unwrap_or(" "));
    if separator != Some("") && printed().count() == width && width > 0 && printed().all(is_item) {
        return printed().map(owned).collect();
    }
    match (separator, &family.labels) {
        _ if text.is_empty() => Vec::new(),
        _ if width == 1 && is_item(text) => vec![text.into()],
        (None, Labels::Numbers(_)) => {
            text.replace(',', " ").split_whitespace().map(String::from).collect()
        }
        (None, Labels::Items(_)) => text.split_whitespace().map(owned).collect(),
        (Some(""), _) => text.chars().map(String::from).collect(),
        (Some(separator), _) => text.split(separator).map(owned).collect(),
    }
}

fn index(family: &Family, word: &str) -> Outcome<usize> {
    let found = match &family.labels {
        Labels::Numbers(origin) => {
            let invalid =
                |cause| Failure::Usage(format!("invalid value {word:?} in --item: {cause}"));
            number::<usize>(word).map_err(invalid)?.checked_sub(*origin)
        }
        Labels::Items(items) if items.iter().filter(|&item| item == word).count() > 1 => {
            return Err(Failure::Failed(format!(
                "{word:?} is given more than once, so the row has no single rank: use numbers, or multiset"
            )));
        }
        Labels::Items(items) => items.iter().position(|item| item == word),
    };
    // A longer permutation may go on with fixed points, which the library judges.
    found.filter(|&index| index < family.bound || family.is_group).ok_or_else(|| {
        match family.labels {
            Labels::Numbers(origin) => Failure::Failed(format!(
                "{word} is out of range for {}: numbers count from {origin}",
                counted(family.bound, "item")
            )),
            Labels::Items(_) => Failure::Failed(format!("{word:?} is not one of the items")),
        }
    })
}
