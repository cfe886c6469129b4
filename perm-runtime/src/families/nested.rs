//! What the fused loops over combinations, multicombinations and tuples can run on.

use alloc::vec::Vec;
use core::array;

use super::{combinations::Ascending, tuples::MixedRadix};
use crate::fused::{Flow, Nest};
use crate::rows::family::Family;
use crate::{Over, Rows, Sequence};

/// A family that is a nest of loops.
pub trait Nested: Family {
    /// How far a loop starts past the item before, or `None` if it starts at 0.
    const GAP: Option<usize>;

    /// Where the loop at a position ends.
    fn end(&self, position: usize) -> usize;
}

impl<const GAP: usize> Nested for Ascending<GAP> {
    const GAP: Option<usize> = Some(GAP);

    fn end(&self, _: usize) -> usize {
        self.n
    }
}

impl Nested for MixedRadix {
    const GAP: Option<usize> = None;

    fn end(&self, position: usize) -> usize {
        self.radices[position]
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

impl<const K: usize> Pool<MixedRadix, K> for [usize; K] {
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
        Nest::new(F::GAP, array::from_fn(|at| self.family.end(at))).run_between(first, last, visit)
    }
}

impl<'a, F: Nested, T, const K: usize> Pool<F, K> for &Over<'a, F, T> {
    type Entry = &'a T;

    #[inline(always)]
    #[track_caller]
    fn each<R: Flow>(self, mut visit: impl FnMut([&'a T; K]) -> R) -> R {
        self.indices().each(
            #[inline(always)]
            |row: [usize; K]| visit(array::from_fn(|at| self.item(row[at]))),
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
    each_combination: Ascending<1>;
    each_multicombination: Ascending<0>;
    each_tuple: MixedRadix;
}
