//! What the fused loops over combinations, multicombinations and tuples can run on.

use alloc::vec::Vec;
use core::{array, ops::Range};

use super::{combinations::CombinationFamily, tuples::TupleFamily};
use crate::rows::{Over, Rows, family::Family, writer::Spelling};
use crate::{flow::Flow, fused::Nest, sequence::Sequence};

/// A family that is a nest of loops.
pub trait Nested: Family {
    /// How far a loop starts past the item before, or `None` if it starts at 0.
    const GAP: Option<usize>;

    /// The items that a position takes, before its gaps are left.
    fn range(&self, position: usize) -> Range<usize>;
}

impl<const REPEATS: bool> Nested for CombinationFamily<REPEATS> {
    const GAP: Option<usize> = Some(!REPEATS as usize);

    #[inline(always)]
    fn range(&self, _: usize) -> Range<usize> {
        0..self.n
    }
}

impl Nested for TupleFamily {
    const GAP: Option<usize> = None;

    #[inline(always)]
    fn range(&self, position: usize) -> Range<usize> {
        self.ranges[position].clone()
    }
}

/// The second argument of a fused loop over the family `F`.
#[diagnostic::on_unimplemented(
    message = "this loop cannot run over `{Self}`",
    label = "give a `usize`, a borrowed slice, or a sequence of the loop's own family"
)]
pub trait Pool<F, const K: usize> {
    type Entry;

    fn each<R: Flow>(self, visit: impl FnMut([Self::Entry; K]) -> R) -> R;
}

impl<F: Nested, const K: usize> Pool<F, K> for usize {
    type Entry = usize;

    #[inline(always)]
    fn each<R: Flow>(self, visit: impl FnMut([usize; K]) -> R) -> R {
        Nest::new(F::GAP, [self; K]).run(visit)
    }
}

impl<const K: usize> Pool<TupleFamily, K> for [usize; K] {
    type Entry = usize;

    #[inline(always)]
    fn each<R: Flow>(self, visit: impl FnMut([usize; K]) -> R) -> R {
        Nest::new(None, self).run(visit)
    }
}

macro_rules! borrowed {
    ($([$($generics:tt)*] $items:ty;)*) => {$(
        impl<'a, F: Nested, T, const K: usize, $($generics)*> Pool<F, K> for &'a $items {
            type Entry = &'a T;

            #[inline(always)]
            fn each<R: Flow>(self, mut visit: impl FnMut([&'a T; K]) -> R) -> R {
                let items: &[T] = self;
                Nest::new(F::GAP, [items.len(); K]).run(#[inline(always)] |row| visit(array::from_fn(|at| &items[row[at]])))
            }
        }
    )*};
}
borrowed! {
    [] [T];
    [] Vec<T>;
    [const N: usize] [T; N];
}

impl<F: Nested, const K: usize> Pool<F, K> for &Rows<F> {
    type Entry = usize;

    #[inline(always)]
    #[track_caller]
    fn each<R: Flow>(self, visit: impl FnMut([usize; K]) -> R) -> R {
        assert!(
            self.width() == K,
            "this loop takes rows of {K} items, but the sequence has rows of {}",
            self.width()
        );
        let (Some(first), Some(last)) = (self.get(0), self.iter().next_back()) else {
            return R::PROCEED;
        };
        let [first, last] = [first, last].map(|row| array::from_fn(|at| row[at]));
        let ranges: [Range<usize>; K] = array::from_fn(|at| self.family.range(at));
        Nest::new(F::GAP, ranges.each_ref().map(|range| range.end))
            .starting_at(ranges.map(|range| range.start))
            .run_between(first, last, visit)
    }
}

impl<'a, F: Nested, T, const K: usize> Pool<F, K> for &Over<'a, F, T> {
    type Entry = &'a T;

    #[inline(always)]
    #[track_caller]
    fn each<R: Flow>(self, mut visit: impl FnMut([&'a T; K]) -> R) -> R {
        self.indices().each(
            #[inline(always)]
            |row: [usize; K]| visit(array::from_fn(|at| self.one(row[at]))),
        )
    }
}

macro_rules! entry_points {
    ($($name:ident: $family:ty;)*) => {$(
        /// What a fused loop's macro expands to a call of.
        #[inline(always)]
        #[track_caller]
        pub fn $name<const K: usize, P: Pool<$family, K>, R: Flow>(pool: P, visit: impl FnMut([P::Entry; K]) -> R) -> R {
            pool.each(visit)
        }
    )*};
}
entry_points! {
    each_combination: CombinationFamily<false>;
    each_multicombination: CombinationFamily<true>;
    each_tuple: TupleFamily;
}
