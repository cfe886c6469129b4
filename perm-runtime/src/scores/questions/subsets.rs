//! A whole powerset as one segment, with a digit for each item.
//!
//! A powerset lists its subsets by size, and each size would need a program of its own. As digits,
//! they all share one. That takes them in another order, which matters only where rows tie.

use alloc::vec::Vec;

use super::inquiry::{Ranked, Walk};
use crate::base::Count;
use crate::scores::problem::{Key, Question, Segment, SpaceKind, Variant};
use crate::sequence::Window;

/// A smaller powerset is scored before the lanes could be planned.
const FEWEST_ITEMS: usize = 10;

// What a powerset takes size by size, in nanoseconds. These were fitted to the times of the
// benchmark's knapsack on each size of 22 items.
const TIME_OF_SIZE: f64 = 250_000.0;
const TIME_OF_ROW: f64 = 0.7;

/// So many rows past the wanted ones are found too, to see whether they tie with those.
const SPARE_ROWS: usize = 15;
const MOST_WANTED: usize = 1024;

/// The segment of digits, if some rows are all those of a powerset.
pub(super) fn as_digits(segments: &[Segment], window: Window) -> Option<Segment> {
    let items = segments.len().checked_sub(1).filter(|&items| items >= FEWEST_ITEMS)?;
    let is_of_size = |(size, segment): (usize, &Segment)| {
        let space = segment.space;
        matches!(segment.variant, Variant::Plain)
            && (space.kind, space.items, space.width) == (SpaceKind::Combinations, items, size)
    };
    segments.iter().enumerate().all(is_of_size).then_some(())?;
    let digits =
        Segment { variant: Variant::Subsets, ..Segment::whole(SpaceKind::Tuples, 2, items) };
    (window.len == digits.rows && window.start == Count::ZERO).then_some(digits)
}

/// Whether a walk over the digits is likely to be quicker than one over each size.
pub(super) fn pays(digits: &Segment, choice_nanoseconds: f64) -> bool {
    let rows = digits.rows.at_most(usize::MAX) as f64;
    choice_nanoseconds < TIME_OF_SIZE * digits.space.width as f64 + TIME_OF_ROW * rows
}

/// What to ask the digits for so many best rows, unless those are too many to sort by insertion.
pub(super) fn question_for(wanted: usize) -> Option<Question> {
    (wanted <= MOST_WANTED).then(|| Question::Best(wanted + SPARE_ROWS))
}

/// The best rows in the powerset's order. If too many tie with the last of them, the error is its key.
pub(super) fn best(walk: Walk<'_>, wanted: usize) -> Result<Vec<Ranked>, Key> {
    let mut found = walk.best(wanted + SPARE_ROWS, Key::MAX);
    if let Some(last) = found.get(wanted + SPARE_ROWS - 1)
        && last.key == found[wanted - 1].key
    {
        return Err(last.key);
    }
    for row in &mut found {
        (row.segment, row.state) = Segment::subset_of(&row.state);
    }
    // Subsets of one size are in order already, so ties need only a stable sort by size.
    let mut best = Vec::with_capacity(found.len());
    for row in found {
        let place = |row: &Ranked| (row.key, row.state.len());
        best.insert(best.partition_point(|other| place(other) <= place(&row)), row);
    }
    best.truncate(wanted);
    Ok(best)
}
