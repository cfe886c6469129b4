//! A table of numbers from a spreadsheet, with or without names.

use super::cells::{self, Line};
use super::numbers::{Spelling, is_number};

/// What the command line says about a sheet.
#[derive(Clone, Copy, Default)]
pub struct Style {
    pub decimal: Option<char>,
    pub labels: bool,
}

#[derive(Debug, PartialEq)]
pub struct Sheet {
    /// Those of the rows, if the sheet has any.
    pub names: Option<Vec<String>>,
    pub rows: Vec<Vec<f64>>,
}

impl Sheet {
    /// Rows of one length.
    pub fn rectangle(text: &str, style: Style) -> Result<Self, String> {
        let grid = Grid::parse(text, style)?;
        let width = grid.header.as_ref().map_or(grid.lines[0].cells.len(), Vec::len);
        let row = |line: &Line| {
            Grid::check_width(line, width)?;
            (0..width).map(|column| grid.value(line, column)).collect()
        };
        Ok(Self { rows: grid.lines.iter().map(row).collect::<Result<_, _>>()?, names: grid.names })
    }

    /// As many columns as rows, with the same names in any order. The diagonal may be empty, and so may one whole
    /// triangle, which then mirrors the other.
    pub fn square(text: &str, style: Style) -> Result<Self, String> {
        let mut grid = Grid::parse(text, style)?;
        let size = grid.lines.len();
        if let Some(header) = &grid.header {
            if header.len() != size {
                return Err(format!("{size} rows under {} names are not a square", header.len()));
            }
            if let Some(names) = &grid.names {
                let order = places(names, header)
                    .map_err(|cause| format!("the rows and columns differ: {cause}"))?;
                for line in grid
                    .lines
                    .iter_mut()
                    .filter(|line| !order.is_sorted() && line.cells.len() <= size)
                {
                    line.cells = order
                        .iter()
                        .map(|&at| line.cells.get(at).cloned().unwrap_or_default())
                        .collect();
                }
            }
        }
        let is_blank = |row: usize, column: usize| {
            grid.lines[row].cells.get(column).is_none_or(|cell| ["", "-"].contains(&&**cell))
        };
        let pairs = || (0..size).flat_map(|late| (0..late).map(move |early| (early, late)));
        let (no_upper, no_lower) =
            (pairs().all(|(a, b)| is_blank(a, b)), pairs().all(|(a, b)| is_blank(b, a)));
        let cell = |row: usize, column: usize| match row.cmp(&column) {
            std::cmp::Ordering::Equal if is_blank(row, row) => Ok(0.0),
            std::cmp::Ordering::Less if no_upper => grid.value(&grid.lines[column], row),
            std::cmp::Ordering::Greater if no_lower => grid.value(&grid.lines[column], row),
            _ => grid.value(&grid.lines[row], column),
        };
        // Without names or a diagonal, nothing shows where a triangle's rows begin.
        if size > 1
            && (no_upper || no_lower)
            && grid.names.is_none()
            && (0..size).any(|at| cell(at, at) != Ok(0.0) || is_blank(at, at))
        {
            return Err("a triangle needs its diagonal of zeros, or names for its rows".into());
        }
        grid.lines.iter().try_for_each(|line| {
            Grid::check_width(line, size)
                .map_err(|cause| format!("{cause}, so this is not a square"))
        })?;
        let rows = (0..size)
            .map(|row| (0..size).map(|column| cell(row, column)).collect())
            .collect::<Result<_, _>>()?;
        Ok(Self { rows, names: grid.names.take().or(grid.header) })
    }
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

/// A sheet with its names taken off. It has at least one line.
pub(super) struct Grid {
    pub header: Option<Vec<String>>,
    pub names: Option<Vec<String>>,
    pub lines: Vec<Line>,
    spelling: Spelling,
}

impl Grid {
    pub fn parse(text: &str, style: Style) -> Result<Self, String> {
        let (separator, mut lines) = cells::split(text)?;
        let is_name = |cell: &String| !is_number(cell) && !["", "-"].contains(&&**cell);
        let is_words = |line: &Line| line.cells.iter().all(|cell| !is_number(cell) && cell != "-");
        // A title is a lone name above a line of names, or above several numbers.
        let is_title = |line: &Line, next: &Line| {
            is_words(line) && line.cells.len() == 1 && next.cells.len() > 1
        };
        let titles = lines
            .windows(2)
            .take_while(|pair| {
                is_title(&pair[0], &pair[1])
                    || is_words(&pair[0]) && pair[1].cells.len() == 1 && is_words(&pair[1])
            })
            .count();
        lines.drain(..titles);
        while !lines.is_empty() && lines.iter().all(|line| line.cells[0].is_empty()) {
            lines.iter_mut().for_each(|line| drop(line.cells.remove(0)));
        }

        let first = lines.first().ok_or("there are no numbers in it")?;
        let (number, has_header) = (first.number, style.labels || is_words(first));
        let has_names =
            style.labels || lines[has_header.into()..].iter().all(|line| is_name(&line.cells[0]));
        let has_corner = first.cells[0].is_empty()
            || !has_names && is_name(&first.cells[0]) && !first.cells[0].starts_with('#');
        if !has_header && has_corner {
            return Err(format!(
                "line {number}: these numbers could be names or values: add --labels if the first row and column are names, or else fill in the first cell"
            ));
        }
        let mut header = has_header.then(|| lines.remove(0).cells);
        if lines.is_empty() {
            return Err("there are no numbers in it".into());
        }
        let names = has_names.then(|| lines.iter_mut().map(|line| line.cells.remove(0)).collect());
        // Some programs leave the corner out, and some fill it.
        let widest = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        if let Some(header) = header
            .as_mut()
            .filter(|header| has_names && (header[0].is_empty() || header.len() > widest))
        {
            header.remove(0);
        }
        let cells = lines.iter().flat_map(|line| &line.cells).map(String::as_str);
        Ok(Self { spelling: Spelling::of(cells, separator, style.decimal), header, names, lines })
    }

    fn check_width(line: &Line, width: usize) -> Result<(), String> {
        match line.cells.len() {
            len if len > width => {
                Err(format!("line {} has {len} values, and not {width}", line.number))
            }
            _ => Ok(()),
        }
    }

    pub fn value(&self, line: &Line, column: usize) -> Result<f64, String> {
        match line.cells.get(column).filter(|cell| !cell.is_empty()) {
            Some(cell) => {
                self.spelling.read(cell).map_err(|cause| format!("line {}: {cause}", line.number))
            }
            None => Err(format!("line {} has no value number {}", line.number, column + 1)),
        }
    }
}
