//! A sheet's cells, with its heading taken off and its rows and columns chosen.

use super::cells::{self, Line};
use super::heading::{self, count_up, is_identifier, whole};
use super::numbers::{Spelling, is_missing, is_number, is_word};
use super::style::{Style, as_list, pick};

const WAY_ON: &str = "mend it, or choose what to read with --columns and --rows";

/// It has at least one line.
pub struct Table {
    pub header: Option<Vec<String>>,
    pub lines: Vec<Line>,
    pub width: usize,
    /// Whether the first column holds the names of the rows.
    pub has_names: bool,
    /// A lone word above the first line.
    pub title: Option<Line>,
    /// The rows that hold no data, by name.
    pub left_out: Vec<String>,
    /// What a line was in the file.
    noun: &'static str,
    spelling: Spelling,
}

impl Table {
    pub fn parse(text: &str, style: &Style, is_square: bool) -> Result<Self, String> {
        let (separator, mut lines) = cells::split(text)?;
        let sized = if is_square { heading::drop_size(&mut lines, separator) } else { None };
        let title = if sized.is_none() { heading::drop_titles(&mut lines) } else { None };
        while !lines.is_empty() && lines.iter().all(|line| line.cell(0).is_empty()) {
            lines.iter_mut().for_each(|line| drop(line.cells.remove(0)));
        }
        add_corner(&mut lines);
        if style.transpose {
            lines = transposed(&lines);
        }
        let has_header = match style.header {
            Some(has_header) => has_header,
            None if style.labels || sized == Some(true) => style.labels,
            None => heading::has_header(&lines, is_square)?,
        };
        let header = (has_header && !lines.is_empty()).then(|| lines.remove(0).cells);
        if !lines.iter().flat_map(|line| &line.cells).any(|cell| is_number(cell)) {
            return Err("there are no numbers in it".into());
        }
        let width = lines
            .iter()
            .map(|line| line.cells.len())
            .chain(header.iter().map(Vec::len))
            .max()
            .unwrap_or(0);
        let has_names = style.labels || sized == Some(true);
        let values = lines
            .iter()
            .flat_map(|line| line.cells.iter().skip(has_names.into()))
            .map(String::as_str);
        let spelling = Spelling::of(values, separator, style.decimal);
        let noun = if style.transpose { "column" } else { "line" };
        let mut table =
            Self { header, lines, width, has_names, title, left_out: Vec::new(), noun, spelling };
        if let Some(list) = &style.rows {
            let name =
                |line| Some(Line::cell(line, 0)).filter(|name| !is_number(name)).unwrap_or("");
            let rows = pick(list, &table.lines.iter().map(name).collect::<Vec<_>>(), "row")?;
            table.keep_rows(&rows);
        }
        let names = (0..width).find(|&column| table.is_text(column));
        if let Some(column) = names.filter(|_| is_square && !has_names && style.columns.is_none()) {
            table.move_to_front(column);
        }
        // A matrix with names of numbers is one column wider than it is high.
        let is_wider =
            is_square && has_header && width == table.lines.len() + 1 && !is_word(table.heading(1));
        table.has_names |= is_wider || table.is_text(0);
        Ok(table)
    }

    fn move_to_front(&mut self, column: usize) {
        for cells in self.lines.iter_mut().map(|line| &mut line.cells).chain(&mut self.header) {
            cells.resize(cells.len().max(column + 1), String::new());
            cells[..=column].rotate_right(1);
        }
    }

    pub fn keep_rows(&mut self, rows: &[usize]) {
        let others = (0..self.lines.len()).filter(|row| !rows.contains(row));
        let others: Vec<String> = others.map(|row| self.row_name(row)).collect();
        self.left_out.extend(others);
        self.lines = rows.iter().map(|&row| self.lines[row].clone()).collect();
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.lines.iter().map(move |line| line.cell(column))
    }

    /// A column with a slip among its numbers is none of text, so that the slip is reported.
    pub fn is_text(&self, column: usize) -> bool {
        let count = |test: fn(&str) -> bool| self.cells(column).filter(|cell| test(cell)).count();
        count(is_word) > count(is_number)
    }

