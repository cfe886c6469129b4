//! Distance matrices: read from a file, or made up.

use std::{fs, path::Path};

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::solver::MAX_CITIES;

pub type Matrix = Vec<Vec<f64>>;

/// From the command line's argument: a number of random cities, or a file.
pub fn from_argument(argument: Option<String>) -> Result<Matrix, String> {
    let argument = argument.unwrap_or("16".into());
    match argument.parse() {
        Ok(cities @ 1..=MAX_CITIES) => Ok(random(cities)),
        Ok(_) => Err(format!("give 1 to {} cities", MAX_CITIES)),
        Err(_) => read(argument.as_ref()).map_err(|cause| format!("{argument}: {cause}")),
    }
}

/// Cities in a square of side 1000, the same ones each time, at whole distances.
pub fn random(cities: usize) -> Matrix {
    let mut rng = StdRng::seed_from_u64(cities as u64);
    let points: Vec<[f64; 2]> = (0..cities).map(|_| rng.random()).collect();
    let distance = |a: &[f64; 2], b: &[f64; 2]| (1000.0 * (a[0] - b[0]).hypot(a[1] - b[1])).round();
    points.iter().map(|from| points.iter().map(|to| distance(from, to)).collect()).collect()
}

fn read(path: &Path) -> Result<Matrix, String> {
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
    if damaged || text.contains('\0') {
        return Err("save the file as UTF-8, or as UTF-16 with a byte-order mark".into());
    }
    parse(&text)
}

/// One row a line, split by semicolons, commas or white space. A line that starts with `# ` is a
/// comment, unlike a spreadsheet's `#N/A`.
pub fn parse(text: &str) -> Result<Matrix, String> {
    let text = text.replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).map(|line| if line.starts_with("# ") { "" } else { line });
    // One separator for the whole file, so that a decimal comma is refused rather than split.
    let separator = [';', '\t', ',']
        .into_iter()
        .find(|&mark| lines.clone().any(|line| line.trim().contains(mark)));
    let mut matrix = Matrix::new();
    for (number, line) in (1..).zip(lines) {
        let line =
            line.trim_end_matches(|c: char| c.is_whitespace() || Some(c) == separator).trim_start();
        if line.is_empty() {
            continue;
        }
        let cells: Vec<&str> =
            separator.map_or(line.split_whitespace().collect(), |mark| line.split(mark).collect());
        let row = cells.into_iter().map(distance).collect::<Result<Vec<_>, _>>();
        let row = row.map_err(|cause| format!("line {number}: {cause}"))?;
        if let Some(first) = matrix.first().filter(|first| first.len() != row.len()) {
            return Err(format!(
                "line {number} has {} distances, but the first row has {}",
                row.len(),
                first.len()
            ));
        }
        matrix.push(row);
    }
    match (matrix.len(), matrix.first().map_or(0, Vec::len)) {
        (0, _) => Err("there are no distances".into()),
        (rows, columns) if rows != columns => {
            Err(format!("{rows} rows of {columns} distances are not a square"))
        }
        (rows, _) if rows > MAX_CITIES => Err(format!("{rows} cities are more than {MAX_CITIES}")),
        _ => Ok(matrix),
    }
}

fn distance(cell: &str) -> Result<f64, String> {
    let cell = cell.trim().trim_matches('"');
    let number = cell.parse().ok().filter(|distance| (0.0..1e300).contains(distance));
    number.ok_or(format!(
        "{cell:?} is not a distance: write plain numbers from 0 up, like 12.5, with no labels"
    ))
}
