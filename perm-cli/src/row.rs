//! Reads the rows that `rank` is asked about.

use perm_runtime::{BigUint, Error, Perm};
use serde_json::Value;
use unicode_segmentation::UnicodeSegmentation;

use crate::args::{Format, Style};
use crate::failure::{Failure, Outcome, counted, tell};
use crate::{csv, family::Family, format::check_style, hints, items::Labels, values::number};

pub struct RowReader<'a> {
    family: &'a Family,
    style: &'a Style,
    /// The indices of the user's items, with their texts in ascending order.
    sorted: Vec<usize>,
}

impl<'a> RowReader<'a> {
    pub fn new(family: &'a Family, style: &'a Style) -> Outcome<Self> {
        check_style(style)?;
        if matches!(style.format, Format::Bytes | Format::Npy) {
            return Err(Failure::usage("rank reads text, jsonl, csv or tsv"));
        }
        hints::about_separator(style.sep.as_deref().unwrap_or_default());
        let sorted =
            if let Labels::Items(items) = &family.labels { items.sorted() } else { Vec::new() };
        Ok(Self { family, style, sorted })
    }

    /// Whether a blank line can be a row.
    pub fn takes_empty_text(&self) -> bool {
        *self.family.widths.start() == 0 || self.is_item("")
    }

    pub fn rank(&self, text: &str) -> Outcome<BigUint> {
        match self.style.format {
            Format::Csv => self.rank_of(&csv::items(text, self.style.allow_formulas)),
            Format::Tsv => self.rank_of(&self.split(text, Some("\t"))),
            Format::Jsonl => self
                .rank_of(&json_words(text).ok_or(Failure::failed("the row is no JSON array"))?.0),
            _ => self.rank_of_text(text),
        }
    }

    /// A row of the user's own items can be text and JSON at once, so both readings are tried.
    fn rank_of_text(&self, text: &str) -> Outcome<BigUint> {
        let separator = self.style.sep.as_deref();
        let as_text = self.rank_of(&self.split(text, separator));
        let Some((words, all_strings)) = json_words(text) else {
            return as_text.or_else(|failure| self.rank_of_cycles(text).unwrap_or(Err(failure)));
        };
        // `jsonl` prints items as strings, and takes no --sep.
        let could_be_jsonl = separator.is_none() && all_strings;
        match (as_text, self.rank_of(&words)) {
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

    /// `None` unless this is a group, and the text has cycles.
    fn rank_of_cycles(&self, text: &str) -> Option<Outcome<BigUint>> {
        let origin = self.family.points_from.filter(|_| text.contains('('))?;
        let parsed = Perm::<256>::parse(text, origin)
            .map_err(|error| Failure::Usage(format!("{}, {error}", hints::shown(text))));
        if let Some(advice) = hints::run_together(text) {
            tell(&format!("hint: {advice}"));
        }
        Some(parsed.and_then(|perm| {
            let row: Vec<usize> = perm.iter().map(|&image| image.into()).collect();
            self.family.rows.rank_of(&row).map_err(|_| Failure::failed(Error::NotInGroup))
        }))
    }

    fn rank_of(&self, words: &[String]) -> Outcome<BigUint> {
        let family = self.family;
        let index = |(position, word): (usize, &String)| self.index(position, word);
        let row = words.iter().enumerate().map(index).collect::<Outcome<Vec<_>>>()?;
        // The library speaks of indices; the user wrote labels.
        family.rows.rank_of(&row).map_err(|error| {
            Failure::Failed(match error {
                Error::OutsideRange => "the family has no rows".into(),
                Error::Repeated { position, .. } => {
                    format!("{:?} occurs too often in the row", words[position])
                }
                Error::DeadEnd { position } => format!(
                    "no row has {:?} at position {position}, after the items before it",
                    words[position]
                ),
                Error::OutOfRange { position, .. } if family.points_from.is_some() => {
                    format!(
                        "{:?} is out of range for a row of {}",
                        words[position],
                        counted(words.len(), "point")
                    )
                }
                Error::OutOfRange { position, bound, .. } => {
                    format!(
                        "{:?} is out of range at position {position}, whose radix is {bound}",
                        words[position]
                    )
                }
                Error::RowLength { actual, .. } if *family.widths.start() != family.width() => {
                    format!("no row has {}", counted(actual, "item"))
                }
                other => other.to_string(),
            })
        })
    }

    /// The indices of the items with this text.
    fn indices_of(&self, word: &str) -> &[usize] {
        let Labels::Items(items) = &self.family.labels else { return &[] };
        let rest = &self.sorted[self.sorted.partition_point(|&index| items.get(index) < word)..];
        &rest[..rest.partition_point(|&index| items.get(index) == word)]
    }

    fn is_item(&self, word: &str) -> bool {
        !self.indices_of(word).is_empty()
    }

    fn split(&self, text: &str, separator: Option<&str>) -> Vec<String> {
        let (widths, owned) = (&self.family.widths, String::from);
        // Items may hold spaces or be empty, so what `text` prints comes before a looser reading.
        let printed = || text.splitn(*widths.end(), separator.unwrap_or(" "));
        if separator != Some("")
            && widths.contains(&printed().count())
            && *widths.end() > 0
            && printed().all(|word| self.is_item(word))
        {
            return printed().map(owned).collect();
        }
        match (separator, &self.family.labels) {
            _ if text.is_empty() => Vec::new(),
            _ if widths.contains(&1) && self.is_item(text) => vec![text.into()],
            (None, Labels::Numbers(_)) => {
                text.replace(',', " ").split_whitespace().map(String::from).collect()
            }
            (None, Labels::Items(_)) => text.split_whitespace().map(owned).collect(),
            (Some(""), _) if text.graphemes(true).all(|word| self.is_item(word)) => {
                text.graphemes(true).map(owned).collect()
            }
            (Some(""), _) => text.chars().map(String::from).collect(),
            (Some(separator), _) => text.split(separator).map(owned).collect(),
        }
    }

    fn index(&self, position: usize, word: &str) -> Outcome<usize> {
        let family = self.family;
        if let Labels::Numbers(origin) = family.labels {
            let invalid =
                |cause| Failure::Usage(format!("invalid value {word:?} in the row: {cause}"));
            let index = number::<usize>(word).map_err(invalid)?.checked_sub(origin);
            // A longer permutation may go on with fixed points, which the library judges.
            return index
                .filter(|&index| index < family.bound || family.points_from.is_some())
                .ok_or_else(|| {
                    Failure::Failed(format!(
                        "{word} is out of range: numbers count from {origin}, and stay below {}",
                        family.bound.saturating_add(origin)
                    ))
                });
        }
        let allowed = family.indices_at(position);
        let mut found = self.indices_of(word).iter().filter(|index| allowed.contains(index));
        match (found.next(), found.next()) {
            (Some(&index), None) => Ok(index),
            (Some(_), Some(_)) => Err(Failure::Failed(format!(
                "{word:?} is given more than once, so the row has no single rank: use numbers, multiset or --by-value"
            ))),
            (None, _) if self.is_item(word) => {
                Err(Failure::Failed(format!("{word:?} is not in the list for position {position}")))
            }
            (None, _) => Err(Failure::Failed(format!("{word:?} is not one of the items"))),
        }
    }
}

/// The entries of a JSON array, and whether all are strings.
fn json_words(text: &str) -> Option<(Vec<String>, bool)> {
    let values: Vec<Value> = serde_json::from_str(text).ok()?;
    let words = values.iter().map(|value| value.as_str().map_or(value.to_string(), String::from));
    Some((words.collect(), values.iter().all(Value::is_string)))
}
