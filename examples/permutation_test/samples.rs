//! Two samples from a sheet: side by side, or one under the other beside the names of their groups.

use itertools::Itertools;

use crate::common::numbers::{is_missing, is_number};
use crate::common::table::{Cell, Table};
use crate::common::{cells, options::Options};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Layout {
    /// The column of the values, by name or by number
    #[arg(long, value_name = "COLUMN", conflicts_with = "columns")]
    values: Option<String>,
    /// The column of their groups, and the two to test if there are more
    #[arg(long, value_name = "COLUMN[=A,B]", conflicts_with = "columns")]
    groups: Option<String>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Debug, PartialEq)]
pub struct Sample {
    pub name: String,
    pub values: Vec<f64>,
}

/// The samples, and what was read. Pairs must stand side by side. Other samples may differ in length.
pub fn parse(
    text: &str,
    layout: &Layout,
    are_paired: bool,
) -> Result<([Sample; 2], String), String> {
    let (separator, mut lines) = cells::split(text)?;
    lines.drain(..cells::title_len(&lines, separator));
    let width = lines.iter().map(|line| line.cells.len()).max();
    if let Some(line) =
        lines.iter().skip(1).find(|it| it.is_indented && Some(it.cells.len()) < width)
    {
        return Err(format!(
            "line {}: spaces do not show which cell is empty: put NA in it",
            line.number
        ));
    }
    let mut table = Table::new(lines, separator, &layout.options)?;
    let is_by_group = layout.values.is_some() || layout.groups.is_some();
    let is_told = layout.options.place_the_data();
    let has_words = (0..table.width()).any(|column| is_text(&table, column));
    if is_by_group && are_paired {
        return Err("pairs stand side by side: give --columns, and not --values or --groups".into());
    }
    if is_by_group
        || table.width() == 2 && has_words && !are_paired && layout.options.columns.is_none()
    {
        return by_group(&table, layout);
    }
    let columns = table.columns(&layout.options)?;
    let (&[first, second], true) = (&columns[..], is_told || table.width() == 2) else {
        let other_way = if are_paired { "" } else { ", or --values and --groups" };
        return Err(format!("a test needs two --columns{other_way}, and {}", table.choices()));
    };
    let could_be_groups = |&&column: &&usize| {
        table.rows.len() > 2
            && levels(&table, column).len() == 2
            && table.rows.iter().all(|row| columns.iter().all(|&at| !is_missing(&row[at].text)))
    };
    if let Some(column) = columns.iter().find(could_be_groups).filter(|_| !are_paired && !is_told) {
        let column = column + 1;
        return Err(format!(
            "column {column} could name two groups: add --groups {column} if it does, or --columns 1..2 if it is a sample"
        ));
    }
    let sample = |column: usize| -> Result<Sample, String> {
        let needed = if are_paired { &columns[..] } else { &[column] };
        let rows =
            table.rows.iter().filter(|row| !needed.iter().all(|&at| is_missing(&row[at].text)));
        let values = rows.map(|row| table.value(&row[column])).collect::<Result<_, _>>()?;
        let name = match table.heading(column) {
            "" => format!("column {}", column + 1),
            heading => heading.into(),
        };
        Ok(Sample { name, values })
    };
    Ok(([sample(first)?, sample(second)?], table.describe(&columns)))
}

/// Whether a column holds no number.
fn is_text(table: &Table, column: usize) -> bool {
    !table.rows.iter().any(|row| is_number(&row[column].text))
}

/// The different cells of a column, as they are first met.
fn levels(table: &Table, column: usize) -> Vec<&str> {
    table
        .rows
        .iter()
        .map(|row| &*row[column].text)
        .filter(|text| !text.is_empty())
        .unique()
        .collect()
}

/// The columns of the values and of the groups. One that the user leaves open must be the only one of its kind.
fn columns_by_group(
    table: &Table,
    values: Option<&str>,
    groups: Option<&str>,
) -> Result<[usize; 2], String> {
    let named = |list: Option<&str>| list.map(|list| table.pick_columns(list)).transpose();
    let (values, groups) = (named(values)?, named(groups)?);
    let others = |taken: &Option<Vec<usize>>, are_words: bool| -> Vec<usize> {
        let free = (0..table.width()).filter(|at| !taken.iter().flatten().contains(at));
        let is_last_free = taken.is_some() && table.width() == 2;
        free.filter(|&at| is_last_free || is_text(table, at) == are_words).collect()
    };
    let found_values = values.clone().unwrap_or_else(|| others(&groups, false));
    match (&found_values[..], &groups.unwrap_or_else(|| others(&values, true))[..]) {
        (&[values], &[groups]) if values != groups => Ok([values, groups]),
        _ => Err(format!(
            "name one column with --values and another with --groups: {}",
            table.choices()
        )),
    }
}

