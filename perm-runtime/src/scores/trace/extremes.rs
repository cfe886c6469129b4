//! The element of an iterator that has the least or the greatest key.

use super::Tracer;
use super::iterators::MaskedIterator;
use super::methods::StandardMethod;
use super::operators::BinaryOp;
use super::value::{TypedNode, Value};
use crate::scores::graph::{FALSE, NodeId, Op};

/// How the user's code compares two keys.
#[derive(Clone, Copy)]
pub struct KeyOrder {
    /// Whether a comparator works the keys out, so that a lone element gets none.
    pub is_comparator: bool,
    /// Whether the greater key counts as the lesser.
    pub is_reversed: bool,
    /// Whether the order is that of `total_cmp`, in which -0.0 is less than 0.0.
    pub is_total: bool,
}

impl KeyOrder {
    /// That of `min_by_key` and `max_by_key`.
    pub const OF_KEYS: Self = Self { is_comparator: false, is_reversed: false, is_total: false };
}

impl Tracer<'_> {
    /// The mask of `a < b`, for numbers and for tuples of them. A row with a NaN bails out.
    fn precedes(&self, a: Value, b: Value, is_total: bool) -> Option<NodeId> {
        if let (Some(a), Some(b)) = (self.as_number(a), self.as_number(b)) {
            // No integer has `total_cmp`, so that would be a method of the user's.
            (a.ty == b.ty && (a.ty.is_float() || !is_total)).then_some(())?;
            return Some(self.number_precedes(a, b, is_total));
        }
        (!is_total).then_some(())?;
        let pairs = self.as_tuple(a)?.into_iter().zip(self.as_tuple(b)?);
        pairs.rev().try_fold(FALSE, |later, (a, b)| {
            let is_tie = self.exact(Op::And, self.equal(a, b)?, later);
            Some(self.exact(Op::Or, self.precedes(a, b, false)?, is_tie))
        })
    }

    fn number_precedes(&self, a: TypedNode, b: TypedNode, is_total: bool) -> NodeId {
        let [left, right] = [a, b].map(|it| Value::number(it.ty, it.node));
        let is_less = self.as_mask(self.binary(BinaryOp::Lt, left, right, ""), "");
        if !a.ty.is_float() {
            return is_less;
        }
        for node in [a.node, b.node] {
            self.bail_out(self.compare(BinaryOp::Ne, node, node));
        }
        if !is_total {
            return is_less;
        }
        // Of two floats that are equal, only the two zeros have different reciprocals.
        let one = self.graph().constant(a.ty.kind(), a.ty.kind().float_bits(1.0));
        let [over_a, over_b] = [a, b].map(|it| self.exact(Op::Div, one, it.node));
        let is_equal = self.compare(BinaryOp::Eq, a.node, b.node);
        let is_lesser_zero = self.exact(Op::And, is_equal, self.exact(Op::Less, over_a, over_b));
        self.exact(Op::Or, is_less, is_lesser_zero)
    }
}

impl MaskedIterator<'_> {
    /// `method` is `Min`, which takes the first of equals, or `Max`, which takes the last.
    pub fn extreme_by(
        self,
        method: StandardMethod,
        order: KeyOrder,
        key_of: &mut dyn FnMut(Value) -> Value,
    ) -> Value {
        let Self { tracer, code, len, .. } = self;
        let may_skip_key = order.is_comparator && len.is_none_or(|len| len < 2);
        let best = self.fold(tracer.none(), &mut |best, element| {
            let mut key = Value::UNREACHABLE;
            tracer.speculate_if(may_skip_key, &mut || key = tracer.read(key_of(element)));
            let new = tracer.tuple(&[key, element]);
            tracer.some(tracer.map_or(best, new, code, &mut |old| {
                let old_key = tracer.part(old, 0);
                let [a, b] = if order.is_reversed { [old_key, key] } else { [key, old_key] };
                let Some(is_new_less) = tracer.precedes(a, b, order.is_total) else {
                    return tracer.refuse(code, "is ordered by keys that are no numbers or tuples");
                };
                match method {
                    StandardMethod::Min => tracer.select(is_new_less, new, old),
                    _ => tracer.select(is_new_less, old, new),
                }
            }))
        });
        tracer.map_or(best, tracer.none(), code, &mut |best| tracer.some(tracer.part(best, 1)))
    }
}
