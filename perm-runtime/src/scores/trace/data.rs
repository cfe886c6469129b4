//! Reads a value of the user's that has only numbers in standard containers, such as a clone of a captured `Vec`.

use alloc::{collections::BTreeMap, collections::BTreeSet, string::String, vec::Vec};
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use super::Tracer;
use super::obstacles::NO_CODE;
use super::typing::TypeWitness;
use super::value::{Element, Value};
use crate::fused::Probe;
use crate::scores::graph::TRUE;

/// No code of the user's runs when such a value is cloned, compared or dropped.
pub trait Data {
    fn to_value(&self, tracer: &Tracer<'_>) -> Value;
}

macro_rules! data {
    ($($(#[$only:meta])? [$($generics:tt)*] $ty:ty, |$this:ident, $tracer:ident| $value:expr;)*) => {$(
        $(#[$only])?
        impl<$($generics)*> Data for $ty {
            fn to_value(&self, $tracer: &Tracer<'_>) -> Value {
                let $this = self;
                $value
            }
        }
    )*};
}

macro_rules! scalars {
    ($($scalar:ty)*) => { data! { $([] $scalar, |own, tracer| tracer.constant(own);)* } };
}

scalars!(bool char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

data! {
    [T: Data + ?Sized] &T, |own, tracer| T::to_value(own, tracer);
    [T: Data] Option<T>, |own, tracer| own.as_ref().map_or(tracer.none(), |it| tracer.some(it.to_value(tracer)));
    [A: Data, B: Data] (A, B), |own, tracer| tracer.tuple(&[own.0.to_value(tracer), own.1.to_value(tracer)]);
    [A: Data, B: Data, C: Data] (A, B, C),
        |own, tracer| tracer.tuple(&[own.0.to_value(tracer), own.1.to_value(tracer), own.2.to_value(tracer)]);
    [T: Data] [T], |own, tracer| collected::<Vec<T>>(own, tracer);
    [T: Data, const N: usize] [T; N], |own, tracer| own[..].to_value(tracer);
    [T: Data] Vec<T>, |own, tracer| own[..].to_value(tracer);
    [] String, |own, tracer| collected::<Self>(own.chars(), tracer);
    [T: Data] BTreeSet<T>, |own, tracer| collected::<Self>(own, tracer);
    [K: Data, V: Data] BTreeMap<K, V>, |own, tracer| collected::<Self>(own, tracer);
    #[cfg(feature = "std")]
    [T: Data, S] HashSet<T, S>, |own, tracer| collected::<Self>(own, tracer);
    #[cfg(feature = "std")]
    [K: Data, V: Data, S] HashMap<K, V, S>, |own, tracer| collected::<Self>(own, tracer);
}

/// A collection of the type `C`. It is opaque if the tracer has no such, as for a set of strings.
fn collected<C>(elements: impl IntoIterator<Item: Data>, tracer: &Tracer<'_>) -> Value {
    let element = |own: &dyn Data| Element { mask: TRUE, value: own.to_value(tracer) };
    let elements = elements.into_iter().take_while(|_| tracer.is_live()).map(|own| element(&own));
    let elements: Vec<Element> = elements.collect();
    let collection =
        &mut || tracer.collection(TypeWitness::<C>::NEW.collection(), &elements, NO_CODE);
    tracer.or_table(collection, &mut || Value::OPAQUE)
}

impl Tracer<'_> {
    /// A value, or what `data` gives if operations can see nothing of it.
    pub fn or_data(&self, value: Value, data: &mut dyn FnMut() -> Value) -> Value {
        if self.read(value) == Value::OPAQUE { self.or_table(data, &mut || value) } else { value }
    }
}

impl<T: Data + ?Sized> Probe<'_, T> {
    pub fn data(self, tracer: &Tracer<'_>) -> Option<Value> {
        Some(self.0.to_value(tracer))
    }
}

impl<V: Data + Default> TypeWitness<&mut V> {
    /// What `or_default` inserts.
    pub fn data(self, tracer: &Tracer<'_>) -> Option<Value> {
        Some(V::default().to_value(tracer))
    }
}

/// The same method for any other type.
pub trait NoData: Sized {
    fn data(self, _: &Tracer<'_>) -> Option<Value> {
        None
    }
}

impl<T: ?Sized> NoData for Probe<'_, T> {}
impl<T: ?Sized> NoData for TypeWitness<T> {}
