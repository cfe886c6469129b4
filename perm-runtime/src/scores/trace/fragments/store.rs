//! Holds values of the user's own types, so that later fragments can take them as inputs.

use core::mem::{ManuallyDrop, needs_drop};

use super::arena::Arena;
use crate::base::raw::primitive::is;
use crate::scores::graph::Bits;
use crate::scores::trace::places::PlaceId;
use crate::scores::trace::value::{Repr, Value};
use crate::scores::trace::{Tracer, types::Type, typing::TypeWitness};

/// The entry of a value that was not stored.
pub(super) const NOT_STORED: Bits = -1;

/// An entry holds a value's index in its store, and above that its identity.
const INDEX_BITS: u32 = 32;

pub(super) fn identity_of(entry: Bits) -> u64 {
    (entry >> INDEX_BITS) as u64
}

/// The values that one variable, or the elements of one iterator, have in the cells of a table.
///
/// It only grows, and its values never move, so that they can borrow from each other. It takes no
/// value that needs dropping, which lets stores borrow from each other in any order.
pub struct Store<T> {
    pub(super) serial: usize,
    values: Arena<ManuallyDrop<T>>,
}

/// A variable of the traced closure.
pub struct Variable<'s, T> {
    pub(super) place: PlaceId,
    pub(super) store: &'s Store<T>,
}

/// A value that is about to be bound to a variable, with what that variable's type allows.
#[derive(Clone, Copy)]
pub struct Binding {
    pub(super) value: Value,
    pub(super) store: usize,
    pub(super) primitive: Option<Type>,
    pub(super) can_be_stored: bool,
    /// Whether it is a reference to a `usize`, which needs no store if that is small.
    pub(super) can_be_lent: bool,
    /// Whether the type has the size of a pointer to a trait object.
    is_two_words: bool,
}

impl<T> Store<T> {
    /// Ties the store's type to that of a variable in the inference copy.
    pub fn has_type(&self, _: TypeWitness<T>) {}

    pub fn binding(&self, value: Value) -> Binding {
        Binding {
            value,
            store: self.serial,
            primitive: Type::of::<T>(),
            can_be_stored: !needs_drop::<T>(),
            can_be_lent: is::<T, &usize>() || is::<T, &&usize>(),
            is_two_words: size_of::<T>() == 2 * size_of::<usize>(),
        }
    }

    /// Gives the value's entry. Equal identities promise equal values.
    pub(super) fn push(&self, tracer: &Tracer<'_>, value: T, identity: usize) -> Bits {
        if needs_drop::<T>() {
            return NOT_STORED;
        }
        let index = self.values.len();
        self.values.push(ManuallyDrop::new(value));
        let bytes = &tracer.fragments.stored_bytes;
        bytes.set(bytes.get() + 2 * size_of::<Option<T>>());
        (identity as Bits) << INDEX_BITS | index as Bits
    }

    pub(super) fn get(&self, entry: Bits) -> Option<&T> {
        self.at(entry as u32 as usize)
    }

    pub(super) fn at(&self, index: usize) -> Option<&T> {
        Some(self.values.get(index)?)
    }
}

impl Tracer<'_> {
    pub fn store<T>(&self) -> Store<T> {
        let serial = self.fragments.stores.replace(self.fragments.stores.get() + 1);
        Store { serial, values: Arena::default() }
    }

    /// `let variable = value`
    pub fn declare<'s, T>(&self, store: &'s Store<T>, value: Value) -> Variable<'s, T> {
        Variable { place: self.new_variable(self.fitted(store.binding(value))), store }
    }

    /// A value as its variable can hold it.
    pub(super) fn fitted(&self, binding: Binding) -> Value {
        let value = match binding.value.0 {
            Repr::Object(object) if object.store == binding.store => return binding.value,
            _ if binding.primitive.is_some() => self.read(binding.value),
            _ => self.view(binding.value),
        };
        match (value.0, binding.primitive) {
            (Repr::Number(number), Some(ty)) if number.ty == ty => value,
            (Repr::BitVector { ty: own, .. }, Some(ty)) if own == ty => value,
            (Repr::Unreachable, _) => value,
            (_, Some(_)) => Value::OPAQUE,
            // A number behind a `&dyn Trait` has other methods than its own.
            (Repr::Number(_) | Repr::BitVector { .. }, None) if binding.is_two_words => {
                Value::OPAQUE
            }
            _ => value,
        }
    }
}

impl<'s, T> Variable<'s, T> {
    /// `&mut variable`
    pub fn place(&self, tracer: &Tracer<'_>) -> Value {
        tracer.reference_to(self.place)
    }

    pub fn store(&self) -> &'s Store<T> {
        self.store
    }
}
