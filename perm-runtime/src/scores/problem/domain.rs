//! The items that each position can have, in the rows that a question is about.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::segment::Segment;
use super::{GOLDEN_STEP, Random};
use super::{Space, SpaceKind};
use crate::{base::Count, sequence::Window};

/// The rows that a graph must be right for: all those that start as the rows of a window do.
///
/// It may hold more rows than the window. Tables have cells only for these.
pub(crate) struct Domain {
    pub(crate) segment: Segment,
    pub(crate) space: Space,
    pub(crate) window: Window,
    /// The window's first row, and its last.
    pub(crate) ends: [Vec<usize>; 2],
    /// The window's length, or `usize::MAX` if that is less.
    pub(crate) rows: usize,
    /// Whether the window is the whole segment.
    pub(crate) is_whole: bool,
    /// The items that all rows of the window start with.
    pub(crate) fixed: Vec<usize>,
    /// The items that those rows have at the position after the fixed ones.
    next: RangeInclusive<usize>,
}

impl Domain {
    /// The window must not be empty.
    pub(crate) fn new(segment: &Segment, window: Window) -> Self {
        Self::between(segment, window, segment.ends_of(window))
    }

    /// The domain of one row of this one. It has no other sample than the first.
    pub(crate) fn only(&self, row: &[usize]) -> Self {
        let row = &row[..self.space.width];
        Self::between(&self.segment, Window::whole(Count::ONE), [row.to_vec(), row.to_vec()])
    }

    fn between(segment: &Segment, window: Window, [first, last]: [Vec<usize>; 2]) -> Self {
        let shared = first.iter().zip(&last).take_while(|(a, b)| a == b).count();
        Self {
            segment: segment.clone(),
            space: segment.space,
            window,
            rows: window.len.at_most(usize::MAX),
            is_whole: window.start.is_zero() && window.len == segment.rows,
            fixed: first[..shared].to_vec(),
            next: first.get(shared).map_or(0..=0, |&least| least..=last[shared]),
            ends: [first, last],
        }
    }

    /// The state of one of a sequence of rows that are spread over the whole window. The first is
    /// the window's first.
    pub(crate) fn sample(&self, number: usize) -> Vec<usize> {
        let Window { start, len } = self.window;
        if number == 0 {
            return self.segment.state_of(&self.ends[0]);
        }
        let mut random = Random::new(number as u64);
        if len.is_boundless() {
            return self.any_row(&mut random);
        }
        // Steps by the golden ratio meet no pattern of the rows. They give the offset's first 64 bits.
        let mut offset = len.share(GOLDEN_STEP.wrapping_mul(number as u64));
        let mut gap = len.share(1);
        while !gap.is_zero() {
            offset = offset.plus(gap.share(random.word()));
            gap = gap.share(1);
        }
        self.segment.state_at(start.plus(offset.min(len.minus(Count::ONE))))
    }

    /// A random state of a window that has too many rows for ranks.
    fn any_row(&self, random: &mut Random) -> Vec<usize> {
        let Space { kind, items, width } = self.space;
        let mut state = self.segment.state_of(&self.ends[0]);
        let mut item = self.fixed.last().map_or(0, |last| last + 1);
        for position in self.fixed.len()..width {
            match kind {
                SpaceKind::Permutations => {
                    state.swap(position, position + random.below(items - position));
                }
                SpaceKind::Tuples => state[position] = random.below(self.segment.radix(position)),
                SpaceKind::Combinations => {
                    // This is Knuth's selection sampling.
                    while random.below(items - item) >= width - position {
                        item += 1;
                    }
                    state[position] = item;
                    item += 1;
                }
            }
        }
        self.segment.state_of(if self.is_in_window(&state) {
            &state[..width]
        } else {
            &self.ends[0]
        })
    }

    pub(crate) fn is_in_window(&self, state: &[usize]) -> bool {
        let [first, last] = &self.ends;
        (&first[..]..=&last[..]).contains(&&state[..self.space.width])
    }

    /// Changes the item at one position of a state. The result may lie outside the window.
    pub(crate) fn change_one(&self, state: &mut [usize], random: &mut Random) {
        let Space { kind, items, width } = self.space;
        let first_free = self.fixed.len().min(width - 1);
        let position = first_free + random.below(width - first_free);
        match kind {
            SpaceKind::Permutations => {
                state.swap(position, first_free + random.below(items - first_free));
            }
            SpaceKind::Tuples => state[position] = random.below(self.segment.radix(position)),
            SpaceKind::Combinations => {
                let least = position.checked_sub(1).map_or(0, |before| state[before] + 1);
                let end = state.get(position + 1).map_or(items, |&next| next);
                state[position] = least + random.below(end - least);
            }
        }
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
