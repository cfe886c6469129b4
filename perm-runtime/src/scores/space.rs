//! The three kinds of rows that can be scored.

use alloc::{vec, vec::Vec};

use crate::base::{Count, Error};
use crate::families::tuples::TupleFamily;
use crate::families::{combinations::CombinationFamily, permutations::PermutationFamily};
use crate::sequence::{Window, rows::checks::check_width, rows::family::Family};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Choice {
    Permutations,
    Combinations,
    Tuples,
}

/// The first argument of `scores!`.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub(super) choice: Choice,
    /// Every item is less than this.
    pub(crate) items: usize,
    /// The length of a row.
    pub(super) width: usize,
}

#[allow(missing_docs, reason = "each is named as in `scores!`")]
impl Space {
    #[track_caller]
    pub fn permutations(n: usize) -> Self {
        Self::checked(Choice::Permutations, n, n, check_width(n))
    }

    #[track_caller]
    pub fn combinations(n: usize, k: usize) -> Self {
        Self::checked(Choice::Combinations, n, k, CombinationFamily::<false>::new(n, k).map(drop))
    }

    #[track_caller]
    pub fn tuples(radix: usize, length: usize) -> Self {
        Self::checked(Choice::Tuples, radix, length, check_width(length))
    }

    #[track_caller]
    fn checked(choice: Choice, items: usize, width: usize, check: Result<(), Error>) -> Self {
        if let Err(error) = check {
            panic!("`scores!` cannot take this size: {error}");
        }
        Self { choice, items, width }
    }

    fn digits(self) -> TupleFamily {
        TupleFamily::new((0..self.width).map(|_| 0..self.items)).expect("the length was checked")
    }

    pub(super) fn subsets(self) -> CombinationFamily<false> {
        CombinationFamily { n: self.items, k: self.width }
    }

    pub(super) fn count(self) -> Count {
        match self.choice {
            Choice::Permutations => Count::factorial(self.items),
            Choice::Combinations if self.width > self.items => Count::ZERO,
            Choice::Combinations => self.subsets().count(),
            Choice::Tuples => self.digits().count(),
        }
    }

    pub(super) fn row_at(self, rank: Count) -> Vec<usize> {
        match self.choice {
            Choice::Permutations => PermutationFamily { n: self.items, k: self.items }.row_at(rank),
            Choice::Combinations => self.subsets().row_at(rank),
            Choice::Tuples => self.digits().row_at(rank),
        }
    }

    /// Steps to the next row. After the last, the row is of no use.
    #[inline]
    pub(super) fn advance(self, row: &mut [usize]) {
        match self.choice {
            Choice::Permutations => _ = crate::perm::successor::next_permutation(row),
            Choice::Combinations => _ = self.subsets().advance(row),
            Choice::Tuples => {
                for digit in row.iter_mut().rev() {
                    *digit += 1;
                    if *digit < self.items {
                        return;
                    }
                    *digit = 0;
                }
            }
        }
    }
}

/// Which items the rows of a window that is not empty can have at each position.
pub(super) struct Reach {
    pub(super) space: Space,
    /// The window's length, or `usize::MAX` if that is less.
    pub(super) rows: usize,
    pub(super) is_whole: bool,
    /// What all its rows start with.
    pub(super) head: Vec<usize>,
    /// The items after the head.
    next: core::ops::RangeInclusive<usize>,
}

impl Reach {
    pub(super) fn new(space: Space, window: Window) -> Self {
        let (first, end) = (space.row_at(window.start), window.start.plus(window.len));
        let last = if end.is_boundless() {
            vec![usize::MAX; space.width]
        } else {
            space.row_at(end.minus(Count::ONE))
        };
        let shared = first.iter().zip(&last).take_while(|(a, b)| a == b).count();
        let next = first.get(shared).map_or(0..=0, |&least| least..=last[shared]);
        let (rows, is_whole) = (window.len.at_most(usize::MAX), window.len == space.count());
        Self { space, rows, is_whole, head: first[..shared].to_vec(), next }
    }

    pub(super) fn has(&self, position: usize, item: usize) -> bool {
        let Some(past) = position.checked_sub(self.head.len()) else {
            return self.head[position] == item;
        };
        let Space { choice, items, width } = self.space;
        (past > 0 || self.next.contains(&item))
            && match choice {
                Choice::Permutations => !self.head.contains(&item),
                Choice::Combinations => {
                    item >= self.least(position) && item + width <= items + position
                }
                Choice::Tuples => true,
            }
    }

    /// The least item of a combination at a position.
    pub(super) fn least(&self, position: usize) -> usize {
        self.head
            .get(position)
            .copied()
            .unwrap_or_else(|| self.next.start() + position - self.head.len())
    }

    /// Whether two items that can each be at their positions can be there together.
    #[inline]
    pub(super) fn pairs(&self, positions: &[usize], [a, b]: [usize; 2]) -> bool {
        match (self.space.choice, positions) {
            (Choice::Permutations, [_, _]) => a != b,
            (Choice::Combinations, [first, second]) => a + second <= b + first,
            _ => true,
        }
    }
}
