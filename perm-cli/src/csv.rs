//! One field of CSV. Rows are rendered from fields that are spelled beforehand, which a CSV writer
//! cannot do, and a CSV reader would skip the empty row.

/// A spreadsheet shows a cell that starts with `'` as text.
pub fn guarded(item: &str) -> String {
    if is_formula(item) { format!("'{item}") } else { item.into() }
}

/// The formula that [`guarded`] would make this text of.
pub fn unguarded(text: &str) -> Option<&str> {
    text.strip_prefix('\'').filter(|rest| is_formula(rest))
}

pub fn field(text: &str) -> String {
    if text.is_empty() || text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}

/// The texts of a record that [`field`] spelled.
pub fn texts(record: &str) -> Vec<String> {
    let mut is_quoted = false;
    let fields = record.split(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    let item = |field: &str| {
        let inner = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.map_or(field.into(), |inner| inner.replace("\"\"", "\""))
    };
    fields.filter(|_| !record.is_empty()).map(item).collect()
}

pub fn is_formula(item: &str) -> bool {
    let text = item.trim();
    let is_number = text.contains(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok();
    (item.starts_with(['\t', '\r']) || text.starts_with(['=', '+', '-', '@'])) && !is_number
}
