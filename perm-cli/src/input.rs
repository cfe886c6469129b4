//! The rows or ranks that come on standard input.

use std::io::{self, BufRead, IsTerminal};

use crate::args::{FamilyArgs, Format, Style};
use crate::failure::{Failure, Outcome};
use crate::hints;

/// Checks that standard input can stand in for `option`.
pub fn check_free(family: &FamilyArgs, option: &str) -> Outcome {
    if family.reads_stdin() || io::stdin().is_terminal() {
        return Err(Failure::Usage(format!(
            "give {option}, or send many to standard input, one a line, and no file with them"
        )));
    }
    Ok(())
}

/// Calls `visit` with each record, without what ends it. A failure gains the number of its line.
pub fn each_record(
    option: &str,
    style: Option<&Style>,
    mut visit: impl FnMut(&str) -> Outcome,
) -> Outcome {
    let end = if style.is_some_and(|style| style.null) { 0 } else { b'\n' };
    let is_csv = style.is_some_and(|style| style.format == Format::Csv);
    let (mut input, mut record, mut line) = (io::stdin().lock(), Vec::new(), 0);
    loop {
        let read = input
            .read_until(end, &mut record)
            .map_err(|error| Failure::Failed(format!("standard input: {error}")))?;
        if record.is_empty() {
            if line == 0 {
                hints::about_empty_input(option);
            }
            return Ok(());
        }
        line += usize::from(read > 0);
        if is_csv && read > 0 && memchr::memchr_iter(b'"', &record).count() % 2 == 1 {
            continue;
        }
        let text = str::from_utf8(&record)
            .map_err(|_| Failure::failed("it is not valid UTF-8").on_line(line))?;
        let text = text.strip_suffix(char::from(end)).unwrap_or(text);
        let text = if end == 0 { text } else { text.strip_suffix('\r').unwrap_or(text) };
        visit(if line == 1 { text.trim_start_matches('\u{feff}') } else { text })
            .map_err(|failure| failure.on_line(line))?;
        record.clear();
    }
}
