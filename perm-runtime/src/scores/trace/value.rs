//! What an expression of the user's is, for all rows at once.

use alloc::vec::Vec;

use super::Tracer;
use super::types::Type;
use crate::scores::graph::{Bits, FALSE, NodeId, TRUE};

/// A shared reference is the same as what it points to, which cannot change while it lives.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Value(pub(super) Repr);

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Repr {
    /// A number or a `bool`.
    Number(TypedNode),
    /// An integer whose bits are masks in the heap, the lowest first.
    BitVector {
        ty: Type,
        bits: HeapRange,
    },
    /// `payload` is in the heap, and means something in the rows of the mask `is_some`.
    Option {
        is_some: NodeId,
        payload: usize,
    },
    Tuple(HeapRange),
    /// The number of its list of names, and its base followed by its members.
    Struct {
        names: usize,
        parts: HeapRange,
    },
    /// An array, a slice or a `Vec`.
    List(HeapRange),
    /// One whose length depends on the row. Each part is an `Option` of an element.
    MaskedList(HeapRange),
    /// A set, a map or a `String`, and where the heap has the list of its elements or slots.
    Collection(Collection, usize),
    /// A `&mut`. Its parts are the places that it may point to, each with a mask.
    Reference(HeapRange),
    Object(Object),
    /// A value of another type. It can be moved around, but no operation takes it.
    Opaque,
    /// No row has it.
    #[default]
    Unreachable,
}

/// The standard collections that the tracer knows.
#[derive(Clone, Copy, PartialEq)]
pub enum Collection {
    Vec,
    /// A `HashSet` or a `BTreeSet`.
    Set,
    /// A `HashMap` or a `BTreeMap`.
    Map(MapOrder),
    /// A `String`.
    Text,
}

/// The order in which a loop gets the keys of a map.
#[derive(Clone, Copy, PartialEq)]
pub enum MapOrder {
    Sorted,
    /// It differs from call to call, as with the standard hasher.
    Random,
    Unknown,
}

/// An element of an iterator or of a list, and the mask of the rows that have it.
#[derive(Clone, Copy)]
pub struct Element {
    pub(super) mask: NodeId,
    pub(super) value: Value,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct TypedNode {
    pub(super) ty: Type,
    pub(super) node: NodeId,
}

/// A run of one of the tracer's lists.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct HeapRange {
    pub(super) start: usize,
    pub(super) len: usize,
}

/// A value in the user's own type, which a fragment can take as an input.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Object {
    /// The serial number of the store that holds it.
    pub(super) store: usize,
    /// For each row, its entry in that store.
    pub(super) entry: NodeId,
    /// Where the heap has the same value as operations see it, which may be as an opaque one.
    pub(super) view: usize,
}

impl Value {
    pub const UNREACHABLE: Self = Self(Repr::Unreachable);
    pub const OPAQUE: Self = Self(Repr::Opaque);
    pub const UNIT: Self = Self(Repr::Tuple(HeapRange { start: 0, len: 0 }));
    pub const TRUE: Self = Self::mask(TRUE);
    pub const FALSE: Self = Self::mask(FALSE);

    pub(super) const fn number(ty: Type, node: NodeId) -> Self {
        Self(Repr::Number(TypedNode { ty, node }))
    }

    pub(super) const fn of_bool(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub(super) const fn mask(node: NodeId) -> Self {
        Self::number(Type::Bool, node)
    }

    /// The same kind of value, with others in the place of its [`inner_parts`](Tracer::inner_parts).
    pub(super) fn with_parts(self, parts: HeapRange) -> Self {
        Self(match self.0 {
            Repr::Option { is_some, .. } => Repr::Option { is_some, payload: parts.start },
            Repr::Collection(kind, _) => Repr::Collection(kind, parts.start),
            Repr::Struct { names, .. } => Repr::Struct { names, parts },
            Repr::Tuple(_) => Repr::Tuple(parts),
            Repr::MaskedList(_) => Repr::MaskedList(parts),
            _ => Repr::List(parts),
        })
    }
}

impl Tracer<'_> {
    pub(super) fn allocate(&self, values: &[Value]) -> HeapRange {
        let parts = HeapRange { start: self.heap.borrow().len(), len: values.len() };
        self.heap.borrow_mut().extend_from_slice(values);
        self.spend(1 + values.len() / 16);
        parts
    }

    pub(super) fn heap_value(&self, at: usize) -> Value {
        self.heap.borrow()[at]
    }

    pub(super) fn values_of(&self, HeapRange { start, len }: HeapRange) -> Vec<Value> {
        self.heap.borrow()[start..start + len].to_vec()
    }

    /// Where the heap has what a value is made of.
    pub(super) fn inner_parts(&self, whole: Value) -> Option<HeapRange> {
        match self.view(whole).0 {
            Repr::Tuple(parts)
            | Repr::List(parts)
            | Repr::MaskedList(parts)
            | Repr::Struct { parts, .. } => Some(parts),
            Repr::Option { payload: start, .. } | Repr::Collection(_, start) => {
                Some(HeapRange { start, len: 1 })
            }
            _ => None,
        }
    }

    pub fn tuple(&self, parts: &[Value]) -> Value {
        Value(Repr::Tuple(self.allocate(parts)))
    }

    pub fn list(&self, elements: &[Value]) -> Value {
        Value(Repr::List(self.allocate(elements)))
    }

