//! The maps that a closure builds.
//!
//! A map is a list of *slots*, one for each key that any row may have. Each says in which rows the key is there, and
//! has its value. So prefixes that have built equal maps agree in all of these, and merge.

use alloc::vec::Vec;

use super::Tracer;
use super::obstacles::{Cause, Code};
use super::places::Pick;
use super::types::Type;
use super::value::{Collection, Element, MapOrder, Repr, TypedNode, Value};
use crate::scores::graph::{FALSE, NodeId, Op, TRUE};

/// Each use of a map takes an operation for each slot.
const MOST_SLOTS: usize = 256;

/// In the heap it is a tuple of these fields.
#[derive(Clone, Copy)]
struct Slot {
    /// It is a constant.
    key: Value,
    is_there: NodeId,
    value: Value,
    /// What `value` is in the rows that lack the key, if that is one constant. To insert that changes no value,
    /// which keeps a count a plain sum.
    idle: Value,
}

const IS_THERE: usize = 1;
const VALUE: usize = 2;

impl Tracer<'_> {
    fn slots_of(&self, map: Value) -> Option<(MapOrder, Vec<Slot>)> {
        let Repr::Collection(Collection::Map(order), list) = self.read(map).0 else { return None };
        let slot = |slot: Value| {
            let [key, is_there, value, idle] = self.values_of(self.inner_parts(slot)?)[..] else {
                return None;
            };
            Some(Slot { key, is_there: self.as_number(is_there)?.node, value, idle })
        };
        let slots = self.values_of(self.as_list(self.heap_value(list))?);
        self.spend(slots.len());
        Some((order, slots.into_iter().map(slot).collect::<Option<_>>()?))
    }

    fn map_of(&self, order: MapOrder, slots: &[Slot]) -> Value {
        let tuple = |it: &Slot| self.tuple(&[it.key, Value::mask(it.is_there), it.value, it.idle]);
        let list = self.list(&slots.iter().map(tuple).collect::<Vec<_>>());
        Value(Repr::Collection(Collection::Map(order), self.allocate(&[list]).start))
    }

    pub(super) fn is_map(&self, value: Value) -> bool {
        matches!(self.read(value).0, Repr::Collection(Collection::Map(_), _))
    }

    /// A map of some pairs of a key and a value.
    pub(super) fn collected_map(&self, order: MapOrder, pairs: &[Element], code: Code) -> Value {
        let place = self.temporary(self.map_of(order, &[]));
        for &Element { mask, value: pair } in pairs {
            self.within(mask, &mut |_| {
                self.insert_in_map(place, self.part(pair, 0), self.part(pair, 1), code)
            });
        }
        self.shared(place)
    }

    /// `map.get(key)`
    pub(super) fn get_in_map(&self, map: Value, key: Value) -> Option<Value> {
        let (mut is_some, mut payload) = (FALSE, Value::UNREACHABLE);
        for slot in self.slots_of(map)?.1 {
            let is_key = self.equal(slot.key, key)?;
            is_some = self.exact(Op::Or, is_some, self.exact(Op::And, is_key, slot.is_there));
            if is_key != FALSE {
                payload = self.select(is_key, slot.value, payload);
            }
        }
        Some(self.option(is_some, payload))
    }

    /// The keys of a map, in no order.
    pub(super) fn keys_of_map(&self, map: Value) -> Option<Vec<Element>> {
        let key = |slot: Slot| Element { mask: slot.is_there, value: slot.key };
        Some(self.slots_of(map)?.1.into_iter().map(key).collect())
    }

    /// A `&mut` to the slot of a key, in the one map that a reference leads to. `prepare` may change the slots that
    /// it can point to, in a way that no row can tell.
    fn slot_for(
        &self,
        map: Value,
        key: Value,
        prepare: &mut dyn FnMut(&mut Slot),
    ) -> Option<Value> {
        let [place] = self.targets_of(map)[..] else { return None };
        let (order, mut slots) = self.slots_of(map)?;
        let key @ TypedNode { ty, node } = self.as_number(key).filter(|it| !it.ty.is_float())?;
        let mut picks = Vec::new();
        for own in self.possible_values(key, MOST_SLOTS)? {
            let (mask, key) = (self.exact_with(Op::Equal, node, own), self.integer(ty, own));
            slots.first().map_or(Some(TRUE), |first| self.equal(first.key, key))?;
            if mask != FALSE {
                let index = slots.iter().position(|slot| slot.key == key).unwrap_or(slots.len());
                let (value, idle) = (Value::UNREACHABLE, Value::UNREACHABLE);
                slots.extend((index == slots.len()).then_some(Slot {
                    key,
                    is_there: FALSE,
                    value,
                    idle,
                }));
                prepare(&mut slots[index]);
                picks.push(Pick { mask, index });
            }
        }
        (slots.len() <= MOST_SLOTS).then_some(())?;
        self.replace(place, self.map_of(order, &slots))?;
        Some(self.project(self.project(map, &[Pick { mask: TRUE, index: 0 }]), &picks))
    }

    /// Runs `body` on what [`slot_for`](Self::slot_for) gives, and on what `get` gave before.
    fn with_slot(
        &self,
        [map, key]: [Value; 2],
        code: Code,
        prepare: &mut dyn FnMut(&mut Slot),
        body: &mut dyn FnMut(Value, Value) -> Value,
    ) -> Value {
        if !self.is_map(map) || key == Value::UNREACHABLE {
            return self.unsupported(&[map, key], code);
        }
        match self.get_in_map(map, key).zip(self.slot_for(map, key, prepare)) {
            Some((old, slot)) => body(slot, old),
            None => self.refuse(code, Cause::UnknownKeys),
        }
    }

    fn in_slot(&self, slot: Value, index: usize) -> Value {
        self.project(slot, &[Pick { mask: TRUE, index }])
    }

    /// `map.insert(key, value)`
    pub(super) fn insert_in_map(&self, map: Value, key: Value, value: Value, code: Code) -> Value {
        self.with_slot([map, key], code, &mut |_| (), &mut |slot, old| {
            self.assign(self.in_slot(slot, VALUE), self.view(value), code);
            self.assign(self.in_slot(slot, IS_THERE), Value::TRUE, code);
            old
        })
    }

    /// `map.remove(key)`
    pub(super) fn remove_from_map(&self, map: Value, key: Value, code: Code) -> Value {
        self.with_slot(
            [map, key],
            code,
            &mut |slot| slot.idle = Value::UNREACHABLE,
            &mut |slot, old| {
                self.assign(self.in_slot(slot, IS_THERE), Value::FALSE, code);
                old
            },
        )
    }

    /// `map.get_mut(key)`
    pub fn get_mut(&self, map: Value, key: Value, code: Code) -> Value {
        self.with_slot([map, key], code, &mut |_| (), &mut |slot, old| {
            self.option(self.as_mask(self.is_some(old, code), code), self.in_slot(slot, VALUE))
        })
    }

    /// `map.entry(key).or_insert_with(default)`
    pub fn or_insert(
        &self,
        map: Value,
        key: Value,
        code: Code,
        default: &mut dyn FnMut() -> Value,
    ) -> Value {
        let Some(old) = self.get_in_map(map, key) else { return self.get_mut(map, key, code) };
        let is_there = self.is_some(old, code);
        let mut new = Value::UNREACHABLE;
        self.unless(is_there, code, &mut || {
            new = self.view(default());
            new
        });
        let is_empty = |value: Value| self.as_list(value).is_some_and(|list| list.len == 0);
        let mut is_idle = self.as_constant(new).is_some() || is_empty(new);
        let is_fixed = is_idle;
        let prepare = &mut |slot: &mut Slot| {
            if is_fixed && slot.value == Value::UNREACHABLE {
                (slot.value, slot.idle) = (new, new);
            }
            is_idle &= slot.idle == new || is_empty(slot.idle) && is_empty(new);
        };
        let slot = self.with_slot([map, key], code, prepare, &mut |slot, _| slot);
        if !is_idle {
            self.unless(is_there, code, &mut || self.assign(self.in_slot(slot, VALUE), new, code));
        }
        self.assign(self.in_slot(slot, IS_THERE), Value::TRUE, code);
        self.in_slot(slot, VALUE)
    }

    /// The pairs of a key and a value, in the map's order. The values of a `&mut` to a map are `&mut`s.
    pub(super) fn pairs_of_map(&self, map: Value, code: Code) -> Option<Vec<Element>> {
        let (order, slots) = self.slots_of(map)?;
        let key_of =
            |index: usize| self.as_number(slots[index].key).zip(self.as_constant(slots[index].key));
        let mut indices: Vec<usize> =
            (0..slots.len()).filter(|&at| slots[at].is_there != FALSE).collect();
        match order {
            // A closure whose result depends on nothing but the row gives the same in any order.
            MapOrder::Random => {}
            MapOrder::Sorted => indices
                .sort_by_key(|&at| key_of(at).map(|(key, bits)| self.rank_of_key(key.ty, bits))),
            MapOrder::Unknown => {
                self.refuse(code, Cause::OrderOfMap);
                return None;
            }
        }
        let list = self.project(map, &[Pick { mask: TRUE, index: 0 }]);
        let pair = |index: usize| {
            let is_numbered = key_of(index).is_some_and(|(key, _)| matches!(key.ty, Type::Key(_)));
            let key = if is_numbered { Value::OPAQUE } else { slots[index].key };
            let value = self.in_slot(self.project(list, &[Pick { mask: TRUE, index }]), VALUE);
            Element { mask: slots[index].is_there, value: self.tuple(&[key, value]) }
        };
        Some(indices.into_iter().map(pair).collect())
    }

    /// A select of two maps. The slots of `no` keep their places, since a `&mut` may know them by those.
    pub(super) fn select_maps(&self, mask: NodeId, yes: Value, no: Value) -> Option<Value> {
        let ((order, yes), (_, mut both)) = (self.slots_of(yes)?, self.slots_of(no)?);
        let lacking = |key| Slot {
            key,
            is_there: FALSE,
            value: Value::UNREACHABLE,
            idle: Value::UNREACHABLE,
        };
        for slot in &yes {
            both.first().map_or(Some(TRUE), |first| self.equal(first.key, slot.key))?;
            if both.iter().all(|own| own.key != slot.key) {
                both.push(lacking(slot.key));
            }
        }
        for no in &mut both {
            let yes = yes.iter().copied().find(|own| own.key == no.key).unwrap_or(lacking(no.key));
            no.is_there = self.graph().select(mask, yes.is_there, no.is_there);
            no.value = self.select(mask, yes.value, no.value);
            no.idle = if yes.idle == no.idle { no.idle } else { Value::UNREACHABLE };
        }
        Some(self.map_of(order, &both))
    }
}
