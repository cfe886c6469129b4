//! Gives a cold path its own copy of the row. If it borrowed the loop's row, that could not stay
//! in registers.

use core::mem::MaybeUninit;

use crate::base::raw::primitive::copy_to;
use crate::perm::Perm;

/// Room for the copy.
pub struct RowBuffer([MaybeUninit<u128>; 16]);

impl RowBuffer {
    /// A buffer with nothing in it.
    pub const EMPTY: Self = Self([const { MaybeUninit::uninit() }; 16]);
}

/// A row of `perms!`.
pub trait CopyRow<'a> {
    /// The same row, in the buffer if its items are numbers.
    fn copy_row(self, buffer: &'a mut RowBuffer) -> Self;
}

impl<const K: usize> CopyRow<'_> for Perm<K> {
    #[inline(always)]
    fn copy_row(self, _: &mut RowBuffer) -> Self {
        self
    }
}

impl<'a, T> CopyRow<'a> for &'a [T] {
    #[inline(always)]
    fn copy_row(self, buffer: &'a mut RowBuffer) -> Self {
        copy_to(self, &mut buffer.0).unwrap_or(self)
    }
}

impl<'a, T, const K: usize> CopyRow<'a> for &'a [T; K] {
    #[inline(always)]
    fn copy_row(self, buffer: &'a mut RowBuffer) -> Self {
        self.as_slice().copy_row(buffer).first_chunk().unwrap_or(self)
    }
}
