//! The ends of an iterator chain, as loops that are always inlined.
//!
//! The compiler inlines the standard `fold` into a few callers only, or while it is small. In a fused
//! loop it has dozens, and holds the user's closure. A `HEAVY` loop is written out as well.
#![allow(missing_docs, reason = "each method does what the standard one does")]

use core::any::{Any, TypeId};
use core::iter::{Product, Sum, empty};
use core::ops::{Add, Mul};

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
    fn inlined_for_each<const HEAVY: bool, B>(self, mut f: impl FnMut(Self::Item) -> B) -> B
    where
        B: Default,
    {
        self.inlined_fold::<HEAVY, B>(
            B::default(),
            #[inline(always)]
            |_, item| f(item),
        )
    }

    #[inline(always)]
    fn inlined_map<const HEAVY: bool, B>(
        self,
        f: impl FnMut(Self::Item) -> B,
    ) -> Mapped<Self, impl FnMut(Self::Item) -> B, B, HEAVY> {
        Mapped(self, f, core::marker::PhantomData)
    }

    // The standard forms of these three take the compiler too many rounds to see through.

    #[inline(always)]
    fn inlined_zip<J: IntoIterator>(
        mut self,
        other: J,
    ) -> impl Iterator<Item = (Self::Item, J::Item)> {
        let mut other = other.into_iter();
        FromFn(super::inlined(
            #[inline(always)]
            move || Some((self.next()?, other.next()?)),
        ))
    }

    #[inline(always)]
    fn inlined_skip(mut self, items: usize) -> Self {
        if items > 0 {
            self.nth(items - 1);
        }
        self
    }

    #[inline(always)]
    fn inlined_cycle(self) -> impl Iterator<Item = Self::Item>
    where
        Self: Clone,
    {
        let mut round = self.clone();
        FromFn(super::inlined(
            #[inline(always)]
            move || {
                round.next().or_else(|| {
                    round = self.clone();
                    round.next()
                })
            },
        ))
    }
}

struct FromFn<F>(F);

impl<T, F: FnMut() -> Option<T>> Iterator for FromFn<F> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        self.0()
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<T> {
        for _ in 0..n {
            self.0()?;
        }
        self.0()
    }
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
            Some(if let Some(least) = least { B::min(least, item) } else { item })
        })
    }

    #[inline(always)]
    fn max(self) -> Option<B>
    where
        B: Ord,
    {
        self.fold(None, |most, item| {
            Some(if let Some(most) = most { B::max(most, item) } else { item })
        })
    }
}

/// For other items these give way to the methods of `Iterator`.
impl<I: Iterator, F: FnMut(I::Item) -> B, B: Number, const HEAVY: bool> Mapped<I, F, B, HEAVY> {
    #[inline(always)]
    pub fn sum<S: Sum<B> + 'static>(self) -> S {
        if is_same::<B, S>() { same(self.fold(B::sum(empty()), B::add)) } else { S::sum(self) }
    }

    #[inline(always)]
    pub fn product<P: Product<B> + 'static>(self) -> P {
        if is_same::<B, P>() {
            same(self.fold(B::product(empty()), B::mul))
        } else {
            P::product(self)
        }
    }
}

#[inline(always)]
fn is_same<A: 'static, B: 'static>() -> bool {
    TypeId::of::<A>() == TypeId::of::<B>()
}

#[inline]
fn same<A: 'static, B: 'static>(value: A) -> B {
    let value: &mut dyn Any = &mut Some(value);
    value.downcast_mut().and_then(Option::take).expect("the types are the same")
}

pub trait Number: Add<Output = Self> + Mul<Output = Self> + Sum + Product + 'static {}

macro_rules! numbers {
    ($($number:ty)*) => { $(impl Number for $number {})* };
}
numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);
