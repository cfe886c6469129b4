//! The standard methods that lanes can follow.
//!
//! The macro knows only a method's name. Each is modelled here just for the types of receiver that
//! the standard library gives it to, where a trait of the user's cannot take its place.

use super::Tracer;
use super::obstacles::{Cause, Code};
use super::operators::BinaryOp;
use super::types::Type;
use super::value::{Repr, TypedNode, Value};
use crate::scores::graph::{
    Bits, FloatFunction, Interval, NodeId, Op, Operation, UNUSED, ZERO, float,
};

perm_macros::method_enum!(StandardMethod);

impl Tracer<'_> {
    /// `operands[0].method(operands[1..])`
    pub fn method(&self, method: StandardMethod, operands: &[Value], code: Code) -> Value {
        if !self.is_live() {
            return Value::UNREACHABLE;
        }
        self.model(method, operands, code).unwrap_or_else(|| self.unsupported(operands, code))
    }

    fn model(&self, method: StandardMethod, operands: &[Value], code: Code) -> Option<Value> {
        let (&receiver, arguments) = operands.split_first()?;
        if let (Repr::BitVector { .. }, StandardMethod::CountOnes | StandardMethod::CountZeros) =
            (self.read(receiver).0, method)
        {
            return self.count_bits_of_vector(receiver, method == StandardMethod::CountOnes);
        }
        let value = self.as_plain(receiver);
        Some(match (value.0, method, arguments) {
            (Repr::Number(_) | Repr::List(_) | Repr::Option { .. }, StandardMethod::Clone, []) => {
                self.cloned(value)
            }

            (Repr::List(_), StandardMethod::ToVec, []) => self.cloned(value),
            (Repr::List(list), StandardMethod::Len, []) => self.length(list.len),
            (Repr::List(list), StandardMethod::IsEmpty, []) => Value::of_bool(list.len == 0),
            (Repr::List(list), StandardMethod::First | StandardMethod::Last, [])
                if list.len == 0 =>
            {
                self.none()
            }
            (Repr::List(_), StandardMethod::First, []) => self.some(self.part(value, 0)),
            (Repr::List(_), StandardMethod::Last, []) => self.some(self.part(value, -1)),
            (Repr::List(list), StandardMethod::Get, &[index]) => {
                self.get_element(value, list, index, code)?
            }
            (Repr::List(_) | Repr::MaskedList(_), StandardMethod::SplitAt, &[middle]) => {
                self.split_at(value, middle, code)
            }
            (Repr::List(_) | Repr::MaskedList(_) | Repr::Collection(..), _, _) => {
                self.of_collection(method, value, arguments)?
            }

            (Repr::Option { is_some, .. }, _, _) => {
                self.of_option(method, is_some, self.payload(value), arguments)?
            }

            (
                Repr::Number(TypedNode { ty: Type::Bool, node }),
                StandardMethod::ThenSome,
                &[payload],
            ) => self.option(node, payload),
            (Repr::Number(TypedNode { ty: Type::Bool, .. }), _, _) => return None,

            (Repr::Number(TypedNode { ty: Type::Char, .. }), _, _)
                if !matches!(method, StandardMethod::Min | StandardMethod::Max) =>
            {
                return None;
            }
            (Repr::Number(number), _, []) => self.of_one_number(method, number)?,
            (Repr::Number(_), StandardMethod::Min | StandardMethod::Max, &[other])
                if matches!(receiver.0, Repr::Reference(_)) && self.points_to_integer(other) =>
            {
                // Of two `&mut`s, the result is one of them. Of equals `max` takes the second.
                let is_second_less =
                    self.as_mask(self.binary(BinaryOp::Lt, other, value, code), code);
                match method {
                    StandardMethod::Min => self.select(is_second_less, other, receiver),
                    _ => self.select(is_second_less, receiver, other),
                }
            }
            (Repr::Number(a), _, &[b]) => self.of_two_numbers(method, a, self.as_number(b)?)?,
            (Repr::Number(_), StandardMethod::Clamp, &[low, high]) => {
                self.clamp(value, low, high, code)
            }
            _ => return None,
        })
    }

    /// A function such as `exp` of running values. A table serves for any other operands.
    pub fn float_function(&self, function: FloatFunction, operands: &[Value], code: Code) -> Value {
        let numbers = operands
            .first()
            .zip(operands.last())
            .and_then(|(&a, &b)| self.as_number(a).zip(self.as_number(b)));
        let is_running = |number: TypedNode| self.graph().as_table(number.node).is_none();
        let is_modelled = |&(a, b): &(TypedNode, TypedNode)| {
            cfg!(feature = "std")
                && a.ty.is_float()
                && a.ty == b.ty
                && (is_running(a) || is_running(b))
        };
        let Some((a, b)) = numbers.filter(is_modelled) else {
            return self.unsupported(operands, code);
        };
        if function == FloatFunction::Powf {
            // The compiler puts other functions in the place of these powers, which may round otherwise.
            let [base, exponent] = [a, b].map(|it| self.graph().as_constant(it.node).map(float));
            if exponent.is_some_and(|it| [2.0, 0.5, -0.5, -1.0].contains(&it))
                || base.is_some_and(|it| it == 10.0 || it.to_bits() << 12 == 0)
            {
                return self.refuse(code, Cause::Rounding);
            }
        }
        let operands = [a.node, b.node, self.graph().integer(function as Bits)];
        Value::number(
            a.ty,
            self.graph().apply(Operation { op: Op::Call, kind: a.ty.kind(), operands }),
        )
    }

    fn points_to_integer(&self, value: Value) -> bool {
        matches!(value.0, Repr::Reference(_))
            && self.as_number(value).is_some_and(|number| number.ty.bits().is_some())
    }

    fn of_option(
        &self,
        method: StandardMethod,
        is_some: NodeId,
        payload: Value,
        arguments: &[Value],
    ) -> Option<Value> {
        let is_none = self.graph().not(is_some);
        Some(match (method, arguments) {
            (StandardMethod::IsSome, []) => Value::mask(is_some),
            (StandardMethod::IsNone, []) => Value::mask(is_none),
            (StandardMethod::Copied, []) => self.option(is_some, self.read(payload)),
            (StandardMethod::Cloned, []) => self.option(is_some, self.cloned(self.read(payload))),
            (StandardMethod::UnwrapOr, &[other]) => self.select(is_some, payload, other),
            (StandardMethod::Unwrap, []) | (StandardMethod::Expect, [_]) => {
                self.bail_out(is_none);
                payload
            }
            _ => return None,
        })
    }

    fn clamp(&self, value: Value, low: Value, high: Value, code: Code) -> Value {
        self.unless(self.binary(BinaryOp::Le, low, high, code), code, &mut || self.panic());
        let limited = |value: Value, op: BinaryOp, limit: Value| {
            let is_past = self.as_mask(self.binary(op, value, limit, code), code);
            self.select(is_past, self.read(limit), value)
        };
        limited(limited(value, BinaryOp::Lt, low), BinaryOp::Gt, high)
    }

    fn of_one_number(
        &self,
        method: StandardMethod,
        TypedNode { ty, node }: TypedNode,
    ) -> Option<Value> {
        let apply = |op| self.exact(op, node, UNUSED);
        let result = match (ty, method) {
            (Type::F32 | Type::F64, StandardMethod::Abs) => apply(Op::Abs),
            (Type::F32 | Type::F64, StandardMethod::Sqrt) => apply(Op::Sqrt),
            (Type::F32 | Type::F64, StandardMethod::Floor) => apply(Op::Floor),
            (Type::F32 | Type::F64, StandardMethod::Ceil) => apply(Op::Ceil),
            (Type::F32 | Type::F64, StandardMethod::Round) => apply(Op::Round),
            (Type::F32 | Type::F64, StandardMethod::IsNan) => {
                return Some(Value::mask(self.compare(BinaryOp::Ne, node, node)));
            }
            (Type::Signed(_), StandardMethod::Abs) => self.checked(apply(Op::Abs), ty.interval()),
            (Type::Signed(bits), StandardMethod::UnsignedAbs) => {
                return Some(Value::number(Type::Unsigned(bits), apply(Op::Abs)));
            }
            (Type::Signed(_), StandardMethod::Signum) => {
                self.exact_with(Op::Max, self.exact_with(Op::Min, node, 1), -1)
            }
            _ => return Some(Value::number(Type::U32, self.count_bits(method, ty.bits()?, node)?)),
        };
        Some(Value::number(ty, result))
    }

    fn count_bits(&self, method: StandardMethod, bits: u32, node: NodeId) -> Option<NodeId> {
        let unsigned = self.wrapped(node, Type::Unsigned(bits))?;
        let all = self.graph().integer(bits.into());
        Some(match method {
            StandardMethod::CountOnes => self.exact(Op::CountOnes, unsigned, UNUSED),
            StandardMethod::CountZeros => {
                self.exact(Op::Sub, all, self.exact(Op::CountOnes, unsigned, UNUSED))
            }
            StandardMethod::LeadingZeros => {
                self.exact(Op::Sub, all, self.exact(Op::BitLength, unsigned, UNUSED))
            }
            StandardMethod::TrailingZeros => {
                let lowest = self.exact(Op::And, unsigned, self.exact(Op::Sub, ZERO, unsigned));
                let below = self.exact_with(Op::Max, self.exact_with(Op::Sub, lowest, 1), 0);
                let zeros = self.exact(Op::CountOnes, below, UNUSED);
                let is_zero = self.exact(Op::Equal, unsigned, ZERO);
                self.graph().select(is_zero, all, zeros)
            }
            _ => return None,
        })
    }

    fn of_two_numbers(
        &self,
        method: StandardMethod,
        receiver: TypedNode,
        other: TypedNode,
    ) -> Option<Value> {
        let TypedNode { ty, node: a } = receiver;
        let b = other.node;
        let result = match method {
            StandardMethod::Pow if !ty.is_float() => self.power(receiver, other)?,
            StandardMethod::Powi if ty.is_float() => self.power(receiver, other)?,
            _ if ty != other.ty => return None,
            StandardMethod::Min => self.exact(Op::Min, a, b),
            StandardMethod::Max => self.exact(Op::Max, a, b),
            _ if ty.is_float() => return None,
            StandardMethod::AbsDiff => {
                let distance = self.exact(Op::Abs, self.exact(Op::Sub, a, b), UNUSED);
                return Some(Value::number(Type::Unsigned(ty.bits()?), distance));
            }
            StandardMethod::DivCeil | StandardMethod::IsMultipleOf | StandardMethod::RemEuclid => {
                return self.division(method, ty, a, b);
            }
            _ => return self.at_the_limits(method, ty, a, b),
        };
        Some(Value::number(ty, result))
    }

    /// A power by squaring, in the order of the standard library, which matters to a float.
    fn power(
        &self,
        TypedNode { ty, node: mut base }: TypedNode,
        exponent: TypedNode,
    ) -> Option<NodeId> {
        exponent.ty.bits()?;
        let exponent = self.graph().as_constant(exponent.node)?;
        let one = if ty.is_float() { ty.kind().float_bits(1.0) } else { 1 };
        let one = self.graph().constant(ty.kind(), one);
        let mut power = None;
        let mut left = exponent.unsigned_abs();
        while left > 0 {
            if left % 2 == 1 {
                power = Some(power.map_or(base, |power| self.arithmetic(Op::Mul, ty, power, base)));
            }
            left /= 2;
            if left > 0 {
                base = self.arithmetic(Op::Mul, ty, base, base);
            }
        }
        let power = power.unwrap_or(one);
        Some(if exponent < 0 { self.exact(Op::Div, one, power) } else { power })
    }

    /// Refuses a `powi` that the compiler may work out by itself in the user's closure. It then
    /// rounds once, where a power at run time rounds after each product.
    pub fn check_constant_power(&self, base: Value, exponent: Value, code: Code) {
        let (Some(base), Some(exponent)) = (self.as_constant(base), self.as_constant(exponent))
        else {
            return;
        };
        let base = float(base).abs();
        let is_power_of_two = base.to_bits() << 12 == 0;
        // Such a power has no more digits than an `f32` has.
        let is_small_and_whole = base == libm::floor(base)
            && (0..24).contains(&exponent)
            && (0..exponent).fold(1.0, |power, _| power * base) <= f64::from(1 << 24);
        if !((0..=2).contains(&exponent) || is_power_of_two || is_small_and_whole) {
            self.refuse(code, Cause::Rounding);
        }
    }

    fn division(&self, method: StandardMethod, ty: Type, a: NodeId, b: NodeId) -> Option<Value> {
        if method != StandardMethod::RemEuclid && !matches!(ty, Type::Unsigned(_)) {
            return None;
        }
        let remainder = self.arithmetic(Op::Rem, ty, a, b);
        let result = match method {
            StandardMethod::IsMultipleOf => {
                return Some(Value::mask(self.exact(Op::Equal, remainder, ZERO)));
            }
            StandardMethod::DivCeil => {
                let has_remainder = self.exact(Op::Less, ZERO, remainder);
                self.exact(Op::Sub, self.exact(Op::Div, a, b), has_remainder)
            }
            _ => {
                let is_negative = self.exact(Op::Less, remainder, ZERO);
                let lift = self.exact(Op::And, is_negative, self.exact(Op::Abs, b, UNUSED));
                self.exact(Op::Add, remainder, lift)
            }
        };
        let result = self.graph().assume(result, Interval::new(0, ty.interval().high));
        Some(Value::number(ty, result))
    }

    /// The checked, saturating and wrapping forms of `+`, `-` and `*`.
    fn at_the_limits(
        &self,
        method: StandardMethod,
        ty: Type,
        a: NodeId,
        b: NodeId,
    ) -> Option<Value> {
        use StandardMethod::*;
        let op = match method {
            CheckedAdd | SaturatingAdd | WrappingAdd => Op::Add,
            CheckedSub | SaturatingSub | WrappingSub => Op::Sub,
            CheckedMul | SaturatingMul | WrappingMul => Op::Mul,
            _ => return None,
        };
        let exact = self.exact(op, a, b);
        let found = self.graph()[exact].interval;
        let limits @ Interval { low, high } = ty.interval();
        Some(match method {
            // The limits of a 128-bit type are not those that a graph has for it.
            _ if !ty.fits_lane() && !limits.contains(found) => return None,
            WrappingMul if !Interval::signed(127).contains(found) => {
                Value::number(ty, self.wrapped(self.exact(Op::WrappingMul, a, b), ty)?)
            }
            WrappingAdd | WrappingSub | WrappingMul => Value::number(ty, self.wrapped(exact, ty)?),
            SaturatingAdd | SaturatingSub | SaturatingMul => {
                let capped = self.exact_with(Op::Min, exact, high);
                Value::number(ty, self.exact_with(Op::Max, capped, low))
            }
            _ => {
                let overflows = self.outside(exact, limits);
                let fits = self.graph().not(overflows);
                let result = self.graph().assume(exact, limits);
                self.option(fits, Value::number(ty, result))
            }
        })
    }
}
