//! What each output format makes of an item and of a row.

use crate::args::{Format, OutputArgs};
use crate::failure::{Failure, Outcome};
use crate::{family::Family, items::Labels};

/// A row is `open`, its items with `between` them, and `close`.
pub struct Layout {
    /// What comes before the first row.
    pub header: Vec<u8>,
    pub open: Vec<u8>,
    pub between: Vec<u8>,
    pub close: Vec<u8>,
    spelling: Spelling,
}

enum Spelling {
    Decimal { origin: usize },
    LittleEndian { origin: usize, bytes: usize },
    Listed(Vec<Vec<u8>>),
}

impl Layout {
    /// For `rows` rows of the family, or `None` if that is past `u128`.
    pub fn new(output: &OutputArgs, family: &Family, rows: Option<u128>) -> Outcome<Self> {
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
            Spelling::Listed(ref items) => out.extend(&items[index]),
        }
    }
}

impl Spelling {
    fn new(format: Format, family: &Family) -> Outcome<Self> {
        let items = match family.labels {
            Labels::Items(ref items) => items,
            Labels::Numbers(origin) => {
                return Self::of_numbers(format, origin, family.bound.saturating_sub(1) + origin);
            }
        };
        if let Some(long) = items.iter().find(|item| format == Format::Bytes && item.len() != 1) {
            return Err(Failure::Usage(format!(
                "--format bytes needs items of one byte, unlike {long:?}"
            )));
        }
        let longest = items.iter().map(|item| item.chars().count()).max().unwrap_or(0);
        let spell = |item: &String| match format {
            Format::Text | Format::Bytes => item.clone().into_bytes(),
            Format::Jsonl => serde_json::Value::from(item.as_str()).to_string().into_bytes(),
            Format::Npy => {
                let padded = item.chars().chain(std::iter::repeat('\0')).take(longest);
                padded.flat_map(|c| u32::from(c).to_le_bytes()).collect()
            }
        };
        Ok(Self::Listed(items.iter().map(spell).collect()))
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
        Spelling::Listed(items) => format!("<U{}", items.first().map_or(1, |item| item.len() / 4)),
        Spelling::Decimal { .. } => unreachable!("npy is not text"),
    };
    let dictionary =
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {width}), }}");
    let len = (10 + dictionary.len() + 1).next_multiple_of(64) - 10;
    let padded = format!("{dictionary:0$}\n", len - 1);
    Ok([b"\x93NUMPY\x01\x00", &(len as u16).to_le_bytes()[..], padded.as_bytes()].concat())
}
