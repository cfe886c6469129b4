//! Fields of CSV, and formulas in them. Rows are rendered from fields that are spelled beforehand,
//! which a CSV writer cannot do.

use csv_core::{ReadFieldResult, Reader};

/// The version of the formats `csv` and `tsv`.
#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    /// It guards only in `csv`, there a lone sign too, and quotes no `;` or tab. It is written only
    /// to complete a file.
    One,
    Current,
}

/// A spreadsheet shows a cell that starts with `'` as text.
pub fn guarded(item: &str, version: Version) -> String {
    if is_formula(item, version) { format!("'{item}") } else { item.into() }
}

/// The formula that any version of [`guarded`] would make this text of.
pub fn unguarded(text: &str) -> Option<&str> {
    text.strip_prefix('\'').filter(|rest| is_formula(rest, Version::One))
}

/// Where a spreadsheet splits at `;` or at a tab, it would cut a bare field there.
pub fn field(text: &str, version: Version) -> String {
    let may_be_split = version == Version::Current && text.contains([';', '\t']);
    if text.is_empty() || text.contains([',', '"', '\n', '\r']) || may_be_split {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}

pub fn is_formula(item: &str, version: Version) -> bool {
    let text = item.trim();
    let is_number = text.contains(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok();
    let is_lone_sign = version == Version::Current && matches!(item, "+" | "-");
    (item.starts_with(['\t', '\r']) || text.starts_with(['=', '+', '-', '@']))
        && !is_number
        && !is_lone_sign
}

/// Whether a spreadsheet that splits a bare item would find a formula after its start.
pub fn hides_formula(item: &str) -> bool {
    let pieces = item.split([',', ';', '\t', '\n', '\r']).skip(1);
    pieces
        .chain(item.strip_prefix('"'))
        .any(|piece| is_formula(piece.trim_matches('"'), Version::Current))
}

/// The texts of one record. An empty one has none.
pub fn texts(reader: &mut Reader, record: &str) -> Vec<String> {
    let mut rest = record.as_bytes();
    let mut bytes = vec![0; record.len() + 1];
    let mut len = 0;
    let mut texts = Vec::new();
    reader.reset();
    loop {
        let (result, read, written) = reader.read_field(rest, &mut bytes[len..]);
        rest = &rest[read..];
        len += written;
        match result {
            ReadFieldResult::Field { .. } => {
                texts.push(String::from_utf8_lossy(&bytes[..std::mem::take(&mut len)]).into());
            }
            ReadFieldResult::End => return texts,
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
        }
    }
}

/// Reads on in a record, and gives the number of bytes up to and with its end, if that comes.
pub fn end_of_record(reader: &mut Reader, bytes: &[u8]) -> Option<usize> {
    let mut done = 0;
    // No bytes would tell the reader that the input has ended.
    while done < bytes.len() {
        let (result, read, _) = reader.read_field(&bytes[done..], &mut [0; 256]);
        done += read;
        if result == (ReadFieldResult::Field { record_end: true }) {
            reader.reset();
            return Some(done);
        }
    }
    None
}
