//! What can be asked of a formula's scores.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{fmt, marker::PhantomData, ops::RangeBounds};

use super::formula::{Closure, Formula, Task};
use super::score::{Outcome, Score};
use super::{OneThread, Plan, Threads, machine::Leaf, space::Space};
use crate::{base::Flow, base::Shared, sequence::Window};

/// A score for each row, or for a range of them. [`scores!`](crate::scores!) makes one, and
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
/// let firsts = scores!(3, |p| x[p[0]]);
/// assert_eq!((firsts.min(), firsts.count_at_least(4)), (Some((3, vec![1, 0, 2])), 4));
/// ```
#[derive(Clone)]
#[must_use = "nothing is scored until a method asks for it"]
pub struct Scores<F, X = OneThread> {
    pub(crate) formula: F,
    pub(crate) space: Space,
    pub(crate) window: Window,
    pub(crate) threads: X,
}

/// A score with its row.
pub(super) type Scored<T> = (T, Vec<usize>);

/// What `scores!` expands to a call of. `tables` are the copies of those that the call lists.
pub fn formula<Tables, F, R, T>(
    space: Space,
    tables: Tables,
    closure: F,
) -> Scores<Closure<Tables, F, T>>
where
    F: Fn(Task<'_>, &Tables) -> Option<R>,
    R: Outcome<T>,
    T: Score,
{
    let formula = Closure(Shared::new((tables, closure)), PhantomData);
    Scores { formula, space, window: Window::whole(space.count()), threads: OneThread }
}

impl<F: Formula, X: Threads<F>> Scores<F, X> {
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
    pub fn min(&self) -> Option<Scored<F::Score>> {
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
    pub fn max(&self) -> Option<Scored<F::Score>> {
        self.highest(1).pop()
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
    pub fn lowest(&self, n: usize) -> Vec<Scored<F::Score>> {
        self.best(false, n)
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
    pub fn highest(&self, n: usize) -> Vec<Scored<F::Score>> {
        self.best(true, n)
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
        self.count(true, bound)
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
        self.count(false, bound)
    }

    /// Visits each row that scores `bound` or more, in order and on the calling thread. It is quick
    /// while such rows are rare.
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
        visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        self.visit(true, bound, visit)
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
        visit: impl FnMut(F::Score, &[usize]) -> R,
    ) -> R {
        self.visit(false, bound, visit)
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
        F::Score: Ord,
    {
        self.tally()
    }

    /// Whether these rows are scored in lanes and, if not, what stands in the way. The width of the lanes
    /// is that for [`min`](Self::min); a count may need wider ones.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// println!("{}", scores!(9, |p| p[0] * p[8] + p[4]).plan());
    /// ```
    #[must_use]
    pub fn plan(&self) -> Plan {
        self.engine(false, Leaf::Sift).plan()
    }
}

impl<F, X> fmt::Debug for Scores<F, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scores")
            .field("items", &self.space.items)
            .field("rows", &self.window.len)
            .finish_non_exhaustive()
    }
}
