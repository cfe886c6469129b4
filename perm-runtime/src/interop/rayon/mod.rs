//! Parallel iterators that split by rank.

mod iter;
#[cfg(feature = "macros")]
pub(crate) mod scores;

use alloc::vec::Vec;

pub use iter::ParIter;

use rayon::prelude::*;

use crate::{base::Error, sequence::Sequence};

/// Enough parts to balance uneven work on many cores, and few enough that starting each is free.
const PARTS: usize = 1024;

/// Runs any [`Sequence`] on rayon's threads. Ordered results equal the serial ones.
///
/// ```
/// use perm_runtime::prelude::*;
/// use rayon::prelude::*;
///
/// let sum: u64 = perms!(9).par_iter().map(|p| u64::from(p[0])).sum();
/// assert_eq!(sum, 1_451_520);
/// ```
pub trait ParallelSequence: Sequence<Item: Send> + Send + Sync {
    /// A parallel iterator over the rows.
    ///
    /// ```
    /// # use {perm_runtime::prelude::*, rayon::prelude::*};
    /// let rank = perms!(6).par_iter().position_first(|p| p[0] == 1);
    /// assert_eq!(rank, Some(120));
    /// ```
    fn par_iter(&self) -> ParIter<Self> {
        ParIter(self.clone())
    }

    /// A parallel iterator over up to 1024 shards, none empty, to run a fused loop or a search on.
    ///
    /// They do not depend on the number of threads, so neither does a result that is collected
    /// part by part.
    ///
    /// # Panics
    /// If the sequence is [too long to shard](Error::TooLongToShard).
    ///
    /// ```
    /// # use {perm_runtime::prelude::*, rayon::prelude::*};
    /// let counts = perms!(9).par_parts().map(|part| {
    ///     let mut rising = 0u64;
    ///     perms!(9, part, |p| rising += u64::from(p[0] < p[8]));
    ///     rising
    /// });
    /// assert_eq!(counts.sum::<u64>(), 181_440);
    /// ```
    #[track_caller]
    fn par_parts(&self) -> impl IndexedParallelIterator<Item = Self> + use<Self> {
        let whole = self.clone();
        let parts = self.window().len.at_most(PARTS);
        assert!(!self.window().len.is_boundless(), "{}", Error::TooLongToShard);
        // One part a job: after pruning, a few neighbouring parts may hold all of the work.
        (0..parts).into_par_iter().with_max_len(1).map(move |index| whole.shard(index, parts))
    }

    /// [`fill`](Sequence::fill) on every thread.
    ///
    /// # Errors
    /// [`Error::BufferLength`] unless `out` holds exactly the elements of all rows.
    ///
    /// ```
    /// # use perm_runtime::prelude::*;
    /// let mut bytes = vec![0; 40_320 * 8];
    /// perms!(8).par_fill(&mut bytes)?;
    /// assert!(bytes.ends_with(&[7, 6, 5, 4, 3, 2, 1, 0]));
    /// # Ok::<(), perm_runtime::Error>(())
    /// ```
    fn par_fill(&self, out: &mut [Self::Element]) -> Result<(), Error>
    where
        Self::Element: Send,
    {
        // The work is even, and only large pieces get streaming stores.
        let pieces: Vec<_> = self.split_fill(out, rayon::current_num_threads())?.collect();
        pieces.into_par_iter().try_for_each(|(part, piece)| part.fill(piece))
    }
}

impl<S: Sequence<Item: Send> + Send + Sync> ParallelSequence for S {}
