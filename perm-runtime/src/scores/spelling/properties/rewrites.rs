//! Each rewrite keeps the value of every row, and changes many graphs.

use alloc::vec::Vec;

use super::writer::{Writer, values};
use crate::scores::graph::random::{outputs_of, printed};
use crate::scores::graph::{DONT_CARE, Kind, Op};
use crate::scores::problem::{Budget, SpaceKind};
use crate::scores::spelling::rewriter::Rewriter;
use crate::scores::spelling::{REWRITES, Rewrite, events, order, ranges, regroup, slices};

fn check(rewrites: &[Rewrite]) {
    let mut changed = 0;
    for seed in 0..1000 {
        let mut writer = Writer::new(seed);
        let old = writer.roots();
        let (Writer { graph, domain, rows, .. }, budget, mut new) =
            (&mut writer, Budget::untimed(), old);
        let rewriter = &mut Rewriter::new(graph, domain, &budget);
        // Only the last rewrite is for tuples too.
        let first = if domain.space.kind == SpaceKind::Tuples { rewrites.len() } else { 0 };
        rewrites[first..].iter().try_for_each(|rewrite| rewrite(rewriter, &mut new)).unwrap();
        regroup::rewrite(rewriter, &mut new[..if first > 0 { 2 } else { 0 }]).unwrap();
        changed += usize::from(new != old && first == 0);
        for (old, new) in old.into_iter().zip(new) {
            assert_eq!(graph.verify(outputs_of(new)), Ok(()), "seed {seed}");
            for ((row, expected), found) in
                rows.iter().zip(values(graph, old, rows)).zip(values(graph, new, rows))
            {
                assert!(
                    expected == found || expected == DONT_CARE,
                    "seed {seed}, {row:?}: {}{}",
                    printed(graph, old),
                    printed(graph, new)
                );
            }
        }
    }
    assert!(changed >= 9, "only {changed} graphs have changed");
}

#[test]
fn slices_keep_every_value() {
    check(&[slices::rewrite]);
}

#[test]
fn events_keep_every_value() {
    check(&[events::rewrite]);
}

#[test]
fn regrouping_keeps_every_value() {
    check(&[regroup::rewrite]);
}

#[test]
fn ranges_keep_every_value() {
    check(&[ranges::rewrite]);
}

#[test]
fn all_in_turn_keep_every_value() {
    check(&REWRITES);
}

#[test]
fn another_order_keeps_every_value() {
    for seed in 0..200 {
        let kind = [SpaceKind::Permutations, SpaceKind::Tuples][seed as usize % 2];
        let mut writer = Writer::on(seed, (kind, 4, 4), false);
        let (cells, pairs) = (writer.numbers(3), writer.of_pairs());
        let triple = writer.table(Kind::Integer, &[0, 1, 3], &cells);
        let (Writer { graph, rows, .. }, order) =
            (&mut writer, [[2, 0, 3, 1], [3, 2, 1, 0], [1, 2, 3, 0]][seed as usize % 3]);
        let old = graph.binary(Op::Sub, pairs, triple);
        let new = order::reordered(graph, outputs_of(old), &order).value;
        let in_order: Vec<_> =
            rows.iter().map(|row| order.map(|position| row[position]).to_vec()).collect();
        assert_eq!(values(graph, new, &in_order), values(graph, old, rows), "seed {seed}");
    }
}
