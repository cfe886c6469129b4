//! Finds the rows and the columns of a sheet that only sum up the others.
//!
//! One is left out if both its name and its numbers say so. If only one of them does, the user must tell.

use super::numbers::is_word;
use super::style::as_list;
use super::table::Table;

const NAMES: [&str; 12] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "mean",
    "means",
    "average",
    "avg",
    "median",
    "sd",
    "std",
    "stdev",
];

/// A row or a column.
struct Strip {
    name: String,
    /// The cell at each place, if it is a number.
    values: Vec<Option<f64>>,
}

impl Strip {
    /// Whether each of its numbers is the sum of the others' at its place, or each is their mean, to
    /// the digits that it has.
    fn sums_up(&self, others: &[&Self]) -> bool {
        let follows = |is_mean: bool| {
            let own =
                self.values.iter().enumerate().filter_map(|(at, value)| Some((at, (*value)?)));
            own.clone().count() > 0
                && own.into_iter().all(|(at, value)| {
                    let terms = others.iter().filter_map(|other| other.values[at]);
                    let exact = terms.clone().sum::<f64>()
                        / if is_mean { terms.count() as f64 } else { 1.0 };
                    let digits = value.to_string().split_once('.').map_or(0, |parts| parts.1.len());
                    let rounding =
                        if digits > 0 && is_mean { 0.5 * 0.1f64.powi(digits as i32) } else { 0.0 };
                    (value - exact).abs() <= rounding + 1e-9 * value.abs()
                })
        };
        others.len() > 1
            && others.iter().any(|other| other.values != self.values)
            && (follows(false) || follows(true))
    }
}

/// The places of the strips that hold data. `numbers` are those that `option` knows them by.
fn without_totals(strips: &[Strip], numbers: &[usize], option: &str) -> Result<Vec<usize>, String> {
    let is_named = |strip: &Strip| {
        NAMES.contains(&strip.name.to_lowercase().trim_end_matches(':'))
            && strips.iter().filter(|other| other.name == strip.name).count() == 1
    };
    let data: Vec<usize> = (0..strips.len()).filter(|&at| !is_named(&strips[at])).collect();
    let others = |at: usize| data.iter().copied().filter(move |&other| other != at);
    let sums_up =
        |at: usize| strips[at].sums_up(&others(at).map(|other| &strips[other]).collect::<Vec<_>>());
    let is_at_end = |at: usize| data.first() == Some(&at) || data.last() == Some(&at);
    let doubt = (0..strips.len()).find_map(|at| match is_named(&strips[at]) {
        true => (!sums_up(at)).then_some((at, "is named like a summary")),
        false if is_at_end(at) && strips[at].values.iter().flatten().count() > 1 => {
            sums_up(at).then_some((at, "is the sum or the mean of the others"))
        }
        false => None,
    });
    let Some((at, cause)) = doubt else { return Ok(data.iter().map(|&at| numbers[at]).collect()) };
    let without: Vec<usize> = others(at).map(|other| numbers[other]).collect();
    Err(format!(
        "{} {cause}: add {option} {} to leave it out, or {option} {} to keep it",
        strips[at].name,
        as_list(&without),
        as_list(numbers)
    ))
}

impl Table {
    pub fn drop_total_rows(&mut self) -> Result<(), String> {
        let strip = |row: usize| {
            let line = &self.lines[row];
            let columns = usize::from(self.has_names || is_word(line.cell(0)))..self.width;
            let value =
                |column: usize| self.value(line, column).ok().filter(|_| columns.contains(&column));
            Strip { name: self.row_name(row), values: (0..self.width).map(value).collect() }
        };
        let rows: Vec<usize> = (0..self.lines.len()).collect();
        if rows.len() > 2 {
            let strips: Vec<Strip> = rows.iter().map(|&row| strip(row)).collect();
            self.keep_rows(&without_totals(&strips, &rows, "--rows")?);
        }
        Ok(())
    }

    pub fn without_total_columns(&self, columns: Vec<usize>) -> Result<Vec<usize>, String> {
        let strip = |&column: &usize| Strip {
            name: self.column_name(column),
            values: self.lines.iter().map(|line| self.value(line, column).ok()).collect(),
        };
        match columns.len() {
            ..=2 => Ok(columns),
            _ => without_totals(
                &columns.iter().map(strip).collect::<Vec<_>>(),
                &columns,
                "--columns",
            ),
        }
    }
}
