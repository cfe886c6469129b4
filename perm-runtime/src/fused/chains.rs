//! The ends of an iterator chain, as loops that are always inlined.
//!
//! The compiler inlines the standard `fold` into a few callers only, or while it is small. In a fused
//! loop it has dozens, and holds the user's closure. A `HEAVY` loop is written out as well.
#![allow(missing_docs, reason = "each method does what the standard one does")]

use core::any::TypeId;
use core::iter::{Product, Sum, empty};
use core::ops::{Add, Mul};

use crate::base::raw::primitive::{Primitive, write};

/// What `perms!` puts in place of these methods, in a chain over a row's positions.
pub trait Inlined: Iterator + Sized {
    #[inline(always)]
    fn inlined_fold<const HEAVY: bool, B>(
        mut self,
        mut so_far: B,
        mut f: impl FnMut(B, Self::Item) -> B,
    ) -> B {
        macro_rules! turns {
            ($($turn:literal)*) => {$(
                if const { HEAVY || $turn == 0 } {
                    let Some(item) = self.next() else { return so_far };
                    so_far = f(so_far, item);
                }
            )*};
        }
        loop {
            turns!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14);
        }
    }

    #[inline(always)]
    fn inlined_for_each<const HEAVY: bool>(self, mut f: impl FnMut(Self::Item)) {
        self.inlined_fold::<HEAVY, ()>(
            (),
            #[inline(always)]
            |(), item| f(item),
        );
    }

    #[inline(always)]
    fn inlined_map<const HEAVY: bool, B>(
        self,
        f: impl FnMut(Self::Item) -> B,
    ) -> Mapped<Self, impl FnMut(Self::Item) -> B, B, HEAVY> {
        Mapped(self, f, core::marker::PhantomData)
    }

    // The standard forms of these three take the compiler too many rounds to see through. They take
    // other items at other times, so they are only for iterators where nothing can tell.

    #[inline(always)]
    fn inlined_zip<J: IntoIterator>(self, other: J) -> Zip<Self, J::IntoIter> {
        Zip(self, other.into_iter())
    }

    #[inline(always)]
    fn inlined_skip(mut self, items: usize) -> Self {
        if items > 0 {
            self.nth(items - 1);
        }
        self
    }

    #[inline(always)]
    fn inlined_cycle(self) -> Cycle<Self>
    where
        Self: Clone,
    {
        Cycle { round: self.clone(), whole: self }
    }
}

pub struct Zip<A, B>(A, B);

impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> {
    type Item = (A::Item, B::Item);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.1.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let a = self.0.size_hint();
        let b = self.1.size_hint();
        (a.0.min(b.0), a.1.into_iter().chain(b.1).min())
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        step(self, n)
    }
}

pub struct Cycle<I> {
    round: I,
    whole: I,
}

impl<I: Iterator + Clone> Iterator for Cycle<I> {
    type Item = I::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<I::Item> {
        self.round.next().or_else(|| {
            self.round = self.whole.clone();
            self.round.next()
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.whole.clone().cycle().size_hint()
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<I::Item> {
        step(self, n)
    }
}

#[inline(always)]
fn step<I: Iterator>(iterator: &mut I, past: usize) -> Option<I::Item> {
    for _ in 0..past {
        iterator.next()?;
    }
    iterator.next()
}

impl<I: Iterator> Inlined for I {}

pub struct Mapped<I, F, B, const HEAVY: bool>(I, F, core::marker::PhantomData<B>);

impl<I: Iterator, F: FnMut(I::Item) -> B, B, const HEAVY: bool> Iterator
    for Mapped<I, F, B, HEAVY>
{
    type Item = B;

    #[inline(always)]
    fn next(&mut self) -> Option<B> {
        Some(self.1(self.0.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    #[inline(always)]
    fn fold<A, G: FnMut(A, B) -> A>(mut self, start: A, mut combine: G) -> A {
        self.0.inlined_fold::<HEAVY, A>(
            start,
            #[inline(always)]
            |so_far, item| combine(so_far, self.1(item)),
        )
    }

    #[inline(always)]
    fn min(self) -> Option<B>
    where
        B: Ord,
    {
        self.fold(None, |least, item| {
            Some(if let Some(least) = least {
                core::cmp::min_by(least, item, B::cmp)
            } else {
                item
            })
        })
    }

    #[inline(always)]
    fn max(self) -> Option<B>
    where
        B: Ord,
    {
        self.fold(None, |most, item| {
            Some(if let Some(most) = most { core::cmp::max_by(most, item, B::cmp) } else { item })
        })
    }
}

/// For items that are no numbers, the compiler picks the methods of `Iterator` instead. The loop
/// unrolls only if the comparison of the types is a constant from the start, which needs `'static`.
impl<I: Iterator, F: FnMut(I::Item) -> B, B: Summable, const HEAVY: bool> Mapped<I, F, B, HEAVY> {
    #[inline(always)]
    pub fn sum<S: Sum<B> + 'static>(self) -> S {
        if TypeId::of::<B>() == TypeId::of::<S>() {
            same(self.fold(B::sum(empty()), B::add))
        } else {
            S::sum(self)
        }
    }

    #[inline(always)]
    pub fn product<P: Product<B> + 'static>(self) -> P {
        if TypeId::of::<B>() == TypeId::of::<P>() {
            same(self.fold(B::product(empty()), B::mul))
        } else {
            P::product(self)
        }
    }
}

#[inline(always)]
fn same<A: Primitive, B>(value: A) -> B {
    write(value).expect("the types are the same")
}

#[allow(private_bounds, reason = "it seals the trait")]
pub trait Summable: Add<Output = Self> + Mul<Output = Self> + Sum + Product + Primitive {}

macro_rules! numbers {
    ($($number:ty)*) => { $(impl Summable for $number {})* };
}
numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);
