//! Cheaper ways to the same value. None changes a float by a bit.

use super::{Bits, Graph, Id, Kind, NO, Op, Span, YES};

impl Graph {
    /// The operand or the constant that an operation is sure to give.
    pub(super) fn unchanged(&self, op: Op, [a, b, c]: [Id; 3]) -> Option<Id> {
        let (x, y) = (self[a].span, self[b].span);
        if op != Op::Select && self[a].kind != Kind::Integer {
            let is_nothing = |id| self.as_constant(id) == Some(Kind::F64.bits(-0.0));
            return match op {
                Op::Add if is_nothing(a) => Some(b),
                Op::Add if is_nothing(b) => Some(a),
                Op::Or if b == NO => Some(a),
                _ => None,
            };
        }
        Some(match (op, a, b) {
            (Op::Select, YES, _) => b,
            (Op::Select, ..) if a == NO || b == c => c,
            (Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr, _, NO)
            | (Op::And, _, YES) => a,
            (Op::Add | Op::Or | Op::Xor, NO, _) | (Op::And, YES, _) => b,
            (Op::Mul | Op::And, NO, _) | (Op::Mul | Op::And, _, NO) => NO,
            (Op::Or, YES, _) | (Op::Or, _, YES) => YES,
            (Op::Mul | Op::Div, ..) if y == Span::only(1) => a,
            (Op::Mul, ..) if x == Span::only(1) => b,
            (Op::And | Op::Or | Op::Min | Op::Max, ..) if a == b => a,
            (Op::Min | Op::Max, ..) if x.1 <= y.0 => {
                if op == Op::Min {
                    a
                } else {
                    b
                }
            }
            (Op::Min | Op::Max, ..) if y.1 <= x.0 => {
                if op == Op::Min {
                    b
                } else {
                    a
                }
            }
            (Op::Less, ..) if x.1 < y.0 => YES,
            (Op::Less, ..) if y.1 <= x.0 || a == b => NO,
            (Op::Equal, ..) if x.1 < y.0 || y.1 < x.0 => NO,
            (Op::Abs, ..) if x.0 >= 0 => a,
            _ => return None,
        })
    }

    pub(super) fn simplified(&mut self, op: Op, kind: Kind, [a, b, c]: [Id; 3]) -> Option<Id> {
        if kind != Kind::Integer || self[a].kind != Kind::Integer {
            return None;
        }
        let (both, by) = (self[a].span.hull(self[b].span), self.as_constant(b));
        match (op, self.as_result(a)) {
            (Op::Select, Some((Op::Xor, [opposite, YES, _]))) => Some(self.select(opposite, c, b)),
            (Op::Select, Some((Op::Less, [x, y, _]))) if (x, y) == (b, c) => {
                Some(self.binary(Op::Min, x, y))
            }
            (Op::Select, Some((Op::Less, [x, y, _]))) if (x, y) == (c, b) => {
                Some(self.binary(Op::Max, x, y))
            }
            (Op::Select, _) if c == NO => Some(self.binary(Op::And, a, b)),
            (Op::Select, _) if b == YES => Some(self.binary(Op::Or, a, c)),
            (Op::Select, _) if b == NO => {
                let opposite = self.not(a);
                Some(self.binary(Op::And, opposite, c))
            }
            (Op::Xor, Some((Op::Xor, [twice, YES, _]))) if b == YES => Some(twice),
            (Op::Xor, Some((Op::Less, [x, y, _]))) if b == YES && self[x].kind == Kind::Integer => {
                self.at_most(y, x)
            }
            // A lane compares signed numbers.
            (Op::Less | Op::Equal | Op::Min | Op::Max, _) if both.0 >= 0 && both.1 >> 63 == 1 => {
                let [a, b] = [a, b].map(|operand| self.with(Op::Sub, operand, 1 << 63));
                let result = self.binary(op, a, b);
                Some(if matches!(op, Op::Min | Op::Max) {
                    self.with(Op::Add, result, 1 << 63)
                } else {
                    result
                })
            }
            (Op::Shl, _) => Some(self.with(Op::Mul, a, 1 << by?.clamp(0, 64))),
            (Op::Div, _) if both.0 >= 0 => self.quotient(a, by.filter(|&by| by > 0)?),
            (Op::Rem, _) if both.0 >= 0 => self.remainder(a, by.filter(|&by| by > 0)?),
            _ => None,
        }
    }

    /// One comparison, where a table can take the difference between `<=` and `<`.
    fn at_most(&mut self, a: Id, b: Id) -> Option<Id> {
        let (a, b) = match (self.as_table(a), self.as_table(b)) {
            _ if !Span::signed(62).holds(self[a].span.hull(self[b].span)) => return None,
            (Some(_), _) => (self.with(Op::Sub, a, 1), b),
            (_, Some(_)) => (a, self.with(Op::Add, b, 1)),
            _ => return None,
        };
        Some(self.binary(Op::Less, a, b))
    }

    /// Lanes cannot divide, but can multiply by a reciprocal whose error stays below the last place.
    fn quotient(&mut self, a: Id, by: Bits) -> Option<Id> {
        let most = self[a].span.1;
        let factor = |shift: Bits| ((1 << shift) + by - 1) / by;
        let is_exact =
            |&shift: &Bits| (factor(shift) * by - (1 << shift)).saturating_mul(most) < 1 << shift;
        let shift =
            (0..64).find(is_exact).filter(|&shift| factor(shift).saturating_mul(most) < 1 << 63)?;
        let product = self.with(Op::Mul, a, factor(shift));
        Some(self.with(Op::Shr, product, shift))
    }

    fn remainder(&mut self, a: Id, by: Bits) -> Option<Id> {
        if by.count_ones() == 1 {
            return Some(self.with(Op::And, a, by - 1));
        }
        let quotient = self.quotient(a, by)?;
        let whole = self.with(Op::Mul, quotient, by);
        let rest = self.binary(Op::Sub, a, whole);
        Some(self.assume(rest, Span(0, by - 1)))
    }
}
