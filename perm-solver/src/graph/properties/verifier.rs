//! The verifier notices each kind of broken graph.

use crate::graph::random::outputs_of;
use crate::graph::{Axes, Graph, Interval, Kind, NodeId, Op, Operation, Outputs, UNUSED};

/// A graph with two tables of integers, and one of floats.
fn tables() -> (Graph, [NodeId; 3]) {
    let mut graph = Graph::new(crate::problem::Space { items: 2, ..crate::graph::random::SPACE });
    let a = graph.table(Kind::Integer, Axes::one(0), &[1, 40_000]);
    let b = graph.table(Kind::Integer, Axes::one(1), &[2, 3]);
    let floats = [0.5, 1.5].map(|cell| Kind::F64.float_bits(cell));
    let c = graph.table(Kind::F64, Axes::one(2), &floats);
    (graph, [a, b, c])
}

fn broken(graph: &Graph, outputs: Outputs) -> &'static str {
    graph.verify(outputs).expect_err("the graph is broken").invariant
}

fn integer(op: Op, operands: [NodeId; 3]) -> Operation {
    Operation { op, kind: Kind::Integer, operands }
}

#[test]
fn a_wrong_interval_is_found() {
    let (mut graph, [a, b, _]) = tables();
    let sum = graph.raw(integer(Op::Add, [a, b, UNUSED]));
    assert_eq!(graph.verify(outputs_of(sum)), Ok(()));
    graph.nodes[sum].interval = Interval::new(3, 9);
    assert!(broken(&graph, outputs_of(sum)).contains("follows from those of the operands"));
    graph.nodes[a].interval = Interval::new(1, 9);
    assert!(broken(&graph, outputs_of(a)).contains("contains its cells"));
}

#[test]
fn a_wrong_kind_is_found() {
    let (mut graph, [a, b, c]) = tables();
    for operation in [integer(Op::Min, [a, c, UNUSED]), integer(Op::Select, [b, a, b])] {
        let node = graph.raw(operation);
        assert!(broken(&graph, outputs_of(node)).contains("the kinds that the op takes"));
    }
    assert!(broken(&graph, Outputs { is_kept: b, ..outputs_of(a) }).contains("mask"));
}

#[test]
fn an_operand_that_a_lane_would_cut_is_found() {
    let (mut graph, [a, b, _]) = tables();
    let sum = graph.raw(integer(Op::Add, [a, b, UNUSED]));
    let least = graph.raw(integer(Op::Min, [sum, b, UNUSED]));
    assert_eq!(graph.first_too_wide(outputs_of(sum), 16), None);
    assert_eq!(graph.first_too_wide(outputs_of(least), 16), Some(least));
    assert_eq!(graph.first_too_wide(outputs_of(least), 32), None);
}
