//! All that the passes of one question share.

use crate::store::{Backtracking, dense::Dense};
use crate::tally::Tally;
use crate::transitions::Rules;

pub(super) struct Plan {
    pub rules: Rules,
    pub tally: Tally,
    /// Whether all rows have one key, so that the first is the best.
    pub wants_first: bool,
    pub dense: Option<Dense>,
    pub backtracking: Option<Backtracking>,
    /// The estimated time if no dense store takes over.
    pub hashed_nanoseconds: f64,
    /// For tests: whether to treat even small layers as large ones, and to backtrack wherever it can.
    pub is_eager: bool,
}

impl Plan {
    /// What fills the last positions of a count, unless merging is the better way.
    pub fn backtracking(&self) -> Option<&Backtracking> {
        self.backtracking.as_ref().filter(|it| self.is_eager || !it.misses_merges)
    }
}
