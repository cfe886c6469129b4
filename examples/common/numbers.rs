//! Numbers as spreadsheets of any country write them.

/// The value of a cell, if `decimal` is the decimal mark. Any grouping must be by thousands.
fn value(cell: &str, decimal: char) -> Option<f64> {
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '\u{2019}']).collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let is_grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = if fraction.is_empty() {
        groups.concat()
    } else {
        format!("{}.{fraction}", groups.concat())
    };
    plain
        .parse()
        .ok()
        .filter(|value: &f64| (groups.len() == 1 || is_grouped) && value.abs() < 1e150)
}

pub fn is_number(cell: &str) -> bool {
    value(cell, '.').or(value(cell, ',')).is_some()
}

/// What pads a short column, or stands for a value that is not known.
pub fn is_missing(cell: &str) -> bool {
    ["", "-", ".", "na", "n/a", "nan", "null"].contains(&&*cell.to_lowercase())
}

pub fn is_infinite(cell: &str) -> bool {
    ["inf", "infinity", "∞"].contains(&cell.to_lowercase().trim_start_matches(['+', '-']))
}

/// Whether a cell could not be a damaged number, such as `#DIV/0!`, `<0.5` or `4.17*`.
pub fn is_name(cell: &str) -> bool {
    let is_word =
        cell.trim_start_matches(['(', '[', '%', ' ', '_']).starts_with(char::is_alphabetic);
    is_word && !is_missing(cell) && !is_infinite(cell)
}

/// How one file writes its numbers.
pub struct Spelling {
    decimal: Option<char>,
    /// Where commas or spaces split the cells, a point is a decimal one unless a cell shows otherwise.
    points_are_decimal: bool,
}

impl Spelling {
    /// Unless the mark is `given`, the first cell that can be read in only one way decides.
    pub fn of<'a>(
        mut cells: impl Iterator<Item = &'a str>,
        separator: u8,
        given: Option<&str>,
    ) -> Self {
        let shown = cells.find_map(|cell| match (value(cell, '.'), value(cell, ',')) {
            (Some(_), None) => Some('.'),
            (None, Some(_)) => Some(','),
            _ => None,
        });
        let decimal = given.and_then(|mark| mark.parse().ok()).or(shown);
        Self { decimal, points_are_decimal: b", ".contains(&separator) }
    }

    /// An error is the rest of a sentence about the cell.
    pub fn read(&self, cell: &str) -> Result<f64, String> {
        match (self.decimal, value(cell, '.'), value(cell, ',')) {
            (Some('.'), Some(value), _) | (Some(','), _, Some(value)) => Ok(value),
            (_, None, None) => Err("is not a number".into()),
            (None, Some(a), Some(b)) if a == b || self.points_are_decimal && cell.contains('.') => {
                Ok(a)
            }
            (None, Some(a), Some(b)) => {
                Err(format!("could be {a} or {b}: add --decimal . or --decimal ,"))
            }
            _ => Err("has another decimal mark than the file: mend it, or add --decimal".into()),
        }
    }
}
