//! The one parser of both notations. It is `const`, so `perm!` runs it at compile time.

use crate::base::parse_error::{Fault, Origin, ParseError};
use crate::perm::Perm;

#[derive(Clone)]
pub(crate) struct Parsed {
    /// Padded with fixed points.
    pub(crate) images: [u8; 256],
    /// The least degree that holds every point mentioned.
    pub(crate) degree: usize,
}

/// `?`, which `const` functions lack.
macro_rules! attempt {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}

/// Reads a permutation of at most `bound` points. If `exact`, one-line notation must list them all.
pub(crate) const fn parse(
    text: &str,
    origin: Origin,
    bound: usize,
    exact: bool,
) -> Result<Parsed, ParseError> {
    let mut parser = Parser {
        text: text.as_bytes(),
        at: 0,
        origin,
        bound,
        parsed: Parsed { images: Perm::IDENTITY.to_array(), degree: 0 },
        mentioned_at: [None; 256],
    };
    let one_line = attempt!(parser.permutation());
    if parser.peek().is_some() {
        return Err(parser.expected(if one_line { "the end" } else { "`(` or the end" }));
    }
    if exact && one_line && parser.parsed.degree < bound {
        return Err(parser.fault(Fault::TooFew { found: parser.parsed.degree, degree: bound }, 0));
    }
    Ok(parser.parsed)
}

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    origin: Origin,
    bound: usize,
    parsed: Parsed,
    mentioned_at: [Option<usize>; 256],
}

impl Parser<'_> {
    /// Returns whether it was in one-line notation.
    const fn permutation(&mut self) -> Result<bool, ParseError> {
        let named = self.eat("Permutation") || self.eat("Cycle") || self.eat("PermList");
        match self.peek() {
            None if !named => return Err(self.fault(Fault::Empty, 0)),
            Some(b'(') => {}
            _ if named => return Err(self.expected("`(`")),
            _ => {
                attempt!(self.one_line());
                return Ok(true);
            }
        }
        let open = self.at;
        if named && self.eat("(") && matches!(self.peek(), Some(b'[')) {
            attempt!(self.one_line());
            // sympy leaves off trailing fixed points, and gives the degree like this.
            if self.eat(",") && self.eat("size") && self.eat("=") {
                let (start, size) = attempt!(self.number());
                if size > self.bound || size < self.parsed.degree {
                    return Err(
                        self.fault(Fault::Expected("a size that is the number of points"), start)
                    );
                }
                self.parsed.degree = size;
            }
            attempt!(self.close(")", open));
            return Ok(true);
        }
        self.at = open;
        while let Some(b'(') = self.peek() {
            attempt!(self.cycle());
        }
        Ok(false)
    }

    const fn one_line(&mut self) -> Result<(), ParseError> {
        let open = self.at;
        let bracketed = self.eat("[");
        let mut len = 0;
        while let Some(point) = attempt!(self.next_point(open)) {
            self.parsed.images[len] = point;
            len += 1;
        }
        if bracketed {
            attempt!(self.close("]", open));
        } else if self.peek().is_some() {
            return Err(self.expected(if len == 0 {
                "a point, `[` or `(`"
            } else {
                "a point or the end"
            }));
        }
        if self.parsed.degree > len {
            let Some(largest) = self.mentioned_at[self.parsed.degree - 1] else { unreachable!() };
            return Err(self.fault(Fault::OutOfRange { origin: self.origin, degree: len }, largest));
        }
        Ok(())
    }

    const fn cycle(&mut self) -> Result<(), ParseError> {
        let open = self.at;
        self.eat("(");
        if let Some(first) = attempt!(self.next_point(open)) {
            let mut previous = first;
            while let Some(point) = attempt!(self.next_point(open)) {
                self.parsed.images[previous as usize] = point;
                previous = point;
            }
            self.parsed.images[previous as usize] = first;
        }
        self.close(")", open)
    }

    /// The next point of the list that starts at `open`, and the comma after it if there is one.
    const fn next_point(&mut self, open: usize) -> Result<Option<u8>, ParseError> {
        let Some(b'0'..=b'9') = self.peek() else { return Ok(None) };
        let (start, written) = attempt!(self.number());
        let point = written.wrapping_sub(self.origin as usize);
        if point >= self.bound || point > 255 {
            return Err(
                self.fault(Fault::OutOfRange { origin: self.origin, degree: self.bound }, start)
            );
        }
        if let Some(earlier) = self.mentioned_at[point].replace(start) {
            return Err(self.fault(
                if earlier < open { Fault::Overlap(written) } else { Fault::Repeated(written) },
                start,
            ));
        }
        if point >= self.parsed.degree {
            self.parsed.degree = point + 1;
        }
        self.eat(",");
        Ok(Some(point as u8))
    }

    /// Where it starts, and its value, which saturates.
    const fn number(&mut self) -> Result<(usize, usize), ParseError> {
        let Some(b'0'..=b'9') = self.peek() else { return Err(self.expected("a number")) };
        let start = self.at;
        let mut value = 0usize;
        while let [digit @ b'0'..=b'9', ..] = self.rest() {
            value = value.saturating_mul(10).saturating_add((*digit - b'0') as usize);
            self.at += 1;
            self.at += self.continuation();
        }
        Ok((start, value))
    }

    const fn close(&mut self, bracket: &'static str, open: usize) -> Result<(), ParseError> {
        match self.peek() {
            _ if self.eat(bracket) => Ok(()),
            None | Some(b'(') => Err(self.fault(Fault::Unclosed, open)),
            _ if bracket.as_bytes()[0] == b')' => Err(self.expected("a point or `)`")),
            _ => Err(self.expected("a point or `]`")),
        }
    }

    /// Skips white space, and then `word` if that comes next.
    const fn eat(&mut self, word: &str) -> bool {
        self.peek();
        let rest = self.rest();
        let word = word.as_bytes();
        let mut matched = 0;
        while matched < word.len() && matched < rest.len() && rest[matched] == word[matched] {
            matched += 1;
        }
        if matched == word.len() {
            self.at += matched;
        }
        matched == word.len()
    }

    /// Skips white space, and returns the byte after it.
    const fn peek(&mut self) -> Option<u8> {
        loop {
            self.at += match self.rest() {
                [] => return None,
                [b' ' | b'\t' | b'\r' | b'\n', ..] => 1,
                [0xc2, 0xa0, ..] => 2,
                _ if self.continuation() > 0 => self.continuation(),
                [byte, ..] => return Some(*byte),
            };
        }
    }

    /// The length of a backslash and line break, with which GAP wraps a line even inside a number.
    const fn continuation(&self) -> usize {
        match self.rest() {
            [b'\\', b'\n', ..] => 2,
            [b'\\', b'\r', b'\n', ..] => 3,
            _ => 0,
        }
    }

    const fn rest(&self) -> &[u8] {
        self.text.split_at(self.at).1
    }

    const fn expected(&self, wanted: &'static str) -> ParseError {
        self.fault(Fault::Expected(wanted), self.at)
    }

    const fn fault(&self, fault: Fault, position: usize) -> ParseError {
        ParseError::new(fault, self.text, position)
    }
}
