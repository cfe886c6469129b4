//! The methods of numbers and of `Option`s that lanes can follow.

use alloc::vec::Vec;

use super::Tracer;
use super::value::{Shape, Type, Value};
use crate::scores::graph::{Id, Kind, NO, Op, Span};

impl Tracer<'_> {
    /// An operator or a method, by its name. For operands that it does not know, the result is opaque.
    pub fn apply(&self, name: &str, operands: &[Value], code: &'static str) -> Value {
        if self.live().is_none() {
            return Value::NEVER;
        }
        let operands: Vec<Value> =
            operands.iter().map(|operand| self.load(operand.clone())).collect();
        let result = match &operands[..] {
            [Value(Shape::Optional(is_some, value)), rest @ ..] => {
                self.of_option(name, *is_some, value, rest)
            }
            [Value(Shape::Parts(parts))] if name == "len" => {
                Some(self.integer(Type::USIZE, parts.len()))
            }
            [Value(Shape::Parts(parts)), wanted] if name == "contains" => {
                let or_is = |found, part: &Value| {
                    self.apply(
                        "|",
                        &[found, self.apply("==", &[part.clone(), wanted.clone()], code)],
                        code,
                    )
                };
                Some(parts.iter().fold(Value::boolean(false), or_is))
            }
            [list @ Value(Shape::Parts(_)), at] if name == "split_at" => {
                let halves = [[None, Some(at.clone())], [Some(at.clone()), None]];
                Some(Value::parts(&halves.map(|ends| self.slice(list.clone(), ends, false, code))))
            }
            [copy @ Value(Shape::Parts(_) | Shape::Number(..))]
                if ["clone", "to_vec"].contains(&name) =>
            {
                Some(copy.clone())
            }
            [Value(Shape::Number(Type::Bool, holds)), value] if name == "then_some" => {
                Some(Value::optional(*holds, value.clone()))
            }
            [Value(Shape::Number(Type::Bool, holds)), yes, no] if name == "select" => {
                Some(self.select(*holds, yes.clone(), no.clone()))
            }
            &[Value(Shape::Number(of, a))] => self.unary(name, of, a).map(Value),
            &[Value(Shape::Number(of, a)), Value(Shape::Number(other, b))] => {
                let (a, b) = ((of, a), (other, b));
                self.operator(name, a, b).or_else(|| self.binary(name, a, b)).map(Value)
            }
            [Value(Shape::Number(..)), low, high] if name == "clamp" => {
                self.assert(self.apply("<=", &[low.clone(), high.clone()], code), code);
                let choose = |sign, limit: &Value, value: Value| {
                    let [is_past, _] =
                        self.split(self.apply(sign, &[value.clone(), limit.clone()], code), code);
                    self.select(is_past, limit.clone(), value)
                };
                Some(choose(">", high, choose("<", low, operands[0].clone())))
            }
            _ => None,
        };
        result.unwrap_or_else(|| Value::failed(&operands, code))
    }

    pub fn assert(&self, condition: Value, code: &'static str) -> Value {
        self.when(self.split(condition, code)[1], &mut || Some(self.fail()))
    }

    fn of_option(&self, name: &str, is_some: Id, value: &Value, rest: &[Value]) -> Option<Value> {
        let is_none = self.graph().not(is_some);
        Some(match (name, rest) {
            ("is_some", []) => Value::condition(is_some),
            ("is_none", []) => Value::condition(is_none),
            ("copied" | "cloned" | "clone", []) => Value::optional(is_some, value.clone()),
            ("unwrap_or", [other]) => self.select(is_some, value.clone(), other.clone()),
            ("unwrap", []) | ("expect", [_]) => {
                self.suspect(is_none);
                value.clone()
            }
            // What a pattern binds, which only the rows that match will use.
            ("Some", []) => value.clone(),
            _ => return None,
        })
    }

    fn unary(&self, name: &str, of: Type, a: Id) -> Option<Shape> {
        let (is_signed, is_float) = (matches!(of, Type::Signed(_)), of.kind() != Kind::Integer);
        let alone = |op| self.exact(op, a, NO);
        let result = match name {
            "-" if is_float => self.graph().with(Op::Mul, a, of.kind().bits(-1.0)),
            "-" if is_signed => self.checked(self.exact(Op::Sub, NO, a), of.span()),
            "!" if !is_float => {
                let all = self.graph().not(a);
                if of == Type::Bool { all } else { self.wrapped(all, of)? }
            }
            "abs" if is_signed => self.checked(alone(Op::Abs), of.span()),
            "unsigned_abs" if is_signed => {
                return Some(Shape::Number(Type::Unsigned(of.bits()?), alone(Op::Abs)));
            }
            "signum" if is_signed => {
                let capped = self.graph().with(Op::Min, a, 1);
                self.graph().with(Op::Max, capped, -1)
            }
            "abs" if is_float => alone(Op::Abs),
            "sqrt" if is_float => alone(Op::Sqrt),
            "floor" if is_float => alone(Op::Floor),
            "ceil" if is_float => alone(Op::Ceil),
            "round" if is_float => alone(Op::Round),
            "is_nan" if is_float => {
                return Some(Shape::Number(Type::Bool, self.compare("!=", of.kind(), a, a)));
            }
            _ => {
                return Some(Shape::Number(
                    Type::Unsigned(32),
                    self.count_bits(name, of.bits()?, a)?,
                ));
            }
        };
        Some(Shape::Number(of, result))
    }

    fn count_bits(&self, name: &str, bits: u32, a: Id) -> Option<Id> {
        let (a, mut graph) = (self.wrapped(a, Type::Unsigned(bits))?, self.graph());
        let all = graph.integer(bits.into());
        let counted = match name {
            "count_ones" => return Some(graph.binary(Op::CountOnes, a, NO)),
            "count_zeros" => graph.binary(Op::CountOnes, a, NO),
            "leading_zeros" => graph.binary(Op::BitLength, a, NO),
            "trailing_zeros" => {
                let (negated, is_zero) =
                    (graph.binary(Op::Sub, NO, a), graph.binary(Op::Equal, a, NO));
                let lowest = graph.binary(Op::And, a, negated);
                let below = graph.with(Op::Sub, lowest, 1);
                let below = graph.with(Op::Max, below, 0);
                let zeros = graph.binary(Op::CountOnes, below, NO);
                return Some(graph.select(is_zero, all, zeros));
            }
            _ => return None,
        };
        Some(graph.binary(Op::Sub, all, counted))
    }

    fn binary(&self, name: &str, (of, a): (Type, Id), (other, b): (Type, Id)) -> Option<Shape> {
        let result = match name {
            _ if of == Type::Bool => return None,
            "pow" | "powi" if other.bits().is_some() => {
                let exponent = self.graph().as_constant(b)?;
                self.power(of, a, exponent)
            }
            _ if of != other => return None,
            "min" => self.exact(Op::Min, a, b),
            "max" => self.exact(Op::Max, a, b),
            "abs_diff" => {
                let bits = of.bits()?;
                return Some(Shape::Number(
                    Type::Unsigned(bits),
                    self.exact(Op::Abs, self.exact(Op::Sub, a, b), NO),
                ));
            }
            "div_ceil" | "is_multiple_of" | "rem_euclid" if of.bits().is_some() => {
                return self.division(name, of, a, b);
            }
            _ => return self.at_the_limits(name, of, a, b),
        };
        Some(Shape::Number(of, result))
    }

    /// By squaring, in the order of the standard library, which matters to a float.
    fn power(&self, of: Type, mut base: Id, exponent: i128) -> Id {
        let one = if of.kind() == Kind::Integer { 1 } else { of.kind().bits(1.0) };
        let one = self.graph().constant(of.kind(), one);
        let (mut power, mut left) = (None, exponent.unsigned_abs());
        while left > 0 {
            if left % 2 == 1 {
                power = Some(power.map_or(base, |power| self.arithmetic(Op::Mul, of, power, base)));
            }
            left /= 2;
            if left > 0 {
                base = self.arithmetic(Op::Mul, of, base, base);
            }
        }
        let power = power.unwrap_or(one);
        if exponent < 0 { self.exact(Op::Div, one, power) } else { power }
    }

    fn division(&self, name: &str, of: Type, a: Id, b: Id) -> Option<Shape> {
        let rest = self.arithmetic(Op::Rem, of, a, b);
        let result = match name {
            "is_multiple_of" => {
                return Some(Shape::Number(Type::Bool, self.exact(Op::Equal, rest, NO)));
            }
            "div_ceil" if matches!(of, Type::Unsigned(_)) => {
                self.exact(Op::Sub, self.exact(Op::Div, a, b), self.exact(Op::Less, NO, rest))
            }
            "rem_euclid" => {
                let lift =
                    self.exact(Op::And, self.exact(Op::Less, rest, NO), self.exact(Op::Abs, b, NO));
                self.exact(Op::Add, rest, lift)
            }
            _ => return None,
        };
        Some(Shape::Number(of, self.graph().assume(result, Span(0, of.span().1))))
    }

    /// `saturating_add` and its kin.
    fn at_the_limits(&self, name: &str, of: Type, a: Id, b: Id) -> Option<Shape> {
        let (manner, operation) = name.split_once('_')?;
        let op = [("add", Op::Add), ("sub", Op::Sub), ("mul", Op::Mul)]
            .iter()
            .find(|known| known.0 == operation)?
            .1;
        let (exact, span) = (self.exact(op, a, b), of.span());
        // A product of two 64-bit numbers is right only in its low bits.
        let is_whole = Span::signed(127).holds(self.graph()[exact].span);
        let is_narrow = of.bits()? <= 64;
        Some(match manner {
            "wrapping" => Shape::Number(of, self.wrapped(exact, of)?),
            "saturating" if is_whole && is_narrow => {
                let capped = self.graph().with(Op::Min, exact, span.1);
                Shape::Number(of, self.graph().with(Op::Max, capped, span.0))
            }
            "checked" if is_narrow => {
                let (overflows, mut graph) = (self.outside(exact, span), self.graph());
                Value::optional(
                    graph.not(overflows),
                    Value(Shape::Number(of, graph.assume(exact, span))),
                )
                .0
            }
            _ => return None,
        })
    }
}
