//! Cuts a sheet into cells.

use super::numbers::is_number;

/// The marks that can split a row, the likeliest to be meant first.
const MARKS: &[u8] = b";\t|, ";

pub struct Line {
    pub number: usize,
    /// Trimmed, and without empty ones at the end.
    pub cells: Vec<String>,
}

/// The separator, which is one for the whole file, and the lines that hold anything. A line that
/// starts with `# ` is a comment, unlike a spreadsheet's `#N/A`.
pub fn split(text: &str) -> Result<(u8, Vec<Line>), String> {
    let records = records(text)?;
    let separator = separator(&records);
    let lines = records
        .iter()
        .map(|(number, record)| Line { number: *number, cells: cells(record, separator) });
    Ok((separator, lines.filter(|line| !line.cells.is_empty()).collect()))
}

/// Each with the number of its first line. A line break inside quotes becomes a space.
fn records(text: &str) -> Result<Vec<(usize, String)>, String> {
    let (mut records, mut is_open) = (Vec::<(usize, String)>::new(), false);
    for (number, line) in (1..).zip(text.lines()) {
        match records.last_mut() {
            Some((_, record)) if is_open => *record += &format!(" {line}"),
            _ if line.starts_with("# ") || line.starts_with("sep=") => continue,
            _ => records.push((number, line.into())),
        }
        // A quote in the middle of a cell, as in 5", opens nothing.
        let mut before = b' ';
        for byte in line.bytes() {
            is_open ^= byte == b'"' && (is_open || before == b'"' || MARKS.contains(&before));
            before = byte;
        }
    }
    match records.last() {
        Some((number, _)) if is_open => Err(format!("line {number}: a quote is never closed")),
        _ => Ok(records),
    }
}

/// The last lines are data, whereas the first may be a title with any mark in it. So may a name.
fn separator(records: &[(usize, String)]) -> u8 {
    let mut filled = records
        .iter()
        .rev()
        .map(|(_, record)| &**record)
        .filter(|record| record.contains(char::is_alphanumeric));
    let (last, before) = (filled.next().unwrap_or_default(), filled.next().unwrap_or_default());
    // Tabs around a lone value are the empty cells of shorter columns.
    let last = if last.trim().contains(char::is_whitespace) {
        last.trim()
    } else {
        last.trim_matches(' ')
    };
    let has = |record: &str, mark: u8| {
        record.split('"').step_by(2).any(|bare| bare.contains(char::from(mark)))
    };
    let gives_values = |&mark: &u8| {
        let cells = cells(last, mark);
        let mut values = cells.iter().skip_while(|cell| cell.is_empty()).skip(1);
        values.all(|cell| is_number(cell) || ["", "-"].contains(&&**cell))
    };
    let marks = || MARKS.iter().copied().filter(|&mark| has(last, mark));
    let in_both = marks().filter(gives_values).find(|&mark| has(before, mark));
    in_both.or_else(|| marks().find(gives_values)).or_else(|| marks().next()).unwrap_or(b' ')
}

fn cells(record: &str, separator: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(record.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    let cells = record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned());
    let mut cells: Vec<String> =
        cells.filter(|cell| separator != b' ' || !cell.is_empty()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
