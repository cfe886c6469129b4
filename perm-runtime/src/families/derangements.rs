//! Permutations that move every item.

use alloc::{vec, vec::Vec};
use core::fmt;

use super::permutations::Ordered;
use crate::count::{Natural, Wide};
use crate::rows::family::{Family, check_distinct, check_width};
use crate::rows::runs::{Runs, WARM_BYTES, tail_length, template};
use crate::shared::Shared;
use crate::{Error, Index, Rows, lehmer::Digit, simd::Table, successor::step_prefix};

/// The permutations of `0..n` with no item at its own position, in lexicographic order: about
/// n! / e rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Derangements::new(3)?.to_vec()?, [[1, 2, 0], [2, 0, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Derangements<I = usize> = Rows<Deranged, I>;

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
    pub fn new(n: usize) -> Result<Self, Error> {
        check_width(n)?;
        let mut ways = vec![vec![Wide::ONE]];
        for open in 1..=n.min(BOUNDLESS_PAST) {
            // Fill a barred position with an item that is barred nowhere, or from another position.
            let fewer = &ways[open - 1];
            let with = |barred: usize| {
                let from_another = fewer[barred.saturating_sub(2)].scale(barred - 1);
                fewer[barred - 1].scale(open - barred).plus(from_another)
            };
            ways.push([fewer[0].scale(open)].into_iter().chain((1..=open).map(with)).collect());
        }
        Ok(Self::whole(Deranged { n, ways: ways.into() }))
    }
}

/// More open positions than this can be filled in more ways than a `Wide` holds.
const BOUNDLESS_PAST: usize = 58;

/// A state is a row.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Deranged {
    n: usize,
    /// `[open][barred]`: the ways to fill `open` positions, `barred` of which still have their own
    /// item to avoid.
    ways: Shared<[Vec<Wide>]>,
}

impl Deranged {
    fn ways(&self, open: usize, barred: usize) -> Wide {
        self.ways.get(open).map_or(Wide::BOUNDLESS, |ways| ways[barred])
    }

    /// Builds a row. At each position `take(position, item, rows)` sees the possible items in order,
    /// with the rows under each, until it picks one; or it returns `None` to give up.
    fn descend(
        &self,
        mut take: impl FnMut(usize, usize, Wide) -> Option<bool>,
    ) -> Option<Vec<usize>> {
        let mut items: Vec<usize> = (0..self.n).collect();
        for position in 0..self.n {
            let left = &mut items[position..];
            let later = left.len() - left.partition_point(|&item| item <= position);
            for index in 0..left.len() {
                let item = left[index];
                if item != position
                    && take(
                        position,
                        item,
                        self.ways(left.len() - 1, later - usize::from(item > position)),
                    )?
                {
                    left[..=index].rotate_right(1);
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
fn step<T: Digit>(items: &mut [T], len: usize, before: impl Fn(&T, &T) -> bool + Copy) {
    let mut changed = step_prefix(items, len, before);
    while let Some(fixed) = changed.and_then(|from| (from..len).find(|&at| items[at].get() == at)) {
        changed = step_prefix(items, fixed + 1, before);
    }
}

impl Family for Deranged {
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
            let ((early_factor, early_term), (factor, term)) =
                (steps::<N>(from, middle), steps::<N>(middle + 1, to));
            (early_factor.times(&factor), early_term.times(&factor).plus(&term))
        }
        let fewer = N::falling(self.n.saturating_sub(2), self.n.saturating_sub(2).min(64));
        if fewer.is_boundless() {
            return fewer;
        }
        let odd = steps::<N>(0, self.n.saturating_sub(1) / 2).1;
        if self.n % 2 == 1 { odd } else { odd.times(&N::of(self.n)).plus(&N::of(1)) }
    }

    fn state_at(&self, mut rank: Wide) -> Vec<usize> {
        let row = self.descend(|_, _, rows| {
            let inside = rank < rows;
            if !inside {
                rank = rank.minus(rows);
            }
            Some(inside)
        });
        row.unwrap_or_default()
    }

    fn last_state(&self) -> Vec<usize> {
        let mut row: Vec<usize> = (0..self.n).rev().collect();
        if self.n % 2 == 1 {
            row.swap(self.n / 2, self.n / 2 + 1);
        }
        row
    }

    #[inline]
    fn advance(&self, row: &mut [usize]) {
        step(row, self.n, usize::lt);
    }

    #[inline]
    fn retreat(&self, row: &mut [usize]) {
        step(row, self.n, usize::gt);
    }

    fn rank<I: Index>(&self, row: &[I]) -> Result<Wide, Error> {
        check_distinct(row, self.n)?;
        if let Some(position) = (0..self.n).find(|&at| row[at].get() == at) {
            return Err(Error::FixedPoint { position });
        }
        let mut rank = Wide::ZERO;
        self.descend(|position, item, rows| {
            let found = item == row[position].get();
            if !found {
                rank = rank.plus(rows);
            }
            (!rank.is_boundless()).then_some(found)
        });
        Ok(rank)
    }

    #[cfg(feature = "rand")]
    fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> Vec<usize> {
        loop {
            let row = Ordered { n: self.n, k: self.n }.draw(rng);
            if row.iter().enumerate().all(|(position, &item)| item != position) {
                return row;
            }
        }
    }

    fn runs(&self, first: &[usize], rows: usize) -> Option<impl Runs + use<>> {
        // Each set of barred positions has a template, of about 0.6 of the tail's permutations.
        let template_rows = |tail: usize| Wide::factorial(tail).scale_by_ratio(3 << tail, 5);
        let tail =
            tail_length(self.n, rows, 2 * WARM_BYTES, template_rows).filter(|&tail| tail > 2)?;
        let prefix = self.n - tail;
        let mut outer = Table::collect(first.iter().copied());
        outer.entries_mut()[prefix..].sort_unstable();
        let mut runs = BarredRuns {
            outer,
            prefix,
            unbarred: template(prefix, &Ordered { n: tail, k: tail }),
            templates: vec![Vec::new(); 1 << tail],
            barred: 0,
        };
        runs.prepare();
        Some(runs)
    }
}

impl fmt::Debug for Deranged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deranged").field("n", &self.n).finish_non_exhaustive()
    }
}

/// Which orders of the tail are allowed depends only on which of its positions still have their own
/// item to avoid, so there is one template for each such set.
struct BarredRuns {
    outer: Table,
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
        let (items, prefix) = (&*self.outer.entries_mut(), self.prefix);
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
    #[inline]
    fn table(&self) -> &Table {
        &self.outer
    }

    #[inline]
    fn template(&self) -> &[u8] {
        &self.templates[self.barred]
    }

    fn advance(&mut self) {
        step(self.outer.entries_mut(), self.prefix, u8::lt);
        self.prepare();
    }
}
