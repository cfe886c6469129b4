//! What can be asked of a formula's scores.

use alloc::vec::Vec;
use core::{fmt, ops::RangeBounds};

use super::hits::{self, Goal, Hits};
use super::score::{LANES, Number};
use super::{Formula, OneThread, Threads};
use crate::families::permutations::PermutationFamily;
use crate::flow::{Flow, proceed};
use crate::{count::Count, lehmer, rows::family::Family, sequence::Window};

/// A score for each permutation, or for a range of them. [`scores!`](crate::scores!) makes one, and
/// each question works all the scores out again.
///
/// Every answer is that of a scalar loop over the rows in lexicographic order, to the bit, on any
/// backend and at any number of threads. Of equal scores the earlier row comes first. A row that
/// scores NaN is never found, counted or visited.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let x = [5, 3, 4];
/// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
/// assert_eq!((firsts.min(), firsts.count_at_least(4)), (Some((3, vec![1, 0, 2])), 4));
/// ```
#[derive(Clone)]
#[must_use = "nothing is scored until a method asks for it"]
pub struct Scores<F, X = OneThread> {
    pub(crate) formula: F,
    pub(crate) items: usize,
    pub(crate) window: Window,
    pub(crate) threads: X,
}

/// A score with its row.
type Scored<T> = (T, Vec<usize>);

impl<F> Scores<F> {
    pub(super) fn new(formula: F, items: usize) -> Self {
        Self { formula, items, window: Window::whole(Count::factorial(items)), threads: OneThread }
    }
}

impl<F: Formula, X: Threads<F>> Scores<F, X> {
    /// Only the rows at `ranks`, as [`Sequence::range`](crate::Sequence::range) picks them.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.range(3..).min(), Some((3, vec![1, 2, 0])));
    /// ```
    pub fn range(&self, ranks: impl RangeBounds<u128>) -> Self {
        Self { window: self.window.range(ranks), ..self.clone() }
    }

    /// Only one of `parts` contiguous parts, as [`Sequence::shard`](crate::Sequence::shard) cuts them.
    ///
    /// # Panics
    /// Unless `index < parts`, or if there are 2<sup>256</sup> - 1 rows or more.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.shard(2, 3).min(), Some((4, vec![2, 0, 1])));
    /// ```
    #[track_caller]
    pub fn shard(&self, index: usize, parts: usize) -> Self {
        match self.window.shard(index, parts) {
            Ok(window) => Self { window, ..self.clone() },
            Err(error) => panic!("{error}"),
        }
    }

    /// The least score, and the first row that has it.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.min(), Some((3, vec![1, 0, 2])));
    /// ```
    #[must_use]
    pub fn min(&self) -> Option<Scored<F::Score>> {
        self.lowest(1).pop()
    }

    /// The greatest score, and the first row that has it.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.max(), Some((5, vec![0, 1, 2])));
    /// ```
    #[must_use]
    pub fn max(&self) -> Option<Scored<F::Score>> {
        self.highest(1).pop()
    }

    /// The `n` rows with the least scores, the best first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.lowest(3)[2], (4, vec![2, 0, 1]));
    /// ```
    #[must_use]
    pub fn lowest(&self, n: usize) -> Vec<Scored<F::Score>> {
        self.best::<false>(n)
    }

    /// The `n` rows with the greatest scores, the best first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.highest(2)[1], (5, vec![0, 2, 1]));
    /// ```
    #[must_use]
    pub fn highest(&self, n: usize) -> Vec<Scored<F::Score>> {
        self.best::<true>(n)
    }

    /// How many rows score `bound` or more.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.count_at_least(4), 4);
    /// ```
    #[must_use]
    pub fn count_at_least(&self, bound: F::Score) -> u128 {
        self.count::<true>(bound)
    }

    /// How many rows score `bound` or less.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// assert_eq!(firsts.count_at_most(3), 2);
    /// ```
    #[must_use]
    pub fn count_at_most(&self, bound: F::Score) -> u128 {
        self.count::<false>(bound)
    }

    /// Visits each row that scores `bound` or more, in order and on the calling thread. It is quick
    /// while such rows are rare.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// firsts.for_each_at_least(5, |score, row| assert_eq!((score, row[0]), (5, 0)));
    /// ```
    pub fn for_each_at_least<R: Flow>(
        &self,
        bound: F::Score,
        visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        self.visit::<true, R>(bound, visit)
    }

