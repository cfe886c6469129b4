//! A matrix of numbers from a spreadsheet, with or without names.

use super::cells::Line;
use super::numbers::{is_infinite, is_missing, is_number};
use super::style::{Style, as_list};
use super::table::Table;

#[derive(Debug)]
pub struct Sheet {
    /// Those of the rows, if the sheet has any.
    pub names: Option<Vec<String>>,
    pub rows: Vec<Vec<f64>>,
    /// What was read, in words.
    pub reading: String,
}

/// A name without the number at its end, if it has one.
pub fn stem(name: &str) -> Option<String> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.len() < name.len()).then(|| stem.trim_end_matches([' ', '_', '-']).to_lowercase())
}

impl Table {
    /// The columns that the user has chosen, or else those that `find` gives, without totals.
    fn choose(
        &mut self,
        style: &Style,
        find: fn(&mut Self) -> Result<Vec<usize>, String>,
    ) -> Result<Vec<usize>, String> {
        if style.values.is_some() || style.groups.is_some() {
            return Err("--values and --groups are for a test of two samples: use --columns".into());
        }
        if style.rows.is_none() {
            self.drop_total_rows()?;
        }
        let Some(list) = &style.columns else {
            return find(self).and_then(|columns| self.without_total_columns(columns));
        };
        let columns = self.pick_columns(list)?;
        self.has_names = !columns.contains(&0) && self.cells(0).all(|name| !name.is_empty());
        Ok(columns)
    }

    fn names(&self) -> Option<Vec<String>> {
        self.has_names.then(|| self.cells(0).map(String::from).collect())
    }
}

impl Sheet {
    /// Rows of one length. The columns are all of one kind, as machines are.
    pub fn rectangle(mut table: Table, style: &Style) -> Result<Self, String> {
        let columns = table.choose(style, Table::columns_of_values)?;
        let stem = |column: &usize| stem(table.heading(*column));
        let is_in_series = |column: &usize| {
            stem(column).is_some()
                && columns.iter().filter(|other| stem(other) == stem(column)).count() > 1
        };
        let (series, spare): (Vec<usize>, Vec<usize>) =
            columns.iter().copied().partition(is_in_series);
        if let (None, [_, ..], [spare, ..]) = (&style.columns, &series[..], &spare[..]) {
            return Err(format!(
                "{} is named unlike the other columns: add --columns {} to leave it out, or --columns {} to keep it",
                table.column_name(*spare),
                as_list(&series),
                as_list(&columns)
            ));
        }
        if columns.is_empty() {
            return Err("no column holds values: choose with --columns".into());
        }
        let row = |line: &Line| columns.iter().map(|&column| table.value(line, column)).collect();
        let rows = table.lines.iter().map(row).collect::<Result<_, _>>()?;
        Ok(Self { rows, names: table.names(), reading: table.describe(&columns) })
    }

    /// As many columns as rows, with the same names in any order. The diagonal may be empty or infinite.
    /// One whole triangle may be empty too, and then mirrors the other.
    pub fn square(text: &str, style: &Style) -> Result<Self, String> {
        let mut table = Table::parse(text, style, true)?;
        let first = usize::from(table.has_names);
        // The first row of a lower triangle with no diagonal has only its name, as a title does.
        let is_lower = (1..).zip(&table.lines).all(|(len, line)| line.cells.len() == first + len);
        if is_lower && table.lines.iter().any(|line| !is_zero(line.cell(line.cells.len() - 1))) {
            let title = table.title.take().filter(|_| table.has_names && table.header.is_none());
            table.lines.insert(0, title.ok_or(TRIANGLE)?);
        }
        let mut columns = table.choose(style, |table| {
            let first = usize::from(table.has_names);
            let end = if table.header.is_some() {
                table.width
            } else {
                table.width.max(first + table.lines.len())
            };
            Ok((first..end).filter(|&column| !table.is_text(column)).collect())
        })?;
        let size = table.lines.len();
        if columns.len() != size {
            return Err(format!(
                "{size} rows of {} columns are not a square: choose with --columns and --rows, or add --header or --labels if some numbers are names",
                columns.len()
            ));
        }
        let header: Option<Vec<String>> = table
            .header
            .as_ref()
            .map(|_| columns.iter().map(|&at| table.heading(at).into()).collect());
        let names = table.names();
        if let Some((names, header)) =
            names.as_ref().zip(header.as_ref()).filter(|(a, b)| are_numbers(a) == are_numbers(b))
        {
            let order = places(names, header).map_err(|cause| {
                format!("the rows and columns differ: {cause}: give both the same names")
            })?;
            columns = order.iter().map(|&at| columns[at]).collect();
        }
        let text = |row: usize, column: usize| table.lines[row].cell(columns[column]);
        let value = |row: usize, column: usize| table.value(&table.lines[row], columns[column]);
        let pairs = || (0..size).flat_map(|late| (0..late).map(move |early| (early, late)));
        let no_upper = pairs().all(|(a, b)| is_missing(text(a, b)));
        let no_lower = pairs().all(|(a, b)| is_missing(text(b, a)));
        // Without names or a diagonal, nothing shows where a triangle's rows begin.
        let is_marked = |at: usize| !text(at, at).is_empty() && is_zero(text(at, at));
        if size > 1 && (no_upper || no_lower) && names.is_none() && !(0..size).all(is_marked) {
            return Err(TRIANGLE.into());
        }
        let cell = |row: usize, column: usize| match row.cmp(&column) {
            std::cmp::Ordering::Equal if is_zero(text(row, row)) => Ok(0.0),
            std::cmp::Ordering::Less if no_upper => value(column, row),
            std::cmp::Ordering::Greater if no_lower => value(column, row),
            _ if is_infinite(text(row, column)) => Err(format!(
                "{}: only the diagonal may be infinite: give a large number",
                table.place(&table.lines[row])
            )),
            _ => value(row, column),
        };
        let row = |row: usize| (0..size).map(|column| cell(row, column)).collect();
        let rows = (0..size).map(row).collect::<Result<_, _>>()?;
        Ok(Self { rows, names: names.or(header), reading: table.describe(&columns) })
    }
}

const TRIANGLE: &str = "a triangle needs its diagonal of zeros, or a name for each row, and a size above a matrix must be the number of its rows";

/// Whether a cell of the diagonal stands for zero.
fn is_zero(cell: &str) -> bool {
    is_missing(cell) || is_infinite(cell) || cell.chars().all(|c| "0.,".contains(c))
}

/// Such names only count the rows, and say nothing of names that are words.
pub fn are_numbers(names: &[String]) -> bool {
    names.iter().all(|name| is_number(name))
}

/// Where each of `names` is among as many `others`, whatever its case.
pub fn places(names: &[String], others: &[String]) -> Result<Vec<usize>, String> {
    let alike = |a: &String, b: &String| a.to_lowercase() == b.to_lowercase();
    if names.iter().zip(others).all(|(a, b)| alike(a, b)) {
        return Ok((0..names.len()).collect());
    }
    let place = |name: &String| match names.iter().filter(|other| alike(name, other)).count() {
        1 => others
            .iter()
            .position(|other| alike(name, other))
            .ok_or(format!("{name:?} is in only one of them")),
        _ => Err(format!("{name:?} is there twice, so give both the same order")),
    };
    names.iter().map(place).collect()
}
