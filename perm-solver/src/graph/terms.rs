//! The terms of an associative operation on integers, which may come in any order.

use alloc::{vec, vec::Vec};

use super::{Graph, Kind, NodeId, Op, Operation};

/// One operand of an associative operation.
#[derive(Clone, Copy)]
pub struct Term {
    pub node: NodeId,
    pub is_subtracted: bool,
}

/// For each node, whether it goes only into a larger one of the same operation, and so is taken
/// apart with that.
pub fn inner_nodes(graph: &Graph, uses: &[usize]) -> Vec<bool> {
    let mut is_inner = vec![false; uses.len()];
    for id in (0..uses.len()).filter(|&id| uses[id] > 0) {
        if let Some((op, operands)) = as_associative(graph, id) {
            for part in operands {
                is_inner[part] =
                    uses[part] == 1 && as_associative(graph, part).is_some_and(|own| own.0 == op);
            }
        }
    }
    is_inner
}

/// The operation of a node and its operands, if its terms may come in any order. A subtraction
/// counts as an addition.
pub fn as_associative(graph: &Graph, id: NodeId) -> Option<(Op, [NodeId; 2])> {
    let Operation { op, kind, operands: [a, b, _] } = graph.as_operation(id)?;
    match op {
        _ if kind != Kind::Integer => None,
        Op::Add | Op::Sub => Some((Op::Add, [a, b])),
        Op::Min | Op::Max | Op::And | Op::Or | Op::Xor => Some((op, [a, b])),
        _ => None,
    }
}

/// The terms of an associative node and of the inner nodes below it, from left to right.
pub fn flatten(graph: &Graph, root: NodeId, is_inner: &[bool]) -> Vec<Term> {
    let mut terms = Vec::new();
    let mut stack = vec![Term { node: root, is_subtracted: false }];
    while let Some(term @ Term { node, is_subtracted }) = stack.pop() {
        match graph.as_operation(node).filter(|_| node == root || is_inner[node]) {
            Some(Operation { op, operands: [a, b, _], .. }) => {
                stack.push(Term { node: b, is_subtracted: is_subtracted ^ (op == Op::Sub) });
                stack.push(Term { node: a, is_subtracted });
            }
            None => terms.push(term),
        }
    }
    terms
}
