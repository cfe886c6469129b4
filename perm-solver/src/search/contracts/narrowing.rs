//! No backward rule excludes operands that give an allowed result.

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::graph::random::{ARITHMETIC, UNARY};
use crate::graph::{Bits, Interval, Kind, Op};
use crate::model::operands_within;

#[test]
fn each_rule_keeps_all_operands_of_an_allowed_result() {
    let mut rng = StdRng::seed_from_u64(0);
    let greatest = Interval::signed(63).high;
    for &op in ARITHMETIC.iter().chain(UNARY).chain(&[Op::Less, Op::Equal, Op::Assume]) {
        let mut narrowed = 0;
        for _ in 0..3000 {
            let mut interval = || {
                let low = [-1, 0, rng.random_range(-6..6), -greatest, greatest - 4]
                    [rng.random_range(0..5)];
                Interval::new(low, low + rng.random_range(0..5))
            };
            let (mut known, result) = ([interval(), interval(), interval()], interval());
            if op == Op::Assume {
                known = [known[0], Interval::only(known[1].low), Interval::only(known[1].high)];
            }
            let Some([first, second]) = operands_within(op, result, known) else { continue };
            narrowed += usize::from(!first.contains(known[0]) || !second.contains(known[1]));
            for a in known[0].low..=known[0].high {
                for b in known[1].low..=known[1].high {
                    // In the search this clamps, where the graph has a don't-care.
                    let value: Bits = match op {
                        Op::Assume => a.clamp(b, known[2].low),
                        _ => op.evaluate(Kind::Integer, Kind::Integer, [a, b, 0]),
                    };
                    let are_kept =
                        first.contains(Interval::only(a)) && second.contains(Interval::only(b));
                    assert!(
                        are_kept || !result.contains(Interval::only(value)),
                        "{op:?} of {a} and {b} in {result}"
                    );
                }
            }
        }
        let has_rule = [
            Op::Add,
            Op::Sub,
            Op::Min,
            Op::Max,
            Op::Abs,
            Op::Less,
            Op::Equal,
            Op::And,
            Op::Or,
            Op::Assume,
        ]
        .contains(&op);
        assert_eq!(narrowed > 0, has_rule, "{op:?}");
    }
}
