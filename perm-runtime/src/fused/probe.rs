//! Asks what a value of the user's can do, and compiles whatever the answer.
//!
//! A method of `Probe` itself is picked where its bounds hold, and that of [`Unknown`] elsewhere.

use crate::base::raw::primitive::{read, write};

/// A value in the user's code.
pub struct Probe<'a, T: ?Sized>(pub &'a T);

/// The answers for any other type.
pub trait Unknown {
    /// Gives `()`, since the value is no standard list.
    #[inline(always)]
    fn length(&self) {}

    /// Gives `()`, since the value is no `usize`.
    #[inline(always)]
    fn position(&self) {}
}

impl<T: ?Sized> Unknown for Probe<'_, T> {}

impl<T: StandardList + ?Sized> Probe<'_, T> {
    /// The length of a standard list.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.0.length()
    }
}

/// What [`Probe::length`] gave, or else what the user's own `len` does.
#[inline(always)]
pub fn length_or<L, T>(length: Option<L>, own: T) -> T {
    length.and_then(|length| read::<usize, L>(&length)).and_then(write).unwrap_or(own)
}

pub trait StandardList {
    fn length(&self) -> usize;
}

macro_rules! lists {
    ($($(#[$only:meta])? [$($generics:tt)*] $list:ty, |$this:ident| $length:expr;)*) => {$(
        $(#[$only])?
        impl<$($generics)*> StandardList for $list {
            #[inline(always)]
            fn length(&self) -> usize {
                let $this = self;
                $length
            }
        }
    )*};
}

lists! {
    [T] [T], |slice| slice.len();
    [T, const N: usize] [T; N], |_array| N;
    [] str, |text| text.len();
    [L: StandardList + ?Sized] &L, |borrowed| L::length(borrowed);
    [L: StandardList + ?Sized] &mut L, |borrowed| L::length(borrowed);
    #[cfg(feature = "alloc")] [L: StandardList + ?Sized] alloc::boxed::Box<L>, |boxed| L::length(boxed);
    #[cfg(feature = "alloc")] [T] alloc::vec::Vec<T>, |vec| vec.len();
    #[cfg(feature = "alloc")] [] alloc::string::String, |text| text.len();
}
