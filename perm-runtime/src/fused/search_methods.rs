//! The search as a method, for sizes known at run time.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::search::{Ends, Search};
use super::trees::{Branching, Distinct, Ranges};
use crate::base::{Error, Flow, Index};
use crate::families::tuples::Tuples;
use crate::families::{combinations::CombinationFamily, permutations::Permutations};
use crate::sequence::rows::{Rows, checks::check_limit, family::Family};
use crate::sequence::{Sequence, Source};

impl<I: Index> Permutations<I> {
    /// The function form of [`search!`](crate::search), for sizes known only at run time.
    ///
    /// `step(&state, depth, item)` gives each prefix its state, once, or `None` to drop all rows
    /// under it. `visit(&state, row)` gets the rows that survive.
    ///
    /// # Errors
    /// [`Error::Limit`] for a pool of more than 256.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut derangements = 0;
    /// Permutations::new(5)?.search((), |(), depth, item| (depth != item).then_some(()), |(), _| derangements += 1)?;
    /// assert_eq!(derangements, 44);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline(always)]
    pub fn search<S, R: Flow>(
        &self,
        start: S,
        step: impl FnMut(&S, usize, usize) -> Option<S>,
        visit: impl FnMut(&S, &[I]) -> R,
    ) -> Result<R, Error> {
        let n = self.family.n;
        let k = self.family.k;
        check_limit("the pool of a search", n, 256)?;
        if n <= 64 {
            self.search_in(&Distinct::<u64, 4>::new(n, k), start, step, visit)
        } else {
            self.search_in(&Distinct::<[u64; 4], 0>::new(n, k), start, step, visit)
        }
    }
}

impl<const REPEATS: bool, I: Index> Rows<CombinationFamily<REPEATS>, I> {
    /// [`Permutations::search`](crate::Permutations#method.search) for combinations. A prefix that
    /// no row starts with gets no step.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows of more than 256.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let (weights, mut loads) = ([2, 3, 4, 9], 0);
    /// let add = |&sum: &u32, _, item: usize| Some(sum + weights[item]).filter(|&sum| sum <= 6);
    /// Combinations::new(4, 2)?.search(0, add, |_, _| loads += 1)?;
    /// assert_eq!(loads, 2);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline(always)]
    pub fn search<S, R: Flow>(
        &self,
        start: S,
        step: impl FnMut(&S, usize, usize) -> Option<S>,
        visit: impl FnMut(&S, &[I]) -> R,
    ) -> Result<R, Error> {
        let CombinationFamily { n, k } = self.family;
        let gap = CombinationFamily::<REPEATS>::GAP;
        let range = |at: usize, before: Option<usize>| {
            (before.map_or(0, |before| before + gap), n - (k - 1 - at) * gap)
        };
        self.search_in(&Ranges { len: k, range, radix: None }, start, step, visit)
    }
}

impl<I: Index> Tuples<I> {
    /// [`Permutations::search`](crate::Permutations#method.search) for tuples.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows of more than 256.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// // Put + or * between 2 3 4 5, from left to right, to get 25.
    /// let (terms, mut found) = ([3, 4, 5], Vec::new());
    /// let apply = |&left: &u32, at: usize, times| Some(if times == 1 { left * terms[at] } else { left + terms[at] });
    /// Tuples::new(&[2; 3])?.search(2, apply, |&result, signs| found.extend((result == 25).then(|| signs.to_vec())))?;
    /// assert_eq!(found, [[0, 1, 0]]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[inline(always)]
    pub fn search<S, R: Flow>(
        &self,
        start: S,
        step: impl FnMut(&S, usize, usize) -> Option<S>,
        visit: impl FnMut(&S, &[I]) -> R,
    ) -> Result<R, Error> {
        let ranges = &*self.family.ranges;
        let radix = ranges
            .last_chunk()
            .filter(|[a, b, c]| a == b && b == c && c.start == 0)
            .map(|[.., c]| c.end);
        let range = |at: usize, _| (ranges[at].start, ranges[at].end);
        self.search_in(&Ranges { len: ranges.len(), range, radix }, start, step, visit)
    }
}

impl<F: Family, I: Index> Rows<F, I> {
    #[inline(always)]
    fn search_in<S, R: Flow>(
        &self,
        tree: &impl Branching,
        start: S,
        step: impl FnMut(&S, usize, usize) -> Option<S>,
        visit: impl FnMut(&S, &[I]) -> R,
    ) -> Result<R, Error> {
        if self.is_empty() {
            return Ok(R::PROCEED);
        }
        let len = self.width();
        check_limit("the length of a row in a search", len, 256)?;
        let ends = Ends::of(self, self.family.count(), |cursor| self.item_at(cursor));
        let first = ends.first.as_deref();
        let last = ends.last.as_deref();
        // On the stack, the row provably aliases nothing that the closures read.
        let row = &mut [I::default(); 256][..len];
        let search = Search { row, first, last, step, visit, types: PhantomData };
        Ok(search.run(tree, start, &mut (0..len).map(|_| None).collect::<Vec<_>>()))
    }
}
