//! Integers that are known bit by bit, as the rows of `masks(n)` are.
//!
//! Each bit of such a row is a table on one position. Shifts and logic keep the bits apart, so
//! `set >> i & 1` is that table again. Any other operation gets the bits' weighted sum.

use alloc::{vec, vec::Vec};

use super::Tracer;
use super::obstacles::NO_CODE;
use super::operators::BinaryOp;
use super::types::Type;
use super::value::{Repr, TypedNode, Value};
use crate::scores::graph::{Bits, FALSE, NodeId, Op, TRUE, ZERO};

/// The mask of each bit of an integer, the lowest first. It has as many as its type has.
struct BitVector {
    ty: Type,
    bits: Vec<NodeId>,
}

impl BitVector {
    fn sign(&self) -> NodeId {
        if matches!(self.ty, Type::Signed(_)) { self.bits[self.bits.len() - 1] } else { FALSE }
    }

    /// Bits past either end are those that a shift brings in.
    fn bit(&self, at: isize) -> NodeId {
        usize::try_from(at).map_or(FALSE, |at| self.bits.get(at).copied().unwrap_or(self.sign()))
    }

    /// A vector of some type, whose lowest bit is this one's at `lowest`.
    fn moved(&self, ty: Type, lowest: isize) -> Option<Self> {
        Some(Self { ty, bits: (0..ty.bits()? as isize).map(|at| self.bit(at + lowest)).collect() })
    }
}

