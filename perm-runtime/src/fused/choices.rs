//! What the fused loops over combinations, multicombinations and tuples can run on.

use core::array;
use core::ops::{Range, RangeInclusive};

use super::body::{Body, LocalTypes, run};
use super::{nest::Nest, orders::Items};
use crate::base::Flow;
use crate::families::{combinations::CombinationFamily, tuples::TupleFamily};
use crate::sequence::Sequence;
use crate::sequence::rows::{Over, Rows, family::Family, spelling::Spelling};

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
    label = "give a `usize`, a range, a borrowed slice, or a sequence of the loop's own family"
)]
pub trait Choices<F, const K: usize> {
    type Entry: Copy;

    fn each<R: Flow>(self, visit: impl FnMut([Self::Entry; K]) -> R) -> R;
}

impl<F: Nested, const K: usize> Choices<F, K> for usize {
    type Entry = usize;

    #[inline(always)]
    fn each<R: Flow>(self, visit: impl FnMut([usize; K]) -> R) -> R {
        Nest::new(F::GAP, [self; K]).run(visit)
    }
}

impl<const K: usize> Choices<TupleFamily, K> for [usize; K] {
    type Entry = usize;

    #[inline(always)]
    fn each<R: Flow>(self, visit: impl FnMut([usize; K]) -> R) -> R {
        Nest::new(None, self).run(visit)
    }
}

impl<'a, F: Nested, S: Items + ?Sized, const K: usize> Choices<F, K> for &'a S {
    type Entry = &'a S::Item;

    #[inline(always)]
    fn each<R: Flow>(self, mut visit: impl FnMut([&'a S::Item; K]) -> R) -> R {
        let items = self.items();
        Nest::new(F::GAP, [items.len(); K]).run(
            #[inline(always)]
            |row| visit(array::from_fn(|at| &items[row[at]])),
        )
    }
}

macro_rules! ranges {
    ($($range:ident)*) => {$(
        impl<F: Nested, N: Integer, const K: usize> Choices<F, K> for $range<N>
        where
            Self: Iterator<Item = N>,
        {
            type Entry = N;

            #[inline(always)]
            #[track_caller]
            fn each<R: Flow>(mut self, mut visit: impl FnMut([N; K]) -> R) -> R {
                let len = self.size_hint().1.expect("the range has more than usize::MAX numbers");
                let first = self.next().unwrap_or_default();
                Nest::new(F::GAP, [len; K]).run(#[inline(always)] |row| visit(array::from_fn(|at| first.plus(row[at]))))
            }
        }
    )*};
}
ranges!(Range RangeInclusive);

/// What a range may be of.
pub trait Integer: Copy + Default {
    /// For a sum that fits, though the offset alone may not.
    fn plus(self, offset: usize) -> Self;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {
            #[inline(always)]
            fn plus(self, offset: usize) -> Self {
                self.wrapping_add(offset as Self)
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl<F: Nested, const K: usize> Choices<F, K> for &Rows<F> {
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

impl<'a, F: Nested, T, const K: usize> Choices<F, K> for &Over<'a, F, T> {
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
        pub fn $name<const K: usize, P: Choices<$family, K>, S: LocalTypes, R: Flow>(
            pool: P,
            mut function: impl FnMut([P::Entry; K]) -> R,
            mut body: impl Body<[P::Entry; K], S, R>,
        ) -> R {
            run(&mut body, #[inline(always)] move |visitor| {
                pool.each(#[inline(always)] |row| visitor.visit(row, false, &mut function).result)
            })
        }
    )*};
}
entry_points! {
    each_combination: CombinationFamily<false>;
    each_multicombination: CombinationFamily<true>;
    each_tuple: TupleFamily;
}
