//! Iterators over your own items, with the names, rows and order of itertools.
//!
//! Add one word, [`pool`](IntoPool::pool), and keep the rest of the program:
//!
//! ```
//! use itertools::Itertools;
//! use perm_runtime::prelude::*;
//!
//! let theirs = (1..6).permutations(3).map(|p| p[0] * p[1] - p[2]).max();
//! let ours = (1..6).pool().permutations(3).map(|p| p[0] * p[1] - p[2]).max();
//! assert_eq!(ours, theirs);
//! ```

mod ahead;
mod fold;
mod iter;
mod methods;
mod ranks;
mod row;
mod runs;
mod sequential;
mod shape;
mod splits;
mod tails;

pub use crate::base::raw::{row::Row, row_items::IntoIter};
pub use iter::Iter;
pub use sequential::Sequential;
pub use splits::{CoinChange, DistinctSplits, Splits};
#[cfg(any(feature = "rayon", feature = "macros"))]
pub(crate) use {runs::PoolFamily, shape::Shape};

use crate::families::{circular::CircularFamily, combinations::CombinationFamily};
use crate::families::{derangements::DerangementFamily, gray::GrayFamily, lengths::LengthsFamily};
use crate::families::{multiset::MultisetFamily, multiset_combinations::MultisetCombinationFamily};
use crate::families::{permutations::PermutationFamily, tuples::TupleFamily};

/// Gives every iterator the method [`pool`](Self::pool).
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!("abcd".chars().pool().combinations(2).count(), 6);
/// ```
pub trait IntoPool: Iterator + Sized {
    /// Takes all the items, to choose and arrange them. Up to 16 need no heap.
    ///
    /// Rows hold clones of the items, so pool references (`xs.iter().pool()`) where those are dear.
    ///
    /// # Panics
    /// If the iterator says that it is endless.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let names = ["Ada", "Bo"].map(String::from);
    /// assert_eq!(names.iter().pool().permutations(2).last().unwrap(), ["Bo", "Ada"]);
    /// ```
    #[inline]
    #[track_caller]
    fn pool(self) -> Pool<Self::Item> {
        Pool { items: finite(self).collect() }
    }
}

impl<I: Iterator> IntoPool for I {}

#[inline(always)]
#[track_caller]
fn finite<I: Iterator>(items: I) -> I {
    let ends = items.size_hint().0 < usize::MAX;
    assert!(ends, "a pool holds all its items, and these never end: `take` some first");
    items
}

/// The items that [`pool`](IntoPool::pool) took. Its methods give iterators, which own them.
///
/// Positions count and not values, unless a method says otherwise. Choosing nothing gives one empty
/// row, and choosing more than there is gives none. A row longer than
/// [`MAX_ITEMS`](crate::MAX_ITEMS) is a panic that says so, and so is a pool to permute that large.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let digits = (0..10).pool();
/// assert_eq!(digits.clone().permutations(2).count(), 2 * digits.combinations(2).count());
/// ```
#[derive(Clone, Debug)]
#[must_use = "a pool does nothing until a method makes an iterator of it"]
pub struct Pool<T> {
    items: Row<T>,
}

macro_rules! iterators {
    ($($name:ident: $family:ty, $method:literal, $arguments:literal;)*) => {$(
        #[doc = concat!("The iterator of [`Pool::", $method, "`].\n\n```\n# use perm_runtime::{pool, prelude::*};")]
        #[doc = concat!("let rows: pool::", stringify!($name), "<u8> = (0..3).pool().", $method, "(", $arguments, ");\n```")]
        pub type $name<T> = Iter<$family, T>;
    )*};
}

iterators! {
    Permutations: PermutationFamily, "permutations", "2";
    CircularPermutations: CircularFamily, "circular_permutations", "";
    Combinations: CombinationFamily<false>, "combinations", "2";
    CombinationsWithReplacement: CombinationFamily<true>, "combinations_with_replacement", "2";
    Powerset: LengthsFamily<CombinationFamily<false>>, "powerset", "";
    Product: TupleFamily, "cartesian_power", "2";
    GrayPower: GrayFamily, "gray_power", "2";
    DistinctPermutations: MultisetFamily, "distinct_permutations", "2";
    DistinctCombinations: MultisetCombinationFamily, "distinct_combinations", "2";
    Derangements: DerangementFamily, "derangements", "";
}

/// The iterator of [`Pool::array_combinations`].
///
/// ```
/// # use perm_runtime::{pool, prelude::*};
/// let pairs: pool::ArrayCombinations<u8, 2> = (0..3).pool().array_combinations();
/// ```
pub type ArrayCombinations<T, const K: usize> = Iter<CombinationFamily<false>, T, [usize; K]>;

/// The iterator of [`Pool::array_combinations_with_replacement`].
///
/// ```
/// # use perm_runtime::{pool, prelude::*};
/// let pairs: pool::ArrayCombinationsWithReplacement<u8, 2> = (0..3).pool().array_combinations_with_replacement();
/// ```
pub type ArrayCombinationsWithReplacement<T, const K: usize> =
    Iter<CombinationFamily<true>, T, [usize; K]>;
