//! What `perms!` can run on at run time.

use alloc::vec::Vec;
use core::{borrow::Borrow, ops::Range, ops::RangeInclusive};

use super::{any_size::each_order, body::Body, body::Shape, pins::Pins};
use crate::base::{Count, Flow};
use crate::families::permutations::Permutations;
use crate::sequence::{Sequence, Source, Window, rows::checks::MAX_ITEMS};

/// The first argument of `perms!`, where that is no constant.
#[diagnostic::on_unimplemented(
    message = "`perms!` cannot rearrange `{Self}`",
    label = "give a `usize`, a range, a slice, array or `Vec` of `Clone` items, or `&Permutations`"
)]
pub trait Orders {
    type Item: Clone;

    /// The items, the length of a row, and the ranks.
    fn rows(self) -> (Vec<Self::Item>, usize, Window);
}

#[track_caller]
fn whole<T>(items: impl Iterator<Item = T>) -> (Vec<T>, usize, Window) {
    let len = items.size_hint().0;
    assert!(len <= MAX_ITEMS, "`perms!` got {len} items or more, past the limit of {MAX_ITEMS}");
    (items.collect(), len, Window::whole(Count::factorial(len)))
}

macro_rules! orders {
    ($([$($generics:tt)*] $orders:ty $(where [$($bounds:tt)*])?: $item:ty, |$this:ident| $items:expr;)*) => {$(
        impl<$($generics)*> Orders for $orders $(where $($bounds)*)? {
            type Item = $item;

            #[inline]
            #[track_caller]
            fn rows(self) -> (Vec<$item>, usize, Window) {
                let $this = self;
                whole($items)
            }
        }
    )*};
}

orders! {
    [] usize: usize, |n| 0..n;
    [T: Clone] Range<T> where [Self: Iterator<Item = T>]: T, |range| range;
    [T: Clone] RangeInclusive<T> where [Self: Iterator<Item = T>]: T, |range| range;
    [T: Clone] Vec<T>: T, |vec| vec.into_iter();
    [T: Clone, const N: usize] [T; N]: T, |array| array.into_iter();
    [S: Items<Item: Clone> + ?Sized] &S: S::Item, |slice| slice.items().iter().cloned();
    [S: Items<Item: Clone> + ?Sized] &mut S: S::Item, |slice| S::items(slice).iter().cloned();
}

impl Orders for &Permutations {
    type Item = usize;

    #[inline]
    fn rows(self) -> (Vec<usize>, usize, Window) {
        ((0..self.family.n).collect(), self.width(), self.window())
    }
}

/// A slice, behind any number of references.
pub trait Items {
    type Item;

    fn items(&self) -> &[Self::Item];
}

macro_rules! items {
    ($([$($generics:tt)*] $items:ty: $item:ty, |$this:ident| $slice:expr;)*) => {$(
        impl<$($generics)*> Items for $items {
            type Item = $item;

            #[inline(always)]
            fn items(&self) -> &[$item] {
                let $this = self;
                $slice
            }
        }
    )*};
}

items! {
    [T] [T]: T, |slice| slice;
    [T] Vec<T>: T, |vec| vec;
    [T] alloc::boxed::Box<[T]>: T, |boxed| boxed;
    [T, const N: usize] [T; N]: T, |array| array;
    [T] crate::base::raw::row::Row<T>: T, |row| row;
    [S: Items + ?Sized] &S: S::Item, |borrowed| (**borrowed).items();
    [S: Items + ?Sized] &mut S: S::Item, |borrowed| (**borrowed).items();
}

/// Cuts the orders of some items down to a part of the permutations of as many.
#[track_caller]
pub fn part_of<O: Orders>(orders: O, part: impl Borrow<Permutations>) -> Part<O::Item> {
    let ((items, ..), part) = (orders.rows(), part.borrow());
    assert!(
        part.family.n == items.len(),
        "this loop rearranges {} items, but the part is of the permutations of {}",
        items.len(),
        part.family.n
    );
    Part((items, part.width(), part.window()))
}

pub struct Part<T>((Vec<T>, usize, Window));

impl<T: Clone> Orders for Part<T> {
    type Item = T;

    fn rows(self) -> (Vec<T>, usize, Window) {
        self.0
    }
}

/// What `perms!` expands to a call of.
#[inline(always)]
#[track_caller]
pub fn each_of<const DEPTH: usize, O: Orders, S: Shape, R: Flow>(
    orders: O,
    pins: impl Pins,
    given: impl FnMut(&[O::Item]) -> R,
    body: impl for<'a> Body<&'a [O::Item], S, R>,
) -> R {
    let (items, len, window) = orders.rows();
    each_order::<DEPTH, _, S, R>(items, len, window, pins, given, body)
}
