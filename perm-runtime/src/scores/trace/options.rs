//! `Option`s: a mask of the rows that have `Some`, and a payload.

use super::Tracer;
use super::control::Exit;
use super::obstacles::Code;
use super::places::Pick;
use super::value::{Repr, Value};
use crate::scores::graph::{FALSE, NodeId, TRUE};

impl Tracer<'_> {
    pub(super) fn option(&self, is_some: NodeId, payload: Value) -> Value {
        Value(Repr::Option { is_some, payload: self.allocate(&[payload]).start })
    }

    pub fn some(&self, payload: Value) -> Value {
        if payload == Value::UNREACHABLE { self.panic() } else { self.option(TRUE, payload) }
    }

    pub fn none(&self) -> Value {
        self.option(FALSE, Value::UNREACHABLE)
    }

    pub fn is_some(&self, option: Value, code: Code) -> Value {
        match self.read(option).0 {
            Repr::Option { is_some, .. } => Value::mask(is_some),
            _ => self.unsupported(&[option], code),
        }
    }

    /// What the pattern `Some(..)` binds, which only the rows that match it use. For any other
    /// value than an `Option` it is opaque.
    pub fn payload(&self, option: Value) -> Value {
        match self.read(option).0 {
            Repr::Option { .. } => self.project(option, &[Pick { mask: TRUE, index: 0 }]),
            Repr::Unreachable => Value::UNREACHABLE,
            _ => Value::OPAQUE,
        }
    }

    /// `option.unwrap()`
    pub(super) fn unwrapped(&self, option: Value, code: Code) -> Value {
        self.unless(self.is_some(option, code), code, &mut || self.panic());
        self.payload(option)
    }

    /// `match option { Some(payload) => some(payload), None => none }`
    pub fn map_or(
        &self,
        option: Value,
        none: Value,
        code: Code,
        some: &mut dyn FnMut(Value) -> Value,
    ) -> Value {
        // The methods that come here take the `Option` by value, and so copy one behind a `&mut`.
        let option = self.read(option);
        let is_some = self.is_some(option, code);
        self.branch(is_some, code, &mut || some(self.payload(option)), &mut || none)
    }

    /// `option?`, in the function that `exit` leaves.
    pub fn try_option(&self, exit: Exit, option: Value, code: Code) -> Value {
        let is_some = self.is_some(option, code);
        self.unless(is_some, code, &mut || self.leave(exit, self.none()));
        self.payload(option)
    }
}
