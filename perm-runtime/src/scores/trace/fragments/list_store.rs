//! Holds the elements of a list in the user's own type, so that fragments can take them.

use alloc::vec::Vec;
use core::ops::Deref;

use super::arena::Arena;
use super::store::Store;
use crate::scores::trace::value::{Repr, Value};
use crate::scores::trace::{Tracer, typing::TypeWitness};

/// A store of references to a list's elements. Those that the closure makes are in an arena.
pub struct ListStore<'a, E> {
    pub(super) references: Store<&'a E>,
    arena: &'a Arena<E>,
}

impl<'a, E> Deref for ListStore<'a, E> {
    type Target = Store<&'a E>;

    fn deref(&self) -> &Store<&'a E> {
        &self.references
    }
}

impl<'a, E> ListStore<'a, E> {
    /// Ties the elements' type to that of a `Vec` in the inference copy.
    pub fn is_of<V: Deref<Target = [E]>>(&self, _: TypeWitness<V>) {}

    /// The same for the type of a variable whose values it holds.
    pub fn is_for(&self, _: TypeWitness<E>) {}

    pub fn hold(&self, element: E) -> &'a E {
        self.arena.push(element)
    }

    /// The same for what `extend` takes: an element, or a reference to one that is `Copy`.
    pub fn hold_item<Item>(&self, item: Item) -> Option<&'a E>
    where
        Vec<E>: Extend<Item>,
    {
        let mut one = Vec::new();
        one.extend([item]);
        Some(self.hold(one.pop()?))
    }

    /// An element as the input of a fragment. One that came from another list is only its number.
    pub fn input(&self, tracer: &Tracer<'_>, element: Value) -> Value {
        match element.0 {
            Repr::Object(object) if object.store == self.serial => element,
            _ => tracer.view(element),
        }
    }
}

impl Tracer<'_> {
    pub fn list_store<'a, E>(&self, arena: &'a Arena<E>) -> ListStore<'a, E> {
        ListStore { references: self.store(), arena }
    }
}
