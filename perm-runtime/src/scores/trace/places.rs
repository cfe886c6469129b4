//! Variables, their parts, and `&mut`s to them: reading them, and writing them for some rows.

use alloc::vec::Vec;

use super::Tracer;
use super::obstacles::{Cause, Code};
use super::operators::BinaryOp;
use super::types::Type;
use super::value::{Collection, HeapRange, Repr, TypedNode, Value};
use crate::scores::graph::{FALSE, NodeId, TRUE};

/// The number of a place.
pub(super) type PlaceId = usize;

#[derive(Clone, Copy)]
enum Place {
    /// `depth` frames were open where it was declared.
    Variable { value: Value, depth: usize },
    /// An element of a list, a field of a tuple or a struct, or the payload of an `Option`.
    Part { whole: PlaceId, index: usize },
}

/// What a `&mut` points to in the rows of a mask.
#[derive(Clone, Copy)]
struct Pointee {
    mask: NodeId,
    place: PlaceId,
}

/// Which part of a value the rows of a mask pick.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub(super) mask: NodeId,
    pub(super) index: usize,
}

#[derive(Default)]
pub(super) struct Places {
    places: Vec<Place>,
    pointees: Vec<Pointee>,
    /// The variables before this place must not be written for now.
    first_writable: PlaceId,
}

impl Places {
    pub(super) fn bytes(&self) -> usize {
        self.places.len() * size_of::<Place>() + self.pointees.len() * size_of::<Pointee>()
    }

    fn push(&mut self, place: Place) -> PlaceId {
        self.places.push(place);
        self.places.len() - 1
    }

    /// The number of frames that were open where a place's variable was declared, if it may be
    /// written.
    fn depth_to_write(&self, id: PlaceId) -> Option<usize> {
        match self.places[id] {
            Place::Variable { depth, .. } => (id >= self.first_writable).then_some(depth),
            Place::Part { whole, .. } => self.depth_to_write(whole),
        }
    }
}

