//! The ends of an iterator: loops, sums and searches.

use super::value::{Shape, Type, Value};
use super::{control::Exit, turns::Element, turns::Turns};
use crate::scores::graph::{Kind, NO, YES};

impl<'a, E: Element + 'a> Turns<'a, E> {
    /// `for`, which gives what `leave` took along, or else `rest`.
    pub fn run(mut self, rest: Value, mut body: impl FnMut(Exit, E) -> Option<Value>) -> Value {
        let tracer = self.tracer;
        tracer.call(&mut |exit| {
            while let Some((rows, element)) = tracer.live().and_then(|()| self.turns.next()) {
                tracer.within(rows, |_| body(exit, element));
            }
            Some(rest.clone())
        })
    }

    pub fn for_each(self, mut body: impl FnMut(E) -> Option<Value>) -> Value {
        self.run(Value::NEVER, |_, element| body(element))
    }

    pub fn fold(self, start: Value, mut step: impl FnMut(Value, E) -> Option<Value>) -> Value {
        let Self { tracer, code, .. } = self;
        let so_far = tracer.variable(tracer.load(start)).place();
        self.run(Value::NEVER, |_, element| {
            Some(tracer.store(&so_far, step(tracer.load(so_far.clone()), element)?, code))
        });
        tracer.load(so_far)
    }

    /// `sum` for `+`, and `product` for `*`.
    pub fn total(self, sign: &str, of: Option<Type>) -> Value {
        let Self { tracer, code, .. } = self;
        let Some(of) = of else { return Value::opaque(code) };
        let start = match (of.kind(), sign) {
            (Kind::Integer, _) => (sign == "*").into(),
            (kind, _) => kind.bits(if sign == "*" { 1.0 } else { -0.0 }),
        };
        let start = tracer.graph().constant(of.kind(), start);
        let total = tracer.variable(Value(Shape::Number(of, start))).place();
        self.run(Value::NEVER, |_, element| {
            Some(tracer.update(sign, &total, element.to_value(), code))
        });
        tracer.load(total)
    }

    pub fn count(self) -> Value {
        let one = self.tracer.integer(Type::USIZE, 1);
        self.map(move |_| Some(one.clone())).total("+", Some(Type::USIZE))
    }

    pub fn reduce(self, mut step: impl FnMut(Value, Value) -> Option<Value>) -> Value {
        let Self { tracer, code, .. } = self;
        self.fold(Value::none(), |so_far, element| {
            let (so_far, new) = ([so_far], tracer.load(element.to_value()));
            let [is_later, _] = tracer.split(tracer.apply("is_some", &so_far, code), code);
            let both = tracer
                .when(is_later, &mut || step(tracer.apply("Some", &so_far, code), new.clone()));
            Some(tracer.select(is_later, both, new).some())
        })
    }

    /// `min` or `max`.
    pub fn extreme(self, name: &str) -> Value {
        let Self { tracer, code, .. } = self;
        let found = self.reduce(|old, new| Some(tracer.apply(name, &[old, new], code)));
        let is_opaque =
            matches!(&found.0, Shape::Optional(_, value) if matches!(value.0, Shape::Opaque(_)));
        if is_opaque { Value::opaque(code) } else { found }
    }

    /// `any`, `all`, `find` or `position`.
    pub fn search(self, name: &str, mut test: impl FnMut(E) -> Option<Value>) -> Value {
        let (Self { tracer, code, .. }, is_all) = (&self, name == "all");
        let (tracer, code) = (*tracer, *code);
        let answer = |is_found: bool| Value::condition(if is_found == is_all { NO } else { YES });
        let rest = if is_all || name == "any" { answer(false) } else { Value::none() };
        let counted = if name == "position" {
            self.enumerate()
        } else {
            self.map(|element| Some((Value::NEVER, element)))
        };
        counted.run(rest, |exit, (at, element)| {
            let rows = tracer.split(test(element.clone())?, code)[usize::from(is_all)];
            let found = match name {
                "find" => element.to_value().some(),
                "position" => at.some(),
                _ => answer(true),
            };
            Some(tracer.when(rows, &mut || Some(tracer.leave(exit, found.clone()))))
        })
    }

    pub fn collect(self, is_vec: bool, code: &'static str) -> Value {
        let tracer = self.tracer;
        if !is_vec {
            return Value::opaque(code);
        }
        Value(Shape::Parts(self.counted().map(|element| tracer.load(element.to_value())).collect()))
    }
}
