//! Permutations that move every item.

use alloc::{boxed::Box, vec, vec::Vec};

use super::permutations::PermutationFamily;
use crate::base::{Count, Error, Index, Natural, Random, Rank, simd::ShuffleTable};
use crate::fold::driver::Runs;
use crate::perm::{lehmer, successor::step_prefix};
use crate::sequence::rows::checks::{check_distinct, check_width};
use crate::sequence::rows::runs::{WARM_BYTES, tail_length, template};
use crate::sequence::rows::{Rows, family::Family};

/// The permutations of `0..n` with no item at its own position, in lexicographic order: about
/// n! / e rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Derangements::new(3)?.to_vec()?, [[1, 2, 0], [2, 0, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Derangements<I = usize> = Rows<DerangementFamily, I>;

impl Derangements {
    /// All derangements of `0..n`: one of 0, and none of 1.
    ///
    /// # Errors
    /// [`Error::Limit`] if `n` is past [`MAX_ITEMS`](crate::MAX_ITEMS).
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Derangements::new(4)?.count(), Some(9));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline]
    pub fn new(n: usize) -> Result<Self, Error> {
        DerangementFamily::new(n).map(Self::whole)
    }
}

/// The family of [`Derangements`].
// A state is a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DerangementFamily {
    n: usize,
}

/// The ways to fill `open` positions, `barred` of which still have their own item to avoid.
fn ways<N: Natural>(open: usize, barred: usize) -> N {
    // Each further barred position joins a cycle, or swaps with another barred one.
    let free = open - barred;
    let mut fewer = N::of(0);
    let mut ways = N::falling(free, free);
    for added in 0..barred {
        let more = ways.scale(free + added).plus(&fewer.scale(added));
        fewer = core::mem::replace(&mut ways, more);
    }
    ways
}

impl DerangementFamily {
    #[inline]
    pub(crate) fn new(n: usize) -> Result<Self, Error> {
        check_width(n).map(|()| Self { n })
    }

    /// Builds a row. At each position `take(position, item, rows)` sees the possible items in order,
    /// with the rows under each, until it picks one; or it returns `None` to give up.
    fn descend<N: Natural>(
        &self,
        mut take: impl FnMut(usize, usize, &N) -> Option<bool>,
    ) -> Option<Vec<usize>> {
        // Whatever is barred, more than 60 positions have more ways than a saturating count holds.
        let mut items = (0..self.n).collect::<Vec<_>>();
        let boundless = Some(N::falling(60, 60)).filter(N::is_boundless);
        for position in 0..self.n {
            let left = &items[position..];
            let open = left.len() - 1;
            let later = left.len() - left.partition_point(|&item| item <= position);
            let ways = |barred| {
                boundless.clone().filter(|_| open > 60).unwrap_or_else(|| ways(open, barred))
            };
            // Taking a later position's item frees that position.
            let mut rows = [None, None];
            for (index, &item) in left.iter().enumerate().filter(|&(_, &item)| item != position) {
                let frees = usize::from(item > position);
                if take(position, item, rows[frees].get_or_insert_with(|| ways(later - frees)))? {
                    lehmer::bring_forward(&mut items, position, index);
                    break;
                }
            }
        }
        Some(items)
    }
}

/// Steps to the next prefix of length `len` that has no fixed point. What follows it must be
/// sorted by `before`, and stays so.
#[inline]
fn step<T: Index>(items: &mut [T], len: usize, before: impl Fn(&T, &T) -> bool + Copy) -> bool {
    let mut changed = step_prefix(items, len, before);
    while let Some(fixed) =
        changed.and_then(|from| (from..len).find(|&at| items[at].to_usize() == at))
    {
        changed = step_prefix(items, fixed + 1, before);
    }
    changed.is_some()
}

impl Family for DerangementFamily {
    fn width(&self) -> usize {
        self.n
    }

    fn bound(&self) -> usize {
        self.n
    }

    /// D(n) = n D(n - 1) + (-1)^n. Two steps at once, from odd to odd, need no subtraction.
    fn count<N: Natural>(&self) -> N {
        /// The factor and the term of these double steps, by halves so that products are balanced.
        fn steps<N: Natural>(from: usize, to: usize) -> (N, N) {
            if from == to {
                return (N::falling(2 * from + 1, 2), N::of(2 * from));
            }
            let middle = from.midpoint(to);
            let (early_factor, early_term) = steps::<N>(from, middle);
            let (factor, term) = steps::<N>(middle + 1, to);
            (early_factor.times(&factor), early_term.times(&factor).plus(&term))
        }
        let fewer = N::falling(self.n.saturating_sub(2), self.n.saturating_sub(2).min(64));
        if fewer.is_boundless() {
            return fewer;
        }
        let odd = steps::<N>(0, self.n.saturating_sub(1) / 2).1;
        if self.n % 2 == 1 { odd } else { odd.times(&N::of(self.n)).plus(&N::of(1)) }
    }

