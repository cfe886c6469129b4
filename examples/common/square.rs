//! A square matrix from a sheet.

use super::numbers::{is_infinite, is_missing, is_name};
use super::{cells, options::Options, table::Table};

/// A sheet has no more cells than a square of this size.
const LARGEST: usize = cells::MOST_CELLS.isqrt();

#[derive(Debug)]
pub struct Sheet {
    /// Those of the rows, if the sheet has any.
    pub names: Option<Vec<String>>,
    pub rows: Vec<Vec<f64>>,
    /// What was read, in words.
    pub reading: String,
}

/// The rows and columns may have the same names in any order. The diagonal may be empty or infinite.
/// One whole triangle may be empty too, and then mirrors the other.
pub fn parse(text: &str, options: &Options) -> Result<Sheet, String> {
    let (separator, mut lines) = cells::split(text)?;
    lines.drain(..cells::title_len(&lines, separator));
    // PHYLIP puts the size above the rows.
    let has_size =
        lines.len() > 1 && lines[0].cells.join(" ").trim() == (lines.len() - 1).to_string();
    lines.drain(..usize::from(has_size));
    // Spaces leave no empty cells before the rows of an upper triangle.
    let shortening =
        lines.windows(2).rev().take_while(|it| it[0].cells.len() == it[1].cells.len() + 1);
    let start = lines.len() - shortening.count();
    let is_aligned = separator == b' ' && start <= 2 && lines.len() <= LARGEST;
    for (gap, line) in (1..).zip(&mut lines[start..]).filter(|_| is_aligned) {
        let at = usize::from(is_name(&line.cells[0]));
        line.cells.splice(at..at, vec![String::new(); gap]);
    }
    let no_header = options.no_header || has_size;
    let labels = options.labels || !no_header && has_numbers_for_names(&lines);
    let table = Table::new(lines, separator, &Options { labels, no_header, ..options.clone() });
    let (mut table, is_told) = (table?, options.place_the_data() || has_size);
    let (mut columns, size) = (table.columns(options)?, table.rows.len());
    let names = table.names();
    let headings = || columns.iter().map(|&at| table.heading(at).to_owned()).collect::<Vec<_>>();
    let header = table.header.is_some().then(headings);
    // A lower triangle without its diagonal has nothing in its last column.
    if size != columns.len() && !(has_size && size == columns.len() + 1) {
        return Err(format!("it is no square: {}", table.choices()));
    }
    match names.as_ref().zip(header.as_ref()).map(|(names, header)| places(names, header)) {
        Some(Ok(order)) => columns = order.iter().map(|&at| columns[at]).collect(),
        Some(Err(cause)) if !is_told => return Err(format!("{cause}: {}", table.choices())),
        None if !is_told && (names.is_some() || header.is_some()) => return Err(table.choices()),
        _ => {}
    }
    let cell = |row: usize, column: usize| columns.get(column).map(|&at| &table.rows[row][at]);
    let text = |row: usize, column: usize| cell(row, column).map_or("", |cell| &cell.text);
    let pairs = || (0..size).flat_map(|late| (0..late).map(move |early| (early, late)));
    let no_upper = pairs().all(|(a, b)| is_missing(text(a, b)));
    let no_lower = pairs().all(|(a, b)| is_missing(text(b, a)));
    let is_void = |text: &str| is_missing(text) || is_infinite(text);
    // Only its diagonal shows where the rows of a triangle begin. A row of totals has its own corner.
    let is_zero =
        |at: usize| is_void(text(at, at)) || text(at, at).chars().all(|c| "0.,".contains(c));
    let is_plain = |at: usize| is_zero(at) || !(no_upper || no_lower) && text(at, at) == text(0, 0);
    let is_checked = no_upper || no_lower || !is_told && names.is_some();
    if let Some(odd) = (0..size).find(|&at| is_checked && size > 1 && !is_plain(at)) {
        let remedy = "a triangle needs its diagonal of zeros, and other sheets need --rows";
        return Err(table.rows[odd][columns[odd]].fault(&format!("is on the diagonal: {remedy}")));
    }
    let value = |row: usize, column: usize| {
        let is_mirrored = if row < column { no_upper } else { no_lower };
        match if is_mirrored { cell(column, row) } else { cell(row, column) } {
            _ if row == column && is_void(text(row, row)) => Ok(0.0),
            Some(cell) => table.value(cell),
            None => Err(format!("row {} is too short", row + 1)),
        }
    };
    let row = |row: usize| (0..size).map(|column| value(row, column)).collect();
    let rows = (0..size).map(row).collect::<Result<_, _>>()?;
    Ok(Sheet {
        rows,
        names: names.or(header),
        reading: format!("read {}", table.describe(&columns)),
    })
}

/// Whether the first row and column agree, around a corner that is unlike the rest of the diagonal.
fn has_numbers_for_names(lines: &[cells::Line]) -> bool {
    let [first, second, ..] = lines else { return false };
    let (corner, names) = (&first.cells[0], lines[1..].iter().map(|line| &line.cells[0]));
    let is_corner = is_name(corner) || corner.is_empty() && lines.len() > 3;
    is_corner
        && first.cells[1..].iter().eq(names)
        && second.cells.get(1).is_some_and(|it| it != corner)
}

/// Where each of `names` is among as many `others`, whatever its case.
pub fn places(names: &[String], others: &[String]) -> Result<Vec<usize>, String> {
    let alike = |a: &String, b: &String| a.to_lowercase() == b.to_lowercase();
    if names.iter().zip(others).all(|(a, b)| alike(a, b)) {
        return Ok((0..names.len()).collect());
    }
    let place = |name: &String| match names.iter().filter(|other| alike(name, other)).count() {
        1 => (others.iter().position(|other| alike(name, other)))
            .ok_or(format!("the name \"{name:.40}\" is on only one side")),
        _ => Err(format!("the name \"{name:.40}\" is there twice")),
    };
    names.iter().map(place).collect()
}
