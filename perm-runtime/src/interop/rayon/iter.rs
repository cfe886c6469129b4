//! The parallel iterator of sequences and of pools.

use rayon::iter::plumbing::{self, Consumer, Folder, Producer, ProducerCallback};
use rayon::iter::plumbing::{UnindexedConsumer, UnindexedProducer};
use rayon::prelude::*;

use super::ParallelSequence;
use crate::base::Count;
use crate::families::perms::{BytePerms, Perms};
use crate::pool::{self, PoolFamily, Shape};
use crate::sequence::rows::{Arrays, Over, Rows};
use crate::sequence::{Iter, Sequence, Window};

/// A parallel iterator over the rows of a [`Sequence`], or of a pool's iterator.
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
pub struct ParIter<S>(pub(super) S);

/// An iterator that can be cut by rank.
trait Ranked: DoubleEndedIterator<Item: Send> + Clone + Send {
    fn left(&self) -> Window;

    fn keep(&mut self, part: Window);
}

impl<S: ParallelSequence> Ranked for Iter<S> {
    fn left(&self) -> Window {
        self.remaining()
    }

    fn keep(&mut self, part: Window) {
        self.restart(part);
    }
}

impl<F: PoolFamily + Send, T: Clone + Send, S: Shape<Row<T>: Send> + Send> Ranked
    for pool::Iter<F, T, S>
{
    fn left(&self) -> Window {
        self.window()
    }

    fn keep(&mut self, part: Window) {
        self.narrow(|_| part);
    }
}

macro_rules! parallel_iterators {
    ($([$($generics:tt)*] $rows:ty: $item:ty, $into_iter:expr;)*) => {$(
        impl<$($generics)*> ParallelIterator for ParIter<$rows> {
            type Item = $item;

            fn drive_unindexed<C: UnindexedConsumer<$item>>(self, consumer: C) -> C::Result {
                match self.opt_len() {
                    Some(_) => self.drive(consumer),
                    None => plumbing::bridge_unindexed(Job($into_iter(self.0)), consumer),
                }
            }

            fn opt_len(&self) -> Option<usize> {
                self.0.window().len.to_usize()
            }
        }

        impl<$($generics)*> IndexedParallelIterator for ParIter<$rows> {
            fn len(&self) -> usize {
                self.opt_len()
                    .expect("an indexed parallel iterator needs a count that fits usize: take a range")
            }

            fn drive<C: Consumer<$item>>(self, consumer: C) -> C::Result {
                plumbing::bridge(self, consumer)
            }

            fn with_producer<C: ProducerCallback<$item>>(self, callback: C) -> C::Output {
                self.len();
                callback.callback(Job($into_iter(self.0)))
            }
        }
    )*};
}

parallel_iterators! {
    [S: ParallelSequence] S: S::Item, Iter::new;
    [F: PoolFamily + Send, T: Clone + Send, S: Shape<Row<T>: Send> + Send] pool::Iter<F, T, S>: S::Row<T>, core::convert::identity;
}

/// The rows of one job. As an iterator, its length is known to fit `usize`.
struct Job<I>(I);

impl<I: Ranked> Job<I> {
    fn cut(mut self, rows: Count) -> (Self, Self) {
        let window = self.0.left();
        let mut back = self.0.clone();
        self.0.keep(window.take(rows));
        back.keep(window.skip(rows));
        (self, Self(back))
    }
}

impl<I: Ranked> Producer for Job<I> {
    type Item = I::Item;
    type IntoIter = Self;

    fn into_iter(self) -> Self {
        self
    }

    fn split_at(self, index: usize) -> (Self, Self) {
        self.cut(Count::of(index))
    }
}

impl<I: Ranked> UnindexedProducer for Job<I> {
    type Item = I::Item;

    fn split(self) -> (Self, Option<Self>) {
        let len = self.0.left().len;
        let half = if len.is_boundless() { Count::new(1 << 127) } else { len.div_rem(2).0 };
        if half.is_zero() {
            return (self, None);
        }
        let (front, back) = self.cut(half);
        (front, Some(back))
    }

    fn fold_with<F: Folder<I::Item>>(self, folder: F) -> F {
        folder.consume_iter(self.0)
    }
}

impl<I: Ranked> Iterator for Job<I> {
    type Item = I::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    fn nth(&mut self, n: usize) -> Option<I::Item> {
        self.0.nth(n)
    }

    fn count(self) -> usize {
        self.0.count()
    }

    fn last(self) -> Option<I::Item> {
        self.0.last()
    }

    #[inline]
    fn fold<A, F: FnMut(A, I::Item) -> A>(self, start: A, combine: F) -> A {
        self.0.fold(start, combine)
    }
}

impl<I: Ranked> DoubleEndedIterator for Job<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        self.0.next_back()
    }

    fn nth_back(&mut self, n: usize) -> Option<I::Item> {
        self.0.nth_back(n)
    }
}

impl<I: Ranked> ExactSizeIterator for Job<I> {}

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

impl<F, T, S> IntoParallelIterator for pool::Iter<F, T, S>
where
    ParIter<Self>: ParallelIterator,
{
    type Iter = ParIter<Self>;
    type Item = <ParIter<Self> as ParallelIterator>::Item;

    fn into_par_iter(self) -> ParIter<Self> {
        ParIter(self)
    }
}
