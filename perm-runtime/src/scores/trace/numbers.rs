//! Rust's operators and casts, as exact arithmetic and a note of the rows that overflow.

use super::Tracer;
use super::value::{Shape, Type, Value};
use crate::scores::graph::{Id, Kind, NO, Op, Span};

impl Tracer<'_> {
    /// The rows where an integer lies outside `span`.
    pub(super) fn outside(&self, a: Id, span: Span) -> Id {
        let mut graph = self.graph();
        if span.holds(graph[a].span) {
            return NO;
        }
        let (low, high) = (graph.integer(span.0), graph.integer(span.1));
        let (below, above) = (graph.binary(Op::Less, a, low), graph.binary(Op::Less, high, a));
        graph.binary(Op::Or, below, above)
    }

    /// An integer that must lie in `span`. Whether another panics or wraps is the closure's to say.
    pub(super) fn checked(&self, a: Id, span: Span) -> Id {
        self.suspect(self.outside(a, span));
        self.graph().assume(a, span)
    }

    /// The low bits of an integer. `None` if they are more than a lane has.
    pub(super) fn wrapped(&self, a: Id, to: Type) -> Option<Id> {
        let (Span(low, high), mut graph) = (to.span(), self.graph());
        if to.span().holds(graph[a].span) {
            return Some(a);
        }
        to.bits().filter(|&bits| bits <= 64)?;
        let shifted = graph.with(Op::Sub, a, low);
        let bits = graph.with(Op::And, shifted, high - low);
        Some(graph.with(Op::Add, bits, low))
    }

    /// `a op b`, with no regard to its type's limits.
    pub(super) fn exact(&self, op: Op, a: Id, b: Id) -> Id {
        self.graph().binary(op, a, b)
    }

    /// `a op b` for one of `+`, `-`, `*`, `/` and `%`.
    pub(super) fn arithmetic(&self, op: Op, of: Type, a: Id, b: Id) -> Id {
        let mut result = self.exact(op, a, b);
        if of.kind() != Kind::Integer {
            return result;
        }
        match op {
            Op::Div | Op::Rem => {
                self.suspect(self.exact(Op::Equal, b, NO));
                // The least number divided by -1 overflows, and so does that remainder.
                if op == Op::Rem && self.graph()[b].span.0 < 0 {
                    self.checked(self.exact(Op::Div, a, b), of.span());
                }
            }
            Op::Sub if self.graph()[result].span.0 < 0 && self.is_at_least(a, b) => {
                let mut graph = self.graph();
                let most = graph[result].span.1.max(0);
                result = graph.assume(result, Span(0, most));
            }
            _ => {}
        }
        self.checked(result, of.span())
    }

    /// Whether a branch has seen to it that `a >= b`.
    fn is_at_least(&self, a: Id, b: Id) -> bool {
        let facts = self.facts();
        !facts.is_empty()
            && ["<", "<="]
                .into_iter()
                .any(|sign| facts.contains(&self.compare(sign, Kind::Integer, b, a)))
    }

    pub(super) fn compare(&self, sign: &str, kind: Kind, a: Id, b: Id) -> Id {
        let (op, a, b, is_negated) = match (sign, kind) {
            (">", _) => return self.compare("<", kind, b, a),
            (">=", _) => return self.compare("<=", kind, b, a),
            ("<", _) => (Op::Less, a, b, false),
            ("<=", Kind::Integer) => (Op::Less, b, a, true),
            ("<=", _) => (Op::AtMost, a, b, false),
            _ => (Op::Equal, a, b, sign == "!="),
        };
        let holds = self.exact(op, a, b);
        if is_negated { self.graph().not(holds) } else { holds }
    }

    pub(super) fn operator(
        &self,
        sign: &str,
        (of, a): (Type, Id),
        (other, b): (Type, Id),
    ) -> Option<Shape> {
        let (is_number, is_float) = (of != Type::Bool, of.kind() != Kind::Integer);
        let result = match sign {
            "<<" | ">>" => {
                let last = of.bits().filter(|_| other.bits().is_some())?.min(64) - 1;
                let by = self.checked(b, Span(0, last.into()));
                self.wrapped(self.exact(if sign == "<<" { Op::Shl } else { Op::Shr }, a, by), of)?
            }
            _ if of != other => return None,
            "==" | "!=" => {
                return Some(Shape::Number(Type::Bool, self.compare(sign, of.kind(), a, b)));
            }
            "<" | "<=" | ">" | ">=" => {
                // In a lane `true` is the lesser.
                let (a, b) = if is_number { (a, b) } else { (b, a) };
                return Some(Shape::Number(Type::Bool, self.compare(sign, of.kind(), a, b)));
            }
            "+" if is_number => self.arithmetic(Op::Add, of, a, b),
            "-" if is_number => self.arithmetic(Op::Sub, of, a, b),
            "*" if is_number => self.arithmetic(Op::Mul, of, a, b),
            "/" if is_number => self.arithmetic(Op::Div, of, a, b),
            "%" if is_number => self.arithmetic(Op::Rem, of, a, b),
            "&" if !is_float => self.exact(Op::And, a, b),
            "|" if !is_float => self.exact(Op::Or, a, b),
            "^" if !is_float => self.exact(Op::Xor, a, b),
            _ => return None,
        };
        Some(Shape::Number(of, result))
    }

    /// `as`, and the conversions by `From`.
    pub fn cast(&self, value: Value, to: Option<Type>, code: &'static str) -> Value {
        let value = self.load(value);
        let (Shape::Number(from, a), Some(to)) = (&value.0, to) else {
            return Value::failed(&[value], code);
        };
        let a =
            if *from == Type::Bool && to != Type::Bool { self.exact(Op::Sub, NO, *a) } else { *a };
        let result = match (from.kind(), to.kind()) {
            _ if *from == to => Some(a),
            (Kind::Integer, Kind::Integer) => self.wrapped(a, to),
            (_, Kind::Integer) => to.bits().filter(|&bits| bits <= 64).map(|_| {
                let mut graph = self.graph();
                let operands = [a, graph.integer(to.span().0), graph.integer(to.span().1)];
                graph.apply(Op::Convert, Kind::Integer, operands)
            }),
            (_, kind) => Some(self.graph().apply(Op::Convert, kind, [a, NO, NO])),
        };
        result.map_or(Value::opaque(code), |result| Value(Shape::Number(to, result)))
    }

    /// Whether a value matches the pattern `low..=high`. `true` is 1.
    pub fn is_between(&self, value: Value, low: i128, high: i128, code: &'static str) -> Value {
        let value = self.load(value);
        let number = match value.0 {
            Shape::Number(Type::Bool, holds) => self.exact(Op::Sub, NO, holds),
            Shape::Number(of, number) if of.kind() == Kind::Integer => number,
            _ => return Value::failed(&[value], code),
        };
        if low == high {
            return Value::condition(self.graph().with(Op::Equal, number, low));
        }
        let outside = self.outside(number, Span(low, high));
        Value::condition(self.graph().not(outside))
    }
}
