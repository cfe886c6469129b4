//! The checks that the macro puts into a fragment, so that running it shows in no way.

use core::ops::{Deref, DerefMut};

use super::cell::{Ending, TableCell};
use crate::base::raw::erased::{Erased, Reading};
use crate::base::raw::primitive::read;
use crate::scores::problem::score::Score;
use crate::scores::trace::obstacles::Cause;

impl TableCell<'_> {
    /// Comes before `list[index]` in a harmless fragment. `length` is `()` for an unknown list.
    #[inline]
    pub fn check_index<L>(&self, length: L, index: Offset) -> Option<()> {
        match (read::<usize, L>(&length), index) {
            (Some(length), Offset::Known(index)) if index < length => Some(()),
            (Some(_), Offset::Known(_)) | (_, Offset::Overflowed) => self.end(Ending::Failed),
            _ => self.require_reached(),
        }
    }

    /// The same before `list.len()` or `list.iter()`.
    #[inline]
    pub fn check_list<L>(&self, length: L) -> Option<()> {
        read::<usize, L>(&length).map(drop).or_else(|| self.require_reached())
    }

    fn require_reached(&self) -> Option<()> {
        self.has_unchecked_index.set(true);
        if self.is_reached.get() { Some(()) } else { self.end(Ending::Unproven) }
    }

    pub fn watch<T>(&self, value: T) -> Watched<'_, T> {
        Watched { value, cell: self }
    }
}

/// A copy of a variable that a method is called on. A write to it would be lost, so that is refused.
pub struct Watched<'c, T> {
    value: T,
    cell: &'c TableCell<'c>,
}

impl<T> Deref for Watched<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Watched<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.cell.refuse::<()>(Cause::Writes);
        &mut self.value
    }
}

/// An index, worked out without a way to panic.
#[derive(Clone, Copy)]
pub enum Offset {
    Known(usize),
    Overflowed,
    /// It is no `usize`.
    Unknown,
}

macro_rules! offset_operations {
    ($($name:ident: $checked:ident;)*) => {$(
        #[inline]
        pub fn $name(self, other: Self) -> Self {
            match (self, other) {
                (Self::Known(a), Self::Known(b)) => a.$checked(b).map_or(Self::Overflowed, Self::Known),
                (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
                _ => Self::Overflowed,
            }
        }
    )*};
}

impl Offset {
    #[inline]
    pub fn of<T: ?Sized>(value: &T) -> Self {
        match Erased::new(value).read::<usize>() {
            Some(Reading::Number(number)) => Self::Known(number),
            _ => Self::Unknown,
        }
    }

    offset_operations! {
        plus: checked_add;
        minus: checked_sub;
        times: checked_mul;
        divided_by: checked_div;
        modulo: checked_rem;
    }
}

/// Gets at a list in a field, for its length. A packed field cannot be borrowed, and a large array
/// must not be copied to the stack. So a small array is copied, and the call borrows any other list.
pub trait SmallCopy: Copy {
    #[inline(always)]
    fn copied_if_small(self) -> Self {
        self
    }
}

impl<T: ?Sized> SmallCopy for &T {}

macro_rules! small_arrays {
    ($($len:literal)*) => { $(impl<T: Score> SmallCopy for [T; $len] {})* };
}
small_arrays!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);
