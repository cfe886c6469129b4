//! Fragments that give more than a number: a list that an item owns, the number of a key, or other data.

use alloc::vec::Vec;
use core::any::type_name;

use super::cell::{Ending, OutputKind, TableCell};
use super::store::Store;
use crate::base::raw::erased::Erased;
use crate::scores::graph::{Bits, DONT_CARE, Kind, mix};
use crate::scores::trace::Tracer;
use crate::scores::trace::lists::Cells;
use crate::scores::trace::obstacles::Cause;
use crate::scores::trace::types::Type;
use crate::scores::trace::value::{Element, HeapRange, Repr, Value};

/// The iterators that run no code of the user's, so that they may be run to their ends.
const PLAIN_ITERATORS: &[&str] = &[
    "core::slice::iter::Iter<",
    "core::array::iter::IntoIter<",
    "core::option::",
    "core::str::iter::Bytes",
    "core::str::iter::Chars",
    "alloc::collections::",
    "std::collections::",
];

impl TableCell<'_> {
    /// Takes a result, of which `data` is the value if it has one.
    #[inline]
    pub fn give_data<T: ?Sized>(&self, result: &T, data: Option<Value>) -> Option<()> {
        self.give(0, result)?;
        if let (OutputKind::Other, Some(data)) = (self.outputs[0].kind.get(), data) {
            self.give_value(data);
        }
        Some(())
    }

    fn give_value(&self, value: Value) {
        let output = &self.outputs[0];
        output.kind.set(OutputKind::Compound);
        output.compound.set(value);
        output.number.set(self.tracer.digest(value).into());
    }

    /// Takes the elements of a list, which go to a store.
    pub fn give_list<I: IntoIterator>(&self, store: &Store<I::Item>, list: I) -> Option<()> {
        if !PLAIN_ITERATORS.iter().any(|name| type_name::<I::IntoIter>().starts_with(name)) {
            return self.refuse(Cause::VaryingSource);
        }
        let (tracer, call) = (self.tracer, self.call() as u64);
        let mut values = Vec::new();
        for (index, element) in list.into_iter().enumerate().take_while(|_| tracer.is_live()) {
            let view = tracer.read_constant(Erased::new(&element));
            let view = view.or_else(|| self.end(Ending::Failed))?;
            values.push(match Type::of::<I::Item>() {
                Some(_) => view,
                None => {
                    tracer.stored_as(store, element, view, tracer.log.number_element(call, index))
                }
            });
            tracer.spend(2);
        }
        self.give_value(tracer.list(&values));
        Some(())
    }

    /// Takes the number of a key.
    pub fn give_key(&self, number: Option<usize>) -> Option<()> {
        let number = number.or_else(|| self.refuse(Cause::UnknownKeys))?;
        self.outputs[0].kind.set(OutputKind::Key);
        self.outputs[0].number.set(number as Bits);
        Some(())
    }

    /// Takes whether an element equals another, if they can be compared.
    pub fn give_equality(&self, is_equal: Option<bool>) -> Option<()> {
        self.give(0, &is_equal.or_else(|| self.refuse(Cause::Unsupported))?)
    }
}

impl Tracer<'_> {
    /// A hash of a constant. It leaves out the order of the elements, which a `HashSet` does not keep.
    fn digest(&self, value: Value) -> u64 {
        let value = self.view(value);
        let parts = self.inner_parts(value).map_or(Vec::new(), |parts| self.values_of(parts));
        let own = mix(parts.len() as u64, self.as_constant(value).unwrap_or(0) as u64);
        parts.into_iter().fold(own, |sum, part| sum.wrapping_add(mix(1, self.digest(part))))
    }

    /// The value that each row's cell has. Lists of different lengths give a masked one, as long as the longest.
    pub(super) fn compound_of(&self, cells: Cells, values: &[Value]) -> Value {
        if let [only] = values {
            return *only;
        }
        let is_other = |value: &Value| !matches!(value.0, Repr::List(_) | Repr::Unreachable);
        if values.iter().any(is_other) {
            return Value::OPAQUE;
        }
        let lists: Vec<_> = values.iter().map(|&value| self.as_list(value)).collect();
        let element = |index: usize| {
            let at = |list: &Option<_>| list.filter(|own: &HeapRange| index < own.len);
            let is_there =
                |list: &Option<_>| list.map_or(DONT_CARE, |_| -Bits::from(at(list).is_some()));
            let masks: Vec<Bits> = lists.iter().map(is_there).collect();
            let place =
                |list: &Option<_>| at(list).map_or(DONT_CARE, |own| (own.start + index) as Bits);
            let places: Vec<Bits> = lists.iter().map(place).collect();
            let value = self.look_up(&|place| self.heap_value(place), cells, &places);
            Element {
                mask: self.node_of(cells, Kind::Integer, &masks),
                value: value.unwrap_or(Value::OPAQUE),
            }
        };
        let longest = lists.iter().flatten().map(|list| list.len).max().unwrap_or(0);
        let elements: Vec<Element> =
            (0..longest).take_while(|_| self.is_live()).map(element).collect();
        self.list_of(&elements)
    }
}
