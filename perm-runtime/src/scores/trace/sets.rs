//! Equality and order, and the sets and searches that rest on them.
//!
//! A set is the masked list of all that was inserted, with any repeats. Where the keys are small
//! numbers, it is asked as a bit mask of them.

use super::Tracer;
use super::obstacles::NO_CODE;
use super::operators::BinaryOp;
use super::types::Type;
use super::value::{Collection, Element, Repr, TypedNode, Value};
use crate::scores::graph::{Bits, FALSE, NodeId, Op, TRUE, UNUSED, ZERO};

/// From so many keys on, a bit mask of keys below the limit beside it is quicker than comparing
/// them, even though it needs lanes of 16, 32 or 64 bits.
const BIT_MASKS: [(usize, Bits); 3] = [(2, 15), (5, 31), (12, 63)];

impl Tracer<'_> {
    /// The mask of `a == b`, if those are made of numbers, characters, tuples, lists, `Option`s and strings.
    pub(super) fn equal(&self, a: Value, b: Value) -> Option<NodeId> {
        match (self.as_plain(a).0, self.as_plain(b).0) {
            (Repr::Number(a), Repr::Number(b)) if a.ty == b.ty => {
                Some(self.compare(BinaryOp::Eq, a.node, b.node))
            }
            (Repr::Option { is_some: x, .. }, Repr::Option { is_some: y, .. }) => {
                let neither = self.exact(Op::Xor, self.exact(Op::Or, x, y), TRUE);
                let both = self.exact(Op::And, x, y);
                let payloads = [a, b].map(|option| self.payload(self.read(option)));
                let same =
                    if both == FALSE { FALSE } else { self.equal(payloads[0], payloads[1])? };
                Some(self.exact(Op::Or, neither, self.exact(Op::And, both, same)))
            }
            (Repr::List(a), Repr::List(b)) if a.len != b.len => Some(FALSE),
            (Repr::List(a), Repr::List(b)) | (Repr::Tuple(a), Repr::Tuple(b)) if a.len == b.len => {
                let mut all = TRUE;
                for (a, b) in self.values_of(a).into_iter().zip(self.values_of(b)) {
                    all = self.exact(Op::And, all, self.equal(a, b)?);
                }
                Some(all)
            }
            (Repr::Collection(Collection::Text, a), Repr::Collection(Collection::Text, b)) => {
                self.equal(self.heap_value(a), self.heap_value(b))
            }
            _ => None,
        }
    }

    /// The mask of `a < b` in lexicographic order, together with the rows of `if_equal` in which `a == b`.
    pub(super) fn precedes(&self, a: Value, b: Value, if_equal: NodeId) -> Option<NodeId> {
        match (self.as_plain(a).0, self.as_plain(b).0) {
            (Repr::Number(x), Repr::Number(y)) if x.ty == y.ty => {
                let test = |op: BinaryOp| self.as_mask(self.binary(op, a, b, NO_CODE), NO_CODE);
                if if_equal == TRUE {
                    return Some(test(BinaryOp::Le));
                }
                let is_tie = self.exact(Op::And, test(BinaryOp::Eq), if_equal);
                Some(self.exact(Op::Or, test(BinaryOp::Lt), is_tie))
            }
            (Repr::Option { is_some: x, .. }, Repr::Option { is_some: y, .. }) => {
                let [a, b] = [a, b].map(|option| self.payload(self.read(option)));
                let is_inside = x != FALSE && y != FALSE;
                let inner = if is_inside { self.precedes(a, b, if_equal)? } else { FALSE };
                let (of_some, of_none) =
                    (self.exact(Op::And, y, inner), self.exact(Op::Or, y, if_equal));
                Some(self.graph().select(x, of_some, of_none))
            }
            (Repr::List(a), Repr::List(b)) | (Repr::Tuple(a), Repr::Tuple(b)) if a.len == b.len => {
                let mut pairs = self.values_of(a).into_iter().zip(self.values_of(b));
                pairs.try_rfold(if_equal, |rest, (a, b)| self.precedes(a, b, rest))
            }
            _ => None,
        }
    }

    pub(super) fn is_comparable(&self, value: Value) -> bool {
        match self.read(value).0 {
            Repr::List(parts) | Repr::Tuple(parts) => {
                self.values_of(parts).into_iter().all(|part| self.is_comparable(part))
            }
            other => matches!(other, Repr::Number(_) | Repr::BitVector { .. }),
        }
    }

    /// Whether two values can be in one set. The numbers of keys mean something only among those of one variable.
    fn are_alike(&self, a: Value, b: Value) -> bool {
        let serial = |value: Value| match self.read(value).0 {
            Repr::Number(TypedNode { ty: Type::Key(serial), .. }) => Some(serial),
            _ => None,
        };
        serial(a) == serial(b)
    }

    /// The mask of the rows in which some element equals `wanted`.
    pub(super) fn contains(&self, elements: &[Element], wanted: Value) -> Option<NodeId> {
        elements.iter().all(|element| self.are_alike(element.value, wanted)).then_some(())?;
        // A comparison with a constant folds into a table, which costs less than any bit mask.
        if self.as_constant(wanted).is_none()
            && let Some(bit) = self.bit_of(wanted, elements.len())
            && let Some(bits) = self.bits_of(elements)
        {
            return Some(self.compare(BinaryOp::Ne, self.exact(Op::And, bits, bit), ZERO));
        }
        let mut is_found = FALSE;
        for element in elements.iter().take_while(|_| self.is_live()) {
            let is_match = self.exact(Op::And, element.mask, self.equal(element.value, wanted)?);
            is_found = self.exact(Op::Or, is_found, is_match);
        }
        Some(is_found)
    }

    /// The number of different elements.
    pub(super) fn count_distinct(&self, elements: &[Element]) -> Option<Value> {
        elements
            .windows(2)
            .all(|pair| self.are_alike(pair[0].value, pair[1].value))
            .then_some(())?;
        if let Some(bits) = self.bits_of(elements) {
            return Some(Value::number(Type::USIZE, self.exact(Op::CountOnes, bits, UNUSED)));
        }
        let mut count = ZERO;
        for (at, element) in elements.iter().enumerate() {
            let is_repeat = self.contains(&elements[..at], element.value)?;
            let is_new = self.graph().not(is_repeat);
            count = self.counted(count, self.exact(Op::And, element.mask, is_new));
        }
        Some(Value::number(Type::USIZE, count))
    }

    /// `1 << key`, if that is a table, and narrow enough for a set of so many keys.
    fn bit_of(&self, key: Value, keys: usize) -> Option<NodeId> {
        let key = self
            .as_number(key)
            .filter(|key| key.ty.bits().is_some() || matches!(key.ty, Type::Key(_)))?
            .node;
        self.graph().as_table(key)?;
        let interval = self.graph()[key].interval;
        let pays = BIT_MASKS.iter().any(|&(fewest, end)| keys >= fewest && interval.high < end);
        let one = self.graph().integer(1);
        (interval.low >= 0 && pays).then(|| self.exact(Op::Shl, one, key))
    }

    fn bits_of(&self, elements: &[Element]) -> Option<NodeId> {
        let mut bits = ZERO;
        for element in elements {
            let bit = self.bit_of(element.value, elements.len())?;
            bits = self.exact(Op::Or, bits, self.exact(Op::And, element.mask, bit));
        }
        Some(bits)
    }
}
