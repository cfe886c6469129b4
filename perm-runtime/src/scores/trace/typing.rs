//! How the traced closure learns the types of the user's expressions.
//!
//! A macro sees no types. So `scores!` writes an *inference copy* of the closure, which never runs,
//! and in which expressions and variables tell their types to a [`TypeWitness`]. The compiler
//! infers types in dead code but checks no borrows there, so the copy cannot upset a borrow.

use alloc::{vec, vec::Vec};
use core::any::type_name;
use core::marker::PhantomData;

use super::types::Type;
use super::value::{Collection, MapOrder};

fn collection_named(type_name: &str) -> Option<Collection> {
    match type_name.split('<').next()? {
        "alloc::vec::Vec" => Some(Collection::Vec),
        "std::collections::hash::set::HashSet" => Some(Collection::Set),
        "alloc::collections::btree::set::BTreeSet" => Some(Collection::Set),
        "std::collections::hash::map::HashMap" => {
            Some(Collection::Map(order_of_hash_map(type_name)))
        }
        "alloc::collections::btree::map::BTreeMap" => Some(Collection::Map(MapOrder::Sorted)),
        "alloc::string::String" => Some(Collection::Text),
        _ => None,
    }
}

/// The name of a `HashMap` has its hasher as a third argument, unless that is the standard one.
fn order_of_hash_map(type_name: &str) -> MapOrder {
    let (mut depth, mut arguments) = (0, 1);
    for letter in type_name.replace("->", "").chars() {
        depth += i32::from("<([".contains(letter)) - i32::from(">)]".contains(letter));
        arguments += usize::from(letter == ',' && depth == 1);
    }
    let is_standard = arguments == 2 || type_name.ends_with(" std::hash::random::RandomState>");
    if is_standard { MapOrder::Random } else { MapOrder::Unknown }
}

/// Stands for a type that the compiler infers.
pub struct TypeWitness<T: ?Sized>(PhantomData<fn(&T) -> &T>);

impl<T: ?Sized> Clone for TypeWitness<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for TypeWitness<T> {}

impl<T: ?Sized> TypeWitness<T> {
    pub const NEW: Self = Self(PhantomData);

    /// Learns the type of a place, and gives the place back.
    pub fn place(self, place: &T) -> &T {
        place
    }

    /// That of what a pointer points to, which may be a packed field.
    pub fn of_pointee(_: *const T) -> Self {
        Self::NEW
    }

    pub fn needs_drop(self) -> bool {
        core::mem::needs_drop::<T>()
    }

    pub fn same_as(self, _: Self) {}

    pub fn number(self) -> Option<Type> {
        Type::of::<T>()
    }

    pub fn collection(self) -> Option<Collection> {
        collection_named(type_name::<T>())
    }

    /// Whether it is the type that `core::iter::once` gives.
    pub fn is_once(self) -> bool {
        type_name::<T>().starts_with("core::iter::sources::once::Once<")
    }

    pub fn is_from_itertools(self) -> bool {
        type_name::<T>().starts_with("itertools::")
    }

    /// Whether it is the type of the function of `core::cmp` with this name.
    pub fn is_from_cmp(self, name: &str) -> bool {
        let path = type_name::<T>().strip_prefix("core::cmp::");
        path.and_then(|path| path.split('<').next()) == Some(name)
    }
}

impl<T> TypeWitness<T> {
    /// Gives a value back, once the compiler has coerced it to this type.
    #[inline(always)]
    pub fn of(self, value: T) -> T {
        value
    }

    /// A value of this type, for dead code.
    pub fn value(self) -> T {
        unreachable!("this code is only there for its types")
    }

    /// Takes the inference copy of a closure whose result has this type.
    pub fn is_result_of<Item>(self, _: &[Item], _: impl Fn(&[Item]) -> T) {}

    /// The same for a closure of a mask.
    pub fn is_result_on_mask<M>(self, _: M, _: impl Fn(M) -> T) {}

    /// For the type of a closure: whether it names no variable.
    pub fn captures_nothing(self) -> bool {
        size_of::<T>() == 0
    }
}

impl<T: ?Sized> TypeWitness<Option<&T>> {
    /// What `first` and `last` give.
    #[inline(always)]
    pub fn some(self, element: &T) -> Option<&T> {
        Some(element)
    }
}

