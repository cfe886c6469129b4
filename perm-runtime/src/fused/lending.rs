//! Lends a closure's `Vec` of counters to its loop, which can then tell the compiler that no table
//! overlaps them. For the length of the loan the user's `Vec` is empty.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::probe::Probe;

/// The counters, if they are lent.
pub struct Counters<'a, E>(pub(super) Option<&'a mut [E]>);

impl<E> Counters<'_, E> {
    /// One of them. The marker passes the type of the index on to the [`Lender`].
    #[inline(always)]
    #[track_caller]
    pub fn at<P: Position>(&mut self, position: P, _: PhantomData<P>) -> Option<&mut E> {
        Some(&mut self.0.as_deref_mut()?[position.index()?])
    }
}

/// A `usize`, or `()` for any other index, which may be one that the user taught `Vec`.
pub trait Position {
    fn index(self) -> Option<usize>;
}

impl Position for usize {
    #[inline(always)]
    fn index(self) -> Option<usize> {
        Some(self)
    }
}

impl Position for () {
    #[inline(always)]
    fn index(self) -> Option<usize> {
        None
    }
}

impl Probe<'_, usize> {
    /// The index, as a [`Position`].
    #[inline(always)]
    pub fn position(&self) -> usize {
        *self.0
    }
}

/// Where a `Vec` is while it is lent.
pub struct LentVec<E> {
    #[cfg(feature = "alloc")]
    vec: Vec<E>,
    is_lent: bool,
    counter: PhantomData<E>,
}

impl<E> LentVec<E> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            #[cfg(feature = "alloc")]
            vec: Vec::new(),
            is_lent: false,
            counter: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn counters(&mut self) -> Option<&mut [E]> {
        #[cfg(feature = "alloc")]
        return self.is_lent.then_some(&mut self.vec);
        #[cfg(not(feature = "alloc"))]
        self.is_lent.then_some(&mut [])
    }
}

/// Says in a type whether a closure's list is one that can be lent.
#[derive(Clone, Copy)]
pub struct Lends<const LENDS: bool>;

impl<const LENDS: bool> Lends<LENDS> {
    /// The same as a value.
    #[inline(always)]
    pub fn get(self) -> bool {
        LENDS
    }
}

/// The list that the user indexes, with the `Position` type of its index.
pub struct Lender<'a, T: ?Sized, P>(pub &'a mut T, pub PhantomData<P>);

#[cfg(feature = "alloc")]
impl<E> Lender<'_, Vec<E>, usize> {
    /// Lends the `Vec`, or takes it back.
    #[inline(always)]
    pub fn swap_counters(self, lent: &mut LentVec<E>, _: Lends<true>) {
        core::mem::swap(self.0, &mut lent.vec);
        lent.is_lent ^= true;
    }
}

/// The methods that the compiler picks for any other list.
pub trait NotLent {
    /// Leaves the list where it is.
    #[inline(always)]
    fn swap_counters<E>(self, _: &mut LentVec<E>, _: Lends<false>)
    where
        Self: Sized,
    {
    }

    /// Borrows the list, or what it refers to: a `&mut` parameter need not be `mut` itself.
    #[inline(always)]
    fn as_indexed_place(&mut self) -> &mut Self {
        self
    }
}

impl<T: ?Sized> NotLent for T {}

/// An array may be a packed field, so it is not even borrowed.
pub trait NotBorrowed: Copy {
    /// Takes the place of [`NotLent::as_indexed_place`].
    #[inline(always)]
    fn as_indexed_place(self) -> &'static mut [(); 0] {
        &mut []
    }
}

impl<T: Copy, const N: usize> NotBorrowed for [T; N] {}
