//! What each analysis says of a graph holds in every row.

use alloc::{vec, vec::Vec};

use rand::RngExt;

use super::writer::{Writer, values};
use crate::scores::graph::random::{self, Builder, outputs_of};
use crate::scores::graph::{
    Bits, DONT_CARE, Interval, Kind, NodeId, Op, Operation, Outputs, TRUE, UNUSED, ZERO, float,
};
use crate::scores::problem::{Budget, Direction, SpaceKind};
use crate::scores::spelling::monotone::{KeyMap, key_of};
use crate::scores::spelling::rewriter::Rewriter;
use crate::scores::spelling::{float_ranges, sentinels, symmetry};

#[test]
fn a_range_contains_every_value() {
    let mut narrower = 0;
    for seed in 0..500 {
        let mut writer = Writer::new(seed);
        let cells = writer.numbers(1);
        let [early, late, fold] =
            [writer.at(1, &cells), writer.at(3, &cells), writer.fold_of_slice()];
        let Writer { graph, domain, rows, .. } = &mut writer;
        let operands = if seed % 2 == 0 { [late, early, UNUSED] } else { [early, late, UNUSED] };
        let roots = [graph.raw(Operation { op: Op::Sub, kind: Kind::Integer, operands }), fold];
        if domain.space.kind != SpaceKind::Tuples {
            let ranges = Rewriter::new(graph, domain, &Budget::untimed()).ranges(&roots).unwrap();
            for (root, range) in roots.map(|root| (root, ranges[root].unwrap())) {
                narrower += usize::from(range != graph[root].interval);
                assert!(
                    values(graph, root, rows).iter().all(|&it| range.contains(Interval::only(it))),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(narrower > 50, "{narrower}");
}

#[test]
fn the_range_of_a_float_contains_every_value() {
    let mut known = 0;
    for seed in 0..4000 {
        let builder = &mut Builder::new(seed);
        let (kind, op) = (
            [Kind::F32, Kind::F64][seed as usize % 2],
            builder.pick(&[Op::Abs, Op::Sqrt, Op::Round, Op::Neg]),
        );
        let operands = [builder.float(kind, 2), UNUSED, UNUSED];
        let root = builder.graph.raw(Operation { op, kind, operands });
        if let Some([low, high]) = float_ranges::ranges(&builder.graph, root)[root] {
            known += 1;
            let is_inside = |&value: &Bits| {
                value == DONT_CARE || (float(low)..=float(high)).contains(&float(value))
            };
            assert!(random::values(&builder.graph, root).iter().all(is_inside), "seed {seed}");
        }
    }
    assert!(known > 500, "{known}");
}

/// A sum of one table, some of whose cells are sentinels, with some branches to constants.
fn with_sentinels(writer: &mut Writer) -> NodeId {
    let kind = [Kind::Integer, Kind::F32, Kind::F64][writer.rng.random_range(0..3)];
    let bits =
        |value: Bits| if kind == Kind::Integer { value } else { kind.float_bits(value as f64) };
    let sentinels = match kind {
        Kind::Integer => [u32::MAX.into(), u64::MAX.into(), i32::MIN.into()],
        _ => [f64::INFINITY, f64::INFINITY, f64::NEG_INFINITY].map(|it| kind.float_bits(it)),
    };
    let sentinel = sentinels[writer.rng.random_range(0..3)];
    let cells: Vec<Bits> = writer
        .numbers(2)
        .into_iter()
        .map(|it| if writer.rng.random_ratio(1, 9) { sentinel } else { bits(it) })
        .collect();
    let mut sum = writer.graph.constant(kind, bits(0));
    for position in 1..writer.width() {
        let term = writer.table(kind, &[position - 1, position], &cells);
        sum = writer.graph.binary(
            [Op::Add, Op::Add, Op::Add, Op::Max][writer.rng.random_range(0..4)],
            sum,
            term,
        );
        if kind == Kind::Integer {
            sum = writer.graph.with_constant(
                if sentinel > 0 { Op::Min } else { Op::Max },
                sum,
                sentinel,
            );
        }
        if writer.rng.random_ratio(1, 4) {
            let (limit, constant) = (
                writer.graph.constant(kind, bits(4)),
                [sentinel, sentinel, bits(7)][writer.rng.random_range(0..3)],
            );
            let (is_over, constant) =
                (writer.graph.binary(Op::Less, limit, term), writer.graph.constant(kind, constant));
            sum = writer.graph.select(is_over, constant, sum);
        }
    }
    sum
}

#[test]
fn a_split_gives_every_value() {
    let mut found = 0;
    for seed in 0..1500 {
        let mut writer = Writer::new(seed);
        let score = with_sentinels(&mut writer);
        let Writer { graph, rows, .. } = &mut writer;
        let Some(split) = sentinels::split(graph, score) else { continue };
        found += 1;
        let [expected, masks, usual] =
            [score, split.mask, split.usual].map(|node| values(graph, node, rows));
        for (at, expected) in expected.into_iter().enumerate() {
            let value = if masks[at] == -1 { split.range[0] } else { usual[at] };
            let kind = graph[score].kind;
            assert_eq!(
                key_of(kind, Direction::Lowest, value),
                key_of(kind, Direction::Lowest, expected),
                "seed {seed}"
            );
        }
    }
    assert!(found > 500, "{found}");
}

#[test]
fn a_key_map_gives_every_key_and_its_limits() {
    let mut stripped = 0;
    for seed in 0..3000 {
        let builder = &mut Builder::new(seed);
        builder.has_dont_cares = false;
        let kind = builder.pick(&[Kind::Integer, Kind::F32, Kind::F64]);
        let mut score =
            if kind == Kind::Integer { builder.integer(1) } else { builder.float(kind, 1) };
        for _ in 0..builder.rng.random_range(1..4) {
            let own = if kind == Kind::Integer {
                [Op::Shr, Op::Abs, Op::Max]
            } else {
                [Op::Sqrt, Op::Round, Op::Neg]
            };
            let op = builder.pick(&[
                Op::Add,
                Op::Sub,
                Op::Mul,
                Op::Div,
                Op::Min,
                own[0],
                own[1],
                own[2],
            ]);
            let value = builder.pick(&[0, -1, 2, -3, 10]);
            let constant = builder.graph.constant(
                kind,
                if kind == Kind::Integer { value } else { kind.float_bits(value as f64) },
            );
            let operands = if op.arity() == 1 {
                [score, UNUSED]
            } else {
                builder.pick(&[[score, constant], [constant, score], [score, score]])
            };
            score = builder.graph.raw(Operation {
                op,
                kind,
                operands: [operands[0], operands[1], UNUSED],
            });
        }
        let (graph, direction) =
            (&builder.graph, [Direction::Lowest, Direction::Highest][seed as usize % 2]);
        let mut map = KeyMap::identity(direction);
        let Some(inner) = map.strip(graph, score) else { continue };
        stripped += 1;
        for (outer, inner) in random::values(graph, score)
            .into_iter()
            .zip(random::values(graph, inner))
            .filter(|it| it.0 != DONT_CARE)
        {
            let [outer, inner] = [key_of(kind, direction, outer), key_of(kind, map.inner, inner)];
            assert_eq!(map.outer_key(inner), outer, "seed {seed}");
            assert!(outer == Bits::MAX || map.inner_limit(outer) >= inner, "seed {seed}");
            assert!(outer == Bits::MIN || map.inner_limit(outer - 1) < inner, "seed {seed}");
        }
    }
    assert!(stripped > 500, "{stripped}");
}

#[test]
fn the_first_best_row_names_interchangeable_items_in_order() {
    let mut symmetric = 0;
    for seed in 0..600 {
        let mut writer = Writer::on(seed, (SpaceKind::Tuples, 3, 5), false);
        let is_spoiled = |writer: &mut Writer| writer.rng.random_ratio(1, 12);
        let mut is_kept = TRUE;
        for pair in [[0, 1], [0, 3], [1, 3], [2, 4]] {
            let (spoiled, is_equal) = (is_spoiled(&mut writer), writer.rng.random_ratio(1, 4));
            let cells: Vec<Bits> = (0..9)
                .map(|at| -Bits::from((at / 3 == at % 3) == is_equal && (at != 1 || !spoiled)))
                .collect();
            let fits = writer.table(Kind::Integer, &pair, &cells);
            is_kept = writer.graph.and(is_kept, fits);
        }
        let sizes: Vec<Bits> = (0..5).map(|_| writer.rng.random_range(1..9)).collect();
        let load = |bin: usize| {
            let terms = (0..5)
                .map(|at| {
                    writer.at(at, &[0, 1, 2].map(|own| if own == bin { sizes[at] } else { 0 }))
                })
                .collect();
            writer.fold(Op::Add, terms)
        };
        let loads: Vec<NodeId> = (0..[3, 3, 2][seed as usize % 3]).map(load).collect();
        let (digits, bits) = (
            writer.over(Op::Max, 0..5, &[[0, 1, 2], [2, 0, 1]][seed as usize % 2]),
            writer.over(Op::Or, 0..5, &[1, 2, 4]),
        );
        let scores =
            [writer.fold(Op::Max, loads), digits, writer.graph.binary(Op::CountOnes, bits, ZERO)];
        let (value, direction) = (
            scores[writer.rng.random_range(0..3)],
            [Direction::Lowest, Direction::Highest][writer.rng.random_range(0..2)],
        );
        let (Writer { graph, domain, rows, .. }, budget) = (&mut writer, Budget::untimed());
        let outputs = Outputs { is_kept, ..outputs_of(value) };
        if symmetry::has_interchangeable_items(
            &Rewriter::new(graph, domain, &budget),
            outputs,
            direction,
        ) {
            symmetric += 1;
            let kept = values(graph, value, rows)
                .into_iter()
                .zip(&*rows)
                .zip(values(graph, is_kept, rows))
                .filter(|it| it.1 != 0);
            let best = kept
                .map(|((value, row), _)| (direction.orient(value), row.clone()))
                .min()
                .map_or(vec![], |it| it.1);
            assert!(
                (0..best.len()).all(|at| best[at] == 0 || best[..at].contains(&(best[at] - 1))),
                "seed {seed}: {best:?}"
            );
        }
    }
    assert!(symmetric > 150, "{symmetric}");
}
