//! Scalar promotion: while a loop runs, a closure's running results are kept in its locals.
//!
//! Each mention of a result still names the user's own place too. That gives the mention its type,
//! and serves whenever the result is not promoted.

use core::borrow::Borrow;

use crate::base::raw::primitive::{copy, is, is_plain};

/// The local copy of a result, while it has one.
pub struct Promoted<T>(Option<T>);

impl<T> Default for Promoted<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Promoted<T> {
    /// Takes a copy, if the result is a primitive or an `Option` of one.
    #[inline(always)]
    pub fn load(&mut self, place: &T) {
        self.0 = copy(place);
    }

    /// The same for a value that is about to be printed, and need then not stay in memory.
    #[inline(always)]
    pub fn copy_of(place: &T) -> Self {
        Self(copy(place))
    }

    /// Gives up the copy, so that it can be written back.
    #[inline(always)]
    pub fn take(&mut self) -> Option<T> {
        self.0.take()
    }

    /// The result, wherever it is now.
    #[inline(always)]
    pub fn get<'a>(&'a self, place: &'a T) -> &'a T {
        self.0.as_ref().unwrap_or(place)
    }

    /// The result, wherever it is now.
    #[inline(always)]
    pub fn get_mut<'a>(&'a mut self, place: &'a mut T) -> &'a mut T {
        self.0.as_mut().unwrap_or(place)
    }
}

/// A packed field cannot be borrowed, so these take a field's address, and only for its type.
impl<T> Promoted<T> {
    /// Whether [`Promoted::load_field`] will take a copy.
    #[inline(always)]
    pub fn can_promote(&self, _place: impl FnOnce() -> *const T) -> bool {
        is_plain::<T>()
    }

    /// Takes a copy, unless it has one.
    #[inline(always)]
    pub fn load_field(&mut self, field: impl Borrow<T>) {
        if self.0.is_none() {
            self.load(field.borrow());
        }
    }

    /// The result, which must be promoted.
    #[inline(always)]
    pub fn field(&self, place: *const T) -> &T {
        self.0.as_ref().unwrap_or_else(|| never_used(place))
    }

    /// The result, which must be promoted.
    #[inline(always)]
    pub fn field_mut(&mut self, place: *mut T) -> &mut T {
        self.0.as_mut().unwrap_or_else(|| never_used(place))
    }
}

/// Stands for a field in code that runs only while the loop has that field's value.
#[inline(always)]
pub fn never_used<'a, T: ?Sized>(_place: *const T) -> &'a mut T {
    unreachable!("this form of a closure runs only while its fields are promoted")
}

/// Copies a field if its type allows that. For any other type, the call borrows the field.
pub trait Peek: Copy {
    /// The field, or a reference to it.
    #[inline(always)]
    fn copy_or_borrow(self) -> Self {
        self
    }
}

impl<T: Copy> Peek for T {}

// The next two ask the compiler what it knows about a place, by the size of a closure that names
// it. A closure that only borrows has one pointer for each path that it captures.

/// Whether a closure needs nothing of any variable.
#[inline(always)]
pub fn captures_nothing<F>(_: F) -> bool {
    const { size_of::<F>() == 0 }
}

/// Whether a place is apart from some others, given closures that borrow it, them, and all.
///
/// The compiler captures a whole struct for a field behind its `Deref`, and a whole union for any
/// of its fields. It then needs fewer pointers for all the places than for the two groups.
#[inline(always)]
pub fn is_disjoint<One, Others, All>(_: One, _: Others, _: All) -> bool {
    const { size_of::<All>() == size_of::<One>() + size_of::<Others>() }
}

/// Whether `*pointer` is the target of a raw pointer, which other pointers may reach too.
#[inline]
pub fn is_raw<P, T>(_pointer: *const P, _target: *const T) -> bool {
    is::<P, *mut T>()
}
