//! What each output format makes of an item and of a row.

use crate::args::{Format, OutputArgs};
use crate::failure::{Failure, Outcome};
use crate::texts::Texts;
use crate::{family::Family, hints::shown, items::Labels, output::Framing};

/// A row is `open`, its items with `between` them, and `close`.
pub struct Layout<'a> {
    /// What comes before the first row.
    pub header: Vec<u8>,
    pub open: Vec<u8>,
    pub between: Vec<u8>,
    pub close: Vec<u8>,
    spelling: Spelling<'a>,
}

enum Spelling<'a> {
    Decimal {
        origin: usize,
    },
    LittleEndian {
        origin: usize,
        bytes: usize,
    },
    Plain(&'a Texts),
    Escaped(Texts),
    /// Spelled on demand, because one long item would pad all the others.
    Utf32 {
        items: &'a Texts,
        chars: usize,
    },
}

impl<'a> Layout<'a> {
    /// For `rows` rows of the family, or `None` if that is past `u128`.
    pub fn new(output: &OutputArgs, family: &'a Family, rows: Option<u128>) -> Outcome<Self> {
        if output.sep.is_some() && output.format != Format::Text {
            return Err(Failure::usage("--sep is for --format text only"));
        }
        let spelling = Spelling::new(output.format, family)?;
        let marks = match output.format {
            Format::Text => ["", output.sep.as_deref().unwrap_or(" "), "\n"],
            Format::Jsonl => ["[", ",", "]\n"],
            Format::Bytes | Format::Npy => [""; 3],
        };
        let header = if output.format == Format::Npy {
            npy_header(&spelling, rows, family.rows.row_len())?
        } else {
            Vec::new()
        };
        let [open, between, close] = marks.map(Vec::from);
        Ok(Self { header, open, between, close, spelling })
    }

    pub fn push_item(&self, index: usize, out: &mut Vec<u8>) {
        match self.spelling {
            Spelling::Decimal { origin } => {
                out.extend(itoa::Buffer::new().format(index + origin).as_bytes())
            }
            Spelling::LittleEndian { origin, bytes } => {
                out.extend(&((index + origin) as u64).to_le_bytes()[..bytes])
            }
            Spelling::Plain(items) => out.extend(items.get(index).as_bytes()),
            Spelling::Escaped(ref items) => out.extend(items.get(index).as_bytes()),
            Spelling::Utf32 { items, chars } => {
                let end = out.len() + 4 * chars;
                out.extend(items.get(index).chars().flat_map(|c| u32::from(c).to_le_bytes()));
                out.resize(end, 0);
            }
        }
    }

    /// How to count the rows of `width` items in a file, unless nothing marks where they end.
    pub fn framing(&self, width: usize) -> Option<Framing> {
        let Some(&end) = self.close.last() else {
            let item = match self.spelling {
                Spelling::LittleEndian { bytes, .. } => bytes,
                Spelling::Utf32 { chars, .. } => 4 * chars,
                _ => 1,
            };
            return Some(Framing::Fixed {
                header: self.header.len() as u64,
                row: item as u64 * width as u64,
            });
        };
        let in_items = matches!(self.spelling, Spelling::Plain(items) if items.iter().any(|item| item.as_bytes().contains(&end)));
        (!in_items && !self.between.contains(&end)).then_some(Framing::Terminated(end))
    }
}

impl<'a> Spelling<'a> {
    fn new(format: Format, family: &'a Family) -> Outcome<Self> {
        let items = match family.labels {
            Labels::Items(ref items) => items,
            Labels::Numbers(origin) => {
                return Self::of_numbers(format, origin, family.bound.saturating_sub(1) + origin);
            }
        };
        if let Some(long) = items.iter().find(|item| format == Format::Bytes && item.len() != 1) {
            return Err(Failure::Usage(format!(
                "--format bytes needs items of one byte, unlike {}",
                shown(long)
            )));
        }
        Ok(match format {
            Format::Text | Format::Bytes => Self::Plain(items),
            Format::Jsonl => Self::Escaped(
                items.iter().map(|item| serde_json::Value::from(item).to_string()).collect(),
            ),
            Format::Npy => {
                let longest = items.iter().map(|item| item.chars().count()).max();
                Self::Utf32 { items, chars: longest.unwrap_or(0).max(1) }
            }
        })
    }

    fn of_numbers(format: Format, origin: usize, largest: usize) -> Outcome<Self> {
        let bytes = (largest.max(1).ilog(256) as usize + 1).next_power_of_two();
        match format {
            Format::Text | Format::Jsonl => Ok(Self::Decimal { origin }),
            Format::Bytes if bytes > 1 => Err(Failure::Usage(format!(
                "item {largest} does not fit in a byte: use --format npy"
            ))),
            Format::Bytes | Format::Npy => Ok(Self::LittleEndian { origin, bytes }),
        }
    }
}

/// Version 1.0 of NumPy's format: a magic string, a length, and a dictionary padded to 64 bytes.
fn npy_header(spelling: &Spelling, rows: Option<u128>, width: usize) -> Outcome<Vec<u8>> {
    let fits = |rows: &u128| i64::try_from(*rows).is_ok() && i64::try_from(width).is_ok();
    let rows = rows
        .filter(fits)
        .ok_or(Failure::usage("a NumPy array cannot be that large: use --take"))?;
    let dtype = match spelling {
        Spelling::LittleEndian { bytes: 1, .. } => "|u1".into(),
        Spelling::LittleEndian { bytes, .. } => format!("<u{bytes}"),
        Spelling::Utf32 { chars, .. } => format!("<U{chars}"),
        _ => unreachable!("npy is not text"),
    };
    let dictionary =
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {width}), }}");
    let len = (10 + dictionary.len() + 1).next_multiple_of(64) - 10;
    let padded = format!("{dictionary:0$}\n", len - 1);
    Ok([b"\x93NUMPY\x01\x00", &(len as u16).to_le_bytes()[..], padded.as_bytes()].concat())
}
