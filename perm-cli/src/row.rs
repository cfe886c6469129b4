//! Reads the rows that `rank` is asked about.

use std::cell::RefCell;

use perm_runtime::{BigUint, Error, Perm};
use serde_json::Value;
use unicode_segmentation::UnicodeSegmentation;

use crate::args::{Format, Style};
use crate::failure::{Failure, Outcome, counted, tell};
use crate::form::{self, Form};
use crate::format::{bar, check_style};
use crate::listing::Ranked;
use crate::{csv, family::Family, hints, items::Labels, values::number};

pub struct RowReader<'a> {
    family: &'a Family,
    rows: &'a dyn Ranked,
    style: &'a Style,
    /// The indices of the user's items, with their texts in ascending order.
    sorted: Vec<usize>,
    /// The bytes in the longest of them.
    longest: usize,
    /// It takes long to build, so all rows share it.
    csv: RefCell<csv_core::Reader>,
}

impl<'a> RowReader<'a> {
    pub fn new(family: &'a Family, style: &'a Style) -> Outcome<Self> {
        let rows = family.ranked("rank")?;
        check_style(style, family)?;
        if matches!(style.format, Format::Bytes | Format::Npy) {
            return Err(Failure::usage("rank reads text, jsonl, csv or tsv"));
        }
        hints::about_separator(style.sep.as_deref().unwrap_or_default());
        let (sorted, longest) = match &family.labels {
            Labels::Items(items) => (items.sorted(), items.iter().map(str::len).max().unwrap_or(0)),
            Labels::Numbers(_) => (Vec::new(), 0),
        };
        Ok(Self {
            family,
            rows,
            style,
            sorted,
            longest,
            csv: RefCell::new(csv_core::Reader::new()),
        })
    }

    /// Whether a blank line can be a row.
    pub fn takes_empty_text(&self) -> bool {
        *self.family.widths.start() == 0 || self.is_item("")
    }

    pub fn rank(&self, text: &str) -> Outcome<BigUint> {
        match self.style.format {
            _ if self.family.form.has_blocks() => self.rank_of_blocks(text),
            Format::Csv => {
                self.rank_of(&self.unguarded(csv::texts(&mut self.csv.borrow_mut(), text))?)
            }
            Format::Tsv => self.rank_of(&self.unguarded(self.split(text, Some("\t")))?),
            Format::Jsonl => self
                .rank_of(&json_words(text).ok_or(Failure::failed("the row is no JSON array"))?.0),
            _ => self.rank_of_text(text),
        }
    }

    /// Takes the `'` off each word that got one as a formula.
    fn unguarded(&self, mut words: Vec<String>) -> Outcome<Vec<String>> {
        for (position, word) in words.iter_mut().enumerate().filter(|_| !self.style.allow_formulas)
        {
            let allowed = self.family.indices_at(position);
            let fits =
                |word: &str| self.indices_of(word).iter().any(|index| allowed.contains(index));
            match csv::unguarded(word) {
                Some(formula) if fits(formula) && fits(word) => {
                    return Err(Failure::Failed(format!(
                        "the items {formula:?} and {word:?} are both written as {word:?}, so the row has no single rank: list and rank with --allow-formulas, or use jsonl"
                    )));
                }
                Some(formula) if !fits(word) => *word = formula.into(),
                _ => {}
            }
        }
        Ok(words)
    }

    /// Blocks, and the items in each, may come in any order.
    fn rank_of_blocks(&self, text: &str) -> Outcome<BigUint> {
        let nested = serde_json::from_str::<Vec<Vec<Value>>>(text).ok();
        let blocks: Vec<Vec<String>> = match nested {
            Some(blocks) => {
                blocks.iter().map(|block| block.iter().map(json_word).collect()).collect()
            }
            None if self.style.format == Format::Jsonl => {
                return Err(Failure::failed("the row is no JSON array of arrays"));
            }
            None => {
                let bar =
                    Some(bar(self.style)).filter(|bar| text.contains(bar) || self.is_item(text));
                text.split(bar.unwrap_or("|"))
                    .map(|block| self.unguarded(self.split(block, self.style.sep.as_deref())))
                    .collect::<Outcome<_>>()?
            }
        };
        let indices = |block: &Vec<String>| block.iter().map(|word| self.index(0, word)).collect();
        let row = form::row_of_blocks(
            blocks.iter().map(indices).collect::<Outcome<_>>()?,
            self.family.width(),
        );
        let row = row.map_err(|item| {
            let item = match &self.family.labels {
                Labels::Items(items) => hints::shown(items.get(item)),
                Labels::Numbers(origin) => (item + origin).to_string(),
            };
            Failure::Failed(format!("{item} must be in exactly one block"))
        })?;
        self.rows.rank_of(&row).map_err(|_| Failure::failed("no row has blocks of these sizes"))
    }

    /// A row of the user's own items can be text and JSON at once, so both readings are tried.
    fn rank_of_text(&self, text: &str) -> Outcome<BigUint> {
        let separator = self.style.sep.as_deref();
        let words = self.split(text, separator);
        // Text in a file that is named as a spreadsheet's has its formulas guarded too.
        let as_text = self.rank_of(&words).or_else(|_| self.rank_of(&self.unguarded(words)?));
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
            self.rows.rank_of(&row).map_err(|_| Failure::failed(Error::NotInGroup))
        }))
    }

    fn rank_of(&self, words: &[String]) -> Outcome<BigUint> {
        let family = self.family;
        let index = |(position, word): (usize, &String)| self.index(position, word);
        let row = words.iter().enumerate().map(index).collect::<Outcome<Vec<_>>>()?;
        if let Form::Parts(parts) = &family.form {
            let wrong_sum = |_| {
                Failure::Failed(format!(
                    "the parts add up to {}, and not to SUM",
                    row.iter().sum::<usize>()
                ))
            };
            return self.rows.rank_of(&form::row_of_parts(&row, parts)?).map_err(wrong_sum);
        }
        // The library speaks of indices; the user wrote labels.
        self.rows.rank_of(&row).map_err(|error| {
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
        let widths = &self.family.widths;
        let owned = String::from;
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
            (Some(""), _) => {
                self.run_together(text).unwrap_or_else(|| text.chars().map(String::from).collect())
            }
            (Some(separator), _) => text.split(separator).map(owned).collect(),
        }
    }

    /// The items that a text with no separator is made of, if at each place only one fits.
    fn run_together(&self, mut text: &str) -> Option<Vec<String>> {
        let mut words = Vec::new();
        while !text.is_empty() {
            let starts = text.char_indices().map(|(at, c)| &text[..at + c.len_utf8()]);
            let mut fitting = starts
                .take_while(|start| start.len() <= self.longest)
                .filter(|start| self.is_item(start));
            let (Some(word), None) = (fitting.next(), fitting.next()) else { return None };
            words.push(word.to_owned());
            text = &text[word.len()..];
        }
        Some(words)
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
    Some((values.iter().map(json_word).collect(), values.iter().all(Value::is_string)))
}

fn json_word(value: &Value) -> String {
    value.as_str().map_or(value.to_string(), String::from)
}
