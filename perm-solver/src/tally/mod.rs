//! What a state carries beside its words, and what that adds up to after the last position.

mod excess;
mod multiplicity;

mod findings;

use crate::model::Merging;
pub(crate) use excess::{excess_of, merge_excess};
pub use findings::{Findings, Found};
pub use multiplicity::Multiplicity;

/// What is asked of the rows whose keys are within a limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tally {
    /// So many of the best. A state carries the way back to its prefix.
    Rows(usize),
    /// The prefixes of this length that are not ruled out. None of them merge.
    Prefixes(usize),
    /// How many there are. A state carries the number of its prefixes.
    Count,
    /// How many have each key.
    Histogram,
    /// The sum of their scores. A state also carries an excess.
    Sum,
}

impl Tally {
    /// A count wants none.
    pub(crate) fn wanted_rows(self) -> usize {
        if let Self::Rows(wanted) = self { wanted } else { 0 }
    }

    /// Whether a state carries a link, and not a count.
    #[inline]
    pub(crate) fn has_links(self) -> bool {
        matches!(self, Self::Rows(_) | Self::Prefixes(_))
    }

    /// Whether the limit on the keys can rule a prefix out.
    pub fn has_limit(self) -> bool {
        !matches!(self, Self::Histogram | Self::Sum)
    }

    /// That for so many rows.
    pub(crate) fn merging(self, rows: f64) -> Merging {
        match self {
            Self::Rows(1) => Merging::ForOneRow,
            Self::Rows(_) | Self::Prefixes(_) => Merging::Dominant,
            Self::Count | Self::Histogram => Merging::Equal,
            Self::Sum => Merging::Linear { rows },
        }
    }
}
