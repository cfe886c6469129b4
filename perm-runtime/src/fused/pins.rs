//! Variables of a closure that `perms!` guesses to follow from the length of a row.
//!
//! A closure gets its row and whether it is *pinned*: whether the guesses hold, which makes those
//! variables constants.

use crate::base::raw::primitive::{read, write};

/// The guesses for one closure.
pub trait Pins {
    /// Whether there are any.
    const SOME: bool = true;

    /// Whether they are right for rows of this length.
    fn hold(&self, len: usize) -> bool;
}

impl<F: Fn(usize) -> bool> Pins for F {
    #[inline(always)]
    fn hold(&self, len: usize) -> bool {
        self(len)
    }
}

/// For a closure without guesses.
pub struct Unpinned;

impl Pins for Unpinned {
    const SOME: bool = false;

    #[inline(always)]
    fn hold(&self, _: usize) -> bool {
        true
    }
}

macro_rules! bounds {
    ($($integer:ty)*) => {
        /// A variable as a length, if it is an integer. Any other is left as it is.
        #[inline(always)]
        pub fn bound<T>(variable: &T) -> Option<usize> {
            $(if let Some(bound) = read::<$integer, T>(variable) {
                return Some(usize::try_from(bound).unwrap_or(usize::MAX));
            })*
            None
        }

        #[inline(always)]
        fn of_length<T>(length: usize) -> Option<T> {
            $(if let Some(bound) = write(length as $integer) {
                return Some(bound);
            })*
            None
        }
    };
}
bounds!(usize u8 u32 i32);

/// Whether a bound is so much more than the length of a row.
#[inline(always)]
pub fn is_guess(bound: Option<usize>, len: usize, offset: isize) -> bool {
    bound.is_none_or(|bound| len.checked_add_signed(offset) == Some(bound))
}

/// A variable of a closure, as the constant that it was guessed to be. The closure does not write it,
/// so only another path to it, through a `Deref` of the user's, can make this panic.
#[inline(always)]
#[track_caller]
pub fn pin<T>(actual: T, pinned: bool, len: usize, offset: isize) -> T {
    let (true, Some(bound)) = (pinned, bound(&actual)) else { return actual };
    let guess = len.wrapping_add_signed(offset);
    assert!(
        bound == guess,
        "a loop's bound changed while `perms!` ran: copy it to a variable inside the closure"
    );
    of_length(guess).unwrap_or(actual)
}
