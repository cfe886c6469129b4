//! The rows or ranks that come on standard input, one at a time and in constant memory.

use std::io::{self, BufRead, IsTerminal};

use encoding_rs::{Decoder, DecoderResult, UTF_8};

use crate::args::FamilyArgs;
use crate::failure::{Failure, Outcome};
use crate::{csv, files, hints};

/// A line may have so many bytes more than a row needs. It is more than any rank has.
pub const SPARE_BYTES: usize = 8 << 20;

/// What ends a record.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Nul,
    /// With or without a carriage return before it.
    LineFeed,
    /// Either, or both.
    AnyBreak,
}

/// What a command expects there.
pub struct Expected {
    /// The option that would stand in for it.
    pub option: &'static str,
    pub ending: Ending,
    /// Whether a record goes on inside quotes.
    pub is_csv: bool,
    /// The most bytes in a record.
    pub longest: usize,
}

pub struct Input {
    expected: Expected,
    decoder: Decoder,
    /// It finds the end of each record of CSV.
    csv: Option<csv_core::Reader>,
    /// What has been read. Records end at `start`, and the search for the next end is at `searched`.
    text: String,
    start: usize,
    searched: usize,
    follows_return: bool,
    end: Option<End>,
    /// The number of lines before `start`.
    lines: usize,
}

/// Why there is no more text.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Complete,
    InvalidBytes,
}

impl Input {
    pub fn open(family: &FamilyArgs, expected: Expected) -> Self {
        // `list` writes UTF-8, whatever the encoding of the files that it has read.
        let named = family.encoding.filter(|_| family.files().next().is_none());
        let terminator = match expected.ending {
            Ending::Nul => csv_core::Terminator::Any(0),
            Ending::LineFeed | Ending::AnyBreak => csv_core::Terminator::CRLF,
        };
        Self {
            decoder: named.unwrap_or(UTF_8).new_decoder(),
            csv: expected
                .is_csv
                .then(|| csv_core::ReaderBuilder::new().terminator(terminator).build()),
            expected,
            text: String::new(),
            start: 0,
            searched: 0,
            follows_return: false,
            end: None,
            lines: 0,
        }
    }

    /// Reads the next record with `parse`. It calls `idle` before it may have to wait.
    /// A failure of `parse` gains the number of its line.
    pub fn next<T>(
        &mut self,
        mut idle: impl FnMut() -> Outcome,
        parse: impl Fn(&str) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let line = self.lines + 1;
        let end = loop {
            match (self.find_end(), self.end) {
                (Some(end), _) => break end,
                _ if self.searched - self.start > self.expected.longest => {
                    return Err(self.endless().on_line(line));
                }
                (None, None) => idle().and_then(|()| self.read())?,
                (None, Some(End::InvalidBytes)) => {
                    let cause = format!("it {}", files::invalid(self.decoder.encoding()));
                    return Err(Failure::Failed(cause).on_line(line));
                }
                // DOS ends a file with Ctrl-Z.
                (None, Some(End::Complete)) => match self.text.trim_end_matches('\x1a').len() {
                    end if end > self.start => break end,
                    _ if self.lines > 0 => return Ok(None),
                    _ => {
                        hints::about_empty_input(self.expected.option);
                        return Ok(None);
                    }
                },
            }
        };
        let mut record = &self.text[std::mem::replace(&mut self.start, self.searched)..end];
        self.lines += 1 + record.matches('\n').count();
        if self.expected.ending == Ending::LineFeed {
            record = record.strip_suffix('\r').unwrap_or(record);
        }
        // Joined files have byte-order marks in the middle.
        let parsed = match record.trim_start_matches('\u{feff}') {
            record if record.contains('\0') => Err(Failure::failed(
                "it has a NUL: add -z if a NUL ends each row, or --encoding utf-16le if the input is UTF-16 without a byte-order mark",
            )),
            record => parse(record),
        };
        parsed.map(Some).map_err(|failure| failure.on_line(line))
    }

    /// The end of the next record, if all of it has been read.
    fn find_end(&mut self) -> Option<usize> {
        let bytes = self.text.as_bytes();
        if self.searched < bytes.len() && std::mem::take(&mut self.follows_return) {
            self.start += usize::from(bytes[self.start] == b'\n');
            self.searched = self.start;
        }
        let is_end = |byte: &u8| match self.expected.ending {
            Ending::Nul => *byte == 0,
            Ending::LineFeed => *byte == b'\n',
            Ending::AnyBreak => matches!(byte, b'\n' | b'\r'),
        };
        let rest = &bytes[self.searched..];
        // The reader of CSV would skip an empty row.
        let is_empty_row = self.searched == self.start && rest.first().is_some_and(is_end);
        let len = match &mut self.csv {
            Some(reader) if !is_empty_row => csv::end_of_record(reader, rest),
            _ => rest.iter().position(is_end).map(|at| at + 1),
        };
        self.searched += len.unwrap_or(rest.len());
        self.follows_return |= len.is_some() && bytes[self.searched - 1] == b'\r';
        len.map(|_| self.searched - 1)
    }

    fn read(&mut self) -> Outcome {
        let mut stdin = io::stdin().lock();
        let chunk = stdin
            .fill_buf()
            .map_err(|error| Failure::Failed(format!("standard input: {error}")))?;
        self.text.drain(..self.start);
        self.searched -= std::mem::take(&mut self.start);
        self.text.reserve(self.decoder.max_utf8_buffer_length(chunk.len()).unwrap_or(0));
        let is_last = chunk.is_empty();
        let (result, read) =
            self.decoder.decode_to_string_without_replacement(chunk, &mut self.text, is_last);
        stdin.consume(read);
        self.end = match result {
            DecoderResult::Malformed(..) => Some(End::InvalidBytes),
            DecoderResult::InputEmpty | DecoderResult::OutputFull => {
                is_last.then_some(End::Complete)
            }
        };
        Ok(())
    }

    fn endless(&self) -> Failure {
        let cause = match self.expected.ending {
            _ if self.csv.is_some() && self.text[self.start..].contains('"') => "close its quote",
            Ending::Nul => "end each with NUL, or leave -z out",
            _ => "put each on a line of its own",
        };
        let megabytes = self.expected.longest >> 20;
        Failure::Failed(format!(
            "it has no end within {megabytes} MB, which no rank or row needs: {cause}"
        ))
    }
}

/// Checks that standard input can stand in for `option`.
pub fn check_free(family: &FamilyArgs, option: &str) -> Outcome {
    if family.reads_stdin() || io::stdin().is_terminal() {
        return Err(Failure::Usage(format!(
            "give {option}, or send many to standard input, one a line, and no file with them"
        )));
    }
    Ok(())
}
