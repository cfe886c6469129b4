//! The one error type.

use core::fmt;

use super::{backend::Backend, parse_error::ParseError};

/// Why an operation was refused. Whatever it was given is left untouched.
///
/// ```
/// use perm_runtime::{Error, prelude::*};
///
/// let error = Perms::<3>::new().fill(&mut [0; 17]).unwrap_err();
/// assert_eq!(error, Error::BufferLength { expected: Some(18), actual: 17 });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An item occurs more often than it may.
    Repeated {
        /// The item.
        item: usize,
        /// The index of the occurrence that is one too many.
        position: usize,
    },
    /// An item is too large for its place.
    OutOfRange {
        /// The item.
        item: usize,
        /// Its index.
        position: usize,
        /// The number that it must stay below.
        bound: usize,
    },
    /// A row holds something that is not one of the sequence's items.
    UnknownItem {
        /// Its index in the row.
        position: usize,
    },
    /// An item of a combination is smaller than the one before it.
    NotAscending {
        /// Its index.
        position: usize,
    },
    /// An item of a derangement is at its own position.
    FixedPoint {
        /// That position.
        position: usize,
    },
    /// No row of the family goes on with an item, given those before it.
    DeadEnd {
        /// Its index.
        position: usize,
    },
    /// A permutation is not an element of the group.
    NotInGroup,
    /// Text is not a permutation.
    Parse(ParseError),
    /// The text of a group's generator is not a permutation.
    Generator {
        /// Which one, counting from 0.
        index: usize,
        /// What is wrong with it.
        cause: ParseError,
    },
    /// A row has the wrong number of items.
    RowLength {
        /// The width of the sequence.
        expected: usize,
        /// The length given.
        actual: usize,
    },
    /// A slice is too short to supply an item for every index.
    TooFewItems {
        /// The number of different indices.
        needed: usize,
        /// The length of the slice.
        given: usize,
    },
    /// A size is past one of the library's limits.
    Limit {
        /// What is too large.
        what: &'static str,
        /// How large it is.
        size: usize,
        /// How large it may be.
        limit: usize,
    },
    /// A rank is past the end.
    RankOutOfRange {
        /// The rank.
        rank: u128,
        /// The number of rows.
        count: u128,
    },
    /// A buffer is not exactly as long as what goes into it.
    BufferLength {
        /// The elements needed, or `None` past `u128`.
        expected: Option<u128>,
        /// The length of the buffer.
        actual: usize,
    },
    /// A table could not be allocated.
    TooLarge {
        /// Its rows, or `None` past `u128`.
        rows: Option<u128>,
        /// The bytes needed, or `None` past `u128`.
        bytes: Option<u128>,
    },
    /// A row belongs to the family, but not to this range or shard of it.
    OutsideRange,
    /// A rank does not fit in `u128`.
    RankOverflow,
    /// A shard's index is not below the number of shards.
    NoSuchShard {
        /// The shard asked for.
        index: usize,
        /// The number of shards.
        parts: usize,
    },
    /// A sequence of 2<sup>256</sup> - 1 rows or more cannot be cut into equal parts.
    TooLongToShard,
    /// A sample without repeats is larger than the sequence.
    TooFewRows {
        /// The size of the sample.
        wanted: u128,
        /// The number of rows.
        count: u128,
    },
    /// A range or a shard was given where only a whole family will do.
    NotWhole,
    /// This CPU or build lacks a backend.
    UnsupportedBackend {
        /// The backend asked for.
        requested: Backend,
        /// The best one here.
        best: Backend,
    },
    /// A part that sums are to be made of is 0.
    ZeroPart {
        /// Its index.
        position: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Repeated { item, position } => {
                write!(f, "item {item} at position {position} occurs once too often")
            }
            Self::OutOfRange { item, position, bound } => write!(
                f,
                "item {item} at position {position} is out of range: it must be less than {bound}"
            ),
            Self::UnknownItem { position } => {
                write!(f, "position {position} does not hold one of the sequence's own items")
            }
            Self::NotAscending { position } => {
                write!(f, "the item at position {position} is smaller than the one before it")
            }
            Self::FixedPoint { position } => {
                write!(
                    f,
                    "the item at position {position} has not moved, so this is no derangement"
                )
            }
            Self::DeadEnd { position } => {
                write!(f, "no row has the item at position {position} after those before it")
            }
            Self::ZeroPart { position } => {
                write!(f, "the part at position {position} is 0, so there would be no end of rows")
            }
            Self::NotInGroup => f.write_str("the permutation is not in the group"),
            Self::Parse(cause) => cause.fmt(f),
            Self::Generator { index, cause } => {
                write!(f, "the generator at index {index}, {cause}")
            }
            Self::RowLength { expected, actual } => {
                write!(f, "a row has {}, not {actual}", Counted(expected as u128, "item"))
            }
            Self::TooFewItems { needed, given } => {
                let verb = agreeing(given as u128, "is", "are");
                let items = Counted(needed as u128, "item");
                write!(f, "the rows draw on {items}, but there {verb} only {given}")
            }
            Self::Limit { what, size, limit } => {
                write!(f, "{what} is {size}, past the limit of {limit}")
            }
            Self::RankOutOfRange { rank, count } => {
                let verb = agreeing(count, "is", "are");
                let rows = Counted(count, "row");
                write!(
                    f,
                    "rank {rank} is out of range: there {verb} {rows}, and ranks count from 0"
                )
            }
            Self::BufferLength { expected, actual } => write!(
                f,
                "the buffer holds {}, but the output takes {}",
                Counted(actual as u128, "element"),
                Amount(expected)
            ),
            Self::TooLarge { rows, bytes } => write!(
                f,
                "cannot allocate {} bytes for {} {}: take a range, or stream with for_each_block",
                Amount(bytes),
                Amount(rows),
                agreeing(rows.unwrap_or(0), "row", "rows")
            ),
            Self::OutsideRange => f.write_str("the row lies outside this range of the sequence"),
            Self::RankOverflow => f.write_str("the rank does not fit in 128 bits"),
            Self::NoSuchShard { index, parts } => {
                write!(f, "there is no shard {index} of {parts}: shards count from 0")
            }
            Self::TooLongToShard => {
                f.write_str("cannot shard 2^256 - 1 rows or more: take a range of them first")
            }
            Self::TooFewRows { wanted, count } => {
                let rows = Counted(wanted, "row");
                let verb = agreeing(count, "is", "are");
                write!(f, "cannot draw {rows} without repeats: there {verb} only {count}")
            }
            Self::NotWhole => {
                f.write_str("this needs a whole family: take a range of the result instead")
            }
            Self::UnsupportedBackend { requested, best } => {
                write!(f, "the {requested} backend is not available here; the best one is {best}")
            }
        }
    }
}

impl core::error::Error for Error {}

impl From<ParseError> for Error {
    fn from(cause: ParseError) -> Self {
        Self::Parse(cause)
    }
}

pub(crate) const fn check_row_length(expected: usize, actual: usize) -> Result<(), Error> {
    if expected == actual { Ok(()) } else { Err(Error::RowLength { expected, actual }) }
}

/// A number that may have outgrown `u128`.
struct Amount(Option<u128>);

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(amount) => write!(f, "{amount}"),
            None => f.write_str("2^128 or more"),
        }
    }
}

fn agreeing(number: u128, singular: &'static str, plural: &'static str) -> &'static str {
    if number == 1 { singular } else { plural }
}

/// A number with its noun.
struct Counted(u128, &'static str);

impl fmt::Display for Counted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.0, self.1, agreeing(self.0, "", "s"))
    }
}
