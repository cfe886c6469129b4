//! The rows or ranks that come on standard input, one at a time and in constant memory.

use std::io::{self, BufRead, IsTerminal};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use crate::args::FamilyArgs;
use crate::failure::{Failure, Outcome};
use crate::{files, hints};

/// More than the digits of any count. A row of long items may need more.
pub const LONGEST_RANK: usize = 8 << 20;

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
    named: Option<&'static Encoding>,
    /// It is `None` before the first read, and holds a decoder for UTF-16.
    wide: Option<Option<Decoder>>,
    /// Read, and no longer UTF-16. Records end at `start`, and the search for the next end is at `searched`.
    bytes: Vec<u8>,
    start: usize,
    searched: usize,
    is_quoted: bool,
    follows_return: bool,
    has_ended: bool,
    line: usize,
}

impl Input {
    pub fn open(family: &FamilyArgs, expected: Expected) -> Self {
        let named = family.encoding;
        let bytes = Vec::new();
        Self {
            expected,
            named,
            wide: None,
            bytes,
            start: 0,
            searched: 0,
            is_quoted: false,
            follows_return: false,
            has_ended: false,
            line: 0,
        }
    }

    /// Reads the next record with `parse`. It calls `idle` before it may have to wait.
    /// A failure of `parse` gains the number of its line.
    pub fn next<T>(
        &mut self,
        mut idle: impl FnMut() -> Outcome,
        parse: impl Fn(&str) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let end = loop {
            match self.find_end() {
                Some(end) => break end,
                None if self.searched - self.start > self.expected.longest => {
                    return Err(self.endless());
                }
                None if !self.has_ended => idle().and_then(|()| self.read())?,
                // DOS ends a file with Ctrl-Z.
                None if matches!(self.bytes[self.start..], [] | [0x1a]) => {
                    if self.line == 0 {
                        hints::about_empty_input(self.expected.option);
                    }
                    return Ok(None);
                }
                None => {
                    self.line += 1;
                    break self.bytes.len() - usize::from(self.bytes.ends_with(&[0x1a]));
                }
            }
        };
        let mut record = &self.bytes[std::mem::replace(&mut self.start, self.searched)..end];
        if self.expected.ending == Ending::LineFeed {
            record = record.strip_suffix(b"\r").unwrap_or(record);
        }
        self.decode(record, parse).map(Some).map_err(|failure| failure.on_line(self.line))
    }

    /// `list` writes UTF-8 whatever the encoding of its items was, so that comes first.
    fn decode<T>(&self, record: &[u8], parse: impl Fn(&str) -> Outcome<T>) -> Outcome<T> {
        let as_utf8 = str::from_utf8(record).ok().map(|text| {
            // Joined files have byte-order marks in the middle.
            let bare = text.strip_prefix('\u{feff}').map(&parse).filter(Result::is_ok);
            bare.unwrap_or_else(|| parse(text))
        });
        let named = self.named.filter(|named| named.output_encoding() != UTF_8);
        let as_named = || {
            named?
                .decode_without_bom_handling_and_without_replacement(record)
                .map(|text| parse(&text))
        };
        match as_utf8 {
            Some(Ok(parsed)) => Ok(parsed),
            Some(failed) => as_named().filter(Result::is_ok).unwrap_or(failed),
            None => as_named().unwrap_or_else(|| {
                Err(Failure::Failed(format!("it {}", files::invalid(named.unwrap_or(UTF_8)))))
            }),
        }
    }

    /// The end of the next record, if all of it has been read.
    fn find_end(&mut self) -> Option<usize> {
        while let Some(&byte) = self.bytes.get(self.searched) {
            self.searched += 1;
            let ends = match (byte, self.expected.ending) {
                (b'\n', _)
                    if std::mem::take(&mut self.follows_return)
                        && self.start + 1 == self.searched =>
                {
                    self.start += 1;
                    false
                }
                (0, Ending::Nul) | (b'\n', Ending::LineFeed | Ending::AnyBreak) => true,
                (b'\r', Ending::AnyBreak) => !self.is_quoted,
                _ => false,
            };
            self.is_quoted ^= byte == b'"' && self.expected.is_csv;
            self.line += usize::from(ends);
            if ends && !self.is_quoted {
                self.follows_return = byte == b'\r';
                return Some(self.searched - 1);
            }
        }
        None
    }

    fn read(&mut self) -> Outcome {
        let mut stdin = io::stdin().lock();
        let chunk = stdin
            .fill_buf()
            .map_err(|error| Failure::Failed(format!("standard input: {error}")))?;
        let len = chunk.len();
        self.bytes.drain(..self.start);
        (self.start, self.searched, self.has_ended) = (0, self.searched - self.start, len == 0);
        match &mut self.wide {
            Some(Some(decoder)) => widen(decoder, chunk, &mut self.bytes)?,
            _ => self.bytes.extend(chunk),
        }
        stdin.consume(len);
        // One byte cannot show an encoding, and ends no record but an empty one.
        if self.wide.is_none()
            && (self.bytes.len() > 1 || self.has_ended || self.bytes.ends_with(b"\n"))
        {
            let mut decoder = self.utf16().map(Encoding::new_decoder);
            if let Some(decoder) = &mut decoder {
                widen(decoder, &std::mem::take(&mut self.bytes), &mut self.bytes)?;
                self.searched = 0;
                self.is_quoted = false;
            }
            self.wide = Some(decoder);
        }
        Ok(())
    }

    /// The byte order, if the first bytes are UTF-16. Where NUL ends a record, one alone shows nothing.
    fn utf16(&self) -> Option<&'static Encoding> {
        let bytes = &self.bytes[..self.bytes.len() & !1];
        let marked = Encoding::for_bom(bytes).map(|(marked, _)| marked);
        let has_zeros = match self.expected.ending {
            Ending::Nul => self.named.is_some() && bytes.as_chunks().0.contains(&[0, 0]),
            _ => bytes.contains(&0),
        };
        let named = self.named.filter(|named| {
            files::is_utf16(named) && (has_zeros || str::from_utf8(&self.bytes).is_err())
        });
        let unmarked =
            || files::unmarked_utf16(bytes).filter(|_| self.expected.ending != Ending::Nul);
        marked.or(named).or_else(unmarked).filter(|found| files::is_utf16(found))
    }

    fn endless(&self) -> Failure {
        let cause = match self.expected.ending {
            _ if self.is_quoted => "close its quote",
            Ending::Nul => "end each with NUL, or leave -z out",
            _ => "put each on a line of its own",
        };
        let megabytes = self.expected.longest >> 20;
        Failure::Failed(format!(
            "it has no end within {megabytes} MB, which no rank or row needs: {cause}"
        ))
        .on_line(self.line + 1)
    }
}

/// Appends UTF-16 as UTF-8. No bytes are the end of the input.
fn widen(decoder: &mut Decoder, bytes: &[u8], out: &mut Vec<u8>) -> Outcome {
    let mut text = String::with_capacity(2 * bytes.len() + 16);
    let (result, _) =
        decoder.decode_to_string_without_replacement(bytes, &mut text, bytes.is_empty());
    out.extend(text.as_bytes());
    match result {
        DecoderResult::InputEmpty => Ok(()),
        _ => Err(Failure::Failed(format!("standard input {}", files::invalid(decoder.encoding())))),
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
