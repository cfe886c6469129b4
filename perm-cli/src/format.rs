//! What each output format makes of an item and of a row.

use crate::args::{Format, OutputArgs, Style};
use crate::csv::{self, Version};
use crate::failure::{Failure, Outcome, harmless};
use crate::texts::Texts;
use crate::{family::Family, form::Form, hints::shown, items::Labels};

/// A row is `open`, its items with `between` them, and `close`.
pub struct Layout<'a> {
    /// What comes before the first row.
    pub header: Vec<u8>,
    pub open: Vec<u8>,
    pub between: Vec<u8>,
    pub close: Vec<u8>,
    pub form: &'a Form,
    /// What stands between two blocks.
    pub bar: Vec<u8>,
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
    pub fn new(
        args: &OutputArgs,
        version: Version,
        family: &'a Family,
        rows: Option<u128>,
    ) -> Outcome<Self> {
        let style = &args.style;
        check_style(style, family)?;
        if style.allow_formulas && !args.is_for_spreadsheet() {
            return Err(Failure::usage(
                "--allow-formulas is for csv and tsv, and for text in a file with such a name",
            ));
        }
        if matches!(style.format, Format::Bytes | Format::Npy)
            && *family.widths.start() != family.width()
        {
            let remedy =
                if matches!(family.form, Form::Parts(_)) { "" } else { "give -k one number, or " };
            return Err(Failure::Usage(format!(
                "bytes and npy need rows of one length, but these have {} to {} items: {remedy}use text, jsonl or csv",
                family.widths.start(),
                family.width()
            )));
        }
        let spelling = Spelling::new(args, version, family)?;
        let end = |line_break| if style.is_zero_terminated { "\0" } else { line_break };
        let has_blocks = family.form.has_blocks() && family.width() > 0;
        let marks = match style.format {
            Format::Jsonl if has_blocks => {
                ["[[", ",", if style.is_zero_terminated { "]]\0" } else { "]]\n" }]
            }
            Format::Text => ["", style.sep.as_deref().unwrap_or(" "), end("\n")],
            Format::Jsonl => ["[", ",", if style.is_zero_terminated { "]\0" } else { "]\n" }],
            Format::Csv => ["", ",", end("\r\n")],
            Format::Tsv => ["", "\t", end("\n")],
            Format::Bytes | Format::Npy => [""; 3],
        };
        let header = if style.format == Format::Npy {
            npy_header(&spelling, rows, family.width())?
        } else {
            Vec::new()
        };
        let [open, between, close] = marks.map(Vec::from);
        Ok(Self {
            header,
            open,
            between,
            close,
            form: &family.form,
            bar: bar(style).into(),
            spelling,
        })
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

    /// Spells the items' control characters out.
    pub fn show_on_terminal(&mut self) {
        let items = match &self.spelling {
            Spelling::Plain(items) => *items,
            Spelling::Escaped(items) => items,
            Spelling::Utf32 { .. } | Spelling::Decimal { .. } | Spelling::LittleEndian { .. } => {
                return;
            }
        };
        if items.iter().any(|item| item.contains(char::is_control)) {
            self.spelling = Spelling::Escaped(items.iter().map(harmless).collect());
        }
    }
}

impl<'a> Spelling<'a> {
    fn new(args: &OutputArgs, version: Version, family: &'a Family) -> Outcome<Self> {
        let format = args.style.format;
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
        if let Some(item) =
            items.iter().find(|item| format == Format::Tsv && item.contains(['\t', '\n', '\r']))
        {
            return Err(Failure::Usage(format!(
                "--format tsv cannot hold the tab or line break in {}: use csv",
                shown(item)
            )));
        }
        let guards =
            args.guards_formulas() && (version == Version::Current || format == Format::Csv);
        if let Some(item) =
            items.iter().find(|item| guards && format == Format::Text && csv::hides_formula(item))
        {
            return Err(Failure::Usage(format!(
                "a spreadsheet would split {} and run a part of it: use --format csv, or add --allow-formulas",
                shown(item)
            )));
        }
        let guarded = |item: &str| if guards { csv::guarded(item, version) } else { item.into() };
        let has_formula = || items.iter().any(|item| csv::is_formula(item, version));
        Ok(match format {
            Format::Text | Format::Tsv if guards && has_formula() => {
                Self::Escaped(items.iter().map(guarded).collect())
            }
            Format::Text | Format::Tsv | Format::Bytes => Self::Plain(items),
            Format::Csv => Self::Escaped(
                items.iter().map(|item| csv::field(&guarded(item), version)).collect(),
            ),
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
            Format::Text | Format::Jsonl | Format::Csv | Format::Tsv => {
                Ok(Self::Decimal { origin })
            }
            Format::Bytes if bytes > 1 => Err(Failure::Usage(format!(
                "item {largest} does not fit in a byte: use --format npy"
            ))),
            Format::Bytes | Format::Npy => Ok(Self::LittleEndian { origin, bytes }),
        }
    }
}

/// What stands between two blocks of a set partition.
pub fn bar(style: &Style) -> &'static str {
    match (style.format, style.sep.as_deref()) {
        (Format::Jsonl, _) => "],[",
        (_, Some("")) => "|",
        _ => " | ",
    }
}

pub fn check_style(style: &Style, family: &Family) -> Outcome {
    Err(Failure::usage(match style.format {
        format if style.sep.is_some() && format != Format::Text => {
            "--sep is for --format text only"
        }
        format if family.form.has_blocks() && !matches!(format, Format::Text | Format::Jsonl) => {
            "--blocks is for --format text and jsonl only"
        }
        Format::Bytes | Format::Npy if style.is_zero_terminated => {
            "-z is not for bytes or npy, where nothing ends a row"
        }
        _ => return Ok(()),
    }))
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
