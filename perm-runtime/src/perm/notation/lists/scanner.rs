//! Steps over the words and the marks of a group's text.

use super::super::constructors::bracketed_len;
use super::Reader;
use crate::base::parse_error::{Fault, ParseError};

impl<'a> Reader<'a> {
    /// GAP goes on with a generator on a line that is indented further, or after a backslash.
    #[inline]
    pub(super) fn skip_cycles(&mut self, spans_lines: bool) {
        loop {
            let is_nested = self.rest()[1..].trim_start().starts_with(['[', '"', '\'']);
            if is_nested {
                self.at += bracketed_len(self.rest())
            } else {
                self.skip_past(')')
            }
            let end = self.at;
            let next = self.peek();
            let gap = &self.text[end..self.at];
            let goes_on = spans_lines
                || !gap.contains(['\n', '\r'])
                || gap.contains('\\')
                || self.indent_at(self.at) > self.indent;
            if next != Some('(') || !goes_on {
                self.at = end;
                return;
            }
        }
    }

    #[inline]
    pub(super) fn indent_at(&self, at: usize) -> usize {
        let line = self.text[..at].rsplit(['\n', '\r']).next().unwrap_or_default();
        line.len() - line.trim_start().len()
    }

    #[inline]
    pub(super) fn skip_past(&mut self, close: char) {
        self.at += self.rest().find(close).map_or(self.rest().len(), |at| at + 1);
    }

    /// Takes a name, which is empty if there is none.
    #[inline]
    pub(super) fn name(&mut self) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
        let name = if rest.starts_with(|c: char| c.is_ascii_digit()) { "" } else { &rest[..len] };
        self.at += name.len();
        name
    }

    #[inline]
    pub(super) fn eat(&mut self, word: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(word);
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// Skips white space and the backslashes of wrapped lines, and returns what follows.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<char> {
        self.at = self.text.len()
            - self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\\').len();
        self.rest().chars().next()
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub(super) fn fault(&self, fault: Fault, position: usize) -> ParseError {
        ParseError::new(fault, self.text.as_bytes(), position)
    }
}
