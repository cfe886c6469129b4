//! Cuts a sheet into cells.

pub struct Line {
    pub number: usize,
    /// Trimmed, and without empty ones at the end.
    pub cells: Vec<String>,
}

/// The separator, which is one for the whole file, and the lines that hold anything. A line that
/// starts with `# ` is a comment, unlike a spreadsheet's `#N/A`.
pub fn split(text: &str) -> Result<(u8, Vec<Line>), String> {
    let is_remark = |line: &str| line.starts_with("# ") || line.starts_with("sep=");
    let lines: Vec<&str> =
        text.lines().map(|line| if is_remark(line) { "" } else { line }).collect();
    // The last line is data, whereas the first may be a title with any mark in it.
    let last = lines.iter().rfind(|line| line.contains(char::is_alphanumeric)).unwrap_or(&"");
    // Tabs around a lone value are the empty cells of shorter columns.
    let last = if last.trim().contains(char::is_whitespace) {
        last.trim()
    } else {
        last.trim_matches(' ')
    };
    let unquoted: String = last.split('"').step_by(2).collect();
    let separator =
        b";\t|,".iter().copied().find(|&mark| unquoted.contains(char::from(mark))).unwrap_or(b' ');

    let mut found = Vec::new();
    for (number, line) in (1..).zip(lines) {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .from_reader(line.as_bytes());
        let Some(record) = reader.records().next() else { continue };
        let record = record.map_err(|error| format!("line {number}: {error}"))?;
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned());
        let mut cells: Vec<String> =
            cells.filter(|cell| separator != b' ' || !cell.is_empty()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        found.extend((!cells.is_empty()).then_some(Line { number, cells }));
    }
    Ok((separator, found))
}
