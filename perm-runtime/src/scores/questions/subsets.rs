//! A whole powerset as one segment, with a digit for each item.
//!
//! A powerset lists its subsets by size, and each size would need a program of its own. As digits,
//! they all share one. That takes them in another order, which matters only where rows tie.

use alloc::vec::Vec;

use perm_solver::{Findings, Found};

use super::{joining::Ranked, walk::Walk};
use crate::base::Count;
use crate::scores::choice::Method;
use crate::scores::problem::{Key, Question, Segment, SpaceKind, Variant};
use crate::sequence::Window;

/// A smaller powerset is scored before the lanes could be planned.
const FEWEST_ITEMS: usize = 10;

// What a powerset takes size by size, in nanoseconds. These were fitted to the times of the
// benchmark's knapsack on each size of 22 items.
const TIME_OF_SIZE: f64 = 250_000.0;
const TIME_OF_ROW: f64 = 0.7;

/// The search may be the method for a powerset of more items.
const MOST_ENUMERATED: usize = 24;

/// So many rows past the wanted ones are found too, to see whether they tie with those.
const SPARE_ROWS: usize = 15;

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

/// What to ask the digits for so many best rows, in turn. The first serves only a search that orders its ties by size.
pub(super) fn questions_for(segments: &[Segment], wanted: usize) -> impl Iterator<Item = Question> {
    let exact = (segments.len() > MOST_ENUMERATED).then_some(wanted);
    exact.into_iter().chain([wanted.saturating_add(SPARE_ROWS)]).map(Question::Best)
}

/// The best rows in the powerset's order, if the walk can give them. If too many tie with the last of them, the
/// error is its key.
pub(super) fn best(walk: Walk<'_>, wanted: usize) -> Option<Result<Vec<Ranked>, Key>> {
    let is_ordered =
        matches!(&walk.choice.method, Method::States(states) if states.orders_by_size());
    let Question::Best(asked) = walk.question else { return None };
    (is_ordered || asked > wanted).then_some(())?;
    let found = walk.best(asked, Key::MAX);
    if let Some(last) = found.get(asked - 1).filter(|_| !is_ordered)
        && last.key == found[wanted - 1].key
    {
        return Some(Err(last.key));
    }
    // Subsets of one size are in order already, so ties go by size and then by place.
    let mut order = Findings::default();
    for (at, Ranked { key, state, .. }) in found.iter().enumerate() {
        let size = state.iter().filter(|&&digit| digit == 0).count();
        order.add_row(Found { key: *key, row: [size, at].into() }, wanted);
    }
    let subset = |Found { key, row }| {
        let (segment, state) = Segment::subset_of(&found[row[1]].state);
        Ranked { key, segment, state }
    };
    Some(Ok(order.take_rows().into_iter().map(subset).collect()))
}
