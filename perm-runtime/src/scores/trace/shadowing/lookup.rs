//! Which questions to ask, as lists of types that the compiler works out.

use core::marker::PhantomData;

/// What a marker method gives.
pub struct Unshadowed;

/// What the method `to_ne_bytes` gives for a number whose type is not yet known.
pub struct Unsettled;

/// Gives that method to every type, after that of the primitive numbers.
pub trait AnyNumber {
    fn to_ne_bytes(&mut self) -> Unsettled {
        Unsettled
    }
}

impl<T: ?Sized> AnyNumber for T {}

// The references around a receiver, the innermost outside.
pub struct Bare;
pub struct Shared<Outer>(PhantomData<Outer>);
pub struct Unique<Outer>(PhantomData<Outer>);

// The receiver of the standard method, given a type `X` that is no reference.

/// `X`
pub struct AtValue;
/// `&X`, where it takes more than a question to find a method that takes `X`.
pub struct AtShared;
/// `&X`, for `Clone::clone`, which every shared reference has too.
pub struct AtClone;
/// `&mut X`
pub struct AtUnique;
/// A shared reference to what `X` dereferences to.
pub struct AtTarget;
/// `&mut [Element]`
pub struct AtUniqueSlice<Element>(PhantomData<Element>);
/// The receiver's own type, so that nothing can come earlier.
pub struct AtOnce;
/// The standard library has no such method, or none that is modelled.
pub struct Nowhere;

/// The end of a list of questions, none of which has found a method.
pub struct Standard;
/// What is left of a list once a question has found one.
pub struct Shadowed;

/// The receiver types that come before a standard method's. A marker for the type `U` takes a `&U`,
/// and must not fit `U` itself, so there are three markers and a list for each.
///
/// A type is asked only after its own reference. A method there would be as good as the marker,
/// and such a call does not compile.
pub trait Earlier<'a, References, X: ?Sized> {
    /// `&&X`
    type SharedTwice;
    /// Other shared references.
    type SharedOnce;
    type Others;
}

macro_rules! list {
    () => { Standard };
    (shadowed) => { Shadowed };
    ($first:ty $(, $rest:ty)*) => { ($first, list!($($rest),*)) };
}

macro_rules! earlier {
    ($([$($generics:tt)*] $at:ty, $references:ty => $twice:tt $once:tt $others:tt;)*) => {$(
        impl<'a, $($generics)*> Earlier<'a, $references, X> for $at {
            type SharedTwice = list! $twice;
            type SharedOnce = list! $once;
            type Others = list! $others;
        }
    )*};
}

earlier! {
    [X: ?Sized, R] AtOnce, R => [] [] [];
    [X: ?Sized, R] Nowhere, R => [shadowed] [] [];

    [X: ?Sized] AtValue, Bare => [] [] [];
    [X: ?Sized + 'a, R] AtValue, Shared<R> => [&'a &'a X] [&'a X] [&'a mut &'a X];
    [X: ?Sized + 'a, R] AtValue, Unique<R> => [] [&'a &'a mut X] [&'a mut &'a mut X, &'a mut X];

    [X: ?Sized] AtShared, Bare => [] [] [];
    [X: ?Sized] AtShared, Shared<Bare> => [] [] [];
    [X: ?Sized + 'a, R] AtShared, Shared<Shared<R>> => [&'a &'a X] [] [];
    [X: ?Sized + 'a, R] AtShared, Shared<Unique<R>> => [&'a &'a X] [] [&'a mut &'a X];
    [X: ?Sized + 'a, R] AtShared, Unique<R> => [] [&'a &'a mut X] [&'a mut &'a mut X, &'a mut X];

    [X: ?Sized] AtClone, Bare => [] [] [];
    [X: ?Sized, R] AtClone, Shared<R> => [] [] [];
    [X: ?Sized + 'a, R] AtClone, Unique<R> => [] [] [&'a mut X];

    [X: 'a] AtUnique, Bare => [&'a &'a X] [&'a X] [X];
    [X: ?Sized, R] AtUnique, Shared<R> => [shadowed] [] [];
    [X: ?Sized] AtUnique, Unique<Bare> => [] [] [];
    [X: ?Sized, R] AtUnique, Unique<Shared<R>> => [shadowed] [] [];
    [X: ?Sized + 'a, R] AtUnique, Unique<Unique<R>> => [] [&'a &'a mut X] [&'a mut &'a mut X];

    [X: 'a, R] AtTarget, R =>
        [&'a &'a X] [&'a X, &'a &'a mut X] [&'a mut &'a X, &'a mut &'a mut X, &'a mut X, X];
    [X: 'a, E: 'a, R] AtUniqueSlice<E>, R =>
        [&'a &'a X] [&'a X, &'a &'a mut X, &'a [E]] [&'a mut &'a mut X, &'a mut X, X];
}

/// A list of questions. Past its end they go to `Idle`, a type whose own method is a marker.
pub trait List<Idle> {
    type First;
    type Rest;
    /// The next list, if this one has ended well.
    type Then<Next>;
}

impl<Idle, First, Rest> List<Idle> for (First, Rest) {
    type First = First;
    type Rest = Rest;
    type Then<Next> = Shadowed;
}

impl<Idle> List<Idle> for Standard {
    type First = Idle;
    type Rest = Self;
    type Then<Next> = Next;
}

impl<Idle> List<Idle> for Shadowed {
    type First = Idle;
    type Rest = Self;
    type Then<Next> = Self;
}

/// The questions that are left.
pub struct Questions<L, Idle>(PhantomData<(L, Idle)>);

impl<Idle> Questions<Standard, Idle> {
    pub fn none(_: Idle) -> Self {
        Self(PhantomData)
    }
}

/// The lists of questions for the three markers.
pub type Lists<Twice, Once, Others> = (PhantomData<Twice>, PhantomData<Once>, PhantomData<Others>);

impl<L: List<Idle>, Idle> Questions<L, Idle> {
    /// The receiver of the next one.
    pub fn asked(&self) -> L::First {
        unreachable!("this code is only there for its types")
    }

    pub fn followed_by<Next>(self, _: PhantomData<Next>) -> Questions<L::Then<Next>, Idle> {
        Questions(PhantomData)
    }

    /// `Standard`, if there is none left and none has found a method.
    pub fn outcome(self) -> L {
        unreachable!("this code is only there for its types")
    }
}

/// What the call in a question gave.
pub struct Reply<T>(pub T);

impl Reply<Unshadowed> {
    pub fn leaves<L: List<Idle>, Idle>(self, _: Questions<L, Idle>) -> Questions<L::Rest, Idle> {
        Questions(PhantomData)
    }
}

/// The same for what any other method gives.
pub trait OtherReply: Sized {
    fn leaves<L, Idle>(self, _: Questions<L, Idle>) -> Questions<Shadowed, Idle> {
        Questions(PhantomData)
    }
}

impl<T> OtherReply for Reply<T> {}
