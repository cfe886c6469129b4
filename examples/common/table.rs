//! The rows and columns of a sheet, and those of them that the user has selected.

use super::cells::{self, Line, MOST_CELLS, TOO_MANY_CELLS};
use super::numbers::{Spelling, is_infinite, is_missing, is_name, is_number};
use super::options::{Options, pick};

/// A cell with its place in the file.
#[derive(Clone)]
pub struct Cell {
    pub text: String,
    pub line: usize,
    pub column: usize,
}

/// All rows are as long as the header.
pub struct Table {
    pub header: Option<Vec<Cell>>,
    pub rows: Vec<Vec<Cell>>,
    /// Whether the first column holds the names of the rows.
    pub has_names: bool,
    spelling: Spelling,
}

impl Table {
    /// `lines` start below any title.
    pub fn new(mut lines: Vec<Line>, separator: u8, options: &Options) -> Result<Self, String> {
        let width = lines.iter().map(|line| line.cells.len()).max().ok_or("it holds no data")?;
        if width * lines.len() > MOST_CELLS {
            return Err(TOO_MANY_CELLS.into());
        }
        let is_label = |text: &str| !(is_number(text) || is_missing(text) || is_infinite(text));
        let lacks_corner = lines[0].cells.len() + 1 == width
            && lines[0].cells.iter().all(|cell| is_name(cell))
            && lines.iter().all(|line| is_label(&line.cells[0]));
        if lacks_corner {
            lines[0].cells.insert(0, String::new());
        }
        let indent = |line: &Line| line.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = lines.iter().map(indent).min().unwrap_or(0);
        let cell = |line: &Line, at: usize| {
            let text = line.cells.get(at).cloned().unwrap_or_default();
            Cell { text, line: line.number, column: at + 1 }
        };
        let mut rows: Vec<Vec<Cell>> = match options.transpose {
            true => {
                (margin..width).map(|at| lines.iter().map(|it| cell(it, at)).collect()).collect()
            }
            false => {
                lines.iter().map(|it| (margin..width).map(|at| cell(it, at)).collect()).collect()
            }
        };
        let has_header = rows[0].iter().all(|cell| cell.text.is_empty() || is_name(&cell.text));
        let has_header = options.header || options.labels || has_header && !options.no_header;
        let header = has_header.then(|| rows.remove(0));
        if let Some(list) = &options.rows {
            let names: Vec<&str> = rows.iter().map(|row| &*row[0].text).collect();
            rows = pick(list, &names, "row")?.into_iter().map(|at| rows[at].clone()).collect();
        }
        let last = rows.last().ok_or("there are no numbers in it")?;
        let is_lone = is_name(&last[0].text) && last[1..].iter().all(|cell| cell.text.is_empty());
        let mut known = header.iter().flatten().chain(rows.iter().rev().skip(1).map(|row| &row[0]));
        if is_lone && !known.any(|cell| cell.text == last[0].text) {
            let remedy = format!("if it is a note, add --rows 1..{}", rows.len() - 1);
            return Err(last[0].fault(&format!("is not a number: {remedy}")));
        }
        let texts = rows.iter().flatten().map(|cell| &*cell.text);
        let spelling = Spelling::of(texts, separator, options.decimal.as_deref());
        let has_names = options.labels || rows.iter().all(|row| is_label(&row[0].text));
        Ok(Self { header, rows, has_names, spelling })
    }

    pub fn parse(text: &str, options: &Options) -> Result<Self, String> {
        let (separator, mut lines) = cells::split(text)?;
        lines.drain(..cells::title_len(&lines, separator));
        Self::new(lines, separator, options)
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    /// It is empty where there is none.
    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| &header[column].text)
    }

    pub fn pick_columns(&self, list: &str) -> Result<Vec<usize>, String> {
        pick(list, &(0..self.width()).map(|at| self.heading(at)).collect::<Vec<_>>(), "column")
    }

    /// Those that the user has listed, or else all but one of names.
    pub fn columns(&mut self, options: &Options) -> Result<Vec<usize>, String> {
        let all = || Ok((usize::from(self.has_names)..self.width()).collect());
        let columns = options.columns.as_ref().map_or_else(all, |list| self.pick_columns(list))?;
        self.has_names = !columns.contains(&0);
        // Only the user can tell a summary from data, so such a name stops the run until they have.
        let is_summary = |row: &&Vec<Cell>| {
            let name = row[0].text.to_lowercase();
            let word = name.split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
            ["total", "totals", "sum", "mean", "average", "median"].contains(&word)
        };
        match self.rows.iter().find(is_summary).filter(|_| options.rows.is_none()) {
            Some(row) => Err(row[0].fault(&format!("may be no data: {}", self.choices()))),
            None if columns.is_empty() => Err("there are no numbers in it".into()),
            None => Ok(columns),
        }
    }

    pub fn value(&self, cell: &Cell) -> Result<f64, String> {
        self.spelling.read(&cell.text).map_err(|cause| cell.fault(&cause))
    }

    pub fn names(&self) -> Option<Vec<String>> {
        self.has_names.then(|| self.rows.iter().map(|row| row[0].text.clone()).collect())
    }

    pub fn describe(&self, columns: &[usize]) -> String {
        let ends = |count: usize, noun: &str, first: &str, last: &str| match (first, last) {
            ("", "") => format!("{count} {noun}"),
            _ => format!("{count} {noun} (\"{first:.40}\" to \"{last:.40}\")"),
        };
        let (rows, last) = (self.rows.len(), columns[columns.len() - 1]);
        let name = |at: usize| if self.has_names { &*self.rows[at][0].text } else { "" };
        let columns = ends(columns.len(), "columns", self.heading(columns[0]), self.heading(last));
        format!("{} and {columns}", ends(rows, "rows", name(0), name(rows - 1)))
    }

    /// What the sheet holds, and the options that would select its data.
    pub fn choices(&self) -> String {
        let (rows, width, first) = (self.rows.len(), self.width(), usize::from(self.has_names));
        let mut columns = format!("--columns {}..{width}", first + 1);
        if first == 0 && width > 2 {
            columns += &format!(", or --columns 2..{width} if the first holds names");
        }
        format!(
            "it has {}. Say which hold the data. All are --rows 1..{rows} {columns}; --transpose exchanges rows and columns",
            self.describe(&(0..width).collect::<Vec<_>>())
        )
    }
}

impl Cell {
    pub fn fault(&self, cause: &str) -> String {
        format!("line {}, column {}: \"{:.40}\" {cause}", self.line, self.column, self.text)
    }
}
