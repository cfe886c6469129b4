//! Cuts a sheet into cells.

use std::ops::Range;

use super::numbers::is_word;

/// The marks that can split a row, the likeliest to be meant first.
const MARKS: &[u8] = b";\t|, ";

#[derive(Clone)]
pub struct Line {
    pub number: usize,
    /// Trimmed, and without empty ones at the end.
    pub cells: Vec<String>,
}

impl Line {
    pub fn new(number: usize, mut cells: Vec<String>) -> Self {
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Self { number, cells }
    }

    /// It is empty past the end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The separator, which is one for the whole file, and the lines that hold anything. A line that
/// starts with `# ` is a comment, unlike a spreadsheet's `#N/A`.
pub fn split(text: &str) -> Result<(u8, Vec<Line>), String> {
    let records = records(text)?;
    let separator = separator(&records);
    let line = |(number, record): &(usize, String)| cut(*number, record, separator);
    let mut lines: Vec<Line> = records.iter().map(line).collect();
    if separator == b' ' {
        align(&mut lines, &records)?;
    }
    lines.retain(|line| !line.cells.is_empty());
    Ok((separator, lines))
}

/// The characters that each word of a line takes up.
fn spans(record: &str) -> Vec<Range<usize>> {
    let characters: Vec<(usize, char)> = record.chars().enumerate().collect();
    let words =
        characters.split(|(_, character)| *character == ' ').filter(|word| !word.is_empty());
    words.map(|word| word[0].0..word[0].0 + word.len()).collect()
}

/// Where spaces line the columns up, a short line's cells go to the columns that they stand under.
fn align(lines: &mut [Line], records: &[(usize, String)]) -> Result<(), String> {
    let has_values = |line: &Line| !line.cells.iter().all(|cell| is_word(cell));
    let width = lines
        .iter()
        .filter(|line| has_values(line))
        .map(|line| line.cells.len())
        .max()
        .unwrap_or(0);
    let spans: Vec<_> = records.iter().map(|(_, record)| spans(record)).collect();
    let full = || {
        spans.iter().zip(&*lines).filter(|(spans, line)| spans.len() == width && has_values(line))
    };
    let column = |at: usize| {
        let spans = full().map(|(spans, _)| spans[at].clone());
        spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    };
    let Some(columns) = (0..width).map(column).collect::<Option<Vec<_>>>() else { return Ok(()) };
    for (line, spans) in lines.iter_mut().zip(&spans) {
        if spans.len() >= width || spans.len() != line.cells.len() || !has_values(line) {
            continue;
        }
        let column_of = |span: &Range<usize>| {
            let mut under = (0..width)
                .filter(|&at| span.start < columns[at].end && columns[at].start < span.end);
            under.next().filter(|_| under.next().is_none())
        };
        match spans.iter().map(column_of).collect::<Option<Vec<usize>>>() {
            Some(places) if places.is_sorted_by(|a, b| a < b) => {
                let mut cells = vec![String::new(); width];
                places
                    .into_iter()
                    .zip(line.cells.drain(..))
                    .for_each(|(at, cell)| cells[at] = cell);
                *line = Line::new(line.number, cells);
            }
            _ if width == 2 && spans[0].start >= columns[0].end => {
                line.cells.insert(0, String::new())
            }
            _ if width == 2
                && spans[0].start > columns[0].start
                && spans[0].end > columns[1].start =>
            {
                return Err(format!(
                    "line {}: its value could be in either column: put NA in the other",
                    line.number
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Each with the number of its first line. A line break inside quotes becomes a space.
fn records(text: &str) -> Result<Vec<(usize, String)>, String> {
    let (mut records, mut is_open) = (Vec::<(usize, String)>::new(), false);
    for (number, line) in (1..).zip(text.lines()) {
        match records.last_mut() {
            Some((_, record)) if is_open => *record += &format!(" {line}"),
            _ if ["# ", "sep=", "```"].iter().any(|mark| line.starts_with(mark)) => continue,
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
        Some((number, _)) if is_open => {
            Err(format!("line {number}: a quote is never closed: close it, or take it out"))
        }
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
        let cells = cut(0, last, mark).cells;
        let values = cells.iter().skip_while(|cell| cell.is_empty()).skip(1);
        let (words, others): (Vec<_>, Vec<_>) = values.partition(|cell| is_word(cell));
        // A column of remarks or of groups may follow the values, but a wrong mark cuts numbers up.
        words.is_empty()
            || !others.is_empty()
                && mark != b' '
                && !words.iter().any(|word| word.starts_with(|c: char| c.is_ascii_digit()))
    };
    let marks = || MARKS.iter().copied().filter(|&mark| has(last, mark));
    let in_both = marks().filter(gives_values).find(|&mark| has(before, mark));
    in_both.or_else(|| marks().find(gives_values)).or_else(|| marks().next()).unwrap_or(b' ')
}

fn cut(number: usize, record: &str, separator: u8) -> Line {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(record.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    // The reader leaves the quotes of a cell that has a space before them.
    let unquoted = |cell: &str| {
        let inner = cell
            .strip_prefix(' ')
            .and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
        inner.map_or(cell.trim().to_owned(), |inner| inner.trim().replace("\"\"", "\""))
    };
    let cells = record.iter().map(unquoted);
    Line::new(number, cells.filter(|cell| separator != b' ' || !cell.is_empty()).collect())
}
