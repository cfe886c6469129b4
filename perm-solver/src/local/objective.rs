//! What local search asks about a row.

use super::moves::Change;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// Less is better.
    pub value: f64,
    /// By how much the row fails its conditions. It is 0 for a row that is kept, and infinite if only that is known.
    pub violation: f64,
    /// About how long it took to work this out, beside other rows.
    pub effort: u32,
}

/// Follows one row as it changes. A permutation's row is followed by its unused items.
pub trait Objective {
    /// Starts from a row.
    fn reset(&mut self, row: &[usize]) -> Cost;

    /// The cost of `new`, which differs from `old` by a change. `settle` must follow. If its value is above
    /// `ceiling` it will be rejected, and its violation may then be wrong.
    fn propose(&mut self, old: &[usize], new: &[usize], change: &Change, ceiling: f64) -> Cost;

    /// Makes the proposed row the old one, or else forgets it.
    fn settle(&mut self, is_accepted: bool);
}