impl Tracer<'_> {
    /// An integer with these low bits, and no others.
    pub(super) fn integer_of_bits(&self, ty: Type, mut bits: Vec<NodeId>) -> Value {
        bits.resize(ty.bits().map_or(0, |bits| bits as usize), FALSE);
        self.value_of(BitVector { ty, bits })
    }

    fn value_of(&self, vector: BitVector) -> Value {
        let varying = vector.bits.iter().filter(|&&bit| bit != FALSE && bit != TRUE).count();
        if varying <= 1
            && let Some(number) = self.weighted_sum(&vector)
        {
            return Value(Repr::Number(number));
        }
        let masks: Vec<Value> = vector.bits.iter().map(|&bit| Value::mask(bit)).collect();
        Value(Repr::BitVector { ty: vector.ty, bits: self.allocate(&masks) })
    }

    /// Gives `None` unless the value is a vector, a constant integer, or a `u128`, whose opposite only a vector can hold.
    fn as_bit_vector(&self, value: Value) -> Option<BitVector> {
        match self.read(value).0 {
            Repr::BitVector { ty, bits } => {
                let mask = |at| self.as_mask(self.heap_value(bits.start + at), NO_CODE);
                Some(BitVector { ty, bits: (0..bits.len).map(mask).collect() })
            }
            Repr::Number(TypedNode { ty: ty @ Type::Unsigned(128), node }) => {
                let high = self.graph()[node].interval.high;
                let bit = |at: u32| match at < 64 && high >> at != 0 {
                    true => self.exact(Op::Less, ZERO, self.exact_with(Op::And, node, 1 << at)),
                    false => FALSE,
                };
                Some(BitVector { ty, bits: (0..128).map(bit).collect() })
            }
            Repr::Number(TypedNode { ty, node }) => {
                let constant = self.graph().as_constant(node)?;
                let bit = |at: u32| if constant >> at & 1 == 1 { TRUE } else { FALSE };
                Some(BitVector { ty, bits: (0..ty.bits()?).map(bit).collect() })
            }
            _ => None,
        }
    }

    fn is_bit_vector(&self, value: Value) -> bool {
        matches!(self.read(value).0, Repr::BitVector { .. })
    }

    /// A vector as a number, unless it may be too large for a graph.
    pub(super) fn number_of_bits(&self, value: Value) -> Option<TypedNode> {
        self.weighted_sum(&self.as_bit_vector(value)?)
    }

    fn weighted_sum(&self, vector: &BitVector) -> Option<TypedNode> {
        let sign = vector.sign();
        let len = vector.bits.iter().rposition(|&bit| bit != sign).map_or(0, |top| top + 1);
        if len + usize::from(matches!(vector.ty, Type::Signed(_))) > 64 {
            return None;
        }
        let mut node = self.exact_with(Op::And, sign, -1 << len);
        for (at, &bit) in vector.bits[..len].iter().enumerate().rev() {
            if bit != FALSE {
                node = self.exact(Op::Add, node, self.exact_with(Op::And, bit, 1 << at));
            }
        }
        Some(TypedNode { ty: vector.ty, node })
    }

    /// `left op right`, if that keeps the bits of a vector apart.
    pub(super) fn on_bits(&self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        use BinaryOp::*;
        // No graph holds `1u128 << 80`, but a vector does.
        let is_far_shift = op == Shl && self.as_constant(right).is_some_and(|by| by >= 63);
        if !self.is_bit_vector(left) && !self.is_bit_vector(right) && !is_far_shift {
            return None;
        }
        let a = self.as_bit_vector(left)?;
        self.spend(a.bits.len() / 4);
        let constant = || self.as_constant(right).filter(|_| !self.is_bit_vector(right));
        let distance = || constant().filter(|by| (0..a.bits.len() as Bits).contains(by));
        let log = || constant().filter(|by| by.count_ones() == 1 && a.sign() == FALSE);
        let result = match op {
            Shl => a.moved(a.ty, -(distance()? as isize))?,
            Shr => a.moved(a.ty, distance()? as isize)?,
            Div => a.moved(a.ty, log()?.trailing_zeros() as isize)?,
            Rem => {
                let low_bits = a.bits[..log()?.trailing_zeros() as usize].to_vec();
                return Some(self.integer_of_bits(a.ty, low_bits));
            }
            BitAnd | BitOr | BitXor => self.bitwise(op.arithmetic(), &a, right)?,
            Gt if constant()? != 0 || a.sign() != FALSE => return None,
            Eq | Ne | Gt => {
                let differences = self.bitwise(Op::Xor, &a, right)?.bits;
                let differs =
                    differences.iter().rfold(FALSE, |any, &bit| self.logic(Op::Or, any, bit));
                return Some(Value::mask(if op == Eq {
                    self.graph().not(differs)
                } else {
                    differs
                }));
            }
            _ => return None,
        };
        Some(self.value_of(result))
    }

    fn bitwise(&self, op: Op, a: &BitVector, other: Value) -> Option<BitVector> {
        let b = self.as_bit_vector(other).filter(|b| b.ty == a.ty)?;
        let bits = a.bits.iter().zip(&b.bits).map(|(&a, &b)| self.logic(op, a, b));
        Some(BitVector { ty: a.ty, bits: bits.collect() })
    }

    /// Most bits are constant, and need no look-up in the graph.
    fn logic(&self, op: Op, a: NodeId, b: NodeId) -> NodeId {
        match (op, a, b) {
            (Op::And, FALSE, _) | (Op::And, _, FALSE) => FALSE,
            (Op::Or | Op::Xor, FALSE, other) | (Op::Or | Op::Xor, other, FALSE) => other,
            _ => self.exact(op, a, b),
        }
    }

    /// `!value`, if it is a vector or a `u128`.
    pub(super) fn flipped_bits(&self, value: Value) -> Option<Value> {
        let is_wide = |vector: &BitVector| vector.ty == Type::Unsigned(128);
        let BitVector { ty, bits } =
            self.as_bit_vector(value).filter(|it| self.is_bit_vector(value) || is_wide(it))?;
        let bits = bits.iter().map(|&bit| self.logic(Op::Xor, bit, TRUE)).collect();
        Some(self.value_of(BitVector { ty, bits }))
    }

    /// `value as to`, if that is a cast of a vector to an integer.
    pub(super) fn cast_bits(&self, value: Value, to: Type) -> Option<Value> {
        let vector = self.as_bit_vector(value).filter(|_| self.is_bit_vector(value))?;
        Some(self.value_of(vector.moved(to, 0)?))
    }

    /// The number of a vector's bits that are 1, or else of those that are 0.
    pub(super) fn count_bits_of_vector(&self, value: Value, counts_ones: bool) -> Option<Value> {
        let bits = self.as_bit_vector(value)?.bits;
        let ones = bits.iter().rfold(ZERO, |ones, &bit| {
            if bit == FALSE { ones } else { self.exact(Op::Sub, ones, bit) }
        });
        let all = self.graph().integer(bits.len() as Bits);
        Some(Value::number(
            Type::U32,
            if counts_ones { ones } else { self.exact(Op::Sub, all, ones) },
        ))
    }

    /// A select of which one side is a vector.
    pub(super) fn select_bits(&self, mask: NodeId, yes: Value, no: Value) -> Value {
        let (Some(a), Some(b)) = (self.as_bit_vector(yes), self.as_bit_vector(no)) else {
            return self.select(mask, self.as_plain(yes), self.as_plain(no));
        };
        let mut bits = vec![FALSE; a.bits.len()];
        for (bit, (&yes, &no)) in bits.iter_mut().zip(a.bits.iter().zip(&b.bits)) {
            *bit = if yes == no { yes } else { self.graph().select(mask, yes, no) };
        }
        self.spend(bits.len());
        self.value_of(BitVector { ty: a.ty, bits })
    }
}
