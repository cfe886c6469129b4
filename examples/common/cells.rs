//! Cuts a sheet into cells, and finds where its title ends.

use std::cmp::Reverse;

use super::numbers::{is_name, is_number};

pub const MOST_CELLS: usize = 1_000_000;
pub const TOO_MANY_CELLS: &str = "it is past the limit of a million cells";

pub struct Line {
    pub number: usize,
    /// Trimmed, and without empty ones at the end.
    pub cells: Vec<String>,
    /// Spaces separate its cells and stand before the first, so the cells do not show their columns.
    pub is_indented: bool,
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = csv::StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).trim(csv::Trim::All);
    // Text in memory, with rows of any length, gives no errors.
    builder.from_reader(text.as_bytes()).into_records().flatten()
}

/// The mark that sets the most numbers apart, and cuts the fewest up.
fn separator(text: &str) -> u8 {
    let start = &text[..text.char_indices().nth(1 << 16).map_or(text.len(), |(at, _)| at)];
    let merit = |&mark: &u8| {
        let rows: Vec<_> = records(start, mark).filter(|row| row.len() > 1).collect();
        let cells = rows.iter().flatten();
        let is_cut =
            |cell: &&str| cell.starts_with(|c: char| c.is_ascii_digit()) && !is_number(cell);
        (
            cells.clone().filter(|cell| is_number(cell)).count(),
            Reverse(cells.filter(is_cut).count()),
        )
    };
    // Of equals the last wins, and that is the least likely to stand inside a cell.
    b" ,|;\t".iter().copied().max_by_key(merit).expect("there are marks")
}

/// The separator, and the lines that hold anything.
pub fn split(text: &str) -> Result<(u8, Vec<Line>), String> {
    let separator = separator(text);
    // The reader closes an open quote at the end, so a last record shows whether it had to.
    let text = format!("{text}\n\0").replace('\t', if separator == b' ' { " " } else { "\t" });
    let (mut lines, mut count) = (Vec::new(), 0);
    for record in records(&text, separator).filter(|record| record.as_slice() != "\0") {
        let start = record.position().expect("it was read");
        let empty_lines = text.bytes().skip(start.byte() as usize).take_while(|&b| b == b'\n');
        let number = start.line() as usize + empty_lines.count();
        if record.as_slice().ends_with('\0') {
            return Err(format!(
                "line {number}: a quote is never closed: close it, or take it out"
            ));
        }
        let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty());
        count += cells.clone().count();
        if count > MOST_CELLS {
            return Err(TOO_MANY_CELLS.into());
        }
        let mut cells: Vec<String> = cells.map(unquoted).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        // A rule or a fence, as Markdown has them, holds nothing either.
        let all = cells.concat();
        if all.starts_with("```")
            || all.len() > 2 && all.bytes().all(|byte| b"-+=:".contains(&byte))
        {
            cells.clear();
        }
        let is_indented = separator == b' ' && record[0].is_empty();
        lines.extend((!cells.is_empty()).then_some(Line { number, cells, is_indented }));
    }
    Ok((separator, lines))
}

/// The reader leaves the quotes of a cell that has a space before them.
fn unquoted(cell: &str) -> String {
    let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(cell).trim().replace('\n', " ")
}

/// The number of lines above the table. They hold words, and are not as wide as it.
pub fn title_len(lines: &[Line], separator: u8) -> usize {
    let filled = |line: &Line| line.cells.iter().filter(|cell| !cell.is_empty()).count();
    let is_text = |line: &&Line| {
        let numbers = line.cells.iter().filter(|cell| is_number(cell)).count();
        let is_sentence = separator == b' ' && line.cells.len() > numbers + 2;
        let has_word = line.cells.iter().flat_map(|cell| cell.split(' ')).any(is_name);
        has_word && (numbers == 0 || is_sentence && is_name(&line.cells[line.cells.len() - 1]))
    };
    let texts = lines.iter().take_while(is_text).count();
    let Some(width) = lines[texts..].iter().map(|line| line.cells.len()).max() else { return 0 };
    let paragraph = (1..texts).rfind(|&at| lines[at].number > lines[at - 1].number + 1);
    let mut candidates = (paragraph.unwrap_or(0)..texts).filter(|&at| filled(&lines[at]) > 1);
    let is_as_wide = |&at: &usize| {
        lines[at].cells.len() == width || separator != b' ' && lines[at].cells.len() > width
    };
    // R writes no cell above the names of the rows.
    let lacks_corner = |&at: &usize| {
        at + 1 == texts && lines[at].cells.len() + 1 == width && !is_number(&lines[texts].cells[0])
    };
    candidates.find(|at| is_as_wide(at) || lacks_corner(at)).unwrap_or(texts)
}
