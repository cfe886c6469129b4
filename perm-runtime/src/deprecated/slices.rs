//! The families as methods of the user's own slices.

use alloc::{vec, vec::Vec};

use crate::base::Error;
use crate::families::combinations::{CombinationFamily, Combinations, Multicombinations};
use crate::families::derangements::{DerangementFamily, Derangements};
use crate::families::gray::{Gray, GrayFamily};
use crate::families::multiset::{Multiset, MultisetFamily};
use crate::families::permutations::{PermutationFamily, Permutations};
use crate::families::tuples::{TupleFamily, Tuples};
use crate::sequence::rows::{Over, checks::check_width, over::Classes};

/// Sequences of references into a slice. A [pool](crate::pool) replaces them all: a `Result` can be
/// iterated too, so `xs.permutations(3).iter().count()` is 1.
///
/// Positions count,
/// not values, except in [`distinct_permutations`](Self::distinct_permutations). Each method fails
/// only as its family's constructor does, on a size past the limits. The trait is sealed.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let guests = vec![String::from("Ada"), String::from("Bo"), String::from("Cy")];
/// guests.permutations(2)?.for_each(|pair| println!("{} greets {}", pair[0], pair[1]));
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[allow(clippy::missing_errors_doc, reason = "stated once, above")]
#[deprecated(note = "write `xs.iter().pool()`, and then the method")]
pub trait SliceSequences<T>: Sealed<T> {
    /// [`Permutations`] of length `k`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!([7, 8, 9].permutations(2)?.get(2).unwrap(), [&8, &7]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().permutations(k)`, which is an iterator and no `Result`"
    )]
    fn permutations(&self, k: usize) -> Result<Over<'_, PermutationFamily, T>, Error> {
        Permutations::partial(self.items().len(), k)?.over(self.items())
    }

    /// [`Combinations`] of length `k`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!([7, 8, 9].combinations(2)?.get(2).unwrap(), [&8, &9]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().combinations(k)`, which is an iterator and no `Result`"
    )]
    fn combinations(&self, k: usize) -> Result<Over<'_, CombinationFamily<false>, T>, Error> {
        Combinations::new(self.items().len(), k)?.over(self.items())
    }

    /// [`Multicombinations`] of length `k`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!([1, 1, 1, 1].multicombinations(2)?.count(), Some(10));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().combinations_with_replacement(k)`, which is an iterator and no `Result`"
    )]
    fn multicombinations(&self, k: usize) -> Result<Over<'_, CombinationFamily<true>, T>, Error> {
        Multicombinations::new(self.items().len(), k)?.over(self.items())
    }

    /// [`Tuples`] of length `k`, with any item at each position.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(b"ACGT".cartesian_power(3)?.count(), Some(64));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().cartesian_power(k)`, which is an iterator and no `Result`"
    )]
    fn cartesian_power(&self, k: usize) -> Result<Over<'_, TupleFamily, T>, Error> {
        check_width(k)?;
        Tuples::new(&vec![self.items().len(); k])?.over(self.items())
    }

    /// The same tuples in [`Gray`] order.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!([false, true].gray_power(2)?.get(2).unwrap(), [&true, &true]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().gray_power(k)`, which is an iterator and no `Result`"
    )]
    fn gray_power(&self, k: usize) -> Result<Over<'_, GrayFamily, T>, Error> {
        check_width(k)?;
        Gray::new(&vec![self.items().len(); k])?.over(self.items())
    }

    /// [`Derangements`]: the orders in which no item keeps its position.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(['a', 'b'].derangements()?.to_vec()?, [[&'b', &'a']]);
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().derangements()`, which is an iterator and no `Result`"
    )]
    fn derangements(&self) -> Result<Over<'_, DerangementFamily, T>, Error> {
        Derangements::new(self.items().len())?.over(self.items())
    }

    /// The rows of length `k` that differ by value, in the items' own order: a [`Multiset`].
    ///
    /// The slice need not be sorted. The first of several equal items stands for all of them.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(b"mississippi".distinct_permutations(11)?.count(), Some(34_650));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    #[deprecated(
        note = "write `.iter().pool().distinct_permutations(k)`, which is an iterator and no `Result`"
    )]
    fn distinct_permutations(&self, k: usize) -> Result<Over<'_, MultisetFamily, T>, Error>
    where
        T: Ord,
    {
        let items = self.items();
        let mut positions: Vec<usize> = (0..items.len()).collect();
        positions.sort_by_key(|&position| &items[position]);
        let mut counts = Vec::new();
        let mut classes = Classes { first_position: Vec::new(), index: vec![0; items.len()] };
        for (index, equal) in positions.chunk_by(|&a, &b| items[a] == items[b]).enumerate() {
            counts.push(equal.len());
            classes.first_position.push(equal[0]);
            equal.iter().for_each(|&position| classes.index[position] = index);
        }
        Over::new(Multiset::partial(&counts, k)?, items, Some(classes))
    }
}

impl<T> SliceSequences<T> for [T] {}

pub trait Sealed<T> {
    #[doc(hidden)]
    fn items(&self) -> &[T];
}

impl<T> Sealed<T> for [T] {
    fn items(&self) -> &[T] {
        self
    }
}
