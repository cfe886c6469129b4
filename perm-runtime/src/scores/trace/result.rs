//! Turns what a traced closure gave into the outputs of its graph.

use super::Tracer;
use super::obstacles::Stop;
use super::operators::BinaryOp;
use super::types::Type;
use super::value::{Repr, TypedNode, Value};
use crate::scores::graph::{Bits, NodeId, Op, Outputs, TRUE, Unit};
use crate::scores::problem::score::Tie;
use crate::scores::problem::{Key, Refusal, float_of_key};

const NO_NUMBER: Stop = Stop::Refused(Refusal::new("its result is no number that lanes can hold"));

impl Tracer<'_> {
    /// The graph of the closure that was traced. If that gives tuples, it is for the part after some `ties`.
    pub(crate) fn finish(self, score_type: Type, ties: &[Tie]) -> Result<Unit, Stop> {
        let passed = self.passed_obstacles().first().copied().map(Stop::At);
        match self.final_refusal.get().or(self.refusal.get()).or(passed) {
            Some(Stop::At(obstacle)) => return Err(Stop::At(self.as_shown(obstacle))),
            Some(refusal) => return Err(refusal),
            None => {}
        }
        let (mut is_kept, mut score) = match self.as_plain(self.result.get()).0 {
            Repr::Option { is_some, payload } => (is_some, self.as_plain(self.heap_value(payload))),
            Repr::Number(TypedNode { ty: Type::Bool, node }) => (node, self.integer(score_type, 1)),
            other => (TRUE, Value(other)),
        };
        if let Repr::Tuple(parts) = score.0 {
            for (at, part) in self.values_of(parts).into_iter().enumerate() {
                let part = self.as_number(part).ok_or(NO_NUMBER)?;
                let is_allowed = self.is_within(part, ties.get(at).copied().unwrap_or_default());
                is_kept = self.graph().and(is_kept, is_allowed);
            }
            score = self.as_plain(self.part(score, ties.len() as isize));
        }
        let value = match score.0 {
            Repr::Number(TypedNode { ty, node }) if ty == score_type => node,
            Repr::Unreachable => self.graph().constant(score_type.kind(), 0),
            _ => return Err(NO_NUMBER),
        };
        self.refusal.get().map_or(Ok(()), Err)?;
        let outputs = Outputs { value, is_kept, bailout: self.bailout.get() };
        Ok(Unit { graph: self.graph.into_inner(), outputs })
    }

    /// The mask of the rows in which a number is no NaN, and has a key that a tie allows.
    fn is_within(&self, TypedNode { ty, node }: TypedNode, tie: Tie) -> NodeId {
        let constant = |key: Key| {
            // A graph holds no integer that is near the ends of the keys.
            let far: Bits = 1 << 65;
            let bits = match ty {
                Type::F32 | Type::F64 => ty.kind().float_bits(float_of_key(key)),
                Type::Unsigned(128) => key.saturating_sub(ty.zero_key()).min(far),
                _ => key.clamp(-far, far),
            };
            self.graph().constant(ty.kind(), bits)
        };
        let is_number = if ty.is_float() && tie == Tie::default() {
            self.compare(BinaryOp::Eq, node, node)
        } else {
            TRUE
        };
        let above = tie.least.map_or(TRUE, |key| self.compare(BinaryOp::Ge, node, constant(key)));
        let below =
            tie.greatest.map_or(TRUE, |key| self.compare(BinaryOp::Le, node, constant(key)));
        self.exact(Op::And, is_number, self.exact(Op::And, above, below))
    }
}
