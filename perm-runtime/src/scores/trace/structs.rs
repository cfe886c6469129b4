//! Structs of the user's, as running values.
//!
//! A macro does not know the fields of a type. So a struct holds the *members* that the closure has given or written, by
//! their names, and a *base*: the value that it started as, in the user's own type. Fragments read all other fields there.

use alloc::vec::Vec;

use super::Tracer;
use super::obstacles::{Cause, Code, NO_CODE};
use super::places::{Pick, PlaceId};
use super::value::{Object, Repr, Value};
use crate::scores::graph::{NodeId, TRUE};

/// The parts of a struct.
struct Members {
    base: Value,
    /// Their order never changes, since a `&mut` to one knows it by its index.
    values: Vec<(&'static str, Value)>,
}

impl Members {
    fn index_of(&self, name: &str) -> Option<usize> {
        self.values.iter().position(|(own, _)| *own == name)
    }
}

impl Tracer<'_> {
    fn members_of(&self, value: Value) -> Option<Members> {
        let Repr::Struct { names, parts } = self.read(value).0 else { return None };
        let (names, parts) = (&self.member_names.borrow()[names], self.values_of(parts));
        let values = names.iter().copied().zip(parts[1..].iter().copied()).collect();
        Some(Members { base: parts[0], values })
    }

    fn struct_of(&self, Members { base, values }: Members) -> Value {
        let (own, mut parts): (Vec<_>, Vec<_>) = values.into_iter().unzip();
        parts.insert(0, base);
        let all = &mut *self.member_names.borrow_mut();
        let names = all.iter().position(|known| *known == own).unwrap_or(all.len());
        all.extend((names == all.len()).then_some(own));
        Value(Repr::Struct { names, parts: self.allocate(&parts) })
    }