    /// The same for each row that scores `bound` or less.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, tables = [x[item]], |p| x[p[0]]);
    /// firsts.for_each_at_most(3, |score, row| assert_eq!((score, row[0]), (3, 1)));
    /// ```
    pub fn for_each_at_most<R: Flow>(
        &self,
        bound: F::Score,
        visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        self.visit::<false, R>(bound, visit)
    }

    /// Cuts the rows into parts of whole batches with blocks of `depth` levels, a wave at a time.
    fn waves(&self, depth: usize) -> impl Iterator<Item = Vec<Window>> {
        let (mut left, wave) = (self.window, self.threads.wave());
        let fills_a_wave =
            |&depth: &usize| Count::of(wave * LANES).scale(lehmer::factorial(depth)) <= left.len;
        let rows = LANES * lehmer::factorial((7..=depth).rfind(fills_a_wave).unwrap_or(7));
        let mut parts = core::iter::from_fn(move || {
            let part = left.take(Count::of(rows - left.start.div_rem(rows).1));
            left = left.skip(part.len);
            (!part.len.is_zero()).then_some(part)
        });
        core::iter::from_fn(move || {
            Some(parts.by_ref().take(wave).collect::<Vec<_>>()).filter(|wave| !wave.is_empty())
        })
    }

    /// The hits of each part, by their ranks.
    fn find<const HIGH: bool>(
        &self,
        parts: &[Window],
        goal: Goal<F::Score>,
    ) -> impl Iterator<Item = (F::Score, Count)> {
        let items = self.items;
        let found = self.threads.map(&self.formula, parts, &|formula, part| {
            let mut rows = Vec::new();
            formula.with_engine::<false, HIGH>(items, &mut |engine| {
                rows = hits::find(engine, items, part.start, part.len.at_most(usize::MAX), goal);
            });
            rows.sort_unstable_by_key(|&(_, offset)| offset);
            rows.into_iter().map(move |(score, offset)| (score, part.start.plus(Count::of(offset))))
        });
        found.into_iter().flatten()
    }

    fn row(&self, rank: Count) -> Vec<usize> {
        PermutationFamily { n: self.items, k: self.items }.row_at(rank)
    }

    fn best<const HIGH: bool>(&self, keep: usize) -> Vec<Scored<F::Score>> {
        let goal =
            Goal { high: HIGH, bound: F::Score::ENDS[usize::from(!HIGH)], strict: false, keep };
        let mut best = Hits { rows: Vec::new(), goal };
        for parts in self.waves(9).take_while(|_| keep > 0) {
            best.rows.extend(self.find::<HIGH>(&parts, best.goal));
            best.prune(true);
        }
        let best_first = best.best_first();
        best.rows.sort_unstable_by(best_first);
        best.rows.into_iter().map(|(score, rank)| (score, self.row(rank))).collect()
    }

    fn count<const HIGH: bool>(&self, bound: F::Score) -> u128 {
        let (items, goal) =
            (self.items, Goal { high: HIGH, bound, strict: false, keep: usize::MAX });
        let job = |formula: &F, part: Window| {
            let mut count = 0;
            formula.with_engine::<true, HIGH>(items, &mut |engine| {
                count = hits::count(engine, items, part.start, part.len.at_most(usize::MAX), goal);
            });
            count as u128
        };
        self.waves(9).flat_map(|parts| self.threads.map(&self.formula, &parts, &job)).sum()
    }

    /// A wave's hits wait to be visited in order, so its parts are smaller.
    fn visit<const HIGH: bool, R: Flow>(
        &self,
        bound: F::Score,
        mut visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        for parts in self.waves(8) {
            for (score, rank) in self
                .find::<HIGH>(&parts, Goal { high: HIGH, bound, strict: false, keep: usize::MAX })
            {
                proceed!(visit(score, &self.row(rank)));
            }
        }
        R::PROCEED
    }
}

impl<F, X> fmt::Debug for Scores<F, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scores")
            .field("items", &self.items)
            .field("rows", &self.window.len)
            .finish_non_exhaustive()
    }
}
