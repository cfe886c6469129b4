//! The `Vec`s, sets and `String`s that a closure builds, and the methods that change them.

use alloc::vec::Vec;

use super::Tracer;
use super::methods::StandardMethod;
use super::obstacles::{Cause, Code, NO_CODE};
use super::types::Type;
use super::value::{Collection, Element, Repr, TypedNode, Value};
use crate::scores::graph::{FALSE, Op, TRUE, ZERO};

/// A sorting network for more elements is too long to pay.
const LONGEST_SORTED: usize = 32;

perm_macros::method_enum!(Mutation);

fn in_all_rows(value: Value) -> Element {
    Element { mask: TRUE, value }
}

impl Tracer<'_> {
    /// `Vec::new()` and its like. `kind` is `None` if the type has turned out to be another.
    pub fn empty(&self, kind: Option<Collection>, code: Code) -> Value {
        self.collection(kind, &[], code)
    }

    pub(super) fn collection(
        &self,
        kind: Option<Collection>,
        elements: &[Element],
        code: Code,
    ) -> Value {
        let is_character = |element: &Element| {
            matches!(self.as_number(element.value), Some(TypedNode { ty: Type::Char, .. }))
        };
        let list = self.list_of(elements);
        match kind {
            Some(Collection::Map(order)) => self.collected_map(order, elements, code),
            Some(Collection::Vec) => list,
            Some(Collection::Text) if !elements.iter().all(is_character) => {
                self.refuse(code, Cause::Unsupported)
            }
            // A key of any other type has its own `Eq` and `Hash`, which must run.
            Some(Collection::Set) if !elements.iter().all(|key| self.is_comparable(key.value)) => {
                self.refuse(code, Cause::UnknownKeys)
            }
            Some(kind) => Value(Repr::Collection(kind, self.allocate(&[list]).start)),
            None => self.unsupported(&[], code),
        }
    }

    /// An array or a slice counts as a `Vec` here, and the elements of a map are its keys.
    pub(super) fn as_collection(&self, value: Value) -> Option<(Collection, Vec<Element>)> {
        match self.read(value).0 {
            Repr::Collection(kind @ Collection::Map(_), _) => {
                Some((kind, self.keys_of_map(value)?))
            }
            Repr::Collection(kind, list) => Some((kind, self.as_elements(self.heap_value(list))?)),
            _ => Some((Collection::Vec, self.as_elements(value)?)),
        }
    }

    /// A method that only reads a masked list, a set or a `String`.
    pub(super) fn of_collection(
        &self,
        method: StandardMethod,
        receiver: Value,
        arguments: &[Value],
    ) -> Option<Value> {
        use {Collection as C, StandardMethod as M};
        let (kind, elements) = self.as_collection(receiver)?;
        Some(match (kind, method, arguments) {
            (_, M::Clone, []) | (C::Vec, M::ToVec, []) => self.cloned(receiver),
            (_, M::IsEmpty, []) => {
                let any = elements.iter().fold(FALSE, |any, it| self.exact(Op::Or, any, it.mask));
                Value::mask(self.graph().not(any))
            }
            (C::Map(_), M::Len, []) => self.count_of(&elements),
            (C::Map(_), M::Get, &[key]) => self.get_in_map(receiver, key)?,
            (C::Map(_), M::ContainsKey, &[key]) => {
                self.is_some(self.get_in_map(receiver, key)?, NO_CODE)
            }
            (C::Map(_), _, _) => return None,
            // A string can also be searched for a pattern, which is then no character.
            (C::Text, M::Contains, &[wanted]) if self.as_number(wanted).is_none() => return None,
            (_, M::Contains, &[wanted]) => Value::mask(self.contains(&elements, wanted)?),
            (C::Vec, M::Len, []) => self.count_of(&elements),
            (C::Set, M::Len, []) => self.count_distinct(&elements)?,
            (C::Text, M::Len, []) => self.bytes_of(&elements)?,
            (C::Vec, M::First, []) => self.nth_of(&elements, ZERO),
            (C::Vec, M::Last, []) => self.last_of(&elements),
            (C::Vec, M::Get, &[index]) => self.nth_of(&elements, self.as_index(index)?),
            _ => return None,
        })
    }

    /// The length of some characters in UTF-8.
    fn bytes_of(&self, characters: &[Element]) -> Option<Value> {
        let mut bytes = ZERO;
        for character in characters {
            let code_point = self.as_number(character.value)?.node;
            for first in [0, 0x80, 0x800, 0x1_0000] {
                let is_below = self.exact_with(Op::Less, code_point, first);
                let needs_byte = self.graph().not(is_below);
                bytes = self.counted(bytes, self.exact(Op::And, character.mask, needs_byte));
            }
        }
        Some(Value::number(Type::USIZE, bytes))
    }

    /// `place.mutation(arguments)`. The argument of `extend` comes as a list.
    pub fn mutate(
        &self,
        mutation: Mutation,
        place: Value,
        arguments: &[Value],
        code: Code,
    ) -> Value {
        if !self.is_live() || arguments.contains(&Value::UNREACHABLE) {
            return self.panic();
        }
        self.each_pointee(place, code, &mut |place| {
            self.mutate_one(mutation, place, arguments, code)
        })
    }

    fn mutate_one(
        &self,
        mutation: Mutation,
        place: Value,
        arguments: &[Value],
        code: Code,
    ) -> Value {
        match (self.is_map(place), mutation, arguments) {
            (true, Mutation::Insert, &[key, value]) => {
                return self.insert_in_map(place, key, value, code);
            }
            (true, Mutation::Remove, &[key]) => return self.remove_from_map(place, key, code),
            (true, Mutation::Clear, []) | (false, ..) => {}
            (true, ..) => return self.unsupported(&[], code),
        }
        let result = self.as_collection(place).and_then(|(kind, mut elements)| {
            if let (Mutation::Swap, &[a, b]) = (mutation, arguments) {
                return Some(self.swap(place, [a, b], code));
            }
            let result = match kind {
                Collection::Set => self.change_set(mutation, &mut elements, arguments),
                _ => None,
            };
            let result =
                result.or_else(|| self.change(mutation, kind, &mut elements, arguments))?;
            self.assign(place, self.collection(Some(kind), &elements, code), code);
            if mutation == Mutation::Append {
                self.mutate(Mutation::Clear, arguments[0], &[], code);
            }
            Some(result)
        });
        result.unwrap_or_else(|| self.unsupported(&[self.read(place)], code))
    }

    fn swap(&self, list: Value, indices: [Value; 2], code: Code) -> Value {
        let [first, second] = indices.map(|index| self.element(list, index, code));
        let [a, b] = [first, second].map(|place| self.deref(place, code));
        self.assign(first, b, code);
        self.assign(second, a, code)
    }

    fn change_set(
        &self,
        mutation: Mutation,
        elements: &mut Vec<Element>,
        arguments: &[Value],
    ) -> Option<Value> {
        let (Mutation::Insert | Mutation::Remove, &[key]) = (mutation, arguments) else {
            return None;
        };
        let was_there = self.contains(elements, key)?;
        if mutation == Mutation::Insert {
            elements.push(in_all_rows(self.read(key)));
            return Some(Value::mask(self.graph().not(was_there)));
        }
        for element in elements {
            let is_key = self.equal(element.value, key)?;
            let stays = self.graph().not(is_key);
            element.mask = self.graph().and(element.mask, stays);
        }
        Some(Value::mask(was_there))
    }

    /// Changes the elements, and gives the method's result.
    fn change(
        &self,
        mutation: Mutation,
        kind: Collection,
        elements: &mut Vec<Element>,
        arguments: &[Value],
    ) -> Option<Value> {
        use Mutation::*;
        let is_dense = elements.iter().all(|element| element.mask == TRUE);
        let len = elements.len();
        // An index that is too large panics, which the closure then does.
        let below = |index: Value, end: usize| {
            usize::try_from(self.as_constant(index)?).ok().filter(|&index| index < end)
        };
        match (mutation, arguments) {
            (Clear, []) => elements.clear(),
            (Extend | ExtendFromSlice | Append, &[other]) => {
                let other = if mutation == ExtendFromSlice { self.cloned(other) } else { other };
                let (own_kind, mut more) = self.as_collection(other)?;
                let is_standard = mutation == Extend || kind == Collection::Vec;
                (is_standard && own_kind == Collection::Vec).then_some(())?;
                elements.append(&mut more);
            }
            _ if kind == Collection::Set => return None,
            (Push, &[value]) => elements.push(in_all_rows(value)),
            (Pop, []) => return Some(self.pop(elements)),
            _ if kind == Collection::Text => return None,
            (Reverse, []) => elements.reverse(),
            (Truncate, &[len]) => *elements = self.between(elements, ZERO, self.as_index(len)?),
            (Insert, &[at, value]) => {
                let at = below(at, if is_dense { len + 1 } else { 1 })?;
                elements.insert(at, in_all_rows(value));
            }
            _ if !is_dense => return None,
            (Remove, &[at]) => return Some(elements.remove(below(at, len)?).value),
            (RotateLeft, &[by]) => elements.rotate_left(below(by, len + 1)?),
            (RotateRight, &[by]) => elements.rotate_left(len - below(by, len + 1)?),
            (Sort | SortUnstable, []) if len <= LONGEST_SORTED => self.sort(elements)?,
            _ => return None,
        }
        Some(Value::UNIT)
    }

    fn pop(&self, elements: &mut [Element]) -> Value {
        let last = self.last_of(elements);
        let mut has_later = FALSE;
        for element in elements.iter_mut().rev() {
            let stays = self.graph().and(element.mask, has_later);
            has_later = self.exact(Op::Or, has_later, element.mask);
            element.mask = stays;
        }
        last
    }

    /// An insertion sort of integers, as a network of minima and maxima.
    fn sort(&self, elements: &mut [Element]) -> Option<()> {
        let integer = |element: Element| match self.as_plain(self.view(element.value)).0 {
            // Sorted `&mut`s would have to keep their places.
            _ if matches!(element.value.0, Repr::Reference(_)) => None,
            Repr::Number(number) if number.ty.bits().is_some() || number.ty == Type::Char => {
                Some(number)
            }
            _ => None,
        };
        for at in (1..elements.len()).flat_map(|last| (0..last).rev()) {
            let TypedNode { ty, node: a } = integer(elements[at])?;
            let b = integer(elements[at + 1])?.node;
            elements[at].value = Value::number(ty, self.exact(Op::Min, a, b));
            elements[at + 1].value = Value::number(ty, self.exact(Op::Max, a, b));
        }
        Some(())
    }
}
