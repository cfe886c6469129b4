//! The items that each position can have, in the rows that a question is about.

use alloc::{vec, vec::Vec};
use core::ops::RangeInclusive;

use super::segment::Segment;
use super::space::{Space, SpaceKind};
use crate::{base::Count, sequence::Window};

/// The rows that a graph must be right for: all those that start as the rows of a window do.
///
/// It may hold more rows than the window. Tables have cells only for these.
pub(crate) struct Domain {
    pub(crate) segment: Segment,
    pub(crate) space: Space,
    /// The rank of the window's first row.
    start: Count,
    /// The window's length, or `usize::MAX` if that is less.
    pub(crate) rows: usize,
    /// Whether the window is the whole segment.
    pub(crate) is_whole: bool,
    /// The items that all rows of the window start with.
    pub(crate) fixed: Vec<usize>,
    /// The items that those rows have at the position after the fixed ones.
    next: RangeInclusive<usize>,
}

/// The offset of a sample among so many rows. Steps by the golden ratio meet no pattern of theirs.
pub(crate) fn spread(sample: usize, rows: usize) -> usize {
    const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;
    let fraction = GOLDEN_STEP.wrapping_mul(sample as u64);
    ((u128::from(fraction) * rows as u128) >> 64) as usize
}

impl Domain {
    /// The window must not be empty.
    pub(crate) fn new(segment: &Segment, window: Window) -> Self {
        let space = segment.space;
        let mut first = segment.state_at(window.start);
        first.truncate(space.width);
        let end = window.start.plus(window.len);
        let last = if end.is_boundless() {
            vec![usize::MAX; space.width]
        } else {
            segment.state_at(end.minus(Count::ONE))
        };
        let shared = first.iter().zip(&last).take_while(|(a, b)| a == b).count();
        Self {
            segment: segment.clone(),
            space,
            start: window.start,
            rows: window.len.at_most(usize::MAX),
            is_whole: window.len == segment.rows,
            fixed: first[..shared].to_vec(),
            next: first.get(shared).map_or(0..=0, |&least| least..=last[shared]),
        }
    }

    /// The state of one of a sequence of rows that are spread over the window.
    pub(crate) fn sample(&self, number: usize) -> Vec<usize> {
        self.segment.state_at(self.start.plus(Count::of(spread(number, self.rows))))
    }

    /// Whether some row has this item at this position.
    pub(crate) fn allows(&self, position: usize, item: usize) -> bool {
        let Some(past) = position.checked_sub(self.fixed.len()) else {
            return self.fixed[position] == item;
        };
        if past == 0 && !self.next.contains(&item) {
            return false;
        }
        let Space { kind, items, width } = self.space;
        match kind {
            SpaceKind::Permutations => !self.fixed.contains(&item),
            SpaceKind::Combinations => {
                item >= self.least(position) && item + width <= items + position
            }
            SpaceKind::Tuples => item < self.segment.radix(position),
        }
    }

    /// The least item that a combination has at a position.
    pub(crate) fn least(&self, position: usize) -> usize {
        match self.fixed.get(position) {
            Some(&item) => item,
            None => self.next.start() + position - self.fixed.len(),
        }
    }

    /// Whether items that are each allowed at their ascending positions can be there together.
    #[inline]
    pub(crate) fn allows_together(&self, positions: &[usize], items: &[usize]) -> bool {
        (1..positions.len()).all(|at| match self.space.kind {
            SpaceKind::Permutations => !items[..at].contains(&items[at]),
            SpaceKind::Combinations => {
                items[at - 1] + positions[at] <= items[at] + positions[at - 1]
            }
            SpaceKind::Tuples => true,
        })
    }

    /// Whether a row of the space is one of these.
    pub(crate) fn contains(&self, row: &[usize]) -> bool {
        row.starts_with(&self.fixed)
            && row.get(self.fixed.len()).is_none_or(|item| self.next.contains(item))
    }

    /// Changes a state of the space into another that has an allowed item at a position, by moving
    /// as few other items as it can.
    pub(crate) fn place(&self, row: &mut [usize], position: usize, item: usize) {
        match self.space.kind {
            SpaceKind::Permutations => {
                let from = row.iter().position(|&other| other == item);
                row.swap(position, from.expect("a permutation has every item"));
            }
            SpaceKind::Combinations => {
                for (at, other) in row.iter_mut().enumerate() {
                    let adjacent = item + at - position;
                    *other = match at.cmp(&position) {
                        core::cmp::Ordering::Less => adjacent.min(*other),
                        core::cmp::Ordering::Equal => item,
                        core::cmp::Ordering::Greater => adjacent.max(*other),
                    };
                }
            }
            SpaceKind::Tuples => row[position] = item,
        }
    }
}
