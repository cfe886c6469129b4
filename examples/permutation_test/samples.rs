//! Two samples from a sheet: side by side, or one under the other beside the names of their groups.

use super::numbers::is_missing;
use super::style::{Style, as_list};
use super::table::Table;

#[derive(Debug, PartialEq)]
pub struct Sample {
    pub name: String,
    pub values: Vec<f64>,
}

enum Layout {
    SideBySide([usize; 2]),
    ByGroup { values: usize, groups: usize },
}

/// The samples, and what was read. Pairs must stand side by side. Other samples may differ in length.
pub fn parse(text: &str, style: &Style, are_paired: bool) -> Result<([Sample; 2], String), String> {
    let mut table = Table::parse(text, style, false)?;
    if style.rows.is_none() {
        table.drop_total_rows()?;
    }
    let (groups, levels) = match style.groups.as_deref().and_then(|groups| groups.split_once('=')) {
        Some((column, levels)) => (Some(column), Some(levels)),
        None => (style.groups.as_deref(), None),
    };
    let is_by_group = groups.is_some() || style.values.is_some();
    let layout = match &style.columns {
        _ if is_by_group && are_paired => {
            return Err(
                "pairs stand side by side: give --columns, and not --values or --groups".into()
            );
        }
        Some(_) if is_by_group => {
            return Err("give --columns, or else --values and --groups".into());
        }
        Some(list) => Layout::SideBySide(
            table
                .pick_columns(list)?
                .try_into()
                .map_err(|_| "--columns takes one column for each of the 2 samples")?,
        ),
        None => find_layout(&mut table, style.values.as_deref(), groups, are_paired)?,
    };
    Ok(match layout {
        Layout::SideBySide(columns) => {
            (side_by_side(&table, columns, are_paired)?, table.describe(&columns))
        }
        Layout::ByGroup { values, groups } => {
            (by_group(&table, values, groups, levels)?, table.describe(&[values, groups]))
        }
    })
}

/// The different cells of a column, as they are first met.
fn levels_of(table: &Table, column: usize) -> Vec<&str> {
    let mut levels = Vec::new();
    for cell in table.cells(column) {
        if !cell.is_empty() && !levels.contains(&cell) {
            levels.push(cell);
        }
    }
    levels
}

/// Whether a column has just two values, or few that come in runs or equally often, as doses do.
fn may_name_groups(table: &Table, column: usize) -> bool {
    let is_blank_in_text = |cell: &&str| cell.is_empty() && table.is_text(column);
    let cells: Vec<&str> = table.cells(column).filter(|cell| !is_blank_in_text(cell)).collect();
    let levels = levels_of(table, column);
    let sizes: Vec<usize> =
        levels.iter().map(|level| cells.iter().filter(|cell| *cell == level).count()).collect();
    let is_in_runs = cells.chunk_by(|a, b| a == b).count() == levels.len();
    let is_regular = sizes.iter().all(|&size| size > 1 && (is_in_runs || size == sizes[0]));
    cells.len() > 2 && !cells.contains(&"") && (levels.len() == 2 || levels.len() > 2 && is_regular)
}

/// The only layout that fits the sheet and the columns that the user has named.
fn find_layout(
    table: &mut Table,
    values: Option<&str>,
    groups: Option<&str>,
    are_paired: bool,
) -> Result<Layout, String> {
    let pick = |list: &str| match table.pick_columns(list)?[..] {
        [column] => Ok(column),
        _ => Err("--values and --groups each take one column".to_owned()),
    };
    let values = values.map(pick).transpose()?;
    let groups = groups.map(pick).transpose()?;
    let mut numbers = match values {
        Some(column) => vec![column],
        None => {
            table.columns_of_values().and_then(|columns| table.without_total_columns(columns))?
        }
    };
    numbers.retain(|&column| Some(column) != groups);
    let is_full = |column: usize| !table.cells(column).any(is_missing);
    let may_be_groups = |&column: &usize| {
        let is_beside_values = table.is_text(column) || numbers.iter().all(|&other| is_full(other));
        !are_paired && numbers != [column] && is_beside_values && may_name_groups(table, column)
    };
    let mut candidates: Vec<usize> =
        groups.map_or_else(|| (0..table.width).filter(may_be_groups).collect(), |it| vec![it]);
    if candidates.is_empty() && numbers.len() == 1 && !are_paired {
        candidates.extend((0..table.width).filter(|&column| table.is_text(column)));
    }
    let names = |columns: &[usize]| {
        columns.iter().map(|&at| table.column_name(at)).collect::<Vec<_>>().join(", ")
    };
    let by_group = if are_paired { "" } else { ", or --values and --groups" };
    match (&numbers[..], &candidates[..]) {
        (&[values], &[groups]) if values != groups => Ok(Layout::ByGroup { values, groups }),
        (&[first, second], []) => Ok(Layout::SideBySide([first, second])),
        ([_], [_, _, ..]) => Err(format!(
            "the groups could be those of {}: say which with --groups",
            names(&candidates)
        )),
        ([_, _, ..], _) if groups.is_some() => {
            Err(format!("the values could be {}: say which with --values", names(&numbers)))
        }
        ([_, _], [first, ..]) => Err(format!(
            "{} could name groups: add --groups {} and --values COLUMN if it does, or --columns {} to test {} as two samples",
            table.column_name(*first),
            Some(table.heading(*first))
                .filter(|name| !name.is_empty())
                .map_or((first + 1).to_string(), String::from),
            as_list(&numbers),
            names(&numbers)
        )),
        (others, _) => Err(format!(
            "it needs 2 columns of numbers, and has {}: choose with --columns{by_group}, or add --transpose if each sample is a row",
            others.len()
        )),
    }
}

fn side_by_side(
    table: &Table,
    columns: [usize; 2],
    are_paired: bool,
) -> Result<[Sample; 2], String> {
    let sample = |column: usize| -> Result<Sample, String> {
        let needed = if are_paired { &columns[..] } else { &[column] };
        let lines =
            table.lines.iter().filter(|line| !needed.iter().all(|&at| is_missing(line.cell(at))));
        let values = lines.map(|line| table.value(line, column)).collect::<Result<_, _>>()?;
        Ok(Sample { name: table.column_name(column), values })
    };
    Ok([sample(columns[0])?, sample(columns[1])?])
}

/// `chosen` names the two groups to test, if the user has.
fn by_group(
    table: &Table,
    values: usize,
    groups: usize,
    chosen: Option<&str>,
) -> Result<[Sample; 2], String> {
    let lines = || table.lines.iter().filter(|line| !is_missing(line.cell(values)));
    if let Some(line) = lines().find(|line| line.cell(groups).is_empty()) {
        return Err(format!(
            "{} has no group: fill it in, or choose the rows with --rows",
            table.place(line)
        ));
    }
    let all = levels_of(table, groups);
    let levels = chosen.map_or(all.clone(), |list| list.split(',').map(str::trim).collect());
    let sample = |level: &str| -> Result<Sample, String> {
        let own = lines().filter(|line| line.cell(groups) == level);
        Ok(Sample {
            name: level.into(),
            values: own.map(|line| table.value(line, values)).collect::<Result<_, _>>()?,
        })
    };
    match levels[..] {
        [first, second] if first != second && all.contains(&first) && all.contains(&second) => {
            Ok([sample(first)?, sample(second)?])
        }
        _ => Err(format!(
            "a test takes 2 groups, and it has {}, starting with {:?}: choose two, as in --groups {}=FIRST,SECOND",
            all.len(),
            &all[..all.len().min(4)],
            as_list(&[groups])
        )),
    }
}
