//! Reads the row that `rank` is asked about.

use perm_runtime::Error;
use serde_json::Value;

use crate::args::number;
use crate::failure::{Failure, Outcome};
use crate::{family::Family, items::Labels};

pub fn rank(family: &Family, text: &str, separator: Option<&str>) -> Outcome<u128> {
    let words = split(text, separator, &family.labels);
    let row = words.iter().map(|word| index(family, word)).collect::<Outcome<Vec<_>>>()?;
    // The library speaks of indices; the user wrote labels.
    family.rows.rank_of(&row).map_err(|error| match error {
        Error::Repeated { position, .. } => {
            Failure::Failed(format!("{:?} occurs too often in the row", words[position]))
        }
        Error::OutOfRange { position, bound, .. } => Failure::Failed(format!(
            "{:?} is out of range at position {position}, whose radix is {bound}",
            words[position]
        )),
        other => Failure::failed(other),
    })
}

fn split(text: &str, separator: Option<&str>, labels: &Labels) -> Vec<String> {
    if let Ok(Value::Array(values)) = serde_json::from_str(text) {
        return values
            .iter()
            .map(|value| value.as_str().map_or(value.to_string(), String::from))
            .collect();
    }
    match (separator, labels) {
        _ if text.is_empty() => Vec::new(),
        (None, Labels::Numbers(_)) => {
            text.replace(',', " ").split_whitespace().map(String::from).collect()
        }
        (None, Labels::Items(_)) => text.split_whitespace().map(String::from).collect(),
        (Some(""), _) => text.chars().map(String::from).collect(),
        (Some(separator), _) => text.split(separator).map(String::from).collect(),
    }
}

fn index(family: &Family, word: &str) -> Outcome<usize> {
    let found = match &family.labels {
        Labels::Numbers(origin) => {
            let invalid =
                |cause| Failure::Usage(format!("invalid value {word:?} in --item: {cause}"));
            number::<usize>(word).map_err(invalid)?.checked_sub(*origin)
        }
        Labels::Items(items) if items.iter().filter(|item| *item == word).count() > 1 => {
            return Err(Failure::Failed(format!(
                "{word:?} is given more than once, so the row has no single rank: use numbers, or multiset"
            )));
        }
        Labels::Items(items) => items.iter().position(|item| item == word),
    };
    found.filter(|&index| index < family.bound).ok_or_else(|| match family.labels {
        Labels::Numbers(origin) => Failure::Failed(format!(
            "{word} is not one of the {} items, which count from {origin}",
            family.bound
        )),
        Labels::Items(_) => Failure::Failed(format!("{word:?} is not one of the items")),
    })
}
