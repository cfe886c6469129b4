//! Variables and their parts: reading them, and writing them for some of the rows.

use alloc::{rc::Rc, vec, vec::Vec};
use core::cell::RefCell;

use super::Tracer;
use super::value::{Shape, Type, Value, Variable};
use crate::scores::graph::{Id, Kind, Op, Span, YES};

impl Variable {
    pub(super) fn place(self: &Rc<Self>) -> Value {
        Value(Shape::Place(self.clone(), [(YES, Vec::new())].into()))
    }

    fn get(&self, path: &[usize]) -> Value {
        path.iter().fold(self.value.borrow().clone(), |whole, &at| match &whole.0 {
            Shape::Parts(parts) => parts.get(at).cloned().unwrap_or(Value::NEVER),
            _ => whole,
        })
    }
}

fn replaced(whole: &Value, path: &[usize], new: Value) -> Value {
    let ([at, rest @ ..], Shape::Parts(parts)) = (path, &whole.0) else {
        return if path.is_empty() { new } else { whole.clone() };
    };
    let mut parts = parts.to_vec();
    parts[*at] = replaced(&parts[*at], rest, new);
    Value(Shape::Parts(parts.into()))
}

impl Tracer<'_> {
    pub(super) fn variable(&self, value: Value) -> Rc<Variable> {
        Rc::new(Variable { value: RefCell::new(value), depth: self.depth() })
    }

    /// `*value`
    pub fn load(&self, value: Value) -> Value {
        let Shape::Place(variable, ways) = &value.0 else { return value };
        ways.iter().fold(Value::NEVER, |others, (rows, path)| {
            self.select(*rows, variable.get(path), others)
        })
    }

    /// `place = value`
    pub fn store(&self, place: &Value, value: Value, code: &'static str) -> Value {
        let value = self.load(value);
        self.write(place, code, &mut |rows, old| self.select(rows, value.clone(), old))
    }

    /// `place += value` and its kin.
    pub fn update(&self, sign: &str, place: &Value, value: Value, code: &'static str) -> Value {
        let value = self.load(value);
        self.write(place, code, &mut |rows, old| match (sign, &value.0) {
            // The other rows add nothing. That keeps a sum a sum, whose terms can be shared. Unsigned
            // numbers are the exception for `-`, where only a choice shows `if a >= b { a -= b }` to be safe.
            ("+", &Shape::Number(of, term)) | ("-", &Shape::Number(of @ Type::Signed(_), term)) => {
                let nothing = if of.kind() == Kind::Integer { 0 } else { of.kind().bits(-0.0) };
                let nothing = self.graph().constant(of.kind(), nothing);
                let term = self.graph().select(rows, term, nothing);
                self.apply(sign, &[old, Value(Shape::Number(of, term))], code)
            }
            _ => self.select(rows, self.apply(sign, &[old.clone(), value.clone()], code), old),
        })
    }

    fn write(
        &self,
        place: &Value,
        code: &'static str,
        new: &mut dyn FnMut(Id, Value) -> Value,
    ) -> Value {
        let Shape::Place(variable, ways) = &place.0 else {
            self.miss(place, code, "writes to something other than a variable of the closure");
            return Value::NEVER;
        };
        for (rows, path) in ways.iter() {
            self.within(*rows, |_| {
                let part = new(self.rows_since(variable.depth), variable.get(path));
                let whole = replaced(&variable.value.borrow(), path, part);
                Some(variable.value.replace(whole))
            });
        }
        Value::NEVER
    }

    /// `tuple.0`, or an element that a pattern names. From the end if `at` is negative.
    pub fn part(&self, whole: Value, at: isize, code: &'static str) -> Value {
        match self.load(whole.clone()).0 {
            Shape::Parts(parts) => {
                self.pick(&whole, &[(YES, at.rem_euclid(parts.len().max(1) as isize) as usize)])
            }
            _ => Value::failed(&[self.load(whole)], code),
        }
    }

    /// `list[index]`, where each row may have another index.
    pub fn element(&self, list: Value, index: Value, code: &'static str) -> Value {
        let (loaded, index) = (self.load(list.clone()), self.load(index));
        let (Shape::Parts(parts), &Shape::Number(_, index)) = (&loaded.0, &index.0) else {
            return Value::failed(&[loaded, index], code);
        };
        let Some(last) = parts.len().checked_sub(1) else { return self.fail() };
        if self.graph()[index].span.0 > last as i128 {
            return self.fail();
        }
        let index = self.checked(index, Span(0, last as i128));
        let Span(low, high) = self.graph()[index].span;
        self.spend((high - low) as usize, code);
        let ways: Vec<_> =
            (low..=high).map(|at| (self.graph().with(Op::Equal, index, at), at as usize)).collect();
        self.pick(&list, &ways)
    }

    /// The same for the row, whose items are of use only while each is a table.
    pub fn item(&self, row: Value, index: Value, code: &'static str) -> Value {
        if matches!(index.0, Shape::Number(..)) && self.constant(&index).is_none() {
            return self.refuse(code, "is indexed by an item");
        }
        self.element(row, index, code)
    }

    pub(super) fn pick(&self, whole: &Value, choices: &[(Id, usize)]) -> Value {
        match &whole.0 {
            Shape::Place(variable, ways) => {
                let longer = |(rows, path): &(Id, Vec<usize>), &(chosen, at): &(Id, usize)| {
                    (self.graph().binary(Op::And, *rows, chosen), [path, &[at][..]].concat())
                };
                let ways = ways
                    .iter()
                    .flat_map(|way| choices.iter().map(move |choice| longer(way, choice)));
                Value(Shape::Place(variable.clone(), ways.collect()))
            }
            Shape::Parts(parts) => choices.iter().fold(Value::NEVER, |others, &(rows, at)| {
                self.select(rows, parts.get(at).cloned().unwrap_or(Value::NEVER), others)
            }),
            _ => whole.clone(),
        }
    }

    /// `list[start..end]`
    pub fn slice(
        &self,
        list: Value,
        ends: [Option<Value>; 2],
        is_closed: bool,
        code: &'static str,
    ) -> Value {
        let list = self.load(list);
        let Shape::Parts(parts) = &list.0 else { return Value::failed(&[list], code) };
        let [start, end] = ends.map(|end| end.map(|end| self.size(&end, code)));
        let (Some(start), Some(end)) = (start.unwrap_or(Some(0)), end.unwrap_or(Some(parts.len())))
        else {
            return Value::NEVER;
        };
        parts
            .get(start..end.saturating_add(is_closed.into()))
            .map_or_else(|| self.fail(), Value::parts)
    }

    /// `[value; len]`
    pub fn array(&self, value: Value, len: Value, code: &'static str) -> Option<Value> {
        let len = self.size(&len, code)?;
        self.spend(len.saturating_mul(len / 64 + 1), code);
        self.live().map(|()| Value::parts(&vec![self.load(value); len]))
    }

    /// A length or a count, which must be the same in every row.
    pub fn size(&self, value: &Value, code: &'static str) -> Option<usize> {
        let size = self.constant(value).and_then(|size| size.try_into().ok());
        if size.is_none() {
            self.miss(value, code, "has a length that depends on the row");
        }
        size
    }
}
