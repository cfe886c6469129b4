//! The search, in both forms, against filtering every row.

use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

use perm_runtime::{Error, prelude::*};

use crate::common::for_all;

/// Records a search whose state is its prefix, and which drops about one prefix in `odds`.
#[derive(Default, Debug, PartialEq)]
struct Trace {
    steps: Vec<Vec<usize>>,
    visits: Vec<Vec<usize>>,
}

fn survives(prefix: &[usize], odds: usize) -> bool {
    prefix.iter().fold(7, |hash, item| (hash * 31 + item) % 1009) % odds != 1
}

#[inline(never)]
fn step(
    steps: &mut Vec<Vec<usize>>,
    odds: usize,
    prefix: &[usize],
    depth: usize,
    item: usize,
) -> Option<Vec<usize>> {
    assert_eq!(depth, prefix.len());
    let longer = [prefix, &[item]].concat();
    steps.push(longer.clone());
    survives(&longer, odds).then_some(longer)
}

#[inline(never)]
fn visit<I: Copy + Into<usize>>(visits: &mut Vec<Vec<usize>>, state: &[usize], row: &[I]) {
    assert!(row.iter().map(|&item| item.into()).eq(state.iter().copied()));
    visits.push(state.to_vec());
}

/// Each prefix of a row is stepped once, in order, unless a shorter one was dropped.
fn expected(rows: impl Iterator<Item = Vec<usize>>, odds: usize) -> Trace {
    let (mut steps, mut visits) = (BTreeSet::new(), Vec::new());
    for row in rows {
        let dropped = (1..=row.len()).find(|&len| !survives(&row[..len], odds));
        steps.extend((1..=dropped.unwrap_or(row.len())).map(|len| row[..len].to_vec()));
        visits.extend(dropped.is_none().then_some(row));
    }
    Trace { steps: steps.into_iter().collect(), visits }
}

#[test]
fn the_macro_steps_each_prefix_of_a_range_once() {
    macro_rules! sizes {
        ($($k:literal: $depth:literal),*) => {$(
            for_all(60, (0..900u128, 0..900u128, 1..30usize), |(skip, len, odds)| {
                let all = Perms::<$k>::new();
                for part in [all.range(..5000), all.range(skip % (all.count().unwrap() + 1)..).range(..len)] {
                    let mut trace = Trace::default();
                    search!($k, part, unroll = $depth, Vec::new(),
                        |prefix: &Vec<usize>, depth, item| step(&mut trace.steps, odds, prefix, depth, item),
                        |state, p| visit(&mut trace.visits, state, &p[..]));
                    assert_eq!(trace, expected(part.iter().map(|p| p.map(usize::from).to_vec()), odds));
                }
            });
        )*};
    }
    sizes!(0: 4, 1: 4, 4: 4, 5: 0, 6: 2, 6: 4, 7: 5);
}

#[test]
fn the_function_does_too_for_any_n_and_k() {
    let sizes = [
        (0, 0),
        (3, 0),
        (3, 4),
        (4, 4),
        (6, 6),
        (7, 3),
        (20, 20),
        (64, 64),
        (65, 2),
        (70, 70),
        (256, 3),
    ];
    for (n, k) in sizes {
        for_all(20, (0..700u128, 0..300u128, 1..200usize), |(skip, len, odds)| {
            let all = Permutations::partial(n, k).unwrap();
            let part = all
                .range(all.count().map_or(skip << 90, |count| skip * count / 700)..)
                .range(..len);
            let mut trace = Trace::default();
            let outcome = part.search(
                Vec::new(),
                |prefix, depth, item| step(&mut trace.steps, odds, prefix, depth, item),
                |state, row| visit(&mut trace.visits, state, row),
            );
            assert_eq!((outcome, trace), (Ok(()), expected(part.iter(), odds)));
        });
    }
}

#[test]
fn a_pruned_prefix_takes_its_rows_with_it() {
    let mut rows = Vec::new();
    search!(
        5,
        9,
        |&before, depth, item| ((depth, before, item) != (1, 0, 1)).then_some(item),
        |_, p| rows.push(p)
    );
    assert_eq!((rows.len(), rows[0].to_array()), (114, [0, 2, 1, 3, 4]));
}

#[test]
fn a_visitor_can_stop_a_boundless_search() {
    const K: usize = 80;
    let moved = |(): &(), depth, item| (depth != item).then_some(());
    let found = search!(K, unroll = 1, (), moved, |(), p| if p[79] == 76 {
        Break(p)
    } else {
        Continue(())
    });
    assert_eq!(found.break_value().unwrap()[74..], [75, 74, 77, 78, 79, 76]);

    let too_many = Permutations::new(257).unwrap().search((), moved, |(), _| {});
    assert!(matches!(too_many, Err(Error::Limit { size: 257, limit: 256, .. })));
}

#[test]
fn so_do_tuples_and_combinations() {
    macro_rules! check {
        ($all:expr) => {
            for_all(12, (0..100u128, 0..400u128, 1..40usize), |(share, len, odds)| {
                let all = $all.unwrap();
                for part in
                    [all.clone(), all.range(all.count().unwrap() * share / 100..).range(..len)]
                {
                    let mut trace = Trace::default();
                    let outcome = part.search(
                        Vec::new(),
                        |prefix, depth, item| step(&mut trace.steps, odds, prefix, depth, item),
                        |state, row| visit(&mut trace.visits, state, row),
                    );
                    assert_eq!((outcome, trace), (Ok(()), expected(part.iter(), odds)));
                }
            });
        };
    }
    for radices in [&[][..], &[5], &[2; 7], &[3; 5], &[2, 4, 4, 4], &[3, 1, 5, 2, 3], &[2, 0]] {
        check!(Tuples::new(radices));
    }
    check!(Tuples::within(&[0..2, 1..3, 1..3, 1..3]));
    for (n, k) in [(0, 0), (2, 3), (300, 1), (6, 3), (9, 5), (5, 5)] {
        check!(Combinations::new(n, k));
        check!(Multicombinations::new(n.min(5), k));
    }
}
