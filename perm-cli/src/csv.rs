//! One field of CSV. Rows are rendered from fields that are spelled beforehand, which a CSV writer
//! cannot do, and a CSV reader would skip the empty row.

/// An item as a field. A spreadsheet shows a cell that starts with `'` as text.
pub fn field(item: &str, allow_formulas: bool) -> String {
    let guard = if !allow_formulas && is_formula(item) { "'" } else { "" };
    if item.is_empty() || item.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", item.replace('"', "\"\""))
    } else {
        format!("{guard}{item}")
    }
}

/// The items of a record that [`field`] spelled.
pub fn items(record: &str, allow_formulas: bool) -> Vec<String> {
    let mut is_quoted = false;
    let fields = record.split(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    let item = |field: &str| {
        let inner = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let text = inner.map_or(field.into(), |inner| inner.replace("\"\"", "\""));
        text.strip_prefix('\'')
            .filter(|rest| !allow_formulas && is_formula(rest))
            .unwrap_or(&text)
            .to_owned()
    };
    fields.filter(|_| !record.is_empty()).map(item).collect()
}

fn is_formula(item: &str) -> bool {
    let text = item.trim();
    let is_number = text.contains(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok();
    (item.starts_with(['\t', '\r']) || text.starts_with(['=', '+', '-', '@'])) && !is_number
}
