//! The passes keep the key of every row.

use alloc::vec::Vec;

use rand::RngExt;

use super::{Layout, Split, Target, reassociate::reassociate};
use crate::scores::graph::Unit;
use crate::scores::graph::random::{
    Builder, ITEMS, POSITIONS, assert_values, outputs_of, printed, values,
};
use crate::scores::graph::{Bits, DONT_CARE, Kind, NodeId, Op, Operation, Outputs, UNUSED, float};
use crate::scores::problem::{
    Budget, Direction, Domain, Key, Question, Segment, SpaceKind, key_of_float,
};
use crate::sequence::Window;

fn domain() -> Domain {
    let segment = Segment::whole(SpaceKind::Tuples, ITEMS, POSITIONS);
    Domain::new(&segment, Window::whole(segment.rows))
}

/// A chain of one associative operation, on random terms.
fn chain(builder: &mut Builder, kind: Kind, ops: &[Op], depth: usize) -> NodeId {
    let term = |builder: &mut Builder| match kind {
        Kind::Integer => builder.integer(depth),
        _ => builder.float(kind, depth),
    };
    (0..builder.rng.random_range(1..7)).fold(term(builder), |so_far, _| {
        let mut operands = [so_far, term(builder), UNUSED];
        if builder.rng.random_ratio(1, 4) {
            operands.swap(0, 1);
        }
        let op = builder.pick(ops);
        builder.graph.raw(Operation { op, kind, operands })
    })
}

#[test]
fn reassociation_keeps_every_value() {
    for seed in 0..2000 {
        let builder = &mut Builder::new(seed);
        let ops: &[Op] = builder.pick(&[&[Op::Add, Op::Sub][..], &[Op::Min], &[Op::Xor, Op::Or]]);
        // In `(a | -2) | 1` the value of `a` happens not to matter. No traced graph relies on that.
        builder.has_dont_cares = !ops.contains(&Op::Or);
        let old = chain(builder, Kind::Integer, ops, 2);
        let graph = &mut builder.graph;
        if graph.first_too_wide(outputs_of(old), 64).is_none() {
            let split = Split::new(&domain(), seed as usize % 4);
            let new = reassociate(graph, outputs_of(old), split).value;
            assert_values(graph, new, &values(graph, old), &|| printed(graph, old));
        }
    }
}

/// The key of each row, before the passes. The outer `None` is for a row that says nothing.
fn keys_of(Unit { graph, outputs }: &Unit, direction: Direction) -> Vec<Option<Option<Key>>> {
    let [scores, kept, bailouts] = outputs.roots().map(|root| values(graph, root));
    let key = |row: usize| match (scores[row], kept[row], bailouts[row]) {
        (DONT_CARE, ..) | (_, DONT_CARE, _) | (.., DONT_CARE) => None,
        (_, 0, _) | (.., -1) => Some(None),
        (score, ..) if graph[outputs.value].kind == Kind::Integer => Some(Some(score)),
        (score, ..) => Some((!float(score).is_nan()).then(|| key_of_float(float(score)))),
    };
    (0..scores.len()).map(|row| Some(key(row)?.map(|key| direction.orient(key)))).collect()
}

fn random_unit(seed: u64) -> Unit {
    let mut builder = Builder::new(seed);
    let kind = builder.pick(&[Kind::Integer, Kind::Integer, Kind::F32, Kind::F64]);
    let depth = builder.rng.random_range(0..3);
    let value = match kind {
        Kind::Integer if builder.rng.random() => builder.integer(3),
        _ => chain(&mut builder, kind, &[Op::Add, Op::Add, Op::Sub], depth),
    };
    let mut outputs = outputs_of(value);
    if builder.rng.random() {
        outputs = Outputs { value, is_kept: builder.mask(1), bailout: builder.mask(0) };
    }
    Unit { graph: builder.graph, outputs }
}

/// Whether a value of the finished graph is within the bound that the lanes get for a limit.
fn passes(Layout { keys, .. }: &Layout, value: Bits, limit: Key) -> bool {
    match keys.kind {
        Kind::Integer => keys.greatest_integer(limit).is_some_and(|greatest| value <= greatest),
        _ => keys.greatest_float(limit).is_some_and(|greatest| float(value) <= greatest),
    }
}

#[test]
fn all_passes_keep_every_key() {
    let mut sieves = 0;
    let mut others = 0;
    for seed in 0..4000 {
        let mut unit = random_unit(seed);
        let direction = if seed % 2 == 0 { Direction::Lowest } else { Direction::Highest };
        let expected = keys_of(&unit, direction);
        let before = printed(&unit.graph, unit.outputs.value);
        let suffix_len = seed as usize / 2 % 4;
        let target = Target {
            domain: &domain(),
            question: if seed % 3 == 0 {
                Question::Count { at_most: 0 }
            } else {
                Question::Best(1)
            },
            direction,
            zero_key: 0,
            sample_keys: &[],
            suffix_lens: suffix_len..suffix_len + 1,
            cost: &|_, _, _| Some(1.0),
            budget: &Budget::untimed(),
        };
        let layout = match super::run(&mut unit, &target, &mut |_, _| ()) {
            Ok(layout) => layout,
            Err(super::keys::TOO_WIDE) => continue,
            Err(refusal) => panic!("{refusal}{before}"),
        };
        *(if layout.sieve.is_some() { &mut sieves } else { &mut others }) += 1;
        let limits: Vec<Key> = expected.iter().flatten().flatten().copied().step_by(9).collect();
        for (value, expected) in values(&unit.graph, unit.outputs.value).into_iter().zip(expected) {
            let Some(expected) = expected else { continue };
            let found = layout.keys.key_of(value);
            if let (Some(sieve), Some(rough), Some(key)) = (layout.sieve, found, expected) {
                assert!(rough <= sieve.limit(key), "seed {seed}{before}");
                continue;
            }
            assert_eq!(found, expected, "seed {seed}{before}");
            for limit in limits.iter().flat_map(|&key| [key - 1, key]).filter(|_| found.is_some()) {
                assert_eq!(passes(&layout, value, limit), found <= Some(limit), "seed {seed}");
            }
        }
    }
    assert!(sieves > 100 && others > 1000, "{sieves} and {others}");
}
