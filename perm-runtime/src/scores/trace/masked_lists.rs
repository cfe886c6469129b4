//! Lists whose lengths depend on the row, as after a filter or a `push` under a condition.
//!
//! Such a list has every element that any row's list has, each with the mask of those rows.

use alloc::{vec, vec::Vec};

use super::Tracer;
use super::types::Type;
use super::value::{Element, Repr, Value};
use crate::scores::graph::{FALSE, NodeId, Op, TRUE, ZERO};

impl Tracer<'_> {
    /// The elements of a list of either kind.
    pub(super) fn as_elements(&self, list: Value) -> Option<Vec<Element>> {
        let (Repr::List(parts) | Repr::MaskedList(parts)) = self.read(list).0 else { return None };
        let is_masked = matches!(self.read(list).0, Repr::MaskedList(_));
        self.spend(parts.len / 8);
        let element = |value: Value| match value.0 {
            Repr::Option { is_some, payload } if is_masked => {
                Element { mask: is_some, value: self.heap_value(payload) }
            }
            _ => Element { mask: TRUE, value },
        };
        Some(self.values_of(parts).into_iter().map(element).collect())
    }

    /// A list, which is a masked one only if it must be.
    pub(super) fn list_of(&self, elements: &[Element]) -> Value {
        let is_masked = elements.iter().any(|element| ![FALSE, TRUE].contains(&element.mask));
        let mut parts = Vec::with_capacity(elements.len());
        for &Element { mask, value } in elements.iter().filter(|element| element.mask != FALSE) {
            parts.push(if is_masked { self.option(mask, value) } else { value });
        }
        let parts = self.allocate(&parts);
        Value(if is_masked { Repr::MaskedList(parts) } else { Repr::List(parts) })
    }

    /// One list in the rows of a mask, and another in the rest. They share what they start with.
    pub(super) fn select_lists(&self, mask: NodeId, yes: Value, no: Value) -> Option<Value> {
        let yes = self.as_elements(yes)?;
        let no = self.as_elements(no)?;
        let mut elements = Vec::new();
        for (a, b) in yes.iter().zip(&no).take_while(|(a, b)| a.value == b.value) {
            elements.push(Element { mask: self.graph().select(mask, a.mask, b.mask), ..*a });
        }
        let shared = elements.len();
        let opposite = self.graph().not(mask);
        for (mask, rest) in [(mask, &yes[shared..]), (opposite, &no[shared..])] {
            for element in rest {
                elements.push(Element { mask: self.graph().and(mask, element.mask), ..*element });
            }
        }
        Some(self.list_of(&elements))
    }

    /// A count, with one more in the rows of a mask.
    pub(super) fn counted(&self, count: NodeId, mask: NodeId) -> NodeId {
        self.exact(Op::Sub, count, mask)
    }

    pub(super) fn count_of(&self, elements: &[Element]) -> Value {
        let count = elements.iter().fold(ZERO, |count, element| self.counted(count, element.mask));
        Value::number(Type::USIZE, count)
    }

    /// `list.get(index)`
    pub(super) fn nth_of(&self, elements: &[Element], index: NodeId) -> Value {
        let mut before = ZERO;
        let mut found = self.none();
        for element in elements.iter().take_while(|_| self.is_live()) {
            let is_at_index = self.exact(Op::Equal, before, index);
            let is_wanted = self.graph().and(element.mask, is_at_index);
            found = self.select(is_wanted, self.option(TRUE, element.value), found);
            before = self.counted(before, element.mask);
        }
        found
    }

    /// `list.last()`
    pub(super) fn last_of(&self, elements: &[Element]) -> Value {
        let later = |found, element: &Element| {
            self.select(element.mask, self.option(TRUE, element.value), found)
        };
        elements.iter().fold(self.none(), later)
    }

    /// The elements from index `start` on, and before index `end`.
    pub(super) fn between(&self, elements: &[Element], start: NodeId, end: NodeId) -> Vec<Element> {
        let mut before = ZERO;
        let mut inside = Vec::new();
        for element in elements {
            let is_early = self.exact(Op::Less, before, start);
            let is_before_end = self.exact(Op::Less, before, end);
            let has_started = self.graph().not(is_early);
            let is_inside = self.graph().and(has_started, is_before_end);
            inside.push(Element { mask: self.graph().and(element.mask, is_inside), ..*element });
            before = self.counted(before, element.mask);
        }
        inside
    }

    /// Each two elements that are neighbours in some row, as `make` joins them. Every pair is of
    /// fixed elements, so that a table can be made of it.
    pub(super) fn neighbours(
        &self,
        elements: &[Element],
        make: fn(&Self, &[Value]) -> Value,
    ) -> Vec<Element> {
        let mut pairs = vec![];
        for (at, first) in elements.iter().enumerate() {
            let mut is_latest = first.mask;
            for second in &elements[at + 1..] {
                if is_latest == FALSE || !self.is_live() {
                    break;
                }
                let mask = self.graph().and(is_latest, second.mask);
                pairs.push(Element { mask, value: make(self, &[first.value, second.value]) });
                let is_missing = self.graph().not(second.mask);
                is_latest = self.graph().and(is_latest, is_missing);
            }
        }
        pairs
    }
}
