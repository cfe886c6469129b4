//! Compares the elements of a list with values of the user's, by the user's own `PartialEq`.

use super::Tracer;
use super::fragments::calls::ListType;
use super::obstacles::Code;
use super::value::Value;

/// An element of a list, and what the list is searched for or compared with.
pub struct Comparison<'e, E, Other>(pub &'e E, pub Other);

impl<E: PartialEq> Comparison<'_, E, &E> {
    pub fn is_wanted(self) -> Option<bool> {
        Some(self.0 == self.1)
    }
}

impl<E: PartialEq, L: ListType<Element = E>> Comparison<'_, E, &L> {
    /// Whether the other list has this length, and the element at an index.
    pub fn is_at(self, index: usize, len: usize) -> Option<bool> {
        Some(self.1.as_slice().len() == len && *self.0 == self.1.as_slice()[index])
    }
}

/// The same methods for any other types.
#[allow(clippy::wrong_self_convention, reason = "they must take it as the inherent methods do")]
pub trait NoComparison: Sized {
    fn is_wanted(self) -> Option<bool> {
        None
    }

    fn is_at(self, _index: usize, _len: usize) -> Option<bool> {
        None
    }
}

impl<E, Other> NoComparison for Comparison<'_, E, Other> {}

impl Tracer<'_> {
    /// `list.contains(..)`, where `test` gets an element.
    pub fn has_element(
        &self,
        list: Value,
        code: Code,
        test: &mut dyn FnMut([Value; 1]) -> Value,
    ) -> Value {
        self.consume(&mut || Some(self.elements(self.read(list), code)?.any(&mut |it| test([it]))))
    }

    /// `list == ..`, where `test` gets an element, its index and the length.
    pub fn equals_list(
        &self,
        list: Value,
        code: Code,
        test: &mut dyn FnMut([Value; 3]) -> Value,
    ) -> Value {
        let Some(parts) = self.as_list(list).filter(|parts| parts.len > 0) else {
            return self.unsupported(&[list], code);
        };
        let test = &mut |pair: Value| {
            test([self.part(pair, 1), self.part(pair, 0), self.length(parts.len)])
        };
        self.consume(&mut || Some(self.elements(self.read(list), code)?.enumerate().all(test)))
    }
}
