//! Each rewrite rule, tried alone, keeps the value of every row.

use alloc::{format, vec, vec::Vec};

use rand::RngExt;

use crate::graph::random::{Builder, assert_values, printed, values};
use crate::graph::simplify::RULES;
use crate::graph::{Axes, Bits, Evaluator, Graph, Interval, Kind, Op, Operation};

#[test]
fn each_rule_keeps_every_value() {
    let mut applications = vec![0; RULES.len()];
    for seed in 0..30_000 {
        let builder = &mut Builder::new(seed);
        let depth = builder.rng.random_range(0..3);
        let operation = match seed % 8 {
            0 => builder.float_operation(Kind::F32, depth),
            1 => builder.float_operation(Kind::F64, depth),
            2 | 3 => builder.mask_operation(depth),
            _ => builder.integer_operation(depth),
        };
        let graph = &mut builder.graph;
        let raw = graph.raw(operation);
        let Operation { op, kind, operands } = operation;
        let [a, b, c] = operands.map(|operand| values(graph, operand));
        let value =
            |row: usize| op.evaluate(graph[operands[0]].kind, kind, [a[row], b[row], c[row]]);
        let expected: Vec<Bits> = (0..a.len()).map(value).collect();
        for (number, rule) in RULES.iter().enumerate() {
            if let Some(simpler) = rule(graph, operation) {
                applications[number] += 1;
                let what = || format!("rule {number}{}", printed(graph, raw));
                assert_values(graph, simpler, &expected, &what);
            }
        }
    }
    assert!(applications.iter().all(|&times| times >= 20), "{applications:?}");
}

/// The rules for these pick a factor by the greatest dividend, so each of those is tried.
#[test]
fn division_by_a_constant_is_exact() {
    const DIVIDENDS: usize = 300;
    for most in [DIVIDENDS as Bits, 65_535, u32::MAX.into(), 1 << 40] {
        for divisor in (1..70).chain([1000, 65_537, u32::MAX.into()]) {
            let mut graph = Graph::new(crate::problem::Space {
                items: DIVIDENDS,
                ..crate::graph::random::SPACE
            });
            // The error of the factor is greatest just below the last multiples of the divisor.
            let top = most / divisor * divisor;
            let dividend = |at: Bits| if at % 2 == 0 { most - at / 2 } else { top - at / 2 }.max(0);
            let cells: Vec<Bits> = (0..DIVIDENDS as Bits).map(dividend).collect();
            let table = graph.table(Kind::Integer, Axes::one(0), &cells);
            // No rule can fold a sum over three positions into one table.
            let zeros = [1, 2].map(|at| {
                let mut cells = [0; DIVIDENDS];
                cells[1] = -1;
                graph.table(Kind::Integer, Axes::one(at), &cells)
            });
            let sum = zeros.iter().fold(table, |sum, &zero| graph.binary(Op::Add, sum, zero));
            let sum = graph.assume(sum, Interval::new(0, most));
            let results = [Op::Div, Op::Rem].map(|op| graph.with_constant(op, sum, divisor));
            let mut evaluator = Evaluator::new(&graph, &results);
            for (item, cell) in cells.iter().enumerate() {
                let values = evaluator.run(&graph, &[item, 0, 0]);
                assert_eq!(results.map(|node| values[node]), [cell / divisor, cell % divisor]);
            }
        }
    }
}
