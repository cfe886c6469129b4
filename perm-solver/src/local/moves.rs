//! The ways to change a row a little, in each space.

use alloc::vec::Vec;
use core::ops::Range;

use crate::model::Problem;
use crate::problem::{Random, SpaceKind};

/// Where two rows differ.
#[derive(Clone, Debug)]
pub enum Change {
    /// At most at two positions. The first is not the greater.
    Pair([usize; 2]),
    Reversed(Range<usize>),
    /// So many items from the start of the span have gone to its end.
    Rotated(Range<usize>, usize),
    Other(Range<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    /// Two positions trade their items.
    Swap,
    /// One item goes to another position, and those between close up.
    Insert,
    /// The same for a run of items.
    InsertRun,
    Reverse,
    /// An unused item takes the place of one in a permutation.
    Replace,
    /// One digit of a tuple changes.
    Step,
    /// Two digits change at once, as a condition on their sum may need.
    StepTwo,
    /// A member of a combination gives way to another item.
    Exchange,
}

/// The moves of one kind over about one distance: between positions, or from an item to its successor.
#[derive(Clone, Debug)]
pub(super) struct Class {
    pub kind: Move,
    pub distances: Range<usize>,
    /// About how many different moves it has.
    pub count: f64,
}

impl Change {
    /// A span that has all changed positions.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        match self {
            Self::Pair([first, last]) => *first..last + 1,
            Self::Reversed(span) | Self::Rotated(span, _) | Self::Other(span) => span.clone(),
        }
    }

    #[inline]
    pub(crate) fn copy(&self, from: &[usize], to: &mut [usize]) {
        match *self {
            Self::Pair([first, last]) => (to[first], to[last]) = (from[first], from[last]),
            _ => to[self.span()].copy_from_slice(&from[self.span()]),
        }
    }
}

/// The classes of moves for a problem whose rows all start with the same `fixed` items.
#[inline]
pub(super) fn classes(problem: &Problem, fixed: usize) -> Vec<Class> {
    let (space, free) = (problem.space, problem.space.width - fixed);
    let mut classes = Vec::new();
    // Each class reaches twice as far as the one before. `places` counts the moves over one distance.
    let mut add = |kind: Move, all: Range<usize>, places: &dyn Fn(usize) -> usize| {
        let mut start = all.start;
        while start < all.end {
            let distances = start..all.end.min(2 * start);
            let count =
                distances.len() as f64 * places(distances.start.midpoint(distances.end - 1)) as f64;
            start = distances.end;
            classes.extend((count > 0.0).then_some(Class { kind, distances, count }));
        }
    };
    match space.kind {
        SpaceKind::Permutations => {
            add(Move::Swap, 1..free, &|distance| free - distance);
            add(Move::Insert, 2..free, &|distance| 2 * (free - distance));
            add(Move::InsertRun, 3..free, &|distance| 2 * (free - distance));
            add(Move::Reverse, 3..free, &|distance| free - distance);
            add(Move::Replace, 1..2, &|_| free.saturating_mul(space.items - space.width));
        }
        SpaceKind::Tuples => {
            // Changes of one digit are fewer than swaps, but only they can change how often each occurs.
            add(Move::Step, 1..space.items / 2 + 1, &|_| {
                free.saturating_mul(free.div_ceil(space.items) + 1)
            });
            add(Move::Swap, 1..free, &|distance| free - distance);
            add(Move::StepTwo, 1..free, &|distance| (free - distance).div_ceil(4));
        }
        SpaceKind::Combinations => add(Move::Exchange, 1..space.items, &|_| free),
    }
    classes
}

/// Makes a random move of a class, unless the one that it draws would not give another row of the space.
#[inline]
pub(super) fn make(
    class: &Class,
    problem: &Problem,
    fixed: usize,
    row: &mut [usize],
    random: &mut Random,
) -> Option<Change> {
    let (space, free) = (problem.space, problem.space.width - fixed);
    let word = random.word();
    // One word serves for the distance, the position and the direction, since a move must be quick.
    let share = |bits: u64, len: usize| (((bits & 0x7fff_ffff) * len as u64) >> 31) as usize;
    let (distance, is_forward) =
        (class.distances.start + share(word, class.distances.len()), word >> 63 == 0);
    let is_of_pair = !matches!(class.kind, Move::Replace | Move::Step | Move::Exchange);
    let first = fixed + share(word >> 31, if is_of_pair { free - distance } else { free });
    let last = first + distance;
    let span = first..last + 1;
    Some(match class.kind {
        Move::Swap => {
            let fits = row[first] != row[last]
                && row[first] < problem.radices[last]
                && row[last] < problem.radices[first];
            fits.then(|| row.swap(first, last))?;
            Change::Pair([first, last])
        }
        Move::Insert => {
            let item = row[if is_forward { first } else { last }];
            row.copy_within(
                if is_forward { first + 1..last + 1 } else { first..last },
                first + usize::from(!is_forward),
            );
            row[if is_forward { last } else { first }] = item;
            Change::Rotated(span, if is_forward { 1 } else { distance })
        }
        Move::InsertRun => {
            // Short runs are the likeliest to belong elsewhere.
            let longest = if word >> 62 & 1 == 0 { distance.min(3) - 1 } else { distance - 1 };
            let len = 2 + random.below(longest.min(distance - 2));
            let count = if is_forward { len } else { span.len() - len };
            row[span.clone()].rotate_left(count);
            Change::Rotated(span, count)
        }
        Move::Reverse => {
            row[span.clone()].reverse();
            Change::Reversed(span)
        }
        Move::Replace => {
            let unused = space.width + random.below(space.items - space.width);
            row.swap(first, unused);
            Change::Pair([first, unused])
        }
        Move::Step => {
            let radix = problem.radices[first];
            (distance < radix).then_some(())?;
            row[first] =
                (row[first] + if is_forward { distance } else { radix - distance }) % radix;
            Change::Pair([first; 2])
        }
        Move::StepTwo => {
            for position in [first, last] {
                let radix = problem.radices[position];
                row[position] = (row[position] + 1 + random.below(radix - 1)) % radix;
            }
            Change::Pair([first, last])
        }
        Move::Exchange => {
            let item = if is_forward {
                row[first] + distance
            } else {
                row[first].checked_sub(distance)?
            };
            let place = row
                .binary_search(&item)
                .err()
                .filter(|&place| item < space.items && place >= fixed)?;
            row[first] = item;
            let span = if is_forward { first..place } else { place..first + 1 };
            row[span.clone()].rotate_left(if is_forward { 1 } else { span.len() - 1 });
            Change::Other(span)
        }
    })
}
