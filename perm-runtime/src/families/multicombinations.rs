//! Combinations with replacement.

use super::combinations::Ascending;
use crate::{Error, Rows};

/// The choices of k items from `0..n` with repeats, each sorted, in lexicographic order:
/// C(n + k - 1, k) rows.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// assert_eq!(Multicombinations::new(2, 2)?.to_vec()?, [[0, 0], [0, 1], [1, 1]]);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
pub type Multicombinations<I = usize> = Rows<Ascending<0>, I>;

impl Multicombinations {
    /// The k-multicombinations of `0..n`.
    ///
    /// # Errors
    /// [`Error::Limit`] for rows past [`MAX_ITEMS`](crate::MAX_ITEMS), or a pool within that of
    /// `usize::MAX`.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// assert_eq!(Multicombinations::new(16, 10)?.count(), Some(3_268_760));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    pub fn new(n: usize, k: usize) -> Result<Self, Error> {
        Ascending::new(n, k).map(Self::whole)
    }
}
