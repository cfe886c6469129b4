//! Speculated bounds: variables of a closure that `perms!` guesses to follow from a row's length.
//!
//! The guesses are tested once, before the loop. Where they hold, those variables are constants in
//! the unrolled code, so that the closure's own loops unroll too.

use crate::base::raw::primitive::{read, write};

/// The guesses for one closure.
pub trait Speculation {
    /// Whether there are any.
    const HAS_GUESSES: bool = true;

    /// Whether they are all right for rows of this length.
    fn holds(&self, len: usize) -> bool;
}

impl<F: Fn(usize) -> bool> Speculation for F {
    #[inline(always)]
    fn holds(&self, len: usize) -> bool {
        self(len)
    }
}

/// For a closure without guesses.
pub struct NoSpeculation;

impl Speculation for NoSpeculation {
    const HAS_GUESSES: bool = false;

    #[inline(always)]
    fn holds(&self, _: usize) -> bool {
        true
    }
}

macro_rules! bounds {
    ($($integer:ty)*) => {
        /// A variable as a length, if it has one of the usual integer types.
        #[inline(always)]
        pub fn as_length<T>(variable: &T) -> Option<usize> {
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

/// Whether a bound is `offset` more than the length of a row. One that is no length needs no guess.
#[inline(always)]
pub fn is_as_guessed(bound: Option<usize>, len: usize, offset: isize) -> bool {
    bound.is_none_or(|bound| len.checked_add_signed(offset) == Some(bound))
}

/// A bound's value, as the constant that it was guessed to be if the guesses hold.
///
/// The macro has seen to it that the closure does not write the bound. The assertion is for what it
/// cannot see: another field of a union, or a method of the user's with a standard name.
#[inline(always)]
#[track_caller]
pub fn speculated<T>(actual: T, guesses_hold: bool, len: usize, offset: isize) -> T {
    let (true, Some(bound)) = (guesses_hold, as_length(&actual)) else { return actual };
    let guess = len.wrapping_add_signed(offset);
    assert!(
        bound == guess,
        "a loop's bound changed while `perms!` ran: copy it to a variable inside the closure"
    );
    of_length(guess).unwrap_or(actual)
}
