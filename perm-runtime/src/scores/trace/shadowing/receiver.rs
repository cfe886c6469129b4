//! Takes the type of a receiver apart, and finds where the standard library has a method for it.

use alloc::{
    boxed::Box, collections::BTreeMap, collections::BTreeSet, rc::Rc, string::String, vec::Vec,
};
use core::marker::PhantomData;

use super::lookup::{
    AtClone, AtOnce, AtShared, AtTarget, AtUnique, AtUniqueSlice, AtValue, Bare, Earlier, Lists,
    Nowhere, Shared, Unique,
};
use crate::scores::trace::typing::TypeWitness;

/// A receiver that is an `X` behind some references.
pub struct Receiver<References, X: ?Sized>(PhantomData<References>, PhantomData<X>);

/// The same, with the receiver of a standard method.
pub struct Located<References, X: ?Sized, At>(Receiver<References, X>, PhantomData<At>);

impl<R, X: ?Sized> Receiver<R, X> {
    const NEW: Self = Self(PhantomData, PhantomData);

    fn at<At>(&self) -> Located<R, X, At> {
        Located(Self::NEW, PhantomData)
    }

    pub fn target<'a>(self) -> &'a mut X {
        unreachable!("this code is only there for its types")
    }
}

impl<T: ?Sized> TypeWitness<T> {
    pub fn receiver(self) -> Receiver<Bare, T> {
        Receiver::NEW
    }
}

impl<R, T: ?Sized> Receiver<R, &T> {
    pub fn peel(self) -> Receiver<Shared<R>, T> {
        Receiver::NEW
    }
}

impl<R, T: ?Sized> Receiver<R, &mut T> {
    pub fn peel(self) -> Receiver<Unique<R>, T> {
        Receiver::NEW
    }
}

/// Stands for a receiver whose own type has the method, from a standard trait. A trait of the
/// user's would make the call ambiguous.
pub struct Implementor;

impl<T: Ord> Receiver<Bare, T> {
    pub fn unless_ordered(self) -> Receiver<Bare, Implementor> {
        Receiver::NEW
    }
}

impl<T: IntoIterator> Receiver<Bare, T> {
    pub fn unless_iterable(self) -> Receiver<Bare, Implementor> {
        Receiver::NEW
    }
}

impl<T: Iterator> Receiver<Bare, T> {
    /// For `any` and the other methods of iterators that take `&mut self`.
    pub fn iterator_method(self) -> Located<Bare, T, AtUnique> {
        self.at()
    }
}

/// The primitive types that the tracer follows.
pub trait Scalar {}

