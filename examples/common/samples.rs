//! Two samples from a sheet: side by side, or one under the other beside the names of their groups.

use super::cells::Line;
use super::numbers::is_number;
use super::sheet::{Grid, Style};

#[derive(Debug, PartialEq)]
pub struct Sample {
    pub name: String,
    pub values: Vec<f64>,
}

/// Pairs must stand side by side. Other samples may differ in length.
pub fn parse(text: &str, style: Style, are_paired: bool) -> Result<[Sample; 2], String> {
    let mut grid = Grid::parse(text, style)?;
    // The names of the groups may also come after the values.
    let ends_in_name = |line: &Line| matches!(&line.cells[..], [_, name] if !is_number(name));
    if grid.lines.iter().all(ends_in_name) {
        grid.names = Some(grid.lines.iter_mut().filter_map(|line| line.cells.pop()).collect());
    }
    let width = grid.lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
    match (width, &grid.names) {
        (2, _) => side_by_side(&grid, are_paired),
        (1, Some(groups)) if !are_paired => by_group(&grid, groups),
        (..=1, _) => {
            Err("it has one column of numbers: give each sample a column of its own".into())
        }
        _ => Err(format!(
            "it has {width} columns of numbers, and not 2: add --labels if the first row and column are names"
        )),
    }
}

fn side_by_side(grid: &Grid, are_paired: bool) -> Result<[Sample; 2], String> {
    let sample = |column: usize| -> Result<Sample, String> {
        let has_value = |line: &&Line| {
            are_paired || line.cells.get(column).is_some_and(|cell| !cell.is_empty())
        };
        let values = grid.lines.iter().filter(has_value).map(|line| grid.value(line, column));
        let name = grid
            .header
            .as_ref()
            .and_then(|header| header.get(column))
            .filter(|name| !name.is_empty());
        Ok(Sample {
            name: name.cloned().unwrap_or(format!("column {}", column + 1)),
            values: values.collect::<Result<_, _>>()?,
        })
    };
    let samples = [sample(0)?, sample(1)?];
    let is_code = |sample: &Sample| {
        sample.values.len() == grid.lines.len()
            && sample.values.iter().all(|value| [0.0, 1.0, 2.0].contains(value))
    };
    match samples.each_ref().map(is_code) {
        [first, second]
            if first != second
                && !are_paired
                && samples[0].values.len() == samples[1].values.len() =>
        {
            Err(format!(
                "{} could be a sample, or the numbers of two groups: put the samples one under the other, beside groups that are named by words",
                samples[usize::from(second)].name
            ))
        }
        _ => Ok(samples),
    }
}

fn by_group(grid: &Grid, groups: &[String]) -> Result<[Sample; 2], String> {
    let mut samples: Vec<Sample> = Vec::new();
    for (line, name) in grid.lines.iter().zip(groups) {
        let value = grid.value(line, 0)?;
        match samples.iter_mut().find(|sample| sample.name == *name) {
            Some(sample) => sample.values.push(value),
            None => samples.push(Sample { name: name.clone(), values: vec![value] }),
        }
    }
    samples.try_into().map_err(|samples: Vec<Sample>| {
        let names: Vec<_> = samples.iter().take(4).map(|sample| &sample.name).collect();
        format!("a test takes 2 groups, but it has {}, starting with {names:?}", samples.len())
    })
}