    pub(super) fn integer(&self, ty: Type, value: Bits) -> Value {
        Value::number(ty, self.graph().integer(value))
    }

    /// A value as operations see it.
    pub(super) fn view(&self, value: Value) -> Value {
        match value.0 {
            Repr::Object(object) => self.heap_value(object.view),
            _ => value,
        }
    }

    /// The same behind any number of references, as the receiver of a method is found.
    pub fn read(&self, value: Value) -> Value {
        match value.0 {
            Repr::Reference(pointees) => self.read(self.load(pointees)),
            Repr::Object(object) => self.read(self.heap_value(object.view)),
            _ => value,
        }
    }

    /// A shared reference to what a value is, or points to.
    pub fn shared(&self, value: Value) -> Value {
        if let Repr::Reference(pointees) = value.0 {
            self.shared(self.load(pointees))
        } else {
            value
        }
    }

    pub(super) fn as_number(&self, value: Value) -> Option<TypedNode> {
        match self.read(value).0 {
            Repr::Number(number) => Some(number),
            Repr::BitVector { .. } => self.number_of_bits(value),
            _ => None,
        }
    }

    /// What [`read`](Self::read) gives, with a vector of bits as a number.
    pub(super) fn as_plain(&self, value: Value) -> Value {
        match self.read(value) {
            Value(Repr::BitVector { .. }) => {
                Value(self.number_of_bits(value).map_or(Repr::Opaque, Repr::Number))
            }
            other => other,
        }
    }

    /// The node of a `usize`.
    pub(super) fn as_index(&self, value: Value) -> Option<NodeId> {
        self.as_number(value).filter(|index| index.ty == Type::USIZE).map(|index| index.node)
    }

    /// A number that is the same in every row.
    pub(super) fn as_constant(&self, value: Value) -> Option<Bits> {
        let Repr::Number(TypedNode { node, .. }) = self.read(value).0 else { return None };
        self.graph().as_constant(node)
    }

    /// `yes` in the rows of a mask, and `no` in the others.
    pub(super) fn select(&self, mask: NodeId, yes: Value, no: Value) -> Value {
        Value(match (yes.0, no.0) {
            (only, Repr::Unreachable) | (Repr::Unreachable, only) => only,
            (only, _) if mask == TRUE || yes == no => only,
            (_, only) if mask == FALSE => only,
            (Repr::Number(a), Repr::Number(b)) if a.ty == b.ty => {
                let node = self.graph().select(mask, a.node, b.node);
                self.spend(4);
                Repr::Number(TypedNode { ty: a.ty, node })
            }
            (Repr::BitVector { .. }, Repr::BitVector { .. } | Repr::Number(_))
            | (Repr::Number(_), Repr::BitVector { .. }) => self.select_bits(mask, yes, no).0,
            (
                Repr::Option { is_some: a, payload: yes },
                Repr::Option { is_some: b, payload: no },
            ) => {
                let is_some = self.graph().select(mask, a, b);
                let payload = self.select(mask, self.heap_value(yes), self.heap_value(no));
                self.option(is_some, payload).0
            }
            (Repr::Tuple(a), Repr::Tuple(b)) if a.len == b.len => {
                Repr::Tuple(self.select_parts(mask, a, b))
            }
            (Repr::List(a), Repr::List(b)) if a.len == b.len => {
                Repr::List(self.select_parts(mask, a, b))
            }
            (Repr::List(_) | Repr::MaskedList(_), Repr::List(_) | Repr::MaskedList(_)) => {
                self.select_lists(mask, yes, no).map_or(Repr::Opaque, |list| list.0)
            }
            (Repr::Struct { .. }, Repr::Struct { .. }) => {
                self.select_structs(mask, yes, no).map_or(Repr::Opaque, |both| both.0)
            }
            (Repr::Collection(Collection::Map(_), _), Repr::Collection(..)) => {
                self.select_maps(mask, yes, no).map_or(Repr::Opaque, |both| both.0)
            }
            (Repr::Collection(kind, a), Repr::Collection(other, b)) if kind == other => {
                let list = self.select(mask, self.heap_value(a), self.heap_value(b));
                Repr::Collection(kind, self.allocate(&[list]).start)
            }
            (Repr::Reference(a), Repr::Reference(b)) => self.select_references(mask, a, b).0,
            (Repr::Object(a), Repr::Object(b)) if a.store == b.store => {
                let entry = self.graph().select(mask, a.entry, b.entry);
                let view = self.select(mask, self.view(yes), self.view(no));
                Repr::Object(Object { entry, view: self.allocate(&[view]).start, ..a })
            }
            (Repr::Object(_), _) | (_, Repr::Object(_)) => {
                self.select(mask, self.view(yes), self.view(no)).0
            }
            // A `&mut` meets a value where it was coerced to a shared reference.
            (Repr::Reference(pointees), other) if other != Repr::Opaque => {
                self.select(mask, self.load(pointees), no).0
            }
            (other, Repr::Reference(pointees)) if other != Repr::Opaque => {
                self.select(mask, yes, self.load(pointees)).0
            }
            _ => Repr::Opaque,
        })
    }

    fn select_parts(&self, mask: NodeId, yes: HeapRange, no: HeapRange) -> HeapRange {
        let mut parts = self.values_of(yes);
        for (at, part) in parts.iter_mut().enumerate() {
            if self.refusal.get().is_none() {
                *part = self.select(mask, *part, self.heap_value(no.start + at));
            }
        }
        self.allocate(&parts)
    }
}
