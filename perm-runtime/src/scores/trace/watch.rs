//! Tells whether a method writes to the variable that it is called on.

use core::cell::Cell;
use core::ops::{Deref, DerefMut};

use super::cells::At;

/// A copy of a variable. A write to that would be lost, so it ends the tracing.
pub struct Watched<'a, T>(T, &'a Cell<Option<&'static str>>);

impl At<'_> {
    pub fn watch<T>(&self, value: T) -> Watched<'_, T> {
        Watched(value, &self.lack)
    }
}

impl<T> Deref for Watched<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Watched<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.1.set(Some("writes to a variable"));
        &mut self.0
    }
}
