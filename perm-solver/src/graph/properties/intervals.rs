//! An interval contains every value that its operation can give.

use alloc::vec::Vec;

use crate::graph::random::{ARITHMETIC, Builder, UNARY, edges};
use crate::graph::{Bits, DONT_CARE, Interval, Kind, Op};

fn assert_contains(op: Op, intervals: [Interval; 3], operands: [Bits; 3]) {
    let value = op.evaluate(Kind::Integer, Kind::Integer, operands);
    let interval = Interval::of_result(op, Kind::Integer, intervals);
    assert!(
        value == DONT_CARE || interval.contains(Interval::only(value)),
        "{op:?} of {operands:?} in {intervals:?} is {value}, outside {interval}",
    );
}

/// The ends of an interval, their neighbours, and the numbers around 0, as far as it has them.
fn notable(Interval { low, high }: Interval) -> impl Iterator<Item = Bits> {
    let all = [low, low + 1, low / 2, -1, 0, 1, high / 2, high - 1, high];
    all.into_iter().filter(move |value| (low..=high).contains(value))
}

fn intervals_between(ends: &[Bits]) -> Vec<Interval> {
    let from = |&low: &Bits| {
        ends.iter().filter(move |&&high| low <= high).map(move |&high| Interval::new(low, high))
    };
    ends.iter().flat_map(from).collect()
}

fn operations() -> impl Iterator<Item = Op> {
    [ARITHMETIC, UNARY, &[Op::Less, Op::Equal]].concat().into_iter()
}

#[test]
fn on_all_values_of_small_intervals() {
    let small = intervals_between(&[-9, -5, -4, -1, 0, 1, 2, 7, 8]);
    for op in operations() {
        for (&a, &b) in small.iter().flat_map(|a| small.iter().map(move |b| (a, b))) {
            for x in a.low..=a.high {
                (b.low..=b.high).for_each(|y| assert_contains(op, [a, b, b], [x, y, 0]));
            }
        }
    }
}

#[test]
fn on_the_edges_of_wide_intervals() {
    let wide = intervals_between(&edges());
    let builder = &mut Builder::new(0);
    for op in operations() {
        for _ in 0..3000 {
            let a = builder.pick(&wide);
            let b = builder.pick(&wide);
            for x in notable(a) {
                notable(b).for_each(|y| assert_contains(op, [a, b, b], [x, y, 0]));
            }
        }
    }
}

#[test]
fn of_operations_with_three_operands() {
    for seed in 0..500 {
        let builder = &mut Builder::new(seed);
        let [a, b] = [builder.interval(), builder.interval()];
        let limits = [Interval::only(b.low), Interval::only(b.high)];
        for x in notable(a) {
            assert_contains(Op::Assume, [a, limits[0], limits[1]], [x, b.low, b.high]);
            for (mask, y) in notable(b).flat_map(|y| [(0, y), (-1, y)]) {
                assert_contains(Op::Select, [Interval::MASK, a, b], [mask, x, y]);
            }
        }
    }
}

#[test]
fn of_a_cast_from_a_float() {
    let intervals = [Interval::EMPTY, Interval::only(-128), Interval::only(127)];
    for float in [f64::NAN, f64::INFINITY, -1e300, -128.9, -0.0, 126.5, 128.0] {
        let operands = [Kind::F64.float_bits(float), -128, 127];
        let value = Op::Convert.evaluate(Kind::F64, Kind::Integer, operands);
        assert_eq!(value, (float as i8).into());
        let interval = Interval::of_result(Op::Convert, Kind::F64, intervals);
        assert!(interval.contains(Interval::only(value)));
    }
}

/// This is why a lane may be narrower than a sum that passes through it.
#[test]
fn an_inexact_operand_needs_only_its_low_bits() {
    let builder = &mut Builder::new(1);
    let edges = edges();
    for op in operations() {
        for _ in 0..2000 {
            let mut whole = [builder.pick(&edges) / 3, builder.pick(&edges) / 5, 0];
            let mut cut = whole.map(|value| Bits::from(value as i16));
            for exact in op.exact_operands() {
                whole[exact] = cut[exact];
            }
            if op == Op::Shl {
                whole[1] &= 15;
                cut[1] &= 15;
            }
            cut[op.arity()..].fill(0);
            whole[op.arity()..].fill(0);
            let [whole, cut] = [whole, cut].map(|it| op.evaluate(Kind::Integer, Kind::Integer, it));
            assert_eq!(whole as i16, cut as i16, "{op:?}");
        }
    }
}
