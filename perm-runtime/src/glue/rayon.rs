//! Parallel iterators that split by rank.

use alloc::vec::Vec;

use rayon::iter::plumbing::{self, Consumer, Folder, Producer, ProducerCallback};
use rayon::iter::plumbing::{UnindexedConsumer, UnindexedProducer};
use rayon::prelude::*;

use crate::fold::{BytePerms, Perms};
use crate::rows::{Arrays, Over, Rows};
use crate::sequence::{Iter, Sequence};
use crate::{count::Count, error::Error};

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
        let (whole, parts) = (self.clone(), self.window().len.at_most(PARTS));
        assert!(!self.window().len.is_boundless(), "{}", Error::TooLongToShard);
        // One part a job: after pruning, a few neighbouring parts may hold all of the work.
        (0..parts).into_par_iter().with_max_len(1).map(move |index| whole.shard(index, parts))
    }

    /// [`fill`](Sequence::fill) on every thread.
    ///
    /// # Errors
    /// [`Error::BufferLength`] unless `out` holds exactly `count * width` elements.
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

/// A parallel iterator over the rows of a [`Sequence`].
///
/// It works at any length. Its indexed methods, such as `zip` and `enumerate`, need the count to
/// fit `usize`, and panic if it does not.
///
/// ```
/// # use {perm_runtime::prelude::*, rayon::prelude::*};
/// let rows: Vec<Perm<5>> = perms!(5).into_par_iter().collect();
/// assert_eq!(rows, perms!(5).to_vec()?);
/// # Ok::<(), perm_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "parallel iterators are lazy"]
pub struct ParIter<S>(S);

impl<S: ParallelSequence> ParallelIterator for ParIter<S> {
    type Item = S::Item;

    fn drive_unindexed<C: UnindexedConsumer<S::Item>>(self, consumer: C) -> C::Result {
        match self.opt_len() {
            Some(_) => self.drive(consumer),
            None => plumbing::bridge_unindexed(Span(self.0), consumer),
        }
    }

    fn opt_len(&self) -> Option<usize> {
        self.0.window().len.to_usize()
    }
}

impl<S: ParallelSequence> IndexedParallelIterator for ParIter<S> {
    fn len(&self) -> usize {
        self.opt_len()
            .expect("an indexed parallel iterator needs a count that fits usize: take a range")
    }

    fn drive<C: Consumer<S::Item>>(self, consumer: C) -> C::Result {
        plumbing::bridge(self, consumer)
    }

    fn with_producer<C: ProducerCallback<S::Item>>(self, callback: C) -> C::Output {
        self.len();
        callback.callback(Span(self.0))
    }
}

/// The rows of one job.
struct Span<S>(S);

impl<S: Sequence> Span<S> {
    fn cut(self, rows: Count) -> (Self, Self) {
        let window = self.0.window();
        (Self(self.0.with_window(window.take(rows))), Self(self.0.with_window(window.skip(rows))))
    }
}

impl<S: ParallelSequence> Producer for Span<S> {
    type Item = S::Item;
    type IntoIter = Counted<S>;

    fn into_iter(self) -> Counted<S> {
        Counted(Iter::new(self.0))
    }

    fn split_at(self, index: usize) -> (Self, Self) {
        self.cut(Count::of(index))
    }
}

impl<S: ParallelSequence> UnindexedProducer for Span<S> {
    type Item = S::Item;

    fn split(self) -> (Self, Option<Self>) {
        let len = self.0.window().len;
        let half = if len.is_boundless() { Count::new(1 << 127) } else { len.div_rem(2).0 };
        if half.is_zero() {
            return (self, None);
        }
        let (front, back) = self.cut(half);
        (front, Some(back))
    }

    fn fold_with<F: Folder<S::Item>>(self, folder: F) -> F {
        folder.consume_iter(Iter::new(self.0))
    }
}

/// An iterator whose length is known to fit `usize`.
struct Counted<S: Sequence>(Iter<S>);

impl<S: Sequence> Iterator for Counted<S> {
    type Item = S::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<S::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    fn nth(&mut self, n: usize) -> Option<S::Item> {
        self.0.nth(n)
    }

    fn count(self) -> usize {
        self.0.count()
    }

    fn last(self) -> Option<S::Item> {
        self.0.last()
    }

    #[inline]
    fn fold<A, F: FnMut(A, S::Item) -> A>(self, start: A, combine: F) -> A {
        self.0.fold(start, combine)
    }
}

impl<S: Sequence> DoubleEndedIterator for Counted<S> {
    #[inline]
    fn next_back(&mut self) -> Option<S::Item> {
        self.0.next_back()
    }

    fn nth_back(&mut self, n: usize) -> Option<S::Item> {
        self.0.nth_back(n)
    }
}

impl<S: Sequence> ExactSizeIterator for Counted<S> {}

/// Rayon's trait cannot be implemented for all sequences at once.
macro_rules! parallel {
    ($([$($generics:tt)*] $sequence:ty;)*) => {$(
        impl<$($generics)*> IntoParallelIterator for $sequence
        where
            Self: ParallelSequence,
        {
            type Iter = ParIter<Self>;
            type Item = <Self as Sequence>::Item;

            fn into_par_iter(self) -> ParIter<Self> {
                ParIter(self)
            }
        }
    )*};
}

parallel! {
    [const K: usize] Perms<K>;
    [const K: usize] BytePerms<K>;
    [F, I] Rows<F, I>;
    ['a, F, T] Over<'a, F, T>;
    [S, const K: usize] Arrays<S, K>;
}
