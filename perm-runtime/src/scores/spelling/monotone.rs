//! Takes monotone functions off a score, such as the `/ 2.0` of a mean or the `sqrt` of a norm.
//!
//! The search then works on the sum inside, for which it has bounds and dense stores. Only operations that are exact or
//! correctly rounded count, since no library promises that its logarithm, say, is monotone.

use alloc::vec::Vec;

use super::float_ranges::{Range, ranges};
use crate::scores::graph::{Bits, Graph, Kind, NodeId, Op, Operation, float};
use crate::scores::problem::{Direction, Key, float_of_key, key_of_float};

/// One operation on the inner value.
#[derive(Clone)]
struct Step {
    op: Op,
    from: Kind,
    to: Kind,
    /// Those that are `None` are the inner value.
    operands: [Option<Bits>; 3],
}

/// Gives the key of a score for that of a value inside it. A greater key never gives a lesser one.
#[derive(Clone)]
pub(crate) struct KeyMap {
    /// The outermost first.
    steps: Vec<Step>,
    outer: Direction,
    pub(crate) inner: Direction,
    /// The least inner key and the greatest.
    keys: [Key; 2],
}

pub(super) fn key_of(kind: Kind, direction: Direction, value: Bits) -> Key {
    direction.orient(if kind == Kind::Integer { value } else { key_of_float(float(value)) })
}

/// The operand that a node is a monotone function of, and whether that falls.
fn inside(graph: &Graph, ranges: &[Range], id: NodeId) -> Option<(NodeId, bool)> {
    let Operation { op, operands: [a, b, c], .. } = graph.as_operation(id)?;
    let [inner, other] = if graph.as_constant(a).is_some() { [b, a] } else { [a, b] };
    // Without a NaN at either end there is none between them.
    let (_, [low, _]) = (ranges[id].and(graph.as_constant(c))?, ranges[inner]?);
    let as_float = |id: NodeId, value: Bits| {
        if graph[id].kind == Kind::Integer { value as f64 } else { float(value) }
    };
    let is_natural = as_float(inner, low) >= 0.0;
    if op == Op::Mul && a == b {
        return is_natural.then_some((a, false));
    }
    let constant = as_float(other, graph.as_constant(other)?);
    let falls = match op {
        Op::Add | Op::Min | Op::Max | Op::Sqrt | Op::Floor | Op::Ceil | Op::Round | Op::Convert => {
            false
        }
        Op::Abs if is_natural => false,
        Op::Neg => true,
        Op::Sub => inner == b,
        Op::Shr if inner == a => false,
        Op::Mul | Op::Div if constant != 0.0 && (op == Op::Mul || inner == a) => constant < 0.0,
        _ => return None,
    };
    Some((inner, falls))
}

impl KeyMap {
    pub(super) fn identity(direction: Direction) -> Self {
        Self { steps: Vec::new(), outer: direction, inner: direction, keys: [Key::MIN, Key::MAX] }
    }

    pub(crate) fn is_identity(&self) -> bool {
        self.steps.is_empty()
    }

    /// Takes all monotone functions off a node, and gives what is left. Additions alone stay, as part of a sum.
    pub(super) fn strip(&mut self, graph: &Graph, root: NodeId) -> Option<NodeId> {
        let Operation { operands: [a, b, _], .. } = graph.as_operation(root)?;
        (a == b || graph.as_constant(a).or(graph.as_constant(b)).is_some()).then_some(())?;
        let ranges = ranges(graph, root);
        let chain: Vec<_> =
            core::iter::successors(Some((root, false)), |it| inside(graph, &ranges, it.0))
                .collect();
        let len = chain[..chain.len() - 1]
            .iter()
            .rposition(|it| graph.operands_of(it.0, Op::Add).is_none())?
            + 1;
        for pair in chain[..=len].windows(2) {
            self.push(graph, pair[0].0, pair[1].1);
        }
        let inner = chain[len].0;
        self.limit_to(graph[inner].kind, ranges[inner]?);
        Some(inner)
    }

    /// Adds a node's operation as the innermost step.
    pub(super) fn push(&mut self, graph: &Graph, id: NodeId, falls: bool) {
        let Operation { op, kind, operands } =
            graph.as_operation(id).expect("a step is an operation");
        self.steps.push(Step {
            op,
            from: graph[operands[0]].kind,
            to: kind,
            operands: operands.map(|it| graph.as_constant(it)),
        });
        if falls {
            self.inner = if self.inner == Direction::Lowest {
                Direction::Highest
            } else {
                Direction::Lowest
            };
        }
    }

    pub(super) fn limit_to(&mut self, kind: Kind, ends: [Bits; 2]) {
        let [a, b] = ends.map(|end| key_of(kind, self.inner, end));
        self.keys = [a.min(b), a.max(b)];
    }

    /// The key of the score for an inner key. One that no row can have counts as the nearest that some may.
    pub(crate) fn outer_key(&self, key: Key) -> Key {
        let (Some(outermost), Some(innermost)) = (self.steps.first(), self.steps.last()) else {
            return key;
        };
        let key = self.inner.orient(key.clamp(self.keys[0], self.keys[1]));
        let inner = if innermost.from == Kind::Integer {
            key
        } else {
            Kind::F64.float_bits(float_of_key(key))
        };
        let step = |value: Bits, it: &Step| {
            it.op.evaluate(it.from, it.to, it.operands.map(|own| own.unwrap_or(value)))
        };
        key_of(outermost.to, self.outer, self.steps.iter().rev().fold(inner, step))
    }

    /// The greatest inner key whose score has a key of at most `limit`.
    pub(crate) fn inner_limit(&self, limit: Key) -> Key {
        if self.is_identity() || limit == Key::MAX {
            return limit;
        }
        let (mut within, mut beyond) =
            (self.keys[0].saturating_sub(1), self.keys[1].saturating_add(1));
        while within + 1 < beyond {
            let middle = within.midpoint(beyond);
            *(if self.outer_key(middle) <= limit { &mut within } else { &mut beyond }) = middle;
        }
        within
    }
}
