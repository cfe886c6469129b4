//! The element of an iterator that has the least or the greatest key.

use super::Tracer;
use super::iterators::MaskedIterator;
use super::methods::StandardMethod;
use super::obstacles::Cause;
use super::operators::BinaryOp;
use super::value::{Repr, TypedNode, Value};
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
    /// The mask of `a < b` for two keys. A row with a NaN bails out.
    fn key_precedes(&self, a: Value, b: Value, is_total: bool) -> Option<NodeId> {
        [a, b].into_iter().for_each(|key| self.bail_out_on_nan(key));
        if !is_total {
            return self.precedes(a, b, FALSE);
        }
        // No integer has `total_cmp`, so that would be a method of the user's.
        let (x, y) = self.as_number(a).zip(self.as_number(b)).filter(|(x, _)| x.ty.is_float())?;
        // Of two floats that are equal, only the two zeros have different reciprocals.
        let one = self.graph().constant(x.ty.kind(), x.ty.kind().float_bits(1.0));
        let [over_x, over_y] = [x, y].map(|it| self.exact(Op::Div, one, it.node));
        self.precedes(a, b, self.exact(Op::Less, over_x, over_y))
    }

    fn bail_out_on_nan(&self, key: Value) {
        match self.read(key).0 {
            Repr::Number(TypedNode { ty, node }) if ty.is_float() => {
                self.bail_out(self.compare(BinaryOp::Ne, node, node));
            }
            Repr::Option { payload, .. } => self.bail_out_on_nan(self.heap_value(payload)),
            Repr::Tuple(parts) | Repr::List(parts) => {
                self.values_of(parts).into_iter().for_each(|part| self.bail_out_on_nan(part));
            }
            _ => {}
        }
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
                let Some(is_new_less) = tracer.key_precedes(a, b, order.is_total) else {
                    return tracer.refuse(code, Cause::Unsupported);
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