fn by_group(table: &Table, layout: &Layout) -> Result<([Sample; 2], String), String> {
    let (groups, chosen) = match layout.groups.as_deref().and_then(|it| it.split_once('=')) {
        Some((column, chosen)) => (Some(column), Some(chosen)),
        None => (layout.groups.as_deref(), None),
    };
    let [values, groups] = columns_by_group(table, layout.values.as_deref(), groups)?;
    let all = levels(table, groups);
    if let Some(header) = &table.header
        && all.contains(&table.heading(groups))
        && !layout.options.header
    {
        return Err(header[values].fault("is not a number: add --header if its row holds names"));
    }
    let rows = || table.rows.iter().filter(|row| !is_missing(&row[values].text));
    if let Some(row) = rows().find(|row| row[groups].text.is_empty()) {
        return Err(row[groups].fault("names no group: fill it in, or choose with --rows"));
    }
    let sample = |level: &str| -> Result<Sample, String> {
        let own = rows().filter(|row| row[groups].text == level);
        let values =
            own.map(|row: &Vec<Cell>| table.value(&row[values])).collect::<Result<_, _>>()?;
        Ok(Sample { name: level.into(), values })
    };
    match chosen.map_or(all.clone(), |list| list.split(',').map(str::trim).collect())[..] {
        [first, second] if first != second && all.contains(&first) && all.contains(&second) => {
            Ok(([sample(first)?, sample(second)?], table.describe(&[groups, values])))
        }
        _ => Err(format!(
            "a test takes 2 groups, and it has {}, from \"{:.40}\" to \"{:.40}\": choose two, as in --groups {}=FIRST,SECOND, or add --transpose if each sample is a row",
            all.len(),
            all.first().unwrap_or(&""),
            all.last().unwrap_or(&""),
            groups + 1
        )),
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    /// A bar is a line break. `words` are the test and the options.
    fn read(text: &str, words: &str) -> Result<[Vec<f64>; 2], String> {
        let line = ["permutation_test"].into_iter().chain(words.split(' ')).chain(["file"]);
        let crate::Arguments { test, layout, .. } = Parser::parse_from(line);
        let (samples, _) =
            super::parse(&text.replace('|', "\n"), &layout, test == crate::Test::Paired)?;
        Ok(samples.map(|sample| sample.values))
    }

    /// A sheet with options is refused without them, and the refusal names the first.
    #[test]
    fn reads_each_layout() {
        for (text, options) in [
            ("a,b|1.5,3|4,5|,6", ""),
            ("1.5 3|4   5|NA  6", ""),
            ("Weights, by group||a;b|1,5;3|;|4;5|;6", ""),
            ("a\tb|1,5\t3|4\t5|\t6,0", ""),
            ("group,x|u,1.5|v,3|v,5|u,4|v,6", ""),
            ("x\tgroup|1.5\tu|4\tu|3\tv|5\tv|6\tv", ""),
            ("id,g,x,note|7,u,1.5|8,u,4,late|9,v,3|3,v,5|4,v,6,wet", " --values x --groups g"),
            ("dose,len|0.5,1.5|0.5,4|2,3|2,5|2,6", " --groups dose"),
            ("g,x|u,1.5|u,4|v,3|v,5|v,6|Mean (kg),3.9|SEM,0.8", " --groups g=u,v"),
            ("who,a,b|x,1.5,3|y,4,5|z,,6|Mean (kg),2.75,4.7|SEM,1,1", " --rows 1..3"),
            ("a,1.5,4|b,3,5,6", " --transpose"),
        ] {
            if let Some(first) = options.split(' ').nth(1) {
                assert!(read(text, "two-sample").unwrap_err().contains(first), "{text}");
            }
            let samples = read(text, &format!("two-sample{options}"));
            assert_eq!(samples, Ok([vec![1.5, 4.0], vec![3.0, 5.0, 6.0]]), "{text}");
        }
        let pairs = Ok([vec![1.0, 4.0], vec![3.0, 5.0]]);
        assert_eq!(read("who,before,after|x,1,3|y,4,5", "paired --columns before,after"), pairs);
        assert_eq!(read("2023,2024|1,3|4,5", "paired --header"), pairs);
    }

    #[test]
    fn a_bad_cell_is_refused_in_the_first_row_too() {
        for cell in ["#DIV/0!", "<0.5", "4.17*", "missing"] {
            for (header, line) in [("group,weight|", 2), ("", 1)] {
                let text = format!("{header}control,{cell}|control,5.58|treated,4.8|treated,4.2");
                let refusal = read(&text, "two-sample").unwrap_err();
                assert!(
                    refusal.starts_with(&format!("line {line}, column 2: \"{cell}\"")),
                    "{refusal}"
                );
            }
        }
    }

    #[test]
    fn says_what_it_cannot_read() {
        let ids: String = (0..100_000).map(|id| format!("id{id},{}|", id % 7)).collect();
        for (text, test, cause) in [
            ("a,b|1,3|4,", "paired", "line 3, column 2"),
            ("1 3|4 5|  6", "two-sample", "line 3: spaces"),
            ("1,7,3|4,5,6", "two-sample", "two --columns"),
            (&ids, "two-sample", "it has 100000"),
        ] {
            assert!(read(text, test).unwrap_err().contains(cause), "{cause}");
        }
    }
}
