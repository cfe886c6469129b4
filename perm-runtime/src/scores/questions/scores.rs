//! What can be asked of a formula's scores.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{fmt, marker::PhantomData, ops::RangeBounds};

use super::sources::Enumeration;
use super::threads::{OneThread, Threads};
use crate::scores::choice::{Overrides, Plan};
use crate::scores::problem::labels::{BitMask, Labels, Row};
use crate::scores::problem::score::{Comparable, Number, Score, Tie};
use crate::scores::problem::{Direction, Segment};
use crate::scores::trace::{Closure, Formula, Task};
use crate::{base::Flow, base::Shared, sequence::Window};

/// A score for each row, or for a range of them. [`scores!`](crate::scores!) makes one, and
/// each question works all the scores out again. `R` is the type of a [`Row`].
///
/// Every answer is that of a scalar loop over the rows in their order, to the bit, on any
/// backend and at any number of threads. Of equal scores the earlier row comes first. A row that
/// scores NaN is never found, counted or visited.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let x = [5, 3, 4];
/// let firsts = scores!(3, |p| x[p[0]]);
/// assert_eq!((firsts.min(), firsts.count_at_least(4)), (Some((3, vec![1, 0, 2])), 4));
/// ```
#[must_use = "nothing is scored until a method asks for it"]
pub struct Scores<F, X = OneThread, R: ?Sized = [usize]> {
    pub(super) formula: F,
    pub(super) segments: Shared<[Segment]>,
    /// The ranks of its rows among those of all segments.
    pub(super) window: Window,
    pub(super) overrides: Overrides,
    /// A good row, in the items of its segment's space.
    pub(super) start: Option<Shared<[usize]>>,
    /// If the scores are tuples, its questions are about the part after these.
    pub(super) ties: Vec<Tie>,
    pub(super) threads: X,
    pub(super) row: PhantomData<fn(&R)>,
}

/// A score with its row, which is a `Vec` of items or a mask.
pub(super) type Scored<T, R> = (T, <R as alloc::borrow::ToOwned>::Owned);