macro_rules! scalars {
    ($($scalar:ty)*) => { $(impl Scalar for $scalar {})* };
}
scalars!(bool char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

impl<R, X: Scalar> Receiver<R, X> {
    pub fn of_scalar(self) -> Receiver<R, Primitive<X>> {
        Receiver::NEW
    }
}

/// Keeps the methods of a primitive type apart from those of all other types.
pub struct Primitive<X>(PhantomData<X>);

impl<R, X> Receiver<R, Primitive<X>> {
    pub fn value_method(self) -> Located<R, X, AtValue> {
        Receiver::NEW.at()
    }
}

/// For each type, where it has the standard methods of each class.
macro_rules! locations {
    ($($(#[$only:meta])? [$($generics:tt)*] $target:ty { $($class:ident: $at:ty),* })*) => {$(
        $(#[$only])?
        impl<$($generics)* R> Receiver<R, $target> {
            $(pub fn $class(self) -> Located<R, $target, $at> {
                self.at()
            })*
        }
    )*};
}

locations! {
    [] Implementor { value_method: AtOnce }
    [T,] Option<T> { value_method: AtValue, own_method: AtShared }
    ['a, T: ?Sized,] Option<&'a T> { copying_method: AtValue }
    ['a, T: ?Sized,] Option<&'a mut T> { copying_method: AtValue }
    [T,] Vec<T> {
        own_method: AtShared, own_mutation: AtUnique, clone_method: AtClone,
        slice_method: AtTarget, slice_mutation: AtUniqueSlice<T>
    }
    [T, const N: usize,] [T; N] {
        own_method: AtTarget, clone_method: AtClone,
        slice_method: AtTarget, slice_mutation: AtUniqueSlice<T>
    }
    [T,] [T] { own_method: AtShared, clone_method: AtClone, slice_method: AtShared }
    [] String {
        own_method: AtShared, own_mutation: AtUnique, clone_method: AtClone, slice_method: AtTarget
    }
    [T,] BTreeSet<T> {
        own_method: AtShared, own_mutation: AtUnique, clone_method: AtClone, slice_method: AtShared
    }
    #[cfg(feature = "std")]
    [T, S,] std::collections::HashSet<T, S> {
        own_method: AtShared, own_mutation: AtUnique, clone_method: AtClone, slice_method: AtShared
    }
    [K, V,] BTreeMap<K, V> {
        own_method: AtShared, own_mutation: AtUnique, clone_method: AtClone, slice_method: AtShared
    }
    #[cfg(feature = "std")]
    [K, V, S,] std::collections::HashMap<K, V, S> {
        own_method: AtShared, own_mutation: AtUnique, clone_method: AtClone, slice_method: AtShared
    }
    [T: ?Sized,] Box<T> { marked_method: AtTarget }
    [T: ?Sized,] Rc<T> { marked_method: AtTarget }
    #[cfg(target_has_atomic = "ptr")]
    [T: ?Sized,] alloc::sync::Arc<T> { marked_method: AtTarget }
}

// A slice that is no reference has no size, and so cannot be asked.
impl<R, T> Receiver<Unique<R>, [T]> {
    pub fn slice_mutation(self) -> Located<Unique<R>, [T], AtUnique> {
        self.at()
    }
}

macro_rules! other_types {
    ($($class:ident: $at:ty),*) => {
        /// The same methods for any other type.
        pub trait OtherReceiver<R, X: ?Sized>: Sized {
            fn peel(self) -> Self {
                self
            }

            fn unless_ordered(self) -> Self {
                self
            }

            fn unless_iterable(self) -> Self {
                self
            }

            fn of_scalar(self) -> Self {
                self
            }

            $(fn $class(self) -> Located<R, X, $at> {
                Receiver::NEW.at()
            })*
        }
    };
}

other_types!(
    value_method: Nowhere, own_method: Nowhere, own_mutation: Nowhere, clone_method: Nowhere,
    slice_method: Nowhere, slice_mutation: Nowhere, iterator_method: Nowhere,
    copying_method: Nowhere, marked_method: AtOnce
);

impl<R, X: ?Sized> OtherReceiver<R, X> for Receiver<R, X> {}

/// The mark of a twin. Only a method that has one needs questions.
pub trait Mark {
    type Location<At>;
}

impl<R, X: ?Sized, At> Located<R, X, At> {
    pub fn if_marked<M: Mark>(self, _: &Option<M>) -> Located<R, X, M::Location<At>> {
        self.0.at()
    }

    pub fn questions<'a>(&self) -> Lists<At::SharedTwice, At::SharedOnce, At::Others>
    where
        At: Earlier<'a, R, X>,
    {
        Default::default()
    }
}

impl<R, X> Located<R, X, AtValue> {
    /// The type, if the compiler sees that it is a primitive one.
    pub fn settled_type(&self) -> X {
        unreachable!("this code is only there for its types")
    }
}

impl<X> Located<Bare, X, AtShared> {
    /// The receiver itself, where a method that takes `self` would come first.
    pub fn owned_or<Idle>(&self, _: Idle) -> X {
        unreachable!("this code is only there for its types")
    }
}

impl<R, X> Located<Unique<R>, X, AtShared> {
    pub fn owned_or<Idle>(&self, _: Idle) -> X {
        unreachable!("this code is only there for its types")
    }
}

impl<X> Located<Bare, X, AtClone> {
    pub fn owned_or<Idle>(&self, _: Idle) -> X {
        unreachable!("this code is only there for its types")
    }
}

/// The same methods for any other receiver.
pub trait OtherLocation {
    fn settled_type(&self) {}

    fn owned_or<Idle>(&self, idle: Idle) -> Idle {
        idle
    }
}

impl<R, X: ?Sized, At> OtherLocation for Located<R, X, At> {}
