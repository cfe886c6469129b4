//! What stands above a sheet's numbers: titles, a size, and the names of the columns.

use super::cells::Line;
use super::numbers::{is_number, is_word};

/// Headings of a column that only tells the rows apart.
const IDENTIFIERS: [&str; 14] = [
    "",
    "#",
    "id",
    "index",
    "nr",
    "name",
    "job",
    "jobs",
    "machine",
    "subject",
    "patient",
    "city",
    "town",
    "unnamed: 0",
];

pub fn is_identifier(heading: &str) -> bool {
    let heading = heading.to_lowercase();
    IDENTIFIERS.contains(&&*heading) || heading.ends_with("_id") || heading.ends_with(" id")
}

/// The value of a cell such as `3` or `3.0`.
pub fn whole(cell: &str) -> Option<i64> {
    cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
}

/// Whether some cells are whole numbers that rise by one.
pub fn count_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<i64>> = cells.map(whole).collect();
    numbers.is_some_and(|numbers| {
        numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
    })
}

pub fn is_words(line: &Line) -> bool {
    line.cells.iter().all(|cell| cell.is_empty() || is_word(cell))
}

/// Takes off the lines of words above the data, but for the last if that can be a header. It returns
/// a lone word that stood right above them.
pub fn drop_titles(lines: &mut Vec<Line>) -> Option<Line> {
    let mut end = lines.iter().take_while(|line| is_words(line)).count();
    let is_lone = |line: &Line| line.cells.len() == 1;
    let mut title = None;
    match &lines[..end] {
        [] => {}
        // The first row of a triangle has nothing but its name.
        [.., header, last] if is_lone(last) && header.cells.contains(&last.cells[0]) => end -= 2,
        [.., last] if is_lone(last) && !lines[end..].iter().all(is_lone) => {
            title = Some(last.clone())
        }
        _ => end -= 1,
    }
    lines.drain(..end);
    title
}

/// Takes off a line that gives the size of the matrix below it, as PHYLIP has one. There a name may
/// have spaces or be a number, and a row may go on over several lines. It tells whether there was
/// such a line, and if so whether the rows have names.
pub fn drop_size(lines: &mut Vec<Line>, separator: u8) -> Option<bool> {
    let at = lines.iter().position(|line| !is_words(line))?;
    // PHYLIP indents the size, which may then stand above any column.
    let cells: Vec<&String> = lines[at].cells.iter().filter(|cell| !cell.is_empty()).collect();
    let size: usize = cells[0].parse().ok().filter(|&size| size > 1)?;
    if cells.len() > 2 || cells.iter().any(|cell| *cell != cells[0]) {
        return None;
    }
    let has_words = is_word(&lines.get(at + 1)?.cells[0]);
    let has_header = lines[at + 1].cells.len() >= size && is_words(&lines[at + 1]);
    let mut rows: Vec<Line> = Vec::new();
    for line in &lines[at + 1..] {
        let mut line = line.clone();
        if separator == b' ' && has_words && !has_header {
            line.cells.retain(|cell| !cell.is_empty());
            let words = line.cells.iter().take_while(|cell| is_word(cell)).count();
            if let Some(row) = rows.last_mut().filter(|_| words == 0 && lines.len() - at - 1 > size)
            {
                row.cells.extend(line.cells);
                continue;
            }
            let name: Vec<_> = line
                .cells
                .drain(..words.max(line.cells.len().saturating_sub(size)).max(1))
                .collect();
            line.cells.insert(0, name.join(" "));
        }
        rows.push(line);
    }
    if rows.len() != size + usize::from(has_header) {
        return None;
    }
    *lines = rows;
    Some(!has_header && (has_words || lines.iter().all(|line| line.cells.len() == size + 1)))
}

/// Whether the first of some lines holds names, or else why that is in doubt.
pub fn has_header(lines: &[Line], is_square: bool) -> Result<bool, String> {
    let [first, rest @ ..] = lines else { return Ok(false) };
    if is_words(first) || rest.is_empty() {
        return Ok(is_words(first));
    }
    let corner = first.cell(0);
    let names = || rest.iter().map(|line| line.cell(0));
    let has_names = names().all(is_word);
    let is_in_doubt = if is_square {
        let mirrors = first.cells.len() == lines.len()
            && names().all(|name| first.cells[1..].iter().any(|cell| cell == name));
        let has_diagonal = (1..).zip(rest).any(|(at, line)| !line.cell(at).is_empty());
        if mirrors && rest.len() > 1 && (is_word(corner) || corner.is_empty() && has_diagonal) {
            return Ok(true);
        }
        // Points that lie evenly on a line have such a first row too.
        let is_even =
            (1..).zip(rest).all(|(at, line)| line.cell(at + 1) == "1" || at == rest.len());
        let may_be_names = mirrors && rest.len() > 2 && count_up(names()) && !is_even;
        may_be_names
            || mirrors && corner.is_empty() && count_up(names())
            || has_stray_word(first, rest)
    } else {
        let has_corner = is_identifier(corner) && names().all(|name| !name.is_empty());
        if has_corner && !(has_names && is_word(corner) && !looks_like_names(first, rest)) {
            return Ok(true);
        }
        has_stray_word(first, rest) || looks_like_names(first, rest)
    };
    let names = if is_square {
        "--labels if the first row and column are names"
    } else {
        "--header if they are names"
    };
    match is_in_doubt {
        true => Err(format!(
            "{:?} could be names or values: add {names}, or else --no-header",
            first.cells.join(" ")
        )),
        false => Ok(false),
    }
}

fn has_stray_word(first: &Line, rest: &[Line]) -> bool {
    let is_of_numbers = |column: usize| rest.iter().all(|line| is_number(line.cell(column)));
    first.cells.iter().enumerate().any(|(column, cell)| is_word(cell) && is_of_numbers(column))
}

/// Whether the numbers of a first line are unlike those below: they count the columns, are years, are
/// the only whole ones, or lie far from the rest.
fn looks_like_names(first: &Line, rest: &[Line]) -> bool {
    let columns: Vec<usize> =
        (0..first.cells.len()).filter(|&at| is_number(first.cell(at))).collect();
    let heads = || columns.iter().map(|&at| first.cell(at));
    let number = |cell: &str| cell.replace(',', ".").parse::<f64>().ok();
    let is_whole = |cell: &str| cell.parse::<i64>().is_ok();
    let below =
        |at: usize| rest.iter().map(move |line| line.cell(at)).filter(|cell| is_number(cell));
    let range = |at: usize| {
        let values = below(at).filter_map(number);
        values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
    };
    let is_far = |&at: &usize| {
        let [low, high] = range(at);
        let margin = 5.0 * (high - low).max(1.0);
        number(first.cell(at)).is_some_and(|head| head < low - margin || head > high + margin)
    };
    let is_year = |&at: &usize| {
        let years = 1900.0..2100.0;
        number(first.cell(at)).is_some_and(|head| years.contains(&head))
            && !range(at).iter().any(|end| years.contains(end))
    };
    let are_odd = columns.iter().all(|&at| is_whole(first.cell(at)) && !below(at).any(is_whole));
    columns.len() > 1
        && (count_up(heads()) && ["0", "1"].contains(&first.cell(columns[0]))
            || columns.iter().all(is_year)
            || rest.len() > 2 && (are_odd || columns.iter().all(is_far)))
}
