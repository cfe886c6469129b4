//! How text numbers its points, and what can be wrong with it.

use core::fmt;

/// The number that text gives to the first point.
///
/// ```
/// use perm_runtime::{Origin, prelude::*};
///
/// assert_eq!(Perm::<3>::parse("(1,2)", Origin::One), Perm::parse("(0 1)", Origin::Zero));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Origin {
    /// Points count from 0, as in Rust and sympy.
    #[default]
    Zero = 0,
    /// Points count from 1, as in GAP and most books.
    One = 1,
}

/// Why text is not a permutation. Its message names the fault, the line and the column.
///
/// ```
/// use perm_runtime::Perm;
///
/// let error = "(0 1 1)".parse::<Perm<3>>().unwrap_err();
/// assert_eq!(error.to_string(), "line 1, column 6: point 1 is repeated");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseError {
    fault: Fault,
    position: usize,
    line: usize,
    column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Empty,
    Expected(&'static str),
    Unclosed,
    #[cfg(feature = "alloc")]
    Unread(&'static str),
    /// With the point as it was written.
    Repeated(usize),
    Overlap(usize),
    OutOfRange {
        origin: Origin,
        degree: usize,
    },
    TooFew {
        found: usize,
        degree: usize,
    },
}

impl ParseError {
    pub(crate) const fn new(fault: Fault, text: &[u8], position: usize) -> Self {
        let mut line = 1;
        let mut column = 1;
        let mut at = 0;
        while at < position {
            // Only white space and ASCII can come before a fault; 0xa0 ends a no-break space.
            match text[at] {
                b'\n' => (line, column) = (line + 1, 1),
                0xa0 => {}
                _ => column += 1,
            }
            at += 1;
        }
        Self { fault, position, line, column }
    }

    /// The same fault, where its text starts at `offset` in a longer one.
    #[cfg(feature = "alloc")]
    pub(crate) const fn within(self, text: &[u8], offset: usize) -> Self {
        Self::new(self.fault, text, offset + self.position)
    }

    /// The byte offset of the fault in the text.
    ///
    /// ```
    /// # use perm_runtime::Perm;
    /// assert_eq!("(0 1)(2".parse::<Perm<3>>().unwrap_err().position(), 5);
    /// ```
    #[must_use]
    pub const fn position(&self) -> usize {
        self.position
    }

    pub(crate) const fn message(&self) -> Message {
        let place = Message::EMPTY
            .text("line ")
            .number(self.line)
            .text(", column ")
            .number(self.column)
            .text(": ");
        match self.fault {
            Fault::Empty => place.text("there is no permutation here: write () for the identity"),
            Fault::Expected(wanted) => place.text("expected ").text(wanted),
            #[cfg(feature = "alloc")]
            Fault::Unread(cause) => place.text(cause),
            Fault::Unclosed => place.text("this bracket is never closed"),
            Fault::Repeated(point) => place.text("point ").number(point).text(" is repeated"),
            Fault::Overlap(point) => place
                .text("point ")
                .number(point)
                .text(" is in an earlier cycle too: cycles must be disjoint"),
            Fault::OutOfRange { degree: 0, .. } => {
                place.text("this point is out of range: there are no points")
            }
            Fault::OutOfRange { origin, degree } => {
                let range = place
                    .text("this point is out of range: points run from ")
                    .number(origin as usize);
                range.text(" to ").number(degree - 1 + origin as usize)
            }
            Fault::TooFew { found, degree } => place
                .text("this lists ")
                .number(found)
                .text(if found == 1 { " point" } else { " points" })
                .text(if degree == 1 { ", but there is " } else { ", but there are " })
                .number(degree),
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().as_str())
    }
}

impl core::error::Error for ParseError {}

/// A short string that can be built in `const`, where `format!` cannot run.
pub struct Message {
    bytes: [u8; 160],
    len: usize,
}

impl Message {
    const EMPTY: Self = Self { bytes: [0; 160], len: 0 };

    const fn text(mut self, text: &str) -> Self {
        self.bytes
            .split_at_mut(self.len)
            .1
            .split_at_mut(text.len())
            .0
            .copy_from_slice(text.as_bytes());
        self.len += text.len();
        self
    }

    const fn number(self, number: usize) -> Self {
        let mut message = if number >= 10 { self.number(number / 10) } else { self };
        message.bytes[message.len] = b'0' + (number % 10) as u8;
        message.len += 1;
        message
    }

    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => unreachable!(),
        }
    }
}
