//! Reads a number out of a value of any type, in code that is compiled once.

use core::{any::TypeId, marker::PhantomData, mem::transmute_copy};

use super::primitive::{Primitive, is};

/// A reference whose type is known only at run time.
#[derive(Clone, Copy)]
pub(crate) struct Erased<'a> {
    id: TypeId,
    pointer: *const (),
    borrow: PhantomData<&'a ()>,
}

/// A number, or an `Option` of one.
pub(crate) enum Reading<P> {
    Number(P),
    Option(Option<P>),
}

impl<'a> Erased<'a> {
    #[inline]
    pub(crate) fn new<T: ?Sized>(value: &'a T) -> Self {
        Self {
            id: typeid::of::<T>(),
            pointer: core::ptr::from_ref(value).cast(),
            borrow: PhantomData,
        }
    }

    /// Sees through references.
    #[inline]
    pub(crate) fn read<P: Primitive>(self) -> Option<Reading<P>> {
        macro_rules! shapes {
            ($($shape:ty: $reading:expr;)*) => {$(
                if self.id == TypeId::of::<$shape>() {
                    // SAFETY: the value has this type, but for the lifetimes of its references. They
                    // outlive `'a`, and only the number leaves this function.
                    return Some($reading(unsafe { *self.pointer.cast::<$shape>() }));
                }
            )*};
        }
        shapes! {
            P: Reading::Number;
            &P: |number: &P| Reading::Number(*number);
            &&P: |number: &&P| Reading::Number(**number);
            Option<P>: Reading::Option;
            &Option<P>: |number: &Option<P>| Reading::Option(*number);
            Option<&P>: |number: Option<&P>| Reading::Option(number.copied());
        }
        None
    }
}

/// Shared references to items, which are as good with any shorter lifetimes.
pub(crate) trait Lasting: Copy + 'static {}

impl Lasting for &'static usize {}
impl Lasting for &'static &'static usize {}
impl Lasting for &'static [usize] {}

/// The reference as a `T`, if that is its type but for lifetimes.
#[inline]
pub(crate) fn lend<L: Lasting, T>(reference: L) -> Option<T> {
    // SAFETY: `T` is `L` with other lifetimes, none longer than `'static`, and `L` is covariant in them.
    is::<T, L>().then(|| unsafe { transmute_copy(&reference) })
}