    fn state_at<N: Rank>(&self, mut rank: N) -> Vec<usize> {
        let row = self.descend(|_, _, rows| {
            let inside = rank < *rows;
            if !inside {
                rank = rank.minus(rows);
            }
            Some(inside)
        });
        row.unwrap_or_default()
    }

    #[inline]
    fn last_state(&self) -> Vec<usize> {
        let mut row: Vec<usize> = (0..self.n).rev().collect();
        if self.n % 2 == 1 {
            row.swap(self.n / 2, self.n / 2 + 1);
        }
        row
    }

    #[inline]
    fn advance(&self, row: &mut [usize]) -> bool {
        step(row, self.n, usize::lt)
    }

    #[inline]
    fn retreat(&self, row: &mut [usize]) {
        step(row, self.n, usize::gt);
    }

    fn rank<N: Rank, I: Index>(&self, row: &[I]) -> Result<N, Error> {
        check_distinct(row, self.n)?;
        if let Some(position) = (0..self.n).find(|&at| row[at].to_usize() == at) {
            return Err(Error::FixedPoint { position });
        }
        let mut rank = N::of(0);
        self.descend(|position, item, rows| {
            let found = item == row[position].to_usize();
            if !found {
                rank = rank.plus(rows);
            }
            (!rank.is_boundless()).then_some(found)
        });
        Ok(rank)
    }

    #[inline]
    fn draw(&self, random: &mut dyn Random) -> Option<Vec<usize>> {
        loop {
            let row = PermutationFamily { n: self.n, k: self.n }.draw(random)?;
            if row.iter().enumerate().all(|(position, &item)| item != position) {
                return Some(row);
            }
        }
    }

    #[inline]
    fn runs(&self, first: &[usize], rows: usize) -> Option<Box<dyn Runs>> {
        // Each set of barred positions has a template, of about 0.6 of the tail's permutations.
        let template_rows = |tail: usize| Count::factorial(tail).scale_by_ratio(3 << tail, 5);
        let tail =
            tail_length(self.n, rows, 2 * WARM_BYTES, template_rows).filter(|&tail| tail > 2)?;
        let prefix = self.n - tail;
        let mut outer = ShuffleTable::collect(first.iter().copied());
        outer.entries_mut()[prefix..].sort_unstable();
        let mut runs = BarredRuns {
            outer,
            prefix,
            unbarred: template(prefix, &PermutationFamily { n: tail, k: tail }),
            templates: vec![Vec::new(); 1 << tail],
            barred: 0,
        };
        runs.prepare();
        Some(Box::new(runs))
    }
}

/// Which orders of the tail are allowed depends only on which of its positions still have their own
/// item to avoid, so there is one template for each such set.
struct BarredRuns {
    outer: ShuffleTable,
    prefix: usize,
    /// Every order of the tail.
    unbarred: Vec<u8>,
    /// Built on first use, by the bits of `barred`.
    templates: Vec<Vec<u8>>,
    barred: usize,
}

impl BarredRuns {
    #[inline]
    fn prepare(&mut self) {
        let items = &*self.outer.entries_mut();
        let prefix = self.prefix;
        let bit = |&item: &u8| usize::from(item).checked_sub(prefix).map_or(0, |at| 1 << at);
        self.barred = items[prefix..].iter().map(bit).sum();
        if self.templates[self.barred].is_empty() {
            let allowed = |row: &&[u8]| {
                (prefix..row.len()).all(|at| usize::from(items[usize::from(row[at])]) != at)
            };
            let rows: Vec<&[u8]> = self.unbarred.chunks(items.len()).filter(allowed).collect();
            self.templates[self.barred] = rows.concat();
        }
    }
}

impl Runs for BarredRuns {
    fn current(&self) -> (&ShuffleTable, &[u8]) {
        (&self.outer, &self.templates[self.barred])
    }

    #[inline]
    fn advance(&mut self) {
        step(self.outer.entries_mut(), self.prefix, u8::lt);
        self.prepare();
    }
}
