//! Tuples, arrays, slices and `Vec`s, whose lengths are the same in every row.

use alloc::{vec, vec::Vec};

use super::Tracer;
use super::obstacles::{Cause, Code};
use super::operators::BinaryOp;
use super::places::Pick;
use super::types::Type;
use super::value::{HeapRange, Object, Repr, TypedNode, Value};
use crate::scores::graph::{Axes, Bits, DONT_CARE, Interval, Kind, NodeId, Op, TRUE};

/// The ends of `start..end` or `start..=end`.
pub type Ends = [Option<Value>; 2];

/// What picks one of some cells in each row.
#[derive(Clone, Copy)]
pub(super) enum Cells {
    /// The items at these positions.
    Table(Axes),
    /// This running value.
    List(NodeId),
}

impl Tracer<'_> {
    pub(super) fn as_list(&self, value: Value) -> Option<HeapRange> {
        match self.read(value).0 {
            Repr::List(parts) => Some(parts),
            _ => None,
        }
    }

    /// The part of a tuple or a list that a pattern names, from the end if `index` is negative.
    /// That of any other value is opaque.
    pub fn part(&self, whole: Value, index: isize) -> Value {
        match self.read(whole).0 {
            Repr::Tuple(HeapRange { len, .. }) | Repr::List(HeapRange { len, .. }) if len > 0 => {
                let index = index.rem_euclid(len as isize) as usize;
                self.project(whole, &[Pick { mask: TRUE, index }])
            }
            Repr::Unreachable => Value::UNREACHABLE,
            _ => Value::OPAQUE,
        }
    }

    /// `tuple.0`
    pub fn field(&self, tuple: Value, index: isize, code: Code) -> Value {
        match self.read(tuple).0 {
            Repr::Tuple(_) => self.part(tuple, index),
            _ => self.unsupported(&[tuple], code),
        }
    }

    /// `list[index]`, where each row may have another index.
    pub fn element(&self, list: Value, index: Value, code: Code) -> Value {
        if self.is_map(list) {
            let found = self.get_in_map(list, index);
            return found
                .map_or_else(|| self.unsupported(&[index], code), |it| self.unwrapped(it, code));
        }
        if let (Repr::MaskedList(_), Some(elements), Some(index)) =
            (self.view(list).0, self.as_elements(list), self.as_index(index))
        {
            return self.unwrapped(self.nth_of(&elements, index), code);
        }
        let (Some(HeapRange { start, len }), Some(node)) =
            (self.as_list(list), self.as_index(index))
        else {
            return self.unsupported(&[list, index], code);
        };
        if self.graph()[node].interval.low >= len as Bits || !self.is_live() {
            return self.panic();
        }
        let node = self.checked(node, Interval::new(0, len as Bits - 1));
        let Interval { low, high } = self.graph()[node].interval;
        if low < high && matches!(self.view(list).0, Repr::List(_)) {
            let element = |at: usize| self.heap_value(start + at);
            let table = self.graph().as_table(node).cloned();
            let found = match table {
                Some(table) => self.look_up(&element, Cells::Table(table.axes), &table.cells),
                None => {
                    let cells = Cells::List(self.exact_with(Op::Add, node, -low));
                    self.look_up(&element, cells, &(low..=high).collect::<Vec<_>>())
                }
            };
            if let Some(element) = found {
                return element;
            }
        }
        let mut picks = Vec::new();
        for index in (low..=high).take_while(|_| self.is_live()) {
            let mask = self.graph().with_constant(Op::Equal, node, index);
            picks.push(Pick { mask, index: index as usize });
            self.spend(4);
        }
        self.project(list, &picks)
    }

    /// The elements that some cells name by their indices, if those are the same in every row.
    pub(super) fn look_up(
        &self,
        element: &dyn Fn(usize) -> Value,
        cells: Cells,
        indices: &[Bits],
    ) -> Option<Value> {
        self.spend(indices.len() / 4);
        let node = |kind: Kind, node_of: &dyn Fn(Repr) -> Option<NodeId>| {
            let value = |&index: &Bits| match index {
                DONT_CARE => Some(DONT_CARE),
                _ => self.graph().as_constant(node_of(element(index as usize).0)?),
            };
            let values: Vec<Bits> = indices.iter().map(value).collect::<Option<_>>()?;
            Some(self.node_of(cells, kind, &values))
        };
        match element(*indices.iter().find(|&&index| index != DONT_CARE)? as usize).0 {
            Repr::Number(TypedNode { ty, .. }) => {
                let node = node(ty.kind(), &|element| match element {
                    Repr::Number(number) => (number.ty == ty).then_some(number.node),
                    _ => None,
                })?;
                Some(Value::number(ty, node))
            }
            Repr::Object(first) => {
                let entry = node(Kind::Integer, &|element| match element {
                    Repr::Object(object) => (object.store == first.store).then_some(object.entry),
                    _ => None,
                })?;
                let view = self.look_up(&|at| self.view(element(at)), cells, indices);
                let view = self.allocate(&[view.unwrap_or(Value::OPAQUE)]).start;
                Some(Value(Repr::Object(Object { entry, view, ..first })))
            }
            _ => None,
        }
    }

    /// The node that has, in each row, the value for the row's cell.
    pub(super) fn node_of(&self, cells: Cells, kind: Kind, values: &[Bits]) -> NodeId {
        match cells {
            Cells::Table(axes) => self.graph().table(kind, axes, values),
            Cells::List(index) => self.graph().look_up(kind, index, values),
        }
    }

    /// `list.get(index)`, unless the index is no `usize`.
    pub(super) fn get_element(
        &self,
        list: Value,
        parts: HeapRange,
        index: Value,
        code: Code,
    ) -> Option<Value> {
        self.as_index(index)?;
        let is_inside = self.binary(BinaryOp::Lt, index, self.length(parts.len), code);
        let element = &mut || self.some(self.element(list, index, code));
        Some(self.branch(is_inside, code, element, &mut || self.none()))
    }

    /// `list[index]` for the row, whose items are of use only while each is a table.
    pub fn item(&self, row: Value, index: Value, code: Code) -> Value {
        match (self.as_list(row), self.as_constant(index)) {
            (Some(HeapRange { start, len }), Some(at)) if (0..len as Bits).contains(&at) => {
                self.heap_value(start + at as usize)
            }
            (Some(_), None) if self.as_number(index).is_some() => {
                self.refuse(code, Cause::IndexedByItem)
            }
            _ => self.element(self.read(row), index, code),
        }
    }

    /// `list[start..end]`
    pub fn slice(&self, list: Value, ends: Ends, is_closed: bool, code: Code) -> Value {
        let is_fixed = ends.iter().flatten().all(|&end| self.as_constant(end).is_some());
        let Some(parts) = self.as_list(list).filter(|_| is_fixed) else {
            let slice = self.masked_slice(list, ends, is_closed);
            return slice.unwrap_or_else(|| self.unsupported(&[list], code));
        };
        let start = ends[0].map_or(Some(0), |start| self.as_length(start, code));
        let end = ends[1].map_or(Some(parts.len), |end| self.as_length(end, code));
        match (start, end.and_then(|end| end.checked_add(is_closed.into()))) {
            (Some(start), Some(end)) if start <= end && end <= parts.len => {
                Value(Repr::List(HeapRange { start: parts.start + start, len: end - start }))
            }
            _ => self.panic(),
        }
    }

    /// The same where the ends, or the length of the list, depend on the row.
    fn masked_slice(&self, list: Value, [start, end]: Ends, is_closed: bool) -> Option<Value> {
        let elements = self.as_elements(list)?;
        let len = self.count_of(&elements);
        let start = self.as_index(start.unwrap_or(self.length(0)))?;
        let end = self.exact_with(Op::Add, self.as_index(end.unwrap_or(len))?, is_closed.into());
        self.bail_out(self.exact(Op::Less, end, start));
        self.bail_out(self.exact(Op::Less, self.as_index(len)?, end));
        Some(self.list_of(&self.between(&elements, start, end)))
    }

    /// `[value; len]`
    pub fn array(&self, value: Value, len: Value, code: Code) -> Value {
        /// A longer list would use up the budget with its first few assignments.
        const LONGEST: usize = 1 << 16;
        match self.as_length(len, code) {
            Some(len @ ..=LONGEST) if self.is_live() => self.list(&vec![value; len]),
            _ => self.refuse(code, Cause::LongList),
        }
    }

    /// A length or a count, which must be the same in every row.
    pub(super) fn as_length(&self, value: Value, code: Code) -> Option<usize> {
        let length = self.as_constant(value).and_then(|length| length.try_into().ok());
        match (length, self.as_number(value)) {
            (Some(_), _) => {}
            (None, Some(_)) => _ = self.refuse(code, Cause::VaryingLength),
            (None, None) => _ = self.unsupported(&[value], code),
        }
        length
    }

    pub(super) fn length(&self, len: usize) -> Value {
        self.integer(Type::USIZE, len as Bits)
    }

    /// `list.split_at(middle)`
    pub(super) fn split_at(&self, list: Value, middle: Value, code: Code) -> Value {
        let front = self.slice(list, [None, Some(middle)], false, code);
        let back = self.slice(list, [Some(middle), None], false, code);
        self.tuple(&[front, back])
    }
}
