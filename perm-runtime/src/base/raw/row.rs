//! An owned row that needs no heap while it is short.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};
use core::{mem::MaybeUninit, mem::needs_drop, slice};

/// The most items that a row holds without the heap.
pub(crate) const INLINE: usize = 16;

/// A row of your own items, as the iterators of a [pool](crate::pool) give it.
///
/// It derefs to a slice, and compares, hashes and prints as one. Up to 16 items lie in the row
/// itself, which is always that large: pool references to large items, and keep many short rows as `Vec`s.
///
/// ```
/// use perm_runtime::prelude::*;
///
/// let row = "abc".chars().pool().permutations(2).last().unwrap();
/// assert_eq!(row, ['c', 'b']);
/// assert_eq!(row.into_iter().collect::<String>(), "cb");
/// ```
pub struct Row<T>(Store<T>);

macro_rules! store {
    ($($variant:ident $len:literal)*) => {
        /// The tag of an inline row is its length. With a variant for each length the compiler
        /// writes the drop code, so a row may outlive what it borrows, just as a `Vec` may.
        #[repr(usize)]
        #[allow(dead_code, reason = "most variants are made by writing the tag")]
        enum Store<T> {
            $($variant([T; $len]) = $len,)*
            Heap(Vec<T>),
        }
    };
}
store!(L0 0 L1 1 L2 2 L3 3 L4 4 L5 5 L6 6 L7 7 L8 8 L9 9 L10 10 L11 11 L12 12 L13 13 L14 14 L15 15 L16 16);

/// The layout that `repr(usize)` gives the longest inline variant. The others are its prefixes.
#[repr(C)]
struct Inline<T> {
    len: usize,
    items: [T; INLINE],
}

impl<T> Row<T> {
    pub(crate) const EMPTY: Self = Self(Store::L0([]));

    /// If `item` panics, those made so far are dropped.
    #[inline(always)]
    pub(crate) fn from_fn(len: usize, mut item: impl FnMut(usize) -> T) -> Self {
        if len > INLINE {
            return Self::from_vec((0..len).map(item).collect());
        }
        let mut row = Self(Store::L0([]));
        let inline = (&raw mut row.0).cast::<Inline<T>>();
        // At constant places the items stay in registers until the row has reached its owner. A
        // loop would store them, and each move of the row would then wait for those stores.
        macro_rules! write {
            ($at:literal $($later:literal)*) => {
                if $at < len {
                    let item = item($at);
                    // SAFETY: a `Store` has the room and the alignment of an `Inline`. The tag only
                    // counts items that are written, and lags only if they have nothing to drop.
                    unsafe {
                        (&raw mut (*inline).items[$at]).write(item);
                        if const { needs_drop::<T>() } {
                            (*inline).len = $at + 1;
                        }
                    }
                    write!($($later)*);
                }
            };
            () => {};
        }
        write!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        // SAFETY: that many items have been written.
        unsafe { (*inline).len = len };
        row
    }

    /// The first `len` items. The others are forgotten.
    #[inline(always)]
    pub(crate) fn from_padded(items: [T; INLINE], len: usize) -> Self {
        let mut row = Self(Store::L16(items));
        // SAFETY: each shorter variant is a prefix of this one.
        unsafe { (*(&raw mut row.0).cast::<Inline<T>>()).len = len.min(INLINE) };
        row
    }

    #[inline(always)]
    pub(crate) const fn from_vec(items: Vec<T>) -> Self {
        Self(Store::Heap(items))
    }

    /// Appends an item, unless the row is full or on the heap.
    #[inline(always)]
    pub(crate) fn push_inline(&mut self, item: T) -> Result<(), T> {
        let len = self.tag();
        let inline = (&raw mut self.0).cast::<Inline<T>>();
        if len >= INLINE {
            return Err(item);
        }
        // SAFETY: the row is inline, slot `len` exists, and the new tag counts it once it is written.
        unsafe {
            (&raw mut (*inline).items).cast::<T>().add(len).write(item);
            (*inline).len = len + 1;
        }
        Ok(())
    }

    /// Takes off the last item.
    ///
    /// ```
    /// # use perm_runtime::pool::Row;
    /// assert_eq!(Row::from_iter([1, 2]).pop(), Some(2));
    /// ```
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if let Store::Heap(items) = &mut self.0 {
            return items.pop();
        }
        let last = self.tag().checked_sub(1)?;
        let inline = (&raw mut self.0).cast::<Inline<T>>();
        // SAFETY: the row is inline and holds the item `last`, which the new tag no longer counts.
        unsafe {
            (*inline).len = last;
            Some((&raw const (*inline).items).cast::<T>().add(last).read())
        }
    }

    /// The row as a `Vec`, which it is from now on.
    #[inline]
    pub(crate) fn spill(&mut self) -> &mut Vec<T> {
        if let len @ ..=INLINE = self.tag() {
            let mut items = Vec::<T>::with_capacity(len);
            let inline = (&raw mut self.0).cast::<Inline<T>>();
            // SAFETY: the `len` items move to room that was made for them, and the tag disowns them.
            unsafe {
                items
                    .as_mut_ptr()
                    .copy_from_nonoverlapping((&raw const (*inline).items).cast(), len);
                (*inline).len = 0;
                items.set_len(len);
            }
            self.0 = Store::Heap(items);
        }
        let Store::Heap(items) = &mut self.0 else { unreachable!() };
        items
    }

    /// Moves the items of an inline row to the front of `out`, and says how many there were.
    #[inline(always)]
    pub(super) fn move_inline(&mut self, out: &mut [MaybeUninit<T>; INLINE]) -> Option<usize> {
        let len = self.tag();
        let inline = (&raw mut self.0).cast::<Inline<T>>();
        if len > INLINE {
            return None;
        }
        // SAFETY: all the room is copied as it is, written or not, and the tag disowns the items.
        unsafe {
            *out = (&raw const (*inline).items).cast::<[MaybeUninit<T>; INLINE]>().read();
            (*inline).len = 0;
        }
        Some(len)
    }

    #[inline(always)]
    fn tag(&self) -> usize {
        // SAFETY: an enum with `repr(usize)` starts with its tag.
        unsafe { *(&raw const self.0).cast::<usize>() }
    }
}

impl Row<usize> {
    /// Clearing all the room is quicker than a call to clear some of it.
    #[inline(always)]
    pub(crate) fn zeros(len: usize) -> Self {
        if len > INLINE {
            return Self::from_vec(alloc::vec![0; len]);
        }
        Self::from_padded([0; INLINE], len)
    }
}

impl<T> Deref for Row<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        if let Store::Heap(items) = &self.0 {
            return items;
        }
        let inline = (&raw const self.0).cast::<Inline<T>>();
        // SAFETY: every other variant holds as many items as its tag says, where `Inline` has them.
        unsafe { slice::from_raw_parts((&raw const (*inline).items).cast(), (*inline).len) }
    }
}

impl<T> DerefMut for Row<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Store::Heap(items) => items,
            store => {
                let inline = (&raw mut *store).cast::<Inline<T>>();
                // SAFETY: as in `deref`, and the unique borrow carries over.
                unsafe {
                    slice::from_raw_parts_mut((&raw mut (*inline).items).cast(), (*inline).len)
                }
            }
        }
    }
}