/// What `scores!` expands to a call of.
pub fn formula<L: Labels, F, T>(
    rows: Enumeration<L>,
    closure: F,
) -> Scores<Closure<L, F, T>, OneThread, L::Row>
where
    F: Fn(Task<'_, L::Row>) -> Option<T>,
    T: Comparable,
{
    Scores {
        formula: Closure::new(rows.labels, closure),
        segments: rows.segments.into(),
        window: rows.window,
        overrides: Overrides::default(),
        start: None,
        ties: Vec::new(),
        threads: OneThread,
        row: PhantomData,
    }
}

impl<F, X, R: ?Sized> Scores<F, X, R> {
    fn with_parts<G, Y>(&self, formula: G, threads: Y) -> Scores<G, Y, R> {
        let Self { window, overrides, .. } = *self;
        Scores {
            formula,
            segments: self.segments.clone(),
            window,
            overrides,
            start: self.start.clone(),
            ties: self.ties.clone(),
            threads,
            row: PhantomData,
        }
    }

    pub(crate) fn on_threads<Y>(&self, threads: Y) -> Scores<F, Y, R>
    where
        F: Clone,
    {
        self.with_parts(self.formula.clone(), threads)
    }

    pub(super) fn with_formula<G>(&self, formula: G) -> Scores<G, X, R>
    where
        X: Clone,
    {
        self.with_parts(formula, self.threads.clone())
    }
}

impl<F: Clone, X: Clone, R: ?Sized> Clone for Scores<F, X, R> {
    fn clone(&self) -> Self {
        self.on_threads(self.threads.clone())
    }
}

impl<F: Formula<R>, X: Threads<F>, R: Row + ?Sized> Scores<F, X, R> {
    /// Only the rows at `ranks`, as [`Sequence::range`](crate::Sequence::range) picks them.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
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
    /// let firsts = scores!(3, |p| x[p[0]]);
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
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// assert_eq!(firsts.min(), Some((3, vec![1, 0, 2])));
    /// ```
    #[must_use]
    pub fn min(&self) -> Option<Scored<F::Score, R>> {
        self.lowest(1).pop()
    }

    /// The greatest score, and the first row that has it.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// assert_eq!(firsts.max(), Some((5, vec![0, 1, 2])));
    /// ```
    #[must_use]
    pub fn max(&self) -> Option<Scored<F::Score, R>> {
        self.highest(1).pop()
    }

    /// The least score and the greatest, each with the first row that has it.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let firsts = scores!(&[5, 3, 4], |p| p[0]);
    /// assert_eq!(firsts.minmax(), Some(((3, vec![3, 5, 4]), (5, vec![5, 3, 4]))));
    /// ```
    #[must_use]
    #[allow(clippy::type_complexity, reason = "it is a pair of what `min` gives")]
    pub fn minmax(&self) -> Option<(Scored<F::Score, R>, Scored<F::Score, R>)> {
        let least = self.reported(0.0..0.5, || self.best(Direction::Lowest, 1).pop());
        least.zip(self.reported(0.5..1.0, || self.best(Direction::Highest, 1).pop()))
    }

    /// The first row that is not dropped, with its score. That of a closure which gives `true` is 1.
    ///
    /// It stops soon after that row, and gives the same one on any number of threads.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let sums = scores!(1..=9, |p| p[0] + p[1] == p[2] * p[3]);
    /// assert_eq!(sums.first().unwrap().1, [1, 5, 2, 3, 4, 6, 7, 8, 9]);
    /// ```
    #[must_use]
    pub fn first(&self) -> Option<Scored<F::Score, R>> {
        self.reported(0.0..1.0, || self.find_first())
    }

    /// How many rows are not dropped.
    ///
    /// # Panics
    /// If that does not fit in `u128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(scores!(masks(5), |set: u32| set & set >> 1 == 0).count(), 13);
    /// ```
    #[must_use]
    pub fn count(&self) -> u128 {
        self.reported(0.0..1.0, || self.count_to(Direction::Any, 0))
    }

    /// The sum of the scores: an `i128` for integers, and an `f64` for floats.
    ///
    /// Floats are added exactly, and the total is rounded once, so no order of the rows or number
    /// of threads changes it. A plain loop rounds at each row, and may differ in the last digits.
    ///
    /// # Panics
    /// If a sum of integers does not fit in `i128`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(scores!(9, |p| p[0]).sum(), 1_451_520);
    /// assert_eq!(scores!(&[1e20, 0.5, -1e20], |p| p[0]).sum(), 1.0);
    /// ```
    #[must_use]
    #[track_caller]
    pub fn sum(&self) -> <F::Score as Score>::Sum
    where
        F::Score: Score,
    {
        Number::from_total(self.reported(0.0..1.0, || self.total()))
            .expect("the sum of these scores does not fit in `i128`")
    }

    /// The `n` rows with the least scores, the best first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// assert_eq!(firsts.lowest(3)[2], (4, vec![2, 0, 1]));
    /// ```
    #[must_use]
    pub fn lowest(&self, n: usize) -> Vec<Scored<F::Score, R>> {
        self.reported(0.0..1.0, || self.best(Direction::Lowest, n))
    }

    /// The `n` rows with the greatest scores, the best first.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// assert_eq!(firsts.highest(2)[1], (5, vec![0, 2, 1]));
    /// ```
    #[must_use]
    pub fn highest(&self, n: usize) -> Vec<Scored<F::Score, R>> {
        self.reported(0.0..1.0, || self.best(Direction::Highest, n))
    }

    /// How many rows score `bound` or more.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// assert_eq!(firsts.count_at_least(4), 4);
    /// ```
    #[must_use]
    pub fn count_at_least(&self, bound: F::Score) -> u128 {
        self.reported(0.0..1.0, || self.count_within(Direction::Highest, bound))
    }

    /// How many rows score `bound` or less.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// assert_eq!(firsts.count_at_most(3), 2);
    /// ```
    #[must_use]
    pub fn count_at_most(&self, bound: F::Score) -> u128 {
        self.reported(0.0..1.0, || self.count_within(Direction::Lowest, bound))
    }

    /// How many rows have each score, for integer scores. Memory follows the number of different scores.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let descents = scores!(4, |p| p.windows(2).filter(|w| w[0] > w[1]).count());
    /// assert_eq!(descents.histogram(), [(0, 1), (1, 11), (2, 11), (3, 1)].into());
    /// ```
    #[must_use]
    pub fn histogram(&self) -> BTreeMap<F::Score, u128>
    where
        F::Score: Score + Ord,
    {
        self.reported(0.0..1.0, || self.tally())
    }

    /// The same scores, for which a question takes at most so many bytes, and up to 16 MB more, beside
    /// its answer. Unless this is set, it may take 1 GiB. With less room a dynamic program does some
    /// of its work more than once.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let shifts = scores!(14, |p| (0..14).map(|i| p[i].abs_diff(i)).sum::<usize>());
    /// assert_eq!(shifts.memory(64 << 20).max().unwrap().0, 98);
    /// ```
    pub fn memory(&self, bytes: usize) -> Self {
        Self { overrides: Overrides { memory: Some(bytes), ..self.overrides }, ..self.clone() }
    }

    /// Whether these rows can be scored in lanes or by a dynamic program and, if not, what stands in the way. The width of
    /// the lanes is that for [`min`](Self::min); a count may need wider ones.
    ///
    /// It ends with a rough time, and says if that is hopeless. The plan does not depend on timing. A question also times the closure, and calls it on each
    /// row if that is quicker than planning, as it is for a light closure on some thousand rows.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// println!("{}", scores!(9, |p| p[0] * p[8] + p[4]).plan());
    /// ```
    #[must_use]
    pub fn plan(&self) -> Plan {
        Plan::of(self.choose_for_plan(&mut |_, _| ()))
    }
}

impl<F: Formula<[T]>, X: Threads<F>, T: Clone> Scores<F, X, [T]> {
    /// Visits each row that scores `bound` or more, in order and on the calling thread. The fewer
    /// such rows there are, the more is gained.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// firsts.for_each_at_least(5, |score, row| assert_eq!((score, row[0]), (5, 0)));
    /// ```
    pub fn for_each_at_least<R: Flow>(
        &self,
        bound: F::Score,
        visit: impl FnMut(F::Score, &[T]) -> R,
    ) -> R {
        self.reported(0.0..1.0, || self.visit(Direction::Highest, bound, visit))
    }

    /// The same for each row that scores `bound` or less.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// # let x = [5, 3, 4];
    /// let firsts = scores!(3, |p| x[p[0]]);
    /// firsts.for_each_at_most(3, |score, row| assert_eq!((score, row[0]), (3, 1)));
    /// ```
    pub fn for_each_at_most<R: Flow>(
        &self,
        bound: F::Score,
        visit: impl FnMut(F::Score, &[T]) -> R,
    ) -> R {
        self.reported(0.0..1.0, || self.visit(Direction::Lowest, bound, visit))
    }
}

impl<F: Formula<M>, X: Threads<F>, M: BitMask> Scores<F, X, M> {
    /// Visits each mask that scores `bound` or more, in order and on the calling thread.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let sizes = scores!(masks(3), |set: u8| set.count_ones());
    /// sizes.for_each_at_least(3, |_, set| assert_eq!(set, 0b111));
    /// ```
    pub fn for_each_at_least<R: Flow>(
        &self,
        bound: F::Score,
        mut visit: impl FnMut(F::Score, M) -> R,
    ) -> R {
        self.reported(0.0..1.0, || {
            self.visit(Direction::Highest, bound, |score, &mask| visit(score, mask))
        })
    }

    /// The same for each mask that scores `bound` or less.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let sizes = scores!(masks(3), |set: u8| set.count_ones());
    /// sizes.for_each_at_most(0, |_, set| assert_eq!(set, 0));
    /// ```
    pub fn for_each_at_most<R: Flow>(
        &self,
        bound: F::Score,
        mut visit: impl FnMut(F::Score, M) -> R,
    ) -> R {
        self.reported(0.0..1.0, || {
            self.visit(Direction::Lowest, bound, |score, &mask| visit(score, mask))
        })
    }
}

impl<F, X, R: ?Sized> fmt::Debug for Scores<F, X, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scores").field("rows", &self.window.len).finish_non_exhaustive()
    }
}
