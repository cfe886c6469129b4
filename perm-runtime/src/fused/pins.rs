//! Variables of a closure that `perms!` guesses to follow from the length of a row.
//!
//! A closure gets its row and whether it is *pinned*: whether the guesses hold, which makes those
//! variables constants.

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

/// A variable of a closure, as the constant that it was guessed to be.
#[inline(always)]
#[track_caller]
pub fn pin(actual: usize, pinned: bool, guess: usize) -> usize {
    if !pinned {
        return actual;
    }
    assert!(
        actual == guess,
        "a loop's bound changed while `perms!` ran: copy it to a variable inside the closure"
    );
    guess
}

/// For a function that stands in the closure's place.
#[inline(always)]
pub fn unpinned<Row, R>(mut visit: impl FnMut(Row) -> R) -> impl FnMut(Row, bool) -> R {
    super::inlined(
        #[inline(always)]
        move |row, _| visit(row),
    )
}