    /// `Van { load: 0, ..rest }`. `is_plain` says that the type has neither `Drop` nor `Deref`.
    pub fn structure(
        &self,
        is_plain: bool,
        fields: &[(&'static str, Value)],
        rest: Value,
        code: Code,
    ) -> Value {
        if rest == Value::UNREACHABLE || fields.iter().any(|field| field.1 == Value::UNREACHABLE) {
            return self.panic();
        }
        if !is_plain {
            return self.refuse(code, Cause::OwnTraits);
        }
        let mut members =
            self.members_of(rest).unwrap_or(Members { base: Value::OPAQUE, values: Vec::new() });
        members.values.retain(|(name, _)| fields.iter().all(|field| field.0 != *name));
        members.values.extend(fields.iter().map(|&(name, value)| (name, self.view(value))));
        self.struct_of(members)
    }

    /// A field of such an expression. If it `needs_drop`, that must be the standard library's.
    pub fn droppable(&self, value: Value, needs_drop: bool, code: Code) -> Value {
        if needs_drop && self.is_partly_opaque(value) {
            return self.refuse(code, Cause::OwnTraits);
        }
        value
    }

    fn is_partly_opaque(&self, value: Value) -> bool {
        let value = self.view(value);
        // The base of a struct is no field.
        let skipped = usize::from(matches!(value.0, Repr::Struct { .. }));
        let parts = self.inner_parts(value).map_or(Vec::new(), |parts| self.values_of(parts));
        value == Value::OPAQUE || parts[skipped..].iter().any(|&part| self.is_partly_opaque(part))
    }

    /// The value of a variable whose fields are written. `base` is the same in the variable's store, if it could be kept.
    pub fn with_base(&self, is_plain: bool, value: Value, base: Value, code: Code) -> Value {
        if !is_plain {
            return self.refuse(code, Cause::OwnTraits);
        }
        let has_base = matches!(base.0, Repr::Object(_));
        let mut members = match self.view(value).0 {
            Repr::Opaque => Members { base, values: Vec::new() },
            Repr::Struct { .. } => self.members_of(value).expect("it is a struct"),
            _ => return value,
        };
        if has_base {
            members.base = base;
            members.values.retain(|member| member.1 != Value::OPAQUE);
        }
        self.struct_of(members)
    }

    /// `whole.a.b`, if each is a member.
    pub fn member(&self, whole: Value, names: &[&str]) -> Option<Value> {
        names.iter().try_fold(whole, |whole, name| {
            let members = self.members_of(whole)?;
            Some(members.values[members.index_of(name)?].1)
        })
    }

    /// The member that a pattern names. That of a `&mut` is a `&mut`, and any other field is opaque.
    pub fn member_in_pattern(&self, whole: Value, name: &'static str) -> Value {
        match (self.member(whole, &[name]), self.view(whole).0) {
            (Some(_), Repr::Reference(_)) => {
                self.member_place(whole, name, NO_CODE, &mut || Value::UNREACHABLE)
            }
            (member, _) => {
                member.unwrap_or(if whole == Value::UNREACHABLE { whole } else { Value::OPAQUE })
            }
        }
    }

    /// What a fragment needs to read some fields of a variable, each inside the last: the base, unless the first is a
    /// member. If it `takes_number`, the member may serve in its place.
    pub fn input_for_fields(&self, variable: Value, names: &[&str], takes_number: bool) -> Value {
        let Some(members) = self.members_of(variable) else { return self.shared(variable) };
        if members.index_of(names[0]).is_none() {
            return members.base;
        }
        let member = self.member(variable, names);
        member.filter(|_| takes_number).map_or(Value::OPAQUE, |member| self.as_plain(member))
    }

    /// `&mut whole.name`. `unwritten` reads the field in the base.
    pub fn member_place(
        &self,
        whole: Value,
        name: &'static str,
        code: Code,
        unwritten: &mut dyn FnMut() -> Value,
    ) -> Value {
        let mut indices = Vec::new();
        for place in self.targets_of(whole) {
            let index = self.index_of_member(place, name, unwritten);
            indices.extend((indices.last() != Some(&index)).then_some(index));
        }
        match indices[..] {
            [Some(index)] => self.project(whole, &[Pick { mask: TRUE, index: 1 + index }]),
            _ if whole == Value::UNREACHABLE => self.panic(),
            _ => self.refuse(code, Cause::UnknownPlace),
        }
    }

    /// A field that is no member yet becomes one, with the value that it has in the base.
    fn index_of_member(
        &self,
        place: PlaceId,
        name: &'static str,
        unwritten: &mut dyn FnMut() -> Value,
    ) -> Option<usize> {
        let mut members = self.members_of(self.get(place))?;
        if let Some(index) = members.index_of(name) {
            return Some(index);
        }
        // The member serves all rows, but a table is filled only for those that come here.
        let Repr::Object(base) = members.base.0 else { return None };
        let is_constant = self.graph().as_constant(base.entry).is_some();
        (is_constant || self.is_seen_by_all_rows(place)).then_some(())?;
        members.values.push((name, Some(unwritten()).filter(|&it| it != Value::UNREACHABLE)?));
        let index = members.values.len() - 1;
        self.replace(place, self.struct_of(members)).map(|()| index)
    }

    /// A select of two structs, which must have the same members.
    pub(super) fn select_structs(&self, mask: NodeId, yes: Value, no: Value) -> Option<Value> {
        let (yes, mut both) = (self.members_of(yes)?, self.members_of(no)?);
        (yes.values.len() == both.values.len()).then_some(())?;
        for (name, value) in &mut both.values {
            *value = self.select(mask, yes.values[yes.index_of(name)?].1, *value);
        }
        both.base = self.select(mask, yes.base, both.base);
        Some(self.struct_of(both))
    }

    /// A clone of a value. That of a struct may be any other, so its members are forgotten.
    pub fn cloned(&self, value: Value) -> Value {
        match value.0 {
            _ if self.member_names.borrow().is_empty() => value,
            Repr::Struct { .. } => Value::OPAQUE,
            Repr::Reference(_) => self.cloned(self.shared(value)),
            Repr::Object(object) => {
                let view = self.allocate(&[self.cloned(self.view(value))]).start;
                Value(Repr::Object(Object { view, ..object }))
            }
            _ => self.inner_parts(value).map_or(value, |parts| {
                let clones: Vec<_> =
                    self.values_of(parts).into_iter().map(|it| self.cloned(it)).collect();
                value.with_parts(self.allocate(&clones))
            }),
        }
    }
}