/// The same for what a method of the user's with such a name gives, which is never traced.
pub trait NoElement<T>: Sized {
    fn some<Element>(self, _: Element) -> T {
        unreachable!("this code is only there for its types")
    }
}

impl<T> NoElement<T> for TypeWitness<T> {}

/// Gives a type a method that holds if it has a trait, and all other types the same method, which does not hold.
macro_rules! trait_tests {
    ($($method:ident: $bound:path, $others:ident;)*) => {$(
        #[allow(drop_bounds, reason = "it asks for the type's own implementation")]
        impl<T: $bound> TypeWitness<T> {
            pub fn $method(self) -> bool {
                true
            }
        }

        pub trait $others: Sized {
            fn $method(self) -> bool {
                false
            }
        }

        impl<T: ?Sized> $others for TypeWitness<T> {}
    )*};
}

trait_tests! {
    has_drop: Drop, NoDrop;
    has_deref: core::ops::Deref, NoDeref;
}

/// The type of a tuple, or of an array.
pub trait Tuple {
    const LEN: usize;
}

impl<T, const N: usize> Tuple for [T; N] {
    const LEN: usize = N;
}

macro_rules! tuples {
    ($($len:literal: $($part:ident)*;)*) => {$(
        impl<$($part),*> Tuple for ($($part,)*) {
            const LEN: usize = $len;
        }
    )*};
}

tuples! {
    1: A;
    2: A B;
    3: A B C;
    4: A B C D;
    5: A B C D E;
    6: A B C D E F;
}

impl<I: Iterator<Item: Tuple>> TypeWitness<I> {
    /// The length of the tuples that it gives, if it is an adaptor of itertools.
    pub fn tuple_len(self) -> Option<usize> {
        self.is_from_itertools().then_some(I::Item::LEN)
    }
}

/// The same method for any other type.
pub trait NoTuples: Sized {
    fn tuple_len(self) -> Option<usize> {
        None
    }
}

impl<T: ?Sized> NoTuples for TypeWitness<T> {}

impl<I: Iterator> TypeWitness<I> {
    /// Whether it is an iterator that is known to have no method of its own with a standard name.
    pub fn is_standard_iterator(self) -> bool {
        ["core::", "alloc::", "std::", "itertools::"]
            .iter()
            .any(|it| type_name::<I>().starts_with(it))
    }

    /// Whether `Adaptor` is what a standard method makes of this iterator.
    pub fn is_adapted_by<Adaptor>(self, _: TypeWitness<Adaptor>) -> bool {
        let inside = type_name::<Adaptor>().strip_prefix("core::iter::adapters::");
        let first = inside.and_then(|name| name.split_once('<')).map(|(_, arguments)| arguments);
        first.is_some_and(|first| first.starts_with(type_name::<I>()))
    }
}

/// The same methods for any other type.
#[allow(clippy::wrong_self_convention, reason = "they must take it as the inherent methods do")]
pub trait NoIterator: Sized {
    fn is_standard_iterator(self) -> bool {
        false
    }

    fn is_adapted_by<Adaptor>(self, _: Adaptor) -> bool {
        false
    }
}

impl<T: ?Sized> NoIterator for TypeWitness<T> {}

/// Makes code dead without a warning, which no `allow` could silence where the user forbids it.
///
/// The compiler warns of code after a call whose type is `!` at the time that it checks the call.
/// `Never` becomes `!` only afterwards, in [`settle`](Self::settle).
pub struct DeadCode<Never>(PhantomData<fn() -> Never>);

/// A way to name the type `!`.
pub trait Function {
    type Output;
}

impl<T> Function for fn() -> T {
    type Output = T;
}

impl<Never> DeadCode<Never> {
    pub const NEW: Self = Self(PhantomData);

    pub fn enter(&self) -> Never {
        unreachable!("this code is only there for its types")
    }
}

impl DeadCode<<fn() -> ! as Function>::Output> {
    pub fn settle(&self) {}
}

// The macro replaces `vec!` by calls of these, so that it can see the arguments.

pub fn vec_of<T, const N: usize>(elements: [T; N]) -> Vec<T> {
    elements.into()
}

pub fn vec_repeating<T: Clone>(element: T, len: usize) -> Vec<T> {
    vec![element; len]
}
