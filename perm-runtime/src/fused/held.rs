//! A closure's results while a loop runs. Each mention also names the result's home, which serves
//! whenever the result is not held, and gives the mention the user's own type.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::{borrow::Borrow, marker::PhantomData, mem::MaybeUninit};

use super::probe::Probe;
use crate::base::raw::primitive::{copy, copy_to, is, is_plain};
use crate::perm::Perm;

/// A local copy of a result.
pub struct Held<T>(Option<T>);

impl<T> Default for Held<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Held<T> {
    /// Takes a copy, if it is a primitive or an `Option` of one.
    #[inline(always)]
    pub fn hold(&mut self, home: &T) {
        self.0 = copy(home);
    }

    /// The same for a value that is about to be printed, and need then not stay in memory.
    #[inline(always)]
    pub fn copy_of(home: &T) -> Self {
        Self(copy(home))
    }

    /// The value to write back.
    #[inline(always)]
    pub fn release(&mut self) -> Option<T> {
        self.0.take()
    }

    /// The result.
    #[inline(always)]
    pub fn get<'a>(&'a self, home: &'a T) -> &'a T {
        self.0.as_ref().unwrap_or(home)
    }

    /// The result.
    #[inline(always)]
    pub fn get_mut<'a>(&'a mut self, home: &'a mut T) -> &'a mut T {
        self.0.as_mut().unwrap_or(home)
    }
}

/// A field may be packed, so these take its address, which only tells its type.
impl<T> Held<T> {
    /// Whether [`Held::resume`] will take a copy.
    #[inline(always)]
    pub fn can_hold(&self, _home: impl FnOnce() -> *const T) -> bool {
        is_plain::<T>()
    }

    /// Takes a copy, unless it has one.
    #[inline(always)]
    pub fn resume(&mut self, home: impl Borrow<T>) {
        if self.0.is_none() {
            self.hold(home.borrow());
        }
    }

    /// The result, which is held.
    #[inline(always)]
    pub fn field(&self, home: *const T) -> &T {
        self.0.as_ref().unwrap_or_else(|| lent_out(home))
    }

    /// The result, which is held.
    #[inline(always)]
    pub fn field_mut(&mut self, home: *mut T) -> &mut T {
        self.0.as_mut().unwrap_or_else(|| lent_out(home))
    }
}

/// Stands for a field while the loop has its value.
#[inline(always)]
pub fn lent_out<'a, T: ?Sized>(_home: *const T) -> &'a mut T {
    unreachable!("only the form of a closure that holds its fields names them so")
}

/// Copies a field if its type allows that. Any other is borrowed by the call.
pub trait Peek: Copy {
    /// The field, or a reference to it.
    #[inline(always)]
    fn peek_at_result(self) -> Self {
        self
    }
}

impl<T: Copy> Peek for T {}

/// Whether a place is part of a variable, with no `Deref` of the user's on the way. Then the borrow
/// checker lets nothing else reach it. The closures are `|| { let _ = place; }`, which captures only
/// what a `Deref` needs, and `|| { let _ = &raw const place; }`, which captures anything but a static.
#[inline(always)]
pub fn is_direct<Names, Borrows>(_: Names, _: Borrows) -> bool {
    const { size_of::<Names>() == 0 && size_of::<Borrows>() != 0 }
}

/// Other raw pointers may reach what one points to.
#[inline]
pub fn is_raw<P, T>(_pointer: *const P, _target: *const T) -> bool {
    is::<P, *mut T>()
}

/// Room for a detour's own copy of the row. If it printed the loop's, that would have to stay in memory.
pub struct Spare([MaybeUninit<u128>; 16]);

impl Spare {
    /// With nothing in it.
    pub const EMPTY: Self = Self([const { MaybeUninit::uninit() }; 16]);
}

/// A row of `perms!`.
pub trait Detach<'a> {
    /// The same row, in the spare if its items are numbers.
    fn detach(self, spare: &'a mut Spare) -> Self;
}

impl<const K: usize> Detach<'_> for Perm<K> {
    #[inline(always)]
    fn detach(self, _: &mut Spare) -> Self {
        self
    }
}

impl<'a, T> Detach<'a> for &'a [T] {
    #[inline(always)]
    fn detach(self, spare: &'a mut Spare) -> Self {
        copy_to(self, &mut spare.0).unwrap_or(self)
    }
}

impl<'a, T, const K: usize> Detach<'a> for &'a [T; K] {
    #[inline(always)]
    fn detach(self, spare: &'a mut Spare) -> Self {
        self.as_slice().detach(spare).first_chunk().unwrap_or(self)
    }
}

/// The counters of a `Vec`, if it is lent.
pub struct Cells<'a, E>(pub(super) Option<&'a mut [E]>);

impl<E> Cells<'_, E> {
    /// One of them. The marker collects the type of the index for [`Lender`].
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
pub struct List<E> {
    #[cfg(feature = "alloc")]
    vec: Vec<E>,
    is_lent: bool,
    cell: PhantomData<E>,
}

impl<E> List<E> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            #[cfg(feature = "alloc")]
            vec: Vec::new(),
            is_lent: false,
            cell: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn cells(&mut self) -> Option<&mut [E]> {
        #[cfg(feature = "alloc")]
        return self.is_lent.then_some(&mut self.vec);
        #[cfg(not(feature = "alloc"))]
        self.is_lent.then_some(&mut [])
    }
}

/// Says in a type whether a list is lent.
#[derive(Clone, Copy)]
pub struct Lends<const LENDS: bool>;

impl<const LENDS: bool> Lends<LENDS> {
    /// The same as a value.
    #[inline(always)]
    pub fn is_so(self) -> bool {
        LENDS
    }
}

/// What the user indexes, and by what.
pub struct Lender<'a, T: ?Sized, P>(pub &'a mut T, pub PhantomData<P>);

#[cfg(feature = "alloc")]
impl<E> Lender<'_, Vec<E>, usize> {
    /// Lends the `Vec`, or takes it back.
    #[inline(always)]
    pub fn swap_cells(self, list: &mut List<E>, _: Lends<true>) {
        core::mem::swap(self.0, &mut list.vec);
        list.is_lent ^= true;
    }
}

/// The methods for any other type.
pub trait Unlent {
    /// It stays where it is.
    #[inline(always)]
    fn swap_cells<E>(self, _: &mut List<E>, _: Lends<false>)
    where
        Self: Sized,
    {
    }

    /// Borrows it, or what it refers to: a `&mut` parameter need not be `mut` itself.
    #[inline(always)]
    fn as_indexed_place(&mut self) -> &mut Self {
        self
    }
}

impl<T: ?Sized> Unlent for T {}

/// An array may be packed, and is never lent.
pub trait Unborrowed: Copy {
    /// Takes the place of [`Unlent::as_indexed_place`].
    #[inline(always)]
    fn as_indexed_place(self) -> &'static mut [(); 0] {
        &mut []
    }
}

impl<T: Copy, const N: usize> Unborrowed for [T; N] {}