    /// It is empty if there is none.
    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|header| header.get(column)).map_or("", String::as_str)
    }

    pub fn column_name(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => heading.into(),
        }
    }

    pub fn row_name(&self, row: usize) -> String {
        let line = &self.lines[row];
        if is_word(line.cell(0)) { line.cell(0).into() } else { self.place(line) }
    }

    pub fn place(&self, line: &Line) -> String {
        format!("{} {}", self.noun, line.number)
    }

    pub fn pick_columns(&self, list: &str) -> Result<Vec<usize>, String> {
        pick(
            list,
            &(0..self.width).map(|column| self.heading(column)).collect::<Vec<_>>(),
            "column",
        )
    }

    /// The columns of numbers that are neither names nor, by their headings, the rows' own numbers.
    pub fn columns_of_values(&mut self) -> Result<Vec<usize>, String> {
        let is_id = |column: usize| {
            let cells: Vec<&str> = self.cells(column).filter(|cell| !is_missing(cell)).collect();
            let is_new =
                |at: usize| whole(cells[at]).is_some() && !cells[..at].contains(&cells[at]);
            let is_headed = self.header.as_ref().is_some_and(|header| column < header.len());
            is_headed && is_identifier(self.heading(column)) && (0..cells.len()).all(is_new)
        };
        let has_values = |&column: &usize| {
            !self.is_text(column) && self.cells(column).any(is_number) && !is_id(column)
        };
        let columns: Vec<usize> = (self.has_names.into()..self.width).filter(has_values).collect();
        let named = self.header.as_ref().map_or(self.width, Vec::len);
        if let Some(&spare) = columns.iter().find(|&&column| column >= named) {
            let line = self
                .lines
                .iter()
                .find(|line| !line.cell(spare).is_empty())
                .unwrap_or(&self.lines[0]);
            return Err(format!(
                "{} has {} values, and not {named}: {WAY_ON}",
                self.place(line),
                line.cells.len()
            ));
        }
        let numbers = || self.cells(0).filter(|cell| !is_missing(cell));
        if let [0, others @ ..] = &columns[..]
            && !others.is_empty()
            && numbers().count() > 2
            && count_up(numbers())
        {
            return Err(format!(
                "{} counts up, and could be the numbers of the rows: add --columns {} if it is, or --columns {} if it holds values",
                self.column_name(0),
                as_list(others),
                as_list(&columns)
            ));
        }
        self.has_names |= is_id(0);
        Ok(columns)
    }

    pub fn value(&self, line: &Line, column: usize) -> Result<f64, String> {
        match line.cell(column) {
            "" => Err(format!(
                "{} has no value number {}: {WAY_ON}",
                self.place(line),
                column + 1 - usize::from(self.has_names && column > 0)
            )),
            cell if !is_number(cell) => {
                Err(format!("{}: {cell:?} is not a finite number: {WAY_ON}", self.place(line)))
            }
            cell => {
                self.spelling.read(cell).map_err(|cause| format!("{}: {cause}", self.place(line)))
            }
        }
    }

    /// Tells the user which cells were taken for data.
    pub fn describe(&self, columns: &[usize]) -> String {
        let some = |names: Vec<String>| match names.len() {
            ..=8 => names.join(", "),
            len => format!("{}, ..., {}", names[..4].join(", "), names[len - 1]),
        };
        let is_spare = |column: &usize| {
            !columns.contains(column)
                && (!self.heading(*column).is_empty()
                    || self.cells(*column).any(|cell| !cell.is_empty()))
        };
        let spare = (self.has_names.into()..self.width)
            .filter(is_spare)
            .map(|column| self.column_name(column));
        let left_out: Vec<String> = spare.chain(self.left_out.iter().cloned()).collect();
        let used = some(columns.iter().map(|&column| self.column_name(column)).collect());
        let [first, last] = [0, self.lines.len() - 1].map(|row| self.row_name(row));
        let rest = if left_out.is_empty() {
            String::new()
        } else {
            format!(", and left out {}", some(left_out))
        };
        format!("read {} rows ({first} to {last}) of {used}{rest}", self.lines.len())
    }
}

/// Some programs leave the corner of a header out.
fn add_corner(lines: &mut [Line]) {
    let [header, rest @ ..] = lines else { return };
    let names = || rest.iter().map(|line| line.cell(0));
    let widths = || rest.iter().map(|line| line.cells.len());
    let is_short = widths().max() == Some(header.cells.len() + 1)
        && (names().all(is_word) || widths().min() == widths().max() && count_up(names()));
    let is_row_name =
        is_word(header.cell(0)) && names().filter(|name| *name == header.cell(0)).count() == 1;
    if heading::is_words(header) && header.cells.len() > 1 && (is_short || is_row_name) {
        header.cells.insert(0, String::new());
    }
}

fn transposed(lines: &[Line]) -> Vec<Line> {
    let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
    let column =
        |at: usize| Line::new(at + 1, lines.iter().map(|line| line.cell(at).into()).collect());
    (0..width).map(column).filter(|line| !line.cells.is_empty()).collect()
}
