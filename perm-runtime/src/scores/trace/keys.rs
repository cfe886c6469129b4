//! Numbers the keys of a set or a map that are strings, enums or other values of the user's.
//!
//! A real map of the same kind gives each key its number while the tables are filled. So two keys have one number just if
//! the user's own `Hash` and `Eq`, or `Ord`, take them for one.

use alloc::{collections::BTreeMap, collections::BTreeSet, string::String, vec::Vec};
use core::borrow::Borrow;
use core::cell::{Cell, RefCell};
#[cfg(feature = "std")]
use {
    core::hash::Hash,
    std::collections::{HashMap, HashSet},
};

use super::Tracer;
use super::types::Type;
use super::typing::TypeWitness;
use super::value::Value;
use crate::scores::graph::Bits;

/// The keys of one variable. `N` maps them to their numbers.
pub struct Keys<N> {
    state: KeyState,
    numbers: RefCell<N>,
}

struct KeyState {
    serial: u32,
    is_map: bool,
    /// Whether its keys have numbers, or stand for themselves. The first that is inserted decides.
    are_numbered: Cell<Option<bool>>,
}

/// A key, with the numbers that it is to be found in.
pub struct KeyUse<'k, N, Key>(&'k RefCell<N>, Key);

pub trait Numbers: Default {
    /// In the order of their keys, if those have one.
    fn in_order(&self) -> Vec<usize>;
}

impl Numbers for () {
    fn in_order(&self) -> Vec<usize> {
        Vec::new()
    }
}

macro_rules! numbers {
    ($($(#[$only:meta])? $map:ident, $set:ident, [$($hasher:ident)?], $($bound:path)|+;)*) => {$(
        $(#[$only])?
        impl<K> Numbers for $map<K, usize> {
            fn in_order(&self) -> Vec<usize> {
                self.values().copied().collect()
            }
        }

        $(#[$only])?
        impl<K: $($bound +)+, V, $($hasher)?> TypeWitness<$map<K, V, $($hasher)?>> {
            pub fn keys(self, tracer: &Tracer<'_>) -> Keys<$map<K, usize>> {
                Keys::new(tracer, true)
            }
        }

        $(#[$only])?
        impl<K: $($bound +)+, $($hasher)?> TypeWitness<$set<K, $($hasher)?>> {
            pub fn keys(self, tracer: &Tracer<'_>) -> Keys<$map<K, usize>> {
                Keys::new(tracer, false)
            }
        }

        $(#[$only])?
        impl<K: $($bound +)+> KeyUse<'_, $map<K, usize>, K> {
            /// That of a key which is inserted.
            pub fn number(self) -> Option<usize> {
                let numbers = &mut *self.0.borrow_mut();
                let next = numbers.len();
                Some(*numbers.entry(self.1).or_insert(next))
            }
        }

        $(#[$only])?
        impl<K: Borrow<Q> + $($bound +)+, Q: ?Sized + $($bound +)+> KeyUse<'_, $map<K, usize>, &Q> {
            /// That of a key which is looked for. If it has none, it gets one that no key has as yet.
            pub fn find(self) -> Option<usize> {
                let numbers = &*self.0.borrow();
                Some(numbers.get(self.1).copied().unwrap_or(numbers.len()))
            }
        }
    )*};
}

numbers! {
    BTreeMap, BTreeSet, [], Ord;
    #[cfg(feature = "std")]
    HashMap, HashSet, [S], Hash | Eq;
}

/// The same method for any other type.
pub trait NoKeys: Sized {
    fn keys(self, tracer: &Tracer<'_>) -> Keys<()> {
        Keys::new(tracer, false)
    }
}

impl<T: ?Sized> NoKeys for TypeWitness<T> {}

// An element that a store holds is lent. These two make a key of it, without a `Clone` of the user's.

impl<'k, N, K: Copy> KeyUse<'k, N, &K> {
    pub fn copy_out(self) -> KeyUse<'k, N, K> {
        KeyUse(self.0, *self.1)
    }
}

impl<'k, N> KeyUse<'k, N, &String> {
    pub fn clone_text(self) -> KeyUse<'k, N, String> {
        KeyUse(self.0, self.1.clone())
    }
}

/// The same methods for a key that they do not fit.
pub trait OtherKey: Sized {
    fn number(self) -> Option<usize> {
        None
    }

    fn find(self) -> Option<usize> {
        None
    }

    fn copy_out(self) -> Self {
        self
    }

    fn clone_text(self) -> Self {
        self
    }
}

impl<N, Key> OtherKey for KeyUse<'_, N, Key> {}

impl<N: Numbers> Keys<N> {
    fn new(tracer: &Tracer<'_>, is_map: bool) -> Self {
        let orders = &mut *tracer.orders_of_keys.borrow_mut();
        orders.push(Vec::new());
        let state =
            KeyState { serial: orders.len() as u32 - 1, is_map, are_numbered: Cell::new(None) };
        Self { state, numbers: RefCell::default() }
    }

    pub fn with<Key>(&self, key: Key) -> KeyUse<'_, N, Key> {
        KeyUse(&self.numbers, key)
    }

    /// A key as its collection holds it: what `steps` gives if that serves, and else the number that `table` gives.
    pub fn key(
        &self,
        tracer: &Tracer<'_>,
        is_inserted: bool,
        steps: &mut dyn FnMut() -> Value,
        table: &mut dyn FnMut() -> Value,
    ) -> Value {
        let key = tracer.key(&self.state, is_inserted, steps, table);
        tracer.orders_of_keys.borrow_mut()[self.state.serial as usize] =
            self.numbers.borrow().in_order();
        key
    }
}

impl Tracer<'_> {
    fn key(
        &self,
        keys: &KeyState,
        is_inserted: bool,
        steps: &mut dyn FnMut() -> Value,
        table: &mut dyn FnMut() -> Value,
    ) -> Value {
        let decide = |are_numbered: bool| {
            keys.are_numbered.update(|old| old.or(is_inserted.then_some(are_numbered)))
        };
        if !self.is_live() || keys.are_numbered.get() == Some(false) {
            return steps();
        }
        if keys.are_numbered.get().is_none() {
            let key = self.attempt(steps);
            let serves =
                if keys.is_map { self.as_number(key).is_some() } else { self.is_comparable(key) };
            if self.take_refusal().is_none() && (serves || key == Value::UNREACHABLE) {
                decide(false);
                return key;
            }
        }
        decide(true);
        let number = table();
        self.as_number(number).map_or(number, |it| Value::number(Type::Key(keys.serial), it.node))
    }

    /// A number that puts the keys of a `BTreeMap` in their order.
    pub(super) fn rank_of_key(&self, ty: Type, key: Bits) -> Bits {
        match ty {
            Type::Key(serial) => {
                let order = &self.orders_of_keys.borrow()[serial as usize];
                order
                    .iter()
                    .position(|&number| number as Bits == key)
                    .map_or(0, |rank| rank as Bits)
            }
            // As a mask, `true` is the lesser.
            Type::Bool => -key,
            _ => key,
        }
    }
}
