//! What `perms!` can run on at run time.

use alloc::vec::Vec;
use core::{borrow::Borrow, ops::Range, ops::RangeInclusive};

use super::{any_size::each_order, body::Body, body::LocalTypes, speculation::Speculation};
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

    fn rows(self) -> Part<Self::Item>;
}

/// Some of the orders of some items.
pub struct Part<T> {
    pub(crate) items: Vec<T>,
    /// The length of a row, which may take only the first items of an order.
    len: usize,
    window: Window,
}

#[track_caller]
fn whole<T>(items: impl Iterator<Item = T>) -> Part<T> {
    let len = items.size_hint().0;
    assert!(len <= MAX_ITEMS, "`perms!` got {len} items or more, past the limit of {MAX_ITEMS}");
    Part { items: items.collect(), len, window: Window::whole(Count::factorial(len)) }
}

macro_rules! orders {
    ($([$($generics:tt)*] $orders:ty $(where [$($bounds:tt)*])?: $item:ty, |$this:ident| $items:expr;)*) => {$(
        impl<$($generics)*> Orders for $orders $(where $($bounds)*)? {
            type Item = $item;

            #[inline]
            #[track_caller]
            fn rows(self) -> Part<$item> {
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
    fn rows(self) -> Part<usize> {
        Part { items: (0..self.family.n).collect(), len: self.width(), window: self.window() }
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
    let items = orders.rows().items;
    let part = part.borrow();
    assert!(
        part.family.n == items.len(),
        "this loop rearranges {} items, but the part is of the permutations of {}",
        items.len(),
        part.family.n
    );
    Part { items, len: part.width(), window: part.window() }
}

impl<T: Clone> Orders for Part<T> {
    type Item = T;

    fn rows(self) -> Self {
        self
    }
}

/// What `perms!` expands to a call of.
#[inline(always)]
#[track_caller]
pub fn each_of<const DEPTH: usize, O: Orders, S: LocalTypes, R: Flow>(
    orders: O,
    speculation: impl Speculation,
    function: impl FnMut(&[O::Item]) -> R,
    body: impl for<'a> Body<&'a [O::Item], S, R>,
) -> R {
    let Part { items, len, window } = orders.rows();
    each_order::<DEPTH, _, S, R>(items, len, window, speculation, function, body)
}