impl Tracer<'_> {
    pub(super) fn new_variable(&self, value: Value) -> PlaceId {
        self.spend(1);
        self.places.borrow_mut().push(Place::Variable { value, depth: self.depth() })
    }

    /// `&mut variable`
    pub(super) fn reference_to(&self, place: PlaceId) -> Value {
        self.reference(&[Pointee { mask: TRUE, place }])
    }

    /// `&mut value`, where that is no variable.
    pub fn temporary(&self, value: Value) -> Value {
        self.reference_to(self.new_variable(value))
    }

    fn reference(&self, pointees: &[Pointee]) -> Value {
        self.spend(pointees.len());
        let all = &mut self.places.borrow_mut().pointees;
        all.extend_from_slice(pointees);
        Value(Repr::Reference(HeapRange { start: all.len() - pointees.len(), len: pointees.len() }))
    }

    /// The pointees of a reference, in the rows of a mask.
    fn pointees(&self, HeapRange { start, len }: HeapRange, mask: NodeId) -> Vec<Pointee> {
        let mut pointees = Vec::with_capacity(len);
        for pointee in &self.places.borrow().pointees[start..start + len] {
            let mask = self.graph().and(mask, pointee.mask);
            if mask != FALSE {
                pointees.push(Pointee { mask, ..*pointee });
            }
        }
        pointees
    }

    pub(super) fn select_references(&self, mask: NodeId, yes: HeapRange, no: HeapRange) -> Value {
        let opposite = self.graph().not(mask);
        let mut pointees = self.pointees(yes, mask);
        pointees.append(&mut self.pointees(no, opposite));
        self.reference(&pointees)
    }

    /// Where the heap has those parts of a value that have the same indices in every row.
    fn parts_of(&self, whole: Value) -> Option<HeapRange> {
        match self.view(whole).0 {
            Repr::MaskedList(_) | Repr::Collection(Collection::Set | Collection::Text, _) => None,
            _ => self.inner_parts(whole),
        }
    }

    fn part_of(&self, whole: Value, index: usize) -> Value {
        match self.parts_of(whole) {
            Some(HeapRange { start, len }) if index < len => self.heap_value(start + index),
            _ if whole == Value::UNREACHABLE => whole,
            _ => Value::OPAQUE,
        }
    }

    pub(super) fn get(&self, id: PlaceId) -> Value {
        let place = self.places.borrow().places[id];
        match place {
            Place::Variable { value, .. } => value,
            Place::Part { whole, index } => self.part_of(self.get(whole), index),
        }
    }

    /// Values share their parts, so a list is copied before one element changes. Those from
    /// `own_from` on in the heap are copies that this assignment has made already.
    fn set(&self, id: PlaceId, new: Value, own_from: usize) -> Option<()> {
        let place = self.places.borrow().places[id];
        let Place::Part { whole, index } = place else {
            if let Place::Variable { value, .. } = &mut self.places.borrow_mut().places[id] {
                *value = new;
            }
            return Some(());
        };
        let old = self.view(self.get(whole));
        let mut parts = self.parts_of(old).filter(|parts| index < parts.len)?;
        if parts.start < own_from {
            parts = self.allocate(&self.values_of(parts));
        }
        self.heap.borrow_mut()[parts.start + index] = new;
        self.set(whole, old.with_parts(parts), own_from)
    }

    /// Puts a value in a place for all rows, to each of which it must be the same as the old one.
    pub(super) fn replace(&self, id: PlaceId, new: Value) -> Option<()> {
        let own_from = self.heap.borrow().len();
        self.set(id, new, own_from)
    }

    /// Whether all rows that have a place's variable come here.
    pub(super) fn is_seen_by_all_rows(&self, id: PlaceId) -> bool {
        let depth = self.places.borrow().depth_to_write(id);
        depth.is_some_and(|depth| self.mask_since(depth) == TRUE)
    }

    /// The places that a reference may lead to, past any references on the way.
    pub(super) fn targets_of(&self, reference: Value) -> Vec<PlaceId> {
        let Repr::Reference(pointees) = self.view(reference).0 else { return Vec::new() };
        let targets = |Pointee { place, .. }| match self.view(self.get(place)) {
            inner @ Value(Repr::Reference(_)) => self.targets_of(inner),
            _ => alloc::vec![place],
        };
        self.pointees(pointees, TRUE).into_iter().flat_map(targets).collect()
    }

    /// What a reference points to.
    pub(super) fn load(&self, pointees: HeapRange) -> Value {
        let mut value = Value::UNREACHABLE;
        for pointee in self.pointees(pointees, TRUE) {
            if self.refusal.get().is_none() {
                value = self.select(pointee.mask, self.get(pointee.place), value);
            }
        }
        value
    }

    /// Runs `body` on each place that a reference may lead to, in the rows where it does. As for the
    /// receiver of a method, a reference on the way is followed.
    pub(super) fn each_pointee(
        &self,
        reference: Value,
        code: Code,
        body: &mut dyn FnMut(Value) -> Value,
    ) -> Value {
        let Repr::Reference(pointees) = self.view(reference).0 else {
            return self.unsupported(&[reference], code);
        };
        let mut result = Value::UNREACHABLE;
        for Pointee { mask, place } in self.pointees(pointees, TRUE) {
            let own = self.within(mask, &mut |_| match self.view(self.get(place)) {
                inner @ Value(Repr::Reference(_)) => self.each_pointee(inner, code, body),
                _ => body(self.reference_to(place)),
            });
            result = self.select(mask, own, result);
        }
        result
    }

    /// Runs `body`. If it is taken to only read, a write to an earlier variable is refused.
    pub fn reading_if(&self, only_reads: bool, body: &mut dyn FnMut() -> Value) -> Value {
        let outer = self.places.borrow().first_writable;
        if only_reads {
            let places = &mut *self.places.borrow_mut();
            places.first_writable = places.places.len();
        }
        let value = body();
        self.places.borrow_mut().first_writable = outer;
        value
    }

    /// `*value`, where that is read. A `Deref` of the user's is refused.
    pub fn deref(&self, value: Value, code: Code) -> Value {
        match self.view(value).0 {
            Repr::Reference(pointees) => self.load(pointees),
            Repr::Opaque => self.unsupported(&[], code),
            other => Value(other),
        }
    }

    /// The part of a value that each row picks. That of a `&mut` is a `&mut` to the part.
    pub(super) fn project(&self, whole: Value, picks: &[Pick]) -> Value {
        let Repr::Reference(pointees) = self.view(whole).0 else {
            let mut value = Value::UNREACHABLE;
            for pick in picks {
                if self.refusal.get().is_none() {
                    value = self.select(pick.mask, self.part_of(whole, pick.index), value);
                }
            }
            return value;
        };
        let mut pending = self.pointees(pointees, TRUE);
        let mut projected = Vec::new();
        while let Some(Pointee { mask, place }) = pending.pop().filter(|_| self.is_live()) {
            // As with `.` and `[]`, a reference on the way is followed.
            if let Repr::Reference(inner) = self.view(self.get(place)).0 {
                pending.append(&mut self.pointees(inner, mask));
                continue;
            }
            self.spend(picks.len());
            for pick in picks {
                let mask = self.graph().and(mask, pick.mask);
                let part = Place::Part { whole: place, index: pick.index };
                projected.push(Pointee { mask, place: self.places.borrow_mut().push(part) });
            }
        }
        self.reference(&projected)
    }

    /// `*place = value`
    pub fn assign(&self, place: Value, value: Value, code: Code) -> Value {
        if value == Value::UNREACHABLE {
            return self.panic();
        }
        self.write(place, code, &mut |mask, old| self.select(mask, value, old))
    }

    /// `*place += value` and its kin.
    pub fn update(&self, op: BinaryOp, place: Value, value: Value, code: Code) -> Value {
        let term = matches!(op, BinaryOp::Add | BinaryOp::Sub).then(|| self.as_number(value));
        let term =
            term.flatten().filter(|it| op == BinaryOp::Add || matches!(it.ty, Type::Signed(_)));
        self.write(place, code, &mut |mask, old| match term
            .and_then(|term| Some((self.as_number(old)?, term)))
        {
            Some((sum, term)) if sum.ty == term.ty => self.masked_sum(op, mask, sum, term),
            _ => self.select(mask, self.binary(op, old, value, code), old),
        })
    }

    /// Adds 0 in the rows outside a mask. Unlike a select, that keeps a sum a sum, whose terms
    /// rows can share. The result serves those rows too, so it must not rely on the path's facts.
    fn masked_sum(&self, op: BinaryOp, mask: NodeId, sum: TypedNode, term: TypedNode) -> Value {
        let kind = term.ty.kind();
        let nothing = if term.ty.is_float() { kind.float_bits(-0.0) } else { 0 };
        let nothing = self.graph().constant(kind, nothing);
        let term = self.graph().select(mask, term.node, nothing);
        Value::number(sum.ty, self.arithmetic(op.arithmetic(), sum.ty, sum.node, term))
    }

    /// Replaces what a reference points to. `new` gets the old value, and the mask of the rows
    /// that are to see a change.
    fn write(
        &self,
        place: Value,
        code: Code,
        new: &mut dyn FnMut(NodeId, Value) -> Value,
    ) -> Value {
        let Repr::Reference(pointees) = self.view(place).0 else {
            return if place == Value::UNREACHABLE {
                self.panic()
            } else {
                self.refuse(code, Cause::UnknownPlace)
            };
        };
        let own_from = self.heap.borrow().len();
        for Pointee { mask, place } in self.pointees(pointees, TRUE) {
            self.within(mask, &mut |_| {
                let depth = self.places.borrow().depth_to_write(place);
                let Some(depth) = depth else { return self.refuse(code, Cause::UnknownPlace) };
                let value = new(self.mask_since(depth), self.get(place));
                if self.is_live() && self.set(place, value, own_from).is_none() {
                    self.refuse(code, Cause::UnknownPlace);
                }
                Value::UNIT
            });
        }
        Value::UNIT
    }
}
