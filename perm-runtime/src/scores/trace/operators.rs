//! Rust's operators and casts, as exact arithmetic with a bailout for the rows that overflow.

use super::Tracer;
use super::obstacles::Code;
use super::types::Type;
use super::value::{TypedNode, Value};
use crate::scores::graph::{
    Bits, FALSE, Interval, Kind, NodeId, Op, Operation, TRUE, UNUSED, ZERO,
};

#[derive(Clone, Copy, PartialEq)]
pub enum UnaryOp {
    Neg,
    Not,
}

/// The variants are named as those of `syn::BinOp` are.
#[derive(Clone, Copy, PartialEq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl BinaryOp {
    /// The graph's operation for an operator that is no comparison.
    pub(super) fn arithmetic(self) -> Op {
        match self {
            Self::Add => Op::Add,
            Self::Sub => Op::Sub,
            Self::Mul => Op::Mul,
            Self::Div => Op::Div,
            Self::Rem => Op::Rem,
            Self::BitAnd => Op::And,
            Self::BitOr => Op::Or,
            Self::BitXor => Op::Xor,
            Self::Shl => Op::Shl,
            Self::Shr => Op::Shr,
            _ => unreachable!("a comparison is no arithmetic"),
        }
    }
}

impl Tracer<'_> {
    /// A literal, as an integer and as the bits of each float. Its type picks one of them.
    pub fn literal(&self, ty: Option<Type>, integer: i128, single: u32, double: u64) -> Value {
        let Some(ty) = ty else { return Value::OPAQUE };
        let bits = match ty {
            Type::F32 => Kind::F32.float_bits(f32::from_bits(single).into()),
            Type::F64 => double.into(),
            _ => integer,
        };
        let node = self.graph().constant(ty.kind(), bits);
        if ty.is_float() {
            return Value::number(ty, node);
        }
        Value::number(ty, self.checked(node, ty.interval()))
    }

    /// `a op b`, with no regard to the limits of a type.
    pub(super) fn exact(&self, op: Op, a: NodeId, b: NodeId) -> NodeId {
        let node = self.graph().binary(op, a, b);
        let cells = self.graph().as_table(node).map_or(0, |table| table.cells.len());
        self.spend(2 + cells / 4);
        node
    }

    pub(super) fn exact_with(&self, op: Op, a: NodeId, constant: Bits) -> NodeId {
        let b = self.graph().integer(constant);
        self.exact(op, a, b)
    }

    /// The mask of the rows where an integer lies outside an interval.
    pub(super) fn outside(&self, a: NodeId, interval: Interval) -> NodeId {
        if interval.contains(self.graph()[a].interval) {
            return FALSE;
        }
        let high = self.graph().integer(interval.high);
        let below = self.exact_with(Op::Less, a, interval.low);
        self.exact(Op::Or, below, self.exact(Op::Less, high, a))
    }

    /// An integer that must lie in an interval. Whether a row where it does not panics or wraps
    /// depends on the user's build, so such a row is left to the closure.
    pub(super) fn checked(&self, a: NodeId, interval: Interval) -> NodeId {
        self.bail_out(self.outside(a, interval));
        self.graph().assume(a, interval)
    }

    /// The low bits of an integer, as `as` gives them. It is `None` if no lane has so many.
    pub(super) fn wrapped(&self, a: NodeId, to: Type) -> Option<NodeId> {
        let interval @ Interval { low, high } = to.interval();
        if interval.contains(self.graph()[a].interval) {
            return Some(a);
        }
        if !to.fits_lane() {
            return None;
        }
        let bits = self.exact_with(Op::And, self.exact_with(Op::Sub, a, low), high - low);
        Some(self.exact_with(Op::Add, bits, low))
    }

    /// `a op b` in a type, for one of `+`, `-`, `*`, `/` and `%`.
    pub(super) fn arithmetic(&self, op: Op, ty: Type, a: NodeId, b: NodeId) -> NodeId {
        let result = self.exact(op, a, b);
        if ty.is_float() {
            return result;
        }
        if op == Op::Add {
            return self.checked(self.shortened_sum(result, a, b), ty.interval());
        }
        if matches!(op, Op::Div | Op::Rem) {
            self.bail_out(self.exact(Op::Equal, b, ZERO));
        }
        if op == Op::Rem && matches!(ty, Type::Signed(_)) {
            // The least number divided by -1 overflows, and so does that remainder.
            let is_least = self.exact_with(Op::Equal, a, ty.interval().low);
            self.bail_out(self.exact(Op::And, is_least, self.exact_with(Op::Equal, b, -1)));
        }
        self.checked(result, ty.interval())
    }

    /// `a - b`, which cannot go below 0 on a path that has seen to it that `a >= b`. The result is
    /// a don't-care in the rows off that path.
    fn difference(&self, ty: Type, a: NodeId, b: NodeId) -> NodeId {
        let result = self.exact(Op::Sub, a, b);
        let Interval { low, high } = self.graph()[result].interval;
        let facts = self.facts();
        let is_known = |op| facts.contains(&self.compare(op, a, b));
        if low < 0 && !facts.is_empty() && (is_known(BinaryOp::Gt) || is_known(BinaryOp::Ge)) {
            let result = self.graph().assume(result, Interval::new(0, high.max(0)));
            return self.checked(result, ty.interval());
        }
        self.checked(result, ty.interval())
    }

    /// The mask of a comparison of two numbers.
    pub(super) fn compare(&self, op: BinaryOp, a: NodeId, b: NodeId) -> NodeId {
        let is_integer = self.graph()[a].kind == Kind::Integer;
        let opposite = match op {
            BinaryOp::Gt => return self.compare(BinaryOp::Lt, b, a),
            BinaryOp::Ge => return self.compare(BinaryOp::Le, b, a),
            BinaryOp::Lt => return self.exact(Op::Less, a, b),
            BinaryOp::Eq => return self.exact(Op::Equal, a, b),
            BinaryOp::Le if !is_integer => return self.exact(Op::AtMost, a, b),
            BinaryOp::Le => self.exact(Op::Less, b, a),
            _ => self.exact(Op::Equal, a, b),
        };
        self.graph().not(opposite)
    }

    pub fn unary(&self, op: UnaryOp, operand: Value, code: Code) -> Value {
        if op == UnaryOp::Not
            && let Some(flipped) = self.flipped_bits(operand)
        {
            return flipped;
        }
        let result = self.as_number(operand).and_then(|TypedNode { ty, node }| {
            let node = match (op, ty) {
                (UnaryOp::Neg, Type::F32 | Type::F64) => self.exact(Op::Neg, node, UNUSED),
                (UnaryOp::Neg, Type::Signed(_)) => self.arithmetic(Op::Sub, ty, ZERO, node),
                (UnaryOp::Not, Type::Bool) => self.graph().not(node),
                (UnaryOp::Not, _) if !ty.is_float() => {
                    // This has a tighter interval than flipping the bits has.
                    let all_ones = self.graph().integer(-1);
                    self.wrapped(self.exact(Op::Sub, all_ones, node), ty)?
                }
                _ => return None,
            };
            Some(Value::number(ty, node))
        });
        result.unwrap_or_else(|| self.unsupported(&[operand], code))
    }

    pub fn binary(&self, op: BinaryOp, left: Value, right: Value, code: Code) -> Value {
        if !self.is_live() {
            return Value::UNREACHABLE;
        }
        if let Some(result) = self.on_bits(op, left, right) {
            return result;
        }
        let operands = self.as_number(left).zip(self.as_number(right));
        let result = operands.and_then(|(a, b)| self.on_numbers(op, a, b));
        let result = result.or_else(|| self.on_compounds(op, left, right));
        result.unwrap_or_else(|| self.unsupported(&[left, right], code))
    }

    /// The comparisons of tuples, lists, `Option`s and strings.
    fn on_compounds(&self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        Some(Value::mask(match op {
            BinaryOp::Eq => self.equal(left, right)?,
            BinaryOp::Ne => {
                let is_equal = self.equal(left, right)?;
                self.graph().not(is_equal)
            }
            BinaryOp::Lt => self.precedes(left, right, FALSE)?,
            BinaryOp::Le => self.precedes(left, right, TRUE)?,
            BinaryOp::Gt => self.precedes(right, left, FALSE)?,
            BinaryOp::Ge => self.precedes(right, left, TRUE)?,
            _ => return None,
        }))
    }

    fn on_numbers(&self, op: BinaryOp, left: TypedNode, right: TypedNode) -> Option<Value> {
        use BinaryOp::*;
        let TypedNode { ty, node: a } = left;
        let b = right.node;
        let node = match op {
            Shl | Shr => {
                right.ty.bits()?;
                let by = self.checked(b, Interval::new(0, (ty.bits()?.min(64) - 1).into()));
                self.wrapped(self.exact(op.arithmetic(), a, by), ty)?
            }
            _ if ty != right.ty => return None,
            Eq | Ne if ty == Type::Bool => {
                let differ = self.exact(Op::Xor, a, b);
                if op == Ne { differ } else { self.graph().not(differ) }
            }
            // As a mask, `true` is the lesser.
            Lt | Le | Gt | Ge if ty == Type::Bool => {
                return Some(Value::mask(self.compare(op, b, a)));
            }
            Eq | Ne | Lt | Le | Gt | Ge => return Some(Value::mask(self.compare(op, a, b))),
            BitAnd | BitOr | BitXor if !ty.is_float() => self.exact(op.arithmetic(), a, b),
            Sub if ty.bits().is_some() => self.difference(ty, a, b),
            Add | Sub | Mul | Div | Rem if ty != Type::Bool => {
                self.arithmetic(op.arithmetic(), ty, a, b)
            }
            _ => return None,
        };
        Some(Value::number(ty, node))
    }

    /// `value as to`. The conversions by `From` between primitive types do the same.
    pub fn cast(&self, value: Value, to: Option<Type>, code: Code) -> Value {
        if let Some(vector) = to.and_then(|to| self.cast_bits(value, to)) {
            return vector;
        }
        let result = self
            .as_number(value)
            .zip(to)
            .and_then(|(from, to)| Some(Value::number(to, self.converted(from, to)?)));
        result.unwrap_or_else(|| self.unsupported(&[value], code))
    }

    fn converted(&self, TypedNode { ty: from, node }: TypedNode, to: Type) -> Option<NodeId> {
        if from == to {
            return Some(node);
        }
        let node = if from == Type::Bool { self.exact(Op::Sub, ZERO, node) } else { node };
        let operands = match (from.is_float(), to.is_float()) {
            (false, false) => return self.wrapped(node, to),
            (true, false) if to.fits_lane() => {
                let Interval { low, high } = to.interval();
                let mut graph = self.graph();
                [node, graph.integer(low), graph.integer(high)]
            }
            (true, false) => return None,
            (_, true) => [node, ZERO, ZERO],
        };
        Some(self.graph().apply(Operation { op: Op::Convert, kind: to.kind(), operands }))
    }

    /// Whether a value matches the pattern `low..=high`, in which `true` is 1.
    pub fn is_between(&self, value: Value, low: i128, high: i128, code: Code) -> Value {
        let node = match self.as_number(value) {
            Some(TypedNode { ty: Type::Bool, node }) => self.exact(Op::Sub, ZERO, node),
            Some(TypedNode { ty, node }) if !ty.is_float() => node,
            _ => return self.unsupported(&[value], code),
        };
        if low == high {
            return Value::mask(self.exact_with(Op::Equal, node, low));
        }
        let outside = self.outside(node, Interval::new(low, high));
        Value::mask(self.graph().not(outside))
    }
}
